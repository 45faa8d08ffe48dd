"""The study of the PEER database: our column beside perfect bond and Bond_SP01, with the loops over the tests'."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, get_args

import numpy as np

from opsbond.fem.columns.mesh import ColumnMesh
from opsbond.fem.columns.usual_models import UsualModel, run_usual_model
from opsbond.materials.quantities import Array
from opsbond.models import Column
from opsbond.models.resolved.column import ResolvedColumn
from opsbond.models.resolving.column import CONE
from opsbond.models.specimen import resolve
from opsbond.validation.columns import calibration, peer
from opsbond.validation.columns.loops import Loops
from opsbond.validation.columns.peer import MeasuredColumn
from opsbond.validation.columns.scores import COLUMNS, FIGURES, checks, ratios, scores
from opsbond.validation.databases.rows import Database, Selection
from opsbond.validation.study import Calculation, Check, Plot, Run, Runner, Section, Study, Table, worst

OURS, LEFT_OUT = "opsbond", "opsbond, each series left out"
Curves = Sequence[Loops | None]


def _curves(runs: Sequence[Run]) -> Curves:
    return [Loops.of(run) if run.finished else None for run in runs]


def _resolved(test: MeasuredColumn) -> ResolvedColumn:
    return resolve(Column.model_validate(test.column))


def _usual(model: UsualModel, column: dict[str, Any], targets: Sequence[float]) -> dict[str, Any]:
    if not (found := run_usual_model(model, resolve(Column.model_validate(column)), targets)):
        return {"status": "not converged"}
    return {"status": "finished", "curve": {"displacement_mm": found[0].tolist(), "load_N": found[1].tolist()}}


def _study(selection: Selection[MeasuredColumn], run: Runner) -> Study:
    database, rows = selection.database, selection.rows.values()
    flexural, others = ([test for test in rows if test.is_flexural == wanted] for wanted in (True, False))
    runs, other_runs = run([test.case() for test in flexural]), run([test.case() for test in others])
    counts = selection.counts([*runs, *other_runs])
    sections = [*(_flexural(flexural, runs, run, counts) if flexural else ())]
    sections += [_brittle(others, other_runs)] if others else []
    return database.findings(sections)


def _flexural(tests: list[MeasuredColumn], runs: list[Run], run: Runner, counts: Table) -> Iterator[Section]:
    best, constants = calibration.calibrate(tests, run)
    changed = [i for i, constant in enumerate(constants) if not math.isclose(constant, CONE)]
    again = dict(zip(changed, run([calibration.with_cone(tests[i], constants[i]) for i in changed]), strict=True))
    curves = {LEFT_OUT: _curves([again.get(i, each) for i, each in enumerate(runs)]), OURS: _curves(runs)}
    for model in get_args(UsualModel):
        arguments = ({"model": model, "column": test.column, "targets": test.targets} for test in tests)
        curves[model] = _curves(run([Calculation(_usual, each) for each in arguments]))
    found = {name: ratios(tests, each) for name, each in curves.items()}
    in_shear = sum(each.governed_by == "shear" for each in runs)
    yield Section(
        "Columns that failed in flexure",
        "fit",
        f"The ratios are measured over calculated. The constant in the depth of the cone is calibrated: it is "
        f"{CONE:g}, and these tests give {best:g}. With each series left out in turn it is {constants.min():g} to "
        f"{constants.max():g}, and the checks are on those runs. {_REMARKS} "
        f"The shear check governs {in_shear} of them.",
        [Table({"Model": "", **COLUMNS}, [(name, *scores(table)) for name, table in found.items()]), counts],
        [*checks(found[LEFT_OUT]), _mesh_check(tests, run)],
    )
    yield _by_group(tests, found)
    yield _without_outliers(tests, found)
    columns = {"Column": ""} | {f"{figure}, {name}": ".2f" for name in (OURS, "Bond_SP01") for figure in FIGURES}
    cells = np.hstack([found[OURS], found["Bond_SP01"]]).tolist()
    table = Table(columns, [(test.title, *row) for test, row in zip(tests, cells, strict=True)])
    plots = [_loops(test, {name: curves[name][i] for name in ("Bond_SP01", OURS)}) for i, test in enumerate(tests)]
    yield Section("Every column", "fit", "The load is the base moment over the length.", [table], plots=plots)


def _mesh_check(tests: list[MeasuredColumn], run: Runner) -> Check:
    """It takes the first column of each series."""
    firsts = list({test.series: test for test in reversed(tests)}.values())
    halves = [ColumnMesh(_resolved(test)).default_length / 2 for test in firsts]
    usual = [calibration.one_cycle(test, test.case()) for test in firsts]
    finer = [calibration.one_cycle(x, x.case(), element_length=half) for x, half in zip(firsts, halves, strict=True)]
    change = worst(*(calibration.stiffness_ratios(firsts, cases, run) for cases in (usual, finer)))
    return Check("Greatest change of stiffness with half the mesh", change, 0.03, relation="under")


def _by_group(tests: list[MeasuredColumn], found: Mapping[str, Array]) -> Section:
    tables = []
    for heading, names in (("Kind", [test.kind for test in tests]), ("Series", [test.series for test in tests])):
        rows = [
            (f"{group}: {model}", *scores(found[model][np.array(names) == group]))
            for group in dict.fromkeys(names)
            for model in (LEFT_OUT, "Bond_SP01")
        ]
        tables.append(Table({heading: "", **COLUMNS}, rows))
    return Section("By kind of column and by series", "fit", "A series is all the tests of one first author.", tables)


def _without_outliers(tests: list[MeasuredColumn], found: Mapping[str, Array]) -> Section:
    series, misses = (
        np.array([test.series for test in tests]),
        np.nan_to_num(np.abs(np.log(found[OURS][:, 2].clip(1e-9)))),
    )
    furthest = max(dict.fromkeys(series.tolist()), key=lambda name: misses[series == name].sum())
    rows = [
        (f"{model}, without {furthest}", *scores(found[model][series != furthest])) for model in (OURS, "Bond_SP01")
    ]
    spiked = np.nan_to_num(np.abs(found["Bond_SP01"][:, 1] - 1)).argmax()
    rows.append(("Bond_SP01, without its worst peak", *scores(np.delete(found["Bond_SP01"], spiked, axis=0))))
    text = "The series is the one with the most error in our energy. These exclusions are chosen by the errors."
    return Section("Without the outliers", "fit", text, [Table({"Model": "", **COLUMNS}, rows)])


def _brittle(tests: list[MeasuredColumn], runs: list[Run]) -> Section:
    rows, curves, of_laps = [], _curves(runs), []
    for test, each, loops, (_, peak, energy) in zip(tests, runs, curves, ratios(tests, curves).tolist(), strict=True):
        drift = test.loops.at_peak()[1] / loops.at_peak()[1] if loops else math.nan
        capacity = test.loops.figures(test.level).peak / 1e3 / each.capacity
        rows.append((test.title, test.column.get("lap"), test.failure, each.governed_by, capacity, peak, drift, energy))
        of_laps += [(peak, drift, max(energy, 1 / energy))] * ("lap" in test.column)
    columns = {"Column": "", "Lap, mm": ".0f", "Failed in": "", "Governed by": ""}
    columns |= dict.fromkeys(("Capacity", "FE peak", "Drift at the peak", "Energy"), ".2f")
    found = []
    if of_laps:
        peaks, drifts, energies = np.array(of_laps).T
        found = [
            Check("Spliced columns: greatest error of the FE peak", worst(peaks, 1), 0.1),
            Check("Spliced columns: greatest error of the drift at the peak", worst(drifts, 1), 0.3),
            Check("Spliced columns: greatest factor on the energy", float(energies.max()), 1.5, ".2f"),
        ]
    return Section(
        "Columns that failed in shear, with and without laps",
        "prediction",
        "The ratios are measured over calculated. The FE model does not fail in shear, so only the capacity counts "
        "that. Lynn's columns were bent in double curvature and spliced at one end, but run as spliced cantilevers.",
        [Table(columns, rows)],
        found,
        [_loops(test, {OURS: loops}) for test, loops in zip(tests, curves, strict=True)],
    )


def _loops(test: MeasuredColumn, curves: Mapping[str, Loops | None]) -> Plot:
    series = [test.loops.series("Test", 6)]
    series += [
        x.series(name, int(name != OURS), "line" if name == OURS else "dashed") for name, x in curves.items() if x
    ]
    return Plot(test.title, "Top displacement (mm)", "Lateral load (kN)", series)


_REMARKS = (
    "The form of that depth, the footing's bearing stiffness, the hinge's length and the truss in shear were chosen "
    "with all these tests in view, and are not left out."
)

COLUMN_LOOPS = Database(
    name="columns",
    title="Columns under reversed drift",
    source="Berry, Parrish and Eberhard (2004), the PEER Structural Performance Database",
    columns=peer.COLUMNS,
    words=peer.WORDS,
    row=peer.measured_column,
    study=_study,
    numbered_by="id",
    remarks=_REMARKS,
    assumed=(
        "Each column follows its measured reversals to 6 % drift, or until it has lost a fifth of its strength.",
        "The stiffness is the secant to the calculated first yield, or to 0.85 of the measured peak if that is less.",
        "The bars harden at 1 % of their modulus, and are fully anchored in a footing of the column's concrete.",
        "Bond_SP01 has su = 35 sy, fu = 1.5 fy, b = 0.4 and R = 0.6, and was not calibrated on these tests.",
    ),
    not_reproduced=("The loss of strength from the buckling and the fracture of bars.",),
)
