"""The supports and the loads of a member with plane sections, in OpenSees."""

from collections.abc import Sequence

import numpy as np

from opsbond.fem.bars.mesh import nearest, nodal_shares
from opsbond.fem.drivers.states import REFERENCE_LOAD
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.moments import Actions
from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.resolved.statics import Load


class SupportsAndLoads:
    """They act on the `nodes` at `x`. Only the first support holds the member along its length."""

    def __init__(
        self, builder: Builder, member: ResolvedMember, x: Array, nodes: Sequence[int], elements: Sequence[int]
    ) -> None:
        ops = self._ops = builder.ops
        self._member, self._x, self._nodes, self._elements = member, x, nodes, elements
        builder.note("The supports and the load")
        self._supports = [(nodes[nearest(x, at)], fixed) for at, fixed in member.supports]
        for i, (node, fixed) in enumerate(self._supports):
            ops.fix(node, int(not i), 1, int(fixed))
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        self._apply(member.loads, REFERENCE_LOAD)
        self._weight_share = 0.0

    def _apply(self, loads: Sequence[Load], factor: float) -> None:
        shares = np.zeros_like(self._x)
        for start, end, share in loads:
            if end > start:
                shares += share * nodal_shares(self._x, (start + end) / 2, end - start)
            else:
                shares[nearest(self._x, start)] += share
        for i in np.flatnonzero(shares).tolist():
            self._ops.load(self._nodes[i], 0.0, -factor * float(shares[i]), 0.0)

    def add_weight(self, parts: int) -> None:
        """Add one of so many parts of the self-weight and the permanent loads to the present load pattern."""
        ends = self._elements[0], self._elements[-1]
        self._ops.eleLoad("-range", *ends, "-type", "-beamUniform", -self._member.self_weight / parts)
        self._apply(self._member.permanent, 1 / parts)
        self._weight_share += 1 / parts

    def actions(self) -> Actions:
        """Return what now acts on the member."""
        return Actions(self._ops.getTime() * REFERENCE_LOAD, self._weight_share, self._support_forces())

    def _support_forces(self) -> Array | None:
        if self._member.statics.is_determinate:
            return None
        self._ops.reactions()
        reactions = [(self._ops.nodeReaction(node), fixed) for node, fixed in self._supports]
        return np.array(
            [*(r[1] for r, _ in reactions), *(-r[2] / self._member.length for r, fixed in reactions if fixed)]
        )
