"""The load that a member cannot exceed, by which an analysis knows when it has failed for good."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from opsbond.fem.bars.layer import Layer
from opsbond.fem.drivers.states import State
from opsbond.fem.specimens.model import FALL
from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import ResolvedMember


class LoadBound:
    """It looks at the sections at `middles`. `hogging` marks those whose top face the load puts in tension."""

    def __init__(self, member: ResolvedMember, layers: Sequence[Layer], middles: Array) -> None:
        self._member, self._layers, moments = member, layers, member.statics.moment(middles)
        self.hogging, self._moments = moments < 0, np.abs(moments)
        self._weight_moments = member.weight_moment(middles) * np.sign(moments)

    def estimate(self) -> float:
        """Return a load of the order of the peak."""
        member, greatest = self._member, self._moments.max()
        section_load = member.concrete.fc * member.section.area * member.height / greatest
        return float(np.clip(self._bound(None, self._moments > 0.9 * greatest), section_load / 200, section_load / 5))

    def critical(self, layer: Layer) -> np.ndarray:
        """Mark the elements with the greatest moment that puts a sheet's face in tension."""
        moments = self._moments * (self.hogging == (layer.depth < 0))
        return np.asarray(moments >= 0.99 * moments.max())

    def _bound(self, state: State | None, sections: np.ndarray) -> float:
        """Return a load that these sections cannot exceed from this state on.

        It takes all the force that the layers can still hold, about the face that is in compression.
        """
        moment = np.zeros_like(self._moments)
        for i, layer in enumerate(self._layers):
            force = np.minimum(layer.bond.capacity(state.bars[i] if state else None), layer.strengths)
            moment += force * np.where(self.hogging, self._member.height - layer.depth, layer.depth).clip(0)
        loaded = sections & (self._moments > 0)
        return float(((moment - self._weight_moments)[loaded] / self._moments[loaded]).min(initial=np.inf))

    def has_failed(self, states: Sequence[State], cracked: np.ndarray) -> bool:
        """The load must have fallen far, and what is left of the bond must be unable to bring it back."""
        state, peak = states[-1], max(state.load for state in states)
        if state.load > FALL * peak:
            return False
        if not self._member.statics.is_determinate:  # one section sets no bound, as the others may take over
            at_peak, last = max(states, key=lambda each: each.load), states[-4:]
            falls = all(b.displacement > a.displacement and b.load < a.load + 1e-3 * peak for a, b in pairwise(last))
            return falls and state.displacement > 3 * at_peak.displacement
        bound = self._bound(state, cracked)
        pulled_out = any(layer.bond.pulls_out(bar) for layer, bar in zip(self._layers, state.bars, strict=True))
        return bound < peak and (pulled_out or min(bound, state.load) < 0.1 * peak)
