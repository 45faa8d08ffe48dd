"""Mazaheripour, Barros, Sena-Cruz and Soltanzadeh: GFRP bars pulled from fibre concrete."""

from functools import partial
from typing import Literal

import numpy as np

from opsbond.fem.development import development_length
from opsbond.models import Pullout
from opsbond.models.closed import mazaheripour as paper
from opsbond.models.closed.pullout import ExactPullout
from opsbond.validation.mazaheripour import SNAP_BACK, TESTS
from opsbond.validation.study import Check, Plot, Run, Runner, Section, Series, Study, Table, worst

# Table 4: the surface, the cover, a test of that bar, and the development length.
_LENGTHS: tuple[tuple[Literal["deformed", "smooth"], int, int, int], ...] = (
    ("deformed", 15, 1, 462),
    ("deformed", 30, 2, 360),
    ("smooth", 15, 7, 318),
    ("smooth", 30, 8, 240),
)
# Table 3: what each study has along its axis, and what sets its curves apart.
_STUDIES = {
    1: ("tau_m", "Bond strength (MPa)"),
    2: ("bonded_length", "Bonded length (mm)"),
    3: ("s1", "s1 (mm), with s2 at 1, 2 and 3 times that"),
    4: ("s2", "s2 (mm)"),
    5: ("s3", "s3 (mm), with s2 at 0.1, 0.3 and 0.5 of that"),
    6: ("modulus", "Modulus of the bar (MPa)"),
}


def _bar(number: int) -> Pullout:
    found = (*TESTS, SNAP_BACK)[number - 1].case.pullout
    assert found
    return found


def _curves(title: str, numbers: dict[int, str], runs: list[Run]) -> Plot:
    series = []
    for i, (number, label) in enumerate(numbers.items()):
        run, exact = runs[number - 1], ExactPullout(_bar(number)).curve
        series += [
            Series(f"FE, {label}", run.curve("loaded_slip_mm"), np.divide(run.curve("load_N"), 1e3), "dots", i),
            Series("Closed form" * (not i), exact["loaded_slip_mm"], exact["load_N"] / 1e3, "line", i),
        ]
    return Plot(title, "Loaded-end slip (mm)", "Load (kN)", series)


def _tests(run: Runner) -> list[Section]:
    bars = [_bar(number) for number in range(1, len(TESTS) + 2)]
    runs = run(bars)
    found, exact = np.array([one.kn for one in runs]), np.array([ExactPullout(bar).peak_load / 1e3 for bar in bars])
    measured = np.array([test.reported_load for test in TESTS], dtype=float) / 1e3
    errors = found[:-1] / measured - 1
    rows = [
        (test.title.removeprefix("GFRP test "), found[i], exact[i], measured[i], errors[i])
        for i, test in enumerate(TESTS)
    ]
    columns = {"Test": "", "FE, kN": ".2f", "Closed form, kN": ".2f", "Test, kN": ".2f", "FE against test": "+.1%"}
    slips = np.array(runs[-1].curve("loaded_slip_mm") or [np.nan])
    turn = int(np.argmax(np.diff(slips, append=-np.inf) < 0))
    turns = [slips[turn], slips[turn:].min()]
    wanted = [state.loaded_slip for state in ExactPullout(bars[-1]).snap_back or ()]
    names = "Peak load, kN", "Slip at which it turns back, mm", "Slip at which it goes on, mm"
    snap = list(zip(names, [found[-1], *turns], [exact[-1], *wanted], strict=True))
    return [
        Section(
            "Their twelve tests",
            "fit",
            "The authors fitted each law to its own test. The paper prints the measured peaks, and no calculated ones.",
            [Table(columns, rows)],
            [
                Check("Mean difference from the tests", float(np.abs(errors).mean()), 0.02),
                Check("Worst difference", float(np.abs(errors).max()), 0.04),
            ],
        ),
        Section(
            "The exact solution",
            "verification",
            "Those twelve, and a bar twice as long as any of them, whose loaded end snaps back.",
            [Table({"The long bar": "", "FE": ".3f", "Closed form": ".3f"}, snap)],
            [
                Check("Worst difference in the peak, of 13", worst(found, exact), 1e-3, ".3%"),
                Check("Worst difference in the turning points", worst(turns, wanted), 2e-3, ".3%"),
            ],
            [
                _curves("Deformed bars, 15 mm of cover", {1: "60 mm", 3: "120 mm", 5: "240 mm"}, runs),
                _curves("Snap-back", {len(bars): "480 mm"}, runs),
            ],
        ),
    ]


