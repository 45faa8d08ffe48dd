"""The `opsbond` command. Exit status: 0 for a finished analysis, 2 for bad input, 1 for one that did not finish."""

import atexit
import json
import os
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, NoReturn

import typer
from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

import opsbond
from opsbond.fem.export import NO_FATIGUE
from opsbond.materials.description import suggestion
from opsbond.validation import SPECIMENS

NOT_FINISHED, BAD_INPUT = 1, 2

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Save the summary, curves and plots here.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the summary as JSON, and nothing else.")]


def _fail(message: object, status: int) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    raise typer.Exit(status)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"opsbond {opsbond.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Bond-slip analysis of reinforced concrete with OpenSeesPy. Units: N, mm, MPa."""


@app.command()
def run(
    case: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")],
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """Analyse a case file."""
    with _reporting():
        loaded = opsbond.load_case(case)
        if out:
            _check_writable(out)
        with _progress() as progress:
            result = opsbond.run(loaded, progress=progress)
    print(json.dumps(result.summary(), indent=2) if as_json else result)
    if out:
        try:
            result.save(out)
        except OSError as error:
            _fail(f"--out: cannot write {error.filename or out}: {error.strerror}; choose another folder", BAD_INPUT)
        if not as_json:
            print(f"Saved the summary, curves and plots in {out}")
    if result.status != "finished":
        raise typer.Exit(NOT_FINISHED)


def _check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        _fail(f"--out: cannot write in {folder}: {error.strerror}; name a folder you can write to", BAD_INPUT)


@contextmanager
def _reporting() -> Iterator[None]:
    with warnings.catch_warnings(action="ignore", category=opsbond.RangeWarning):  # the result lists them
        try:
            yield
        except opsbond.CaseError as error:
            _fail(error, BAD_INPUT)
        except opsbond.SolverError as error:
            _fail(error, NOT_FINISHED)


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    console = Console(file=sys.stderr)
    columns = SpinnerColumn(), TextColumn("Analysing: {task.description}"), TimeElapsedColumn()
    quiet = not console.is_terminal
    with Progress(*columns, console=console, transient=True, redirect_stderr=False, disable=quiet) as display:
        task = display.add_task("building the model", total=None)
        yield lambda text: display.update(task, description=text)


@app.command()
def export(
    case: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")],
    out: Annotated[Path | None, typer.Option("--out", metavar="SCRIPT.py", help="By default CASE.py.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the script if it exists.")] = False,
) -> None:
    """Write a case as an OpenSeesPy script that needs no opsbond."""
    with _reporting():
        loaded = opsbond.load_case(case)
        if loaded.analysis.kind == "fatigue":
            _fail(NO_FATIGUE, BAD_INPUT)
        script = out or case.with_suffix(".py")
        if script.is_dir() or (script.exists() and script.samefile(case)):
            _fail(f"--out: {script} is a folder or the case itself; name a file such as model.py", BAD_INPUT)
        if script.exists() and not force:
            _fail(f"{script} is here already; name another with --out, or add --force to replace it", BAD_INPUT)
        _check_writable(script.parent)
        with _progress() as progress, warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", RuntimeWarning)
            text = opsbond.export(loaded, progress=progress)
    try:
        script.write_text(text, encoding="utf-8")
    except OSError as error:
        _fail(f"--out: cannot write {script}: {error.strerror}; choose another file", BAD_INPUT)
    print(f"Wrote {script}")
    if doubts:
        _fail(doubts[-1].message, NOT_FINISHED)


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to write to NAME.toml.")] = None,
    also_run: Annotated[bool, typer.Option("--run", help="Run it too.")] = False,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """List the bundled cases, or write one out to edit."""
    if (out or as_json) and not also_run:
        _fail("--out and --json are for the results of a run; add --run", BAD_INPUT)
    if name is None:
        if also_run:
            _fail("--run needs the NAME of an example; `opsbond example` lists them", BAD_INPUT)
        print("\n".join(f"{specimen.name:<19}{specimen.title}" for specimen in SPECIMENS.values()))
        return
    specimen = SPECIMENS.get(name.lower().removesuffix(".toml"))
    if specimen is None:
        _fail(f"there is no example '{name}'; {suggestion(name, list(SPECIMENS))}", BAD_INPUT)
    file = Path(f"{specimen.name}.toml")
    try:
        if not file.exists():
            file.write_text(specimen.text, encoding="utf-8")
        elif file.read_text(encoding="utf-8", errors="replace") != specimen.text:
            _fail(f"{file} is here already, with changes; use `opsbond run {file}`, or rename it first", BAD_INPUT)
    except OSError as error:
        _fail(f"cannot write {file}: {error.strerror}; go to a folder you can write to", BAD_INPUT)
    if not as_json:
        print(f"Wrote {file}")
    if also_run:
        run(file, out, as_json)


def _close_stderr() -> None:
    """OpenSees says "Process 0 Terminating" from C++ once Python has finished; this is the last chance to stop it."""
    sys.stderr.flush()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def main() -> None:
    atexit.register(_close_stderr)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a title may hold letters that the terminal lacks
    app(prog_name="opsbond")
