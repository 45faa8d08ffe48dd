"""The capacity of a specimen: the least of its FE peak and the mean strengths of what that model cannot show."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from opsbond.fem.drivers.states import Path
from opsbond.fem.specimens.diagnosis import Diagnosis
from opsbond.models.codes.checks import Check, MeanCheck

_ENDURED = 0.5  # of a static strength: up to this, Eurocode 2 expects no fatigue of a member without stirrups


@dataclass(frozen=True)
class Capacity:
    """`load` is None if it is not known. With no `governed_by`, nothing failed and the specimen may carry more."""

    checks: tuple[Check, ...] | None = None
    load: float | None = None
    governed_by: str | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    applies: bool = True  # False for a specimen that has no capacity apart from its peak load


class Loading(NamedTuple):
    """A `path` towards failure, with the `diagnosis` of its model and its failure `mode`."""

    diagnosis: Diagnosis[Any]
    path: Path
    mode: str | None

    @classmethod
    def of(cls, diagnosis: Diagnosis[Any], path: Path) -> "Loading":
        return cls(diagnosis, path, None if path.stalled else diagnosis.failure_mode(path))


def capacity_of(loading: Loading) -> Capacity:
    """A run that stalled has a capacity only if it had already passed a check."""
    diagnosis, path, mode = loading
    if not (found := diagnosis.checks(path)):
        return Capacity(applies=False)
    if (means := found.means) is None:
        return Capacity(found.codes, notes=found.notes, applies=False)
    checks = (*(Check(check.mode, "mean", check.load) for check in means), *found.codes)
    notes = (*(note for check in means for note in check.notes), *found.notes)
    warnings = tuple(warning for check in means for warning in check.warnings)
    peak = float((np.abs(path.loads) if diagnosis.model.analysis.kind == "cyclic" else path.loads).max())
    least = min(means, key=lambda check: check.load, default=MeanCheck("", math.inf))
    if least.load < peak:
        return Capacity(checks, least.load, least.mode, notes, (*_unseen(diagnosis, least, mode), *warnings))
    return Capacity(checks, None if path.stalled else peak, mode, notes, warnings)


def under_cycles(capacity: Capacity, greatest_load: float, *, damaged: bool) -> Capacity:
    """Say what a static capacity means beside a fatigue life. If `damaged`, it was found with the fatigue damage."""
    notes, warnings = list(capacity.notes), list(capacity.warnings)
    if not damaged:
        notes.append("the capacity is for one static loading, with the corrosion by the end but no fatigue damage")
    for check in (check for check in capacity.checks or () if check.basis == "mean"):
        if greatest_load > check.load:
            warnings.append(f"the greatest load is above the strength in {check.name}, so this life is not reached")
        elif greatest_load > _ENDURED * check.load:
            used = f"{greatest_load / check.load:.0%} of the strength in {check.name}"
            warnings.append(f"the greatest load is {used}. Fatigue in that mode is not modelled, and may come first")
    return replace(capacity, notes=tuple(notes), warnings=tuple(warnings))


def _unseen(diagnosis: Diagnosis[Any], check: MeanCheck, mode: str | None) -> Iterator[str]:
    where = "" if check.position is None else f" near {check.position:.0f} mm"
    when = f"at {check.load / 1e3:.4g} kN" if check.load else "under its permanent load alone"
    blind = "overstates that strength" if mode == check.mode else "does not show that"
    yield (
        f"the {diagnosis.specimen} may fail in {check.mode} first, {when}{where}. The FE model {blind}, so do not "
        f"rely on its curve beyond that load{f'; {check.cure}' * bool(check.cure)}"
    )
