"""What a traced path means: its events, its failure mode, and what the reader should be warned of."""

from collections.abc import Iterator

import numpy as np

from opsbond.fem import sheet_verdict
from opsbond.fem.beam import BeamModel
from opsbond.fem.beam_mesh import default_element_length
from opsbond.fem.hinge import mean_over
from opsbond.fem.pullout import PulloutModel
from opsbond.fem.structure import CRUSHING, PEELING, RUPTURE, SHEET_LIMIT, SHEET_RUPTURE, STOP, YIELD, Path, State
from opsbond.materials import Steel

_UNLIKELY_STRAIN = 0.05  # many steels have broken by here


def peak_index(path: Path) -> int:
    """The first state at the greatest load; on a plateau, its start."""
    loads = path.loads
    return int(np.argmax(loads >= loads.max() - 1e-5 * abs(loads.max())))


def events(path: Path) -> dict[str, int]:
    """The index of the state at which each thing first happened, in order."""
    found: dict[str, int] = {}
    for index, state in enumerate(path.states):
        for limit in state.reached:
            if limit is not STOP:
                found.setdefault(limit.name, index)
    displacement = path.displacements - path.displacements[0]
    furthest = np.maximum.accumulate(displacement)
    if (back := displacement < 0.995 * furthest).any():
        found["snap-back"] = int(np.argmax(displacement[: back.argmax()]))
    if not path.stalled:
        found["peak"] = peak_index(path)
    return dict(sorted(found.items(), key=lambda item: item[1]))


def reported(path: Path, marked: set[int]) -> list[int]:
    """The states that make the curve: all but the dips after cracks, where the load comes back uneventfully.

    A dip is as deep as it is because a whole stretch cracks at once. The curve crosses it as a loaded beam does.
    """
    loads, hidden = path.loads, set[int]()
    for start in path.cracks:
        regained = np.flatnonzero(loads[start + 1 :] >= loads[start])
        if regained.size and marked.isdisjoint(dip := range(start + 1, start + 1 + regained[0])):
            hidden.update(dip)
    return [index for index in range(len(loads)) if index not in hidden]


def failure_mode(model: PulloutModel | BeamModel, path: Path) -> str | None:
    """What ended the rise in load; None if it had not ended."""
    if isinstance(model, BeamModel):
        return _beam_mode(model, path)
    last = path.states[-1]
    for limit in (RUPTURE, SHEET_RUPTURE, YIELD):
        if limit in last.reached and limit in model.final:
            return limit.name
    return None if STOP in last.reached and peak_index(path) == len(path.states) - 1 else lost_bond(model)


def breakage(state: State) -> str | None:
    """The failure mode if a bar or a sheet has given way in this state."""
    return RUPTURE.name if RUPTURE in state.reached else sheet_verdict.ending(state)


def lost_bond(model: PulloutModel) -> str:
    return sheet_verdict.DEBONDING if model.bar.layer.source.is_sheet else "bond"


