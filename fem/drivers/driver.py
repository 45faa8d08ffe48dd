"""What the drivers share: the path so far, the end of the analysis, and the bounds on the next step."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from opsbond.fem.drivers.limits import LOAD_LIMIT
from opsbond.fem.drivers.protocols import Model
from opsbond.fem.drivers.states import Interrupted, Path, Preload, State

_YIELD_STEP = 0.02  # the share of its bond that a yielding bar may lose in one step

M = TypeVar("M", bound=Model)
Watch = Callable[[State], None]


class Driver(ABC, Generic[M]):
    """Drives one model once. `scale` multiplies every step, and the load stops rising at `load_limit`."""

    def __init__(self, model: M, preload: Preload, scale: float, load_limit: float = np.inf) -> None:
        self._model, self._scale, self._load_limit = model, scale, load_limit
        self._slipping = [(i, layer.bond) for i, layer in enumerate(model.layers) if layer.slips]
        self._peak = 0.0
        self.path = Path(preload, [self._read()])

    def trace(self, watch: Watch = lambda state: None) -> Path:
        """Run to the end, calling `watch` after each step. Ctrl-C raises `Interrupted` once there is a curve."""
        converged = self.path.preload.converged
        try:
            finished = converged and (self._has_ended(self.path.states[0]) or self._run(watch))
        except KeyboardInterrupt:
            raise Interrupted(self.path) if len(self.path.states) > 2 else KeyboardInterrupt() from None
        self.path.stalled = not finished
        self._model.review(self.path.states)
        return self.path

    @abstractmethod
    def _run(self, watch: Watch) -> bool:
        """Add the steps to the path, and return False if the solver stalled."""

    def _read(self) -> State:
        state = self._model.read()
        if self._load_limit < np.inf:
            state.ratios[LOAD_LIMIT] = np.array([state.load / self._load_limit])
        return state

    def _has_ended(self, state: State) -> bool:
        return not self._model.final.isdisjoint(state.reached)

    def _first_step_size(self, state: State, most: float = 1.0) -> float:
        """Return the size of the first step, which is shorter the nearer the model already is to a limit."""
        near = max((ratio.max() for limit, ratio in state.ratios.items() if limit not in state.reached), default=0.0)
        return self._model.scales.first_step * float(np.clip(1 - near, 0.02, most))

    def _within_limits(self, now: State, before: State, after: State, most: float) -> float:
        """Return the greatest multiple of the move from `before` to `after`, up to `most`, that may follow `now`.

        Such a step passes no limit, and a yielding bar loses little bond in it.
        """
        for limit, ratio in now.ratios.items():
            rise = after.ratios[limit] - before.ratios[limit]
            # Most steps come near no limit, and need only this test.
            if limit not in now.reached and np.count_nonzero(rising := most / 0.9 * rise + ratio > 1):
                gap = 1 - ratio[rising]
                gap *= np.where(gap > 10 * limit.tolerance, 0.9, 1.0)  # stop short, as the ratio may speed up
                most = min(most, float((gap / rise[rising]).min()))
        for i, bond in self._slipping:
            if bond.weakens_at_yield and (
                lost := float((before.bars[i].after_yield - after.bars[i].after_yield).max())
            ):
                most = min(most, _YIELD_STEP * self._scale / lost)
        return most

    def _within_bond_laws(
        self, now: State, before: State, after: State, most: float, near_peak: bool, slight: float = 0.0
    ) -> float:
        """Return the greatest multiple of that move that cuts no corner of a bond law beyond the accuracy.

        A corner that changes the force by less than `slight` may be cut in any case.
        """
        tolerance = self._model.scales.accuracy * self._scale**2 * (1 if near_peak else 5)
        for i, bond in self._slipping:
            forces = np.abs(now.bars[i].force)
            force = max(forces.item(forces.argmax()), 0.2 * self._peak)
            most = bond.linear_range(
                now.bars[i], after.bars[i].slip - before.bars[i].slip, most, max(tolerance * force, slight)
            )
        return most
