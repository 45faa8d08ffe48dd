"""Submitting runs to an executor in batches, and collecting their results as they finish."""

import json
import math
import os
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

from opsbond.fem.solver import SolverError
from opsbond.materials.quantities import Quantity, checked
from opsbond.sweeps import solvers
from opsbond.sweeps.solvers import Answer

_AHEAD = 256  # tasks handed out at once, which bounds the memory

Tasks = Iterable[tuple[int, Mapping[str, Any]]]


def check_limits(jobs: int | None, timeout: Quantity | None) -> float | None:
    """Check both, and return the timeout in seconds."""
    if jobs is not None and checked("jobs", jobs, 1, 100_000) % 1:
        raise ValueError("jobs: must be a whole number")
    return None if timeout is None else checked("timeout", timeout, 0.001, 1e6, "seconds")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def is_done(answer: Mapping[str, Any], timeout: float | None) -> bool:
    """Return False for a stored run to repeat: one that crashed, or that timed out under a shorter limit."""
    if answer["status"] == "timed out":
        return bool((timeout or math.inf) <= answer["timeout_seconds"])
    return bool(answer["status"] != "crashed")


@dataclass(frozen=True)
class Dispatcher:
    """Hands tasks to workers, at most `ahead` of them at once."""

    submit: Callable[[str], Future[Answer]]
    ahead: int
    timeout: float | None

    def answers(self, tasks: Tasks) -> Generator[tuple[int, Answer], None, None]:
        """Yield each task's number with its answer as it finishes. Closing the generator cancels the rest.

        Raises `SolverError` if no run can continue, because the executor is broken or a solver cannot start.
        """
        waiting, pending = iter(tasks), dict[Future[Answer], int]()
        try:
            while True:
                broken = None
                for number, task in islice(waiting, self.ahead - len(pending)):
                    text = json.dumps(task)
                    try:
                        pending[self.submit(text)] = number
                    except Exception as error:
                        broken = error
                        break
                if not (pending or broken):
                    return
                wait(pending, 0 if broken else 1, FIRST_COMPLETED)  # a cancelled future may wake nobody
                for future in [future for future in pending if future.done()]:
                    number = pending.pop(future)
                    try:
                        found = _outcome(future)
                    except Exception as error:
                        broken = error
                    else:
                        yield number, found
                if isinstance(broken, SolverError):
                    raise broken
                if broken:
                    advice = "check that its workers are running, and have opsbond installed"
                    raise SolverError(f"the executor failed with {broken!r}; {advice}") from broken
        finally:
            for future in pending:
                future.cancel()


@contextmanager
def dispatching(executor: Executor | None, jobs: int | None, timeout: float | None) -> Iterator[Dispatcher]:
    """Yield a dispatcher to the executor, or to local processes. The processes serve all of its batches."""
    ahead = max(_AHEAD, 2 * int(jobs or 0))
    if executor is not None:
        try:
            yield Dispatcher(lambda task: executor.submit(solvers.solve, task, timeout), ahead, timeout)
        finally:
            solvers.shared(os.getpid()).close_idle()
        return
    pool, threads = solvers.Solvers(), ThreadPoolExecutor(int(jobs or cores()))
    try:
        yield Dispatcher(lambda task: threads.submit(pool.solve, task, timeout), ahead, timeout)
    finally:
        pool.stop()
        threads.shutdown(cancel_futures=True)


def answers(
    tasks: Tasks, executor: Executor | None, jobs: int | None, timeout: float | None
) -> Generator[tuple[int, Answer], None, None]:
    """Dispatch a single batch."""
    with dispatching(executor, jobs, timeout) as workers:
        yield from workers.answers(tasks)


def _outcome(future: Future[Answer]) -> Answer:
    if type(error := future.exception()).__name__ == "KilledWorker":  # Dask's error after three workers die
        return {"status": "crashed", "error": str(error)}
    return future.result()
