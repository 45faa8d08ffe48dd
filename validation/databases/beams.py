"""What the databases share: a row of the file, and the beam that is made of it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

Record = Mapping[str, object]

_SIZES = 6, 8, 10, 12, 13, 14, 15, 16, 18, 19, 20, 22, 25, 28, 32


@dataclass(frozen=True)
class Estimate:
    """A peak moment in N mm, with its failure mode where that is known."""

    moment: float
    mode: str | None = None


@dataclass(frozen=True)
class Row:
    """`case` holds the keys of a case file. `baselines` go by name, and `groups` are the kinds of beam it is among."""

    name: str
    case: dict[str, Any]
    measured: Estimate
    baselines: dict[str, Estimate]
    groups: tuple[str, ...]


class LeftOut(Exception):
    """A row is not part of the study. The message is the reason, by which such rows are counted."""


@dataclass(frozen=True)
class Database:
    """`row` makes a beam of a record. The first of the baselines is the one to beat."""

    name: str
    title: str
    source: str
    columns: tuple[str, ...]
    words: tuple[str, ...]  # the columns among them that hold text
    row: Callable[[Record], Row]
    distinct: bool  # whether a row that repeats an earlier one is left out
    groups: tuple[str, ...]
    remarks: str  # on the baselines, and on whatever was chosen with the errors in view
    assumed: tuple[str, ...]
    not_reproduced: tuple[str, ...]


def number(record: Record, column: str, *, may_be_zero: bool = False) -> float:
    cell = record[column]
    if isinstance(cell, bool) or not isinstance(cell, int | float) or not math.isfinite(cell):
        raise LeftOut(f"no number in '{column}'")
    if cell < 0 or not (cell or may_be_zero):
        raise LeftOut(f"'{column}' is not above zero")
    return float(cell)


def word(record: Record, column: str, *choices: str) -> str:
    if (found := str(record[column]).strip().upper()) not in choices:
        raise LeftOut(f"'{column}' is none of {', '.join(choices)}")
    return found


def bars(area: float, width: float) -> dict[str, float]:
    """The count and diameter that give exactly this area: of a stock size if one is within 2 %, or else two bars."""
    for count in (2, 3, 4, 1):
        if any(abs(count * math.pi * size**2 / 4 / area - 1) < 0.02 and count * size < width for size in _SIZES):
            break
    else:
        count = 2
    return {"count": count, "diameter": math.sqrt(4 * area / math.pi / count)}
