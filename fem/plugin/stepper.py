"""Driving a user's model through a history of displacements, or through blocks of load cycles."""

import contextlib
import io
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from opsbond.fem import interrupts
from opsbond.fem.bars.bond_model import update_yielded
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.fem.drivers.states import INTERRUPTED, REFERENCE_LOAD
from opsbond.fem.drivers.step_control import STEPS, StepControl
from opsbond.fem.fatigue.blocks import BlockDriver
from opsbond.fem.fatigue.load_control import LoadControl
from opsbond.fem.plugin import unit_checks
from opsbond.fem.plugin.fatigue import UserFatigue
from opsbond.fem.plugin.histories import FatigueHistory, History, Recorder
from opsbond.fem.plugin.systems import with_any_system
from opsbond.fem.plugin.tags import fresh_tags, retried
from opsbond.fem.plugin.user_loads import apply_loads, factors_at, load_factors
from opsbond.fem.plugin.user_model import USER_MODEL
from opsbond.fem.solver import opensees
from opsbond.materials import RangeWarning
from opsbond.materials.quantities import Array, checked
from opsbond.models import Fatigue, Stage

_DROP = 0.1  # of the peak load: a fall in one step that is worth a warning
_RUNAWAY = 1e7  # a loaded node that moves this many times the imposed displacement is not under its control
_IDLE = (
    "load pattern {} gives no load at time 0, and the stepper leaves it so; analyse it first if it is to act, pass its "
    "shape as `loads` if it is to grow, or else remove it"
)
_MOTION = "load pattern {} stays on from a time history that ended at {:g}; if it is a ground motion, remove it first"


