"""What an analysis found, in the one form from which a result is made."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from opsbond.fem.drivers.states import INTERRUPTED, Path, State
from opsbond.fem.outcomes.capacity import Capacity, Loading
from opsbond.fem.specimens.diagnosis import Diagnosis
from opsbond.fem.specimens.model import SpecimenModel
from opsbond.materials.quantities import Array
from opsbond.models.resolved.specimen import ResolvedSpecimen


@dataclass(kw_only=True)
class Outcome:
    """`path` is that of the first loading, and `rows` are those of its states that make the curve, if it does."""

    model: SpecimenModel
    path: Path
    stalled: bool
    mode: str | None
    peak_load: float
    curve: dict[str, Array]
    events: dict[str, State]
    places: dict[str, State]  # other states whose profiles are kept
    series: dict[float, State]  # the states from which frames are chosen, by their row in the curve or their cycles
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    extras: dict[str, Any] = field(default_factory=dict)  # further fields of the result
    rows: list[int] = field(default_factory=list)
    loading: Loading | None = None  # the path that shows the capacity, if there is one
    capacity: Capacity | None = None  # if the analysis has found it already
    aged: ResolvedSpecimen | None = None  # the specimen with the corrosion that it had by the end

    @property
    def interrupted(self) -> bool:
        return any(text.startswith(INTERRUPTED) for text in self.warnings)


def path_outcome(
    diagnosis: Diagnosis[Any], path: Path, mode: str | None, events: dict[str, int], rows: list[int]
) -> Outcome:
    model, states = diagnosis.model, path.states
    columns = {**model.columns, **model.derived_columns}
    gauges = {name: np.array([states[i].gauges[gauge] for i in rows]) for name, gauge in columns.items()}
    return Outcome(
        model=model,
        path=path,
        stalled=path.stalled,
        mode=mode,
        peak_load=float(path.loads.max()),
        curve={"load_N": path.loads[rows]} | gauges,
        events={name: states[i] for name, i in events.items()},
        places={"end": states[-1]},
        series={float(row): states[i] for row, i in enumerate(rows) if states[i].bars},
        notes=list(diagnosis.notes(states[-1], mode)),
        rows=rows,
        loading=Loading(diagnosis, path, mode),
    )
