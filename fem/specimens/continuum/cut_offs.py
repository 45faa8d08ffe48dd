"""The limit on the force in ribbed bars beside their cut-offs, and so in laps.

Their bond law is calibrated on a bar that is pulled out of rigid concrete. At a cut-off the concrete stretches with the
bar, which evens out the slip, so the springs alone would hold far more than tests do.
"""

from collections.abc import Sequence

import numpy as np

from opsbond.fem.bars.layer import Layer
from opsbond.fem.bars.layer_bond import BarState
from opsbond.fem.specimens.model import padded
from opsbond.fem.specimens.spare_force import SpareForce
from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.strength.pullout import pullout_strength


class CutOffLimits:
    """A layer may carry the pull-out strength of its length to a cut-off, and what those beside it have to spare."""

    def __init__(self, member: ResolvedMember, layers: Sequence[Layer]) -> None:
        middles = [(layer.x[1:] + layer.x[:-1]) / 2 for layer in layers]
        self._strengths = [np.full_like(x, np.inf) for x in middles]
        for layer, x, strength in zip(layers, middles, self._strengths, strict=True):
            for end in member.cut_offs(layer.source):
                np.minimum(strength, pullout_strength(layer.source, x, end), out=strength)
        self.apply = any(np.isfinite(strength).any() for strength in self._strengths)
        if self.apply:
            self._spare = SpareForce(member.height, [layer.source for layer in layers], middles)

    def ratios(self, bars: Sequence[BarState]) -> Array:
        """Return the share of its limit that each element of each layer carries."""
        rows = zip(bars, self._strengths, self._spare.beside(bars), strict=True)
        return padded([bar.force / (strength + spare) for bar, strength, spare in rows])
