"""The moment that sets the stress in each element of a member, wherever the axles stand.

It is the element's own moment, and beside a cut-off it includes the tension shift.
"""

from collections.abc import Sequence

import numpy as np

from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.traffic.counting import Cycles, joined, rainflow_cycles
from opsbond.models.traffic.influence import crossing_cycles, front_places, influence_lines
from opsbond.models.traffic.vehicles import Lorry, Vehicle, lorries
from opsbond.models.years.shift_lengths import added_moment, shifted_chords


class MomentLines:
    """The member is meshed with the nodes `x`."""

    def __init__(self, member: ResolvedMember, x: Array) -> None:
        self.member, self.x, self.middles = member, x, (x[1:] + x[:-1]) / 2
        self._chords = shifted_chords(member, self.middles)

    def under(self, forces: Array) -> Array:
        """Return a row of moments at the elements for each row of forces on the nodes."""
        moments = forces @ influence_lines(self.member, self.middles, self.x).T
        for sign, _, _, places in self._chords:
            near = np.ptp(places, axis=1) > 0
            around = forces @ influence_lines(self.member, places[near].ravel(), self.x).T
            moments[:, near] += sign * added_moment((sign * around).clip(0).reshape(len(forces), *places[near].shape))
        return np.asarray(moments)

    def reach(self, element: int) -> Array:
        """Return the element's middle, and the ends of any shift length around it."""
        return np.unique([self.middles[element], *(end for c in self._chords for end in c.places[element, [0, -1]])])

    def cycles(self, vehicles: Sequence[Vehicle]) -> list[Cycles]:
        """Return a year's cycles of the moment at each element."""
        fleet = [lorry for vehicle in vehicles for lorry in lorries(vehicle)]
        return [
            joined([self._shifted_cycles(lorry, i) for lorry in fleet])
            if len(self.reach(i)) > 1
            else crossing_cycles(self.member, vehicles, middle)[0]
            for i, middle in enumerate(self.middles.tolist())
        ]

    def _shifted_cycles(self, lorry: Lorry, element: int) -> Cycles:
        axles = np.subtract.outer(front_places(self.member, lorry, self.reach(element).tolist()), lorry.offsets)

        def moments(sections: Array) -> Array:
            lines = influence_lines(self.member, sections, axles.ravel())
            return np.asarray(lines.reshape(-1, *axles.shape) @ lorry.axles)

        history = moments(self.middles[[element]])[0]
        for sign, _, _, places in self._chords:
            if places[element, 0] < places[element, -1]:
                history += sign * added_moment((sign * moments(places[element]).T).clip(0))
        return rainflow_cycles(history.round(3)).scaled(repeats=lorry.crossings)
