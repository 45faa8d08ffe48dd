"""One step of OpenSees under a prescribed gauge, and the means to take a step back."""

from collections.abc import Callable
from functools import partial
from types import ModuleType

from opsbond.fem.solver import Builder
from opsbond.fem.structure import Gauge, Structure

# Each algorithm's arguments, and its limit on iterations.
NEWTON = (("Newton",), 16)
KRYLOV = (("KrylovNewton", "-maxDim", 12), 60)
INITIAL = (("KrylovNewton", "-iterate", "initial", "-increment", "initial", "-maxDim", 30), 300)
Algorithm = tuple[tuple[str | int, ...], int]

_SOFT = 1e-3  # stiffness of the springs that read a relative gauge; the structure does not feel them
_GAIN = 0.25  # what they read of it; under 1, so that their own equation is the pivot for their node


class Equilibrium:
    """Keeps a journal of all it does to the model. OpenSees cannot undo a converged step, but it can be replayed."""

    def __init__(self, ops: ModuleType, structure: Structure) -> None:
        self._ops, self._structure = ops, structure
        self._journal: list[Callable[[], object]] = []
        self._kept = [0]
        self._start()

    def _start(self) -> None:
        ops = self._ops
        ops.wipe()
        self._builder = Builder(ops)
        self._structure.build(self._builder)
        self._probe: tuple[Gauge, list[int], list[int]] | None = None
        self._algorithm: Algorithm | None = None
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        self._use(NEWTON)
        ops.integrator("LoadControl", 0.0)
        ops.analysis("Static")

    def step(self, index: int, increment: float, algorithm: Algorithm) -> bool:
        """Move gauge `index` by `increment`. If no equilibrium is found, the model stays where it was."""
        self._journal.append(partial(self._solve, index, increment, algorithm))
        return bool(self._journal[-1]())

    def alter(self, change: Callable[[], None]) -> None:
        self._journal.append(change)
        change()

    def keep(self) -> None:
        """Number the present state as one to come back to. The unloaded state is number 0."""
        self._kept.append(len(self._journal))

    def go_back(self, state: int) -> None:
        del self._kept[state + 1 :]
        del self._journal[self._kept[-1] :]
        self._start()
        for action in self._journal:  # failed steps too: they leave the tangent changed, and a replay must be exact
            action()

    def _solve(self, index: int, increment: float, algorithm: Algorithm) -> bool:
        self._use(algorithm)
        gauge = self._structure.gauge(index)
        increment *= gauge.sign
        if gauge.base is None:
            self._ops.integrator("DisplacementControl", gauge.node, gauge.dof, increment)
        else:
            self._ops.integrator("DisplacementControl", self._probe_node(gauge), gauge.dof, _GAIN * increment)
        return bool(self._ops.analyze(1) == 0)

    def _use(self, algorithm: Algorithm) -> None:
        if algorithm != self._algorithm:
            self._algorithm = algorithm
            self._ops.test("NormUnbalance", self._structure.balance, algorithm[1])
            self._ops.algorithm(*algorithm[0])

    def _probe_node(self, gauge: Gauge) -> int:
        """A node that follows a relative gauge, since OpenSees can prescribe only one degree of freedom.

        It hangs on three springs: k to the gauge's node, -k to its base, and k / gain to the ground.
        """
        ops, builder = self._ops, self._builder
        if self._probe:
            if self._probe[0] == gauge:
                return self._probe[1][0]
            for element in self._probe[2]:
                ops.remove("element", element)
            for node in self._probe[1]:
                for dof in range(1, ops.getNDF()[0] + 1):
                    ops.remove("sp", node, dof)
                ops.remove("node", node)
        at, dofs = ops.nodeCoord(gauge.node), range(1, ops.getNDF()[0] + 1)
        probe = builder.node(*at, fixed=tuple(int(dof != gauge.dof) for dof in dofs))
        ground = builder.node(*at, fixed=tuple(1 for _ in dofs))
        elements = [
            builder.element("zeroLength", node, probe, "-mat", builder.material("Elastic", k), "-dir", gauge.dof)
            for node, k in ((gauge.node, _SOFT), (gauge.base, -_SOFT), (ground, _SOFT / _GAIN))
        ]
        self._probe = gauge, [probe, ground], elements
        return probe
