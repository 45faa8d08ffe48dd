"""The `opsbond` command. Each subcommand imports what it needs when it runs, so that `--help` is fast."""

import atexit
import dataclasses
import json
import os
import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

import opsbond
from opsbond.commands.anchorage import anchorage
from opsbond.commands.console import (
    BAD_INPUT,
    NOT_FINISHED,
    AsJson,
    CaseFile,
    Out,
    System,
    Units,
    check_out,
    check_writable,
    fail,
    reporting,
    showing,
    spinner,
    writing,
)
from opsbond.commands.fit import fit
from opsbond.commands.sweep import sweep
from opsbond.commands.validate import validate

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"opsbond {opsbond.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Bond-slip analysis of reinforced concrete with OpenSeesPy. Bare numbers are in N, mm and MPa."""


@app.command()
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
        with spinner() as progress:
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
            print(f"Saved the closed form in {out}")


app.command()(anchorage)
app.command()(fit)
app.command()(sweep)
app.command()(validate)


@app.command()
def export(
    case: CaseFile,
    out: Annotated[Path | None, typer.Option("--out", metavar="SCRIPT.py", help="By default CASE.py.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the script if it exists.")] = False,
) -> None:
    """Write a case as an OpenSeesPy script that needs no opsbond."""
    from opsbond.fem.export.script import unexportable
    from opsbond.fem.results import atomic

    with reporting():
        loaded = opsbond.load_case(case)
        if problem := unexportable(loaded):
            fail(problem, BAD_INPUT)
        script = out or case.with_suffix(".py")
        if script.is_dir() or (script.exists() and script.samefile(case)):
            fail(f"--out: {script} is a folder or the case itself; name a file such as model.py", BAD_INPUT)
        if script.exists() and not force:
            fail(f"{script} already exists; name another with --out, or add --force to replace it", BAD_INPUT)
        check_writable(script.parent)
        with spinner() as progress, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            text = opsbond.export(loaded, progress=progress)
    try:
        atomic.write(script, text.encode())
    except OSError as error:
        fail(f"--out: cannot write {script}: {error.strerror}; choose another file", BAD_INPUT)
    print(f"Wrote {script}")
    if caught:
        fail(caught[-1].message, NOT_FINISHED)


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to write to NAME.toml.")] = None,
    also_run: Annotated[bool, typer.Option("--run", help="Also run the example.")] = False,
    out: Out = None,
    as_json: AsJson = False,
    units: Units = System.si,
) -> None:
    """List the bundled cases, or write one out to edit."""
    from opsbond.fem.results import atomic
    from opsbond.materials.description import suggestion
    from opsbond.validation import SPECIMENS

    if (out or as_json) and not also_run:
        fail("--out and --json are for the results of a run; add --run", BAD_INPUT)
    if units != System.si and not also_run:
        fail("--units is for the results of a run; add --run", BAD_INPUT)
    if name is None:
        if also_run:
            fail("--run needs the NAME of an example; `opsbond example` lists them", BAD_INPUT)
        print("\n".join(f"{specimen.name:<19}{specimen.title}" for specimen in SPECIMENS.values()))
        return
    specimen = SPECIMENS.get(name.lower().removesuffix(".toml"))
    if specimen is None:
        fail(f"there is no example '{name}'; {suggestion(name, list(SPECIMENS))}", BAD_INPUT)
    file = Path(f"{specimen.name}.toml")
    try:
        if not file.exists():
            atomic.write(file, specimen.text.encode())
        elif file.read_text(encoding="utf-8", errors="replace") != specimen.text:
            fail(f"{file} already exists, with changes; use `opsbond run {file}`, or rename it first", BAD_INPUT)
    except OSError as error:
        fail(f"cannot write {file}: {error.strerror}; go to a folder you can write to", BAD_INPUT)
    if not as_json:
        print(f"Wrote {file}")
    if also_run:
        run(file, out, as_json, units=units)


@app.command()
def schema() -> None:
    """Print the JSON Schema of a case file, for an editor."""
    from opsbond.schema import case_schema

    print(json.dumps(case_schema(), indent=1))


def _close_stderr() -> None:
    """Silence the "Process 0 Terminating" that OpenSees prints from C++ after Python has finished."""
    sys.stderr.flush()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def main() -> None:
    atexit.register(_close_stderr)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a title or a path may hold letters that the terminal lacks
    app(prog_name="opsbond")
