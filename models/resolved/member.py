"""A straight member of any section, on any supports and under any loads, with bars that start and end anywhere."""

import functools
import math
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from opsbond.materials import Concrete
from opsbond.materials.quantities import Array
from opsbond.models.parts.spall import Spall
from opsbond.models.parts.wrap import Wrap
from opsbond.models.resolved.elevation import Elevation, Labels
from opsbond.models.resolved.member_elevation import MemberElevation
from opsbond.models.resolved.reinforcement import Reinforcement
from opsbond.models.resolved.section import Section
from opsbond.models.resolved.specimen import ResolvedSpecimen
from opsbond.models.resolved.statics import Load, Statics, Support

_AGGREGATE_SIZE = 20.0  # mm
_SLIGHT = 0.2  # of the cracking moment
_statics = functools.lru_cache(64)(Statics)  # one member is resolved for its checks, its analysis and its plots


class StirrupRun(NamedTuple):
    """Stirrups of one size and spacing. `area_per_length` is that of all their legs, in mm2 on each mm.

    After a `mass_loss`, it is the area of sound steel that has the same yield force, and any pits lower `fy`.
    """

    start: float
    end: float
    area_per_length: float
    fy: float
    legs: int
    spacing: float
    mass_loss: float = 0.0


@dataclass(frozen=True, kw_only=True)
class MemberLayout:
    """All of a member but its bars and sheets. Places are in mm from its left end.

    The `loads` grow together, and their shares add up to 1. `self_weight` is in N/mm, and the share of each of the
    `permanent` loads is its force in N. Each reaction and point load acts over `plate_width`. The curve follows the
    deflection at `deflection_at`. With `tension_shift`, the bars must also resist the moment beyond an inclined crack.
    The weight of a member that `is_test_beam` is slight, so it sets neither the mesh nor the face that is in tension.
    At its `later_edges`, a bar will be weaker on one side, and a moving load may make the moment fall away to either.
    """

    name: str
    length: float
    section: Section
    concrete: Concrete
    supports: tuple[Support, ...]
    loads: tuple[Load, ...]
    plate_width: float
    deflection_at: float
    self_weight: float = 0.0
    stirrups: tuple[StirrupRun, ...] = ()
    wraps: tuple[Wrap, ...] = ()
    permanent: tuple[Load, ...] = ()
    spalls: tuple[Spall, ...] = ()
    tension_shift: bool = False
    is_test_beam: bool = False
    later_edges: tuple[float, ...] = ()

    @property
    def height(self) -> float:
        return self.section.height

    @property
    def aggregate_size(self) -> float:
        return _AGGREGATE_SIZE if self.concrete.aggregate_size is None else self.concrete.aggregate_size

    def section_at(self, x: float) -> Section:
        """Return the section with any concrete that it has lost there."""
        here = [spall for spall in self.spalls if spall.start <= x <= spall.end]
        top, bottom = (max((s.depth for s in here if s.face == face), default=0.0) for face in ("top", "bottom"))
        return replace(self.section, lost=(top, bottom)) if here else self.section

    @property
    def point_loads(self) -> list[float]:
        return [load.start for load in self.loads if load.is_point]

    @property
    def loaded_stretch(self) -> tuple[float, float]:
        """It reaches from the first support or load to the last."""
        places = [*(support.at for support in self.supports), *(x for load in self.loads for x in load[:2])]
        return min(places), max(places)

    @functools.cached_property
    def span(self) -> float:
        """The longest span, which sets the scale of the deflections. A loaded cantilever counts twice its length."""
        (first, last), places = self.loaded_stretch, sorted(support.at for support in self.supports)
        return max(2 * (places[0] - first), 2 * (last - places[-1]), *(b - a for a, b in pairwise(places)))

    @property
    def statics(self) -> Statics:
        """The statics of the loads that grow."""
        return _statics(self.length, self.supports, self.loads)

    @property
    def weight_statics(self) -> Statics:
        """Times `total_weight`, they are the statics of the self-weight and the permanent loads together."""
        loads = (Load(0.0, self.length, self.self_weight * self.length), *self.permanent)
        shares = tuple(load._replace(share=load.share / (self.total_weight or 1.0)) for load in loads)
        return _statics(self.length, self.supports, shares)

    @property
    def total_weight(self) -> float:
        return self.self_weight * self.length + sum(load.share for load in self.permanent)

    def weight_moment(self, x: ArrayLike) -> Array:
        """Return the bending moment of the self-weight and the permanent loads, in N mm."""
        return self.total_weight * self.weight_statics.moment(x) if self.total_weight else np.zeros(np.shape(x))

    def telling_weight_moment(self, x: ArrayLike) -> Array:
        """Return the `weight_moment`, or zero where it is too slight to have a say in where the member fails."""
        moments = self.weight_moment(x) * (not self.is_test_beam)
        return np.where(np.abs(moments) > _SLIGHT * self.concrete.ft * self.section.elastic_modulus, moments, 0.0)

    @functools.cached_property
    def greatest_moment(self) -> float:
        """The greatest bending moment of either sign, in N mm for each newton of the load."""
        ends = np.array([*(x for span in self.statics.shear_spans for x in span), *self.point_loads])
        return float(np.abs(self.statics.moment(np.r_[ends, np.nextafter(ends, -1)])).max())


