"""The model of a cantilever column. It lies along x from its footing, and is pushed along y."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from opsbond.fem.bars.damping import FrameDamper
from opsbond.fem.bars.layer_bond import BarState
from opsbond.fem.bars.slipping_bar import LiveLayer
from opsbond.fem.bars.trusses import bar_material
from opsbond.fem.columns.axes import Axes
from opsbond.fem.columns.live_column import LiveColumn
from opsbond.fem.columns.mesh import ColumnMesh
from opsbond.fem.drivers.limits import CRUSHING, DISPLACEMENT_LIMIT, RUPTURE, YIELD, Limit
from opsbond.fem.drivers.protocols import Scales
from opsbond.fem.drivers.states import REFERENCE_LOAD, Gauge, State
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.model import FALL, SpecimenModel
from opsbond.materials.quantities import Array
from opsbond.models.analysis import Analysis
from opsbond.models.resolved.column import ResolvedColumn

SPALLING, BOND_FAILURE = Limit("spalling", 1e-2), Limit("bond failure", 5e-2)
COLLAPSE = Limit("axial collapse", 0.5)
AXIAL_LOAD = "axial load"
FIRST_STEP = 4e-4  # drift
_MOST_DRIFT = 0.1
_AXIAL_STEPS = 4
_COLLAPSED = 2.0, 0.03  # the shortening of the axis: so many crushing strains of the core, and at least this strain
_DAMPING = 0.01  # of the uncracked stiffness
_GAUSS = 3**-0.5


class ColumnConcrete(NamedTuple):
    """The displacements and the rotation of each node above the footing."""

    u: Array
    v: Array
    theta: Array


class ColumnModel(SpecimenModel):
    """Its gauges are the top displacement, and the part of it that comes from slip."""

    def __init__(self, column: ResolvedColumn, analysis: Analysis) -> None:
        super().__init__(analysis)
        mesh = self.mesh = ColumnMesh(column, analysis.element_length)
        self.column, self.layers, self.notes = column, mesh.layers, column.notes
        self.columns, self.derived_columns = {"displacement_mm": 0}, {"slip_displacement_mm": 1}
        self.element_lengths = analysis.element_length or mesh.default_length, column.length / 200
        is_cyclic, load = analysis.kind == "cyclic", column.rough_capacity
        self._furthest = np.inf if is_cyclic else self._max_displacement or _MOST_DRIFT * column.length
        self.final |= {COLLAPSE}
        if not (is_cyclic or self._max_displacement):
            self.final |= {CRUSHING}
        first_step = min(FIRST_STEP * column.length, 0.1 * self._furthest)
        self.scales = Scales(load, first_step, accuracy=5e-3, unbalance=5e-4 * load, smallest_step=0.05)

        self.heights = mesh.x[mesh.base :]
        self._lengths, middles = np.diff(self.heights), (self.heights[1:] + self.heights[:-1]) / 2
        self._y = np.array([column.section.height / 2 - layer.depth for layer in self.layers])
        self._yield_strains = np.array([layer.yield_strains for layer in self.layers])
        self._rupture_strains = np.array([layer.rupture_strains for layer in self.layers])
        self._areas = np.array([layer.areas for layer in self.layers])
        self._crushing = np.array([column.confined_at(x).core.crushing_strain for x in middles.tolist()])
        self._spalls = np.array([not column.confined_at(x).cover.residual for x in middles.tolist()])
        # Where the bars slip, the strain of a short element counts only as its share of a hinge.
        near = np.abs(middles[:, None] - middles) < mesh.hinge / 2
        short = np.arange(len(middles)) < mesh.held - mesh.base
        weights = np.where(short[:, None], near * self._lengths, np.eye(len(middles)))
        self._averaging = weights / weights.sum(axis=1, keepdims=True)
        self._arms = column.length - middles[short]
        self._anchorages = [self._anchorage(i) for i in range(len(self.layers))]

    def _anchorage(self, index: int) -> dict[int, tuple[np.ndarray, Array]]:
        """Return the springs that hold a free end of a layer, with the slip at which each fails.

        Those in the footing are under 0, and those in the lap under 1.
        """
        layer, mesh, found = self.layers[index], self.mesh, {}
        is_starter, nodes = index >= len(self.column.bars), np.arange(len(mesh.x))
        if layer.slips:
            in_lap = (nodes >= mesh.base) & (mesh.x <= self.column.lap) & bool(self.column.lap)
            for place, (where, sense) in enumerate(((nodes < mesh.base, 1), (in_lap, -1 if is_starter else 1))):
                if (where & layer.bond.has_spring).any() and not (where & layer.layout.tied).any():
                    springs = np.flatnonzero(where & layer.bond.has_spring)
                    found[place] = springs, sense * layer.bond.peak_slip[springs]
        return found

    def _build(self, builder: Builder) -> list[LiveLayer]:
        ops, column = builder.ops, self.column
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        builder.note("The column lies along x. These are its footing and its top, and what its bars are made of")
        ends = builder.node(0.0, 0.0, fixed=(1, 1, 1)), builder.node(column.length, 0.0)
        axes, steel = Axes(np.zeros(2), *np.eye(2)), partial(bar_material, builder)
        self._live = LiveColumn(builder, self.bond, self.mesh, ends, axes, steel, is_fixed=True)
        self._top = ends[1]
        damping = column.section.area, _DAMPING * column.concrete.modulus, column.section.inertia
        self.bond.dampers.append(FrameDamper(ops, self._live.nodes, damping))
        builder.note("The lateral load")
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(self._top, 0.0, REFERENCE_LOAD, 0.0)
        return []

    def preload(self) -> Iterator[str]:
        if load := self.column.axial_load:
            self._ops.timeSeries("Constant", 2)
            for step in range(_AXIAL_STEPS):
                self._builder.note(f"The axial load: part {step + 1} of {_AXIAL_STEPS}")
                self._ops.pattern("Plain", 2 + step, 2)
                self._ops.load(self._top, -load / _AXIAL_STEPS, 0.0, 0.0)
                yield AXIAL_LOAD

    def read(self) -> State:
        ops, mesh, column, lengths = self._ops, self.mesh, self.column, self._lengths
        moved = np.array(list(map(ops.nodeDisp, self._live.nodes))).T
        (u, v, theta), (stretch, rise, rotation) = moved, moved[:, 1:] - moved[:, :-1]
        axial, curvature = stretch / lengths, rotation / lengths
        # Curvature is linear along an element: this much above and below its mean at the two sections.
        skew = 3 * _GAUSS * np.abs(theta[1:] + theta[:-1] - 2 * rise / lengths) / lengths
        slips, strains, forces, kept = self._read_bars(u, theta, axial, curvature)
        extra = np.zeros_like(strains)
        extra[: len(column.bars), mesh.held :] = (
            np.abs(self._y[: len(column.bars), None]) * skew[mesh.held - mesh.base :]
        )

        bending, top = np.abs(curvature) + skew, round(ops.nodeDisp(self._top, 2), 12) + 0.0
        compression, in_core = (
            self._averaging @ np.maximum(bending * depth / 2 - axial, 0)
            for depth in (column.section.height, column.section.core_height)
        )
        ratios = {
            YIELD: (strains + extra) / self._yield_strains,
            RUPTURE: (strains + extra) / self._rupture_strains,
            SPALLING: self._spalls * compression / column.concrete.crushing_strain,
            CRUSHING: in_core / self._crushing,
            COLLAPSE: -self._averaging @ axial / np.maximum(_COLLAPSED[0] * self._crushing, _COLLAPSED[1]),
            DISPLACEMENT_LIMIT: np.array([top / self._furthest]),
        }
        if any(self._anchorages):
            ratios[BOND_FAILURE] = self._spent(slips)
        gauges = np.array([top, self._from_slip(theta[0], rotation, strains)])
        bars = tuple(map(BarState, slips, strains, forces, kept))
        return State(ops.getTime() * REFERENCE_LOAD, gauges, ratios, bars, compression, ColumnConcrete(u, v, theta))

    def _spent(self, slips: Array) -> Array:
        """Return the least slip over its peak, along each layer's anchorage in the footing and along its lap.

        A bar and its starter pass their force on in series, so a lap is spent wherever either of them is.
        """
        used, count = np.full((len(slips), 2, slips.shape[1]), np.nan), len(self.column.bars)
        for i, ends in enumerate(self._anchorages):
            for place, (springs, peak_slips) in ends.items():
                used[i, place, springs] = slips[i, springs] / peak_slips
        if self.column.lap:
            used[:count, 1] = used[count:, 1] = np.fmax(used[:count, 1], used[count:, 1])
        return np.asarray(np.nan_to_num(np.fmin.reduce(used, axis=2)))

    def _read_bars(
        self, u: Array, theta: Array, axial: Array, curvature: Array
    ) -> tuple[Array, Array, Array, list[Array]]:
        """Return each layer's slips, strains and forces, and the share of their bond that yielding has left."""
        base, held, count = self.mesh.base, self.mesh.held, len(self.column.bars)
        slips, (strains, forces) = np.zeros((len(self.layers), len(self.mesh.x))), np.zeros((2, *self._areas.shape))
        beside, kept = np.zeros((len(self.layers), held + 1)), [np.ones(1)] * len(self.layers)
        beside[:, base:] = (u - self._y[:, None] * theta)[:, : held - base + 1]
        for i, bar in enumerate(self._live.bars):
            state = bar.read(beside[i])
            slips[i, : held + 1], strains[i, :held], forces[i, :held] = state.slip, state.strain, state.force
            kept[i] = state.after_yield
        if elements := self._live.elements[held - base :]:
            strains[:count, held:] = (axial - self._y[:count, None] * curvature)[:, held - base :]
            read, stresses = self._ops.eleResponse, slice(3, 5 * count, 5)
            rows = [read(element, "section", at, "fiberData")[stresses] for element in elements for at in "12"]
            forces[:count, held:] = np.add(rows[::2], rows[1::2]).T / 2 * self._areas[:count, held:]
        return slips, strains, forces, kept

    def _from_slip(self, at_joint: float, rotation: Array, strains: Array) -> float:
        """Return the top displacement from the joint's rotation, and from any other that the bars' strains lack."""
        found = at_joint * self.column.length
        if count := len(self._arms):
            y, base = self._y, self.mesh.base
            upper, lower = (strains[y == face, base : base + count] for face in (y.max(), y.min()))
            pairs = len(self.layers) // len(self.column.bars)  # a lapped pair has the strain of one bar between them
            bent = pairs * (lower.mean(axis=0) - upper.mean(axis=0)) / np.ptp(y) * self._lengths[:count]
            found += (rotation[:count] - bent) @ self._arms
        return float(found)

    def gauge(self, index: int) -> Gauge:
        return Gauge(self._top, 2)

    def step_limits(self, state: State) -> Array:
        return np.full(2, 0.08 * abs(state.displacement) + self.scales.first_step)

    def has_failed(self, states: Sequence[State]) -> bool:
        return not self._max_displacement and states[-1].load <= FALL * max(state.load for state in states)

    @property
    def elements(self) -> int:
        return len(self._lengths)
