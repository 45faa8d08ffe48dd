"""The displacements of a whole model, from which the iterations of a model much like it can start."""

from array import array
from itertools import chain
from types import ModuleType


class Displacements:
    """Those that every node has now. All the nodes must have the same degrees of freedom."""

    def __init__(self, ops: ModuleType) -> None:
        self._ops, self._nodes = ops, array("i", ops.getNodeTags())
        self._values = array("d", chain.from_iterable(map(ops.nodeDisp, self._nodes)))

    def of(self, node: int, dof: int) -> float:
        return float(self._values[self._nodes.index(node) * len(self._values) // len(self._nodes) + dof - 1])

    def impose(self) -> bool:
        """Move the nodes there and return True, if the live model has the same ones. Its elements lag until a solve."""
        now = Displacements(self._ops)
        if now._nodes != self._nodes:
            return False
        freedoms = len(self._values) // len(self._nodes)
        for i, (value, old) in enumerate(zip(self._values, now._values, strict=True)):
            if value != old:  # without a commit, the next call for this node would undo this one
                self._ops.setNodeDisp(self._nodes[i // freedoms], i % freedoms + 1, value, "-commit")
        return True
