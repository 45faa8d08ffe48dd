"""The `opsbond validate` command."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import opsbond
from opsbond.commands.cluster import RESUME, Jobs, Scheduler, cluster
from opsbond.commands.console import (
    BAD_INPUT,
    NOT_FINISHED,
    AsJson,
    check_out,
    fail,
    option,
    quantity_option,
    reporting,
    tell,
    writing,
)
from opsbond.progress import spinner

if TYPE_CHECKING:
    from opsbond.fem.results.fileset import FileSet
    from opsbond.report.data import Outcome
    from opsbond.report.runner import StudyRunner
    from opsbond.validation.study import Runner, Study

_STUDIES = "The studies to run, such as jnaid. By default the five papers, and the databases that --data holds."
_TIMEOUT = 600.0  # seconds; a run that hangs must not hold up the studies after it


def validate(
    names: Annotated[list[str] | None, typer.Argument(metavar="[STUDY]...", help=_STUDIES)] = None,
    out: Annotated[Path | None, option("DIR", "Write the report here. An interrupted command is resumed.")] = None,
    data: Annotated[Path | None, option("DIR", "The folder with the files of the databases.")] = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Annotated[
        float | None, quantity_option("SECONDS", f"Stop a run that takes longer. By default {_TIMEOUT:g}.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Rerun the comparisons with papers and tests."""
    from opsbond.report.data import summary
    from opsbond.report.kept_runs import kept_runs
    from opsbond.report.runner import StudyRunner
    from opsbond.report.studies import DATABASES, choose
    from opsbond.sweeps.dispatch import check_limits, dispatching
    from opsbond.sweeps.fingerprint import Fingerprint

    code = Fingerprint()
    try:
        seconds = check_limits(jobs, timeout) or _TIMEOUT
        with reporting(), spinner("Reading the data"):
            studies = choose(names or (), data)
    except ValueError as error:
        fail(error, BAD_INPUT)
    if data and not names and (absent := [name for name in DATABASES if name not in studies]):
        tell(f"Leaving out {', '.join(absent)}: {data} has no such file")
    if out:
        check_out(out, _files(), [])
    elif not as_json:
        tell("Printing the figures only; --out DIR also writes the report, and keeps the runs so that it can resume")
    resume = RESUME if out else "Give --out DIR to keep the finished runs, so that the command can resume"
    outcomes = []
    try:
        with kept_runs(out) as kept, cluster(scheduler) as executor, dispatching(executor, jobs, seconds) as workers:
            outcomes = list(_outcomes(studies, StudyRunner(workers, kept, code, tell), printed=not as_json))
    except KeyboardInterrupt:
        fail(f"interrupted. {resume}", NOT_FINISHED)
    except opsbond.SolverError as error:
        fail(f"{error}\n{resume}", NOT_FINISHED)
    except OSError as error:
        if error.errno:  # not about the kept runs
            raise
        fail(f"{'--out: ' * bool(out)}{error}", BAD_INPUT)
    unscored = [name for name in studies if name not in {outcome.name for outcome in outcomes}]
    report = json.dumps(summary(outcomes, unscored), indent=1)
    if as_json:
        print(report)
    if out and outcomes:
        _save(out, report, outcomes, unscored)
        if not as_json:
            print(f"Saved the report as {out / 'report.html'}, its tables as report.md and its data as report.json")
    failures = {"out of tolerance": [each.name for each in outcomes if not each.passed], "not scored": unscored}
    if any(failures.values()):
        fail("; ".join(f"{how}: {', '.join(which)}" for how, which in failures.items() if which), NOT_FINISHED)


def _outcomes(
    studies: Mapping[str, "Callable[[Runner], Study]"], runner: "StudyRunner", *, printed: bool
) -> Iterator["Outcome"]:
    """Yield the outcome of each study. One that cannot be scored is reported, and does not stop the others."""
    from opsbond.report.data import lines

    for place, (name, study) in enumerate(studies.items(), start=1):
        title = name + f" (study {place} of {len(studies)})" * (len(studies) > 1)
        try:
            outcome = runner.outcome(name, study, title)
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            tell(f"{name}: could not be scored, because of {type(error).__name__}: {error}")
            continue
        if printed:
            print(*lines(outcome), sep="\n", flush=True)
        yield outcome


def _files() -> "FileSet":
    from opsbond.fem.results.fileset import FileSet
    from opsbond.fem.results.report import BEGINNING
    from opsbond.report import markdown

    keys, optional = ("format_version", "passed", "versions", "studies"), ("report.md", "validation.png", "rteil.png")
    beginnings = {"report.md": markdown.BEGINNING.encode()}
    return FileSet("report.json", keys, ("report.html", *optional), beginnings, optional, {"report.html": BEGINNING})


def _save(out: Path, report: str, outcomes: Sequence["Outcome"], unscored: Sequence[str]) -> None:
    from opsbond.report.markdown import markdown
    from opsbond.report.page import page
    from opsbond.report.pictures import pictures

    with writing(out), spinner("Drawing the report"):
        texts = {"json": f"{report}\n", "html": page(outcomes, unscored), "md": markdown(outcomes, unscored)}
        files = {f"report.{suffix}": text.encode() for suffix, text in texts.items()}
        _files().save(out, files | pictures({outcome.name: outcome.study for outcome in outcomes}))
