"""Case in, result out."""

import contextlib
import platform
import sys
import time
from collections.abc import Callable
from importlib.metadata import version

import numpy as np

from opsbond.fem import verdict
from opsbond.fem.beam import BeamModel
from opsbond.fem.pullout import PulloutModel
from opsbond.fem.result import Event, Profile, Result
from opsbond.fem.solver import workspace
from opsbond.fem.stepper import Stepper
from opsbond.fem.structure import State
from opsbond.materials.description import cautions
from opsbond.models import Beam, Case, Pullout


def run(case: Case | Beam | Pullout, *, wipe: bool = False, progress: Callable[[str], None] | None = None) -> Result:
    """Analyse a case, or load a bare specimen to failure.

    OpenSees has one model to a process. If it holds one of yours, this raises `LiveModelError` unless `wipe` is
    true. `progress` is called with a line of text after each step.
    """
    if isinstance(case, Beam | Pullout):
        case = Case(beam=case) if isinstance(case, Beam) else Case(pullout=case)
    if not isinstance(case, Case):
        raise TypeError(f"run() takes a Case, Beam or Pullout, not {type(case).__name__}; read a file with load_case()")
    specimen, analysis, stderr = case.specimen, case.analysis, sys.stderr

    def watch(state: State) -> None:
        if progress:
            with contextlib.redirect_stderr(stderr):
                progress(f"{state.load / 1e3:.2f} kN at {state.displacement:.3f} mm")

    with workspace(wipe=wipe) as ops:
        start = time.perf_counter()
        model = BeamModel(specimen, analysis) if isinstance(specimen, Beam) else PulloutModel(specimen, analysis)
        path = Stepper(ops, model, analysis.step_scale).trace(watch)
        seconds = time.perf_counter() - start
        solver = str(ops.version())

    states, events = path.states, verdict.events(path)
    rows = verdict.reported(path, set(events.values()))
    curve = {"load_N": path.loads[rows]}
    curve |= {name: np.array([read(states[i]) for i in rows]) for name, read in model.columns.items()}
    mode = None if path.stalled else verdict.failure_mode(model, path)
    return Result(
        case=case,
        status="not converged" if path.stalled else "finished",
        failure_mode=mode,
        peak_load=None if path.stalled else float(path.loads.max()),
        curve=curve,
        events=tuple(
            Event(name, states[i].load, states[i].displacement, verdict.position(model, states[i], name))
            for name, i in events.items()
        ),
        profiles=tuple(
            Profile(name, bar, model.x, *columns)
            for name, i in (events | {"end": len(states) - 1}).items()
            for bar, columns in enumerate(model.profiles(states[i]))
        ),
        warnings=tuple(dict.fromkeys((*cautions(case), *verdict.findings(model, path, mode)))),
        seconds=seconds,
        elements=len(model.x) - 1,
        versions={"opsbond": version("opsbond"), "opensees": solver, "python": platform.python_version()},
    )
