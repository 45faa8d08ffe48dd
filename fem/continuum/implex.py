"""Equilibrium in concrete whose damage lags behind the step that causes it."""

import math
from collections.abc import Callable
from types import ModuleType

from opsbond.fem.equilibrium import Algorithm, Equilibrium

_REPEATS = 300
_RUNAWAY = 10  # times the displacement that the repeats set out from


class Implex(Equilibrium):
    """`extrapolate(factor)` has the next step assume that multiple of the last one's damage. `error()` is the share
    of the load by which the true stresses then miss equilibrium, of which `allowed` counts as none. `travel()`
    is the size of the displacement.
    """

    NEWTON = Equilibrium.BRIEF_NEWTON  # iterations are dear, and only steel and bond need more than one
    allowed = 5e-3

    def __init__(
        self,
        ops: ModuleType,
        test: Callable[[int], None],
        drag: Callable[[float], None],
        update: Callable[[], float],
        extrapolate: Callable[[float], None],
        error: Callable[[], float],
        travel: Callable[[], float],
    ) -> None:
        super().__init__(ops, test, drag, update)
        self._extrapolate, self.error, self._travel = extrapolate, error, travel
        self._factor = 0.0

    def advance(self, node: int, dof: int, increment: float, factor: float) -> bool:
        """One step that assumes `factor` times the last one's damage. Its error is for the caller to judge."""
        self._factor = factor
        return self.go_to(node, dof, self._ops.nodeDisp(node, dof) + increment)

    def jump(self, node: int, dof: int, increment: float) -> bool:
        target = self._ops.nodeDisp(node, dof) + increment
        return self.go_to(node, dof, target) and self._catch_up(lambda: self.go_to(node, dof, target))

    def load(self, increment: float, patient: bool = False) -> bool:
        return super().load(increment, patient) and self._catch_up(lambda: Equilibrium.load(self, 0.0, patient))

    def rest(self) -> bool:
        return super().rest() and self._catch_up(super().rest)

    def _catch_up(self, again: Callable[[], bool]) -> bool:
        """Solve again until the damage stops growing. Under a load that is not carried, it never does."""
        least = math.inf
        for _ in range(_REPEATS):
            if (error := self.error()) <= self.allowed / 5:
                return True
            least = min(least, travel := self._travel())
            if travel > _RUNAWAY * least or not (math.isfinite(error) and again()):
                break
        return False

    def _solve(self, node: int, dof: int, increment: float, algorithm: Algorithm) -> bool:
        self._extrapolate(self._factor)
        if solved := super()._solve(node, dof, increment, algorithm):
            self._factor = 0.0
        return solved
