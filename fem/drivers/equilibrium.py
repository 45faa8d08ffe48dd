"""Finding equilibrium under a prescribed displacement.

Exported scripts hold a copy of this class, so it uses nothing but the standard library.
"""

from collections.abc import Callable
from types import ModuleType

Algorithm = tuple[tuple[str | float, ...], int]  # its arguments, and its limit on iterations


class Equilibrium:
    """Drives the model in OpenSees by one displacement at a time, under its one growing load pattern.

    `test(iterations)` sets the convergence test. `damp(factor)` adds viscous damping about the present state: a
    factor of 1 outweighs all softening, and 0 removes it. `update()` degrades the bond after every converged step,
    and returns the greatest share that a loaded spring lost.
    """

    NEWTON: Algorithm = (("Newton",), 16)
    BRIEF_NEWTON: Algorithm = (("Newton",), 9)
    SEARCH: Algorithm = (("NewtonLineSearch", "-type", "RegulaFalsi", "-tol", 0.5, "-minEta", 1e-3), 25)
    BRIEF_SEARCH: Algorithm = (SEARCH[0], 9)  # Newton's method alone often alternates between sticking and sliding
    KRYLOV: Algorithm = (("KrylovNewton", "-maxDim", 12), 60)
    INITIAL: Algorithm = (("KrylovNewton", "-iterate", "initial", "-increment", "initial", "-maxDim", 30), 300)
    NEGLIGIBLE_LOSS = 2e-3  # a loss of bond after which equilibrium need not be found again

    damped_algorithm = BRIEF_SEARCH
    substeps_first = False  # try short steps before damping, in a model that is only partly damped

    def __init__(
        self, ops: ModuleType, test: Callable[[int], None], damp: Callable[[float], None], update: Callable[[], float]
    ) -> None:
        self._ops, self._test, self._damp, self._update = ops, test, damp, update
        self._algorithm: Algorithm | None = None
        self._use(self.NEWTON)
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")

    def step(self, node: int, dof: int, increment: float, algorithm: Algorithm) -> bool:
        """Try one step. If no equilibrium is found, the model stays where it was."""
        return self._solve(node, dof, increment, algorithm) and self._update_bond(node, dof)

    def jump(self, node: int, dof: int, increment: float, lowest: float = -1e300) -> bool:
        """Find the next stable equilibrium however far away it is, unless the load factor falls under `lowest`.

        If that fails, the model is left somewhere on the way.
        """
        return self._solve_damped(node, dof, increment, lowest) and self._update_bond(node, dof)

    def go_to(self, node: int, dof: int, target: float) -> bool:
        """Reach a displacement by other algorithms, damping and shorter steps in turn, as they are needed."""
        return self._reach(node, dof, target) and self._update_bond(node, dof)

    def add_load(self, increment: float, thorough: bool = False) -> bool:
        """Add to the load factor. If no equilibrium is found, the model stays where it was."""
        ways = self.SEARCH, *([self.NEWTON, self.KRYLOV, self.INITIAL] if thorough else [])
        return any(self._solve(0, 0, increment, way) for way in ways)

    def equilibrate(self) -> bool:
        """Find equilibrium under the load as it is, after a change to the model."""
        ways = self.NEWTON, self.SEARCH, self.KRYLOV
        while any(self._solve(0, 0, 0.0, way) for way in ways) or self._solve_damped(0, 0, 0.0):
            if self._update() <= self.NEGLIGIBLE_LOSS:
                return True
        return False

    def _position(self, node: int, dof: int) -> float:
        return float(self._ops.nodeDisp(node, dof))

    def _reach(self, node: int, dof: int, target: float) -> bool:
        increment = target - self._position(node, dof)
        tries = (self._solve(node, dof, increment, algorithm) for algorithm in (self.NEWTON, self.SEARCH, self.KRYLOV))
        if any(tries) or (self.substeps_first and self._solve_in_substeps(node, dof, target)):
            return True
        left = target - self._position(node, dof)
        return self._solve_damped(node, dof, left) or self._solve_in_substeps(node, dof, target)

    def _solve_in_substeps(self, node: int, dof: int, target: float) -> bool:
        """Take short steps, if need be with the initial stiffness, which converges where a crack closes."""
        share, failures = 0.25, 0  # the share is of the way that is left
        while failures < 6:
            increment = share * (target - self._position(node, dof))
            if any(self._solve(node, dof, increment, way) for way in (self.NEWTON, self.KRYLOV, self.INITIAL)):
                if share == 1:
                    return True
                share = min(2 * share / (1 - share), 1.0)
            else:
                share, failures = share / 4, failures + 1
        return False

    def _update_bond(self, node: int, dof: int) -> bool:
        """Update the bond, and restore equilibrium until the loss of bond is negligible."""
        while self._update() > self.NEGLIGIBLE_LOSS:
            if not self._reach(node, dof, self._position(node, dof)):
                return False
        return True

    def _solve_damped(self, node: int, dof: int, increment: float, lowest: float = -1e300) -> bool:
        """Cross a snap-back, where no equilibrium is near: add viscous damping, then remove it in steps."""
        damping, easing, least = 1.0, 4.0, 1e-3
        for _ in range(1000):
            self._damp(damping)
            solved = self._solve(node, dof, increment, self.damped_algorithm)
            solved = solved or (damping >= 10 and self._solve(node, dof, increment, self.KRYLOV))
            if solved and not damping:
                return True
            if solved and self._ops.getTime() < lowest:
                break
            if solved:
                by = easing**2 if self._ops.testIter() <= 2 else easing
                increment, damping = 0.0, damping / by if damping > least else 0.0
                easing = min(1.3 * easing, 4.0)
            elif damping > 100:
                break
            else:
                damping, easing = max(4 * damping, least), 1.2
        self._damp(0.0)
        return False

    def _solve(self, node: int, dof: int, increment: float, algorithm: Algorithm) -> bool:
        """With a `dof` of 0, the increment is of the load factor."""
        self._use(algorithm)
        self._ops.integrator(*(("DisplacementControl", node, dof, increment) if dof else ("LoadControl", increment)))
        return bool(self._ops.analyze(1) == 0)

    def _use(self, algorithm: Algorithm) -> None:
        self._test(algorithm[1])
        if algorithm != self._algorithm:
            self._algorithm = algorithm
            self._ops.algorithm(*algorithm[0])
