"""The study of a database of beams: every row run, counted and scored beside the baselines."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from opsbond.materials.quantities import Array
from opsbond.validation.databases.beams import Row
from opsbond.validation.databases.plate_end_study import plate_end_section
from opsbond.validation.databases.rows import Selection
from opsbond.validation.databases.scores import COLUMNS, UNSAFE, finished_check, score, too_high
from opsbond.validation.study import Check, Plot, Run, Runner, Section, Series, Study, Table

_SCORES = {"Method": "", "Beams": "d", **COLUMNS, "FE is closer in": ".0%"}


def study(selection: Selection[Row], run: Runner, plate_ends: str | None = None) -> Study:
    """`plate_ends` names the group of beams whose plates came off at an end, if there is one."""
    database, rows = selection.database, list(selection.rows.values())
    runs = run([row.case for row in rows])
    measured = np.array([row.measured.moment for row in rows]) / 1e6
    moments = {"FE": np.array([r.kn * row.case["beam"]["shear_span"] / 2e3 for r, row in zip(runs, rows, strict=True)])}
    moments |= {name: np.array([row.baselines[name].moment for row in rows]) / 1e6 for name in rows[0].baselines}
    scores = {name: score(found, measured) for name, found in moments.items()}
    baseline = list(moments)[1]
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
            selection.counts(runs),
        ],
        [
            Check(below, scores["FE"].median_error, scores[baseline].median_error, relation="under"),
            finished_check(moments["FE"]),
        ],
        _plots(moments, measured),
    )
    groups = {group: np.array([group in row.groups for row in rows]) for group in database.groups}
    modes = np.array([r.mode for r in runs])
    groups |= {f"FE gives: {mode}": modes == mode for mode in sorted(set(modes.tolist()))}
    by_kind = [_by_group(groups, moments, measured), _against_baselines(moments)]
    sections = [
        overall,
        Section("By kind of beam", "prediction", "Groups overlap.", by_kind),
        *([_modes(rows, runs)] if rows[0].measured.mode else []),
        *([plate_end_section(rows, runs, groups[plate_ends], run)] if plate_ends else []),
        Section("Every beam", "prediction", "By its line in the file.", [_every(selection, runs, moments, measured)]),
    ]
    return database.findings(sections)


def _by_group(groups: Mapping[str, np.ndarray], moments: Mapping[str, Array], measured: Array) -> Table:
    rows, excess = [], np.nan_to_num(moments["FE"] / measured - 1, nan=-1)
    for name, these in {"All": np.full(len(measured), True), **groups}.items():
        if these.any():
            ours, theirs = (score(found[these], measured[these]) for found in list(moments.values())[:2])
            errors, high = (ours.median_error, theirs.median_error), too_high(moments["FE"][these], measured[these])
            rows.append((name, ours.tests, *errors, ours.bias, ours.unsafe, theirs.unsafe, high, excess[these].max()))
    columns = {"Group": "", "Beams": "d", "FE median error": ".1%", "Baseline median error": ".1%"}
    columns |= {"Test over FE": ".2f", "FE over 25 % too high": ".1%", "Baseline too high": ".1%"}
    return Table(columns | {"Beams too high by FE": "d", "Greatest excess of FE": "+.0%"}, rows)


def _against_baselines(moments: Mapping[str, Array]) -> Table:
    excess = {name: moments["FE"] / found - 1 for name, found in moments.items() if name != "FE"}
    rows = [(name, float(np.mean((each >= 0) & (each <= 0.05)))) for name, each in excess.items()]
    return Table({"Baseline": "", "FE is 0 to 5 % above it in": ".0%"}, rows)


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


def _every(selection: Selection[Row], runs: Sequence[Run], moments: Mapping[str, Array], measured: Array) -> Table:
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
        Plot("FE against test", "Measured moment (kN m)", "FE moment (kN m)", dots, "xy", UNSAFE),
        Plot("The spread", "Calculated over measured moment (the end bins hold all beyond)", "Beams", bars),
    ]
