"""Finding equilibrium in a specimen under reversed cycles, where cracks close and springs stick or slide."""

from functools import partial

from opsbond.fem.drivers.equilibrium import Algorithm, Equilibrium
from opsbond.fem.drivers.increment import Increment

_STILL = 1e-8  # mm: a step shorter than this only restores equilibrium


class CyclicEquilibrium(Equilibrium):
    """Takes over from `solver`, and from then on goes only to displacements `dof` of `node`."""

    BRIEF_SEARCH = Equilibrium.BRIEF_NEWTON  # where cracks close, a line search fails more often than it helps

    def __init__(self, solver: Equilibrium, node: int, dof: int) -> None:
        super().__init__(solver._ops, solver._test, solver._damp, solver._update)
        self._increment, self._last = Increment(self._ops, node, dof), 0.0
        self.was_damped = False  # in the last step

    def go_to(self, node: int, dof: int, target: float) -> bool:
        """Damping comes after the quick ways, since its forces can leave some plastic strain."""
        increment = target - self._position(node, dof)
        if abs(increment) < _STILL:
            return super().go_to(node, dof, target)
        ways = [self._solve_from_tangent, self._solve_from_elastic, self._solve_in_parts]
        if increment * self._last < 0:  # the tangent of a sliding spring or a yielded bar does not hold on the way back
            ways[:2] = ways[1::-1]
        elif self.was_damped:
            del ways[1]
        self._last = increment
        self.was_damped = not any(way(node, dof, target - self._position(node, dof)) for way in ways)
        if self.was_damped:
            left = target - self._position(node, dof)
            if not (self._solve_damped(node, dof, left) or self._reach(node, dof, target)):
                return False
        return self._update_bond(node, dof)

    def _solve_in_parts(self, node: int, dof: int, increment: float) -> bool:
        """Take quarters, and sixteenths where one fails. If those fail too, the model is left somewhere on the way."""
        solve = partial(self._solve_from_tangent, node, dof)
        return all(solve(increment / 4) or all(solve(increment / 16) for _ in range(4)) for _ in range(4))

    def _solve_from_tangent(self, node: int, dof: int, increment: float) -> bool:
        self._use(self.BRIEF_NEWTON)
        self._increment.prescribe(increment)
        return bool(self._ops.analyze(1) == 0)

    def _solve_from_elastic(self, node: int, dof: int, increment: float) -> bool:
        """Start the iterations from what the initial stiffness predicts."""
        self._use(self.BRIEF_NEWTON)
        self._increment.release()
        self._ops.integrator("DisplacementControl", node, dof, increment, 1, increment, increment, "-initial")
        return bool(self._ops.analyze(1) == 0)

    def _solve(self, node: int, dof: int, increment: float, algorithm: Algorithm) -> bool:
        self._increment.release()
        return super()._solve(node, dof, increment, algorithm)