class Stepper:
    """Drives the live OpenSees model by one displacement, or through blocks of load cycles.

    It applies your load patterns as they are at the present time, holds them constant and resets the time, as
    `ops.loadConst` does. It sets the integrator, the algorithm and the test of a static analysis, and keeps your
    constraints, numberer and system. Its own load stays on the model until `ops.reset()`, after which it starts afresh.
    Where `follow` would stall, it changes the system to UmfPack and tries again.

    Args:
        node: The tag of the node whose displacement is imposed.
        dof: The degree of freedom of that node, from 1.
        loads: The shape of the load, as a load vector for each node. By default it is one force at `node`.
        tolerance: The unbalanced force to accept, in the model's units. By default it is a millionth of the greatest
            load so far.

    Raises:
        ValueError: If a node is not in the model, `dof` is fixed, or `loads` do not fit their nodes or are all zero.

    Example:
        >>> ops = ob.opensees()
        >>> ops.model("basic", "-ndm", 1, "-ndf", 1)
        >>> ops.node(1, 0.0)
        >>> ops.node(2, 0.0)
        >>> ops.fix(1, 1)
        >>> spring = ob.bond_material(ob.MC2010(fcm=36, rib_spacing=8), area=1000)
        >>> ops.element("zeroLength", 1, 1, 2, "-mat", spring.tag, "-dir", 1)
        >>> history = ob.Stepper(2, 1).follow([1.5, -1.5])
        >>> history.status, round(history.load.max())
        ('finished', 15000)
        >>> ops.wipe()
    """

    def __init__(
        self, node: int, dof: int, *, loads: Mapping[int, Sequence[float]] | None = None, tolerance: float | None = None
    ) -> None:
        ops = self._ops = opensees()
        nodes = set(ops.getNodeTags())
        if node not in nodes:
            raise ValueError(f"node: the model has no node {node}; give the node whose displacement is imposed")
        free = [i for i in range(1, ops.getNDF(int(node))[0] + 1) if i not in ops.getFixedDOFs(int(node))]
        if dof not in free:
            raise ValueError(f"dof: node {node} cannot move in dof {dof}; those that are free are {free}")
        self._node, self._dof = int(node), int(dof)
        self._loads = {self._node: np.eye(ops.getNDF(self._node)[0])[self._dof - 1]}
        if loads is not None:
            self._loads = {int(at): np.asarray(vector, dtype=float) for at, vector in loads.items()}
            for at, vector in self._loads.items():
                if at not in nodes or vector.shape != (ops.getNDF(at)[0],) or not np.isfinite(vector).all():
                    raise ValueError(f"loads[{at}]: give a node of the model, and a number for each of its dofs")
        self._unit = max((float(np.abs(vector).max()) for vector in self._loads.values()), default=0.0)
        if not self._unit:
            raise ValueError("loads: are all zero; give the shape of the load, or leave it out for one force at `node`")
        self._tolerance = None if tolerance is None else checked("tolerance", tolerance, 1e-300, 1e300)
        self._longest = self._strongest = 0.0
        USER_MODEL.follow_resets()
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._resets = USER_MODEL.resets
        self._patterns: list[int] = []
        self._held = 0.0  # the load of earlier calls, whose patterns are now constant
        self._sense = 0.0  # -1 if a positive load gives a negative displacement
        self._cycles = 0.0
        self._control = StepControl(USER_MODEL, self._read, 1.0)

    def _read(self) -> tuple[float, float]:
        factor = self._ops.getLoadFactor(self._patterns[-1]) if self._patterns else 0.0
        return self._ops.nodeDisp(self._node, self._dof), self._held + factor * REFERENCE_LOAD / self._unit

    def _catch_up(self) -> None:
        """Follow what the user has done to the model since the last call."""
        ops = self._ops
        USER_MODEL.refresh()
        if self._resets != USER_MODEL.resets:
            self._start_afresh()
        if self._node not in ops.getNodeTags() or not set(self._patterns) <= set(ops.getPatterns() or ()):
            raise RuntimeError("the model of this stepper has been wiped; make a new Stepper")
        if self._dof in (ops.getFixedDOFs(self._node) or ()):
            raise ValueError(f"dof: node {self._node} has been fixed in dof {self._dof}; impose another displacement")

    def _hold_user_loads(self, solver: Equilibrium) -> tuple[bool, list[str]]:
        """Apply any that are still waiting. Return True if they are carried, and warnings of likely mistakes."""
        ops = self._ops
        if not (before := load_factors(ops)):
            return True, []
        factors, time = apply_loads(ops), ops.getTime()
        messages = [_IDLE.format(tag) for tag, factor in factors.items() if not factor and not time]
        if time and any(ops.nodeVel(self._node)):
            (later,) = factors_at(ops, 1.001 * time)
            messages += [_MOTION.format(tag, time) for tag, now in factors.items() if not now or now != later[tag]]
        at_rest = any(factors.values()) and not any(ops.nodeDisp(self._node))
        return (factors == before and not at_rest) or solver.equilibrate(), messages

    def _add_pattern(self) -> None:
        ops = self._ops
        self._held = self._read()[1]
        ops.loadConst("-time", 0.0)
        tags = fresh_tags(ops)
        series = retried(ops, lambda: (ops.timeSeries("Linear", tag := next(tags)), tag)[1])
        ops.pattern("Plain", series, series)
        self._patterns.append(series)
        USER_MODEL.add_pattern(series)
        for node, vector in self._loads.items():
            ops.load(node, *(REFERENCE_LOAD / self._unit * vector))

    @contextlib.contextmanager
    def _driving(self, update: Callable[[], float]) -> Iterator[Equilibrium]:
        """Take the model over, and however that ends, hand it back undamped and with every load held constant."""
        ops, self._longest = self._ops, 0.0
        self._strongest = max((s.area * s.law.backbone.peak for s in USER_MODEL.springs), default=0.0)
        with USER_MODEL.driven() as damp:
            with contextlib.redirect_stderr(io.StringIO()):
                solver = Equilibrium(ops, self._set_test, damp, update)
                solver.substeps_first = True
                carried, messages = self._hold_user_loads(solver)
            if not carried:
                raise RuntimeError("the model cannot take the loads of your patterns in one step; analyse them first")
            for message in messages:
                warnings.warn(message, RuntimeWarning, stacklevel=4)
            self._add_pattern()
            try:
                self._check_control(solver)
                yield solver
            finally:
                ops.loadConst("-time", 0.0)
                USER_MODEL.note_displaced(self._node)

    def _check_control(self, solver: Equilibrium) -> None:
        """Under the Transformation handler, OpenSees imposes the displacement of a constrained node on another dof."""
        ops = self._ops
        if self._node not in (ops.getConstrainedNodes() or ()):
            return
        start, nudge = self._read()[0], 1e-9 * (1 + abs(self._read()[0]))
        with contextlib.redirect_stderr(io.StringIO()):
            for way in (Equilibrium.NEWTON, Equilibrium.KRYLOV):
                if solver.step(self._node, self._dof, nudge, way):
                    break
        if not abs((self._read()[0] - start) / nudge - 1) < 1e-3:
            retained = " or ".join(map(str, ops.getRetainedNodes(self._node)))
            raise ValueError(
                f"node: {self._node} is constrained to node {retained}, and this constraint handler cannot impose its "
                f"displacement; give node {retained}, or use ops.constraints('Penalty', ...)"
            )

    def _is_under_control(self, stop: float) -> bool:
        """Return True if a step has ended at `stop`, and has not flung the loaded nodes away to get there."""
        reach = max(abs(stop), self._longest)
        furthest = max(abs(value) for node in self._loads for value in self._ops.nodeDisp(node))
        return abs(self._read()[0] - stop) <= 1e-6 * reach and furthest < _RUNAWAY * reach

    def follow(
        self,
        targets: Sequence[float],
        *,
        step: float | None = None,
        record: Mapping[str, Callable[[], ArrayLike]] | None = None,
    ) -> History:
        """Impose each displacement in turn, updating the bond after every step. A later call goes on from there.

        Args:
            targets: The displacements to reach, in the model's units.
            step: The longest step. By default it is a fortieth of the way to each target.
            record: Functions by name. Each is called at the start and after every step, and what it returns is kept
                in the history's `records`.

        Returns:
            Every converged step. If the solver stalls, or at Ctrl-C, it stops there with a `RuntimeWarning`.

        Raises:
            ValueError: If a target or `step` is not a usable number, or if the constraint handler cannot impose
                this displacement.
            RuntimeError: If the model has been wiped, or cannot take loads of yours that were still to be applied.
        """
        goals = [checked(f"targets[{i}]", goal, -1e9, 1e9) for i, goal in enumerate(np.ravel(targets).tolist())]
        longest = None if step is None else checked("step", step, 1e-6 * max(map(abs, goals), default=0) or 1e-12, 1e9)
        rows: list[tuple[float, float]] = []
        recorder = Recorder(record)
        reached: list[int] = []

        def keep() -> None:
            recorder.record()
            rows.append(self._read())

        def go_to(goal: float) -> bool:
            self._longest = longest or abs(goal - rows[-1][0]) / STEPS
            for stop in self._control.stops(goal, self._longest):
                with contextlib.redirect_stderr(io.StringIO()):  # hides the messages of failed attempts
                    if not (
                        with_any_system(self._ops, partial(solver.go_to, self._node, self._dof, stop))
                        and self._is_under_control(stop)
                    ):
                        return False
                keep()
            reached.append(len(rows) - 1)
            return True

        self._catch_up()
        for units in USER_MODEL.units if goals and self._dof <= self._ops.getNDM(self._node)[0] else ():
            unit_checks.check_displacement(self._ops, max(goals, key=abs), units)
        with self._driving(USER_MODEL.update) as solver:
            keep()
            try:
                with interrupts.noted():
                    finished, why = all(map(go_to, goals)), "not converged beyond"
            except KeyboardInterrupt:
                finished, why = False, f"{INTERRUPTED} at"
        if not finished:
            message = f"{why} a displacement of {rows[-1][0]:g}; the history stops there"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        displacement, load = np.array(rows).T
        if len(rows) > 2:  # the first step is left out, as it also takes up any change made since the last call
            self._sense = self._sense or float(np.sign(np.diff(displacement)[1] * np.diff(load)[1]))
            _warn_of_drops(displacement[1:], load[1:], self._sense, self._control.peak)
        columns = recorder.columns(len(rows))
        return History("finished" if finished else "not converged", displacement, load, columns, reached)

    def repeat(
        self,
        stages: Sequence[Stage],
        *,
        tolerance: float = 0.01,
        max_block: float | None = None,
        record: Mapping[str, Callable[[], ArrayLike]] | None = None,
    ) -> FatigueHistory:
        """Cycle the load in blocks, degrading every opsbond bar and spring that has a fatigue law.

        The model is left at the greatest load, and a later call goes on from there.

        Args:
            stages: The loads, in the model's units, and the cycles of each stage in turn.
            tolerance: The relative error in the life that the blocks aim at. The default is 0.01.
            max_block: The most cycles in one block. By default there is no limit.
            record: Functions by name. Each is called at the greatest load after every block, and what it returns is
                kept in the history's `records`.

        Returns:
            The life, and one row for each block. If the solver stalls, or at Ctrl-C, it stops there with a
            `RuntimeWarning`.

        Raises:
            ValueError: If a stage is not valid, or its corrosion has nothing to act on.
            RuntimeError: If nothing in the model has a fatigue law, or the model has been wiped.
        """
        analysis = Fatigue(stages=tuple(stages), tolerance=tolerance, max_block=max_block)
        self._catch_up()
        model = UserFatigue(analysis.stages, Recorder(record))
        with self._driving(partial(update_yielded, USER_MODEL.springs)) as solver:
            heaviest = self._control.peak
            self._control.peak = max(self._control.peak, *(stage.max_load for stage in analysis.stages))
            model.load_with(LoadControl(solver, self._node, self._dof, self._read, REFERENCE_LOAD / self._unit))
            blocks = BlockDriver(model, analysis, lambda cycles: None, self._cycles, heaviest)
            with interrupts.noted(), contextlib.redirect_stderr(io.StringIO()):  # hides those of failed attempts
                blocks.run()
        history, self._cycles = model.history(blocks), blocks.cycles
        for i, text in enumerate(history.warnings):
            warnings.warn(text, RuntimeWarning if blocks.stopped and not i else RangeWarning, stacklevel=2)
        return history

    def _set_test(self, iterations: int) -> None:
        """Set the convergence test. It also accepts a negligible increment, as stiff constraints leave round-off."""
        interrupts.check()
        force = self._tolerance or 1e-6 * max(self._control.peak * self._unit, self._strongest)
        step = self._longest or max(map(abs, self._ops.nodeDisp(self._node))) / STEPS
        self._ops.test("NormDispOrUnbalance", 1e-9 * step or self._round_off(), force, iterations, 0, 2, iterations)

    def _round_off(self) -> float:
        """Return a negligible displacement for a model that has not moved yet."""
        return 1e-12 * float(np.ptp(self._ops.nodeBounds()) or 1.0)


def _warn_of_drops(displacement: Array, load: Array, sense: float, peak: float) -> None:
    """Warn of a sudden fall in load. In a softening model, a step can converge to an equilibrium far off the path."""
    drops = -sense * np.sign(np.diff(displacement)) * np.diff(load)
    if drops.max(initial=0) > _DROP * peak:
        i = int(np.argmax(drops > _DROP * peak))
        where = f"from {load[i]:.4g} to {load[i + 1]:.4g} in the step to a displacement of {displacement[i + 1]:.4g}"
        cause = (
            "something snapped, or the solver left the true path; a snap comes at the same place with a shorter step"
        )
        warnings.warn(f"the load jumped {where}: {cause}", RuntimeWarning, stacklevel=3)
