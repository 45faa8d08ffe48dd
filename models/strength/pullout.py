"""The force that a ribbed bar could develop at each section if it were pulled out there.

Plane sections spread the bond stress evenly along a shear span, so all the springs can reach their peak together.
Beside a real crack the bar is loaded as in a pull-out test, and the cover splits progressively from there. So the bar
force in a beam is limited to this strength.
"""

import math
from functools import lru_cache
from itertools import takewhile

import numpy as np

from opsbond.materials import NoBond, PerfectBond
from opsbond.materials.bond.law import corner_slips, sampled_curve
from opsbond.materials.quantities import Array
from opsbond.models.resolved.reinforcement import EndAnchorage, Reinforcement, Segment

_TRIALS = np.geomspace(1e-4, 30, 300)  # slips of the free end, over that at the law's peak
SHORTEST = 5.0  # diameters: nearer to where the bond starts, a bar may slide without harm
_STEP = 0.1  # of the length over which an elastic bar with the law's secant stiffness would shed its force


def pullout_strength(layer: Reinforcement, x: Array, end: float, *, shortest: float = SHORTEST) -> Array:
    """Return the strength in N of the length from one `end` to each `x`.

    It is infinite towards an anchored end, beyond any bond law other than the ribbed one, and within the `shortest`
    number of diameters of where the bond starts.
    """
    if end in layer.anchors or layer.is_sheet:
        return np.full_like(x, np.inf)
    forwards = end == layer.start
    parts, distance = (layer.segments, x - end) if forwards else (layer.segments[::-1], end - x)
    lengths, strengths = _of_ribbed_bond(parts, layer.end_anchorage(end))
    held_from = lengths[max(int(np.argmax(strengths > 0)) - 1, 0)] + shortest * (parts[0].details.diameter or 0.0)
    counts = (distance > held_from) & strengths.any()
    return np.where(counts, np.interp(distance, lengths, strengths, right=np.inf), np.inf)


def assured_force(layer: Reinforcement, x: Array, end: float) -> Array:
    """Return the pull-out strength in N from one `end` to each `x`, under any bond laws and without an anchor there.

    The bond of a member in bending holds about this much or more, however much of it softens.
    """
    forwards = end == layer.start
    parts, distance = (layer.segments, x - end) if forwards else (layer.segments[::-1], end - x)
    return np.interp(distance, *_of_slipping_bond(parts, layer.end_anchorage(end)), right=np.inf)


@lru_cache(64)
def _of_slipping_bond(parts: tuple[Segment, ...], anchorage: EndAnchorage | None) -> tuple[Array, Array]:
    slipping = tuple(takewhile(lambda part: not isinstance(part.law, PerfectBond), parts))
    return from_free_end(slipping, anchorage, _TRIALS[::4], max(part.area * part.material.strength for part in parts))


@lru_cache(64)  # a member in fatigue is built again for each load case
def _of_ribbed_bond(parts: tuple[Segment, ...], anchorage: EndAnchorage | None) -> tuple[Array, Array]:
    ribbed = tuple(takewhile(lambda part: part.law.kind in ("none", "ribbed"), parts))
    return from_free_end(ribbed, anchorage, _TRIALS, 1.1 * max(part.area * part.material.strength for part in parts))


def from_free_end(
    parts: tuple[Segment, ...], anchorage: EndAnchorage | None, trials: Array, enough: float
) -> tuple[Array, Array]:
    """Return lengths from the free end and their strengths, by integrating s'' = perimeter x stress / EA.

    `trials` are slips of the free end over that at the law's peak. It stops at a strength of `enough`.
    """
    lengths, strengths, slip, force = [0.0], [0.0], np.zeros(0), np.zeros(0)
    if anchorage:
        slip = anchorage.law.peak_slip * trials / trials[-1]
        force, strengths = anchorage.surface * anchorage.law.stress(slip), [anchorage.strength]
    before = 0.0
    for part in parts:
        law, length, stiffness = part.law, part.end - part.start, part.area * part.material.modulus
        if isinstance(law, NoBond):
            slip, before = slip + force * length / stiffness, 0.0
            lengths.append(lengths[-1] + length)
            strengths.append(strengths[-1])
            continue
        peak_slip = law.peak_slip or float(corner_slips(law)[0])  # a law may start at its peak
        if law.peak_stress > before:  # the peak may come while the bar behind this segment is still at rest
            slip, force = np.r_[slip, peak_slip * trials], np.r_[force, 0 * trials]
        before, (slips, stresses) = law.peak_stress, sampled_curve(law, corner_slips(law)[-1])
        steps = math.ceil(length / (_STEP * math.sqrt(stiffness * peak_slip / (part.perimeter * before))))
        step = length / steps
        for _ in range(steps):
            slip = slip + force * step / 2 / stiffness
            force = force + step * part.perimeter * np.interp(slip, slips, stresses)
            slip = slip + force * step / 2 / stiffness
            lengths.append(lengths[-1] + step)
            strengths.append(max(strengths[-1], float(force.max())))
            if strengths[-1] > enough:
                return np.array(lengths), np.array(strengths)
    return np.array(lengths), np.array(strengths)
