"""Finding the slip and the force, and their units, in a laboratory's table."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from opsbond.models.closed.measured import MeasuredCurve
from opsbond.tables import Table, read_table

UNITS = {
    "slip": {"mm": 1.0, "m": 1e3, "cm": 10.0, "um": 1e-3, "in": 25.4, "inch": 25.4},
    "force": {"n": 1.0, "kn": 1e3, "dan": 10.0, "kgf": 9.80665, "lbf": 4.4482216152605, "kip": 4448.2216152605},
}
_WORDS = {
    "slip": "slip schlupf glissement deslizamiento deslizamento escorregamento scorrimento",
    "movement": "displacement disp lvdt stroke extension crosshead weg verschiebung déplacement desplazamiento",
    "force": "force load pull kraft last charge effort carga fuerza força forca forza carico",
}
_LETTERS = {"slip": ("s", "δ", "delta"), "force": ("f", "p")}
_OTHER_UNITS = {"s", "sec", "min", "ms", "mpa", "c", "%", "v"}


@dataclass(frozen=True)
class _Column:
    index: int
    label: str
    name: str  # the label without its row of units

    @property
    def words(self) -> list[str]:
        spaced = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", self.label)  # LoadedSlip
        return re.findall(r"[^\W\d_]+|%", re.sub("[\u00b5\u03bc\u039c]", "u", spaced).casefold())

    @property
    def unit(self) -> str | None:
        """What is in its last brackets, or else its last word if that is a unit."""
        if brackets := re.findall(r"[(\[]([^)\]]*)[)\]]", self.label):
            inside = _Column(0, brackets[-1], "").words
            if not {"loaded", "free"}.intersection(inside):
                return "/".join(inside) or None
        last = self.words[-1:]
        known = last and (last[0] in _OTHER_UNITS or any(last[0] in units for units in UNITS.values()))
        return last[0] if known and self.words != ["s"] else None

    def says(self, kind: str) -> bool:
        return bool(
            set(_WORDS[kind].split()).intersection(self.words)
            or self.words[:1] in [[w] for w in _LETTERS.get(kind, ())]
        )

    def rank(self, kind: str) -> tuple[bool, ...]:
        """How sure it is to be the column of that kind. All False rules it out."""
        has_unit, named = self.unit in UNITS[kind], self.says(kind)
        moves = kind == "slip" and self.says("movement")
        if not has_unit and (self.unit in _OTHER_UNITS or any(self.unit in units for units in UNITS.values())):
            return (False,) * 4
        if kind == "force" and self.says("slip"):
            return (False,) * 4
        return named and has_unit, named, moves, has_unit


def read_curve(
    path: str | os.PathLike[str],
    *,
    slip_column: str | int | None = None,
    force_column: str | int | None = None,
    slip_unit: str | None = None,
    force_unit: str | None = None,
    end: Literal["loaded", "free"] | None = None,
    sheet: str | None = None,
) -> MeasuredCurve:
    """Read a force-slip curve from CSV, TSV or a spreadsheet. The arguments settle what the header leaves open.

    A column goes by its name, or by its number from 1. A `ValueError` names the flag of `opsbond fit` that is needed,
    and that flag's argument here has the same name.
    """
    path = Path(path)
    table = read_table(path, sheet)
    try:
        columns = _columns(table)
        slip, force = _choose(columns, "slip", slip_column, end), _choose(columns, "force", force_column, None)
        if slip is force:
            raise ValueError(
                f"has column {slip.index + 1} as both slip and force; check --slip-column and --force-column"
            )
        factors = _factor(slip, "slip", slip_unit), _factor(force, "force", force_unit)
    except ValueError as error:
        raise ValueError(f"{path} {error}") from None
    slips, loads = (table.column(column.index) * factor for column, factor in zip((slip, force), factors, strict=True))
    whole = np.isfinite(slips) & np.isfinite(loads)
    if (first := table.numeric[0]) not in (slip.index, force.index):  # a word there marks a row of totals
        whole &= np.isfinite(table.column(first)) | [
            not str(row[first : first + 1]).strip("[]' ") for row in table.rows
        ]

    notes = [f"slip is {_named(slip)}, and force is {_named(force)}"]
    notes += ["the slip has no unit, and is taken as mm"] * (not (slip.unit or slip_unit))
    notes += [f"{(~whole).sum()} rows without both numbers are left out"] * (not whole.all())
    if slip.says("movement") and not slip.says("slip"):
        notes.append(
            "that movement is taken as slip, so it must not hold the stretch of the free bar or of the machine"
        )
    at = end or ("free" if _is_free(slip) else "loaded")
    return MeasuredCurve(slips[whole], loads[whole], end=at, name=path.name, notes=tuple(notes))


def _is_free(column: _Column) -> bool:
    return bool({"free", "unloaded", "frei", "freies", "libre", "livre"}.intersection(column.words))


def _named(column: _Column) -> str:
    return f"'{column.label}'" if column.label else f"column {column.index + 1}"


def _columns(table: Table) -> list[_Column]:
    """The header is the last row above the numbers with two cells or more, and the one before if that holds units."""
    rows = [row for row in table.head if sum(map(bool, row)) >= 2][-2:]
    if table.head and any(_is_unit(cell) for cell in table.head[-1]) and table.head[-1] not in rows:
        rows = [*rows[-1:], table.head[-1]]
    if not (
        len(rows) == 2
        and any(map(_is_unit, rows[1]))
        and not any(_Column(0, c, "").says("slip") for c in rows[1] if len(c) > 3)
    ):
        rows = rows[-1:]
    if rows and table.numeric[-1] >= max(map(len, rows)):
        cure = "if it has decimal commas, save it with semicolons or tabs between the columns"
        raise ValueError(f"has more columns of numbers than its header has names; {cure}")
    cells = [[row[i] if i < len(row) else "" for row in rows] for i in table.numeric]
    return [
        _Column(i, " ".join(filter(None, parts)), parts[0] if parts else "")
        for i, parts in zip(table.numeric, cells, strict=True)
    ]


def _is_unit(cell: str) -> bool:
    words = _Column(0, cell, "").words
    return len(words) == 1 and any(words[0] in units for units in UNITS.values())


def _choose(columns: list[_Column], kind: str, given: str | int | None, end: str | None) -> _Column:
    if given is not None:
        text = str(given).strip().casefold()
        found = [c for c in columns if text in (c.label.casefold(), c.name.casefold(), str(c.index + 1))]
        found = found or [column for column in columns if not text.isdigit() and text in column.label.casefold()]
    else:
        best = max(column.rank(kind) for column in columns)
        found = [column for column in columns if any(best) and column.rank(kind) == best]
        if kind == "slip" and len(found) > 1:
            found = [column for column in found if _is_free(column) == (end == "free")] or found
    if len(found) == 1:
        return found[0]
    problem = f"several columns that could be the {kind}" if found else f"no column that is clearly the {kind}"
    problem = problem if found or given is None else f"no column '{given}' of numbers"
    choices = ", ".join(
        f"{column.index + 1} {_named(column) if column.label else ''}".strip() for column in found or columns
    )
    raise ValueError(f"has {problem}; give --{kind}-column one of: {choices}")


def _factor(column: _Column, kind: str, given: str | None) -> float:
    unit = column.unit if given is None else "/".join(_Column(0, given, "").words)
    if unit in UNITS[kind] or (unit is None and kind == "slip"):
        return UNITS[kind][unit or "mm"]
    choices = "mm, m, cm, um, in" if kind == "slip" else "N, kN, daN, kgf, lbf, kip"
    problem = (
        f"gives no unit for the {kind}" if unit is None else f"has the {kind} in '{given or unit}', which is not known"
    )
    raise ValueError(f"{problem}; give --{kind}-unit one of {choices}")
