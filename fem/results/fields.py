"""The concrete and the bars at one moment of an analysis, as meshes with values on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from opsbond.materials.quantities import Array

# What a mirror image in x does to each value. The rest stay as they are.
_TURNED: dict[str, Any] = {
    "displacement_mm": [-1, 1],
    "crack_normal": [-1, 1],
    "stress_MPa": [1, 1, -1],
    "slip_mm": -1,
    "bond_stress_MPa": -1,
}


@dataclass(frozen=True, eq=False)
class Grid:
    """`points` are rows of x and y, and `cells` rows of their indices: four for concrete, two for a bar."""

    points: Array
    cells: NDArray[Any]
    point_data: dict[str, NDArray[Any]]
    cell_data: dict[str, NDArray[Any]]

    def _with_mirror_image(self, x: float) -> "Grid":
        def doubled(data: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
            return {name: np.concatenate([values, values * _TURNED.get(name, 1)]) for name, values in data.items()}

        points = np.concatenate([self.points, self.points * [-1, 1] + [2 * x, 0]])
        cells = np.concatenate([self.cells, self.cells[:, ::-1] + len(self.points)])
        return Grid(points, cells, doubled(self.point_data), doubled(self.cell_data))


@dataclass(frozen=True, eq=False)
class Frame:
    """`step` is its row in the curve, or in fatigue its cycles, and `names` are the events there.

    A pull-out has no `concrete`.
    """

    step: float
    load: float
    names: tuple[str, ...]
    concrete: Grid | None
    bars: Grid


class Frames(Sequence[Frame]):
    """Frames that are worked out when they are first asked for, as most results are never drawn."""

    def __init__(self, make: Callable[[], tuple[Frame, ...]]) -> None:
        self._make = make

    @cached_property
    def _frames(self) -> tuple[Frame, ...]:
        return self._make()

    def __getitem__(self, index: Any) -> Any:
        return self._frames[index]

    def __len__(self) -> int:
        return len(self._frames)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._frames,)
