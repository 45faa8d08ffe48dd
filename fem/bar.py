"""A bar that slips: a chain of trusses, tied to a row of concrete nodes by bond springs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from opsbond.fem.mesh import nearest
from opsbond.fem.solver import Builder
from opsbond.fem.spring import Backbone, envelope_material, hysteretic_material, over_area
from opsbond.materials import FRP, BondLaw, NoBond, PerfectBond, Steel
from opsbond.materials.quantities import Array
from opsbond.models.bar import Bar

MIN_HARDENING = 1e-4  # with none at all, a yielded stretch of unbonded bar is a mechanism

Stretch = tuple[float, float, BondLaw]


def bar_material(builder: Builder, material: Steel | FRP) -> int:
    """Rupture is left out: the stepper stops at it."""
    if isinstance(material, FRP):
        return builder.material("Elastic", material.modulus)
    return builder.material("Steel01", material.fy, material.modulus, max(material.hardening, MIN_HARDENING))


@dataclass(frozen=True)
class BarState:
    """Slip (bar less concrete) at the nodes; strain and force in the elements between them."""

    slip: Array
    strain: Array
    force: Array


@dataclass(frozen=True)
class Springs:
    """The springs of one law, and the bar surface that each node gives it (zero where it has none)."""

    backbone: Backbone
    areas: Array


class SlippingBar:
    """The bar at stations `x`. It shares the concrete's node wherever it is anchored or perfectly bonded."""

    def __init__(
        self,
        bar: Bar,
        x: Array,
        stretches: Sequence[Stretch],
        backbones: dict[BondLaw, Backbone],
        anchors: Sequence[int] = (),
    ) -> None:
        self.bar, self.x = bar, x
        self.tied = np.zeros(len(x), dtype=bool)
        self.halves = np.zeros(len(x) - 1)  # half the bonded surface of each element
        areas: dict[BondLaw, Array] = {}
        for start, end, law in stretches:
            if isinstance(law, NoBond):
                continue
            first, last = nearest(x, start), nearest(x, end)
            lengths = np.diff(x[first : last + 1])
            shares = (np.r_[lengths, 0] + np.r_[0, lengths]) / 2 / lengths.sum() if last > first else np.ones(1)
            self.halves[first:last] = bar.perimeter * lengths / 2
            if isinstance(law, PerfectBond):
                self.tied[first : last + 1] = True
            else:
                areas.setdefault(law, np.zeros(len(x)))[first : last + 1] += bar.perimeter * (end - start) * shares
        self.anchors = list(anchors)
        self.tied[self.anchors] = True
        self.springs = [Springs(backbones[law], np.where(self.tied, 0.0, area)) for law, area in areas.items()]
        self.slip_scale = self._least([springs.backbone.slip_scale for springs in self.springs])
        self.top_slip = self._least([springs.backbone.top_slip for springs in self.springs])
        self.sprung = np.isfinite(self.top_slip)

    def _least(self, values: list[float]) -> Array:
        """At each node, the least value among its laws; infinite where it has no spring."""
        rows = [np.where(springs.areas > 0, value, np.inf) for springs, value in zip(self.springs, values, strict=True)]
        return np.asarray(np.min([np.full(len(self.x), np.inf), *rows], axis=0))

    def build(self, builder: Builder, hosts: Sequence[int], unloading: str) -> None:
        """Add the bar beside the concrete nodes `hosts`, which lie on its axis."""
        ops = self.ops = builder.ops
        self.hosts = hosts
        along_x = (0, *[1] * (ops.getNDF()[0] - 1))
        self.nodes = [
            host if tied else builder.node(*ops.nodeCoord(host), fixed=along_x)
            for host, tied in zip(hosts, self.tied, strict=True)
        ]
        material = bar_material(builder, self.bar.material)
        self.trusses = [
            builder.element("Truss", left, right, self.bar.area, material)
            for left, right in zip(self.nodes, self.nodes[1:], strict=False)
        ]
        for springs in self.springs:
            law = (hysteretic_material if unloading == "stiff" else envelope_material)(builder, springs.backbone)
            for i in np.flatnonzero(springs.areas).tolist():
                force = over_area(builder, law, springs.areas[i])
                builder.element("zeroLength", hosts[i], self.nodes[i], "-mat", force, "-dir", 1)

    def drag(self, builder: Builder, share: float) -> list[int]:
        """Add elements that resist any further slip. At a share of 1 they make up for the steepest softening."""
        move = self.ops.nodeDisp
        slip = np.abs([move(node, 1) - move(host, 1) for node, host in zip(self.nodes, self.hosts, strict=True)])
        stiffness = share * sum((s.areas * s.backbone.steepest_fall(slip) for s in self.springs), np.zeros_like(slip))
        return [  # a zeroLength element counts its strain from where its nodes are when it is made
            builder.element(
                "zeroLength", self.hosts[i], self.nodes[i], "-mat", builder.material("Elastic", stiffness[i]), "-dir", 1
            )
            for i in np.flatnonzero(stiffness).tolist()
        ]

    def read(self, concrete: Array | float) -> BarState:
        """The state, given how far the concrete at the bar has moved along it."""
        displacement, force = self.ops.nodeDisp, self.ops.basicForce
        moved = np.array([displacement(node, 1) for node in self.nodes])
        forces = np.array([force(truss)[0] for truss in self.trusses])
        return BarState(np.where(self.tied, 0.0, moved - concrete), np.diff(moved) / np.diff(self.x), forces)

    def capacity(self, state: BarState | None = None) -> Array:
        """The most that each element can carry from this state on: its strength, or the bond on its weaker side."""
        slip = np.abs(state.slip) if state else np.zeros(len(self.x))
        hold = np.where(self.tied, np.inf, 0.0) + sum(s.areas * s.backbone.remaining(slip) for s in self.springs)
        weaker = np.minimum(np.cumsum(hold)[:-1], np.cumsum(hold[::-1])[-2::-1])
        return np.asarray(np.minimum(weaker, self.bar.area * self.bar.material.strength))

    def slides(self, state: BarState) -> bool:
        """Whether a free end has lost its grip: every spring from there to the greatest force is past its top."""
        grips = self.tied | (self.sprung & (np.abs(state.slip) < 0.98 * self.top_slip))
        slipping = self.sprung & ~grips
        for order in (slice(None), slice(None, None, -1)):
            force = state.force[order]
            reached = int(np.argmax(force >= 0.95 * force.max())) + 1
            if force.max() > 0 and slipping[order][:reached].any() and not grips[order][:reached].any():
                return True
        return False

    def reach(self, state: BarState, change: Array, most: float, tolerance: float) -> float:
        """The greatest multiple of the slip `change`, up to `most`, over which the bond force stays near a line.

        It looks ahead along the laws, so a step ends at a corner that matters instead of striding over a peak.
        """
        slip, growth = np.abs(state.slip), np.sign(state.slip) * change
        active = (growth > 0) & (slip + most * growth > 0.9 * self.top_slip)
        if not active.any():
            return most
        factors = np.r_[0.0, most * _LOOK_AHEAD]
        allowed = len(_LOOK_AHEAD)
        for side in (state.slip > 0, state.slip < 0):
            if (nodes := np.flatnonzero(active & side)).size:
                slips = slip[nodes] + factors[:, None] * growth[nodes]
                force = sum(s.backbone.stress_once_slipping(slips) @ s.areas[nodes] for s in self.springs)
                rise = np.asarray(force)[1:] - np.asarray(force)[0]
                off = np.abs(np.tril(rise - np.outer(rise / _LOOK_AHEAD, _LOOK_AHEAD))).max(axis=1)
                if (bent := off > tolerance).any():
                    allowed = min(allowed, max(int(bent.argmax()), 1))
        return float(factors[allowed])

    def profile(self, state: BarState, pull: float = 0.0) -> tuple[Array, Array, Array]:
        """Slip, bond stress and bar force at the nodes. `pull` acts on the bar's right end."""
        return state.slip, *nodal_profile(state.force, self.halves, self.anchors, pull)


_LOOK_AHEAD = 0.75 ** np.arange(24.0)[::-1]


def nodal_profile(force: Array, halves: Array, anchors: Sequence[int], pull: float = 0.0) -> tuple[Array, Array]:
    """Bond stress and bar force at the nodes, from the force and half the bonded surface of each element."""
    before, after = np.r_[0.0, force], np.r_[force, pull]
    left, right = np.r_[0.0, halves], np.r_[halves, 0.0]
    stress = np.divide(after - before, left + right, out=np.zeros_like(left), where=left + right > 0)
    at_nodes = before + stress * left
    for end in anchors:  # the anchor takes the force, not the bond
        stress[end], at_nodes[end] = 0.0, force[end]
    return stress, at_nodes
