"""The beam model: fibre elements for the concrete, with each bar or sheet that slips on springs beside them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from opsbond.fem.bars.backbone import backbones_of
from opsbond.fem.bars.connection import AlongAxis
from opsbond.fem.bars.damping import FrameDamper
from opsbond.fem.bars.layer import Layer
from opsbond.fem.bars.layer_bond import BarState
from opsbond.fem.bars.mesh import nearest
from opsbond.fem.bars.slipping_bar import LiveLayer, SlippingBar
from opsbond.fem.bars.trusses import bar_material, materials_along
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.fem.drivers.limits import (
    ANCHORAGE,
    CRACKING,
    CRUSHING,
    DISPLACEMENT_LIMIT,
    SHEET_LIMIT,
    SHIFTED_ANCHORAGE,
    SHIFTED_YIELD,
)
from opsbond.fem.drivers.protocols import Scales
from opsbond.fem.drivers.states import Gauge, State
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.beam.anchorage_limits import AnchorageLimits
from opsbond.fem.specimens.beam.coarse_bond import too_coarse
from opsbond.fem.specimens.beam.limits import limit_ratios
from opsbond.fem.specimens.beam.load_bound import LoadBound
from opsbond.fem.specimens.beam.mesh import MemberMesh, default_element_length
from opsbond.fem.specimens.beam.offsets import offset_nodes
from opsbond.fem.specimens.beam.refinement import Refinement
from opsbond.fem.specimens.beam.section import BondedFibres, Sections
from opsbond.fem.specimens.beam.supports_and_loads import SupportsAndLoads
from opsbond.fem.specimens.model import SpecimenModel
from opsbond.fem.specimens.moments import Actions
from opsbond.fem.specimens.preload import preload_stages
from opsbond.fem.specimens.sheets import GluedSheet, sheet_material, with_sheets
from opsbond.materials import FRP, Steel
from opsbond.materials.quantities import Array
from opsbond.models.analysis import Analysis
from opsbond.models.mesh_limits import MAX_ELEMENTS
from opsbond.models.resolved.member import ResolvedMember

_GAUSS = 3**-0.5
_DAMPING, _INTERLOCK = 0.01, 0.001  # of the uncracked stiffness


class BeamConcrete(NamedTuple):
    """The displacements and the rotation of each node, the elements that have cracked, and what loads it."""

    u: Array
    v: Array
    theta: Array
    cracked: np.ndarray
    actions: Actions


class BeamModel(SpecimenModel):
    """Its gauges are the watched deflection, those of any other spans, the slips, and each element's rotation.

    It meets `TracesSnapBack` too, since a span that is failing must drive the steps even if it is not the watched one.
    """

    final = SpecimenModel.final | {CRUSHING, SHEET_LIMIT, ANCHORAGE, SHIFTED_YIELD, SHIFTED_ANCHORAGE}
    algorithm = Equilibrium.BRIEF_SEARCH

    def __init__(
        self, member: ResolvedMember, analysis: Analysis, x: Array | None = None, refinement: Refinement | None = None
    ) -> None:
        super().__init__(analysis)
        self.member, self.columns = member, {"deflection_mm": 0}
        self._cyclic, self._fatigue = analysis.kind == "cyclic", analysis.kind == "fatigue"
        if self._fatigue and not member.statics.is_determinate:  # a line search stalls where the moment changes sign
            self.algorithm, self.damped_algorithm = Equilibrium.NEWTON, Equilibrium.BRIEF_NEWTON
        self.element_lengths = analysis.element_length or default_element_length(member), member.length / MAX_ELEMENTS
        backbones = backbones_of(member.layers, fatigue=False)
        self._mesh = MemberMesh(member, backbones, analysis.element_length)
        self.refinement = refinement or (self._mesh.for_cycles() if self._cyclic else Refinement())
        x = self.x = self._mesh.nodes(self.refinement) if x is None else x
        backbones = backbones_of(member.layers, fatigue=True) if self._fatigue else backbones
        self.lengths, self.middles = np.diff(x), (x[1:] + x[:-1]) / 2
        self.layers = [Layer(source, x, backbones) for source in member.layers]
        self.anchorage_limits = AnchorageLimits(member, x, cyclic=self._cyclic)
        self._concrete = [member.section_at(at) for at in self.middles.tolist()]
        self.faces = np.array([section.faces for section in self._concrete]).T
        self._fibres = {layer: i for i, layer in enumerate(each for each in self.layers if not each.slips)}
        # Where the stress of such a layer may not be its modulus times its strain, and has to be asked for.
        altered = [layer.source.is_sheet or analysis.kind != "monotonic" for layer in self._fibres]
        self._inelastic = np.outer(altered, np.ones(len(self.lengths))).astype(bool)
        # The elements have one axial strain at their axis, which suits them best at the main bars.
        self.axis = max(member.bars, key=lambda bar: bar.stiffness * member.lever_arm(bar) ** 2).depth
        self._watched = [nearest(x, at) for at in (member.deflection_at, *_other_spans(member))]

        self._bound, concrete = LoadBound(member, self.layers, self.middles), member.concrete
        load = self._bound.estimate()
        self._max_deflection = np.inf if self._cyclic else self._max_displacement or member.span / 10
        self._deflection_scale = 1e-4 * member.span**2 / member.height  # that of a strain range of 0.001
        cracking = concrete.ft / concrete.modulus if concrete.tension else 1e-4
        first_step = min(200 * cracking * self._deflection_scale, 0.1 * self._max_deflection)
        self.scales = Scales(load, first_step, accuracy=1.5e-3, unbalance=2e-5 * load, smallest_step=0.02)
        self._round_off = 48 * concrete.modulus * member.section.inertia * np.linalg.norm(self.lengths**-2.0)

    def for_specimen(self, specimen: ResolvedMember, x: Array | None) -> "BeamModel":
        return BeamModel(specimen, self.analysis, x, self.refinement)

    def review(self, states: Sequence[State]) -> bool:
        coarse = [self._mesh.coarse(layer) for layer in self.layers]
        found = too_coarse(self.member, self.layers, coarse, states, self._cyclic)
        for layer, nodes in zip(self.layers, found, strict=True):
            self.refinement.ask_for(layer, nodes)
        return bool(self.refinement.wanted)

    def refined(self) -> "BeamModel | None":
        return BeamModel(self.member, self.analysis, None, self.refinement.finer()) if self.refinement.wanted else None

    def _build(self, builder: Builder) -> list[LiveLayer]:
        builder.ops.model("basic", "-ndm", 2, "-ndf", 3)
        builder.note(f"The beam's nodes, {self.axis:g} mm below its top face")
        self._nodes = [builder.node(x, 0.0) for x in self.x]
        builder.note("What the bars and sheets are made of")
        materials = {layer: self._materials(builder, layer) for layer in self.layers}
        self._add_concrete(builder, [(layer, materials[layer]) for layer in self._fibres])
        self._bars: dict[Layer, SlippingBar] = {}
        self._sheets: list[GluedSheet] = []
        live = [self._add_layer(builder, i, layer, materials[layer]) for i, layer in enumerate(self.layers)]
        self._loads = SupportsAndLoads(builder, self.member, self.x, self._nodes, self._elements)
        return live

    def _materials(self, builder: Builder, layer: Layer) -> list[int]:
        if layer.source.is_sheet:
            return [sheet_material(builder, layer, unglued=self.member.total_weight > 0)] * len(self.lengths)

        def define(material: Steel | FRP) -> int:
            tag = bar_material(builder, material)
            return builder.material("Multiplier", tag, 1.0) if self._fatigue and not layer.slips else tag

        return materials_along(layer, define)

    def _add_concrete(self, builder: Builder, fibres: list[tuple[Layer, list[int]]]) -> None:
        member, concrete = self.member, self.member.concrete
        hogs = member.hogs or bool(self._bound.hogging.any())
        if (analysis := self.analysis).kind == "fatigue" and analysis.years:
            hogs |= bool(analysis.history) or any(each.min_load < 0 for each in analysis.per_year or ())
            hogs |= bool(concrete.fatigue)  # its fibres keep their damage from one load and repair to the next
        self._sections = Sections(
            builder,
            member,
            self.axis,
            fibres,
            sections=self._concrete,
            cyclic=self._cyclic,
            both_ways=self._cyclic or hogs or any(layer.prestrain for layer in member.layers),
            fatigue=self._fatigue and bool(concrete.fatigue),
        )
        builder.note("The beam's elements")
        builder.ops.geomTransf("Linear", 1)
        self._elements = [
            builder.element("dispBeamColumn", *ends, 1, rule)
            for ends, rule in zip(pairwise(self._nodes), self._sections.of_elements, strict=True)
        ]
        if self._cyclic:
            builder.note("Interlock: these resist only the shearing of an element whose cracks are open right through")
            interlock = 0.0, _INTERLOCK * concrete.modulus, member.section.inertia
            for ends in pairwise(self._nodes):
                builder.element("ModElasticBeam2d", *ends, *interlock, 3.0, 3.0, 3.0, 1)
        self.cracked = np.full(len(self._elements), not concrete.tension)
        self.residual_strains = self._sections.residual_strains(self._elements)
        damping = member.section.area, _DAMPING * concrete.modulus, member.section.inertia
        self.bond.dampers.append(FrameDamper(builder.ops, self._nodes, damping))

    def _add_layer(self, builder: Builder, index: int, layer: Layer, materials: list[int]) -> LiveLayer:
        bar = None
        if layer.slips:
            hosts = offset_nodes(builder, layer, self._nodes, self.axis)
            bar = self._bars[layer] = SlippingBar(builder, self.bond, layer, hosts, materials, AlongAxis())
        if not layer.source.is_sheet:
            return bar or BondedFibres(builder, self._elements, materials)
        elements = bar.trusses if bar else self._elements[layer.elements]
        self._sheets.append(GluedSheet(builder, index, layer, materials[0], elements, trusses=bool(bar)))
        return self._sheets[-1]

    def preload(self) -> Iterator[str]:
        weight = self.member.total_weight / self.member.length
        return preload_stages(
            self._builder, weight, self._loads.add_weight, self._sheets, lambda i: self._measure().bars[i].strain
        )

    def read(self) -> State:
        return with_sheets(self._measure(), self._sheets)

    def _measure(self) -> State:
        moved = np.fromiter(chain.from_iterable(map(self._ops.nodeDisp, self._nodes)), float).reshape(-1, 3).T
        (u, v, theta), (stretch, rise, rotation) = moved, moved[:, 1:] - moved[:, :-1]
        axial, curvature = stretch / self.lengths, rotation / self.lengths
        # Curvature is linear along an element: this much above and below its mean at the ends.
        skew = 3 * np.abs(theta[1:] + theta[:-1] - 2 * rise / self.lengths) / self.lengths
        beside = [axial + (layer.depth - self.axis) * curvature for layer in self.layers]
        bars = [
            self._bars[layer].read(u + (layer.depth - self.axis) * theta)
            if layer.slips
            else self._read_fibres(layer, strain, skew)
            for layer, strain in zip(self.layers, beside, strict=True)
        ]

        concrete, below, actions = self.member.concrete, self.faces - self.axis, self._loads.actions()
        load = actions.load
        faces, spread = axial + below * curvature, np.abs(below) * skew
        compression = (_GAUSS * spread - faces).max(axis=0)
        hogging = ~self._bound.hogging if self._cyclic and load < 0 else self._bound.hogging
        ratios = limit_ratios(self.member, self.layers, bars, beside, compression, hogging)
        deflections = 0.0 - v[self._watched]  # downwards, and never -0.0
        ratios[DISPLACEMENT_LIMIT] = deflections[: 1 if self._max_displacement else None] / self._max_deflection
        ratios |= self.anchorage_limits.ratios(bars, actions)
        if concrete.tension:
            ratios[CRACKING] = np.where(self.cracked, 0, (faces + spread).max(axis=0) * concrete.modulus / concrete.ft)
        slips = [bar.slip for layer, bar in zip(self.layers, bars, strict=True) if layer.slips]
        gauges = np.concatenate([deflections, *slips, rotation])
        return State(
            load, gauges, ratios, tuple(bars), compression, BeamConcrete(u, v, theta, self.cracked.copy(), actions)
        )

    def _read_fibres(self, layer: Layer, strain: Array, skew: Array) -> BarState:
        i, stress = self._fibres[layer], layer.material.modulus * strain
        self._inelastic[i] |= np.abs(strain) + abs(layer.depth - self.axis) * skew > 0.9 * layer.yield_strains
        for at in np.flatnonzero(self._inelastic[i]).tolist():
            stress[at] = self._sections.bar_stress(self._elements[at], i)
        return BarState(np.zeros_like(self.x), strain, layer.areas * stress)

    def concrete_stresses(self) -> Array:
        """Return the compressive stress in each fibre of the concrete, element by element."""
        return self._sections.compression(self._elements)

    def gauge(self, index: int) -> Gauge:
        return Gauge(self._nodes[self._watched[index]], 2, sign=-1)

    def controls(self, state: State, rates: Array) -> Iterator[int]:
        fastest = int(rates[: len(self._watched)].argmax())
        if rates[fastest] > 2 * rates[0]:
            yield fastest
        yield 0

    def held(self, driven: int) -> int:
        return driven

    def step_limits(self, state: State) -> Array:
        rotation = np.abs(state.gauges[-len(self.lengths) :])
        small = self.lengths * self.member.concrete.crushing_strain / self.member.height
        deflections = 0.12 * (np.abs(state.gauges[: len(self._watched)]) + self._deflection_scale)
        return np.concatenate([deflections, *self._slip_limits(state), 0.2 * (rotation + small)])

    def tolerance(self, displacement: float) -> float:
        """Round-off in the deflections leaves a moment at each node, which in short, deep elements can be large."""
        return float(self.scales.unbalance + np.finfo(float).eps * self._round_off * abs(displacement))

    def sudden_change(self, state: State) -> Callable[[], None] | None:
        """A section that reaches ft cracks, and frees the concrete of tension for half a height on either side.

        A sheet that has peeled as far as the greatest moment is removed.
        """
        if CRACKING not in state.reached:
            peeled = [
                i
                for i, sheet in enumerate(self._sheets)
                if sheet.has_peeled_to(state, self._bound.critical(sheet.layer))
            ]
            return partial(self._remove_sheet, peeled[0], state) if peeled else None
        cracks = self.middles[state.ratios[CRACKING] >= 1 - 3 * CRACKING.tolerance]
        near = np.abs(self.middles[:, None] - cracks).min(axis=1) <= self.member.height / 2
        return partial(self.crack, near & ~self.cracked)

    def crack(self, where: np.ndarray) -> None:
        if fresh := [self._elements[i] for i in np.flatnonzero(where & ~self.cracked)]:
            self._builder.note("Sections crack, and the concrete around them loses its tension")
            self.cracked |= where
            self._sections.remove_tension(fresh)

    def _remove_sheet(self, sheet: int, state: State) -> None:
        """It goes by its number, since the model may have been built again by the time this is replayed."""
        self._sheets[sheet].remove(state)

    def has_failed(self, states: Sequence[State]) -> bool:
        return not self._max_displacement and self._bound.has_failed(states, self.cracked)


def _other_spans(member: ResolvedMember) -> list[float]:
    """Return the middle of each span and the tip of each loaded overhang, but not of the one that is watched."""
    (first, last), supports = member.loaded_stretch, [support.at for support in member.supports]
    spans = [(a, b, (a + b) / 2) for a, b in pairwise(supports)] + [
        (0.0, supports[0], first),
        (supports[-1], member.length, last),
    ]
    return [at for a, b, at in spans if at not in supports and not a <= member.deflection_at <= b]
