"""A specimen in fatigue that is cheap enough to build again.

Whenever a load is new or uncertain, the model is built again with its damage and loaded from zero by the monotonic
driver. So a failure is a static capacity below the load, and never only a step that did not converge.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from types import ModuleType
from typing import Any, cast

import numpy as np

from opsbond.fem.drivers.displacements import Displacements
from opsbond.fem.drivers.driver import Watch
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.fem.drivers.monotonic import MonotonicDriver
from opsbond.fem.drivers.start import start
from opsbond.fem.drivers.states import Path, State
from opsbond.fem.specimens.diagnosis import Diagnosis
from opsbond.fem.specimens.fatigue import M, SpecimenFatigue
from opsbond.materials.quantities import Array
from opsbond.models import Stage
from opsbond.models.case import AnySpecimen
from opsbond.models.resolved.specimen import ResolvedSpecimen
from opsbond.models.specimen import aged, resolve

_NEAR = 0.5  # of an earlier displacement: an equilibrium further from it may lie beyond a peak


@dataclass(frozen=True)
class DamageState:
    """What the cycles have done to a model. Layers go by their names."""

    shares: dict[str, Array] = field(default_factory=dict)
    furthest_slips: dict[str, Array] = field(default_factory=dict)  # at each node
    concrete: Any = None
    cracks: Any = None


Checkpoint = list[tuple[object, dict[str, Any]]]  # some objects, each with the attributes that it had


class RebuiltFatigue(SpecimenFatigue[M]):
    """Its model's class must take the nodes `x` of an earlier mesh, after the specimen and the analysis."""

    rebuilds = True

    def __init__(
        self, ops: ModuleType, specimen: AnySpecimen, model: M, diagnose: Callable[[M], Diagnosis[M]], watch: Watch
    ) -> None:
        super().__init__(ops, specimen, model, diagnose, watch)
        self._x, self._built = model.layers[0].x, False
        self._latest = self._before = DamageState()

    def _concrete_damage(self) -> Any:
        """Return what the cycles have done to the concrete, as `_weaken_concrete` takes it."""

    def _weaken_concrete(self, damage: Any) -> None:
        """Put that damage into the model."""

    def _cracks(self) -> Any:
        """Return the cracks of the live model, as `_crack` takes them."""

    def _crack(self, cracks: Any) -> None:
        """Put those cracks into the model."""

    @property
    def slip_grows(self) -> bool:
        return any(group.fatigue for group in self.groups)

    @property
    def cracked_elements(self) -> int:
        return int(np.count_nonzero(self._damage_state().cracks))

    def _attach(self, solver: Equilibrium) -> None:
        super()._attach(solver)
        self._built = True

    def corrode(self, stage: Stage) -> None:
        self.rebuild(aged(self.specimen, stage))

    def mesh_for(self, specimen: ResolvedSpecimen) -> Array:
        """Take the nodes that suit this specimen for every later model, and return them. Call it before any load."""
        self._x = self._model_of(specimen, None).layers[0].x
        self.model = self._model_of(resolve(self.specimen), self._x)
        self._start_damages()
        return self._x

    def rebuild(self, specimen: AnySpecimen, loaded: ResolvedSpecimen | None = None) -> None:
        """Go on with the same damage in an older or repaired specimen, which is `loaded` so if not by its own loads."""
        self._latest, self.specimen, known = self._damage_state(), specimen, len(self.model.layers)
        self.model, self._built = self._model_of(loaded or resolve(specimen), self._x), False
        for layer in self.model.layers[known:]:
            self._add_layer(layer)
        self._replace_layers({layer.name: layer for layer in self.model.layers})

    def _model_of(self, specimen: ResolvedSpecimen, x: Array | None) -> M:
        return cast(M, self.model.for_specimen(specimen, x))

    def checkpoint(self) -> Checkpoint:
        """Return all that `roll_back` needs to return to the present. After either, the model must be built again."""
        self._latest, self._built = self._damage_state(), False
        return [(each, _attributes(vars(each))) for each in (self, *self.damages)]

    def roll_back(self, checkpoint: Checkpoint) -> None:
        for each, attributes in checkpoint:
            vars(each).clear()
            vars(each).update(_attributes(attributes))

    def _damage_state(self) -> DamageState:
        if not self._built:
            return replace(self._latest, shares=self._shares(), concrete=self._concrete_damage())
        slips = {name: furthest.copy() for name, furthest in self._latest.furthest_slips.items()}
        for group in self.groups:
            furthest = slips.setdefault(group.part, np.zeros_like(self._x))
            known = furthest[group.nodes]
            furthest[group.nodes] = np.where(np.abs(group.furthest) > np.abs(known), group.furthest, known)
        return DamageState(self._shares(), slips, self._concrete_damage(), self._cracks())

    def _apply(self, damage: DamageState) -> None:
        self._weaken(damage.shares)
        if damage.concrete is not None:
            self._weaken_concrete(damage.concrete)
        if damage.cracks is not None:
            self._crack(damage.cracks)

    def _restore(self, damage: DamageState, load: float, solver: Equilibrium) -> bool:
        """The model is left under about `load`, with the gaps behind its ribs taken up."""
        self._attach(solver)
        self._apply(damage)
        for group in self.groups:
            group.linearise_to_furthest(damage.furthest_slips.get(group.part, np.zeros_like(self._x))[group.nodes])
        reached = self.control.approach(load)  # or as far as it goes
        for group in self.groups:
            group.restore_laws()
        if reached and not any(group.furthest.any() for group in self.groups):
            return self.control.go_to(self.control.read()[0])
        return self.control.equilibrate()

    def degrade(self) -> None:
        self._before, self._latest = self._latest, self._damage_state()
        self._apply(self._latest)

    def _trace(self, damage: DamageState, load_limit: float) -> MonotonicDriver:
        """It sets out from half of the last load, or from less if the specimen can no longer carry that."""
        last = self.peaks["end"].load if self.peaks else 0.0 if damage.cracks is None else load_limit
        for share in (0.5, 0.1, 0.01):
            first = share * min(load_limit, last)
            restore = partial(self._restore, damage, first) if first else None
            driver = MonotonicDriver(self._ops, self.model, self.model.analysis.step_scale, load_limit, restore)
            if not first or (driver.path.preload.converged and driver.path.loads[0] > 0.8 * first):
                break
        driver.trace(self.watch)
        return driver

    def capacity(self) -> Path:
        return self._trace(self._damage_state(), np.inf).path

    def load_to(self, load: float) -> None:
        self._latest = self._damage_state()
        driver = self._trace(self._latest, load)
        if not self._built or self.first is None:
            self._attach(driver.solver)
        self._arrive(driver.path, load)

    def solution(self) -> Displacements:
        return Displacements(self._ops)

    def load_again(self, load: float, earlier: Displacements) -> bool:
        """Build the model, and return True if it carries the load much as an `earlier` one did, with nothing new.

        That takes one step and not a whole path. If it returns False, call `load_to`.
        """
        damage = self._latest = self._damage_state()
        if any(slips.any() for slips in damage.furthest_slips.values()):
            return False
        solver, preload = start(self._ops, self.model)
        if not preload.converged or self.model.final.intersection(self.model.read().reached):
            return False
        self._attach(solver)
        self._apply(damage)
        if self.control.hold_from(load, earlier, self.solution()):
            node, dof, _ = self.model.gauge(0)
            state, expected = self.model.read(), earlier.of(node, dof)
            is_near = abs(self.control.read()[0] - expected) < _NEAR * abs(expected)
            if is_near and self.model.bond.update() <= solver.NEGLIGIBLE_LOSS and not self._sets_off(state):
                self.last, self._state = Path(preload, [state]), state
                self.model.review([state])
                return True
        self._built = False
        return False

    def _sets_off(self, state: State) -> bool:
        return bool(self.model.final.intersection(state.reached) or self.model.sudden_change(state))

    def locate_failure(self, load: float) -> float | None:
        assert self.last
        after, before = self.last.loads.max(), self._trace(self._before, np.inf).path
        if before.stalled:
            return None
        return float(np.clip((before.loads.max() - load) / max(before.loads.max() - after, 1e-9 * load), 0, 1))


def _attributes(attributes: dict[str, Any]) -> dict[str, Any]:
    """Return them with a copy of each that could be changed in place."""
    changing = list, dict, set, np.ndarray
    return {name: copy(value) if isinstance(value, changing) else value for name, value in attributes.items()}
