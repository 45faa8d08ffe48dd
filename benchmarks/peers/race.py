"""One pull-out in opsbond, OOFEM and BMCS, each with the fewest steps that give the same accuracy."""

import json
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from subprocess import PIPE, Popen
from tempfile import TemporaryFile

import numpy as np
from numpy.typing import ArrayLike

import opsbond as ob
from peers.job import Answer, Job
from peers.opsbond_pullout import specimen
from peers.timing import ENVIRONMENT, FOLDER, process, table

LENGTHS = (60.0, 240.0)  # slip is nearly uniform along the first, and spreads as a front along the second
BAR = Job(0.0, 12.36, 49_000.0, [0.0, 0.1, 0.5, 2.0], [0.0, 12.2, 12.2, 5.8], 4.0, 100, {})
STEP_SCALES = (*(quarters / 4 for quarters in range(20, 3, -1)), 0.7, 0.5, 0.3, 0.1)
LOOSER, TIGHT = (1e-2, 1e-3, 3e-4, 1e-4, 3e-5), 1e-5  # the peers' tolerances for equilibrium
MOST_STEPS, MOST_TRIALS = 2000, 20


class Judge:
    """Compares curves with the exact one of a job."""

    def __init__(self, job: Job, accuracy: float) -> None:
        exact = ob.ExactPullout(specimen(job))
        if exact.snap_back:
            sys.exit("the bar snaps back, which steps of slip cannot follow")
        self.job, self.accuracy, self._peak = job, accuracy, exact.peak_load
        self._slips = np.linspace(0, job.final_slip, 4001)
        self._loads = np.interp(self._slips, exact.curve["loaded_slip_mm"], exact.curve["load_N"])

    def errors(self, slips: ArrayLike, loads: ArrayLike) -> tuple[float, float]:
        """In the peak, and the root mean square over the curve drawn with straight lines; as shares of the peak."""
        x, y = np.asarray(slips), np.asarray(loads)
        if not x.size or x[-1] < 0.99 * self.job.final_slip:
            return np.inf, np.inf
        gaps = np.interp(self._slips, x, y) - self._loads
        return float(y.max() / self._peak - 1), float(np.sqrt(np.mean(gaps**2)) / self._peak)

    def passes(self, slips: ArrayLike, loads: ArrayLike, slack: float = 1.0) -> bool:
        return all(abs(error) <= slack * self.accuracy for error in self.errors(slips, loads))

    def equal_steps(self) -> Iterator[int]:
        """The numbers of equal steps worth a trial: those at which points on the exact curve would nearly pass."""
        for steps in range(1, MOST_STEPS):
            slips = np.linspace(0, self.job.final_slip, steps + 1)
            if self.passes(slips, np.interp(slips, self._slips, self._loads), slack=1.05):
                yield steps


@dataclass(frozen=True)
class Contender:
    name: str
    python: str

    @property
    def installed(self) -> bool:
        probe = f"import importlib.util as u; print(bool(u.find_spec({self.name.lower()!r})))"
        return bool(shutil.which(self.python)) and process("-c", probe, python=self.python).output.strip() == "True"

    @contextmanager
    def started(self) -> Iterator[Callable[[Job], Answer]]:
        """A fresh process, as a function that has it solve a job."""
        command = [self.python, "-m", f"peers.{self.name.lower()}_pullout"]
        with (
            TemporaryFile("w+") as errors,
            Popen(command, stdin=PIPE, stdout=PIPE, stderr=errors, text=True, cwd=FOLDER, env=ENVIRONMENT) as child,
        ):

            def solve(job: Job) -> Answer:
                assert child.stdout
                print(json.dumps(job._asdict()), file=child.stdin, flush=True)
                if not (line := child.stdout.readline()):
                    errors.seek(0)
                    sys.exit(f"{self.name} failed with {job.settings}:\n{errors.read()}")
                return Answer(**json.loads(line))

            yield solve

    def solve(self, job: Job) -> Answer:
        with self.started() as solve:
            return solve(job)

    def cheapest(self, judge: Judge) -> Job | None:
        """The job with the fewest steps that passes, and for a peer with the loosest tolerance that then does."""
        with self.started() as solve:

            def first(trials: Iterable[dict[str, float]]) -> Job | None:
                jobs = (judge.job._replace(settings=settings) for settings in trials)
                return next((job for job in jobs if judge.passes(*solve(job)[:2])), None)

            if self.name == "opsbond":
                return first({"step_scale": scale} for scale in STEP_SCALES)
            tight = first({"steps": steps, "tolerance": TIGHT} for steps in islice(judge.equal_steps(), MOST_TRIALS))
            return tight and (first(tight.settings | {"tolerance": tolerance} for tolerance in LOOSER) or tight)


def rows(judge: Judge, contenders: list[Contender], rounds: int) -> Iterator[list[object]]:
    """The first contender is the measure of the others."""
    jobs = {contender: contender.cheapest(judge) for contender in contenders if contender.installed}
    runs = [{who: who.solve(job) for who, job in jobs.items() if job} for _ in range(rounds)]
    seconds = {who: min(run[who].seconds for run in runs) for who in runs[0]}
    for who in contenders:
        label: list[object] = [f"{judge.job.length:g} mm", who.name]
        if not (job := jobs.get(who)):
            yield [*label, "no trial was accurate enough" if who in jobs else "not installed"]
            continue
        slips, loads, _ = runs[0][who]
        setting = ", ".join(f"{key} {value:g}" for key, value in job.settings.items() if key != "steps")
        errors = [f"{100 * error:.3f} %" for error in judge.errors(slips, loads)]
        ratio = f"{seconds[who] / seconds[contenders[0]]:.2f}" if contenders[0] in seconds else ""
        yield [*label, setting, len(slips) - 1, *errors, f"{seconds[who]:.3f} s", ratio]


def race(oofem: str, bmcs: str, accuracy: float, rounds: int) -> None:
    contenders = [Contender("opsbond", sys.executable), Contender("OOFEM", oofem), Contender("BMCS", bmcs)]
    judges = [Judge(BAR._replace(length=length), accuracy) for length in LENGTHS]
    table(
        f"A pull-out of {BAR.elements} elements at equal accuracy",
        ["Bonded", "Program", "Setting", "Steps", "Error in peak", "Error in curve", "Time", "Time / opsbond's"],
        [row for judge in judges for row in rows(judge, contenders, rounds)],
        f"A GFRP bar with a law of straight lines, pulled to {BAR.final_slip:g} mm. Each program takes the fewest "
        f"steps that keep both errors within {100 * accuracy:g} % of the exact peak; that of the curve is a root mean "
        "square. The peers take equal steps, with the loosest tolerance that passes. Times are of building and "
        "solving; for opsbond, of the whole of `run`.",
    )
