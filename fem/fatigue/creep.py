"""Equilibrium at the peak load after a block of cycles, in which slip has grown.

The pace of growth goes as the stress to a power of 20 or more, and a spring that has grown sheds its stress at once.
So a step at the old stresses would be unstable for all but a few cycles. Instead each spring ends the block at the
slip that its new stress gives, and Newton's method finds those stresses, with OpenSees solving each trial.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from opsbond.fem.fatigue.growth import Growth
from opsbond.fem.fatigue.ribs import Ribs
from opsbond.materials.quantities import Array

_TRIALS = 50
_RUNAWAY = 0.6  # of the mean slip: trials that add more have lost the way
_MOST_SPEEDING = 1.4


class Creep:
    """One block for `ribs` that have been read. `solve` finds equilibrium, and `tolerance` is the force to leave over.

    Afterwards `settled` says whether the load is carried, and `speeding` is the logarithm of the rise in mean pace.
    """

    def __init__(self, ribs: Sequence[Ribs], solve: Callable[[], bool], tolerance: float) -> None:
        self._groups = [Growth(each) for each in ribs if each.slip.size]
        self._solve, self._tolerance = solve, tolerance
        self.settled, self.speeding = False, 0.0

    def _most(self, added: Iterable[Array]) -> float:
        """The greatest share that is added to the mean slip of any law, with each spring weighted by its force."""
        pairs = zip(self._groups, added, strict=True)
        return max((float(g.forces @ slip / (g.forces @ g.start + 0.01 * self._scale)) for g, slip in pairs), default=0)

    @property
    def _scale(self) -> float:
        return sum(float(group.forces @ group.start) for group in self._groups)

    def room(self, cycles: float, share: float) -> float:
        """As many of `cycles` as would add no more than this share to the slip, at the present stresses."""
        while cycles > 1 and self._most(group.added(cycles) for group in self._groups) > share:
            cycles *= 0.6
        return cycles

    def advance(self, cycles: float, least: float, degrade: Callable[[float], bool]) -> float:
        """Let slip grow for `cycles`, or for as many as have an equilibrium but at `least`, and return that number.

        `degrade` is then called with it, and says whether it changed the model. If no equilibrium is found, the slip
        grows at the old stresses, and it is for the caller to find out whether the load can still be carried.
        """
        for group in self._groups:
            group.ribs.park()
        try:
            while not (settled := self._starts(cycles)) and cycles > least:
                cycles = max(cycles // 4, least)
            if degrade(cycles) and settled:
                settled = self._settles(cycles)
            self.settled = settled
            if not settled:
                self._fall_back(cycles)
        finally:
            for group in self._groups:
                group.ribs.resume_at(group.slip, group.stress)
        return cycles

    def _starts(self, cycles: float) -> bool:
        for group in self._groups:
            group.guess(cycles)
        return not any(group.ribs.row.fatigue for group in self._groups) or self._settles(cycles)

    def _settles(self, cycles: float) -> bool:
        groups = self._groups
        for trial in range(_TRIALS):
            for group in groups:
                group.draw()
            if not self._solve():
                return False
            for group in groups:
                group.follow(cycles * float(np.exp(-self.speeding / 2)))  # the mean pace is between the old and the new
            if trial < 4 and groups:
                rises, works = map(np.concatenate, zip(*(group.speeding() for group in groups), strict=True))
                self.speeding = float(rises.clip(-_MOST_SPEEDING, _MOST_SPEEDING) @ works / max(works.sum(), 1e-300))
                for group in groups if self.speeding else ():
                    group.aim(group.slip, cycles * float(np.exp(-self.speeding / 2)))
            if self._most(group.slip - group.start for group in groups) > _RUNAWAY:
                self.speeding = 0.0
                return False
            missed = sum(float(group.ribs.areas @ group.missed) for group in groups)
            if missed <= self._tolerance * sum(float(group.forces.sum()) for group in groups):
                return True
        return False

    def _fall_back(self, cycles: float) -> None:
        for group in self._groups:
            group.hold(cycles)
        self._solve()
