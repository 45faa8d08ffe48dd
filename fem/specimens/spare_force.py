"""The force that other layers would take over from bars that pull out towards a cut-off."""

from collections.abc import Sequence

import numpy as np

from opsbond.fem.bars.layer_bond import BarState
from opsbond.materials.quantities import Array
from opsbond.models.resolved.reinforcement import Reinforcement
from opsbond.models.strength.resistance import developed_force


def relief(height: float, layers: Sequence[Reinforcement]) -> Array:
    """Row i gives the force that layer i is relieved of by one newton more in each other layer at its face."""
    below = np.array([layer.depth - height / 2 for layer in layers])
    arms = height / 2 + np.abs(below)
    return np.asarray((np.equal.outer(below > 0, below > 0) & ~np.eye(len(layers), dtype=bool)) * arms / arms[:, None])


class SpareForce:
    """The layers lie in a member of this `height`. Each has a row of `sections`, one for each of its elements."""

    def __init__(self, height: float, layers: Sequence[Reinforcement], sections: Sequence[Array]) -> None:
        self._sections = sections
        self._developed = [developed_force(layer, x) for layer, x in zip(layers, sections, strict=True)]
        self._shares = relief(height, layers)

    def beside(self, bars: Sequence[BarState]) -> list[Array]:
        """Return for each layer what the others at its face can still develop, as a force at its own lever arm."""
        spare = [np.clip(most - bar.force, 0, most) for most, bar in zip(self._developed, bars, strict=True)]
        rows = list(zip(self._sections, spare, strict=True))
        return [
            shares @ np.array([force if own is x else np.interp(x, own, force, 0, 0) for own, force in rows])
            for x, shares in zip(self._sections, self._shares, strict=True)
        ]
