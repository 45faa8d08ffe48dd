"""The check of plate ends against tested beams whose plates end at unknown places."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from opsbond.materials.quantities import Array
from opsbond.models import Beam
from opsbond.models.member_specimen import drawing_of
from opsbond.models.resolving.member import resolve_member
from opsbond.models.strength.plate_ends import plate_end_check
from opsbond.models.strength.response import Response
from opsbond.validation.databases.beams import Row, stirrups
from opsbond.validation.databases.scores import score
from opsbond.validation.study import Calculation, Run, Runner, Section, Table

# The distance in mm from a support to the plate's end, and the stirrups' share of the web.
_ASSUMPTIONS = (25, 0.005), (75, 0.005), (150, 0.005), (300, 0.005), (75, 0.0025), (75, 0.01)
_COLUMNS = {
    "Plate ends at, mm": "d",
    "Stirrups": ".2%",
    "Median error of all": ".1%",
    "All over 25 % too high": ".1%",
    "Median error of plate-end failures": ".1%",
    "Their test over calculated": ".2f",
    "Those over 25 % too high": ".1%",
    "Check governs in those": ".0%",
    "Check governs in the others": ".0%",
    "Modes right": ".0%",
}


def plate_end_section(rows: Sequence[Row], runs: Sequence[Run], came_off: np.ndarray, run: Runner) -> Section:
    """`came_off` marks the beams whose plates debonded from an end in the test."""
    measured = np.array([2 * row.measured.moment / row.case["beam"]["shear_span"] for row in rows])
    peaks, modes = np.array([1e3 * each.kn for each in runs]), np.array([each.mode for each in runs])

    def scores(checks: Array) -> tuple[float | None, ...]:
        governs, capacity = checks < peaks, np.minimum(checks, peaks)
        right = np.where(governs, "sheet debonding", modes) == [row.measured.mode for row in rows]
        every, ends = (
            score(capacity, measured),
            score(capacity[came_off], measured[came_off]) if came_off.any() else None,
        )
        shares = (float(governs[these].mean()) if these.any() else None for these in (came_off, ~came_off))
        of_ends = (ends.median_error, ends.bias, ends.unsafe) if ends else (None, None, None)
        return every.median_error, every.unsafe, *of_ends, *shares, float(right.mean())

    table: list[tuple[float | None, ...]] = [(None, None, *scores(np.full_like(peaks, np.inf)))]
    checked = run([Calculation(_checks, {"beam": row.case["beam"]}) for row in rows])
    loads = np.array([each.summary.get("loads", [np.nan] * len(_ASSUMPTIONS)) for each in checked])
    found = zip(_ASSUMPTIONS, loads.T, strict=True)
    return Section(
        "Plate ends",
        "fit",
        "The file says neither where the plates end nor what stirrups there are, so each row assumes both, and the "
        "first has no check. The calculated load is the lesser of the check and the FE peak, which is not run again. "
        "A plate ends at most half way along the shear span. The form of the check was chosen after seeing these "
        "errors, so they show only that it can explain such failures, and not that it predicts them.",
        [Table(_COLUMNS, [*table, *((*each, *scores(checks)) for each, checks in found)])],
    )


def _checks(beam: dict[str, Any]) -> dict[str, Any]:
    return {"status": "finished", "loads": [_check(beam, *each) for each in _ASSUMPTIONS]}


def _check(beam: dict[str, Any], distance: float, ratio: float) -> float:
    end = (beam["length"] - beam["span"]) / 2 + min(distance, beam["shear_span"] / 2)
    sheets = [sheet | {"start": end, "end": beam["length"] - end} for sheet in beam["sheets"]]
    links = [stirrups(ratio, beam["width"], beam["height"] / 2.5, 400.0)]
    try:
        member = resolve_member(drawing_of(Beam(**beam | {"sheets": sheets, "stirrups": links})))
    except ValueError:
        return np.nan
    return check.load if (check := plate_end_check(Response(member))) else np.inf
