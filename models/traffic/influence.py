"""The influence lines of an elastic member of uniform stiffness, and the cycles of the vehicles that cross it."""

import functools
from collections.abc import Iterable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import MemberLayout
from opsbond.models.resolved.statics import Load, Statics, Support
from opsbond.models.traffic.counting import Cycles, joined, rainflow_cycles
from opsbond.models.traffic.vehicles import Lorry, Vehicle, lorries

Effect = Literal["moment", "shear"]

_STEPS = 40  # places of an axle between two supports, for the peaks of an influence line that are smooth
_BESIDE = 1e-6  # mm
_NOISE = 1e-7  # of the greatest effect that the weight of a lorry could have
_SAMPLES = np.linspace(0, 1, 4)


def influence_lines(member: MemberLayout, x: ArrayLike, at: ArrayLike, effect: Effect = "moment") -> Array:
    """Return the effect at each section `x` (rows) of 1 N at each place `at` (columns), which is zero off the member.

    A moment is in N mm, with sagging positive. A shear force is that just to the right of its section. A wheel on
    an overhang that is shorter than the member is deep bears straight on the support, so it has no effect either.
    """
    sections, places = (np.atleast_1d(np.asarray(each, dtype=float)) for each in (x, at))
    edges, cubics = _support_forces(member.length, member.supports)
    stretch = (np.searchsorted(edges, places) - 1).clip(0, len(edges) - 2)
    along = (places - edges[stretch]) / np.diff(edges)[stretch]
    forces = np.zeros((cubics.shape[2], len(places)))
    for coefficients in cubics.transpose(1, 2, 0):  # Horner's rule
        forces = forces * along + coefficients.take(stretch, axis=1)
    beyond = sections[:, None] - places
    if effect == "moment":
        lines = _moment_influence(member.length, member.supports, (*sections.tolist(),)) @ forces - np.maximum(
            beyond, 0
        )
    else:
        to_left = sections[:, None] >= [support.at for support in member.supports]
        lines = to_left @ forces[: len(member.supports)] - (beyond >= 0)
    first, last = _in_bending(member)
    return np.where((places >= first) & (places <= last), lines, 0.0)


def _in_bending(member: MemberLayout) -> tuple[float, float]:
    """Return the first and the last place at which a wheel bends the member."""
    first, *_, last = sorted([support.at for support in member.supports] * 2)
    return first if first < member.height else 0.0, last if member.length - last < member.height else member.length


@functools.lru_cache(16)
def _support_forces(length: float, supports: tuple[Support, ...]) -> tuple[Array, Array]:
    """Return the ends and supports, and between each two the cubics that give the support forces for a load there."""
    edges = np.unique([0.0, length, *(support.at for support in supports)])
    places = edges[:-1, None] + np.diff(edges)[:, None] * _SAMPLES
    forces = [[Statics(length, supports, (Load(at, at, 1.0),)).support_forces for at in row] for row in places]
    return edges, np.asarray(np.linalg.solve(np.vander(_SAMPLES), np.array(forces)), dtype=float)


@functools.lru_cache(4)  # each lorry of a fleet asks for the same sections
def _moment_influence(length: float, supports: tuple[Support, ...], sections: tuple[float, ...]) -> Array:
    return Statics(length, supports, ()).moment_influence(sections)


def front_places(member: MemberLayout, lorry: Lorry, sections: Iterable[float]) -> Array:
    """Return the places of a lorry's first axle as it crosses.

    They include every place at which an axle is on either side of a section or of an end, so no sharp peak is cut.
    """
    edges, _ = _support_forces(member.length, member.supports)
    corners = np.add.outer([*sections, *_in_bending(member)], [-_BESIDE, _BESIDE])
    steps = _STEPS // (len(lorry.axles) // 10 + 1) if not member.statics.is_determinate else 1
    of_axle = np.r_[corners.ravel(), np.linspace(edges[:-1], edges[1:], max(steps, 1), endpoint=False).ravel()[1:]]
    return np.unique(np.add.outer(of_axle, lorry.offsets))


def crossing(member: MemberLayout, lorry: Lorry, x: float, effect: Effect = "moment") -> tuple[Array, Array]:
    """Return the places of a lorry's first axle as it crosses, and the effect at the section `x` at each of them."""
    front = front_places(member, lorry, [x])
    lines = influence_lines(member, x, np.subtract.outer(front, lorry.offsets).ravel(), effect)
    return front, lines.reshape(len(front), -1) @ lorry.axles


def crossing_cycles(
    member: MemberLayout, vehicles: Iterable[Vehicle], x: ArrayLike, effect: Effect = "moment"
) -> list[Cycles]:
    """Return a year's cycles at each section `x`, without the self-weight and the permanent loads.

    The vehicles all run from left to right. Each crossing starts and ends with the member unloaded, and is counted by
    rainflow on its own.
    """
    fleet = [lorry for vehicle in vehicles for lorry in lorries(vehicle)]

    def counted(lorry: Lorry, section: float) -> Cycles:
        cycles = rainflow_cycles(crossing(member, lorry, section, effect)[1])
        real = cycles.high - cycles.low > _NOISE * lorry.axles.sum() * (member.length if effect == "moment" else 1)
        return Cycles(*(values[real] for values in cycles)).scaled(repeats=lorry.crossings)

    return [joined([counted(lorry, section) for lorry in fleet]) for section in np.atleast_1d(x).tolist()]
