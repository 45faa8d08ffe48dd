"""A bond spring in a live model: reading it, and changing it in place without losing its history.

Exported scripts hold copies of these classes, so they use nothing but the standard library and each other.
Stresses are in MPa, and slips in the model's unit of length.
"""

import bisect
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from types import ModuleType

from opsbond.materials.bond.hysteresis import left_after
from opsbond.materials.bond.mc2010_factors import left_after_yield


@dataclass
class SpringLaw:
    """The material `tag` of one law: its `parts` can each be scaled, and its `damper` steadies it in a snap-back."""

    tag: int
    parts: list[int]
    damper: int
    slips: list[float]
    falls: list[float]  # the steepest softening from each of those slips on
    stiffness: float  # the steepest slope at which it unloads


class Spring:
    """Material number `slot` of a zeroLength element. `tags` gives fresh tags for OpenSees parameters."""

    def __init__(self, ops: ModuleType, element: int, law: SpringLaw, tags: Iterator[int], slot: int = 1) -> None:
        self.ops, self.element, self.law, self.slot = ops, element, law, slot
        self.strength = 1.0  # as set by the user
        self.after_yield = self.after_corrosion = 1.0
        self.after_cycles = [1.0] * len(law.parts)
        self.applied = [1.0] * len(law.parts)
        self._tags = tags
        self._parameters: dict[tuple[str | int, ...], int] = {}

    @property
    def slip(self) -> float:
        return float(self.ops.basicDeformation(self.element)[self.slot - 1])

    def set(self, value: float, *address: str | int) -> None:
        if address not in self._parameters:  # ops.setParameter needs no tag, but leaks memory at every call
            tag = self._parameters[address] = next(self._tags)
            self.ops.parameter(tag, "element", self.element, "material", self.slot, "component", *address)
        self.ops.updateParameter(self._parameters[address], float(value))

    def rescale(self) -> None:
        for i in range(len(self.applied)):
            self.rescale_part(i)

    def rescale_part(self, i: int) -> None:
        factor = max(self.strength * self.after_yield * self.after_corrosion * self.after_cycles[i], 1e-12)
        if factor != self.applied[i]:
            self.applied[i] = factor
            self.set(factor, self.law.tag, "component", self.law.parts[i], "multiplier")

    def restore(self) -> None:
        """Undo all that cycles, yield and growing corrosion have taken. The strength that the user has set stays."""
        self.after_yield = self.after_corrosion = 1.0
        self.after_cycles = [1.0] * len(self.law.parts)
        self.rescale()

    def damp(self, factor: float) -> None:
        """Add viscous damping. A factor of 1 makes up for the steepest softening ahead, and 0 removes it.

        At 100 it is also as stiff as unloading, which stops the iterations from alternating between stick and slip.
        """
        slip, law = self.slip, self.law
        fall = law.falls[bisect.bisect_right(law.slips, abs(slip)) - 1]
        stiffness = factor * fall + (factor / 100) ** 2 * law.stiffness
        self.add_stiffness(slip, stiffness * max(self.applied))

    def add_stiffness(self, origin: float, stiffness: float) -> None:
        """Add a stress of `stiffness` times the slip beyond `origin`."""
        self.set(origin, self.law.tag, "component", self.law.damper, "ezero")
        self.set(stiffness, self.law.tag, "component", self.law.damper, "E")

    def extend_history(self, further: float) -> None:
        """Add a slip `further` beyond the present one to its history. Shifting its origin commits that slip."""
        for origin in (further, 0.0):
            self.set(origin, self.law.tag, "epsInit")


@dataclass
class Curve:
    """A stress under first loading, as straight lines, and the slope at which it unloads."""

    slips: list[float]
    stresses: list[float]
    stiffness: float

    def __post_init__(self) -> None:
        points = itertools.pairwise(zip(self.slips, self.stresses, strict=True))
        self._work = list(
            itertools.accumulate(((x1 - x0) * (y0 + y1) / 2 for (x0, y0), (x1, y1) in points), initial=0.0)
        )

    def at(self, slip: float) -> tuple[float, float]:
        """Return the stress, and the energy dissipated so far."""
        i = bisect.bisect_right(self.slips, slip) - 1
        beyond, stress = slip - self.slips[i], self.stresses[i]
        if i + 1 < len(self.slips):
            stress += beyond * (self.stresses[i + 1] - stress) / (self.slips[i + 1] - self.slips[i])
        return stress, self._work[i] + beyond * (self.stresses[i] + stress) / 2 - stress**2 / (2 * self.stiffness)


@dataclass
class CyclicLaw:
    """How a law unloads and degrades. Each loss is a reference energy, a decay and an exponent, for `left_after`."""

    ribs: Curve
    friction: Curve
    contact_stress: float  # under this, the ribs do not bear
    friction_share: float
    strength_loss: tuple[float, float, float]
    friction_loss: tuple[float, float, float]
    has_toe: bool = False  # True if the ribs' first line is only there to give them their unloading stiffness


