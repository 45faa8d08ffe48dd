"""Node tags that run along a member, so that OpenSees need not renumber its equations."""

from collections import Counter
from types import ModuleType
from typing import cast

from opsbond.fem.solver import Builder

_PLACES, _AT_EACH = 100_000, 10_000  # their product must fit the 32 bits of a tag


class LengthwiseBuilder(Builder):
    """It tags each node by its x between two `ends`.

    The band is then about a third narrower than by the RCM numberer, whose fronts cross the member diagonally.
    """

    def __init__(self, ops: ModuleType, ends: tuple[float, float]) -> None:
        super().__init__(ops)
        self._ends, self._taken = ends, Counter[int]()

    def node(self, *arguments: object, fixed: tuple[int, ...] = ()) -> int:
        start, end = self._ends
        place = round(_PLACES * (cast(float, arguments[0]) - start) / (end - start))
        self._taken[place] += 1
        self._nodes = iter([place * _AT_EACH + self._taken[place]])
        return super().node(*arguments, fixed=fixed)
