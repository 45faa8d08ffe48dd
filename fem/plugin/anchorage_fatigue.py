"""The anchorages of the bars in a user's model that have a fatigue law, and the forces that they observe."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from opsbond.fem.bars.bond_model import BondSpring
from opsbond.fem.fatigue.anchorage_damage import LoneAnchorage, anchorage_laws
from opsbond.fem.plugin.laid_bar import LaidBar
from opsbond.materials import AnchorageFatigue
from opsbond.materials.bond.scaled import scaled
from opsbond.materials.quantities import Array
from opsbond.models.resolved.reinforcement import Reinforcement


def check_springs(springs: Iterable[BondSpring]) -> None:
    """Refuse this law on springs that belong to no bar."""
    if any(isinstance(each.law.source.fatigue, AnchorageFatigue) for each in springs):
        raise RuntimeError(
            "fatigue of kind 'anchorage' needs the whole bar, and a bond_material is one spring; lay the bar with "
            "slipping_bar, or give the law fatigue=SlipGrowth()"
        )


def anchorages(bars: Mapping[str, LaidBar]) -> list[LoneAnchorage]:
    """Return the damages of the bars by these names, with the strength that each has now. A bar keeps its own."""
    for name, bar in bars.items():
        layer = bar.live.layer
        if laws := anchorage_laws(layer.source):
            now, x = _as_it_is(bar), layer.x / bar.live.units.mm
            middles, sections = (layer.x[1:] + layer.x[:-1]) / 2, np.array([x[1:], x[:-1]])
            bar.anchorages = bar.anchorages or [LoneAnchorage(name, law, middles, sections, now) for law in laws]
            for damage in bar.anchorages:
                damage.part = name
                damage.follow(now)
    return [damage for bar in bars.values() for damage in bar.anchorages]


def _as_it_is(bar: LaidBar) -> Reinforcement:
    """Return the bar with the bond that the user, yield and reversed cycles have left at each node."""
    layer = bar.live.layer
    shares = 1.0 - layer.bond.has_spring  # a spring that the user has removed holds nothing
    for each in bar.live.springs:
        shares[each.node] = each.spring.strength * each.spring.after_yield * min(each.spring.after_cycles)
    middles = (layer.x[1:] + layer.x[:-1]) / 2 / bar.live.units.mm
    changes = middles[np.diff(shares) != 0]
    parts = [
        replace(part, start=start, end=end, law=scaled(part.law, shares[np.searchsorted(middles, (start + end) / 2)]))
        for part in layer.source.segments
        for start, end in pairwise([part.start, *changes[(part.start < changes) & (changes < part.end)], part.end])
    ]
    return replace(layer.source, segments=tuple(parts))


def anchored_forces(bar: LaidBar) -> Array:
    """Return the force that the bond holds before the end of each element, and after its start, in N.

    That is the bar's force there, less what loads and supports take from its own nodes on that side.
    """
    start, _, end = bar.forces_along()
    applied = np.cumsum(np.r_[start, 0.0] - np.r_[0.0, end])
    force, held = np.array([end, start]), np.array([end - applied[:-1], start + applied[-1] - applied[:-1]])
    return np.asarray(np.clip(held, np.minimum(force, 0), np.maximum(force, 0)))
