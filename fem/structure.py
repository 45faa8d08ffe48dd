"""What a model tells the stepper: its state, what can be held to drive it, and where it must not overshoot."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from opsbond.fem.bar import BarState, SlippingBar
from opsbond.fem.solver import Builder
from opsbond.materials.quantities import Array

# The load pattern sums to this, in N. DisplacementControl mistakes any residual for part of the pattern, so it is huge.
REFERENCE_LOAD = 1e9


class Gauge(NamedTuple):
    """A displacement that a step can prescribe: `sign` times one degree of freedom of a node."""

    node: int
    dof: int
    sign: int = 1


@dataclass(frozen=True, eq=False)
class Limit:
    """Something that happens when a ratio reaches 1. A step lands within `tolerance` of it."""

    name: str
    tolerance: float


CRACKING = Limit("cracking", 1e-2)
YIELD = Limit("bar yield", 2e-4)
CRUSHING = Limit("crushing", 2e-3)
RUPTURE = Limit("bar rupture", 2e-4)
STOP = Limit("displacement limit", 1e-4)


@dataclass(frozen=True)
class State:
    """A converged state. `gauges[0]` is the displacement that a test would impose, and the slips follow it."""

    load: float
    gauges: Array
    ratios: dict[Limit, Array]
    bars: tuple[BarState, ...]
    compression: Array = field(default_factory=lambda: np.zeros(1))  # the concrete's greatest strain in each element

    @property
    def displacement(self) -> float:
        return float(self.gauges[0])

    @cached_property
    def reached(self) -> list[Limit]:
        return [limit for limit, ratio in self.ratios.items() if ratio.max() >= 1 - limit.tolerance]


class Structure(ABC):
    """A model under one growing load pattern."""

    slipping: Sequence[SlippingBar]  # their states come first in `State.bars`
    final: frozenset[Limit]  # the limits that end the analysis
    load_scale: float  # a load of the order of the peak, in N
    first_step: float  # a displacement well within the first linear range
    accuracy: float  # the share of the peak load that a step may cut off
    smallest_step: float  # the share of a full step below which the path is left, and the displacement imposed
    balance: float  # the unbalanced force that counts as equilibrium, in N

    @abstractmethod
    def build(self, builder: Builder) -> None:
        """Define the unloaded model and its load pattern in an empty OpenSees."""

    @abstractmethod
    def read(self) -> State:
        """The state that OpenSees is in."""

    @abstractmethod
    def gauge(self, index: int) -> Gauge:
        """What `State.gauges[index]` measures, for an index that `controls` gives."""

    @abstractmethod
    def strides(self, state: State) -> Array:
        """How far each gauge may move in one step."""

    @abstractmethod
    def exhausted(self, states: Sequence[State]) -> bool:
        """Whether nothing more is to be learnt by going on."""

    def controls(self, state: State, change: Array) -> list[int]:
        """The gauges that could drive the next step, best first, given how they moved in the last."""
        return [0]

    def tolerance(self) -> float:
        """The unbalanced force to accept in the next step."""
        return self.balance

    def release(self, state: State) -> Callable[[], None] | None:
        """A sudden loss of stiffness that this state sets off, as a function that applies it."""
        return None

    def drag(self, builder: Builder, share: float) -> list[int]:
        """Add elements that resist any move from here, and return their tags. A share of 1 outweighs softening."""
        return [tag for bar in self.slipping for tag in bar.drag(builder, share)]

    def slip_strides(self, state: State) -> list[Array]:
        return [0.25 * (np.abs(now.slip) + bar.slip_scale) for bar, now in zip(self.slipping, state.bars, strict=False)]
