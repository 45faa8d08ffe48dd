"""One step of OpenSees under a prescribed gauge, and the means to take a step back."""

from collections.abc import Callable
from functools import partial
from types import ModuleType

from opsbond.fem.solver import Builder
from opsbond.fem.structure import REFERENCE_LOAD, Structure

# Each algorithm's arguments, and its limit on iterations.
NEWTON = (("Newton",), 16)
BRIEF_NEWTON = (("Newton",), 9)
KRYLOV = (("KrylovNewton", "-maxDim", 12), 60)
INITIAL = (("KrylovNewton", "-iterate", "initial", "-increment", "initial", "-maxDim", 30), 300)
Algorithm = tuple[tuple[str | int, ...], int]

_DRAGS = 1000
_LEAST_DRAG = 1e-3


class Equilibrium:
    """Keeps a journal of all it does to the model. OpenSees cannot undo a converged step, but it can be replayed."""

    def __init__(self, ops: ModuleType, structure: Structure) -> None:
        self._ops, self._structure = ops, structure
        self._journal: list[list[tuple[Callable[[], bool | None], bool, float]]] = [[]]  # a page for each state
        self._start()

    def _start(self) -> None:
        ops = self._ops
        ops.wipe()
        self._builder = Builder(ops)
        self._structure.build(self._builder)
        self._algorithm: Algorithm | None = None
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        self._use(NEWTON)
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")

    def step(self, index: int, increment: float, algorithm: Algorithm) -> bool:
        """Move gauge `index` by `increment`. If no equilibrium is found, the model stays where it was."""
        return self._do(partial(self._solve, index, increment, algorithm))

    def jump(self, increment: float) -> bool:
        """Move gauge 0 by `increment`, and let the model come to rest however far away that is.

        This crosses a local snap, beside which there is no equilibrium. The model moves against a drag that is
        renewed and weakened until none is left. If that fails, the model is left on the way: call `go_back`.
        """
        return self._do(partial(self._relax, increment))

    def alter(self, change: Callable[[], None]) -> None:
        self._do(change)

    def _do(self, action: Callable[[], bool | None]) -> bool:
        done = action() is not False
        self._journal[-1].append((action, done, self._ops.getTime()))
        return done

    def keep(self) -> None:
        """Number the present state as one to come back to. The unloaded state is number 0."""
        self._journal.append([])

    def go_back(self, state: int) -> None:
        """Replay the journal up to a kept state.

        A failed step costs much and changes only the tangent that the next starts from, so it is left out if the
        loads come out the same without it.
        """
        whole = self._journal[:state]
        brief = [[entry for entry in page if entry[1]] for page in whole]
        self._start()
        if all(self._repeats(action, load_factor) for page in brief for action, _, load_factor in page):
            self._journal = [*brief, []]
            return
        self._start()
        for page in whole:
            for action, _, _ in page:
                action()
        self._journal = [*whole, []]

    def _repeats(self, action: Callable[[], bool | None], load_factor: float) -> bool:
        tolerance = 100 * self._structure.balance / REFERENCE_LOAD
        return action() is not False and abs(self._ops.getTime() - load_factor) <= tolerance

    def _solve(self, index: int, increment: float, algorithm: Algorithm) -> bool:
        self._use(algorithm)
        node, dof, sign = self._structure.gauge(index)
        self._ops.integrator("DisplacementControl", node, dof, sign * increment)
        return bool(self._ops.analyze(1) == 0)

    def _relax(self, increment: float) -> bool:
        share, easing = 1.0, 4.0
        for _ in range(_DRAGS):
            elements = self._structure.drag(self._builder, share) if share else []
            solved = self._solve(0, increment, BRIEF_NEWTON) or (share >= 1 and self._solve(0, increment, KRYLOV))
            for element in elements:
                self._ops.remove("element", element)
            if solved and not share:
                return True
            if solved:
                increment, share = 0.0, share / easing if share > _LEAST_DRAG else 0.0
                easing = min(1.3 * easing, 4.0)
            elif share > 100:
                break
            else:
                share, easing = max(4 * share, _LEAST_DRAG), 1.2
        return False

    def _use(self, algorithm: Algorithm) -> None:
        self._ops.test("NormUnbalance", self._structure.tolerance(), algorithm[1])
        if algorithm != self._algorithm:
            self._algorithm = algorithm
            self._ops.algorithm(*algorithm[0])
