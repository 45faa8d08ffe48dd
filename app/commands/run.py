"""The `opsbond run` command."""

import dataclasses
import json
from pathlib import Path
from typing import Annotated

import typer

import opsbond
from opsbond.commands.console import (
    BAD_INPUT,
    NOT_FINISHED,
    AsJson,
    CaseFile,
    Out,
    System,
    Units,
    check_out,
    fail,
    reporting,
    showing,
    writing,
)
from opsbond.progress import spinner


def run(
    case: CaseFile,
    out: Out = None,
    as_json: AsJson = False,
    closed_form: Annotated[
        bool, typer.Option("--closed-form", help="Give the closed form alone, with no FE run.")
    ] = False,
    verify: Annotated[
        bool, typer.Option("--verify", help="Rerun with a finer mesh and step, and report the change.")
    ] = False,
    units: Units = System.si,
) -> None:
    """Analyse a case file."""
    from opsbond.fem.results import storage

    if verify and closed_form:
        fail("--verify is for an FE run; leave out either --verify or --closed-form", BAD_INPUT)
    with reporting(), showing(units):
        loaded = opsbond.load_case(case)
        if closed_form:
            return _closed_form(loaded, case, out, as_json)
        if out:
            inputs = [case, *([Path(loaded.panel.mesh)] if loaded.panel else [])]
            check_out(out, storage.FILES, inputs, storage.patterns(loaded))
        with spinner("Analysing:", "building the model") as progress:
            result = opsbond.run(loaded, progress=progress, verify=verify)
    with showing(units):
        print(json.dumps(result.summary(), indent=2) if as_json else result)
    if out:
        with writing(out), showing(units):
            result.save(out)
        if not as_json:
            has_report = out / "report.html" in storage.FILES.ours(out)
            print(f"Saved the summary, curves{', plots and report.html' if has_report else ' and plots'} in {out}")
    if result.status != "finished":
        raise typer.Exit(NOT_FINISHED)


def _closed_form(case: "opsbond.Case", file: Path, out: Path | None, as_json: bool) -> None:
    from opsbond.fem.results.figures import png
    from opsbond.fem.results.fileset import FileSet
    from opsbond.fem.results.storage import columns_csv
    from opsbond.materials.description import all_warnings

    saved = FileSet("closed_form.json", ("status", "closed_form", "warnings"), ("closed_form.csv", "closed_form.png"))
    if out:
        check_out(out, saved, [file])
    try:
        found = opsbond.closed_form(case)
    except opsbond.NoClosedForm as reason:
        fail(f"--closed-form: none applies, as {reason}; leave the flag out for the FE result", BAD_INPUT)
    warned = list(all_warnings(case))
    summary = json.dumps({"status": "finished", "closed_form": found.summary(), "warnings": warned}, indent=2)
    print(summary if as_json else dataclasses.replace(found, warnings=(*found.warnings, *warned)))
    if out:
        files = {saved.summary: f"{summary}\n".encode()}
        with writing(out):
            if found.curve:
                plot = png(lambda figure: found.plot(figure.add_subplot()))
                files |= {"closed_form.csv": columns_csv(found.curve), "closed_form.png": plot}
            saved.save(out, files)
        if not as_json:
            print(f"Saved the closed form in {out}. Only an FE run writes report.html, which gives both")
