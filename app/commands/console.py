"""Options, error reporting and output checks that the commands share.

The exit status is 0 for a finished analysis, 2 for bad input, and 1 for an analysis that did not finish.
"""

import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

import opsbond

if TYPE_CHECKING:
    from opsbond.fem.results.fileset import FileSet

NOT_FINISHED, BAD_INPUT = 1, 2

CaseFile = Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Save the summary, curves and plots here.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print the summary as JSON, and nothing else.")]


class System(StrEnum):
    si = "si"
    us = "us"


Units = Annotated[
    System,
    typer.Option("--units", case_sensitive=False, help="Print and plot in kN, mm and MPa, or in kip, in and ksi."),
]


def showing(units: System) -> AbstractContextManager[None]:
    return opsbond.display_units("us" if units == System.us else "si")


def option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def _quantity(text: str) -> float | str:
    """Return a bare number as a float. Other text is left for the function that knows its dimension."""
    try:
        return float(text)
    except ValueError:
        return text


def quantity_option(metavar: str, text: str) -> Any:
    """Return an option that takes a number in the unit `metavar`, or a number with a unit."""
    return typer.Option(metavar=metavar, help=text, parser=_quantity)


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def fail(message: object, status: int) -> NoReturn:
    tell(f"Error: {message}")
    raise typer.Exit(status)


def check_writable(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        fail(f"--out: cannot write in {folder}: {error.strerror}; name a folder you can write to", BAD_INPUT)


@contextmanager
def reporting() -> Iterator[None]:
    """Turn the expected errors into a message and an exit status."""
    with warnings.catch_warnings(action="ignore", category=opsbond.RangeWarning):  # the result lists them
        try:
            yield
        except opsbond.CaseError as error:
            fail(error, BAD_INPUT)
        except opsbond.SolverError as error:
            fail(error, NOT_FINISHED)
        except KeyboardInterrupt:
            fail("interrupted before there was a result to keep", NOT_FINISHED)


def check_out(folder: Path, files: "FileSet", inputs: Sequence[Path], patterns: Sequence[str] | None = None) -> None:
    """Exit before any work is done if saving `files` in `folder` would fail or overwrite a user's file."""
    check_writable(folder)
    for file in files.present(folder):
        if file.exists() and any(given.exists() and file.samefile(given) for given in inputs):
            fail(f"--out: would replace {file}, which is an input; choose another folder", BAD_INPUT)
    with writing(folder):
        files.check(folder, patterns)


@contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Turn an error while saving in `folder` into a message and an exit status, and print any warning plainly."""
    try:
        with warnings.catch_warnings(record=True) as left_out:
            warnings.simplefilter("always", RuntimeWarning)
            yield
    except OSError as error:
        if not error.strerror:  # raised by opsbond, so the message already has advice
            fail(f"--out: {error}", BAD_INPUT)
        advice = "close any program that has its files open, make room, or choose another folder"
        fail(f"--out: cannot write in {folder}: {error.strerror}. What was there is kept; {advice}", BAD_INPUT)
    except KeyboardInterrupt:
        fail(f"interrupted while saving; what was in {folder} is kept", NOT_FINISHED)
    for warning in left_out:
        tell(f"Warning: {warning.message}")
