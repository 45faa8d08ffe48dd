"""The pull-out model: trusses on bond springs to rigid concrete. x runs from the free end to the loaded end."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from opsbond.fem.bars.backbone import CYCLIC_LOST_WORK, FATIGUE_ERROR, Backbone
from opsbond.fem.bars.connection import AlongAxis
from opsbond.fem.bars.layer import Layer
from opsbond.fem.bars.layer_bond import BarState
from opsbond.fem.bars.mesh import bond_element_length
from opsbond.fem.bars.slipping_bar import SlippingBar
from opsbond.fem.bars.trusses import bar_material, materials_along
from opsbond.fem.drivers.limits import DISPLACEMENT_LIMIT, RUPTURE, SHEET_RUPTURE, YIELD, Limit
from opsbond.fem.drivers.protocols import Scales
from opsbond.fem.drivers.states import REFERENCE_LOAD, Gauge, State
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.model import FALL, SpecimenModel
from opsbond.materials import Steel
from opsbond.materials.quantities import Array
from opsbond.models.analysis import Analysis
from opsbond.models.mesh_limits import MAX_ELEMENTS
from opsbond.models.resolved.specimen import ResolvedPullout

MIN_ELEMENTS = 40
_SPENT = 2e-3  # of the peak load
_PUSHED = 1e-3  # of the rough capacity: a load this far below zero is no round-off
_ERROR = 2e-4  # of the peak load, from each of the law's table, the mesh and the steps


class _PulledBar(SlippingBar):
    """A uniform bar that is only ever pulled from its last node, so that no truss has carried more than the last."""

    def read(self, concrete: Array | float) -> BarState:
        """While that truss is elastic, all are, and OpenSees need not be asked for the force in each."""
        slip = self.connection.displacements(self._ops, self.nodes)
        strain = (slip[1:] - slip[:-1]) / self._lengths
        force = self.layer.areas[-1] * self.layer.material.modulus * strain
        if self._weakened_at_yield or not math.isclose(self._ops.basicForce(self.trusses[-1])[0], force[-1]):
            return super().read(concrete)
        return BarState(slip, strain, force)


class PulloutModel(SpecimenModel):
    """Its gauges are the loaded-end slip, then the slip at every node. It meets `TracesSnapBack` and `PutsBack`."""

    pulled = 0
    numberer = "Plain"  # its nodes are in order already, and OpenSees numbers them afresh at every step

    def __init__(self, specimen: ResolvedPullout, analysis: Analysis, x: Array | None = None) -> None:
        super().__init__(analysis, unloading="envelope")
        self.specimen, self.columns = specimen, {"loaded_slip_mm": 0, "free_slip_mm": 1}
        (source,), bar = specimen.layers, specimen.bar
        length, material = bar.end, bar.material
        lost_work = _ERROR / 2 if analysis.kind == "monotonic" else CYCLIC_LOST_WORK
        error = FATIGUE_ERROR if analysis.kind == "fatigue" else _ERROR
        backbone = self._backbone = Backbone.of(bar.law, error=error, lost_work=lost_work)
        self.needed_length = min(bond_element_length(backbone, bar, 2 * _ERROR), length / MIN_ELEMENTS)
        count = min(math.ceil(length / (analysis.element_length or self.needed_length) - 1e-9), MAX_ELEMENTS)
        self.layer = Layer(source, np.linspace(0, length, count + 1) if x is None else x, {bar.law: backbone})
        self.layers, self.element_lengths = [self.layer], (length / count, length / MAX_ELEMENTS)
        self._gauged = np.arange(-1, len(self.layer.x))

        # The bar outside the concrete carries the whole load, so it is where the bar yields or breaks.
        self._limit_loads: dict[Limit, float] = {}
        if isinstance(material, Steel):
            self._limit_loads[YIELD] = material.fy * bar.area
        if material.rupture_strain:
            self._limit_loads[SHEET_RUPTURE if source.is_sheet else RUPTURE] = material.strength * bar.area
        if not (isinstance(material, Steel) and material.hardening):
            self.final |= {YIELD}

        work = np.trapezoid(backbone.stresses, backbone.slips)
        progressive = math.sqrt(2 * material.modulus * bar.area * bar.perimeter * work)
        friction, uniform = bar.perimeter * length * np.array([backbone.stresses[-1], backbone.peak])
        load = min(uniform, progressive + friction, *self._limit_loads.values())
        first_step = 0.05 * min(backbone.slip_scale, backbone.peak_slip, self._max_displacement or math.inf)
        self.scales = Scales(load, first_step, accuracy=_ERROR, unbalance=1e-6 * load, smallest_step=1e-6)

    def _build(self, builder: Builder) -> list[SlippingBar]:
        ops = builder.ops
        ops.model("basic", "-ndm", 1, "-ndf", 1)
        builder.note("The concrete, which is rigid. x runs from the free end to the loaded end")
        hosts = [builder.node(x, fixed=(1,)) for x in self.layer.x]
        builder.note("What the bar is made of")
        materials = materials_along(self.layer, partial(bar_material, builder))
        kind = _PulledBar if self.analysis.kind == "monotonic" else SlippingBar
        self._bar = kind(builder, self.bond, self.layer, hosts, materials, AlongAxis())
        self._greatest_force = 0.0
        builder.note("The load")
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(self._bar.nodes[-1], REFERENCE_LOAD)
        return [self._bar]

    def read(self) -> State:
        bar, load = self._bar.read(0.0), self._ops.getTime() * REFERENCE_LOAD
        if YIELD in self._limit_loads:
            self._greatest_force = max(self._greatest_force, load, float(np.abs(bar.force).max()))
        ratios = {
            limit: np.array([(abs(load) if limit is YIELD else load) / most / self._bar.end_share])
            for limit, most in self._limit_loads.items()
        }
        if self._max_displacement:
            ratios[DISPLACEMENT_LIMIT] = bar.slip[-1:] / self._max_displacement
        return State(load, bar.slip[self._gauged], ratios, (bar,))

    def gauge(self, index: int) -> Gauge:
        return Gauge(self._bar.nodes[index - 1], 1)

    def step_limits(self, state: State) -> Array:
        limits = self.layer.bond.step_limits(state.bars[0])[self._gauged]
        limits[0] *= 0.4
        return limits

    def has_failed(self, states: Sequence[State]) -> bool:
        """Once the whole bar has passed the law's last corner, the load is constant. A trace of bond is left out.

        Fatigue needs only the peak. A bar that is being pushed in has left its path in a snap-back, for springs that
        unload stiffly.
        """
        state, last = states[-1], 1.2 * self._backbone.slips[-1]
        slip = state.bars[0].slip
        if state.load < -_PUSHED * self.scales.load:
            return True
        if state.load < _PUSHED * self.scales.load or self.analysis.kind == "fatigue":
            (law,), peak = self.layer.bond.laws, max(each.load for each in states)
            left = law.areas @ self._backbone.remaining(np.abs(slip))
            if self.analysis.kind == "fatigue" and state.load < FALL * peak and left < peak:
                return True
            if left < _SPENT * peak and not self._max_displacement:
                return True
        return bool(not self._max_displacement and slip[0] >= last and slip.min() >= last)

    def controls(self, state: State, rates: Array) -> Iterator[int]:
        """At the debonding front the slip goes on growing, even while the loaded end snaps back."""
        # Holding an inner slip while a yielded bar loses its bond would stretch the rest of the bar without bound.
        if self.layer.bond.weakens_at_yield and YIELD in state.reached:
            yield 0
        rate, slip = rates[1:], state.gauges[1:]
        growing = np.minimum(rate, slip) > 0
        yield from _best(growing, rate)  # the fastest
        used = slip / self._backbone.peak_slip
        yield from _best(growing & (used < 1), used)  # the next to pass its peak
        yield from _best(growing & (used >= 1), -used)  # the last that has passed it
        yield 0

    def held(self, driven: int) -> int:
        """A testing machine holds the loaded end."""
        return 0

    def put_back(self, state: State) -> bool:
        if not self._on_envelope or self._greatest_force >= self._limit_loads.get(YIELD, math.inf):
            return False
        for node, slip in zip(self._bar.nodes, state.bars[0].slip.tolist(), strict=True):
            self._ops.setNodeDisp(node, 1, slip, "-commit")
        return True


def _best(among: np.ndarray, score: Array) -> list[int]:
    """Return the gauge of the node with the highest score, if there is any to choose from."""
    node = int(np.where(among, score, -np.inf).argmax())
    return [node + 1] if among[node] else []
