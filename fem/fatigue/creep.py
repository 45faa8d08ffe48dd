"""The growth of slip over one block of cycles, with the peak load held.

The pace of growth goes as the stress to a power of 20 or more, and a spring that has grown sheds its stress at once.
So a step at the old stresses would be unstable for all but a few cycles. Instead each spring ends the block at the
slip that its new stress gives, and Newton's method finds those stresses, with OpenSees solving each trial.
"""

from collections.abc import Callable, Sequence

import numpy as np

from opsbond.fem.fatigue.ribs import Ribs
from opsbond.materials.quantities import Array

_TRIALS = 25
_RUNAWAY = 0.6  # of the mean slip: a trial that adds more has lost the way
_MOST_SPEEDING = 1.4


class Creep:
    """`speeding` is the logarithm of how much the mean pace rose over the last block."""

    def __init__(self, groups: Sequence[Ribs]) -> None:
        self.groups, self.speeding = groups, 0.0
        self._loaded: list[Ribs] = []

    def read(self, fresh: bool) -> None:
        for group in self.groups:
            group.read(fresh)
        self._loaded = [group for group in self.groups if group.start.size]

    def _sum(self, each: Callable[[Ribs], Array]) -> float:
        return sum(float(each(group).sum()) for group in self._loaded)

    def _growth(self, slip: Callable[[Ribs], Array]) -> float:
        """Of the slip, as a share of it, with each spring weighted by its force."""
        return self._sum(lambda g: g.areas * g.first * slip(g)) / self._sum(lambda g: g.areas * g.first * g.start) - 1

    def room(self, cycles: float, growth: float) -> float:
        """As many of `cycles` as would add no more than this share to the slip, at the present stresses."""

        def added(count: float) -> float:
            return self._growth(lambda g: g.start + g.grown(g.first, count) - g.grown(g.first, 1e-300))

        while self._loaded and cycles > 1 and added(cycles) > growth:
            cycles *= 0.6
        return cycles

    def advance(self, cycles: float, least: float, tolerance: float, solve: Callable[[], bool]) -> float:
        """Let slip grow for `cycles`, or for as many as have an equilibrium, and return how many that was.

        After `least` cycles the springs are left wherever they got to: the caller finds out if they carry the load.
        """
        self.speeding = 0.0
        if not self._loaded:
            return cycles
        for group in self._loaded:
            group.aim(group.start, 1e-300)
            group.park()
        try:
            while not self._settles(cycles, tolerance, solve) and cycles > least:
                cycles = max(cycles // 4, least)
        finally:
            for group in self._loaded:
                group.resume()
        return cycles

    def _settles(self, cycles: float, tolerance: float, solve: Callable[[], bool]) -> bool:
        unbalance, paced = 0.02, cycles
        for group in self._loaded:
            group.aim(np.minimum(group.grown(group.first, cycles), 1.5 * group.start), cycles)
        for trial in range(_TRIALS):
            for group in self._loaded:
                group.draw(unbalance)
            if not solve():
                return False
            carried = {group: group.follow() for group in self._loaded}
            for group in self._loaded:
                group.aim(group.slip, paced)
            if trial < 4:  # the mean pace lies between the old and the new
                self.speeding = self._speeding()
                paced = cycles * float(np.exp(-self.speeding / 2))
                for group in self._loaded:
                    group.aim(group.slip, paced)
            missed = sum(float(group.areas @ np.abs(group.stress - stress)) for group, stress in carried.items())
            unbalance = missed / self._sum(lambda g: g.areas * g.first)
            if self._growth(lambda g: g.slip) > _RUNAWAY:
                return False
            if unbalance < tolerance:
                return True
        return False

    def _speeding(self) -> float:
        rises, works = (np.concatenate(parts) for parts in zip(*(g.speeding() for g in self._loaded), strict=True))
        return float(np.clip(rises, -_MOST_SPEEDING, _MOST_SPEEDING) @ works / max(works.sum(), 1e-300))
