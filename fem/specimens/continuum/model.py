"""The continuum model: cells of concrete in plane stress, with the same slipping bars as the beam model."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from types import ModuleType
from typing import NamedTuple

import numpy as np

from opsbond.fem.bars.backbone import Backbone
from opsbond.fem.bars.connection import AlongAxis
from opsbond.fem.bars.layer import Layer
from opsbond.fem.bars.layer_bond import BarState
from opsbond.fem.bars.slipping_bar import LiveLayer, SlippingBar
from opsbond.fem.bars.trusses import add_trusses, bar_material, materials_along
from opsbond.fem.drivers.implex import Implex
from opsbond.fem.drivers.implex_driver import ELASTIC
from opsbond.fem.drivers.limits import CRACKING, CRUSHING, DISPLACEMENT_LIMIT, RUPTURE, SHEET_LIMIT, YIELD, Limit
from opsbond.fem.drivers.protocols import Scales
from opsbond.fem.drivers.states import REFERENCE_LOAD, Gauge, State
from opsbond.fem.quads import principal
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.continuum.body import Body, Track
from opsbond.fem.specimens.continuum.cells import Cells
from opsbond.fem.specimens.continuum.levers import mean_node
from opsbond.fem.specimens.model import FALL, SpecimenModel, padded
from opsbond.fem.specimens.moments import Actions
from opsbond.fem.specimens.preload import preload_stages
from opsbond.fem.specimens.sheets import GluedSheet, sheet_material, with_sheets
from opsbond.materials import BondLaw, Concrete
from opsbond.materials.concrete.crack_band import POISSON
from opsbond.materials.quantities import Array
from opsbond.models.analysis import Analysis
from opsbond.models.resolved.reinforcement import Reinforcement

# Beside unbonded bars the strain gathers at a few cracks, and how many form is chance. There the concrete's own
# softening decides, and the crushing strain ends a run only once the load has stopped rising.
OVERSTRAIN = Limit(CRUSHING.name, CRUSHING.tolerance)
_STEP = 0.055  # of the displacement
_UNBALANCE = 1e-3  # of the load
_EMBEDDING = 1e3  # how much stiffer than the concrete a point within a cell is held


class ContinuumConcrete(NamedTuple):
    """The displacements of the points, the cells' stresses, the displacements beside each layer, and its loads."""

    moved: Array
    stresses: Array
    beside: list[Array]
    actions: Actions


