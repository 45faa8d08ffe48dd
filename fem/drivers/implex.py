"""Equilibrium with IMPL-EX concrete, whose damage and crack closure lag one step behind the strain."""

import math
from collections.abc import Callable
from types import ModuleType
from typing import Protocol

from opsbond.fem.drivers.equilibrium import Algorithm, Equilibrium

_REPEATS = 300
_FROZEN_REPEATS = 12  # with the damage frozen
_RUNAWAY = 10  # the repeats have diverged once the displacement has grown by this factor


class ImplexConcrete(Protocol):
    def extrapolate(self, factor: float | None) -> None:
        """Make the next step assume this multiple of the last one's damage. None freezes the damage."""

    def update(self) -> None:
        """Take note of a step that has converged."""


class Implex(Equilibrium):
    """`error()` is the share of the load by which the true stresses miss equilibrium, and up to `allowed` is accepted.

    `travel()` is the size of the displacement.

    `add_load` and `step` freeze the damage, since a long step would crush a cell whose crack should have closed.
    `equilibrate` lets the damage catch up.
    """

    NEWTON = Equilibrium.BRIEF_NEWTON  # iterations are costly, and only steel and bond need more than one
    allowed = 5e-3

    def __init__(
        self,
        ops: ModuleType,
        test: Callable[[int], None],
        damp: Callable[[float], None],
        update: Callable[[], float],
        concrete: ImplexConcrete,
        error: Callable[[], float],
        travel: Callable[[], float],
    ) -> None:
        super().__init__(ops, test, damp, update)
        self._concrete, self.error, self._travel = concrete, error, travel
        self._factor: float | None = None

    def advance(self, node: int, dof: int, increment: float, factor: float) -> bool:
        """Take one step that assumes `factor` times the last one's damage. Its error is for the caller to judge."""
        return self._damaging(lambda: self.go_to(node, dof, self._ops.nodeDisp(node, dof) + increment), factor)

    def jump(self, node: int, dof: int, increment: float, lowest: float = -1e300) -> bool:
        target = self._ops.nodeDisp(node, dof) + increment
        return self._catch_up(lambda: self.go_to(node, dof, target))

    def add_load(self, increment: float, thorough: bool = False) -> bool:
        add = super().add_load
        return add(increment, thorough) and self._update_cracks(lambda: add(0.0, thorough))

    def equilibrate(self) -> bool:
        return self._catch_up(super().equilibrate)

    def _update_cracks(self, again: Callable[[], bool]) -> bool:
        """Solve again while cracks open and close. A few that are barely loaded may alternate for ever."""
        for _ in range(_FROZEN_REPEATS):
            if self.error() <= self.allowed / 20:
                return True
            if not again():
                return False
        return self.error() <= self.allowed

    def _catch_up(self, solve: Callable[[], bool]) -> bool:
        """Solve until the damage stops growing. Under a load that is not carried, it never does."""
        if not solve():
            return False
        self._update_cracks(solve)
        start = self._travel()
        for _ in range(_REPEATS):
            if not self._damaging(solve, 0.0) or not math.isfinite(error := self.error()):
                break
            if error <= self.allowed / 5:
                return True
            if self._travel() > _RUNAWAY * start:
                break
        return False

    def _damaging(self, solve: Callable[[], bool], factor: float) -> bool:
        self._factor = factor
        try:
            return solve()
        finally:
            self._factor = None

    def _solve(self, node: int, dof: int, increment: float, algorithm: Algorithm) -> bool:
        self._concrete.extrapolate(self._factor)
        if solved := super()._solve(node, dof, increment, algorithm):
            self._concrete.update()
            self._factor = self._factor and 0.0
        return solved
