"""What one analysis of a member passes to the next about where its mesh must be fine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from opsbond.fem.bars.layer import Layer

Stretch = tuple[float, float]
WHOLE = -np.inf, np.inf


@dataclass
class Refinement:
    """The stretches of each layer, by its name, that have the short elements that its bond law needs.

    `wanted` gathers those that an analysis has shown to need them too.
    """

    fine: Mapping[str, Sequence[Stretch]] = field(default_factory=dict)
    wanted: dict[str, set[Stretch]] = field(default_factory=dict)

    def ask_for(self, layer: Layer, nodes: np.ndarray) -> None:
        """Ask for short elements beside these nodes, or all along if they were not enough in the last mesh."""
        fine, x = self.fine.get(layer.name, ()), np.r_[layer.x[0], layer.x, layer.x[-1]].tolist()
        if nodes.any() and WHOLE not in fine:
            stretches = [WHOLE] if fine else [(x[i], x[i + 2]) for i in np.flatnonzero(nodes)]
            self.wanted.setdefault(layer.name, set()).update(stretches)

    def finer(self) -> "Refinement":
        return Refinement({**self.fine, **{name: sorted(stretches) for name, stretches in self.wanted.items()}})