class ContinuumModel(SpecimenModel):
    """It meets `ImplexModel`. Its gauges are the displacement on the curve, the one that is imposed, and the slips."""

    final = SpecimenModel.final | {CRUSHING, SHEET_LIMIT}
    origin = 0.0

    def __init__(
        self, body: Body, concrete: Concrete, backbones: Mapping[BondLaw, Backbone], analysis: Analysis, size: float
    ) -> None:
        """`size` is a length of the specimen. By default the run stops at a displacement of a tenth of it."""
        super().__init__(analysis)
        self.concrete, self._backbones = concrete, backbones
        self._take(body)
        self._furthest = self._max_displacement or size / 10
        first_step = 1e-5 * min(self._furthest, size / 10)
        self.scales = Scales(body.load_scale, first_step, accuracy=3e-3, unbalance=1e-4 * body.load_scale)

    def _take(self, body: Body) -> None:
        self.body, self.pulled, self.notes, self.warnings = body, body.pulled, body.notes, body.warnings
        self.layers = [Layer(track.source, track.x, self._backbones) for track in body.tracks]

    @abstractmethod
    def _own_readings(self, load: float, moved: Array, bars: list[BarState], ratios: dict[Limit, Array]) -> float:
        """Add the `ratios` that only this kind of specimen has, and return the displacement for its curve."""

    def _build(self, builder: Builder) -> list[LiveLayer]:
        ops, body = builder.ops, self.body
        ops.model("basic", "-ndm", 2, "-ndf", 2)
        self.cells = Cells(builder, body, self.concrete)
        self._stiff = float(_EMBEDDING * self.concrete.modulus * body.thicknesses.max())
        self._bearings = [mean_node(builder, self.cells.nodes, shares, self._stiff) for shares in body.bearings]
        for node in self._bearings:
            ops.fix(node, 0, 1)
        self._weight_share = 0.0
        self.bars: list[SlippingBar] = []
        self._sheets: list[GluedSheet] = []
        live = [self._add_layer(builder, i, track) for i, track in enumerate(body.tracks)]
        steels = {steel: bar_material(builder, steel) for steel in dict.fromkeys(tie.steel for tie in body.ties)}
        ends = [(self.cells.nodes[tie.ends[0]], self.cells.nodes[tie.ends[1]]) for tie in body.ties]
        areas = np.array([tie.area for tie in body.ties])
        self.bond.dampers.append(add_trusses(builder, ends, areas, [steels[tie.steel] for tie in body.ties], 200_000.0))

        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        if body.pulled is None:
            self._apply(REFERENCE_LOAD * body.forces)
            if body.control:
                point, dof, sign = body.control
                self._control = Gauge(self.cells.nodes[point], dof, sign)
            else:
                self._control = Gauge(mean_node(builder, self.cells.nodes, body.driven, self._stiff), 2, -1)
        else:
            end, track = self.bars[body.pulled].nodes[-1], body.tracks[body.pulled]
            ops.load(end, *(REFERENCE_LOAD * track.axis))
            dof = AlongAxis(tuple(track.axis.tolist())).dof
            self._control = Gauge(end, dof, int(np.sign(track.axis[dof - 1])))
        return live

    def _add_layer(self, builder: Builder, index: int, track: Track) -> LiveLayer:
        layer = self.layers[index]
        if layer.source.is_sheet:
            materials = [sheet_material(builder, layer, unglued=bool(self.body.self_weight))] * len(layer.parts)
        else:
            materials = materials_along(layer, partial(bar_material, builder))
        hosts, connection = self._embed(builder, track), AlongAxis(tuple(track.axis.tolist()))
        self.bars.append(bar := SlippingBar(builder, self.bond, layer, hosts, materials, connection))
        if not layer.source.is_sheet:
            return bar
        self._sheets.append(GluedSheet(builder, index, layer, materials[0], bar.trusses, trusses=True))
        return self._sheets[-1]

    def _apply(self, forces: Array) -> None:
        for point in np.flatnonzero(forces.any(axis=1)):
            self._ops.load(self.cells.nodes[point], *forces[point].tolist())

    def _embed(self, builder: Builder, track: Track) -> list[int]:
        """Return nodes that move with the concrete along a bar, embedding new ones where the mesh has none."""
        hosts = []
        for point in track.points:
            held = self.body.quads.locate(point)
            assert held
            around = [self.cells.nodes[i] for i in held]
            hosts.append(builder.node(*point.tolist()) if len(held) > 1 else around[0])
            if len(held) > 1:  # the element multiplies its penalty by the root of the triangle's area
                size = np.ptp(self.body.quads.points[held], axis=0).max()
                builder.element("ASDEmbeddedNodeElement", hosts[-1], *around, "-K", float(self._stiff / size))
        return hosts

    def equilibrium(self, ops: ModuleType) -> Implex:
        test, bond = self._convergence_test(ops), self.bond
        self.solver = Implex(ops, test, bond.damp, bond.update, self.cells, self._error, self._travel)
        self.solver.allowed *= self.analysis.step_scale**2
        self._greatest = 0.0
        return self.solver

    def tolerance(self, displacement: float) -> float:
        """Iterations are costly, and a step to failure is allowed a far greater error of integration than this."""
        share = _UNBALANCE * self.analysis.step_scale**2 if self.analysis.kind == "monotonic" else 0.0
        return max(self.scales.unbalance, share * abs(float(self._ops.getTime())) * REFERENCE_LOAD)

    def _travel(self) -> float:
        return float(abs(self._ops.nodeDisp(*self._control[:2])) + self.scales.first_step)

    def _error(self) -> float:
        """Return the share of the load by which the last step missed the true stresses.

        That is the work of the unbalanced forces over the work of the greatest load so far.
        """
        displacements = self.cells.displacements
        self._greatest = max(self._greatest, abs(self._ops.getTime()) * REFERENCE_LOAD, 0.05 * self.scales.load)
        travel = max(self._travel(), 0.5 * float(np.abs(displacements).max()))
        work = abs(float(np.vdot(self.cells.unbalance(), displacements))) + self.cells.overshoot
        return work * (2 if self.body.mirror else 1) / (self._greatest * travel)

    def preload(self) -> Iterator[str]:
        def weigh(parts: int) -> None:
            self._apply(self.body.weight / parts)
            self._weight_share += 1 / parts

        weight = self.body.self_weight
        yield from preload_stages(self._builder, weight, weigh, self._sheets, lambda i: self._measure().bars[i].strain)
        self.origin = self._control.sign * self._ops.nodeDisp(*self._control[:2])

    def corrode(self, layers: Sequence[Reinforcement]) -> None:
        """Give its layers more corrosion in place, so that it keeps its cracks."""
        for bar, source in zip(self.bars, layers, strict=True):
            bar.corrode(bar.layer.corroded(self.body.solved_part(source)))
        self.layers = [bar.layer for bar in self.bars]

    @property
    def elements(self) -> int:
        return len(self.body.quads.cells)

    def read(self) -> State:
        return with_sheets(self._measure(), self._sheets)

    def _measure(self) -> State:
        read, moved, concrete = self._ops.nodeDisp, self.cells.displacements, self.concrete
        beside = [np.array([read(host) for host in bar.hosts]) for bar in self.bars]
        rows = zip(self.bars, beside, self.body.tracks, strict=True)
        bars = [bar.read(hosts @ track.axis) for bar, hosts, track in rows]
        (node, dof, sign), load = self._control, self._ops.getTime() * REFERENCE_LOAD
        greater, lesser, _ = principal(self.body.quads.strains(moved), 0.5)
        tension = concrete.modulus * (greater + POISSON * lesser) / (1 - POISSON**2)
        pairs = list(zip(bars, self.layers, strict=True))
        ratios = {
            CRACKING: np.where(self.body.is_concrete, tension / concrete.ft, 0),
            YIELD: padded([bar.strain / layer.yield_strains for bar, layer in pairs]),
            RUPTURE: padded([bar.strain / layer.rupture_strains * (not layer.source.is_sheet) for bar, layer in pairs]),
        }
        shown = self._own_readings(load, moved, bars, ratios)
        ratios[DISPLACEMENT_LIMIT] = np.array([shown / self._furthest])
        slips = (bar.slip for bar, layer in pairs if layer.slips)
        gauges = np.concatenate([[shown, sign * read(node, dof)], *slips]) + 0.0
        kept = ContinuumConcrete(moved, self.cells.stresses.astype(np.float32), beside, self._actions(load))
        return State(load, gauges, ratios, tuple(bars), -lesser * self.body.is_concrete, kept)

    def _actions(self, load: float) -> Actions:
        return Actions(load, self._weight_share)

    def gauge(self, index: int) -> Gauge:
        return self._control

    def severity(self, state: State) -> Array:
        return np.maximum(state.ratios[CRACKING], state.compression * self.concrete.modulus / (0.4 * self.concrete.fc))

    def step_limits(self, state: State) -> Array:
        """Once it is no longer elastic, a step is a share of the displacement so far."""
        travel, worst = abs(state.gauges[1] - self.origin), self.severity(state).max()
        step = _STEP * travel if worst > ELASTIC else _STEP * self._furthest
        return np.concatenate([[np.inf, max(step, self.scales.first_step)], *self._slip_limits(state)])

    def has_failed(self, states: Sequence[State]) -> bool:
        """The load must be level at the crushing strain, or have stayed low while the displacement grew."""
        loads, travel = np.array([(state.load, state.gauges[1] - self.origin) for state in states]).T
        peak = int(loads.argmax())
        if (
            OVERSTRAIN in states[-1].reached
            and loads[-1] < 1.005 * np.interp(0.9 * travel[-1], travel, loads)
            and loads[-1] > 0.98 * loads[peak]
            and not self._max_displacement
        ):
            return True
        then = int(np.argmax(travel >= 0.8 * travel[-1]))
        fallen = (FALL if travel[-1] < 2 * travel[peak] else 0.9) * loads[peak]
        if (
            self._max_displacement
            or then <= peak
            or loads[then:].max() > fallen
            or loads[-1] > 1.05 * loads[then:].min()
        ):
            return False
        # After its first crack, a beam with few bars can go far before they take up the load.
        cracked = next((i for i, state in enumerate(states) if CRACKING in state.reached), peak)
        # Permanent loads lower the load at which it cracks, but that crack still shows as more tension in the bars.
        if loads[peak] > 2 * loads[cracked] and bar_tension(states[-1]) <= 1.1 * bar_tension(states[peak]):
            return True
        halfway = int(np.argmax(travel >= 0.5 * travel[-1]))
        return bool(travel[-1] > 10 * travel[cracked]) and not _bars_take_up_load(states[halfway:])


def bar_tension(state: State) -> float:
    """Return the sum of the greatest tension of each layer."""
    return float(sum(max(bar.force.max(), 0) for bar in state.bars))


def _bars_take_up_load(states: Sequence[State]) -> bool:
    """Return True if the bars are elastic, and their tension has grown at some time. Each new crack lowers it again."""
    tension = np.array([bar_tension(state) for state in states])
    return YIELD not in states[-1].reached and bool((tension > 1.1 * np.minimum.accumulate(tension)).any())
