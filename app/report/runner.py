"""Running a study: its runs go to other processes, and each answer is kept as soon as it comes."""

import time
import warnings
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from functools import partial
from typing import Any

from opsbond.fem.solver import SolverError
from opsbond.materials.description import RangeWarning
from opsbond.models.case import as_case
from opsbond.progress import progress_bar
from opsbond.report.data import Outcome
from opsbond.report.kept_runs import KeptRuns, key_of
from opsbond.report.studies import DATABASES
from opsbond.sweeps.dispatch import Dispatcher, is_done
from opsbond.sweeps.fingerprint import Fingerprint
from opsbond.sweeps.keys import plain
from opsbond.sweeps.solvers import Answer
from opsbond.validation.study import Calculation, Job, Run, Runner, Study

_OTHER_CODE = (
    "a worker has other source files of opsbond than this command; install the same on every machine, and change no "
    "file while the command runs"
)


def task_of(job: Job) -> dict[str, Any]:
    """Return a job as the plain data that a worker takes."""
    if isinstance(job, Calculation):
        return {"function": f"{job.function.__module__}:{job.function.__name__}", "arguments": plain(job.arguments)}
    return {"case": job if isinstance(job, Mapping) else plain(as_case(job)), "curve": True}


class StudyRunner:
    """Runs one study after another. A task that is asked for again, by any of them, is not run again.

    `tell` takes a line for the user about the runs that were kept by an earlier command.
    """

    def __init__(self, dispatcher: Dispatcher, kept: KeptRuns, code: Fingerprint, tell: Callable[[str], None]) -> None:
        self._dispatcher, self._kept, self._code, self._tell = dispatcher, kept, code, tell
        self._fresh = set[str]()  # the keys of the tasks that this command has run
        self._analyses, self._calculations = dict[str, str](), dict[str, str]()  # the statuses in this study, by key
        self._solvers = set[str]()

    def runs(self, jobs: Sequence[Job], title: str) -> list[Run]:
        """Do the jobs, under a progress bar with this title."""
        tasks = list(map(task_of, jobs))
        keys = list(map(key_of, tasks))
        found = self._answers(dict(zip(keys, tasks, strict=True)), title)
        for key, job in zip(keys, jobs, strict=True):
            (self._calculations if isinstance(job, Calculation) else self._analyses)[key] = found[key]["status"]
            self._solvers.update([found[key]["versions"]["opensees"]] if "versions" in found[key] else [])
        return [Run(found[key]) for key in keys]

    def outcome(self, name: str, study: Callable[[Runner], Study], title: str) -> Outcome:
        self._analyses, self._calculations, start = {}, {}, time.perf_counter()
        with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the studies list their assumptions
            findings = study(partial(self.runs, title=title))
        counts = Counter(self._analyses.values()), Counter(self._calculations.values())
        kept, seconds = len(self._analyses.keys() - self._fresh), time.perf_counter() - start
        return Outcome(name, findings, *counts, kept, set(self._solvers), seconds, name in DATABASES)

    def _answers(self, tasks: Mapping[str, Mapping[str, Any]], title: str) -> dict[str, Answer]:
        found = self._earlier(tasks, title)
        if not (missing := [key for key in tasks if key not in found]):
            return found
        waiting = enumerate({**tasks[key], "code": self._code.of(tasks[key])} for key in missing)
        with (
            progress_bar(title, len(tasks), len(found), keep=False, logged=True) as advance,
            closing(self._dispatcher.answers(waiting)) as each,
        ):
            for i, answer in each:
                code = self._code.of(tasks[key := missing[i]])
                if answer.pop("code", None) != code and answer["status"] not in ("crashed", "timed out"):
                    raise SolverError(_OTHER_CODE)
                self._kept.add(key, code, answer)
                self._fresh.add(key)
                found[key] = answer
                advance(answer["status"] == "finished")
        return found

    def _earlier(self, tasks: Mapping[str, Mapping[str, Any]], title: str) -> dict[str, Answer]:
        """Return the kept answers that still hold."""
        found, outdated = {}, 0
        for key, task in tasks.items():
            if not (answer := self._kept.get(key, self._code.of(task))):
                outdated += key in self._kept
            elif key in self._fresh or is_done(answer, self._dispatcher.timeout):
                found[key] = answer
        if reused := len(found.keys() - self._fresh):
            self._tell(f"{title}: {reused} of {len(tasks)} runs are kept from an earlier command")
        if outdated:
            self._tell(f"{title}: {outdated} kept runs are repeated, since opsbond or a library has changed")
        return found
