"""Prescribing one step of displacement after another, without giving OpenSees a new integrator for each.

A new integrator makes OpenSees number its equations and size its matrix again, which takes as long as two iterations.
"""

from types import ModuleType

_RATIO = 1e-9  # in which the extra node follows at first
_STIFFNESS = 1e-20  # N/mm
_TAG = 2_000_001  # above those of a specimen and its dampers


class Increment:
    """Steps one displacement of a specimen by any amount.

    The integrator always moves an extra node by the same tiny step. That node lies between two springs in series, of
    negligible stiffness, from the specimen to the ground. So it follows the specimen in a ratio that can be updated.
    """

    def __init__(self, ops: ModuleType, node: int, dof: int) -> None:
        self._ops, self._node, self._dof = ops, node, dof
        self._step = 0.0  # of the integrator, while it is in use
        follower, ground, freedoms = _TAG, _TAG + 1, range(1, len(ops.nodeDisp(node)) + 1)
        for tag in (follower, ground):
            ops.node(tag, *ops.nodeCoord(node), "-ndf", len(freedoms))
            ops.fix(tag, *(int(tag == ground or each != dof) for each in freedoms))
        # A spring counts its strain from where its nodes are when it is made.
        self._origin = ops.nodeDisp(node, dof)
        ops.uniaxialMaterial("Elastic", _TAG, _STIFFNESS)
        for tag, end in ((_TAG, node), (_TAG + 1, ground)):
            ops.element("zeroLength", tag, follower, end, "-mat", _TAG, "-dir", dof)
        ops.parameter(_TAG, "element", _TAG + 1, "material", 1, "E")
        self.release()

    def prescribe(self, increment: float) -> None:
        """Set the size of the next step, which must not be zero."""
        if not self._step:  # a new integrator takes any unbalanced force for part of the load, so keep the ratio
            self._step = _RATIO * increment
            self._ops.integrator("DisplacementControl", _TAG, self._dof, self._step)
        self._follow(self._step / increment)

    def release(self) -> None:
        """Call this before a step with any other integrator."""
        self._step = 0.0
        self._follow(_RATIO)

    def _follow(self, ratio: float) -> None:
        ops = self._ops
        ops.updateParameter(_TAG, _STIFFNESS * (1 / ratio - 1))
        ops.setNodeDisp(_TAG, self._dof, ratio * (ops.nodeDisp(self._node, self._dof) - self._origin), "-commit")
