"""The `opsbond sweep` command."""

import json
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

import opsbond
from opsbond.commands.cluster import RESUME, Jobs, Scheduler, Timeout, cluster
from opsbond.commands.console import (
    BAD_INPUT,
    NOT_FINISHED,
    AsJson,
    CaseFile,
    System,
    Units,
    check_writable,
    fail,
    option,
    reporting,
    showing,
)


def _by_key(flag: str, given: list[str] | None, example: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in given or ():
        key, _, rest = (part.strip() for part in text.partition("="))
        if not (key and rest):
            fail(f"{flag}: '{text}' is not KEY=VALUES; write it as {example}", BAD_INPUT)
        if key in found:
            fail(f"{flag}: {key} is given twice; give it once", BAD_INPUT)
        found[key] = rest
    return found


def _values(key: str, text: str) -> list[Any]:
    from opsbond.sweeps.keys import literal, split
    from opsbond.sweeps.units import refuse_shared_unit

    if not all(part.strip() for part in split(text)):
        fail(f"--vary: {key} has an empty value in '{text}'; put one comma, and no space, between values", BAD_INPUT)
    values = [literal(part) for part in split(text)]
    try:
        refuse_shared_unit(key, values)
    except ValueError as error:
        fail(f"--vary: {error}", BAD_INPUT)
    return values


def sweep(
    case: CaseFile,
    out: Annotated[Path, option("DIR", "Write the rows and plots here. An interrupted sweep is resumed.")],
    vary: Annotated[
        list[str] | None,
        option("KEY=A,B,C", "Values of a dotted key, such as 60,120 or 3in,6in. Repeat it for a grid."),
    ] = None,
    cases: Annotated[Path | None, option("TABLE", "CSV or xlsx, with one run a row and keys as its header.")] = None,
    sample: Annotated[
        list[str] | None,
        option("KEY=LAW", "Draw a key from normal(MEAN,SD), lognormal, uniform, triangular or choice."),
    ] = None,
    runs: Annotated[int | None, option("N", "The number of random draws.")] = None,
    seed: Annotated[int, option("N", "The seed of the random draws.")] = 0,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    as_json: AsJson = False,
    units: Units = System.si,
    by: Annotated[
        list[str] | None, option("KEY", "Group the summary by a varied key or a column. Repeat it for several.")
    ] = None,
) -> None:
    """Run a case over a grid, a table or random draws."""
    grid = {key: _values(key, text) for key, text in _by_key("--vary", vary, "pullout.bonded_length=60,120").items()}
    laws = _by_key("--sample", sample, "'beam.concrete.fc=normal(40,5)'")
    if not (grid or cases or laws):
        fail("nothing is varied; give --vary, --cases or --sample", BAD_INPUT)
    if bool(laws) != (runs is not None):
        fail("--sample and --runs go together; give both, or neither", BAD_INPUT)
    with reporting(), showing(units):
        loaded = opsbond.load_case(case)
        check_writable(out)
        try:
            with cluster(scheduler) as executor, warnings.catch_warnings():
                warnings.filterwarnings("ignore", r"(sweep|reliability)\.", RuntimeWarning)  # the summary lists them
                where: dict[str, Any] = {"jobs": jobs, "executor": executor, "timeout": timeout, "by": by or None}
                found = opsbond.sweep(
                    loaded, out=out, vary=grid, cases=cases, sample=laws, runs=runs, seed=seed, **where
                )
        except ValueError as error:
            fail(error, BAD_INPUT)
        except OSError as error:
            fail(f"--out: cannot write {error.filename or out}: {error.strerror}. {RESUME}", BAD_INPUT)
        except opsbond.SolverError as error:
            fail(f"{error}\n{RESUME}", NOT_FINISHED)
        except KeyboardInterrupt:
            fail(f"interrupted. {RESUME}", NOT_FINISHED)
    summary = found.summary()
    with showing(units):
        print(json.dumps(summary, indent=2) if as_json else found)
    if summary["status"] != "finished":
        raise typer.Exit(NOT_FINISHED)
