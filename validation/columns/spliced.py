"""The study of lap-spliced cantilevers in the ACI 369 table, which has their peaks but no histories."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from opsbond.validation.columns.loops import Loops
from opsbond.validation.columns.peer import layer
from opsbond.validation.databases.rows import Database, LeftOut, Record, Selection, number
from opsbond.validation.study import Check, Plot, Run, Runner, Section, Series, Study, Table, worst

_INCH, _PSI, _KIP = 25.4, 0.00689476, 4448.22
DRIFTS = 0.005, 0.0075, 0.01, 0.015, 0.02, 0.03
_LENGTHS = {
    "height": "Section depth (h) [in.]",
    "width": "Section width (b) [in.]",
    "depth": "d1 [in.]",
    "length": "a [in.]",
    "clear": "lc [in.]",
    "bar": "Bar dia. [in.]",
    "tie": "Trans. bar dia. [in.]",
    "spacing": "Spacing of trans. reinf. (s) [in.]",
    "lap": "Splice length [in.]",
}
_STRESSES = {"fc": "f'c [psi]", "fy": "fy (longi. reinf.) [psi]", "fyt": "fy (trans. reinf.) [psi]"}
_COUNTS = {
    "face": "Longi. bars along first face (perp.)",
    "middle": "Longi. bars in middle layers (parl.)",
    "legs": "Trans. reinf. legs parl. to load",
}
_NAMES = "First Author", "Col.Name"
_AXIAL, _PEAK = "Axial load(P) [kips]", "Maximum lateral load (primary) (Vmax1) [kips]"
_SPLICED, _AT_PEAK = "Spliced longi. bars", "Drift ratio at Vmax1 [%]"


@dataclass(frozen=True)
class SplicedColumn:
    """A test, with its measured `peak` in N and its `drift` at that load."""

    name: str
    column: dict[str, Any]
    peak: float
    drift: float

    def case(self, **changes: Any) -> dict[str, Any]:
        targets = [sign * drift * self.column["length"] for drift in DRIFTS for sign in (1, -1, 1, -1)]
        return {"column": self.column | changes, "analysis": {"kind": "cyclic", "targets": targets}}


def _row(record: Record) -> SplicedColumn:
    if record[_SPLICED] != 1 or not record[_LENGTHS["lap"]]:
        raise LeftOut("its bars are not spliced")
    mm = {key: _INCH * number(record, name) for key, name in _LENGTHS.items()}
    mpa = {key: _PSI * number(record, name) for key, name in _STRESSES.items()}
    face, middle, legs = (round(number(record, name, may_be_zero=True)) for name in _COUNTS.values())
    if mm["clear"] > 1.5 * mm["length"]:
        raise LeftOut("it is no cantilever")
    depths = np.linspace(mm["height"] - mm["depth"], mm["depth"], middle + 2).tolist()
    rows = zip([face, *[2] * middle, face], depths, strict=True)
    column = {
        "length": mm["length"],
        "section": {"kind": "rectangle", "width": mm["width"], "height": mm["height"]},
        "concrete": {"fc": mpa["fc"]},
        "axial_load": _KIP * number(record, _AXIAL, may_be_zero=True),
        "bars": [layer(count, mm["bar"], depth, mpa["fy"]) for count, depth in rows],
        "stirrups": [{"diameter": mm["tie"], "spacing": mm["spacing"], "fy": mpa["fyt"], "legs": legs}],
        "lap": mm["lap"],
    }
    name = " ".join(str(record[key]) for key in _NAMES)
    return SplicedColumn(name, column, _KIP * number(record, _PEAK), number(record, _AT_PEAK) / 100)


def _peak(test: SplicedColumn, run: Run) -> tuple[float, float]:
    """Return the measured peak and the drift at it, each over the calculated one."""
    if not run.finished:
        return np.nan, np.nan
    load, displacement = Loops.of(run).at_peak()
    return test.peak / load, test.drift * test.column["length"] / displacement


def _study(selection: Selection[SplicedColumn], run: Runner) -> Study:
    database, tests = selection.database, list(selection.rows.values())
    runs, whole = run([test.case() for test in tests]), run([test.case(lap=None) for test in tests])
    ours, continuous = (np.array(list(map(_peak, tests, each))) for each in (runs, whole))
    rows = [
        (test.name, test.peak / 1e3, test.drift, *ratios, each.governed_by, *others)
        for test, each, ratios, others in zip(tests, runs, ours.tolist(), continuous.tolist(), strict=True)
    ]
    columns = {
        "Column": "",
        "Test, kN": ".0f",
        "At a drift of": ".2%",
        "Peak": ".2f",
        "Drift": ".2f",
        "Governed by": "",
    }
    columns |= {"Peak with no lap": ".2f", "Drift with no lap": ".2f"}
    plots = [
        Plot(
            test.name,
            "Top displacement (mm)",
            "Lateral load (kN)",
            [
                Loops.of(other).series("Continuous bars", 1, "dashed"),
                Loops.of(each).series("Lapped bars", 0),
                Series("Measured peak", [test.drift * test.column["length"]], [test.peak / 1e3], "crosses", 6),
            ],
        )
        for test, each, other in zip(tests, runs, whole, strict=True)
    ]
    checks = [
        Check("Greatest error of the peak", worst(ours[:, 0], 1), 0.1),
        Check("Greatest error of the drift at the peak", worst(ours[:, 1], 1), 0.3),
    ]
    text = f"The ratios are measured over calculated. {database.remarks}"
    section = Section(
        "Spliced columns", "prediction", text, [Table(columns, rows), selection.counts(runs)], checks, plots
    )
    return database.findings([section])


SPLICED_COLUMNS = Database(
    name="spliced-columns",
    title="Columns with short lap splices",
    source="Ghannoum, Sivaramakrishnan and others, the ACI 369 database of rectangular columns",
    columns=(
        *_NAMES,
        *_LENGTHS.values(),
        *_STRESSES.values(),
        *_COUNTS.values(),
        *(_AXIAL, _PEAK, _SPLICED, _AT_PEAK),
    ),
    words=_NAMES,
    row=_row,
    study=_study,
    has_other_tables=True,
    remarks="The lap has the default ribbed law, and no constant was fitted to these tests.",
    assumed=(
        "The history is two cycles at each of 0.5, 0.75, 1, 1.5, 2 and 3 % drift, also for the near-fault test S20HIN.",
        "The table's forces are lateral loads, not corrected for P-Delta.",
        "The bars harden at 1 % of their modulus, and are fully anchored in the footing.",
    ),
    not_reproduced=("The energy of these tests, as the table has no histories.",),
)
