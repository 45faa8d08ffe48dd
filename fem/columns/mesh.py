"""The nodes along a column and its bars, in mm above the footing."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from opsbond.fem.bars.backbone import Backbone
from opsbond.fem.bars.layer import Layer
from opsbond.fem.bars.mesh import bond_element_length, nearest, stations
from opsbond.materials.bond.ideal import IdealBond
from opsbond.materials.quantities import Array
from opsbond.models.resolved.column import ResolvedColumn
from opsbond.models.resolved.reinforcement import Reinforcement

HINGE = 1.0  # heights of the section: the length in which the concrete crushes
_ON_SPRINGS = 4.0  # bar diameters: the length of an element whose bars slip
_FIRST_IN_FOOTING, _GROWTH = 3.0, 0.6  # bar diameters, and what each mm of depth adds to that
_LAW_ERROR, _LOST_WORK = 5e-3, 5e-3
_BOND_ERROR = 0.02


class ColumnMesh:
    """`x` has the footing's nodes and then, from the index `base`, the column's. Bars slip up to the index `held`.

    An element at an end that can hinge is `hinge` long, whatever the `element_length`, unless its bars slip.
    """

    def __init__(self, column: ResolvedColumn, element_length: float | None = None, *, two_ends: bool = False) -> None:
        self.column, self.two_ends, height = column, two_ends, column.section.height
        self.hinge = min(HINGE * height, column.length / (3 if two_ends else 2))
        self.default_length = 0.75 * height
        self._fineness = min((element_length or math.inf) / self.default_length, 1.0)
        layers = *column.layers, *column.top_layers
        laws = {part.law for layer in layers for parts in (layer.segments, layer.end_anchorages) for part in parts}
        self._backbones = {
            law: Backbone.of(law, error=_LAW_ERROR, lost_work=_LOST_WORK)
            for law in laws
            if not isinstance(law, IdealBond)
        }
        self.footing = self._in_footing()
        self.x = np.r_[self.footing[:-1], self._in_column(element_length)]
        self.base, self.held = len(self.footing) - 1, nearest(self.x, column.slip_height)
        self.layers = [Layer(source, self.x, self._backbones) for source in column.layers]

    def _in_footing(self) -> Array:
        column, diameter = self.column, self.column.bar_diameter
        if not column.embedment:
            return np.zeros(1)
        bonded = column.embedment - column.cone
        is_held = all(layer.start in layer.anchors for layer in column.top_layers)

        def size(depth: Array) -> Array:
            graded = _FIRST_IN_FOOTING * diameter + _GROWTH * depth
            return np.asarray(self._fineness * (graded if is_held else np.minimum(graded, bonded / 5)))

        return np.append(-column.cone - stations([0.0, bonded], size, 0.0)[::-1], 0.0)

    def _in_column(self, element_length: float | None) -> Array:
        column, length, hinge = self.column, self.column.length, self.hinge
        first, last = column.slip_height or hinge, length - self.two_ends * hinge
        edges = [part.end for layer in column.layers for part in layer.segments]
        edges += [part.end for part in column.confinement]
        parts = []
        if column.slip_height:
            size = self._fineness * min(_ON_SPRINGS * column.bar_diameter, (column.lap or math.inf) / 5)
            keys = [0.0, first, column.lap, *(x for x in edges if 0 < x < first)]
            parts.append(stations(keys, partial(self._on_springs, size), size / 2))

        def graded(x: Array) -> Array:
            from_end = np.minimum(x, length - x) if self.two_ends else x
            return np.asarray(self.default_length + from_end / 4 if element_length is None else element_length + 0 * x)

        if last > first + hinge / 4:
            parts.append(stations([first, last, *(x for x in edges if first < x < last)], graded, hinge / 3))
        return np.unique(np.concatenate([[0.0, first, length], *parts]))

    def _on_springs(self, least: float, x: Array) -> Array:
        """Elements grow away from the hinge and the lap, as far as the bond there allows."""
        near = max(self.hinge, self.column.lap)
        allowed = min(self.bond_length(near, self.column.slip_height), self.default_length)
        return np.maximum(least, np.minimum(least + self._fineness * _GROWTH * (x - near), self._fineness * allowed))

    def bond_length(self, start: float, end: float) -> float:
        """Return the longest element whose springs give the force in the bars well, between two heights."""
        parts = (
            part for layer in self.column.layers for part in layer.segments if part.start < end and part.end > start
        )
        lengths = (
            bond_element_length(self._backbones[part.law], part, _BOND_ERROR)
            for part in parts
            if part.law in self._backbones
        )
        return min(lengths, default=math.inf)

    def slipping(self, source: Reinforcement, bars: int = 1, mm: float = 1.0, *, at_top: bool = False) -> Layer:
        """Return the part of a layer that is on springs, shared among so many `bars`. It is held where it leaves them.

        `mm` is a millimetre in the model's units.
        """
        x = self.footing if at_top else self.x[: self.held + 1]
        segments = tuple(
            replace(part, end=min(part.end, x[-1]), area=part.area / bars, perimeter=part.perimeter / bars)
            for part in source.segments
            if part.start < x[-1]
        )
        anchors = tuple(at for at in source.anchors if at < x[-1]) + (x[-1],) * int(source.end >= x[-1])
        ends = tuple(each._replace(surface=each.surface / bars) for each in source.end_anchorages)
        return Layer(
            replace(source, segments=segments, anchors=anchors, end_anchorages=ends), mm * x, self._backbones, mm
        )
