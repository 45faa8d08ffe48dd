"""A drawing of a specimen to scale, with its bars coloured by bond law."""

from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from opsbond.materials import BondLaw, NoBond, PerfectBond
from opsbond.models import Beam, Case, Pullout

SIZE = (9.0, 3.2)
_COLOURS = ("tab:blue", "tab:green", "tab:purple", "tab:orange", "tab:cyan", "tab:brown", "tab:pink", "tab:olive")


def specimen(case: Case, ax: Axes) -> Axes:
    if isinstance(case.specimen, Beam):
        _beam(case.specimen, ax)
    else:
        _pullout(case.specimen, ax)
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    ax.set_yticks([])
    ax.spines[["left", "right", "top"]].set_visible(False)
    ax.legend(loc="upper center", ncols=3, frameon=False, fontsize="small")
    return ax


def _concrete(ax: Axes, bottom: float, length: float, height: float) -> None:
    ax.add_patch(Rectangle((0, bottom), length, height, facecolor="0.92", edgecolor="0.4"))


def _arrow(ax: Axes, tail: tuple[float, float], head: tuple[float, float], text: str, align: str) -> None:
    ax.annotate(text, head, tail, arrowprops={"arrowstyle": "-|>", "color": "black"}, ha=align, va="center")
    ax.update_datalim([tail, head])


def _bar(ax: Axes, x: tuple[float, float], y: float, law: BondLaw, seen: list[BondLaw]) -> None:
    first = law not in seen
    if first:
        seen.append(law)
    if isinstance(law, NoBond):
        colour, style, label = "tab:red", ":", "no bond"
    elif isinstance(law, PerfectBond):
        colour, style, label = "black", "-", "perfect bond"
    else:
        slipping = [other for other in seen if not isinstance(other, NoBond | PerfectBond)]
        colour, style = _COLOURS[slipping.index(law) % len(_COLOURS)], "-"
        label = f"{law.kind}, peak {law.peak_stress:.3g} MPa"
    ax.plot(x, (y, y), style, color=colour, linewidth=2, solid_capstyle="butt", label=label if first else None)


def _beam(beam: Beam, ax: Axes) -> None:
    _concrete(ax, 0, beam.length, beam.height)
    size = beam.length / 45
    for x in beam.supports:
        ax.add_patch(Polygon([(x, 0), (x - 0.6 * size, -size), (x + 0.6 * size, -size)], color="0.3"))
    loads = sorted(set(beam.load_points))
    for x in loads:
        _arrow(ax, (x, beam.height + 3 * size), (x, beam.height), "P" if len(loads) == 1 else "P/2", "center")
    seen: list[BondLaw] = []
    for bar in beam.bars:
        y = beam.height - bar.depth
        for start, end, law in bar._stretches(beam.length):
            _bar(ax, (start, end), y, law, seen)
        for x in bar._anchors(beam.length):
            ax.plot(x, y, "s", color="black", label=None if "anchor" in ax.get_legend_handles_labels()[1] else "anchor")
    ax.update_datalim([(0, beam.height + 7 * size)])  # room for the legend
    ax.set_xlabel(f"Distance from the left end (mm); section {beam.width:g} x {beam.height:g} mm")


def _pullout(pullout: Pullout, ax: Axes) -> None:
    length = pullout.bonded_length
    half = length / 8
    _concrete(ax, -half, length, 2 * half)
    _bar(ax, (0, length), 0, pullout.bond, [])
    ax.plot((length, 1.15 * length), (0, 0), color="0.3", linewidth=2)
    _arrow(ax, (1.15 * length, 0), (1.3 * length, 0), "", "center")
    ax.text(1.31 * length, 0, "P", va="center")
    ax.update_datalim([(1.35 * length, 2 * half)])
    ax.set_xlabel(f"Distance from the free end (mm); {pullout.diameter:g} mm {pullout.material.kind} bar")
