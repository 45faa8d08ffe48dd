"""The limits that stand for what plane sections miss at the ends of bars: splitting from a crack, and tension shift."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from opsbond.fem.bars.layer_bond import BarState
from opsbond.fem.drivers.limits import ANCHORAGE, SHIFTED_ANCHORAGE, SHIFTED_YIELD, Limit
from opsbond.fem.specimens.moments import Actions, MomentsAt
from opsbond.fem.specimens.spare_force import SpareForce
from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.strength.pullout import pullout_strength
from opsbond.models.strength.tension_shift import shift_checks

_MARGIN = 1.005  # so that an anchorage whose own springs give way is followed over its peak


class AnchorageLimits:
    """A layer may carry the pull-out strength of its length on either side of each element.

    Towards a cut-off it may carry more by what the bars beside it still have to spare, since they would take over.
    """

    def __init__(self, member: ResolvedMember, x: Array, *, cyclic: bool) -> None:
        sections, constant = _checked_sections(member, x), member.statics.shear((x[1:] + x[:-1]) / 2) == 0
        self._at_ends, self._at_cut_offs = np.full((2, len(member.layers), len(sections)), np.inf)
        for i, layer in enumerate(member.layers):
            for end in (layer.start, layer.end):
                row, places = self._at_ends[i], sections
                if end in member.cut_offs(layer):
                    # Under a constant moment an element has its force all along it, and so at its nearer end too.
                    nearer = x[:-1] if end == layer.start else x[1:]
                    row, places = self._at_cut_offs[i], np.where(constant, nearer, sections)
                np.minimum(row, _MARGIN * pullout_strength(layer, places, end), out=row)
        self._limited, self._shared = (np.isfinite(each).any() for each in (self._at_ends, self._at_cut_offs))
        if self._shared:
            self._spare = SpareForce(member.height, member.layers, [sections] * len(member.layers))

        self.shift = shift_checks(member, upwards_too=cyclic) if member.tension_shift else None
        if self.shift:
            self._shifted = MomentsAt(member, self.shift.source)
            blamed = np.arange(len(member.layers))[:, None] == self.shift.layer
            self._kinds = {SHIFTED_YIELD: blamed & ~self.shift.in_bond, SHIFTED_ANCHORAGE: blamed & self.shift.in_bond}

    def ratios(self, bars: Sequence[BarState], actions: Actions) -> dict[Limit, Array]:
        """Each has a row for each layer. The columns are the elements, or the comparisons of `shift`."""
        found = {}
        if self._limited or self._shared:
            forces, most = np.array([bar.force for bar in bars]), self._at_ends
            if self._shared:
                most = np.minimum(most, self._at_cut_offs + self._spare.beside(bars))
            found[ANCHORAGE] = forces / most
        if self.shift:
            used = self.shift.sign * self._shifted.under(actions) / self.shift.resistance
            found |= {limit: kind * used for limit, kind in self._kinds.items()}
        return found


def _checked_sections(member: ResolvedMember, x: Array) -> Array:
    """Return the section whose bar force each element has."""
    sections = (x[1:] + x[:-1]) / 2
    for left, right in pairwise(sorted(member.point_loads)):
        between = np.flatnonzero((left < sections) & (sections < right))
        if between.size and not member.statics.shear(sections[between]).any():
            sections[between[[0, -1]]] = left, right  # the moment is constant, so these have the force under the loads
    return sections
