"""Monotonic loading: following a model's equilibrium path up to, over and beyond its peak.

Each step repeats the last one, scaled. It is sized before it is taken, so that no gauge exceeds its step limit, no
event is passed and no corner of a bond law is cut. A step that converges but breaks those bounds all the same is
taken back. Where no step converges, the model jumps to the next stable equilibrium.
"""

from collections.abc import Callable
from types import ModuleType

import numpy as np

from opsbond.fem.drivers.driver import Driver, Watch
from opsbond.fem.drivers.equilibrium import Algorithm, Equilibrium
from opsbond.fem.drivers.journal import Journal
from opsbond.fem.drivers.protocols import LoadedToFailure, TracesSnapBack
from opsbond.fem.drivers.start import Restore
from opsbond.fem.drivers.states import Move, Path, State
from opsbond.materials.quantities import Array

NEWTON, KRYLOV, INITIAL = Equilibrium.NEWTON, Equilibrium.KRYLOV, Equilibrium.INITIAL
MAX_STEPS = 4000
MAX_UNDOS = 60
_LOAD_STEP = 0.05  # of the peak load: the most that a full step may change the load
_REFINEMENTS = 4  # the most times that a step near the peak is taken again
_SPLIT = 8  # into how many parts that step is split
_JUMP, _LONGEST_JUMP = 0.02, 0.3  # in full steps
_FALLEN = 0.9  # of the peak load
_JUMPS_PER_REVIEW = 3
_RIPPLE, _RIPPLE_STATES = 0.005, 30  # its greatest share of the peak, and the states in which it is looked for
_SLIGHT_DROP = 0.98  # of the load: a jump that keeps this much has lost little


