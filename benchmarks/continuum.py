"""Print the tables of the continuum model in docs/validation/, and draw docs/images/cracks.png. It needs Linux."""

import argparse
import importlib
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from accuracy import table
from matplotlib.figure import Figure

import opsbond as ob
from opsbond.validation import SPECIMENS, jnaid

STIRRUPS = [{"diameter": 8, "spacing": 100, "fy": 450}]


def bundled(name: str, **changes: object) -> ob.Beam:
    beam = SPECIMENS[name].case.beam
    assert beam
    return beam.model_copy(update=changes)


def continuum(beam: ob.Beam, **analysis: Any) -> ob.Result:
    return ob.run(ob.Case(beam=beam, analysis=ob.Monotonic(model="continuum", **analysis)))


def peak(result: ob.Result) -> float:
    return result.peak_load or np.nan


def outcome(result: ob.Result) -> str:
    return f"{peak(result) / 1e3:.2f}, {result.failure_mode}"


def off(value: float, reference: float) -> str:
    return f"{100 * (value / reference - 1):+.1f} %"


def compared(beam: ob.Beam) -> tuple[ob.Result, list[str]]:
    usual = continuum(beam)
    others = continuum(beam, element_length=25), continuum(beam, step_scale=0.5)
    changes = [
        off(peak(r), peak(usual)) + f", {r.failure_mode}" * (r.failure_mode != usual.failure_mode) for r in others
    ]
    return usual, [outcome(ob.run(beam)), outcome(usual), *changes]


def jnaids_beams() -> None:
    rows, errors = [], []
    for specimen in jnaid.BEAMS:
        beam, his = bundled(specimen.name, stirrups=STIRRUPS), specimen.reported_load or np.nan
        usual, cells = compared(beam)
        errors.append([abs(peak(result) / his - 1) for result in (ob.run(beam), usual)])
        rows.append([specimen.name[6:].upper(), f"{his / 1e3:.2f}, {specimen.reported_mode}", *cells])
    table(["Beam", "Jnaid", "Beam model", "Continuum", "With 25 mm cells", "With half the step"], rows)
    for name, values in zip(("beam model", "continuum"), 100 * np.transpose(errors), strict=True):
        print(f"From Jnaid, {name}: {values.mean():.1f} % on average, {values.max():.1f} % at worst")


def checks() -> None:
    beam = bundled("jnaid-bu28")
    print(f"BU28 without stirrups: {outcome(continuum(beam))} against {outcome(ob.run(beam))}")

    bar = beam.bars[0].model_copy(update={"bond": ob.PerfectBond(), "zones": ()})
    curve, modulus = continuum(bundled("jnaid-bc", bars=[bar]), max_displacement=0.3).curve, beam.concrete.modulus
    area, steel, a = beam.width * beam.height, bar.area * bar.material.modulus / modulus, beam.shear_span
    inertia = area * beam.height**2 / 12 + steel * area / (steel + area) * (bar.depth - beam.height / 2) ** 2
    theory = a * (3 * beam.span**2 - 4 * a**2) / (48 * modulus * inertia) + a / 2 / (5 / 6 * modulus / 2.4 * area)
    print(f"Elastic deflection: {off(curve['deflection_mm'][-1] / curve['load_N'][-1], theory)}")

    beam = bundled("rteil-anchorage")
    bar = beam.bars[0]
    exact = ob.ExactPullout(ob.Pullout(bonded_length=250, diameter=20, material=bar.material, bond=bar.bond))
    ours, theirs = continuum(beam).profile().bar_force.max() / bar.area, 2 * exact.curve["load_N"].max() / bar.area
    print(f"Rteil's anchorage: {ours:.1f} MPa against {theirs:.1f} MPa, {off(ours, theirs)}")


def _members() -> dict[str, ob.Member | None]:
    usual = importlib.import_module("members")
    top = usual.bars("1.5 in", count=2, diameter="#5", material=ob.Steel(fy="60 ksi"), anchored="left")
    strip: dict[str, Any] = {"length": "6 ft", "loads": [{"start": 0, "end": "6 ft"}], "concrete": {"fc": "4 ksi"}}
    lapped = {"count": 2, "bond": ob.RibbedBond(cover=30)}
    splice = usual.member(
        usual.bars(360, end=2400, anchored="left", **lapped),
        usual.bars(360, start=2000, anchored="right", **lapped),
        length=4400,
        section=ob.Rectangle(width=250, height=400),
        concrete=ob.Concrete(fc=38),
        supports=[{"at": 200}, {"at": 4200}],
        loads=[{"at": 1400}, {"at": 3000}],
        stirrups=[{"diameter": 8, "spacing": 125, "fy": 500} | at for at in ({"end": 1500}, {"start": 2900})],
    )
    return {
        "Balcony strip": usual.cantilever(top, section=ob.Rectangle(width="12 in", height="8 in"), **strip),
        "Two spans": usual.two_spans(),
        "Corroded T-girder": SPECIMENS["girder"].case.member,
        "Lap": splice,
    }


def members() -> None:
    rows = []
    for name, member in _members().items():
        cases = (ob.Case(member=member, analysis=ob.Monotonic(model=model)) for model in ("beam", "continuum"))
        rows.append([name, *(outcome(ob.run(case)) for case in cases)])
    table(["Member", "Beam model, kN", "Continuum model, kN"], rows)


def cost(size: float) -> tuple[int, int, float, float]:
    ob.opensees()
    start = time.process_time()
    result = continuum(bundled("jnaid-bu28"), element_length=size) if size else ob.run(bundled("jnaid-bu28"))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return result.elements, len(result.curve["load_N"]), time.process_time() - start, memory


def speed() -> None:
    sizes = 0, 50, 25, 12.5
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        costs = list(pool.map(cost, sizes))
    rows = [
        [
            f"{size:g} mm" if size else "Beam model",
            f"{cells}",
            f"{steps}",
            f"{seconds:.2g}",
            f"{seconds / costs[0][2]:.0f}",
            f"{memory:.0f}",
        ]
        for size, (cells, steps, seconds, memory) in zip(sizes, costs, strict=True)
    ]
    table(["Mesh", "Elements", "Steps", "Seconds", "Times the beam model", "MB"], rows)
    counts, times = np.log([(row[0], row[2]) for row in costs[1:]]).T
    print(f"Time goes as the cells to the power {np.polyfit(counts, times, 1)[0]:.2f}")


def picture() -> None:
    figure = Figure((9, 3.6), layout="constrained")
    for name, title, ax in zip(("bc", "bu24"), ("Bonded", "Unbonded over 2400 mm"), figure.subplots(2), strict=True):
        result = continuum(bundled(f"jnaid-{name}", stirrups=STIRRUPS), element_length=25)
        result.plot_field("cracks", "bar yield", ax).set_title(f"{title}. {ax.get_title()}", fontsize="medium")
    figure.savefig(Path(__file__).parents[1] / "docs" / "images" / "cracks.png", dpi=110)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (jnaids_beams, checks, members, speed, picture)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts)
    chosen = parser.parse_args().part
    for name in [chosen] if chosen else parts:
        parts[name]()
