"""The springs of one bond law from one peak of the load to the next."""

from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np

from opsbond.fem.bars.bond_model import BondSpring
from opsbond.fem.fatigue.linear_springs import LinearSprings
from opsbond.materials.bond.law import slip_growth_law
from opsbond.materials.quantities import Array

UNLOADED = 1e-4  # of the peak stress: a spring under this counts as unloaded


class SpringGroup:
    """`furthest` is the furthest slip of each spring in mm, with the sign of its side. `part` names them in a result.

    After `read`, the other arrays are of the loaded springs only. Their slips are positive on the side that bears, and
    their stresses are those of the unscaled law: `strengths` times them is in MPa, and `areas` times them a force.
    """

    def __init__(self, springs: Sequence[BondSpring]) -> None:
        law = springs[0].law
        assert law.cyclic
        self.part, self.backbone, self.fatigue = springs[0].part, law.backbone, slip_growth_law(law.source)
        self.nodes = np.array([each.node for each in springs])
        self._springs, self._areas = [each.spring for each in springs], np.array([each.area for each in springs])
        self._cyclic, self._mm = law.cyclic, law.units.mm
        self.stiffness = (law.cyclic.ribs.stiffness + law.cyclic.friction.stiffness) * self._mm
        self._rising = np.maximum.accumulate(law.backbone.stresses)
        self.furthest = np.zeros(len(springs))
        # The slips that elastic unloading would leave, and the stresses that the last block ended on.
        self._residuals, self._solved = np.full((2, len(springs)), np.nan)

    @property
    def damage(self) -> float:
        """How far the most advanced spring is on its way to the peak of the law."""
        return min(float(np.abs(self.furthest).max()) / self.backbone.peak_slip, 1.0)

    def static_slip(self, stress: Array) -> Array:
        """Return the slip at which the law first reaches a stress, which is never quite zero."""
        return np.maximum(np.interp(stress, self._rising, self.backbone.slips), 1e-12)

    def _measure(self) -> tuple[Array, Array]:
        """Return the slip and the stress in MPa of every spring."""
        springs = self._springs
        forces = np.array([spring.ops.basicForce(spring.element)[spring.slot - 1] for spring in springs])
        return np.array([spring.slip for spring in springs]) / self._mm, forces / self._areas

    def read(self, fresh: bool, lighter: bool) -> None:
        """Read the springs at the peak of a cycle. `fresh` is True if the stresses have jumped since the last.

        Under a load that is `lighter` than an earlier one, a spring lies within its loop, and a straight line would
        lose the state of its friction. So it counts as loaded only if its ribs bear, and it has a fatigue law.
        """
        slips, stresses = self._measure()
        signs = np.where(slips < 0, -1, 1)
        strengths = np.array([s.applied[int(sign < 0)] for s, sign in zip(self._springs, signs, strict=True)])
        slips, stresses = signs * slips, signs * stresses / strengths
        stresses = np.where(fresh | np.isnan(self._solved), stresses, self._solved)  # those that were in equilibrium
        further = slips > signs * self.furthest * (1 + 1e-6)
        unknown = further | np.isnan(self._residuals)
        self._residuals[unknown] = (slips - np.maximum(stresses, 0) / self.stiffness)[unknown]
        self.furthest[further] = (signs * slips)[further]

        loaded = self._loaded = (stresses > UNLOADED * self.backbone.peak) & (strengths > 1e-9) & (slips > 0)
        if lighter:
            ribs, furthest = self._cyclic.ribs, np.abs(self.furthest) * self._mm
            gap = furthest - np.interp(furthest, ribs.slips, ribs.stresses) / ribs.stiffness
            loaded &= (slips * self._mm > gap) & bool(self.fatigue)
        self._signs, self.strengths, self.residual = signs[loaded], strengths[loaded], self._residuals[loaded]
        self.slip, self.stress, self.areas = slips[loaded], stresses[loaded], (self._areas * strengths)[loaded]

    def linearise(self) -> None:
        self._lines = LinearSprings(list(compress(self._springs, self._loaded)), self._mm)

    def set_lines(self, slip: Array, stress: Array, slope: Array) -> None:
        self._lines.set_lines(self._signs * slip, self._signs * stress * self.strengths, slope * self.strengths)

    def slips(self) -> Array:
        return np.asarray(self._signs * self._lines.slips())

    def linearise_to_peak(self) -> None:
        """Replace them by the chords from where they are to where they were at the peak."""
        slip, stress = (self._signs * values[self._loaded] for values in self._measure())
        chord = (self.stress - stress / self.strengths) / np.maximum(self.slip - slip, 1e-300)
        self.linearise()
        self.set_lines(self.slip, self.stress, np.where(chord > 0, np.minimum(chord, self.stiffness), self.stiffness))

    def set_elastic_lines(self, slip: Array, stress: Array) -> None:
        """Give them elastic lines through these points."""
        self.set_lines(slip, stress, np.full_like(slip, self.stiffness))

    def linearise_to_furthest(self, furthest: Array) -> None:
        """Replace the springs of a new model by the lines along which they would reload to this `furthest` slip."""
        self.furthest[:], self._loaded = furthest, furthest != 0
        self._signs, self.strengths = np.sign(furthest[self._loaded]), np.ones(self._loaded.sum())
        slip = np.abs(furthest[self._loaded])
        stress = np.maximum(self.backbone.stress(slip), 1e-3 * UNLOADED * self.backbone.peak)
        fallen = np.where(slip > self.backbone.peak_slip, stress / self.backbone.peak, 1.0)
        self.linearise()
        self.set_lines(slip, stress, self.stiffness * fallen)

    def restore_laws(self) -> None:
        self._lines.restore(self.furthest[self._loaded])

    def restore_laws_at(self, slip: Array, stress: Array) -> None:
        """Restore their laws, with the ribs crushed just so far that each has this stress at this slip."""
        loaded, furthest = self._loaded, self._furthest_for(np.maximum(slip, 0), np.maximum(stress, 0))
        self.furthest[loaded] = self._signs * np.maximum(furthest, np.abs(self.furthest[loaded]))
        self._residuals[loaded] = np.maximum(self.residual, slip - stress / self.stiffness)
        self._solved[:], self._solved[loaded] = np.nan, stress
        self.restore_laws()

    def _furthest_for(self, slip: Array, stress: Array) -> Array:
        """Return the furthest slip from which the ribs and the friction unload to this point."""
        curves, mm = (self._cyclic.ribs, self._cyclic.friction), self._mm
        tables = [(np.divide(curve.slips, mm), np.array(curve.stresses)) for curve in curves]
        stiff, soft = (curve.stiffness * mm for curve in curves)
        back, step = np.zeros_like(slip), self.backbone.peak / stiff + 2 * tables[1][0][1]
        for _ in range(26):
            step /= 2
            ribs, friction = (np.interp(slip + back + step, *table) for table in tables)
            left = np.maximum(ribs - stiff * (back + step), 0) + np.maximum(friction - soft * (back + step), -friction)
            back += step * (left > stress)
        return slip + back


def spring_groups(springs: Iterable[BondSpring]) -> list[SpringGroup]:
    """Group the springs that belong to one part and follow one table in one system of units."""
    alike: dict[object, list[BondSpring]] = {}
    for each in springs:
        alike.setdefault((each.part, each.law.source, each.law.units.mm, each.law.backbone.slips[1]), []).append(each)
    return list(map(SpringGroup, alike.values()))
