"""The study of a database of beams that failed in shear: the capacity against the test, beside the FE peak."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from opsbond.validation.databases.rows import Record, Selection
from opsbond.validation.databases.scores import COLUMNS, UNSAFE, finished_check, score, too_high
from opsbond.validation.study import Check, Plot, Runner, Section, Series, Study, Table

_MOST_UNSAFE = 0.15


@dataclass(frozen=True)
class ShearTest:
    """`case` holds the keys of a case file, and `shear` is the measured force in kN in one shear span.

    A test that is not `scored` is shown only in its `groups`.
    """

    case: Record
    shear: float
    groups: tuple[str, ...]
    scored: bool = True


def study_with(target: float) -> Callable[[Selection[ShearTest], Runner], Study]:
    """Return the study whose median error must be at most the `target`."""
    return partial(_study, target)


def _study(target: float, selection: Selection[ShearTest], run: Runner) -> Study:
    database, tests = selection.database, list(selection.rows.values())
    runs, scored = run([test.case for test in tests]), np.array([test.scored for test in tests])
    measured = np.array([test.shear for test in tests])
    capacity, peak = np.array([(r.capacity / 2, r.kn / 2) for r in runs]).T
    ours, modes = score(capacity[scored], measured[scored]), [r.governed_by for r in runs]
    scores = [("Capacity", *ours), ("FE peak alone", *score(peak[scored], measured[scored]))]
    dots = [Series("Capacity", measured[scored], capacity[scored], "dots")]
    overall = Section(
        "Shear at failure",
        "prediction",
        "The capacity is the lesser of the FE peak and the mean shear strength. A run that gave none counts as an "
        f"infinite error. Another mode than shear governs {np.sum(np.array(modes)[scored] != 'shear')} beams. "
        f"{database.remarks}",
        [
            Table({"Method": "", "Beams": "d", **COLUMNS}, scores),
            Table({"Governed by": "", "Beams": "d"}, Counter(np.array(modes)[scored].tolist()).most_common()),
            selection.counts(runs),
        ],
        [
            Check("Median error of the capacity", ours.median_error, target),
            Check("Over 25 % too high", ours.unsafe, _MOST_UNSAFE, relation="under"),
            finished_check(capacity[scored]),
        ],
        [Plot("Capacity against test", "Measured shear (kN)", "Calculated shear (kN)", dots, "xy", UNSAFE)],
    )
    names = sorted({group for test in tests for group in test.groups})
    groups = ((name, np.array([name in test.groups for test in tests])) for name in names)
    by_group = [
        (name, *score(capacity[these], measured[these]), too_high(capacity[these], measured[these]))
        for name, these in (("All that are scored", scored), *groups)
    ]
    errors = (r.summary.get("error", "") for r in runs)
    every = list(zip(selection.rows, measured, capacity, peak, modes, errors, strict=True))
    columns = {
        "Line": "d",
        "Test, kN": ".1f",
        "Capacity, kN": ".1f",
        "FE peak, kN": ".1f",
        "Governed by": "",
        "Error": "",
    }
    sections = [
        overall,
        Section(
            "By kind of beam",
            "prediction",
            "Groups overlap.",
            [Table({"Group": "", "Beams": "d", **COLUMNS, "Beams too high": "d"}, by_group)],
        ),
        Section("Every beam", "prediction", "By its line in the file.", [Table(columns, every)]),
    ]
    return database.findings(sections)