class MonotonicDriver(Driver[LoadedToFailure]):
    """Builds a model, gives it any earlier damage with `restore`, and loads it to failure."""

    def __init__(
        self,
        ops: ModuleType,
        model: LoadedToFailure,
        scale: float = 1.0,
        load_limit: float = np.inf,
        restore: Restore | None = None,
    ) -> None:
        self._journal, self._first_share = Journal(ops, model, restore), 0.1 if restore else 1.0
        super().__init__(model, self._journal.preload, scale, load_limit)
        self._controls = model.controls if isinstance(model, TracesSnapBack) else lambda state, rates: iter([0])
        self._last: tuple[State, State]  # the ends of the last ordinary step, which give the direction
        self._next_share = 0.25  # the share of a full step to try next
        self._least_share = model.scales.smallest_step  # the share of a full step below which the model jumps instead
        self._jumps_readily = self._least_share >= _JUMP  # until a jump fails, after which every algorithm is tried
        self._undos = 0
        self._set_sizes: list[float] = []  # sizes set for the next steps
        self._limits_at = self._state, model.step_limits(self._state)

    @property
    def solver(self) -> Equilibrium:
        """The solver of the live model, with which to go on from the end of the path."""
        return self._journal.solver

    @property
    def _state(self) -> State:
        return self.path.states[-1]

    @property
    def _held(self) -> int:
        return self._model.held(self.path.moves[-1].gauge) if isinstance(self._model, TracesSnapBack) else 0

    @property
    def _step_limits(self) -> Array:
        if self._limits_at[0] is not self._state:
            self._limits_at = self._state, self._model.step_limits(self._state)
        return self._limits_at[1]

    def _run(self, watch: Watch) -> bool:
        whole, finished = self.path, self._first_step() and self._step_to_end(watch)
        try:
            for _ in range(_REFINEMENTS if finished and not self._model.review(whole.states) else 0):
                if (index := self._step_over_peak()) is None or not self._retrace(index, watch):
                    break
                whole = self.path
        finally:
            self.path = whole
        return finished

    def _retrace(self, index: int, watch: Watch) -> bool:
        """Take the step after this state again in parts, and return True if the end was then reached."""
        whole = self.path
        self.path = Path(whole.preload, whole.states[: index + 1], whole.moves[:index])
        self._journal.go_back(self.path)
        self._last, self._peak = (whole.states[index - 1], self._state), float(self.path.loads.max())
        self._set_sizes = [self._size(self._state, whole.states[index + 1]) / _SPLIT] * (_SPLIT + 2)
        return self._step_to_end(watch)

    def _step_to_end(self, watch: Watch) -> bool:
        """Step to the end, and return True if it was reached."""
        while len(self.path.states) < MAX_STEPS / self._scale:
            watch(self._state)
            if self._has_ended(self._state) or self._model.has_failed(self.path.states):
                return True
            if self._is_time_to_review() and self._model.review(self.path.states):
                return True
            change = self._model.sudden_change(self._state)
            if not (self._apply_change(change) if change else self._advance()):
                break
        return False

    def _is_time_to_review(self) -> bool:
        """Return True as the load falls or the steps grow costly, when it is a waste to go on with a coarse mesh."""
        (before, now), moves = self.path.states[-2:], self.path.moves
        costly = moves[-1].jumped and sum(move.jumped for move in moves) % _JUMPS_PER_REVIEW == 0
        return costly or (now.load < _FALLEN * self._peak <= before.load and not moves[-1].change)

    def _step_over_peak(self) -> int | None:
        """Find a step that may hide a higher load, as the slopes on either side of it meet above the peak."""
        states, loads, changes = self.path.states, self.path.loads, self.path.sudden_changes
        rises = np.diff(loads)
        worst, highest = None, self._peak * (1 + 2 * self._model.scales.accuracy * self._scale**2)
        for i in np.flatnonzero((rises[:-2] > 0) & (rises[2:] < 0) & (loads[1:-2] > 0.8 * self._peak)) + 1:
            if {i - 1, i, i + 1}.isdisjoint(changes):
                moves = np.diff([state.gauges for state in states[i - 1 : i + 3]], axis=0)
                lengths = np.abs(moves / self._model.step_limits(states[i])).max(axis=1)
                up, _, down = rises[i - 1 : i + 2] / lengths * lengths[1]
                meeting = loads[i] + up * np.clip((rises[i] - down) / (up - down), 0, 1)
                if min(meeting, loads[i + 1] - down) > highest:
                    worst, highest = int(i), meeting
        return worst

    def _accept(self, state: State, move: Move) -> None:
        self._journal.keep()
        self.path.add(state, move)
        self._peak = max(self._peak, state.load)

    def _first_step(self, most: float = 1.0) -> bool:
        size, load_limit = self._first_step_size(self._state, self._first_share), self._load_limit
        for share in (most, 0.1 * most, 0.01 * most):
            for algorithm in (NEWTON, KRYLOV, INITIAL):
                if self._journal.step(0, share * size, algorithm):
                    self._last = self._state, self._read()
                    if (load := self._last[1].load) > load_limit:
                        self._undo()
                        return self._first_step(0.3 * share * load_limit / load)
                    self._accept(self._last[1], Move())
                    return True
        return False

    def _advance(self) -> bool:
        change = self._last[1].gauges - self._last[0].gauges
        size = self._size(*self._last)
        factor = self._factor((self._set_sizes.pop() if self._set_sizes else self._next_share) / size)
        if self._least_share > self._model.scales.smallest_step and factor * change[self._held] < self._jump_length():
            return self._jump(newton_first=True)
        cut = False
        while not (cut and factor * size < self._least_share) and self._undos < MAX_UNDOS:
            shrink = 0.25
            for index, algorithm in self._attempts(change, factor * size if cut else 1.0):
                if not self._journal.step(index, factor * change[index], algorithm):
                    continue
                state = self._read()
                share = self._acceptable(state)
                if share == 1:
                    self._next_share = min(1.0, 2 * (max(factor * size, 1e-3) if cut else self._next_share))
                    self._least_share = max(self._least_share * (1 if cut else 0.8), self._model.scales.smallest_step)
                    self._last = self._state, state
                    self._accept(state, Move(index))
                    return True
                self._undo()
                if share > 0.05:
                    shrink = share
                    break
            factor, cut = factor * shrink, True
        return self._jump()

    def _undo(self) -> None:
        self._undos += 1
        self._journal.go_back(self.path)

    def _jump(self, *, newton_first: bool = False) -> bool:
        """Where the path cannot be followed, impose a little more displacement, as a testing machine would.

        Jumps that lose little load come in series, as springs fail one by one, so each is longer than the last.
        """
        before, smallest = self._state, self._model.scales.smallest_step
        increment = self._jump_length()
        near_peak = self._least_share > smallest and before.load > 0.95 * self._peak
        careful = near_peak and self._may_hide_load(increment)  # then a fall is taken again, in shorter jumps
        stepped = newton_first and self._journal.step(self._held, increment, self._model.algorithm)
        jumped = stepped or self._journal.jump(
            self._held, increment, _SLIGHT_DROP * before.load if careful else -np.inf
        )
        state = self._read()
        slight = jumped and state.load > _SLIGHT_DROP * before.load
        overshot = any(limit not in before.reached for limit in self._model.final.intersection(state.reached))
        can_try_more = self._least_share > smallest or self._jumps_readily
        if (can_try_more and not jumped) or (near_peak and overshot) or (careful and not slight):
            self._undo()
            self._jumps_readily &= jumped or self._least_share > smallest
            self._least_share = smallest
            return True
        if jumped:
            self._least_share = (
                min((0.8 if stepped else 2.5) * self._least_share, _LONGEST_JUMP) if slight else smallest
            )
            self._last = (before, state) if stepped else self._last
            self._next_share = min(1.0, 2 * max(self._least_share, _JUMP))
            self._accept(state, Move(self._held, jumped=not stepped))
        return jumped

    def _jump_length(self) -> float:
        return float(max(self._least_share, _JUMP) * self._scale * self._step_limits[self._held])

    def _may_hide_load(self, increment: float) -> bool:
        """Return True if the load could have risen by much within a jump, before it fell."""
        (before, after), now, held = self._last, self._state, self._held
        slope = abs(after.load - before.load) / max(abs(after.gauges[held] - before.gauges[held]), 1e-300)
        slope = max(slope, 0.1 * now.load / max(abs(now.gauges[held]), 1e-300))
        return bool(slope * increment > 3 * self._model.scales.accuracy * self._scale**2 * self._peak)

    def _attempts(self, change: Array, size: float) -> list[tuple[int, Algorithm]]:
        """Return the gauges and algorithms to try. A step that has been cut further gets more of them."""
        controls, first = self._controls(self._state, change / self._step_limits), self._model.algorithm
        if size >= 0.3:
            return [(next(controls), first)]
        gauges, slower = dict.fromkeys(controls), [KRYLOV, INITIAL] if size < 0.005 else [KRYLOV]
        return [(index, way) for way in (first, *([] if self._jumps_readily else slower)) for index in gauges]

    def _size(self, before: State, after: State) -> float:
        """Return the move between two states, in full steps from the present one."""
        gauges = np.abs(after.gauges - before.gauges) / self._step_limits
        load = abs(after.load - before.load) / (_LOAD_STEP * max(self._model.scales.load, self._peak))
        return max(float(gauges.max()), load, 1e-12) / self._scale

    def _factor(self, most: float) -> float:
        """Return the multiple of the last step to take next: `most`, unless a limit or a corner comes first."""
        most = self._within_limits(self._state, *self._last, most)
        return self._within_bond_laws(
            self._state, *self._last, most, self._state.load > 0.95 * self._peak, self._ripple()
        )

    def _ripple(self) -> float:
        """Return a force within which corners may be cut while a front runs from spring to spring, or else zero.

        The load then stays level, or has a ripple that comes from the mesh and need not be traced.
        """
        loads = [state.load for state in self.path.states[-_RIPPLE_STATES:]]
        if len(loads) == _RIPPLE_STATES and max(loads) - min(loads) < 0.1 * _RIPPLE * self._peak:
            return _RIPPLE * self._peak
        dips = [a - b for a, b, c in zip(loads, loads[1:], loads[2:], strict=False) if a > b < c]
        return 4 * max(dips) if len(dips) >= 3 and max(dips) < _RIPPLE * self._peak else 0.0

    def _acceptable(self, state: State) -> float:
        """Return 1 if a converged step kept within bounds, or else the share of it that would have."""
        now = self._state
        size = self._size(now, state)
        if not np.isfinite(size):
            return 0.0
        held = abs(state.gauges[self._held] - now.gauges[self._held]) / self._step_limits[self._held] / self._scale
        harmless = (
            self._jumps_readily and held < 2 and state.load > now.load
        )  # springs have snapped, at no loss of load
        share = 1.0 if size < 4 or harmless else 1 / size
        for limit, ratio in state.ratios.items():
            if limit not in now.reached and (over := ratio > 1 + 2 * limit.tolerance).any():
                start = now.ratios[limit][over]
                share = min(share, 0.9 * float(((1 - start) / (ratio[over] - start)).min()))
        return share

    def _apply_change(self, change: Callable[[], None]) -> bool:
        """Apply a sudden change with the displacement held."""
        before = self._state
        self._journal.apply(change)
        stepped = self._journal.step(self._held, 0.0, self._model.algorithm)
        if not (stepped or self._journal.jump(self._held, 0.0)):
            return False
        self._accept(self._read(), Move(self._held, not stepped, change))
        if abs(self._state.load - before.load) > 0.05 * before.load:
            self._next_share = min(self._next_share, 0.5)
        return True
