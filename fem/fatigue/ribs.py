"""The springs of one bond law, as a block of cycles lets their slip grow.

Within this file slips are in mm and stresses are those of the unscaled law, both positive on the side that bears.
"""

import numpy as np

from opsbond.fem.bar import Tiring
from opsbond.materials.quantities import Array

_IDLE = 1e-4  # of the peak stress: a spring under this does not grow
_GRID = np.linspace(0, 1, 9)[:, None]


class Ribs:
    """Between `park` and `resume`, each loaded spring is replaced by a straight line, which has no history.

    `reach` is the furthest slip of each spring, with the sign of its side. `part` names them in a result.
    """

    def __init__(self, tiring: Tiring, part: str) -> None:
        self.tiring, self.part, self.law = tiring, part, tiring.law
        self._backbone, self._mm = tiring.backbone, tiring.mm
        self._stiffness = (tiring.loops.ribs.stiffness + tiring.loops.friction.stiffness) * tiring.mm
        self._rise = np.maximum.accumulate(self._backbone.stresses), self._backbone.slips
        self._least = 0.1 * _IDLE * self._backbone.peak
        self.reach = np.zeros(len(tiring.springs))
        # The slips that unloading would leave, and the stresses that the last block ended on.
        self._residuals, self._solved = np.full((2, len(tiring.springs)), np.nan)

    @property
    def damage(self) -> float:
        """How far the most advanced spring is on its way to the peak of the law."""
        return min(float(np.abs(self.reach).max()) / self._backbone.top_slip, 1.0)

    def recall(self, reach: Array) -> None:
        """Take over the furthest slips of a model that was built again."""
        self.reach[:] = reach

    def forces(self) -> Array:
        return np.array([spring.ops.basicForce(spring.element)[spring.slot - 1] for spring in self.tiring.springs])

    def read(self, fresh: bool) -> None:
        """Take in the springs at the peak of a cycle. `fresh` says that their stresses have jumped since the last."""
        springs, areas = self.tiring.springs, self.tiring.areas
        slips = np.array([spring.slip for spring in springs]) / self._mm
        signs = np.where(slips < 0, -1, 1)
        strengths = np.array([spring.applied[int(sign < 0)] for spring, sign in zip(springs, signs, strict=True)])
        stresses = signs * self.forces() / areas / strengths
        loaded = self._loaded = (stresses > _IDLE * self._backbone.peak) & (strengths > 1e-9) & (slips != 0)
        further = np.abs(slips) > signs * self.reach * (1 + 1e-6)
        unknown = further | np.isnan(self._residuals)
        self._residuals[unknown] = (np.abs(slips) - np.maximum(stresses, 0) / self._stiffness)[unknown]
        self.reach[further] = slips[further]

        self._springs = [spring for spring, taken in zip(springs, loaded, strict=True) if taken]
        self._signs, self._strengths, self._residual = signs[loaded], strengths[loaded], self._residuals[loaded]
        self.areas = areas[loaded] * self._strengths
        self.start = self.slip = np.abs(slips[loaded])
        self.first = np.where(fresh | np.isnan(self._solved), stresses, self._solved)[loaded]
        self.first = np.clip(self.first, self._least, self._backbone.peak)

    def _log_pace(self, stress: Array) -> tuple[Array, Array]:
        """And the slip at that stress before any more cycles."""
        static = np.maximum(np.interp(stress, *self._rise), 1e-12)
        now = np.maximum(self._residual + stress / self._stiffness, static)
        return self.law._log_pace(stress * self._strengths, static), now

    def grown(self, stress: Array, cycles: float) -> Array:
        """The slip after `cycles` at this stress, were there no envelope."""
        pace, now = self._log_pace(stress)
        return self.law._grown(now, pace, cycles)

    def speeding(self) -> tuple[Array, Array]:
        """The logarithm of how much each pace has risen in this block, and the work that goes with it."""
        pace, now = self._log_pace(np.maximum(self.stress, self._least))
        work = self.areas * np.maximum(self.stress, 0) * np.maximum(self.slip - now, 0) * ~self._on_envelope
        return pace - self._log_pace(self.first)[0], work

    def aim(self, slip: Array, cycles: float) -> None:
        """Find the stress at which each spring would end the block at this slip, and the slope there."""
        most = np.maximum(self._backbone.stress(slip), 2 * self._least)
        low, high, columns = np.full_like(slip, self._least), most, np.arange(len(slip))
        for _ in range(4):
            stresses = low + (high - low) * _GRID
            slips = self.grown(stresses, cycles)
            cell = np.clip((slips <= slip).sum(axis=0), 1, len(_GRID) - 1)
            low, high = stresses[cell - 1, columns], stresses[cell, columns]
        before, after = slips[cell - 1, columns], slips[cell, columns]
        self._on_envelope = after <= slip
        self._slope = np.minimum((high - low) / np.maximum(after - before, 1e-300), self._stiffness)
        self.slip, self.stress = slip, np.where(self._on_envelope, most, low + self._slope * (slip - before))

    def park(self) -> None:
        """Their ribs are also drawn back, so that no trial leaves a mark on them."""
        self._set_strengths = [spring.strength for spring in self._springs]
        for spring, origin in zip(self._springs, (self._signs * self.start * self._mm).tolist(), strict=True):
            spring.strength = 0.0
            spring.rescale()
            spring.set(-origin, spring.law.tag, "epsInit")

    def draw(self, unbalance: float) -> None:
        """Give OpenSees the lines. None falls, and those on the envelope are the stiffer the more `unbalance` is left.

        So the trials close in on the nearest stable equilibrium, and where there is none they drift off by degrees.
        """
        slip = np.maximum(self.slip, 1e-9)
        rising = (self._backbone.stress(slip * (1 + 1e-6)) - self._backbone.stress(slip)) / (1e-6 * slip)
        steady = max(5 * unbalance, 1e-3) * np.maximum(self.stress, self._least) / slip
        self._slope = np.where(self._on_envelope, np.maximum(rising, steady), np.maximum(self._slope, 1e-3 * steady))
        origins = self._signs * self._mm * (self.slip - self.stress / self._slope - self.start)
        moduli = self._slope * self._strengths / self._mm
        for spring, origin, modulus in zip(self._springs, origins.tolist(), moduli.tolist(), strict=True):
            spring.lean(origin, modulus)

    def follow(self) -> Array:
        """Move to where OpenSees found equilibrium on the lines, and return the stresses on them."""
        slip = self._signs * np.array([spring.slip for spring in self._springs]) / self._mm
        self.slip, stress = slip, self.stress + self._slope * (slip - self.slip)
        return np.asarray(stress)

    def resume(self) -> None:
        """Give each spring back its law, with ribs crushed just so far that it has its new stress at its new slip."""
        now = np.array([spring.slip for spring in self._springs])
        reach = self._signs * self._reach_for(np.maximum(self.slip, 0), np.maximum(self.stress, 0))
        visits = (reach * self._mm - now).tolist()
        for spring, visit, strength in zip(self._springs, visits, self._set_strengths, strict=True):
            spring.lean(0.0, 0.0)
            spring.visit(visit)
            spring.strength = strength
            spring.rescale()
        loaded = self._loaded
        self._residuals[loaded] = np.maximum(self._residual, self.slip - self.stress / self._stiffness)
        self.reach[loaded] = self._signs * np.maximum(np.abs(reach), np.abs(self.reach[loaded]))
        self._solved[:], self._solved[loaded] = np.nan, self.stress

    def _reach_for(self, slip: Array, stress: Array) -> Array:
        """The furthest slip from which the ribs and the friction unload to this point."""
        curves = self.tiring.loops.ribs, self.tiring.loops.friction
        tables = [(np.divide(curve.slips, self._mm), np.array(curve.stresses)) for curve in curves]
        stiff, soft = (curve.stiffness * self._mm for curve in curves)
        back, step = np.zeros_like(slip), self._backbone.peak / stiff + 2 * tables[1][0][1]
        for _ in range(26):
            step /= 2
            ribs, friction = (np.interp(slip + back + step, *table) for table in tables)
            left = np.maximum(ribs - stiff * (back + step), 0) + np.maximum(friction - soft * (back + step), -friction)
            back += step * (left > stress)
        return slip + back