def _beam_mode(model: BeamModel, path: Path) -> str | None:
    loads, index = path.loads, peak_index(path)
    if index in path.cracks:
        if loads[index + 1 :].max() < 0.98 * loads[index]:
            return "cracking"
        index += 1 + int(loads[index + 1 :].argmax())  # a late crack that hardly mattered
    peak, last = path.states[index], path.states[-1]
    broke = breakage(last)
    if broke and last.load >= 0.99 * peak.load:
        return broke
    if sheet_verdict.shed_the_load(model, path.states[index:]):
        return sheet_verdict.DEBONDING
    if sliding_share(model, peak) > 0.5:
        return "bond"
    if any(PEELING in state.reached for state in path.states[: index + 1]):
        return sheet_verdict.DEBONDING
    crushing = np.array([state.ratios[CRUSHING].max() for state in path.states[index:]])
    concrete = model.beam.concrete
    softening = crushing[0] * concrete.crushing_strain >= concrete.peak_strain and crushing.min() >= crushing[0]
    if last.load < 0.99 * peak.load and not softening and bond_softens(model, path.states[index:]):
        return "bond"
    if CRUSHING in last.reached or softening:
        return "flexure"
    if broke:
        return broke
    flat = loads[-1] - loads[len(loads) * 9 // 10 - 1] < 0.01 * loads[-1]
    return "bar yield" if YIELD in last.reached and flat else None


def _sliding(model: BeamModel, state: State) -> list[int]:
    """The layers whose force is set by an anchorage that has lost its grip, not by their steel."""
    bars = [(i, bar) for i, bar in enumerate(model.slipping) if not bar.layer.source.is_sheet]
    return [i for i, bar in bars if bar.slides(state.bars[i]) and state.ratios[YIELD][i].max() < 1]


def sliding_share(model: BeamModel, state: State) -> float:
    """Their share of the moment that the bars carry."""
    arms = [0.0 if layer.source.is_sheet else layer.depth for layer in model.layers]
    moments = [max(bar.force.max(), 0) * arm for bar, arm in zip(state.bars, arms, strict=True)]
    return float(sum(moments[i] for i in _sliding(model, state)) / max(sum(moments), 1e-300))


def bond_softens(model: BeamModel, states: list[State]) -> bool:
    return any(
        bar.softens(state.bars[i])
        for i, bar in enumerate(model.slipping)
        if not bar.layer.source.is_sheet
        for state in states
    )


def findings(model: PulloutModel | BeamModel, path: Path, mode: str | None) -> Iterator[str]:
    """Warnings that come from the analysis, not from its input alone."""
    peak, last = path.states[peak_index(path)], path.states[-1]
    first = "its self-weight and any prestress alone"
    if not model.ready:
        yield f"the solver did not converge under {first}; the beam may be unable to carry them"
        return
    if model.before_load and mode and len(path.states) == 1:
        yield f"the beam fails under {first}, before any load is applied"
        return
    if path.stalled:
        yield (
            f"the solver did not converge beyond a displacement of {last.displacement:.4g} mm; the highest load so "
            f"far, {peak.load / 1e3:.4g} kN, is not a failure load. Try another analysis.step_scale or element_length"
        )
        return
    if STOP in last.reached and mode not in ("bond", sheet_verdict.DEBONDING):
        cure = "raise analysis.max_displacement to go on"
        yield f"stopped at {last.displacement:.4g} mm before anything broke, so the load may rise further; {cure}"
    yielded = any(YIELD in state.reached for state in path.states[: peak_index(path) + 1])
    if mode == "bond" and yielded and not any(bar.yield_losses for bar in model.slipping):
        yield "a bar yielded before the bond failed; its law ignores the loss of bond at yield, so the peak may be high"
    if isinstance(model, PulloutModel):
        yield from _pullout_findings(model, peak)
    else:
        yield from _beam_findings(model, path, peak, mode)


def _pullout_findings(model: PulloutModel, peak: State) -> Iterator[str]:
    if model.x[1] > 1.5 * model.needed_length:
        yield f"elements of {model.x[1]:.3g} mm are coarse for this law; 0.1 % needs {model.needed_length:.3g} mm"
    if abs(peak.bars[0].slip[0]) > 0.2 * model.specimen.bonded_length:
        yield "at the peak the bar has slipped by over a fifth of its bonded length, which the model holds constant"


def _beam_findings(model: BeamModel, path: Path, peak: State, mode: str | None) -> Iterator[str]:
    if mode == "cracking":
        after = path.loads[peak_index(path) + 1 :].max()
        yield f"the peak is a cracking load and rests on ft; once cracked, the beam carries {after / 1e3:.4g} kN"
    elif mode != "bond":
        for i in _sliding(model, peak):
            yield f"{model.layers[i].source.name}: these bars had lost their grip at the peak"
    yield from sheet_verdict.findings(model, path.states, peak_index(path), mode)
    yield from _hinge_findings(model, path)
    if mode == "flexure":
        yield from _mesh_findings(model, peak)
    for i, layer in enumerate(model.layers):
        if isinstance(layer.material, Steel) and not layer.material.rupture_strain:
            local, hinge = peak.bars[i].strain, np.minimum(model.beam.height, layer.even_lengths)
            strain = (local if layer.material.hardening else mean_over(hinge, model.x, local)).max()
            if strain > _UNLIKELY_STRAIN:
                yield f"{layer.source.name}: the steel is strained by {strain:.1%}; give it a rupture_strain"


def _hinge_findings(model: BeamModel, path: Path) -> Iterator[str]:
    """Whether the peak owes much to the averaging of strain beside loose bars."""
    crushing = np.full_like(model.lengths, model.beam.concrete.crushing_strain)
    limits = np.array([crushing, *(layer.rupture_strains for layer in model.layers)])
    strains = np.array([[state.compression, *(bar.strain for bar in state.bars)] for state in path.states])
    used = (strains / limits).max(axis=1)  # by state and element
    failed = np.flatnonzero(used.max(axis=1) >= 1)
    if failed.size and path.loads.max() > 1.05 * path.loads[: failed[0] + 1].max():
        yield (
            f"the strain gathers at one wide crack, near {model.middles[used[failed[0]].argmax()]:.0f} mm. The peak "
            "rests on the assumption that it spreads over the beam's height; a shorter hinge would fail at a lower load"
        )


def _mesh_findings(model: BeamModel, peak: State) -> Iterator[str]:
    """Once the bars yield, the peak hardly depends on where the concrete softens. Before that it may."""
    forces = np.maximum([bar.force for bar in peak.bars], 0)
    loose = np.array([np.abs(np.diff(bar.slip)) > 0.15 * bar.strain * model.lengths for bar in peak.bars])
    exposed = (forces * (loose & (peak.ratios[YIELD] < 1))).sum(axis=0) > 0.2 * forces.sum(axis=0)
    if exposed[peak.compression >= 0.9 * peak.compression.max()].any():
        finer = (model.analysis.element_length or default_element_length(model.beam)) / 2
        yield (
            "the concrete crushes while slipping bars are still elastic, so the peak may depend on the mesh; "
            f"compare a run with analysis.element_length = {finer:.3g}"
        )


def position(model: PulloutModel | BeamModel, state: State, name: str) -> float | None:
    """Where along a beam an event happened: the middle of the leftmost element as close to it as any."""
    for limit in state.ratios:
        if limit.name == name and isinstance(model, BeamModel):
            ratios = np.atleast_2d(state.ratios[limit]).max(axis=0)
            return float(model.middles[np.argmax(ratios >= (1 - 1e-3) * ratios.max())])
    return None


def failed_part(model: PulloutModel | BeamModel, path: Path, mode: str) -> tuple[str | None, float | None]:
    """The place in the case of what gave way in this mode, and where along it."""
    if isinstance(model, PulloutModel):
        return "pullout", None if mode == lost_bond(model) else model.specimen.bonded_length
    peak, last = path.states[peak_index(path)], path.states[-1]
    if mode in ("flexure", "cracking"):
        return "beam.concrete", position(model, peak, CRUSHING.name if mode == "flexure" else mode)
    for limit in (RUPTURE, SHEET_RUPTURE, SHEET_LIMIT, YIELD):
        if limit in last.reached and mode == sheet_verdict.ENDINGS.get(limit, limit.name):
            return model.layers[int(last.ratios[limit].max(axis=1).argmax())].source.name, position(
                model, last, limit.name
            )
    slipped = [
        (float(slip.max()), bar.layer.source.name, float(model.x[slip.argmax()]))
        for bar, now in zip(model.slipping, peak.bars, strict=False)
        if mode == (sheet_verdict.DEBONDING if bar.layer.source.is_sheet else "bond")
        for slip in [np.abs(now.slip) / bar.top_slip]
    ]
    return max(slipped)[1:] if slipped else (None, None)
