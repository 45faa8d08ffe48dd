"""The outcome of a fatigue analysis: its history, its life, and the capacity that is left."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from opsbond.fem.drivers.events import path_events
from opsbond.fem.drivers.limits import LOAD_LIMIT, SHEET_DEBONDING, YIELD
from opsbond.fem.drivers.states import INTERRUPTED, Path
from opsbond.fem.fatigue.blocks import BlockDriver
from opsbond.fem.fatigue.damage import TwoSlopeDamage
from opsbond.fem.fatigue.life_driver import LifeDriver
from opsbond.fem.outcomes.capacity import Loading
from opsbond.fem.outcomes.monotonic import monotonic_outcome
from opsbond.fem.outcomes.outcome import Outcome
from opsbond.fem.specimens.fatigue import SpecimenFatigue
from opsbond.materials.bond.ideal import IdealBond
from opsbond.materials.quantities import Array
from opsbond.models import Fatigue
from opsbond.models.resolved.reinforcement import Reinforcement
from opsbond.models.specimen import resolve


def fatigue_outcome(fatigue: SpecimenFatigue[Any], analysis: Fatigue, say: Callable[[str], None]) -> Outcome:
    """Run the blocks of cycles."""
    at_first = resolve(fatigue.specimen).layers
    blocks = BlockDriver(fatigue, analysis, lambda cycles: say(f"{cycles:.3g} cycles"))
    blocks.run()
    if not (first := fatigue.first or blocks.interrupted_path):
        raise KeyboardInterrupt  # there is nothing to keep
    extras: dict[str, Any] = {"mechanisms": fatigue.mechanisms(), "cycles_to_failure": None}
    if failure := blocks.failure:
        extras |= {"cycles_to_failure": blocks.life, "failed_part": failure.part, "failure_position": failure.position}
    if not blocks.rows:
        return first_loading(fatigue, first, blocks, analysis.stages[0].max_load, extras)

    warnings = [*blocks.warnings(), *fatigue_warnings(fatigue, max(stage.max_load for stage in analysis.stages))]
    residual = None
    if analysis.residual_capacity and not (failure or blocks.stopped):
        residual = _residual_loading(fatigue, warnings)
        extras["residual_load"] = float(residual.path.loads.max()) if residual and not residual.path.stalled else None
    curve = history_curve(blocks.rows)
    return Outcome(
        model=fatigue.model,
        path=first,
        stalled=bool(blocks.stopped),
        mode=failure.mode if failure else None,
        peak_load=float(curve["load_N"].max()),
        curve=curve,
        events={
            name: first.states[i] for name, i in path_events(first).items() if name not in ("peak", LOAD_LIMIT.name)
        },
        places=fatigue.peaks,
        series={float(curve["cycles"][row]): state for row, state in fatigue.kept.items() if row < len(blocks.rows)},
        warnings=warnings,
        notes=list(fatigue_notes(fatigue, at_first)),
        extras=extras,
        loading=residual,
        aged=resolve(fatigue.specimen),
    )


def history_curve(rows: list[dict[str, float]]) -> dict[str, Array]:
    """Return the rows as columns. One that starts late, as the damage of a sheet that is added, is zero until then."""
    names = dict.fromkeys(name for row in rows for name in row)
    curve = {name: np.array([row.get(name, 0.0) for row in rows]) for name in names}
    curve["stiffness_N_per_mm"] = curve.pop("stiffness")
    if "slip_mm" in curve and not curve["slip_mm"].any():
        del curve["slip_mm"]
    return curve


def first_loading(
    fatigue: SpecimenFatigue[Any], path: Path, blocks: LifeDriver, max_load: float, extras: dict[str, Any]
) -> Outcome:
    """A specimen that did not get through its first cycle has the curve of that loading."""
    outcome, warnings = monotonic_outcome(fatigue.diagnosis, path), list(blocks.warnings())
    outcome.stalled, outcome.mode = bool(blocks.stopped), blocks.failure.mode if blocks.failure else None
    for name in (LOAD_LIMIT.name, *["peak"] * outcome.stalled):
        outcome.events.pop(name, None)
    outcome.curve["cycles"] = np.zeros_like(outcome.curve["load_N"])
    if blocks.failure:
        capacity = path.loads.max()
        name = "max_load" if isinstance(blocks, BlockDriver) else "the greatest load"
        warnings.append(f"{name}, {max_load / 1e3:.4g} kN, is above the static capacity of {capacity / 1e3:.4g} kN")
    outcome.warnings, outcome.extras = [*warnings, *outcome.warnings], extras
    return outcome


def _residual_loading(fatigue: SpecimenFatigue[Any], warnings: list[str]) -> Loading | None:
    try:
        path = fatigue.capacity()
    except KeyboardInterrupt:
        warnings.append(f"{INTERRUPTED} before the capacity that is left was found")
        return None
    loading = Loading.of(fatigue.diagnosis, path)
    found = [*loading.diagnosis.warnings(path, loading.mode), *hidden_damage(fatigue, "this load")]
    warnings += [f"the capacity left: {text}" for text in found]
    return loading


def hidden_damage(fatigue: SpecimenFatigue[Any], capacity: str) -> Iterator[str]:
    """Warn of any damage that a static capacity, which is called so, does not show."""
    if any(isinstance(damage, TwoSlopeDamage) and damage.worst > 0.1 for damage in fatigue.damages):
        yield f"an S-N curve takes nothing from a bar until it breaks, so its damage is not in {capacity}"


def fatigue_warnings(fatigue: SpecimenFatigue[Any], greatest: float) -> Iterator[str]:
    if greatest < 0.01 * fatigue.model.scales.load:
        yield f"the greatest load, {greatest:g} N, is under 1 % of what the specimen can carry; loads are in N, not kN"
    yield from fatigue.warnings(greatest)
    if SHEET_DEBONDING.name in fatigue.events:
        name = fatigue.model.layers[0].name.partition(".")[0]
        yield f"a sheet has peeled from an end, and the {name} carries the load without that part of it"
    if YIELD.name in fatigue.events and not any(damage.kind == "bar" for damage in fatigue.damages):
        yield "the bars yield at the greatest load, but have no fatigue law; they may break long before this"


def fatigue_notes(fatigue: SpecimenFatigue[Any], at_first: Sequence[Reinforcement]) -> Iterator[str]:
    known, layers = {note for layer in at_first for note in layer.notes()}, resolve(fatigue.specimen).layers
    yield from (f"by the end, {note}" for layer in layers for note in layer.notes() if note not in known)
    yield from fatigue.notes()
    lacking = fatigue.lacking_a_law()
    for layer in layers:
        lacking += [f"{layer.name}.material"] * (not layer.segments[0].material.fatigue)
        laws = [part.law for part in layer.segments if not isinstance(part.law, IdealBond)]
        if bare := [law for law in laws if not law.fatigue]:
            lacking.append(f"{'part of ' * (bare != laws)}{layer.name}.bond")
    if lacking:
        yield f"these have no fatigue law, and do not degrade: {', '.join(lacking)}"
