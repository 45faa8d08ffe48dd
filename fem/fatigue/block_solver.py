"""Equilibrium at the peak load after a block of cycles, in which slip has grown.

Slip grows with the 20th or a higher power of the stress, and a spring whose slip has grown sheds its stress at once.
So a step at the old stresses would be unstable for all but a few cycles. Instead each spring ends the block at the
slip that its new stress gives, and Newton's method finds those stresses, with OpenSees solving each trial.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from opsbond.fem.fatigue.block_size import block_scale
from opsbond.fem.fatigue.slip_growth import SlipGrowthStep
from opsbond.fem.fatigue.spring_group import SpringGroup
from opsbond.materials.quantities import Array

_SLIP = 0.15  # of the mean slip: the most that a block adds at the default tolerance
_TRIALS = 50
_RUNAWAY = 0.6  # of the mean slip: trials that add more have diverged
_SNAP = 0.08  # of the mean slip: a trial that adds this much has begun to snap through
_MOST_ACCELERATION = 1.4


class BlockSolver:
    """One block for `groups` of springs that have been read after `done` cycles. `solve` finds equilibrium.

    Afterwards `converged` is True if the load is carried, and `error` is that of the block, as a share of the life.
    """

    def __init__(self, groups: Sequence[SpringGroup], done: float, tolerance: float, solve: Callable[[], bool]) -> None:
        self._steps = [SlipGrowthStep(each) for each in groups if each.slip.size]
        self._done, self._tolerance, self._solve = done, tolerance, solve
        self.converged, self.error = False, 0.0
        self._acceleration = 0.0  # the logarithm of the rise in the mean rate

    def _greatest_growth(self, added: Iterable[Array]) -> float:
        """Return the greatest share that is added to the mean slip of any law, weighting each spring by its force."""
        pairs = zip(self._steps, added, strict=True)
        return max((float(g.forces @ slip / (g.forces @ g.start + 0.01 * self._scale)) for g, slip in pairs), default=0)

    @property
    def _scale(self) -> float:
        return sum(float(step.forces @ step.start) for step in self._steps)

    def shortened(self, cycles: float) -> float:
        """Return as many of `cycles` as would add no more slip than a block may, at the present stresses."""
        share = _SLIP * block_scale(self._tolerance)
        while cycles > 1 and self._greatest_growth(step.added(cycles) for step in self._steps) > share:
            cycles *= 0.6
        return cycles

    def advance(self, cycles: float, least: float, degrade: Callable[[float], bool]) -> float:
        """Let slip grow for `cycles`, or for fewer down to the `least` if need be, and return that number.

        `degrade` is then called with it, and returns True if it changed the model. If no equilibrium is found, the
        springs are left just past their last stable state, and the caller must find out whether the model has failed.
        """
        for step in self._steps:
            step.group.linearise()
        try:
            while (
                not ((converged := self._first_guess_converges(cycles, least)) and self.error < 2 * self._tolerance)
                and cycles > least
            ):
                cycles = max(cycles // (2 if converged else 4), least)
            self.converged = self._converges(cycles) if degrade(cycles) and converged else converged
            if not self.converged:
                for step, point in zip(self._steps, self._last_stable, strict=True):
                    step.hold(*point)
                self._solve()
        finally:
            for step in self._steps:
                step.group.restore_laws_at(step.slip, step.stress)
        return cycles

    def _first_guess_converges(self, cycles: float, least: float) -> bool:
        self._acceleration = 0.0
        for step in self._steps:
            step.guess(cycles, 0.5 if cycles > least else 0.02)
        converged = not any(step.group.fatigue for step in self._steps) or self._converges(cycles)
        # An error is soon forgotten while the rate falls, but goes straight into the life while it rises.
        self.error = max(self._acceleration / 2, -self._acceleration / 30) * cycles / (self._done + cycles)
        return converged

    def _at_mean_rate(self, cycles: float) -> float:
        """Return the cycles that give the same slip at the new rate as these do at the mean of the old and the new."""
        return cycles * float(np.exp(-self._acceleration / 2))

    def _converges(self, cycles: float) -> bool:
        steps, added = self._steps, 0.0
        for trial in range(_TRIALS):
            if added < _SNAP or not trial:
                self._last_stable = [(step.slip, step.stress) for step in steps]
            for step in steps:
                step.set_lines()
            if not self._solve():
                return False
            for step in steps:
                step.follow(self._at_mean_rate(cycles))
            if trial < 10 and steps:
                rises, works = map(np.concatenate, zip(*(step.acceleration() for step in steps), strict=True))
                self._acceleration = float(
                    rises.clip(-_MOST_ACCELERATION, _MOST_ACCELERATION) @ works / max(works.sum(), 1e-300)
                )
                for step in steps if self._acceleration else ():
                    step.solve_at(step.slip, self._at_mean_rate(cycles))
            before, added = added, self._greatest_growth(step.slip - step.start for step in steps)
            if before < _SNAP <= added:
                self._last_stable = [(step.slip, step.stress) for step in steps]
            if added > _RUNAWAY:
                return False
            residual = sum(float(step.group.areas @ step.residual) for step in steps)
            if residual <= 0.01 * self._tolerance * sum(float(step.forces.sum()) for step in steps):
                return True
        return False
