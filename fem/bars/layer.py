"""A bar or a sheet laid on a mesh: what it is made of in each element."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from opsbond.fem.bars.backbone import Backbone
from opsbond.fem.bars.layer_bond import LayerBond
from opsbond.fem.bars.layout import Layout
from opsbond.fem.bars.mesh import nearest
from opsbond.materials import BondLaw, PerfectBond, Steel
from opsbond.materials.quantities import Array
from opsbond.models.resolved.reinforcement import Reinforcement, Segment


class Layer:
    """It lies between the nodes `first` and `last` of `x`. `mm` is a millimetre in the units of `x` and the layout.

    `parts` gives the segment of each element; beyond the layer's ends that is a segment with no area.
    """

    def __init__(self, source: Reinforcement, x: Array, backbones: Mapping[BondLaw, Backbone], mm: float = 1.0) -> None:
        self.source, self.x, self.name, self.depth = source, x, source.name, source.depth
        self._backbones, self._mm = backbones, mm
        segments = source.segments
        self.first = min(nearest(x, mm * segments[0].start), len(x) - 2)
        self.last = max(nearest(x, mm * segments[-1].end), self.first + 1)
        self.nodes, self.elements = slice(self.first, self.last + 1), slice(self.first, self.last)
        edges = np.r_[x[self.first], [mm * part.end for part in segments[:-1]], x[self.last]]
        self.parts = _parts(x, edges, segments)
        self.slips = not all(isinstance(part.law, PerfectBond) for part in segments)

        ends = {segments[0].start: self.first, segments[-1].end: self.last}
        anchors = [ends[at] for at in (ends if source.is_sheet and not self.slips else source.anchors)]
        stretches = list(zip(edges, edges[1:], (part.law for part in segments), strict=False))
        hooks = {ends[each.at]: each._replace(surface=mm**2 * each.surface) for each in source.end_anchorages}
        self.layout = Layout.of(x, mm * segments[0].perimeter, stretches, anchors, hooks)

        self.material = segments[0].material  # for what corrosion does not change
        self.areas = self._each(lambda part: part.area)
        self.strengths = self._each(lambda part: part.area and part.area * part.material.strength)
        self.yield_strains = self._each(_yield_strain)
        self.rupture_strains = self._each(lambda part: (part.area and part.material.rupture_strain) or np.inf)
        self.can_break = bool(np.isfinite(self.rupture_strains).any())

    @cached_property
    def bond(self) -> LayerBond:
        return LayerBond(self.layout, self._backbones, self.nodes, self.elements)

    def corroded(self, source: Reinforcement) -> "Layer":
        """Return the same layer with more corrosion. It keeps the springs with which it was laid."""
        layer = Layer(source, self.x, self._backbones, self._mm)
        layer.bond = self.bond
        return layer

    def _each(self, value: Callable[[Segment], float]) -> Array:
        return np.array([value(part) for part in self.parts])

    def weakest_at(self, node: int) -> Segment:
        return min(self.parts[max(node - 1, 0) : node + 1], key=lambda part: part.strength)

    @cached_property
    def even_lengths(self) -> Array:
        """For each element, the length over which the strength stays the same as its own."""
        runs = np.r_[0, np.cumsum(np.diff(self._each(lambda part: part.strength)) != 0)]
        return np.asarray(np.bincount(runs, np.diff(self.x))[runs], dtype=float)


def _yield_strain(part: Segment) -> float:
    return part.material.yield_strain if part.area and isinstance(part.material, Steel) else np.inf


def _parts(x: Array, edges: Array, segments: tuple[Segment, ...]) -> list[Segment]:
    """An element takes the segment at its middle, unless it holds most of a weaker one that has no element."""
    middles = (x[1:] + x[:-1]) / 2
    indices = np.searchsorted(edges, middles) - 1
    absent = replace(segments[0], area=0.0)
    parts = [segments[i] if 0 <= i < len(segments) else absent for i in indices.tolist()]
    for i in np.setdiff1d(np.arange(len(segments)), indices).tolist():
        element = int(np.clip(np.searchsorted(x, edges[i : i + 2].mean()) - 1, 0, len(parts) - 1))
        parts[element] = min(parts[element], segments[i], key=lambda part: part.strength)
    return parts
