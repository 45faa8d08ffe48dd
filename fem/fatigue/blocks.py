"""The block driver: how many cycles one solved cycle stands for, and when the life ends."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from opsbond.fem.fatigue.damage import Damage
from opsbond.fem.fatigue.rig import Failure, Rig, Stall
from opsbond.models import Fatigue, Stage

INTERRUPTED = "the run was interrupted"

# At the default tolerance, a block adds at most these shares. They go as the root of the tolerance.
_CYCLES, _DAMAGE, _SLIP = 1.5, 0.1, 0.15
_APPROACH = 0.9  # of the cycles that are left before a failure
_LEAST = 0.05  # of the tolerance times the cycles so far: the shortest block
_TROUGH = 1e-4  # of the greatest load: with none at all, a cracked section is a hinge
_JUMP = 0.25  # of the displacement: a step under load control that goes further is not trusted


class Blocks:
    """Takes a rig through its stages. Afterwards `rows` hold the history, and `life` is the cycle that failed.

    `stopped` says why a run ended with neither a failure nor a run-out. `cycles` may start from an earlier run's.
    """

    def __init__(self, rig: Rig, analysis: Fatigue, watch: Callable[[float], None], cycles: float = 0.0) -> None:
        self._rig, self._analysis, self._watch, self.cycles = rig, analysis, watch, cycles
        self._scale = math.sqrt(analysis.tolerance / 0.01)
        self.rows: list[dict[str, float]] = []
        self.failure: Failure | None = None
        self.life: float | None = None
        self.stopped: str | None = None
        self._doubts: list[str] = []
        self._highest = self._furthest = 0.0  # the greatest load and displacement so far
        self._block = 0.0  # the cycles of the block in hand

    def run(self) -> None:
        try:
            for stage in self._analysis.stages:
                self._stage(stage)
        except Failure as failure:
            self.failure = failure
        except Stall:
            self.stopped = "the solver did not converge"
        except KeyboardInterrupt:
            self.stopped = INTERRUPTED

    def warnings(self) -> Iterator[str]:
        if self.stopped:
            yield f"{self.stopped} after {self.cycles:.6g} cycles; the history stops there, and that is not a life"
        yield from self._doubts
        for damage in self._rig.damages:
            yield from (f"{damage.part}: {doubt}" for doubt in damage.doubts())

    @property
    def _least(self) -> float:
        return max(_LEAST * self._analysis.tolerance * self.cycles // 1, 1.0)

    def _stage(self, stage: Stage) -> None:
        rig, end, wanted = self._rig, self.cycles + stage.cycles, math.inf
        if stage._corrodes:
            rig.corrode(stage)
            self._highest = 0.0
        self._block = 0.0
        self._cycle(stage)
        while self.cycles < end:
            planned = self._size(wanted, end - self.cycles)
            self._block = rig.creep.advance(
                planned, self._least, 0.01 * self._analysis.tolerance, lambda: rig.loader.hold(stage.max_load)
            )
            for damage in rig.damages:
                damage.advance(self._block)
            rig.degrade()
            self._cycle(stage)
            errors = [abs(rig.creep.speeding) * self._block / self.cycles / 4, *(2 * d.error for d in rig.damages)]
            growth = 0.9 * math.sqrt(self._analysis.tolerance / max(*errors, 1e-12))
            wanted = self._block * min(max(growth, 0.2), 1.0 if self._block < planned else 5.0, _APPROACH * rig.room())

    def _size(self, wanted: float, left: float) -> float:
        rig, scale = self._rig, self._scale
        cycles = min(wanted, _CYCLES * scale * self.cycles)
        for damage in rig.damages:
            cycles = min(cycles, damage.room(_DAMAGE * scale), _APPROACH * float(damage.remaining().min()))
        cycles = max(rig.creep.room(min(cycles, left), _SLIP * scale), self._least)
        return max(min(cycles, left, self._analysis.max_block or math.inf) // 1, 1.0)

    def _cycle(self, stage: Stage) -> None:
        """Solve the cycle that ends the block: at the peak, down to the trough, and up again."""
        rig, block = self._rig, self._block
        self._peak(stage.max_load)
        top, row = rig.loader.read()[0], rig.row()
        self._furthest = max(self._furthest, abs(top))
        if not rig.loader.lower(max(stage.min_load, _TROUGH * stage.max_load)):
            raise Stall
        (bottom, load), troughs = rig.loader.read(), rig.stresses()
        self._peak(stage.max_load, top)
        fresh, rig.jolted = rig.jolted or not block, False
        for damage, peak, trough in zip(rig.damages, rig.stresses(), troughs, strict=True):
            damage.observe(peak, trough, block, fresh)
        rig.creep.read(fresh)

        self.cycles += block
        row = {"cycles": self.cycles, **row, "stiffness": (stage.max_load - load) / abs(rig.loader.read()[0] - bottom)}
        for mechanism in rig.mechanisms():
            name = f"{mechanism.kind}_damage"
            row[name] = max(mechanism.damage, row.get(name, 0.0))
        self.rows.append(row)
        self._watch(self.cycles)
        if spent := self._spent(self._least):
            self.life = max(math.ceil(self.cycles + max(spent[0], -block)), self.cycles - block + 1)
            raise spent[1]

    def _peak(self, load: float, before: float | None = None) -> None:
        """Carry the greatest load. `before` is the displacement at which it was last carried, if it was taken off."""
        rig = self._rig
        try:
            if load > self._highest or not (self._returns(load, before) and rig.holds(load)):
                rig.climb(load)
                rig.jolted, self._highest = True, max(self._highest, load)
        except Failure as failure:
            raise self._located(failure, load) from None

    def _returns(self, load: float, before: float | None) -> bool:
        loader = self._rig.loader
        start, now = loader.read()
        if before is None and load < now * (1 - 1e-6):
            return loader.lower(load)
        reached = loader.hold(load) if before is None else loader.regain(load, before)
        return reached and abs(loader.read()[0]) <= (1 + _JUMP) * max(abs(start), self._furthest)

    def _spent(self, within: float) -> tuple[float, Failure] | None:
        """The cycles left to the point that fails first, if they are no more than these, and its failure."""

        def first(damage: Damage) -> tuple[float, Failure]:
            left = damage.remaining()
            at = np.flatnonzero(left <= left.min() + 1e-3 * self.cycles * self._analysis.tolerance)
            return float(left.min()), Failure(damage.mode, damage.part, float(damage.x.flat[at[len(at) // 2]]))

        soonest = min(map(first, self._rig.damages), key=lambda found: found[0], default=None)
        return soonest if soonest and soonest[0] <= within else None

    def _located(self, failure: Failure, load: float) -> Failure:
        """Set the life, given that the load was carried before this block and is not after it."""
        share: float | None = 1.0
        if self._block > 2 * self._least and (share := self._rig.locate(load)) is None:
            end = self.cycles + self._block
            self._doubts.append(f"the failure lies between {self.cycles:.6g} and {end:.6g} cycles; lower max_block")
        self.life = self.cycles + max(math.ceil((share or 0.0) * self._block), 1)
        spent = self._block and self._spent(self._analysis.tolerance * self.cycles)
        return spent[1] if spent else failure
