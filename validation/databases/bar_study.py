"""The study of a database of bond tests on bars, without and then with the restraint of a bearing plate."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from opsbond.materials.bond.details import MAX_KTR
from opsbond.models import Pullout
from opsbond.models.closed.pullout import ExactPullout
from opsbond.validation.databases.pullouts import MOST_UNSAFE, Bands, Comparison, PulloutTest, run_pullouts
from opsbond.validation.databases.rows import Selection
from opsbond.validation.databases.scores import finished_check, left_out_choices, score
from opsbond.validation.study import Calculation, Kind, Runner, Section, Study

STEEL, FRP, PLAIN = "Ribbed steel", "FRP", "Plain steel"
LENGTHS, COVERS = Bands("Length", (5, 10), "diameters"), Bands("Cover", (2, 3.5, 5), "diameters")

_TARGETS = {STEEL: 0.24, FRP: 0.21}  # median errors
_RESTRAINTS = np.linspace(0, MAX_KTR, 11)  # as Ktr
_SPACING = 100.0  # mm: any will do, as only the area on each mm counts


def confined(pullout: dict[str, Any], ktr: float) -> dict[str, Any]:
    """Return the specimen with its confinement index Ktr raised by `ktr`, up to the Model Code's limit."""
    bond, per_ktr = pullout["bond"], pullout["diameter"] * _SPACING
    if bond["kind"] != "ribbed" or not (area := min(bond.get("stirrup_area", 0) + ktr * per_ktr, MAX_KTR * per_ktr)):
        return pullout
    return pullout | {"bond": bond | {"stirrup_area": area, "stirrup_spacing": _SPACING}}


def study(selection: Selection[PulloutTest], run: Runner) -> Study:
    database, tests = selection.database, list(selection.rows.values())
    runs = run_pullouts((test.pullout for test in tests), run)
    found = Comparison.of(tests, runs)
    sections = [
        Section(
            "Bond strength, as in a member",
            "prediction",
            f"Each test is a pull-out with the law that its details give. {database.remarks}",
            [found.scores("FE", formulas=True), selection.counts(runs)],
            [*found.overestimates(_TARGETS), finished_check(found.loads)],
            [found.parity("FE against test")],
        ),
        _trends(found, database.groups, "Trends", "prediction"),
    ]
    others = {}
    if len({test.series for test in tests if test.in_block and test.kind != PLAIN}) > 1:
        restrained, section = _with_restraint(found, run)
        sections += [section, _trends(restrained, database.groups, "Trends with that restraint", "fit")]
        others["FE with restraint"] = restrained.loads
    sections.append(
        Section("Every test", "prediction", "By its line in the file.", [found.every(selection.rows, others)])
    )
    return database.findings(sections)


def _trends(found: Comparison, groups: Sequence[str], title: str, kind: Kind) -> Section:
    specimens = [test.pullout for test in found.tests]
    lengths = [specimen["bonded_length"] / specimen["diameter"] for specimen in specimens]
    covers = [specimen["bond"].get("cover", np.nan) / specimen["diameter"] for specimen in specimens]
    plots = [found.trend("With length", "Bonded length (diameters)", lengths)]
    if np.isfinite(covers).any():
        plots.append(found.trend("With cover", "Cover (diameters)", covers))
    table = found.by_group([*LENGTHS.names, *COVERS.names, *groups])
    return Section(title, kind, "Groups overlap.", [table], plots=plots)


def _with_restraint(plain: Comparison, run: Runner) -> tuple[Comparison, Section]:
    """Choose the plate's restraint with the exact pull-out solution, and score it with FE."""
    ribbed = [test for test in plain.tests if test.kind != PLAIN]
    exact = run([Calculation(_exact_peaks, {"pullout": t.pullout, "in_block": t.in_block}) for t in ribbed])
    loads = np.array([each.summary.get("loads", np.full_like(_RESTRAINTS, np.nan)) for each in exact]).T
    trial = Comparison(ribbed, loads[0])

    def best(shown: np.ndarray) -> int:
        def merit(i: int) -> tuple[bool, float]:
            masks = (shown & these for these in trial.kinds.values())
            unsafe = any(score(loads[i, m], trial.measured[m]).unsafe >= MOST_UNSAFE for m in masks if m.any())
            return unsafe and i > 0, score(loads[i, shown], trial.measured[shown]).median_error

        return min(range(len(_RESTRAINTS)), key=merit)

    chosen = _RESTRAINTS[left_out_choices([test.series for test in ribbed], best)]
    restraints = iter(chosen.tolist())
    specimens = [
        t.pullout if t.kind == PLAIN else confined(t.pullout, next(restraints) * t.in_block) for t in plain.tests
    ]
    found = Comparison.of(plain.tests, run_pullouts(specimens, run))
    text = (
        "A block presses on a plate, whose friction restrains splitting. Here that is an input of the test, as a Ktr "
        "added to every block; no member ever gets it. It is the value with the least median error that overestimates "
        f"under 15 % of each kind of bar. Each of the {len({test.series for test in ribbed})} series is scored with "
        f"the value from all the others, which is {chosen.min():.3g} to {chosen.max():.3g}. Extra cover was tried as "
        "the form of the restraint too, and overestimated more; that choice was made with all the tests in view."
    )
    checks = [*found.errors(_TARGETS), *found.overestimates(_TARGETS)]
    tables, plots = [found.scores("FE with restraint", formulas=False)], [found.parity("With the restraint")]
    return found, Section("With the plate's restraint, on series left out", "fit", text, tables, checks, plots)


def _exact_peaks(pullout: dict[str, Any], in_block: bool) -> dict[str, Any]:
    """Return the exact peak load with each of the restraints."""
    specimens = [Pullout.model_validate(confined(pullout, ktr * in_block)) for ktr in _RESTRAINTS.tolist()]
    peaks = {specimen: float(ExactPullout(specimen).peak_load) for specimen in set(specimens)}
    return {"status": "finished", "loads": [peaks[specimen] for specimen in specimens]}
