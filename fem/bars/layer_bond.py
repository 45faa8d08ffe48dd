"""What the bond of a layer can still hold in a given state. Nothing here touches the solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from opsbond.fem.bars.backbone import Backbone
from opsbond.fem.bars.layout import Layout
from opsbond.materials import BondLaw
from opsbond.materials.bond.law import yield_loss_constants
from opsbond.materials.quantities import Array

_LOOK_AHEAD = 0.75 ** np.arange(24.0)[::-1]  # the shares of a step at which the bond force is sampled
_WHOLE = np.broadcast_to(1.0, 1)
_SAMPLES = np.r_[0.0, _LOOK_AHEAD]
_RISES = np.eye(len(_SAMPLES))[1:] - np.eye(len(_SAMPLES))[0]  # times the samples: the rise of each over the first
# Times the samples: for each chord from the first sample to a later one, how far each sample between lies off it.
_OFF_CHORD = np.concatenate(
    [
        (end > _LOOK_AHEAD)[:, None] * (_RISES - np.outer(_LOOK_AHEAD / end, rise))
        for end, rise in zip(_LOOK_AHEAD, _RISES, strict=True)
    ]
)


@dataclass(frozen=True)
class BarState:
    """The slip (bar less concrete) at the nodes, and the strain and force in the elements between them."""

    slip: Array
    strain: Array
    force: Array
    after_yield: Array = field(default_factory=_WHOLE.view)  # the share of its bond that each spring keeps


class NodalLaw(NamedTuple):
    """A law, with the bar surface that each node has under it."""

    law: BondLaw
    backbone: Backbone
    areas: Array


class LayerBond:
    """`peak_slip` and `slip_scale` are the least among the laws at each node, and infinite where it has no spring."""

    def __init__(self, layout: Layout, backbones: Mapping[BondLaw, Backbone], nodes: slice, elements: slice) -> None:
        self._tied, self._nodes, self._elements = layout.tied, nodes, elements
        self.laws = [NodalLaw(law, backbones[law], areas) for law, areas in layout.areas.items()]
        self.slip_scale = self._least([each.backbone.slip_scale for each in self.laws])
        self.peak_slip = self._least([each.backbone.peak_slip for each in self.laws])
        for node, law in layout.hooks.items():  # a hook goes on holding after the bond beside it has passed its peak
            self.peak_slip[node] = np.inf if layout.tied[node] else backbones[law].peak_slip
        self.has_spring, self._near_peak = np.isfinite(self.peak_slip), 0.9 * self.peak_slip
        self.weakens_at_yield = any(yield_loss_constants(each.law) for each in self.laws)

    def _least(self, values: list[float]) -> Array:
        rows = [np.where(each.areas > 0, value, np.inf) for each, value in zip(self.laws, values, strict=True)]
        return np.asarray(np.min([np.full(len(self._tied), np.inf), *rows], axis=0))

    def capacity(self, state: BarState | None = None) -> Array:
        """Return the most that the bond on the weaker side of each element can hold from this state on."""
        slip = np.abs(state.slip) if state else np.zeros(len(self._tied))
        hold = np.where(self._tied, np.inf, 0.0) + sum(s.areas * s.backbone.remaining(slip) for s in self.laws)
        return np.asarray(np.minimum(np.cumsum(hold)[:-1], np.cumsum(hold[::-1])[-2::-1]))

    def softens(self, state: BarState) -> bool:
        """Return True if any spring is past the peak of its law."""
        return bool((np.abs(state.slip) > self.peak_slip).any())

    def pulls_out(self, state: BarState) -> bool:
        """Return True if every spring from a free end to the greatest force is past its peak."""
        holding = self._tied | (self.has_spring & (np.abs(state.slip) < 0.98 * self.peak_slip))
        slipping = self.has_spring & ~holding
        for order in (slice(None), slice(None, None, -1)):
            force = state.force[order]
            reached = int(np.argmax(force >= 0.95 * force.max())) + 1
            if force.max() > 0 and slipping[order][:reached].any() and not holding[order][:reached].any():
                return True
        return False

    def debonded(self, state: BarState, share: float) -> np.ndarray:
        """Mark the elements from which, out to a free end, every spring has under `share` of its strength left."""
        slip = np.abs(state.slip)
        spare = sum(s.areas * (s.backbone.remaining(slip) / s.backbone.peak - share) for s in self.laws)
        spent, found = (np.zeros_like(slip) + spare)[self._nodes] < 0, np.zeros(len(slip) - 1, dtype=bool)
        found[self._elements] = np.cumprod(spent)[:-1] | np.cumprod(spent[::-1])[-2::-1]
        return found

    def step_limits(self, state: BarState) -> Array:
        """Return how far each node may slip in one step."""
        return 0.25 * (np.abs(state.slip) + self.slip_scale)

    def linear_range(self, state: BarState, change: Array, most: float, tolerance: float) -> float:
        """Return the greatest multiple of the slip `change`, up to `most`, over which the bond force is near a line.

        It looks ahead along the laws, so that a step ends at a corner that matters and does not pass over a peak.
        """
        slip = state.slip
        active = (slip * change > 0) & (np.abs(slip + most * change) > self._near_peak)
        if not (nodes := active.nonzero()[0]).size:
            return most
        backwards = slip[nodes] < 0
        allowed = len(_LOOK_AHEAD)
        for side in (nodes[backwards], nodes[~backwards]) if np.count_nonzero(backwards) else (nodes,):
            slips = np.abs(slip[side][:, None] + change[side][:, None] * (most * _SAMPLES))
            force = sum(s.areas[side] @ s.backbone.stress_once_slipping(slips) for s in self.laws)
            if (bent := (np.abs(_OFF_CHORD @ force) > tolerance).nonzero()[0]).size:
                allowed = min(allowed, max(int(bent[0]) // len(_LOOK_AHEAD), 1))
        return most * float(_SAMPLES[allowed])
