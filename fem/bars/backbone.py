"""A bond law as the table that its springs follow, and the scales that size meshes and steps."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from opsbond.materials import BondLaw, Hysteresis, NoBond, PerfectBond
from opsbond.materials.bond.law import slip_growth_law, tabulate
from opsbond.materials.quantities import Array
from opsbond.materials.sampling import thin
from opsbond.models.resolved.reinforcement import Reinforcement

CYCLIC_LOST_WORK = 5e-4  # a smaller value gives a steeper first line, on which reversals converge poorly
FATIGUE_ERROR = 1e-4  # of the peak stress: a life varies with the 20th or a higher power of the stress
_TILT = 1e-6  # of the peak stress at the last corner: a bar with every spring on a flat branch would be singular


@dataclass(frozen=True, eq=False)
class Backbone:
    """A law as straight lines from the origin. The stress is constant beyond the last point."""

    slips: Array
    stresses: Array
    hysteresis: Hysteresis

    @classmethod
    def of(cls, law: BondLaw, *, error: float, lost_work: float) -> "Backbone":
        return cls(*tabulate(law, error=error, lost_work=lost_work), law.hysteresis or Hysteresis())

    def stress(self, slip: Array) -> Array:
        return np.interp(slip, self.slips, self.stresses)

    def stress_once_slipping(self, slip: Array) -> Array:
        """Return the stress, leaving out a steep first line that only approximates a vertical start."""
        return self.stress(np.maximum(slip, min(self.slips[1], 0.1 * self.slip_scale)))

    def remaining(self, slip: Array) -> Array:
        """Return the greatest stress at this slip or any later one."""
        later = np.maximum.accumulate(self.stresses[::-1])[::-1]
        return np.maximum(self.stress(slip), later[np.minimum(np.searchsorted(self.slips, slip), len(later) - 1)])

    def work(self, slip: Array) -> Array:
        """Return the area under the law up to each slip, in N/mm. It is exact at the law's points."""
        return np.asarray(
            np.interp(slip, self.slips, self._works) + self.stresses[-1] * (slip - self.slips[-1]).clip(0)
        )

    @cached_property
    def _works(self) -> Array:
        return np.asarray(np.r_[0.0, np.cumsum(np.diff(self.slips) * (self.stresses[1:] + self.stresses[:-1]) / 2)])

    @cached_property
    def fall(self) -> tuple[float, float]:
        """The slips at which its first falling branch starts and ends. They are infinite if it has none."""
        falling = np.r_[False, np.diff(self.stresses) < -1e-9 * self.peak, False]
        edges = np.r_[self.slips[np.diff(falling)], np.inf, np.inf]
        return float(edges[0]), float(edges[1])

    @cached_property
    def steepest_falls(self) -> Array:
        """The steepest softening from each point on, in MPa/mm."""
        falls = np.r_[-np.diff(self.stresses) / np.diff(self.slips), 0.0]
        return np.asarray(np.maximum.accumulate(falls[::-1])[::-1])

    @cached_property
    def bends(self) -> list[float]:
        """The slips at which the law bends by over 0.5 % of its peak, followed by infinity."""
        return [*thin(self.slips, self.stresses, 0.005 * self.peak)[0].tolist(), np.inf]

    @cached_property
    def peak(self) -> float:
        return float(self.stresses.max())

    @cached_property
    def peak_slip(self) -> float:
        """The slip at which the stress first stops rising. No load can peak until some spring has passed it."""
        stops = (np.diff(self.stresses, append=0) <= 0) & (self.stresses > 0)
        return float(self.slips[np.argmax(stops)])

    @cached_property
    def slip_scale(self) -> float:
        """A slip that counts as small for this law."""
        return 0.2 * float(np.clip(self.peak_slip, 0.05, 1.0))

    @cached_property
    def tilt(self) -> float:
        """A slight stiffness, in MPa/mm, that is added to the whole law."""
        return _TILT * self.peak / max(float(self.slips[-1]), 10.0)


@lru_cache(64)  # a member in fatigue is built again for each load case
def _for_a_member(law: BondLaw, error: float) -> Backbone:
    return Backbone.of(law, error=error, lost_work=2e-3)


def backbones_of(layers: Iterable[Reinforcement], *, fatigue: bool) -> dict[BondLaw, Backbone]:
    """Tabulate each law that slips, as finely as a member needs it."""
    laws = {part.law for layer in layers for parts in (layer.segments, layer.end_anchorages) for part in parts}
    return {
        law: _for_a_member(law, FATIGUE_ERROR if fatigue and slip_growth_law(law) else 2e-3)
        for law in laws
        if not isinstance(law, NoBond | PerfectBond)
    }
