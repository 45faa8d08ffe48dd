"""The size of the steps under reversed loading, in a specimen or in a user's model.

No step is ever taken back, so each is sized before it is taken.
"""

import bisect
import math
from collections.abc import Callable, Iterator

import numpy as np

from opsbond.fem.bars.bond_model import BondModel, BondSpring
from opsbond.fem.bars.spring import CyclicDamage
from opsbond.materials.quantities import Array

STEPS = 40  # the fewest steps from one target to the next
_LEAST_SLIP = 0.02  # of the slip: no spring shortens a step below this
_FIRST = 1 / 64  # of the longest step: the first after a reversal, where the response is stiffest
_BEND = 0.004  # of the peak load: how far a step may deviate from the slope of the last
_PASSED = 0.004  # of the peak load: how far the bends that a step passes may move the load


def work_done(displacement: Array, load: Array) -> Array:
    """Return the integral of load over displacement, up to each point."""
    return np.asarray(np.r_[0.0, np.cumsum(np.diff(displacement) * (load[1:] + load[:-1]) / 2)])


def next_size(size: float, step: float, off: float, allowed: float, scale: float = 1.0) -> float:
    """Return the size of the next step, after a `step` of at most `size` ended `off` the slope of the one before."""
    growth = min(max(scale * math.sqrt(allowed / max(off, 1e-9)), 0.5), 2.0)
    return growth * (size if off < allowed else step)


class StepControl:
    """Remembers the peak load and the direction from one target to the next. `scale` multiplies every step."""

    def __init__(self, bond: BondModel, read: Callable[[], tuple[float, float]], scale: float) -> None:
        self._bond, self._read, self._scale = bond, read, scale
        self.peak = 0.0
        self._heading = self._size = 0.0

    def stops(
        self, target: float, longest: float, first: float = math.inf, limit: Callable[[], float] = lambda: math.inf
    ) -> Iterator[float]:
        """Yield the displacements to impose on the way to `target`. The model must reach each before the next.

        `first` caps the first step, and `limit` gives the greatest multiple of the last step that may come next.
        """
        displacement, load = self._read()
        longest *= self._scale
        if abs(target - displacement) <= 1e-9 * max(longest, abs(target)):
            return
        heading, slope = math.copysign(1, target - displacement), None
        size = min(self._size, longest) if heading == self._heading and self._size else _FIRST * longest
        self._heading, allowed = heading, min(size, first)
        springs = [_Ahead(each, each.damage, self._scale) for each in self._bond.springs if each.damage]
        while True:
            left = abs(target - displacement)
            step = left if left < 1.01 * allowed else min(allowed, left / 2)
            slips = [each.history.slip for each in springs]
            yield target if step == left else displacement + heading * step
            before, (displacement, load) = load, self._read()
            self.peak = max(self.peak, abs(load))
            off = 0.0 if slope is None else abs(load - before - slope * step) / max(self.peak, 1e-300)
            slope = (load - before) / step
            size = self._size = min(max(next_size(size, step, off, _BEND, self._scale), _FIRST * longest), longest)
            if step == left:
                return
            allowed = min(size, max(step * limit(), 1e-3 * _FIRST * longest))
            rates = [(each.history.slip - slip) / step for each, slip in zip(springs, slips, strict=True)]
            allowed = min(allowed, max(self._up_to_bends(springs, rates, allowed), 0.25 * _FIRST * longest))

    def _up_to_bends(self, springs: list["_Ahead"], rates: list[float], step: float) -> float:
        """Shorten a step so that it ends where a spring's law bends, given the slips per unit of displacement.

        Before a law's peak, it may pass bends as long as they together hardly move the load. By virtual work, a force
        in a spring moves the load by that force times the spring's rate.
        """
        passed, most = [], step
        for each, rate in zip(springs, rates, strict=True):
            least = each.least()
            if abs(rate) * most > least:  # most springs move too little to matter
                to_bend, to_peak, force = each.look(rate * step, least)
                most = min(most, to_peak / abs(rate))
                if force:
                    passed.append((to_bend / abs(rate), force * abs(rate)))
        spare = _PASSED * self._scale**2 * self.peak
        for to_bend, load in sorted(passed):
            if (spare := spare - load) < 0:
                return min(most, to_bend)
        return most


class _Ahead:
    """What lies ahead of one spring: the slip at which its ribs bear, and the bends of its law."""

    def __init__(self, spring: BondSpring, history: CyclicDamage, scale: float) -> None:
        backbone, mm = spring.law.backbone, spring.law.units.mm
        self.history, self._area, self._bends, self._mm = history, spring.area, backbone.bends, mm
        self._share, self._small, self._peak = _LEAST_SLIP * scale, mm * backbone.slip_scale, mm * backbone.peak_slip

    def least(self) -> float:
        """Return the change of slip below which it shortens no step."""
        return self._share * (abs(self.history.slip) + self._small)

    def look(self, change: float, least: float) -> tuple[float, float, float]:
        """Return the slip to the next bend, and to the next at or beyond the law's peak, both at least `least`.

        Last comes how far the force leaves a straight line in this `change` of slip, at a bend before the peak.
        """
        history, ribs, near = self.history, self.history.law.ribs, 0.01 * least
        side, sign = (0, 1) if change > 0 else (1, -1)
        slip, furthest = sign * history.slip, history.furthest[side]
        bend, end = furthest - ribs.at(furthest)[0] / ribs.stiffness, slip + abs(change)
        if bears := slip >= bend - near:
            start = max(slip, furthest) + near
            bend = self._mm * self._bends[bisect.bisect_right(self._bends, start / self._mm)]
        room = max(bend - slip, least)
        if room >= abs(change) or max(bend, furthest) >= self._peak:
            return room, room, 0.0
        off = ribs.at(max(end, furthest))[0]
        if bears:
            first, second = ribs.at(start)[0], ribs.at(bend)[0]
            off -= first + (second - first) * (end - start) / (bend - start)
        return room, max(self._peak - slip, least), abs(off) * self._area * history.spring.applied[side]
