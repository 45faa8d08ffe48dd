"""Cyclic loading of a specimen: from target to target, with no step taken back."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from types import ModuleType

import numpy as np

from opsbond.fem.drivers.cyclic_equilibrium import CyclicEquilibrium
from opsbond.fem.drivers.driver import Driver, Watch
from opsbond.fem.drivers.protocols import Model
from opsbond.fem.drivers.start import start
from opsbond.fem.drivers.states import Move, Path, State
from opsbond.fem.drivers.step_control import StepControl, work_done

_STEPS = 16  # the fewest steps from one target to the next
_SLACK = 0.4  # of the longest step: the longest once a half cycle has needed damping, whose cost rises with the step
_FOR_FIELDS = frozenset(range(0, 1250, 5))  # the steps that are kept whole, for the series of fields
_RISE = 1.02  # a load that is this much above those kept so far is kept whole too, for the checks of strength


@dataclass
class CyclicPath(Path):
    """To save memory, it keeps the whole state only at events, targets, new loads, the end and some steps between.

    `given_back` is the elastic energy recovered by unloading from the last state, if that converged.
    """

    targets: tuple[float, ...] = ()
    events: dict[str, int] = field(default_factory=lambda: {"peak": 0})
    at_targets: list[int] = field(default_factory=list)
    given_back: float | None = None
    _kept: set[int] = field(default_factory=lambda: set(_FOR_FIELDS))
    _greatest: list[float] = field(default_factory=lambda: [0.0, 0.0])  # load kept, in each direction

    def add(self, state: State, move: Move) -> None:
        super().add(state, move)
        index, peak = len(self.states) - 1, self.events["peak"]
        for limit in state.reached:
            self.events.setdefault(limit.name, index)
        if abs(state.load) > (1 + 1e-6) * abs(self.states[peak].load):
            self.events["peak"] = index
        if abs(state.load) > _RISE * self._greatest[backwards := int(state.load < 0)]:
            self._greatest[backwards] = abs(state.load)
            self._kept.add(index)
        for old in ({peak, index - 1} - self._kept).difference(self.events.values()):
            if bisect_left(self.at_targets, old) == bisect_right(self.at_targets, old):
                self.states[old] = State(self.states[old].load, self.states[old].gauges[:2].copy(), {}, ())


class CyclicDriver(Driver[Model]):
    """Builds a model, and takes it to each of `targets` in turn."""

    path: CyclicPath

    def __init__(self, ops: ModuleType, model: Model, targets: Sequence[float], scale: float) -> None:
        solver, preload = start(ops, model)
        self._solver = CyclicEquilibrium(solver, *model.gauge(0)[:2])
        super().__init__(model, preload, scale)
        self.path, self._state = CyclicPath(preload, self.path.states, targets=tuple(targets)), self.path.states[0]
        self._last = self._state, self._state  # the ends of the last ordinary step
        self._control = StepControl(model.bond, lambda: (self._state.displacement, self._state.load), scale)

    def _run(self, watch: Watch) -> bool:
        if all(self._reach(target, watch) for target in self.path.targets) or not self.path.stalled:
            self.path.given_back = self._unload()
        return not self.path.stalled

    def _stops(self, target: float, unloading: float = 0.0) -> Iterator[float]:
        """Yield the displacements to impose on the way to `target`. A final `unloading` gives its longest step."""
        if unloading:
            return self._control.stops(target, unloading)
        first = self._first_step_size(self._state) if len(self.path.states) == 1 else np.inf
        longest = abs(target - self._state.displacement) / _STEPS
        self._damped_step = np.inf
        return self._control.stops(target, longest, first, partial(self._greatest_multiple, longest))

    def _reach(self, target: float, watch: Watch) -> bool:
        path = self.path
        for stop in self._stops(target):
            path.stalled = not self._step(stop)
            watch(self._state)
            if path.stalled or self._has_ended(self._state):
                return False
        path.at_targets.append(len(path.states) - 1)
        return True

    def _greatest_multiple(self, longest: float) -> float:
        before, after = self._last
        if self._solver.was_damped:
            self._damped_step = _SLACK * longest * self._scale
        most = min(self._damped_step / max(abs(after.displacement - before.displacement), 1e-12), 1e3)
        return self._within_limits(self._state, before, after, most)

    def _go_to(self, displacement: float) -> bool:
        node, dof, sign = self._model.gauge(0)
        if solved := self._solver.go_to(node, dof, sign * displacement):
            self._state = self._read()
        return solved

    def _step(self, displacement: float) -> bool:
        before = self._state
        if not self._go_to(displacement):
            return False
        self._last = before, self._state
        self.path.add(self._state, Move())
        while change := self._model.sudden_change(self._state):
            change()
            if not self._go_to(displacement):
                return False
            self.path.add(self._state, Move(change=change))
        return True

    def _unload(self) -> float | None:
        """Take the load off, outside the path, to find how much of the work was only stored."""
        last, furthest = self._state, max(abs(state.displacement) for state in self.path.states)
        slight = 1e-4 * abs(self.path.states[self.path.events["peak"]].load)
        if abs(last.load) <= slight:
            return 0.0
        points, sign = [(last.displacement, last.load)], np.sign(last.load)
        for stop in self._stops(last.displacement - 3 * sign * furthest, furthest / _STEPS):
            if not self._go_to(stop):
                break
            (displacement, load), now = points[-1], self._state
            if sign * now.load <= slight:
                points.append((displacement + (now.displacement - displacement) * min(load / (load - now.load), 1), 0))
                return -float(work_done(*np.array(points).T)[-1])
            points.append((now.displacement, now.load))
        return None