def _parametric(run: Runner) -> Section:
    studies = {number: paper.parametric_study(number) for number in _STUDIES}
    every = [row for rows in studies.values() for row in rows]
    bars = list(dict.fromkeys(map(paper.specimen_of, every)))
    found = {bar: one.kn for bar, one in zip(bars, run(bars), strict=True)}
    plots = []
    for number, (key, label) in _STUDIES.items():
        apart, unit = ("tau_m", "MPa") if key == "bonded_length" else ("bonded_length", "mm")
        series = []
        for i, value in enumerate(sorted({row[apart] for row in studies[number]})):
            rows = [row for row in studies[number] if row[apart] == value]
            x, exact = np.array([row[key] for row in rows]), np.array([row["peak_load_N"] for row in rows]) / 1e3
            breaks = np.flatnonzero(np.diff(x) < 0) + 1
            series += [
                Series(f"{value:g} {unit}", np.insert(x, breaks, np.nan), np.insert(exact, breaks, np.nan), "line", i),
                Series("", x, [found[paper.specimen_of(row)] for row in rows], "dots", i),
            ]
        plots.append(Plot(f"Study {number}", label, "Peak load (kN)", series))
    error = worst([1e3 * found[paper.specimen_of(row)] for row in every], [row["peak_load_N"] for row in every])
    return Section(
        "Their parametric studies",
        "verification",
        "The six of their Table 3. Lines are the closed form, and dots are FE. Their own results are only in figures.",
        checks=[Check(f"Worst difference in the peak, of {len(bars)}", error, 1e-3, ".3%")],
        plots=plots,
    )


def _development(run: Runner) -> Section:
    found, bars = [], []
    for surface, cover, number, printed in _LENGTHS:
        law = partial(paper.law_for_length, surface=surface, cover=cover)
        found.append(length := development_length(_bar(number), law=law).length or np.nan)
        unbreakable = _bar(number).material.model_copy(update={"strength": 5000})
        for at in (length, printed):
            bars.append(_bar(number).model_copy(update={"bonded_length": at, "bond": law(at), "material": unbreakable}))
    strengths = np.repeat([_bar(number).area * _bar(number).material.strength for _, _, number, _ in _LENGTHS], 2)
    shares = (1e3 * np.array([one.kn for one in run(bars)]) / strengths).reshape(-1, 2)
    rows = [
        (s, cover, found[i], shares[i, 0], printed, shares[i, 1]) for i, (s, cover, _, printed) in enumerate(_LENGTHS)
    ]
    columns = {"Bar": "", "Cover, mm": "d", "Closed form, mm": ".0f", "Strength reached there by FE": ".1%"}
    return Section(
        "Development length",
        "verification",
        "The length at which their own model, with Eq 78, breaks the bar. The paper's lengths are shorter, and so on "
        "the unsafe side. They are not reproduced, and the check is only of FE against the closed form.",
        [Table(columns | {"Paper, mm": "d", "Strength reached at the paper's length": ".1%"}, rows)],
        [Check("Worst difference from the bar's strength", worst(shares[:, 0], 1), 2e-3, ".3%")],
    )


def study(run: Runner) -> Study:
    return Study(
        "Mazaheripour et al.: GFRP pull-outs",
        "Mazaheripour, Barros, Sena-Cruz and Soltanzadeh, Analytical bond model for GFRP bars to steel fiber "
        "reinforced self-compacting concrete",
        [*_tests(run), _parametric(run), _development(run)],
        assumed=("The bars have the diameters of their Table 4, and bonded lengths of 5, 10 and 20 times 12 mm.",),
        not_reproduced=(
            "Their development lengths, which are too short for their own model.",
            "The measured slips at the peak, by 20 % on average: the laws were fitted to areas, and not to slips.",
            "The force at a slip of 8 mm in tests 2, 6 and 8. A table entry may be misprinted.",
            "The measured curves, and so the fit itself, which are only in figures.",
        ),
    )
