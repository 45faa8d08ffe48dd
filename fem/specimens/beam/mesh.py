"""The nodes of a member: close where its bond may soften, and where one section decides the strength."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from opsbond.fem.bars.backbone import Backbone
from opsbond.fem.bars.layer import Layer
from opsbond.fem.bars.mesh import bond_element_length, stations
from opsbond.fem.specimens.beam.refinement import WHOLE, Refinement, Stretch
from opsbond.fem.specimens.spare_force import relief
from opsbond.materials import BondLaw, CrackGrowth
from opsbond.materials.bond.ideal import IdealBond
from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.resolved.reinforcement import Reinforcement, Segment

_BOND_ERROR = 5e-3
_SHEET_ERROR = 2e-2  # a sheet has springs all along, and carries only part of the moment
_GROWTH = 0.6  # of the distance from a place that needs short elements
_COARSE = 1.5  # times the length that a bond law needs
_FEW = 25  # elements
_MARGIN = 8  # short elements, beyond a stretch that was found to need them


def default_element_length(member: ResolvedMember) -> float:
    return member.span / 30


class MemberMesh:
    """No element is longer than `element_length`, and local refinement is in proportion to it."""

    def __init__(
        self, member: ResolvedMember, backbones: Mapping[BondLaw, Backbone], element_length: float | None
    ) -> None:
        self._member, self._default = member, default_element_length(member)
        self._scale = (element_length or self._default) / self._default
        self._closest = max(member.height / 150, member.span / 2000)
        self._bond_lengths = {
            layer.name: [
                (part, _bond_length(member, layer, part, backbones[part.law]))
                for part in layer.segments
                if part.law in backbones
            ]
            for layer in member.layers
        }

    def for_cycles(self) -> Refinement:
        """Cycles cost too much to repeat for a small saving, so start fine unless that doubles the elements."""
        coarse, fine = Refinement(), Refinement({layer.name: [WHOLE] for layer in self._member.layers})
        return fine if len(self.nodes(fine)) <= 2 * len(self.nodes(coarse)) else coarse

    def nodes(self, refinement: Refinement) -> Array:
        member = self._member
        keys = [*(support.at for support in member.supports), member.deflection_at]
        keys += [*(x for load in member.loads for x in load[:2]), 0.0, member.length]
        keys += [x for parts in (member.permanent, member.spalls) for part in parts for x in (part.start, part.end)]
        keys += [x for layer in member.layers for part in layer.segments for x in (part.start, part.end)]
        # An element has one bar force, so it fails under its mean moment. Where the moment falls away from the weakest
        # section, the element there must be short: at a peak of the moment, and where a bar or its bond weakens.
        peaks = [
            *_moment_peaks(member, self._closest),
            *(x for spall in member.spalls for x in (spall.start, spall.end)),
        ]
        critical = [(at, member.span / 300) for at in (*peaks, *member.later_edges, *_lagging(member))]
        critical += [edge for layer in member.layers for edge in _weak_edges(member, layer)]
        slipping = [(at, at) for at in (*peaks, *(x for layer in member.layers for x in _free_ends(layer)))]
        bonded = [
            (part, length, np.array([*slipping, *_fine(layer, part, length, refinement)]))
            for layer in member.layers
            for part, length in self._bond_lengths[layer.name]
        ]

        def size(x: Array) -> Array:
            sizes = np.full_like(x, self._default)
            for part, length, fine in bonded:
                if len(fine) and (inside := (part.start <= x) & (x <= part.end)).any():
                    distances = np.maximum(fine[:, :1] - x, x - fine[:, 1:]).min(axis=0).clip(0)
                    sizes = np.where(inside, np.minimum(sizes, length + _GROWTH * distances), sizes)
            for at, length in critical:
                sizes = np.minimum(sizes, 0.7 * length + _GROWTH * np.abs(x - at))
            return self._scaled(sizes)

        return stations(keys, size, self._closest)

    def _scaled(self, sizes: Array) -> Array:
        return np.maximum(self._scale * sizes, min(self._closest, self._scale * self._default))

    def coarse(self, layer: Layer) -> np.ndarray:
        """Mark the nodes whose springs stand for much more length than their bond law allows once it softens."""
        x, allowed = layer.x, np.full_like(layer.x, np.inf)
        for part, length in self._bond_lengths[layer.name]:
            np.minimum(allowed, length, out=allowed, where=(part.start <= x) & (x <= part.end))
        return np.asarray(np.gradient(x) > _COARSE * self._scaled(allowed))


def _bond_length(member: ResolvedMember, layer: Reinforcement, part: Segment, backbone: Backbone) -> float:
    length = bond_element_length(backbone, part, _SHEET_ERROR if layer.is_sheet else _BOND_ERROR)
    return max(min(length, (part.end - part.start) / 4), member.length / 600)


def _fine(layer: Reinforcement, part: Segment, length: float, refinement: Refinement) -> list[Stretch]:
    """A short anchorage costs little to refine at once, and a crack that grows in fatigue needs it from the start."""
    ends = pairwise(sorted(_free_ends(layer)))
    is_short_anchorage = any(a <= part.start < b and b - a <= _FEW * length for a, b in ends)
    if is_short_anchorage or isinstance(part.law.fatigue, CrackGrowth):
        return [WHOLE]
    return [(start - _MARGIN * length, end + _MARGIN * length) for start, end in refinement.fine.get(layer.name, ())]


def _lagging(member: ResolvedMember) -> list[float]:
    """Find the point loads at which a layer that slips lags behind the moment, so that another beside it takes more."""
    slips = [any(not isinstance(part.law, IdealBond) for part in layer.segments) for layer in member.layers]
    return member.point_loads if relief(member.height, member.layers)[slips].any() else []


def _free_ends(layer: Reinforcement) -> Iterator[float]:
    """Find where a layer ends with no anchor, and where its bond changes to less than half."""
    yield from (end for end in (layer.start, layer.end) if end not in layer.anchors)
    for left, right in pairwise(layer.segments):
        weaker, stronger = sorted((left.law.peak_stress, right.law.peak_stress))
        if weaker < stronger / 2:
            yield left.end


def _moment_peaks(member: ResolvedMember, closest: float) -> Iterator[float]:
    """Find the point loads and supports from which the growing or the permanent moment falls on both sides."""
    permanent = (load.start for load in member.permanent if load.is_point)
    for at in (*member.point_loads, *(support.at for support in member.supports), *permanent):
        x = [np.nextafter(at, -1), at, at - 2 * closest, at + 2 * closest]
        moments = np.abs([member.statics.moment(x), member.telling_weight_moment(x)])
        if (moments[:, :2].max(axis=1) > (1 + 1e-9) * moments[:, 2:].max(axis=1)).any():
            yield member.deflection_at if abs(at - member.deflection_at) < closest else at


def _weak_edges(member: ResolvedMember, layer: Reinforcement) -> Iterator[tuple[float, float]]:
    """Find where a layer is weaker towards a falling moment, and the length over which that moment falls by 1 %."""

    def is_weaker(outer: Segment | None, inner: Segment | None) -> bool:
        if not (outer and inner):
            return bool(inner)
        return outer.law.peak_stress < inner.law.peak_stress or outer.strength < inner.strength

    edges = layer.start, *(part.end for part in layer.segments)
    for at, (left, right) in zip(edges, pairwise((None, *layer.segments, None)), strict=True):
        for side, outer, inner in ((-1, left, right), (1, right, left)):
            if 0 < at < member.length and is_weaker(outer, inner):
                outside = at + 1e-9 * side * member.length
                for statics in (member.statics, member.weight_statics)[: 1 + bool(member.telling_weight_moment(at))]:
                    moment, shear = statics.moment(at), statics.shear(outside)
                    if side * moment * shear < 0:
                        yield at, round(float(abs(moment / shear)), 9) / 100
