"""The continuum model of a member."""

import math
from collections.abc import Sequence

import numpy as np

from opsbond.fem.bars.backbone import backbones_of
from opsbond.fem.bars.layer_bond import BarState
from opsbond.fem.drivers.limits import ANCHORAGE, CRUSHING, YIELD, Limit
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.continuum.body import Body
from opsbond.fem.specimens.continuum.cut_offs import CutOffLimits
from opsbond.fem.specimens.continuum.member_body import MemberMesh
from opsbond.fem.specimens.continuum.model import OVERSTRAIN, ContinuumModel
from opsbond.fem.specimens.continuum.numbering import LengthwiseBuilder
from opsbond.fem.specimens.continuum.symmetry import is_symmetric
from opsbond.fem.specimens.hinge import mean_over
from opsbond.fem.specimens.moments import Actions
from opsbond.materials.quantities import Array
from opsbond.models.analysis import Analysis
from opsbond.models.mesh_limits import MAX_CELLS, cell_size
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.resolved.reinforcement import Reinforcement

STIRRUP_YIELD = Limit("stirrup yield", YIELD.tolerance)


class MemberContinuum(ContinuumModel):
    """`lines` are the x of its grid lines, and `ties` are the points at the ends of each piece of stirrup."""

    final = ContinuumModel.final | {ANCHORAGE}

    def __init__(self, member: ResolvedMember, analysis: Analysis) -> None:
        backbones, size = backbones_of(member.layers, fatigue=analysis.kind == "fatigue"), cell_size(member, analysis)
        self.mesh = MemberMesh(member, size, halve=is_symmetric(member))
        super().__init__(self.mesh.body(backbones), member.concrete, backbones, analysis, member.span)
        self.member, self.columns = member, {"deflection_mm": 0}
        self.element_lengths = size, math.sqrt(member.length * member.height / MAX_CELLS)
        # For each face that can crush, whether it is the top one. The other face is then the one that cracks.
        self.crushable = (True, False) if member.hogs or member.permanent else (True,)

    def _take(self, body: Body) -> None:
        super()._take(body)
        self.grid, self.lines = self.mesh.grid, self.mesh.grid.x
        self.ties = np.array([tie.ends for tie in body.ties])
        self._cut_offs = CutOffLimits(self.mesh.member, self.layers)

    def build(self, builder: Builder) -> None:
        """Without a `control`, levers join distant nodes, and only the RCM numberer keeps the band narrow."""
        if self.body.control:
            builder, self.numberer = LengthwiseBuilder(builder.ops, (self.lines[0], self.lines[-1])), "Plain"
        super().build(builder)

    def corrode(self, layers: Sequence[Reinforcement]) -> None:
        super().corrode(layers)
        self._cut_offs = CutOffLimits(self.member, self.layers)

    def solve_whole(self) -> None:
        """Give up its symmetry. Call this before it is built."""
        self.mesh = MemberMesh(self.member, cell_size(self.member, self.analysis), halve=False)
        self._take(self.mesh.body(self._backbones))

    def _own_readings(self, load: float, moved: Array, bars: list[BarState], ratios: dict[Limit, Array]) -> float:
        """Add the ratios of its faces and its stirrups, and return the deflection of a whole section."""
        used = np.array([self._crushing(moved, top=top) for top in self.crushable])
        held = np.array([self._is_held(bars, top=top) for top in self.crushable])
        ratios |= {OVERSTRAIN: used.max(axis=0), CRUSHING: (used * held).max(axis=0)}
        if self._cut_offs.apply:
            ratios[ANCHORAGE] = self._cut_offs.ratios(bars)
        if self.body.ties:
            stretch, length = (np.diff(y[self.ties, 1])[:, 0] for y in (moved, self.body.quads.points))
            ratios[STIRRUP_YIELD] = stretch / length / [tie.steel.yield_strain for tie in self.body.ties]
        at = self.member.deflection_at
        at = min(at, self.member.length - at) if self.body.mirror else at
        return -float(np.interp(at, self.lines, np.median(moved[self.grid.index, 1], axis=1)))

    def _crushing(self, moved: Array, *, top: bool) -> Array:
        """Return the share of the crushing strain that one face of each column has, as a mean over the height."""
        member, x = self.member, self.lines
        shortening = -self.grid.stretches(moved, top=top) / np.diff(x)
        if self.body.mirror:
            x, shortening = np.r_[x, member.length - x[-2::-1]], np.r_[shortening, shortening[::-1]]
        return mean_over(member.height, x, shortening)[: len(self.lines) - 1] / member.concrete.crushing_strain

    def _is_held(self, bars: list[BarState], *, top: bool) -> np.ndarray:
        """Mark the columns in which a layer opposite this face follows the concrete, and so spreads its cracks."""
        height, middles = self.member.height, (self.lines[1:] + self.lines[:-1]) / 2
        held = np.zeros(len(middles), dtype=bool)
        for layer, bar in zip(self.layers, bars, strict=True):
            if (layer.depth if top else height - layer.depth) > height / 2:
                beside = bar.strain - np.diff(bar.slip) / np.diff(layer.x)
                own, theirs = (mean_over(height, layer.x, strain) for strain in (bar.strain, beside))
                held |= np.interp(middles, (layer.x[1:] + layer.x[:-1]) / 2, own - theirs / 2, -1, -1) > 0
        return held

    def _actions(self, load: float) -> Actions:
        """The stresses at a fixed support miss equilibrium a little, so the nearest forces that meet it are taken."""
        actions, member = super()._actions(load), self.member
        if member.statics.is_determinate:
            return actions
        elastic = load * member.statics.support_forces
        elastic = elastic + actions.weight * member.total_weight * member.weight_statics.support_forces
        change, beyond = (
            self._support_forces() - elastic,
            member.statics.moment_influence([member.length, 2 * member.length]),
        )
        return actions._replace(support_forces=elastic + change - np.linalg.pinv(beyond) @ beyond @ change)

    def _support_forces(self) -> Array:
        """Return what OpenSees has at the supports, in the order of `Statics.support_forces`."""
        member, at_points, bearings = self.member, self.cells.unbalance(), iter(self._bearings)
        found = np.zeros((len(member.supports), 2))
        for row, support in zip(found, self.mesh.supports, strict=False):
            if support.fixed:
                along, up = at_points[self.mesh.section(support)].T
                row[:] = up.sum(), along @ (self.grid.y - member.height / 2) / member.length
            else:
                row[0] = self._ops.nodeReaction(next(bearings), 2)
        if self.body.mirror:
            found += found[::-1] * [1, -1]
        return np.asarray(np.r_[found[:, 0], found[[support.fixed for support in member.supports], 1]])
