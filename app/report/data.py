"""The validation report as JSON, and as lines for a terminal."""

import math
import platform
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from importlib.metadata import version
from typing import Any

from opsbond.sweeps.keys import plain
from opsbond.validation.study import Check, Study, Table

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Outcome:
    """A study with the statuses of its distinct FE runs, and of its `calculations` for comparison.

    `kept` counts the FE runs that an earlier command made. `solvers` are the versions of OpenSees that ran them.
    """

    name: str
    study: Study
    statuses: Counter[str]
    calculations: Counter[str]
    kept: int
    solvers: set[str]
    seconds: float
    is_database: bool  # a database has its own check, which allows a few runs not to finish

    @property
    def own_checks(self) -> list[Check]:
        """The checks that no run of a paper and no calculation was lost, so that no plot lacks a point unnoticed."""
        lost = self.statuses.total() - self.statuses["finished"]
        checks = [] if self.is_database else [Check("FE runs that did not finish", lost, 0, "d")]
        if lost := self.calculations["crashed"] + self.calculations["timed out"]:
            checks.append(Check("Calculations for comparison that crashed or timed out", lost, 0, "d"))
        return checks

    @property
    def checks(self) -> list[Check]:
        return [*(check for section in self.study.sections for check in section.checks), *self.own_checks]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)


def shown(value: object, form: str) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return format(value, form).replace("e+0", "e").replace("e+", "e").replace("e-0", "e-") if form else str(value)


def check_line(check: Check) -> str:
    found, limit = shown(check.value, check.form), shown(check.limit, check.form)
    return f"    {'ok    ' if check.passed else 'FAILED'} {check.name}: {found}, {check.relation} {limit}"


def lines(outcome: Outcome) -> Iterator[str]:
    word = "passed" if outcome.passed else "FAILED"
    counts = {status: count for status, count in outcome.statuses.items() if status != "finished"}
    remarks = "".join(f"; {n} {what}" for what, n in (counts | {"kept from earlier": outcome.kept}).items() if n)
    yield f"{outcome.name}: {word}; {outcome.statuses.total()} FE runs in {outcome.seconds:.0f} s{remarks}"
    parts = [(f"{s.title} ({s.kind})", s.checks) for s in outcome.study.sections if s.checks]
    for title, checks in (*parts, ("Runs", [check for check in outcome.own_checks if not check.passed])):
        yield from [f"  {title}"] * bool(checks)
        yield from map(check_line, checks)
    for table in (t for s in outcome.study.sections if s.checks and outcome.is_database for t in s.tables):
        for name, *cells in table.rows:
            values = zip(list(table.columns.items())[1:], cells, strict=True)
            texts = (f"{heading} {shown(cell, form)}" for (heading, form), cell in values if cell is not None)
            yield f"  {name}: {'; '.join(texts) if len(cells) > 1 else cells[0]}"
    yield from (f"  Not reproduced: {text}" for text in outcome.study.not_reproduced)


def _finite(value: Any) -> Any:
    """Replace NaN and infinity by None, since JSON has neither."""
    if isinstance(value, dict):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list):
        return [_finite(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _check(check: Check) -> dict[str, Any]:
    return {key: getattr(check, key) for key in ("name", "value", "relation", "limit", "passed")}


def _table(table: Table) -> list[dict[str, object]]:
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def versions(outcomes: Sequence[Outcome]) -> dict[str, str]:
    solvers = ", ".join(sorted({solver for outcome in outcomes for solver in outcome.solvers}))
    return {"opsbond": version("opsbond"), "opensees": solvers, "python": platform.python_version()}


def summary(outcomes: Sequence[Outcome], unscored: Sequence[str]) -> dict[str, Any]:
    """`unscored` names the studies that ended in an error."""
    studies = [
        {
            "name": outcome.name,
            **{key: getattr(outcome.study, key) for key in ("title", "source", "kind", "assumed", "not_reproduced")},
            "passed": outcome.passed,
            "runs": dict(outcome.statuses),
            "kept_runs": outcome.kept,
            "seconds": outcome.seconds,
            "sections": [
                {
                    **{key: getattr(section, key) for key in ("title", "kind", "text")},
                    "checks": [_check(check) for check in section.checks],
                    "tables": [_table(table) for table in section.tables],
                    "plots": [asdict(plot) for plot in section.plots],
                }
                for section in outcome.study.sections
            ],
        }
        for outcome in outcomes
    ]
    passed = not unscored and all(outcome.passed for outcome in outcomes)
    head = {"format_version": FORMAT_VERSION, "passed": passed} | ({"not_scored": unscored} if unscored else {})
    return dict(_finite(plain(head | {"date": str(date.today()), "versions": versions(outcomes), "studies": studies})))
