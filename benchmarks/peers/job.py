"""How a pull-out script is called: a job comes as a line of JSON on standard input, and its answer goes out as one.

It runs in the environments of the peers too, so it needs only the standard library of Python 3.8.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Job(NamedTuple):
    """An elastic bar in rigid concrete, pulled to `final_slip`, in N, mm and MPa. The law has four corners."""

    length: float
    diameter: float
    modulus: float
    slips: list[float]
    stresses: list[float]
    final_slip: float
    elements: int
    settings: dict[str, float]


class Answer(NamedTuple):
    """The curve, which is empty if the solver gave up, and the processor time."""

    slips: list[float]
    loads: list[float]
    seconds: float


def serve(solve: Callable[[Job], tuple[list[float], list[float]]]) -> None:
    """Answer each job. `solve` gives the slips and the loads.

    A weaker bond is pulled a little way first, untimed. That finishes late imports but leaves nothing to reuse.
    """
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # the solvers print as they go
    for number, line in enumerate(sys.stdin):
        job = Job(**json.loads(line))
        if not number:
            weaker, settings = [0.9 * stress for stress in job.stresses], {**job.settings, "steps": 2}
            solve(job._replace(stresses=weaker, final_slip=2 * job.slips[1], settings=settings))
        start = time.process_time()
        answer = Answer(*solve(job), seconds=time.process_time() - start)
        print(json.dumps(answer._asdict()), file=answers, flush=True)
