"""Finding the load, and its unit, in a data logger's table."""

import itertools
import os
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from opsbond.materials.description import printable
from opsbond.materials.quantities import Array, Quantity
from opsbond.materials.units import unit_named
from opsbond.models.traffic.history import LoadHistory
from opsbond.progress import spinner
from opsbond.readers.curve_header import Column, choose_column, columns, unit_factor
from opsbond.readers.tables import Table, Wanted, is_word, table_blocks

_HISTORY = Wanted("a load history", "a load", "sheet", series=True)
_MOST_MISSING = 0.1  # of the rows
_NO_READING = (
    999,
    999.9,
    999.99,
    6999,
    7999,
    9999,
    9999.9,
    9999.99,
    99_999,
    999_999,
)  # as loggers mark it, of either sign
_OVERFLOW = 1e30
_LONG = 200_000  # rows, which take about a second


def read_history(
    path: str | os.PathLike[str],
    *,
    days: Quantity,
    column: str | int | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    decimal: Literal[".", ","] | None = None,
    factor: float = 1.0,
) -> LoadHistory:
    """Read a measured history of the total load from a CSV file, a TSV file or a spreadsheet, and count its cycles.

    The column and its unit are recognised from the header. The arguments settle whatever the header leaves open. A long
    file shows its progress in a terminal or a notebook.

    Args:
        path: The file, with its rows in order of time. Text may have any length, and any common separator, decimal
            mark and encoding.
        days: The time in service that the record stands for, in days.
        column: The column of the load, by its name or by its number from 1. By default it is recognised.
        unit: "N", "kN", "MN", "daN", "kgf", "tf", "lbf" or "kip". By default it is the unit in the header.
        sheet: The sheet of a workbook. It is needed only if several sheets hold numbers.
        decimal: The decimal mark. It is needed only if every number, such as 12,345, can be read in two ways.
        factor: A factor on every load. Give -1 for a record in which the load is negative.

    Returns:
        The history, ready for `Fatigue`. Its `notes` say which column was read and what was left out.

    Raises:
        ValueError: If the file cannot be read, leaves the column, the unit or the decimal mark in question, or lacks a
            load in over a tenth of its rows. The message names the argument to give.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("week.csv").write_text("Load (kN)\\n" + "20\\n80\\n" * 500)
        >>> ob.read_history("week.csv", days=7).cycles
        ((20000.0, 80000.0, 500.0),)
    """
    with ExitStack() as display:
        loads = loads_in(Path(path), display, column, unit, sheet, decimal)
        return LoadHistory.model_validate({"days": days, "factor": factor, **loads})


def loads_in(
    path: Path, display: ExitStack, column: object, unit: object, sheet: object, decimal: object
) -> dict[str, Any]:
    """Return the `loads` of a file in N, and the `notes` on them, as keys of a `LoadHistory`.

    A long file shows a spinner in `display`, which the caller closes once the cycles have been counted.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal: {decimal!r} is not known; give "." or ","')
    blocks = table_blocks(path, None if sheet is None else str(sheet), _HISTORY)
    first = next(blocks)
    try:
        found = columns(first)
        load = found[0] if len(found) == 1 and column is None else _chosen(found, column)
        size = unit_factor(load, "force", None if unit is None else str(unit), "unit")
        mark = str(decimal or _decimal_mark(first))
    except ValueError as error:
        raise ValueError(f"{path} {error}") from None
    lead = next(i for i, cell in enumerate(first.rows[0]) if str(cell).strip())
    timing = [i for i in {0, lead} - {load.index} if not _starts_with_letter(first.rows[0][i])]
    tables = (replace(table, decimal=mark) for table in itertools.chain([first], blocks))
    loads = _gathered((_readings(table, load.index, timing) for table in tables), display)
    rows, loads = len(loads), _real(loads)
    if (missing := rows - len(loads)) > max(_MOST_MISSING * rows, 5) or not len(loads):
        cure = "remove them, and give the days that the rest stands for"
        raise ValueError(f"{path} has no load in {missing} of its {rows} rows, and their cycles would be lost; {cure}")
    loads *= size
    reach = f"from {loads.min() / 1e3:.4g} to {loads.max() / 1e3:.4g} kN"
    notes = [f"the load history is {load} of {path.name}, with {len(loads)} readings {reach}"]
    notes += [f"rows of the history without a load are left out: {missing}"] * bool(missing)
    if (stated := unit_named(load.unit or "")) and stated.factor != size:
        notes.append(f"the history is read in {unit} as asked, though its header says {load.unit}")
    return {"loads": loads, "notes": tuple(map(printable, notes))}


def _gathered(blocks: Iterable[Array], display: ExitStack) -> Array:
    found, rows, show = [], 0, None
    for block in blocks:
        found.append(block)
        if (rows := rows + len(block)) >= _LONG:
            show = show or display.enter_context(spinner("Load history:"))
            show(f"{rows:,} rows read")
    if show:
        show(f"counting the cycles in {rows:,} rows")
    return np.concatenate(found)


def _chosen(found: list[Column], column: object) -> Column:
    return choose_column(found, "force", None if column is None else str(column), "column")


def _decimal_mark(table: Table) -> str:
    """Semicolons between the columns go with decimal commas, and any other doubtful pairing is asked about."""
    if table.decimal_is_guessed and (table.decimal == ",") != (table.separator == ";"):
        doubt = f"has numbers such as 12{table.decimal}345, which can be read in two ways"
        raise ValueError(f'{doubt}; give its decimal mark, as decimal = "." or ","')
    return table.decimal


def _starts_with_letter(cell: object) -> bool:
    return isinstance(cell, str) and cell.lstrip(' "')[:1].isalpha()


def _readings(table: Table, index: int, timing: list[int]) -> Array:
    """Return a column, with NaN in the rows of totals. A word in one of the `timing` columns marks them."""
    values = table.column(index)
    for at in timing:
        worded = (i for i, row in enumerate(table.rows) if len(row) > at and _starts_with_letter(row[at]))
        values[[i for i in worded if is_word(table.rows[i][at])]] = np.nan
    return values


def _real(readings: Array) -> Array:
    """Return the readings without gaps, overflows, or a logger's marks for them that lie far beyond all the rest."""
    readings = readings[np.abs(readings) < _OVERFLOW]
    marked = np.isin(sizes := np.abs(readings), _NO_READING)
    if not marked.any() or marked.all():
        return readings
    return np.compress(~marked | (sizes <= 2 * sizes.max(where=~marked, initial=0)), readings)
