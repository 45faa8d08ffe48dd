"""Stand-ins for the runner of a validation study."""

from opsbond.report.runner import task_of
from opsbond.sweeps.worker import answer
from opsbond.validation.study import Calculation, Run


def in_this_process(jobs):
    return [Run(answer(task_of(job))) for job in jobs]


def answering(runs):
    """Return a runner that gives these runs for the cases, and really does the other calculations."""
    return lambda jobs: in_this_process(jobs) if isinstance(jobs[0], Calculation) else runs
