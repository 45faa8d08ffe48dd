"""What the commands share. Exit status: 0 for a finished analysis, 2 for bad input, 1 for one that did not finish."""

import io
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer
from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

import opsbond

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NOT_FINISHED, BAD_INPUT = 1, 2

CaseFile = Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Save the summary, curves and plots here.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the summary as JSON, and nothing else.")]


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def fail(message: object, status: int) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    raise typer.Exit(status)


def check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        fail(f"--out: cannot write in {folder}: {error.strerror}; name a folder you can write to", BAD_INPUT)


@contextmanager
def reporting() -> Iterator[None]:
    with warnings.catch_warnings(action="ignore", category=opsbond.RangeWarning):  # the result lists them
        try:
            yield
        except opsbond.CaseError as error:
            fail(error, BAD_INPUT)
        except opsbond.SolverError as error:
            fail(error, NOT_FINISHED)


@contextmanager
def spinner() -> Iterator[Callable[[str], None]]:
    console = Console(file=sys.stderr)
    columns = SpinnerColumn(), TextColumn("Analysing: {task.description}"), TimeElapsedColumn()
    quiet = not console.is_terminal
    with Progress(*columns, console=console, transient=True, redirect_stderr=False, disable=quiet) as display:
        task = display.add_task("building the model", total=None)
        yield lambda text: display.update(task, description=text)


def picture(size: tuple[float, float], draw: Callable[["Figure"], object]) -> bytes:
    from matplotlib.figure import Figure

    draw(figure := Figure(size, layout="constrained"))
    figure.savefig(content := io.BytesIO(), format="png", dpi=130)
    return content.getvalue()


def write_files(folder: Path, files: Mapping[str, bytes | None], inputs: Sequence[Path]) -> None:
    """A file given as None is removed, so that none from an earlier run can pass for this one's."""
    from opsbond.fem.results import atomic

    for name in files:
        if (folder / name).exists() and any((folder / name).samefile(given) for given in inputs):
            fail(f"--out: would replace {folder / name}, which is an input; choose another folder", BAD_INPUT)
    with writing(folder):
        for name, content in files.items():
            if content is None:
                (folder / name).unlink(missing_ok=True)
            else:
                atomic.write(folder / name, content)


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fail(f"--out: cannot write {error.filename or folder}: {error.strerror}; choose another folder", BAD_INPUT)
