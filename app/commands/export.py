"""The `opsbond export` command."""

import warnings
from pathlib import Path
from typing import Annotated

import typer

import opsbond
from opsbond.commands.console import BAD_INPUT, NOT_FINISHED, CaseFile, check_writable, fail, reporting
from opsbond.progress import spinner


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
        with spinner("Analysing:", "building the model") as progress, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RuntimeWarning)
            text = opsbond.export(loaded, progress=progress)
    try:
        atomic.write(script, text.encode())
    except OSError as error:
        fail(f"--out: cannot write {script}: {error.strerror}; choose another file", BAD_INPUT)
    print(f"Wrote {script}")
    if caught:
        fail(caught[-1].message, NOT_FINISHED)
