"""The `opsbond` command. Each subcommand imports what it needs when it runs, so that `--help` is fast."""

import atexit
import json
import os
import sys
from typing import Annotated

import typer

import opsbond
from opsbond.commands.anchorage import anchorage
from opsbond.commands.example import example
from opsbond.commands.export import export
from opsbond.commands.fit import fit
from opsbond.commands.run import run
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


for command in (run, anchorage, fit, sweep, validate, export, example):
    app.command()(command)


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
