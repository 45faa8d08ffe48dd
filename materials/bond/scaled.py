"""A bond law with its stresses scaled, as by corrosion or by the surface of an FRP bar."""

from functools import cached_property

import numpy as np

from opsbond.materials.bond.ideal import IdealBond, NoBond
from opsbond.materials.bond.law import BondLaw
from opsbond.materials.description import unchecked_copy
from opsbond.materials.quantities import Array

LEAST_BOND = 1e-3  # a smaller residual fraction counts as no bond


class _Scaled(BondLaw):
    law: BondLaw
    share: float
    friction: float
    most_kept: float

    @cached_property
    def _sound_peak_slip(self) -> float:
        return self.law.peak_slip

    @cached_property
    def peak_stress(self) -> float:
        return super().peak_stress

    def _envelope(self, slip: Array) -> Array:
        sound = self.law._envelope(slip)
        floor = np.where(slip > self._sound_peak_slip, np.minimum(self.most_kept * sound, self.friction), 0.0)
        return np.asarray(np.maximum(self.share * sound, floor))

    def _corners(self) -> Array:
        """Return the law's corners, and the slips at which it crosses the friction before and after scaling."""
        corners = self.law._corners()
        stresses, crossings = self.law._envelope(corners), []
        for level in (self.friction / self.most_kept, self.friction / self.share) if self.friction else ():
            for i in np.flatnonzero((stresses[:-1] > 1.0001 * level) & (stresses[1:] < 0.9999 * level)).tolist():
                crossings.append(np.interp(level, stresses[[i + 1, i]], corners[[i + 1, i]]))
        return np.union1d(corners, crossings)

    def _yield_loss(self) -> tuple[float, float] | None:
        return self.law._yield_loss()


def scaled(law: BondLaw, share: float, friction: float = 0.0, most_kept: float = 1.0) -> BondLaw:
    """Return the law with every stress multiplied by `share`, including those of its loops.

    Beyond its peak it keeps the fraction `friction` of the original strength, but no more than `most_kept` of the
    original stress at that slip.
    """
    if share < LEAST_BOND:
        return NoBond()
    if share == 1 or isinstance(law, IdealBond):
        return law
    if loops := law.hysteresis:
        names = ("unloading_stiffness", "strength_energy", "friction_energy")
        loops = unchecked_copy(loops, **{name: share * value for name in names if (value := getattr(loops, name))})
    stress = min(friction, share) * law.peak_stress * (most_kept > share)
    shares = {"share": share, "friction": stress, "most_kept": most_kept}
    return _Scaled(kind=law.kind, hysteresis=loops, fatigue=law.fatigue, law=law, **shares)
