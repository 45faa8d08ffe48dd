"""Running a sweep and writing its rows to a folder."""

import math
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import closing
from pathlib import Path
from typing import Any

from opsbond.fem.results.figures import TALL, png
from opsbond.materials.quantities import Quantity
from opsbond.models import Case
from opsbond.models.case import AnySpecimen, as_case
from opsbond.progress import progress_bar
from opsbond.sweeps.dispatch import answers, check_limits
from opsbond.sweeps.folder import PICTURE, RELIABILITY_PICTURE, RELIABILITY_TABLE, Writer, columns_of, opened
from opsbond.sweeps.groups import checked_columns
from opsbond.sweeps.plan import Plan
from opsbond.sweeps.result import Sweep, load_sweep
from opsbond.sweeps.table import Cases
from opsbond.sweeps.units import for_worker


def sweep(
    case: Case | AnySpecimen,
    *,
    out: str | os.PathLike[str],
    vary: Mapping[str, Iterable[Any]] | None = None,
    cases: Cases | None = None,
    sample: Mapping[str, Any] | None = None,
    runs: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: Quantity | None = None,
    progress: bool = True,
    plots: bool = True,
    by: str | Iterable[str] | None = None,
) -> Sweep:
    """Run a parameter study or a Monte Carlo simulation of a case, in parallel.

    Each run's row is written as soon as it finishes, and calling the function again resumes an interrupted sweep.
    Inputs are named by dotted keys, such as "beam.bars[0].mass_loss", and their values are in N, mm and MPa. Keys that
    are joined by a plus are set together. Every combination of `vary`, `cases` and `sample` is run. The runs take place
    in other processes, so a live OpenSees model is not touched.

    Args:
        case: The base case, or a specimen to load to failure.
        out: The folder for `sweep.csv`, `sweep.png` and the record of the runs. It is created if necessary.
        vary: A list of values for each key. They form a full grid.
        cases: A table with keys as its columns and one run to a row: a CSV file, a spreadsheet, a list of dictionaries
            or a pandas DataFrame. An empty cell keeps the value of the base case.
        sample: A distribution for each key: one of SciPy's, or the text "normal(mean, sd)", "lognormal(mean, sd)",
            "uniform(low, high)", "triangular(low, mode, high)" or "choice(a, b, ...)".
        runs: The number of random draws. Give it with `sample`, and only then.
        seed: The seed of the draws, 0 by default.
        jobs: The number of local processes. By default there is one for each core.
        executor: A `concurrent.futures.Executor` to use instead of local processes, such as that of a Dask client.
        timeout: The time limit for one run, in seconds. By default there is none.
        progress: If True, the default, show a progress bar in a terminal or a notebook.
        plots: If True, the default, save `sweep.png`, and `reliability.png` for sampled lives.
        by: A varied key or another column, or several, by whose values the summary groups the runs. By default a sweep
            with random draws is grouped by whatever else it varies. Give [] for no groups.

    Returns:
        The rows. A run that is invalid, does not converge, times out or crashes says so in its `status` column.

    Raises:
        ValueError: If nothing is varied, a key is valid in no run, there are over a million runs, `by` names no
            column, or `out` holds a different sweep or a running one.
        TypeError: If `executor` is not an executor.
        SolverError: If the solver cannot start or the executor fails. The finished rows are kept.
        OSError: If `out` cannot be written.

    Example:
        >>> law = ob.MC2010(fcm=36, rib_spacing=8)
        >>> bar = ob.Pullout(bonded_length=80, diameter=16, material=ob.Steel(fy=500), bond=law)
        >>> study = ob.sweep(bar, vary={"pullout.bonded_length": [40, 80]}, out="lengths", jobs=1)
        >>> [round(load / 1e3) for load in study.column("peak_load_N")]
        [30, 60]
    """
    timeout = check_limits(jobs, timeout)
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError("executor: give a concurrent.futures.Executor; from a Dask client, client.get_executor()")
    plan, folder = Plan(as_case(case), vary or {}, cases, sample or {}, runs, seed), Path(out)
    by = None if by is None else checked_columns(by, columns_of(plan))
    with opened(folder, plan) as writer:
        done = bytearray(plan.total + 1)
        for entry in writer.journal:
            done[entry["run"]] = _is_done(entry["summary"], timeout)
        with (
            progress_bar("Sweep", plan.total, sum(done), shown=progress) as advance,
            closing(answers(_tasks(plan, done, writer), executor, jobs, timeout)) as found,
        ):
            for run, answer in found:
                writer.add(run, answer)
                advance(answer["status"] == "finished")
        result = load_sweep(folder, by=by)
        problems = [writer.tidy()]
        if plots:
            problems.append(writer.replace(PICTURE, png(lambda figure: result.plot(figure=figure))))
        if reliability := result._sampled_reliability():
            problems.append(writer.replace(RELIABILITY_TABLE, reliability._csv()))
            problems.append(writer.replace(RELIABILITY_PICTURE, png(reliability.plot, TALL) if plots else None))
        result._unsaved = list(filter(None, problems))
    for text in result._unsaved:
        warnings.warn(text, RuntimeWarning, stacklevel=2)
    return result


def _is_done(summary: Mapping[str, Any], timeout: float | None) -> bool:
    """Return False for a stored run to repeat: one that crashed, or that timed out under a shorter limit."""
    if summary["status"] == "timed out":
        return bool((timeout or math.inf) <= summary["timeout_seconds"])
    return bool(summary["status"] != "crashed")


def _tasks(plan: Plan, done: bytearray, writer: Writer) -> Iterator[tuple[int, dict[str, Any]]]:
    for run in range(1, plan.total + 1):
        if not done[run]:
            try:
                yield run, {"case": for_worker(plan.case(run))}
            except ValueError as error:  # this run's own tables lack the place that a key names
                writer.add(run, {"status": "bad input", "error": str(error)})
