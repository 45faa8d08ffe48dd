"""The figures of the report as Markdown, to be quoted in other documents. It leaves out the plots and long lists."""

from collections.abc import Iterator, Sequence

from opsbond.report.data import Outcome, check_line, shown, versions
from opsbond.validation.study import Table

BEGINNING = "# opsbond validation\n"

_MOST_ROWS = 50


def _table(table: Table) -> str:
    if len(table.rows) > _MOST_ROWS:
        return f"A table of {len(table.rows)} rows is in report.html."
    cells = ([shown(cell, form) for cell, form in zip(row, table.columns.values(), strict=True)] for row in table.rows)
    rows = list(table.columns), ["---"] * len(table.columns), *cells
    return "\n".join(f"| {' | '.join(map(_as_text, row))} |" for row in rows)


def _as_text(cell: str) -> str:
    """Keep a name from a file from ending its cell or starting a tag."""
    return " ".join(cell.split()).replace("|", r"\|").replace("<", "&lt;")


def _paragraphs(outcome: Outcome) -> Iterator[str]:
    yield f"## {outcome.name}: {outcome.study.title}"
    runs = ", ".join(f"{count} {status}" for status, count in outcome.statuses.most_common()) or "none"
    yield f"{'Within' if outcome.passed else 'OUT OF'} tolerance. FE runs: {runs}."
    yield "\n".join(check_line(check) for check in outcome.own_checks if not check.passed)
    for section in outcome.study.sections:
        yield from (f"### {section.title} ({section.kind})", section.text, "\n".join(map(check_line, section.checks)))
        yield from map(_table, section.tables)


def markdown(outcomes: Sequence[Outcome], unscored: Sequence[str]) -> str:
    used = "By opsbond {opsbond}, OpenSees {opensees} and Python {python}.".format(**versions(outcomes))
    missing = f"NOT SCORED, because of an error: {', '.join(unscored)}." * bool(unscored)
    paragraphs = used, missing, *(text for outcome in outcomes for text in _paragraphs(outcome))
    return BEGINNING + "".join(f"\n{text}\n" for text in paragraphs if text)
