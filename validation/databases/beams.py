"""What the databases share: a row of the file, and the beam that is made of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Record = Mapping[str, object]

_SIZES = 6, 8, 10, 12, 13, 14, 15, 16, 18, 19, 20, 22, 25, 28, 32


@dataclass(frozen=True)
class TestedBeam:
    """`case` holds the keys of a case file, and `line` is its row in the file. Moments are in N mm."""

    __test__ = False

    line: int
    case: dict[str, Any]
    measured: float
    baseline: float
    measured_mode: str | None = None
    baseline_mode: str | None = None
    groups: tuple[str, ...] = field(default=())


def number(record: Record, column: str) -> float:
    """NaN if the cell holds none."""
    cell = record[column]
    return float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else math.nan


def word(record: Record, column: str) -> str:
    return str(record[column] or "").strip().upper()


def bars(area: float, width: float) -> dict[str, float]:
    """The count and diameter that give exactly this area: of a stock size if one is within 2 %, or else two bars."""
    for count in (2, 3, 4, 1):
        if any(abs(count * math.pi * size**2 / 4 / area - 1) < 0.02 and count * size < width for size in _SIZES):
            break
    else:
        count = 2
    return {"count": count, "diameter": math.sqrt(4 * area / math.pi / count)}
