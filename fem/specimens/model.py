"""What the OpenSees models of the built-in specimens share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import ModuleType
from typing import Any

import numpy as np

from opsbond.fem import interrupts
from opsbond.fem.bars.bond_model import BondModel
from opsbond.fem.bars.layer import Layer
from opsbond.fem.bars.slipping_bar import LiveLayer
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.fem.drivers.limits import DISPLACEMENT_LIMIT, LOAD_LIMIT, RUPTURE, SHEET_RUPTURE
from opsbond.fem.drivers.protocols import Scales
from opsbond.fem.drivers.states import Gauge, State
from opsbond.fem.solver import Builder
from opsbond.materials.quantities import Array
from opsbond.models import Monotonic
from opsbond.models.analysis import Analysis

FALL = 0.6  # of the peak: a falling load is followed this far


class SpecimenModel(ABC):
    """It meets the drivers' protocol `LoadedToFailure`, whose methods are described there."""

    layers: Sequence[Layer]
    scales: Scales
    columns: dict[str, int]  # the gauges that make the curve, by name
    derived_columns: Mapping[str, int] = {}  # more of them, which are no displacement of a node
    final = frozenset({RUPTURE, SHEET_RUPTURE, DISPLACEMENT_LIMIT, LOAD_LIMIT})
    numberer = "RCM"
    algorithm = Equilibrium.NEWTON
    damped_algorithm = Equilibrium.damped_algorithm
    pulled: int | None = None  # the layer whose last node takes the load
    element_lengths: tuple[float, float] | None = None  # the one in use and the least allowed, if a case can set it
    notes: Sequence[str] = ()  # what it made of the specimen
    warnings: Sequence[str] = ()
    bond: BondModel  # this and `live_layers` are those of the last `build`
    live_layers: Mapping[str, LiveLayer]

    def __init__(self, analysis: Analysis, *, unloading: str = "stiff") -> None:
        """`unloading` is how the springs unload in a monotonic analysis that does not say."""
        self.analysis = analysis
        self._on_envelope, self._max_displacement = False, None
        if isinstance(analysis, Monotonic):
            self._on_envelope = (analysis.unloading or unloading) == "envelope"
            self._max_displacement = analysis.max_displacement

    def for_specimen(self, specimen: Any, x: Array | None) -> "SpecimenModel":
        """Return a model like this one of an older or a repaired specimen, on the nodes `x` if they are given."""
        make: Callable[..., SpecimenModel] = type(self)
        return make(specimen, self.analysis, x)

    def review(self, states: Sequence[State]) -> bool:
        return False

    def refined(self) -> "SpecimenModel | None":
        """Return the model on a finer mesh, if the states that it has reviewed call for one."""
        return None

    def build(self, builder: Builder) -> None:
        self._ops, self._builder, kind = builder.ops, builder, self.analysis.kind
        self.bond = BondModel(envelope=self._on_envelope, cyclic=kind == "cyclic", fatigue=kind == "fatigue")
        live = zip(self.layers, self._build(builder), strict=kind == "fatigue")
        self.live_layers = {layer.name: each for layer, each in live}

    @abstractmethod
    def _build(self, builder: Builder) -> Sequence[LiveLayer]:
        """Define the unloaded model and its load pattern, and return each layer for fatigue to weaken, if it may."""

    @abstractmethod
    def read(self) -> State: ...

    @abstractmethod
    def gauge(self, index: int) -> Gauge: ...

    @abstractmethod
    def step_limits(self, state: State) -> Array: ...

    @abstractmethod
    def has_failed(self, states: Sequence[State]) -> bool: ...

    def preload(self) -> Iterator[str]:
        return iter(())

    def sudden_change(self, state: State) -> Callable[[], None] | None:
        return None

    def equilibrium(self, ops: ModuleType) -> Equilibrium:
        solver = Equilibrium(ops, self._convergence_test(ops), self.bond.damp, self.bond.update)
        solver.damped_algorithm = self.damped_algorithm
        return solver

    def _convergence_test(self, ops: ModuleType) -> Callable[[int], None]:
        node, dof, _ = self.gauge(0)

        def test(iterations: int) -> None:
            interrupts.check()
            ops.test("NormUnbalance", self.tolerance(ops.nodeDisp(node, dof)), iterations)

        return test

    def tolerance(self, displacement: float) -> float:
        """Return the unbalanced force to accept at this displacement."""
        return self.scales.unbalance

    def _slip_limits(self, state: State) -> list[Array]:
        """Return the step limits of the slips, for the layers that can slip."""
        return [layer.bond.step_limits(bar) for layer, bar in zip(self.layers, state.bars, strict=True) if layer.slips]

    @property
    def elements(self) -> int:
        return len(self.layers[0].x) - 1


def padded(rows: Sequence[Array]) -> Array:
    """Return one row for each layer, filled with zeros to the length of the longest."""
    table = np.zeros((len(rows), max(map(len, rows))))
    for into, row in zip(table, rows, strict=True):
        into[: len(row)] = row
    return table