@dataclass(frozen=True, kw_only=True)
class ResolvedMember(MemberLayout, ResolvedSpecimen):
    """A member with its bars and sheets resolved. No later step knows which description it came from."""

    def foreseeing(self, later: ResolvedSpecimen) -> "ResolvedMember":
        pairs = (pair for layer in later.layers for pair in pairwise(layer.segments))
        return replace(self, later_edges=tuple(left.end for left, right in pairs if left.strength != right.strength))

    @property
    def bars(self) -> list[Reinforcement]:
        return [layer for layer in self.layers if not layer.is_sheet]

    @functools.cached_property
    def hogs(self) -> bool:
        """True if the loads that grow put any of its top face in tension, or if its weight goes far to crack it."""
        x = np.linspace(0, self.length, 201)
        return bool((self.statics.moment(x) < 0).any() or (self.telling_weight_moment(x) < 0).any())

    def lever_arm(self, layer: Reinforcement) -> float:
        """Return the distance from a layer to the face that is in compression when the layer is in tension."""
        return max(layer.depth, self.height - layer.depth if self.hogs else 0.0)

    def cut_offs(self, layer: Reinforcement) -> list[float]:
        """Return those ends of a layer that stop short of the outermost supports and loads."""
        places = [*self.loaded_stretch, *(x for load in self.permanent for x in load[:2])]
        first, last = min(places), max(places)
        return [
            end for end in (layer.start, layer.end) if first + self.plate_width / 2 < end < last - self.plate_width / 2
        ]

    @property
    def lowest_depth(self) -> float:
        """The depth of the lowest bars."""
        return max(bar.depth for bar in self.bars)

    @property
    def rough_capacity(self) -> float:
        moments = self.statics.moment(np.linspace(0, self.length, 101))
        top = 0.0 if moments.max() >= -moments.min() else self.height  # the depth of the face in compression
        strengths = (min(part.strength for part in layer.segments) * abs(layer.depth - top) for layer in self.layers)
        return sum(strengths) / self.greatest_moment

    @property
    def labels(self) -> Labels:
        middles = ((a + b) / 2 for a, b in pairwise(sorted(support.at for support in self.supports)))
        at_midspan = any(math.isclose(middle, self.deflection_at) for middle in middles)
        return Labels(
            column="deflection_mm",
            displacement="deflection",
            curve="midspan deflection" if at_midspan else f"deflection at x = {self.deflection_at:g}",
            point="midspan" if at_midspan else f"point at x = {self.deflection_at:g}",
            origin="left end",
            load="Total load",
        )

    @property
    def layer_labels(self) -> list[str]:
        return [f"sheet {x.size}" if x.is_sheet else f"{x.size} at depth {x.depth:.4g}" for x in self.layers]

    @property
    def elevation(self) -> Elevation:
        return MemberElevation(**{part.name: getattr(self, part.name) for part in fields(MemberElevation)}).drawn()
