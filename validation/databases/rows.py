"""The description of a database file, and the selection of its usable rows."""

import math
import warnings
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from opsbond.materials import RangeWarning
from opsbond.validation.study import Run, Runner, Section, Study, Table

Record = Mapping[str, object]
R = TypeVar("R")

STUDY = "Reference"  # the column that names a row's study, where a file has one
HISTORY = "history"  # the key of a row's measured displacements and forces, or of None if it has none


class LeftOut(Exception):
    """A row is not part of the study. The message is the reason, by which such rows are counted."""


@dataclass(frozen=True, kw_only=True)
class Database(Generic[R]):
    """A public database. `row` makes a test from a record, and `study` runs and scores those tests."""

    name: str
    title: str
    source: str
    columns: tuple[str, ...]
    words: tuple[str, ...] = ()  # the columns among them that hold text
    row: Callable[[Record], R]
    study: "Callable[[Selection[R], Runner], Study]"
    distinct: bool = False  # if True, a row that repeats an earlier one is left out
    has_other_tables: bool = False  # if True, only its own columns of the sheet are read
    groups: tuple[str, ...] = ()
    remarks: str  # describes the baselines, and any choice made after seeing the errors
    assumed: tuple[str, ...]
    not_reproduced: tuple[str, ...]
    # If another sheet names the studies of the same rows: a column of that sheet, and the one here that it repeats.
    studies_by: tuple[str, str] | None = None
    # The column that numbers the tests, if they may be in several files and each has a file in the folder "histories".
    numbered_by: str | None = None

    def findings(self, sections: Sequence[Section]) -> Study:
        return Study(self.title, self.source, sections, self.assumed, self.not_reproduced)


@dataclass(frozen=True)
class Selection(Generic[R]):
    """The usable rows of a file by their line, and the count of the others by the reason for leaving them out."""

    database: Database[R]
    rows: dict[int, R]
    left_out: Counter[str]

    def counts(self, runs: Sequence[Run]) -> Table:
        statuses = Counter(run.summary["status"] for run in runs).most_common()
        return self.counts_with([("Run", len(self.rows)), *((f"Of those, {status}", n) for status, n in statuses)])

    def counts_with(self, more: Sequence[tuple[str, int]]) -> Table:
        """Return the count of the rows in the file and of those left out, followed by `more`."""
        left_out = ((f"Left out: {reason}", count) for reason, count in self.left_out.most_common())
        return Table(
            {"Rows": "", "Count": "d"}, [("In the file", len(self.rows) + self.left_out.total()), *left_out, *more]
        )


def select(database: Database[R], records: Mapping[int, Record]) -> Selection[R]:
    rows, left_out, seen = {}, Counter[str](), set[tuple[object, ...]]()
    for line, record in records.items():
        try:
            if database.distinct:
                if tuple(record.values()) in seen:
                    raise LeftOut("repeats an earlier row")
                seen.add(tuple(record.values()))
            with warnings.catch_warnings(action="ignore", category=RangeWarning):  # each run lists its own
                rows[line] = database.row(record)
        except LeftOut as reason:
            left_out[str(reason)] += 1
        except (ValueError, ArithmeticError):
            left_out["its numbers make no specimen"] += 1
    return Selection(database, rows, left_out)


def number(record: Record, column: str, *, may_be_zero: bool = False) -> float:
    cell = record.get(column)
    if isinstance(cell, bool) or not isinstance(cell, int | float) or not math.isfinite(cell):
        raise LeftOut(f"no number in '{column}'")
    if cell < 0 or not (cell or may_be_zero):
        raise LeftOut(f"'{column}' is not above zero")
    return float(cell)


def word(record: Record, column: str, *choices: str) -> str:
    if (found := str(record[column]).strip().upper()) not in choices:
        raise LeftOut(f"'{column}' is none of {', '.join(choices)}")
    return found
