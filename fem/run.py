"""Case in, result out."""

import contextlib
import platform
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from typing import NamedTuple

from opsbond.fem import verdict
from opsbond.fem.beam import BeamModel
from opsbond.fem.cyclic import Cycler, CyclicPath
from opsbond.fem.fatigue.report import analyse
from opsbond.fem.monotonic import Tracer
from opsbond.fem.outcome import Outcome, cyclic_outcome, monotonic_outcome
from opsbond.fem.pullout import PulloutModel
from opsbond.fem.result import Event, Profile, Result
from opsbond.fem.solver import workspace
from opsbond.fem.structure import Path
from opsbond.materials.description import cautions
from opsbond.models import Beam, Case, Cyclic, Fatigue, Pullout
from opsbond.models.case import as_case
from opsbond.models.closed.crosscheck import closed_form
from opsbond.models.closed.form import NoClosedForm


class Solved(NamedTuple):
    """A result with what it came from. `rows` are the states of the path that make its curve."""

    result: Result
    model: BeamModel | PulloutModel
    path: Path
    rows: list[int]


def run(case: Case | Beam | Pullout, *, wipe: bool = False, progress: Callable[[str], None] | None = None) -> Result:
    """Analyse a case, or load a bare specimen to failure, with any closed form that applies beside it.

    OpenSees has one model to a process. If it holds one of yours, this raises `LiveModelError` unless `wipe` is
    true. `progress` is called with a line of text after each step. Ctrl-C ends a fatigue analysis early, and
    returns its history so far.
    """
    case = as_case(case)
    if isinstance(case.analysis, Fatigue):
        result = _in_fatigue(case, case.analysis, wipe, _reporter(progress))
    else:
        result = solve(case, wipe, progress).result
    try:
        return replace(result, closed_form=closed_form(case))
    except NoClosedForm as reason:
        return replace(result, no_closed_form=str(reason))


def _in_fatigue(case: Case, analysis: Fatigue, wipe: bool, say: Callable[[str], None]) -> Result:
    with workspace(wipe=wipe) as ops:
        start = time.perf_counter()
        outcome = analyse(ops, case.specimen, analysis, say)
        return _result(case, outcome, time.perf_counter() - start, str(ops.version()))


def solve(case: Case, wipe: bool, progress: Callable[[str], None] | None) -> Solved:
    """A monotonic or a cyclic analysis."""
    specimen, analysis, say = case.specimen, case.analysis, _reporter(progress)
    with workspace(wipe=wipe) as ops:
        start = time.perf_counter()
        model = BeamModel(specimen, analysis) if isinstance(specimen, Beam) else PulloutModel(specimen, analysis)
        driver = (
            Cycler(ops, model, analysis) if isinstance(analysis, Cyclic) else Tracer(ops, model, analysis.step_scale)
        )
        path = driver.trace(lambda state: say(str(state)))
        seconds, solver = time.perf_counter() - start, str(ops.version())
    if isinstance(path, CyclicPath) and isinstance(analysis, Cyclic):
        outcome = cyclic_outcome(model, path, analysis)
    else:
        outcome = monotonic_outcome(model, path)
    return Solved(_result(case, outcome, seconds, solver), model, path, outcome.rows)


def _reporter(progress: Callable[[str], None] | None) -> Callable[[str], None]:
    """`progress`, with the standard error that there is now, which a run diverts."""
    stderr = sys.stderr

    def say(text: str) -> None:
        if progress:
            with contextlib.redirect_stderr(stderr):
                progress(text)

    return say


def _result(case: Case, outcome: Outcome, seconds: float, solver: str) -> Result:
    model = outcome.model
    marked = dict(model.before_load) | {n: state for n, state in outcome.marked.items() if n not in model.before_load}
    return Result(
        case=case,
        status="not converged" if outcome.stalled else "finished",
        failure_mode=outcome.mode,
        peak_load=None if outcome.stalled else outcome.peak_load,
        curve=outcome.curve,
        events=tuple(
            Event(name, state.load, state.displacement, verdict.position(model, state, name))
            for name, state in marked.items()
        ),
        profiles=tuple(
            Profile(name, bar, model.x, *profile)
            for name, state in (marked | outcome.places).items()
            for bar, profile in enumerate(model.profiles(state))
        ),
        warnings=tuple(dict.fromkeys((*cautions(case), *outcome.warnings))),
        notes=(*(note for layer in case.specimen._reinforcements() for note in layer.notes()), *outcome.notes),
        seconds=seconds,
        elements=len(model.x) - 1,
        versions={"opsbond": version("opsbond"), "opensees": solver, "python": platform.python_version()},
        **outcome.extras,
    )
