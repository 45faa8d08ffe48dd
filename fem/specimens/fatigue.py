"""A built-in specimen under the block driver."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping
from types import ModuleType
from typing import Generic, TypeVar

import numpy as np

from opsbond.fem.bars.layer import Layer
from opsbond.fem.drivers.driver import Watch
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.fem.drivers.limits import LOAD_LIMIT
from opsbond.fem.drivers.states import REFERENCE_LOAD, Path, State
from opsbond.fem.fatigue.anchorage_damage import Shifted
from opsbond.fem.fatigue.damage import SteelDamage, layer_damage
from opsbond.fem.fatigue.load_control import LoadControl
from opsbond.fem.fatigue.model import Failure, FatigueModel, NotConverged
from opsbond.fem.specimens.anchorage_fatigue import Anchorages
from opsbond.fem.specimens.diagnosis import Diagnosis
from opsbond.fem.specimens.model import SpecimenModel
from opsbond.fem.specimens.preload import SELF_WEIGHT, TRANSFER
from opsbond.materials.quantities import Array
from opsbond.models.case import AnySpecimen
from opsbond.models.specimen import resolve

M = TypeVar("M", bound=SpecimenModel)
_MOST_KEPT = 200


class SpecimenFatigue(FatigueModel, Generic[M]):
    """`specimen` has the corrosion so far. `first` is the path of the first loading, and `last` that of the latest.

    `peaks` are states by name, and `kept` are some of the peaks by their row in the history.
    """

    def __init__(
        self, ops: ModuleType, specimen: AnySpecimen, model: M, diagnose: Callable[[M], Diagnosis[M]], watch: Watch
    ) -> None:
        self._ops, self.specimen, self.model, self._diagnose, self.watch = ops, specimen, model, diagnose, watch
        self._start_damages()
        self.first: Path | None = None
        self.last: Path | None = None
        self.peaks: dict[str, State] = {}
        self.kept: dict[int, State] = {}
        self.events: set[str] = set()  # the limits reached at any peak
        self._used = [0.0, 0.0]  # how near the two last peaks were to a limit that ends the life

    def _start_damages(self) -> None:
        """Give each layer of the model a damage of zero."""
        model = self.model
        super().__init__({layer.name: layer_damage(layer) for layer in model.layers})
        if model.pulled is not None and (damage := self._layer_damages.get(model.layers[model.pulled].name)):
            damage.x[-1] = damage.layer.x[-1]
        self._anchorages = Anchorages(resolve(self.specimen), model.layers, model.pulled)
        self.damages += self._anchorages.damages

    def _replace_layers(self, layers: Mapping[str, Layer]) -> None:
        super()._replace_layers(layers)
        self._anchorages.follow(layers)

    @property
    def diagnosis(self) -> Diagnosis[M]:
        return self._diagnose(self.model)

    @abstractmethod
    def capacity(self) -> Path:
        """Load the specimen to failure as it now is."""

    def warnings(self, greatest_load: float) -> Iterator[str]:
        """Yield the warnings about a life that only this kind of specimen has."""
        return iter(())

    def notes(self) -> Iterator[str]:
        return iter(())

    def lacking_a_law(self) -> list[str]:
        """Return the parts, other than bars and sheets, that could have had a fatigue law and have none."""
        return []

    def _attach(self, solver: Equilibrium) -> None:
        """Take over the model that has just been built."""
        ops, (node, dof, sign) = self._ops, self.model.gauge(0)
        self._connect(self.model.bond.springs, self.model.live_layers)
        self.control = LoadControl(
            solver, node, dof, lambda: (ops.nodeDisp(node, dof), ops.getTime() * REFERENCE_LOAD), REFERENCE_LOAD
        )
        self.control.sense = sign

    def _arrive(self, path: Path, load: float) -> None:
        """Hold the load at the end of a path that was to reach it, or raise `Failure` or `NotConverged`."""
        model, self.last = self.model, path
        if self.first is None:
            self.first = path
            self.note_prestress()
        if path.stalled:
            raise NotConverged
        if model.final.intersection(path.states[-1].reached) != {LOAD_LIMIT}:
            self.peaks["failure"], diagnosis = path.states[path.peak_index], self.diagnosis
            mode = diagnosis.failure_mode(path) or "excessive deflection"
            raise Failure(mode, *diagnosis.failed_part(path, mode))
        if not (self.control.hold(load) or self.control.lower(load * (1 - 3 * LOAD_LIMIT.tolerance))):
            raise NotConverged
        self._state = model.read()

    def note_prestress(self) -> None:
        """Tell the damage of each bar what the sheets put into it before the latest loading."""
        assert self.last
        before, after = (self.last.preload.events.get(stage) for stage in (SELF_WEIGHT, TRANSFER))
        for i, layer in enumerate(self.model.layers):
            if after and isinstance(damage := self._layer_damages.get(layer.name), SteelDamage):
                lost = (before.bars[i].force if before else 0.0) - after.bars[i].force
                damage.prestress = np.maximum(lost / np.where(layer.areas > 0, layer.areas, np.inf), 0)

    def is_intact(self, load: float) -> bool:
        while change := self.model.sudden_change(state := self.model.read()):
            change()
            self.stresses_jumped = True
            if not self.control.hold(load):
                return False
        self._state = state
        return not self.model.final.intersection(state.reached)

    def stresses(self) -> list[Array]:
        forces = self._forces(state := self.model.read())
        return [forces[name] for name in self._layer_damages] + self._anchorages.observed(forces, self._shifted(state))

    def _shifted(self, state: State) -> dict[str, Shifted]:
        """Return what the tension shift asks of the anchorage of each layer, if the model itself misses that."""
        return {}

    def _forces(self, state: State) -> dict[str, Array]:
        """Return the force in each element of each layer. Outside the concrete, a pulled bar takes the whole load."""
        model = self.model
        return {
            layer.name: np.r_[bar.force[:-1], state.load] if i == model.pulled else bar.force
            for i, (layer, bar) in enumerate(zip(model.layers, state.bars, strict=True))
        }

    def record_peak(self) -> dict[str, float]:
        model, state = self.model, self._state
        self.peaks.setdefault("first cycle", state)
        self.peaks["end"] = state
        self._keep(state)
        model.review([state])
        self.events.update(limit.name for limit in state.reached)
        self._used = [self._used[1], max((r.max() for at, r in state.ratios.items() if at in model.final), default=0)]
        row = {"load_N": state.load} | {name: float(state.gauges[gauge]) for name, gauge in model.columns.items()}
        if not any("slip" in name for name in row):
            slips = (bar.slip[layer.bond.has_spring] for layer, bar in zip(model.layers, state.bars, strict=True))
            row["slip_mm"] = max(float(np.abs(slip).max(initial=0)) for slip in slips)
        return row

    def _keep(self, state: State) -> None:
        rows = list(self.kept)
        if len(rows) > _MOST_KEPT:
            self.kept = {row: self.kept[row] for row in rows[::2]}
        self.kept[rows[-1] + 1 if rows else 0] = state

    def blocks_to_limit(self) -> float:
        before, now = self._used
        return (1 - now) / (now - before) if now > before else np.inf
