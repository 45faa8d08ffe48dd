"""The converged states of a model, and the path that they make."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from opsbond.fem.bars.layer_bond import BarState
from opsbond.fem.drivers.limits import CRACKING, Limit
from opsbond.materials.quantities import Array

# The load pattern sums to this, in N. DisplacementControl mistakes any residual for part of the pattern, so it is huge.
REFERENCE_LOAD = 1e9

INTERRUPTED, STALLED = "the run was interrupted", "the solver did not converge"


class Gauge(NamedTuple):
    """A displacement that a step can prescribe: `sign` times one degree of freedom of a node."""

    node: int
    dof: int
    sign: int = 1


@dataclass(frozen=True)
class State:
    """A converged state. `gauges` are the displacements that size the steps, and the first is the one on the curve."""

    load: float
    gauges: Array
    ratios: dict[Limit, Array]
    bars: tuple[BarState, ...]
    compression: Array = field(default_factory=lambda: np.zeros(1))  # the concrete's greatest strain in each element
    concrete: Any = None  # any further state of the concrete, which only its model reads

    def __str__(self) -> str:
        return f"{self.load / 1e3:.2f} kN at {self.displacement:.3f} mm"

    @property
    def displacement(self) -> float:
        return float(self.gauges[0])

    @cached_property
    def reached(self) -> list[Limit]:
        """This is asked at every step, and in arrays so small `argmax` is several times as fast as `max`."""
        return [limit for limit, ratio in self.ratios.items() if ratio.item(ratio.argmax()) >= 1 - limit.tolerance]


@dataclass(frozen=True)
class Move:
    """How a state was reached: the controlling gauge, whether in a jump, and any sudden change, such as a crack."""

    gauge: int = 0
    jumped: bool = False
    change: Callable[[], None] | None = None


class Preload(NamedTuple):
    """What came before the load, such as self-weight and prestress: the state at each of its `events`."""

    converged: bool
    events: Mapping[str, State]


@dataclass
class Path:
    """The converged states in order, and the moves between them. One that was `interrupted` has also `stalled`."""

    preload: Preload
    states: list[State]
    moves: list[Move] = field(default_factory=list)
    stalled: bool = False
    interrupted: bool = False

    @property
    def loads(self) -> Array:
        return np.array([state.load for state in self.states])

    @property
    def displacements(self) -> Array:
        return np.array([state.displacement for state in self.states])

    @property
    def peak_index(self) -> int:
        """The first state at the greatest load, which on a plateau is its start."""
        loads = self.loads
        return int(np.argmax(loads >= loads.max() - 1e-5 * abs(loads.max())))

    @property
    def sudden_changes(self) -> list[int]:
        """The states that set off a sudden change."""
        return [index for index, move in enumerate(self.moves) if move.change]

    @property
    def cracks(self) -> list[int]:
        """The states at which the concrete cracked."""
        return [index for index in self.sudden_changes if CRACKING in self.states[index].reached]

    def add(self, state: State, move: Move) -> None:
        self.moves.append(move)
        self.states.append(state)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the `path` so far, of which a result can still be made."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        path.stalled = path.interrupted = True
        del path.moves[len(path.states) - 1 :]
