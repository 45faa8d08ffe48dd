"""The study of a database: every row run, counted and scored beside the baselines."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from opsbond.materials.quantities import Array
from opsbond.validation.databases.beams import Database, LeftOut, Record, Row
from opsbond.validation.study import Check, Plot, Run, Runner, Section, Series, Study, Table

_UNSAFE = 1.25
_SCORES = {
    "Method": "",
    "Beams": "d",
    "Median error": ".1%",
    "Median of test over calculated": ".2f",
    "CoV of that": ".3f",
    "Over 25 % too high": ".1%",
    "FE is closer in": ".0%",
}


class Score(NamedTuple):
    beams: int
    median_error: float
    bias: float
    cov: float
    unsafe: float


def score(calculated: Array, measured: Array) -> Score:
    """A beam with no result, which is NaN, counts as an infinite error. The other figures leave it out."""
    ratios = calculated / measured
    error = float(np.median(np.where(np.isnan(ratios), np.inf, np.abs(ratios - 1))))
    if not (found := ratios[ratios > 0]).size:
        return Score(len(ratios), error, np.nan, np.nan, np.nan)
    cov = float(np.std(1 / found, ddof=1) / np.mean(1 / found)) if found.size > 1 else np.nan
    return Score(len(ratios), error, float(np.median(1 / found)), cov, float(np.mean(found > _UNSAFE)))


@dataclass(frozen=True)
class Selection:
    """The rows of a file by their line, and the others counted by the reason."""

    database: Database
    rows: dict[int, Row]
    left_out: Counter[str]


def select(database: Database, records: Mapping[int, Record]) -> Selection:
    rows, left_out, seen = {}, Counter[str](), set[tuple[object, ...]]()
    for line, record in records.items():
        try:
            if database.distinct and tuple(record.values()) in seen:
                raise LeftOut("repeats an earlier row")
            seen.add(tuple(record.values()))
            rows[line] = database.row(record)
        except LeftOut as reason:
            left_out[str(reason)] += 1
        except (ValueError, ArithmeticError):
            left_out["its numbers make no section"] += 1
    return Selection(database, rows, left_out)


def study(selection: Selection, run: Runner) -> Study:
    database, rows = selection.database, list(selection.rows.values())
    runs = run([row.case for row in rows])
    measured = np.array([row.measured.moment for row in rows]) / 1e6
    moments = {"FE": np.array([r.kn * row.case["beam"]["shear_span"] / 2e3 for r, row in zip(runs, rows, strict=True)])}
    moments |= {name: np.array([row.baselines[name].moment for row in rows]) / 1e6 for name in rows[0].baselines}
    scores = {name: score(found, measured) for name, found in moments.items()}
    baseline = list(moments)[1]
    counts = [
        ("In the file", len(rows) + selection.left_out.total()),
        *((f"Left out: {reason}", count) for reason, count in selection.left_out.most_common()),
        ("Run", len(rows)),
        *((f"Of those, {status}", n) for status, n in Counter(r.summary["status"] for r in runs).most_common()),
    ]
    finished = float(np.mean([r.finished for r in runs]))
    below = "Median error, which must be under the baseline's"
    errors = {name: np.abs(found / measured - 1) for name, found in moments.items()}
    closer = {name: float(np.mean(errors["FE"] < error)) for name, error in errors.items() if name != "FE"}
    overall = Section(
        "Peak moment",
        "prediction",
        "The error is that of the calculated moment, over the measured one. A run that did not finish counts as an "
        f"infinite error. {database.remarks}",
        [
            Table(_SCORES, [(name, *found, closer.get(name)) for name, found in scores.items()]),
            Table({"Rows": "", "Count": "d"}, counts),
        ],
        [
            Check(below, scores["FE"].median_error, scores[baseline].median_error, relation="under"),
            Check("Runs that finished", finished, 0.99, relation="at least"),
        ],
        _plots(moments, measured),
    )
    groups = {group: np.array([group in row.groups for row in rows]) for group in database.groups}
    modes = np.array([r.mode for r in runs])
    groups |= {f"FE gives: {mode}": modes == mode for mode in sorted(set(modes.tolist()))}
    sections = [
        overall,
        Section("By kind of beam", "prediction", "Groups overlap.", [_by_group(groups, moments, measured)]),
        *([_modes(rows, runs)] if rows[0].measured.mode else []),
        Section("Every beam", "prediction", "By its line in the file.", [_every(selection, runs, moments, measured)]),
    ]
    return Study(database.title, database.source, sections, database.assumed, database.not_reproduced)


def _by_group(groups: Mapping[str, np.ndarray], moments: Mapping[str, Array], measured: Array) -> Table:
    rows = []
    for name, these in groups.items():
        if these.any():
            ours, theirs = (score(found[these], measured[these]) for found in list(moments.values())[:2])
            errors, unsafe = (ours.median_error, theirs.median_error), (ours.unsafe, theirs.unsafe)
            rows.append((name, ours.beams, *errors, ours.bias, *unsafe))
    columns = {"Group": "", "Beams": "d", "FE median error": ".1%", "Baseline median error": ".1%"}
    return Table(columns | {"Test over FE": ".2f", "FE over 25 % too high": ".1%", "Baseline too high": ".1%"}, rows)


def _modes(rows: Sequence[Row], runs: Sequence[Run]) -> Section:
    tested = [str(row.measured.mode) for row in rows]
    found = {"FE": [run.mode for run in runs]}
    found |= {name: [str(row.baselines[name].mode) for row in rows] for name in rows[0].baselines}
    commonest = Counter(tested).most_common(1)[0][0]
    found[f"Always {commonest}"] = [commonest] * len(rows)
    right = {name: sum(a == b for a, b in zip(tested, modes, strict=True)) for name, modes in found.items()}
    pairs, ours = Counter(zip(tested, found["FE"], strict=True)), sorted(set(found["FE"]))
    return Section(
        "Failure mode",
        "prediction",
        "Flexure is the crushing of the concrete. The last row is a guess that needs no analysis.",
        [
            Table(
                {"Method": "", "Right": "d", "Wrong": "d", "Share right": ".1%"},
                [(name, count, len(rows) - count, count / len(rows)) for name, count in right.items()],
            ),
            Table(
                {"In the test": ""} | {f"FE {mode}": "d" for mode in ours},
                [(mode, *(pairs[mode, other] for other in ours)) for mode in sorted(set(tested))],
            ),
        ],
    )


def _every(selection: Selection, runs: Sequence[Run], moments: Mapping[str, Array], measured: Array) -> Table:
    columns = {"Line": "d", "Name": "", "Test, kN m": ".2f"} | {f"{name}, kN m": ".2f" for name in moments}
    rows = []
    for i, ((line, row), run) in enumerate(zip(selection.rows.items(), runs, strict=True)):
        remarks = " | ".join(filter(None, [run.summary.get("error"), *run.summary.get("warnings", ())]))
        values = (found[i] for found in moments.values())
        rows.append((line, row.name or None, measured[i], *values, row.measured.mode, run.mode, remarks))
    return Table(columns | {"Test mode": "", "FE mode": "", "Warnings": ""}, rows)


def _plots(moments: Mapping[str, Array], measured: Array) -> list[Plot]:
    edges = np.linspace(0.2, 2.2, 26)
    counts = {name: np.histogram(np.clip(found / measured, 0.21, 2.19), edges)[0] for name, found in moments.items()}
    bars = [Series(name, edges, found, "steps", i) for i, (name, found) in enumerate(counts.items())]
    dots = [Series("FE", measured, moments["FE"], "dots")]
    return [
        Plot("FE against test", "Measured moment (kN m)", "FE moment (kN m)", dots, "xy", _UNSAFE),
        Plot("The spread", "Calculated over measured moment (the end bins hold all beyond)", "Beams", bars),
    ]
