"""What the drivers need of a model. Each driver asks for only the protocols that it uses."""

from collections.abc import Callable, Iterator, Sequence
from types import ModuleType
from typing import NamedTuple, Protocol, runtime_checkable

from opsbond.fem.bars.bond_model import BondModel
from opsbond.fem.bars.layer import Layer
from opsbond.fem.drivers.equilibrium import Algorithm, Equilibrium
from opsbond.fem.drivers.limits import Limit
from opsbond.fem.drivers.states import Gauge, State
from opsbond.fem.solver import Builder
from opsbond.materials.quantities import Array


class Scales(NamedTuple):
    """The sizes by which a driver judges the steps of a model."""

    load: float  # of the order of the peak, in N
    first_step: float  # a displacement well within the first linear range, in mm
    accuracy: float  # the share of the peak load that a step may cut off
    unbalance: float  # the unbalanced force that counts as equilibrium, in N
    smallest_step: float = 0.0  # the share of a full step below which the path is left in a jump


class Model(Protocol):
    """A model under one growing load pattern, which every driver can build and read."""

    layers: Sequence[Layer]  # in the order of `State.bars`
    bond: BondModel
    final: frozenset[Limit]  # the limits that end the analysis
    scales: Scales
    numberer: str  # the name of the OpenSees numberer

    def build(self, builder: Builder) -> None:
        """Define the unloaded model and its load pattern in an empty OpenSees."""

    def equilibrium(self, ops: ModuleType) -> Equilibrium:
        """Return the solver of the model that has just been built."""

    def preload(self) -> Iterator[str]:
        """Make each change that comes before the load, and yield the name of its stage."""

    def read(self) -> State:
        """Return the state that OpenSees is in."""

    def gauge(self, index: int) -> Gauge:
        """Return the displacement to impose in order to move `State.gauges[index]`."""

    def sudden_change(self, state: State) -> Callable[[], None] | None:
        """Return a function that applies the sudden loss of stiffness that this state sets off, if there is one."""

    def review(self, states: Sequence[State]) -> bool:
        """Note where the mesh was too coarse for these states, and return True if the analysis must be repeated."""


class LoadedToFailure(Model, Protocol):
    """A model for monotonic loading."""

    algorithm: Algorithm  # the first to try in a step

    def step_limits(self, state: State) -> Array:
        """Return how far each gauge may move in one step."""

    def has_failed(self, states: Sequence[State]) -> bool:
        """Return True once the load has passed its peak and cannot regain it."""


@runtime_checkable
class TracesSnapBack(Protocol):
    """A model whose steps can be driven by other gauges than the first, and so can follow a snap-back."""

    def controls(self, state: State, rates: Array) -> Iterator[int]:
        """Yield the gauges that could drive the next step, best first, given the `rates` of the last step."""

    def held(self, driven: int) -> int:
        """Return the gauge to impose in a jump or a sudden change, given the one that drove the last step."""


@runtime_checkable
class PutsBack(Protocol):
    """A model that can often take a step back without being built again."""

    def put_back(self, state: State) -> bool:
        """Move the nodes to an earlier state and return True, unless the materials' history has changed since."""


class ImplexModel(LoadedToFailure, Protocol):
    """A model whose concrete is integrated by IMPL-EX. Its second gauge is the displacement that is imposed."""

    origin: float  # that displacement under no load

    def severity(self, state: State) -> Array:
        """Return how far each cell is strained, as a share of what cracks it or begins to crush it."""
