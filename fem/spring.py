"""Any bond law as an OpenSees material, composed from stock materials. Its strain is slip, its stress bond stress."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from opsbond.fem.solver import Builder
from opsbond.materials import BondLaw
from opsbond.materials.bond import tabulate
from opsbond.materials.quantities import Array

FRICTION = 0.1  # of the peak stress: what resists a bar that slides back, where the law leaves that much
_TILT = 1e-6  # of the peak stress at the last corner: a bar with every spring on a flat branch would be singular


@dataclass(frozen=True, eq=False)
class Backbone:
    """A law as straight lines from the origin. The last stress holds for ever."""

    slips: Array
    stresses: Array

    @classmethod
    def of(cls, law: BondLaw, *, error: float, lost_work: float) -> "Backbone":
        return cls(*tabulate(law, error=error, lost_work=lost_work))

    def stress(self, slip: Array) -> Array:
        return np.interp(slip, self.slips, self.stresses)

    def stress_once_slipping(self, slip: Array) -> Array:
        """The stress without a first line that only stands in for a vertical start."""
        return self.stress(np.maximum(slip, min(self.slips[1], 0.1 * self.slip_scale)))

    def remaining(self, slip: Array) -> Array:
        """The greatest stress at this slip or any later one."""
        later = np.maximum.accumulate(self.stresses[::-1])[::-1]
        return np.maximum(self.stress(slip), later[np.minimum(np.searchsorted(self.slips, slip), len(later) - 1)])

    def steepest_fall(self, slip: Array) -> Array:
        """The steepest softening at this slip or any later one, in MPa/mm."""
        falls = np.r_[-np.diff(self.stresses) / np.diff(self.slips), 0.0]
        return np.asarray(np.maximum.accumulate(falls[::-1])[::-1][np.searchsorted(self.slips, slip, "right") - 1])

    @cached_property
    def peak(self) -> float:
        return float(self.stresses.max())

    @cached_property
    def top_slip(self) -> float:
        """Where the stress first stops rising. No load can peak until some spring has passed it."""
        stops = (np.diff(self.stresses, append=0) <= 0) & (self.stresses > 0)
        return float(self.slips[np.argmax(stops)])

    @cached_property
    def slip_scale(self) -> float:
        """A slip that counts as small for this law."""
        return 0.2 * float(np.clip(self.top_slip, 0.05, 1.0))

    @cached_property
    def tilt(self) -> float:
        return _TILT * self.peak / max(float(self.slips[-1]), 10.0)


def envelope_material(builder: Builder, backbone: Backbone) -> int:
    """A spring that goes back down the curve it came up."""
    slips = np.r_[backbone.slips, 2 * backbone.slips[-1]]  # OpenSees extends the last line, so end on a level one
    stresses = backbone.stress(slips) + backbone.tilt * slips
    return builder.material(
        "ElasticMultiLinear", "-strain", *-slips[:0:-1], *slips, "-stress", *-stresses[:0:-1], *stresses
    )


def hysteretic_material(builder: Builder, backbone: Backbone) -> int:
    """A spring that unloads stiffly, slides back against friction, and reloads to the curve where it left it.

    Ribs bear in each direction and leave a gap behind them. Friction acts beside them, and the two add up to the law.
    """
    slips, stresses = np.r_[backbone.slips, 2 * backbone.slips[-1]], np.r_[backbone.stresses, backbone.stresses[-1]]
    # Friction builds up until the law reaches twice as much, and may never exceed the law.
    sliding = slips[np.argmax(stresses >= 2 * FRICTION * backbone.peak)]
    built = np.minimum(slips / sliding, 1)
    room = np.where(slips <= sliding, stresses / 2, stresses)[1:] / built[1:]
    friction = min(FRICTION * backbone.peak, room.min())
    parts = [builder.material("Elastic", backbone.tilt)]
    if friction > 0:
        parts.append(builder.material("ElasticPP", friction / sliding, sliding))
    ribs = stresses - friction * built

    # ASDConcrete1D takes its first line as the elastic one, and silently flattens any steeper line after it.
    slopes = np.diff(ribs) / np.diff(slips)
    stiffness = float(slopes.max())
    trace = 1e-6 * backbone.peak
    if slopes[0] < stiffness:
        toe = min(100 * trace / stiffness, slips[1] / 2)
        slips, ribs = np.r_[0.0, toe, slips[1:]], np.r_[0.0, stiffness * toe, ribs[1:]]
    bearing = slips, ribs, np.zeros_like(slips)  # no damage, so it unloads at the first slope
    gap = [0.0, trace / stiffness, 1.0 + trace / stiffness], [0.0, trace, trace], [0.0, 0.0, 1.0]  # all damage
    for pull, push in ((bearing, gap), (gap, bearing)):
        tension = ("-Te", *pull[0], "-Ts", *pull[1], "-Td", *pull[2])
        compression = ("-Ce", *push[0], "-Cs", *push[1], "-Cd", *push[2])
        parts.append(builder.material("ASDConcrete1D", stiffness, *tension, *compression, "-tangent"))
    return builder.material("Parallel", *parts)


def over_area(builder: Builder, material: int, area: float) -> int:
    """The force of a bond material that acts on `area` mm2 of bar surface."""
    return builder.material("Parallel", material, "-factors", area)