class CyclicDamage:
    """Sums the energy that a spring dissipates, and weakens it accordingly.

    Each direction of slip is a side, with ribs and friction of its own. Only a part that carries nothing is weakened,
    and only while the slip moves away from it. So the force never jumps, and does not depend on the size of the steps.
    """

    def __init__(self, spring: Spring, law: CyclicLaw, wrapped: bool = False) -> None:
        self.spring, self.law = spring, law
        self._response = ("material", str(spring.slot), "component", "1", *["material"] * wrapped, "stresses")
        self.forget_history()

    def forget_history(self) -> None:
        self.slip = 0.0
        self.furthest = [0.0, 0.0]  # the furthest slip on each side
        self.dissipated = 0.0  # per unit of bar surface
        start, strength = self.law.friction.slips[1], self.law.friction.stresses[1]
        self._slid = [-start] * 2  # the slip at which each friction would be zero
        self._first = [(-start, 0.0, 0.0)] * 2  # at the furthest slip: the same, and the energy of friction and ribs
        self._slides_at = [strength] * 2  # at small slips the friction is still building up, but slides at its strength
        self._bearing = [0.0, 0.0]  # the energy dissipated under first loading
        self._reversed = [0.0, 0.0]  # how much of that counts against the same side
        self._sliding = 0.0  # the energy dissipated within the furthest slip

    def read(self) -> tuple[float, list[float], list[float]]:
        """Return the slip, the furthest slip on each side, and the stresses of the ribs and then the frictions."""
        *stresses, slip, _, behind, ahead = self.spring.ops.eleResponse(self.spring.element, *self._response)
        return slip, [slip - behind if slip > behind else 0.0, ahead - slip if ahead > slip else 0.0], stresses

    def update(self, degrade: bool = True) -> None:
        slip, furthest, stresses = self.read()
        self._add_energy(0, slip, furthest[0], stresses[2])
        self._add_energy(1, -slip, furthest[1], -stresses[3])
        if degrade and slip < self.slip:
            self._weaken(0, slip, furthest[0], stresses[0], stresses[2])
        elif degrade and slip > self.slip:
            self._weaken(1, -slip, furthest[1], -stresses[1], -stresses[3])
        self.slip = slip

    def _add_energy(self, side: int, slip: float, furthest: float, friction: float) -> None:
        """Add what one side has dissipated since the last call, under first loading and by sliding again."""
        spring, slides_at = self.spring, self._slides_at[side]
        slid = slip - 2 * friction / spring.applied[2 + side] / self.law.friction.stiffness  # each has half of it
        again, self._slid[side] = slid - self._slid[side], slid
        if furthest > self.furthest[side]:
            again -= self._add_first_loading(side, furthest)
        if again > 0:
            self._sliding += spring.after_cycles[2 + side] * again * slides_at
            self.dissipated += spring.applied[2 + side] * again * slides_at

    def _add_first_loading(self, side: int, furthest: float) -> float:
        """Add the energy spent in reaching a new furthest slip, and return how far the friction slid in that."""
        spring, curve = self.spring, self.law.friction
        (slid, by_friction, by_ribs), (stress, energy) = self._first[side], curve.at(furthest)
        now = slid, energy, self.law.ribs.at(furthest)[1]
        if furthest > curve.slips[1]:
            now, self._slides_at[side] = (furthest - 2 * stress / curve.stiffness, *now[1:]), stress
        friction, ribs = max(now[1] - by_friction, 0.0), max(now[2] - by_ribs, 0.0)
        self._bearing[side] += spring.after_cycles[side] * ribs + spring.after_cycles[2 + side] * friction
        self.dissipated += spring.applied[side] * ribs + spring.applied[2 + side] * friction
        self._first[side], self.furthest[side] = now, furthest
        return now[0] - slid

    def _weaken(self, side: int, slip: float, furthest: float, ribs: float, friction: float) -> None:
        """Weaken those parts of the side that the slip is leaving which carry nothing."""
        spring, law = self.spring, self.law
        if furthest:
            back = 1 - slip / furthest if slip > 0 else 1.0
            self._reversed[side] = max(self._reversed[side], back * self._bearing[side])
        if ribs <= law.contact_stress * spring.applied[side]:
            energy = self._reversed[side] + self._bearing[1 - side] + law.friction_share * self._sliding
            spring.after_cycles[side] = left_after(energy, *law.strength_loss)
            spring.rescale_part(side)
        if friction <= 0:
            spring.after_cycles[2 + side] = left_after(self._sliding, *law.friction_loss)
            spring.rescale_part(2 + side)


class YieldLoss:
    """Weakens a spring by the greatest mean strain that the bar elements beside it have reached.

    `beside` maps their tags to their lengths, and `rule` holds the constants of `left_after_yield`.
    """

    def __init__(self, spring: Spring, beside: dict[int, float], rule: tuple[float, ...]) -> None:
        self.spring, self.beside, self.rule = spring, beside, rule
        self.origin = 0.0  # the elongation at which those elements are unstressed

    def update(self) -> float:
        """Return the share of the bond that this call took away."""
        spring = self.spring
        stretch = math.fsum(spring.ops.basicDeformation(truss)[0] for truss in self.beside) - self.origin
        before = spring.after_yield
        spring.after_yield = min(before, left_after_yield(stretch / math.fsum(self.beside.values()), *self.rule))
        if spring.after_yield < before:
            spring.rescale()
        return before - spring.after_yield
