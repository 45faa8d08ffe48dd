"""The displacements of a whole model, from which the iterations of a model much like it can start."""

from types import ModuleType


class Displacements:
    """Those that every node has now."""

    def __init__(self, ops: ModuleType) -> None:
        self._ops, self._nodes = ops, ops.getNodeTags()
        self._values = list(map(ops.nodeDisp, self._nodes))

    def of(self, node: int, dof: int) -> float:
        return float(self._values[self._nodes.index(node)][dof - 1])

    def impose(self) -> bool:
        """Move the nodes there and return True, if the live model has the same ones. Its elements lag until a solve."""
        ops = self._ops
        if ops.getNodeTags() != self._nodes:
            return False
        for node, values in zip(self._nodes, self._values, strict=True):
            for dof, (value, now) in enumerate(zip(values, ops.nodeDisp(node), strict=True), start=1):
                if value != now:
                    ops.setNodeDisp(node, dof, value, "-commit")  # or the next call would undo this one
        return True
