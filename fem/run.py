"""The way from a case to its result: resolve it, model it, drive it, and diagnose what happened."""

import contextlib
import platform
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import version
from types import ModuleType
from typing import Any, NamedTuple

from opsbond.fem.drivers.cyclic import CyclicPath
from opsbond.fem.drivers.states import INTERRUPTED, Interrupted, State
from opsbond.fem.outcomes.capacity import Capacity, Loading, capacity_of, under_cycles
from opsbond.fem.outcomes.cyclic import cyclic_outcome
from opsbond.fem.outcomes.fatigue import fatigue_outcome
from opsbond.fem.outcomes.monotonic import monotonic_outcome
from opsbond.fem.outcomes.outcome import Outcome
from opsbond.fem.outcomes.service import with_service
from opsbond.fem.outcomes.years import years_outcome
from opsbond.fem.results.fields import Columns
from opsbond.fem.results.records import Event, Profile
from opsbond.fem.results.result import Result
from opsbond.fem.results.verification import compared, verification_warnings
from opsbond.fem.solver import workspace
from opsbond.fem.specimens.formulations import Formulation, formulation_of
from opsbond.fem.specimens.model import SpecimenModel
from opsbond.materials.description import all_warnings, unchecked_copy
from opsbond.models import Case, Fatigue, Monotonic
from opsbond.models.case import AnySpecimen, as_case
from opsbond.models.closed.crosscheck import closed_form
from opsbond.models.closed.form import NoClosedForm
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.resolved.specimen import ResolvedSpecimen
from opsbond.models.specimen import resolve

Progress = Callable[[str], None]


class Solved(NamedTuple):
    """A result with what it came from."""

    result: Result
    outcome: Outcome


def run(
    case: Case | AnySpecimen, *, wipe: bool = False, progress: Callable[[str], None] | None = None, verify: bool = False
) -> Result:
    """Analyse a case with OpenSees, and put any closed form that applies beside it.

    Ctrl-C ends the analysis early, and returns its curve so far.

    Args:
        case: A case, or a bare `Pullout`, `Beam`, `Member`, `Column` or `Panel`, which is then loaded to failure.
        wipe: If True, wipe any model that is live in OpenSees, which has one model to a process. By default a live
            model raises `LiveModelError`.
        progress: A function that is called with a line of text after each step. By default nothing is reported.
        verify: If True, repeat the run with half the element length and step, and report the change. That takes
            several times as long, so the default is False.

    Returns:
        The result, in N and mm. If the solver stalls, its `status` is "not converged" and it has no peak load.

    Raises:
        TypeError: If `case` is neither a case nor a specimen.
        LiveModelError: If OpenSees holds a model and `wipe` is False.
        MeshError: If the mesh file of a panel cannot be used.
        SolverError: If OpenSees cannot be loaded, or refuses the model.

    Example:
        >>> law = ob.MC2010(fcm=36, rib_spacing=8)
        >>> result = ob.run(ob.Pullout(bonded_length=80, diameter=16, material=ob.Steel(fy=500), bond=law))
        >>> result.failure_mode, round(result.peak_load / 1e3)  # 15 MPa on pi x 16 x 80 mm2, in kN
        ('bond', 60)
    """
    case = as_case(case)
    result, outcome = solve(case, wipe, progress, keep_interrupted=True)
    result = _with_closed_form(result)
    result = result if was_interrupted(result) else with_service(result, outcome.model, wipe)
    if not verify or was_interrupted(result):
        return result
    settings = _finer_settings(outcome.model)
    with contextlib.suppress(KeyboardInterrupt):
        finer_case = unchecked_copy(result.case, analysis=unchecked_copy(case.analysis, **settings))
        if not was_interrupted(finer := solve(finer_case, wipe, progress, keep_interrupted=True).result):
            found = compared(result, finer, settings)
            return _warned(replace(result, verification=found), *verification_warnings(result, found))
    return _warned(result, f"{INTERRUPTED} while it was repeated, so it is not verified")


def was_interrupted(result: Result) -> bool:
    return any(text.startswith(INTERRUPTED) for text in result.warnings)


def solve(case: Case, wipe: bool, progress: Progress | None, *, keep_interrupted: bool = False) -> Solved:
    """Run the FE analysis alone."""
    specimen, say = resolve(case.specimen), _reporter(progress)
    formulation = formulation_of(specimen, case.analysis)
    with workspace(wipe=wipe) as ops:
        start = time.perf_counter()
        model = formulation.model(specimen, case.analysis)
        outcome = _analyse(ops, case, formulation, model, say, keep_interrupted)
        while not outcome.interrupted and (finer := model.refined()):
            model, outcome = finer, _analyse(ops, case, formulation, finer, say, keep_interrupted)
        capacity = outcome.capacity or _capacity(ops, case, formulation, model, outcome)
        seconds, solver = time.perf_counter() - start, str(ops.version())
    if case.analysis.kind == "monotonic" and (better := formulation.diagnosis(model).better_case(case, outcome.path)):
        result, outcome = solve(better[0], wipe, progress, keep_interrupted=keep_interrupted)
        return Solved(replace(result, notes=(*result.notes, better[1]), seconds=result.seconds + seconds), outcome)
    versions = {"opsbond": _version(), "opensees": solver, "python": platform.python_version()}
    result = _result(case, specimen, formulation, model, outcome, capacity, seconds=seconds, versions=versions)
    return Solved(result, outcome)


@cache
def _version() -> str:
    return version("opsbond")


def _analyse(
    ops: ModuleType, case: Case, formulation: Formulation, model: SpecimenModel, say: Progress, keep_interrupted: bool
) -> Outcome:
    def watch(state: State) -> None:
        say(str(state))

    if isinstance(case.analysis, Fatigue):
        fatigue = formulation.fatigue(ops, case.specimen, model, formulation.diagnosis, watch)
        return (years_outcome if case.analysis.years else fatigue_outcome)(fatigue, case.analysis, say)
    try:
        path = formulation.driver(ops, model).trace(watch)
    except Interrupted as interrupt:
        if not keep_interrupted:
            raise
        path = interrupt.path
    diagnosis = formulation.diagnosis(model)
    return cyclic_outcome(diagnosis, path) if isinstance(path, CyclicPath) else monotonic_outcome(diagnosis, path)


def _capacity(
    ops: ModuleType, case: Case, formulation: Formulation, model: SpecimenModel, outcome: Outcome
) -> Capacity:
    """Load cycles show no peak, so a member is then loaded to failure once more."""
    if not isinstance(analysis := case.analysis, Fatigue):
        assert outcome.loading
        return capacity_of(outcome.loading)
    at_first = Loading(formulation.diagnosis(model), replace(outcome.path, stalled=True), None)
    if not isinstance(resolve(case.specimen), ResolvedMember):
        return capacity_of(at_first)
    found, aged = outcome.loading, outcome.aged
    if not found and aged and not outcome.interrupted:
        static = formulation.model(aged, Monotonic(model=analysis.model, element_length=analysis.element_length))
        with contextlib.suppress(KeyboardInterrupt):
            path = formulation.driver(ops, static).trace()
            while finer := static.refined():
                static, path = finer, formulation.driver(ops, finer).trace()
            found = Loading.of(formulation.diagnosis(static), path)
    return under_cycles(capacity_of(found or at_first), outcome.peak_load, damaged=found is outcome.loading)


def _result(
    case: Case,
    specimen: ResolvedSpecimen,
    formulation: Formulation,
    model: SpecimenModel,
    outcome: Outcome,
    capacity: Capacity,
    **more: Any,
) -> Result:
    """`model` is as it was first built. In fatigue, the outcome's may be a more corroded one."""
    diagnosis, fields = formulation.diagnosis(model), formulation.fields(outcome.model)
    preload = outcome.path.preload.events
    events = dict(preload) | {name: state for name, state in outcome.events.items() if name not in preload}
    named = events | outcome.places
    profiles = tuple(
        Profile(name, i, *fields.profile(state, i)) for name, state in named.items() for i in range(len(model.layers))
    )
    warnings = [*model.warnings, *all_warnings(case), *outcome.warnings, *capacity.warnings]
    warnings += diagnosis.anchorage_warnings(case, profiles)
    notes = (note for layer in specimen.layers for note in layer.notes())
    if not outcome.stalled:
        warnings += diagnosis.section_warnings(outcome.mode, named, profiles)
    return Result(
        case=case,
        status="not converged" if outcome.stalled else "finished",
        failure_mode=outcome.mode,
        peak_load=None if outcome.stalled else outcome.peak_load,
        curve=outcome.curve,
        events=tuple(Event(name, s.load, s.displacement, diagnosis.position(s, name)) for name, s in events.items()),
        profiles=profiles,
        fields=fields.frames(outcome.series, named),
        moments=Columns(partial(fields.moments, named["end" if outcome.stalled or "peak" not in named else "peak"])),
        warnings=tuple(dict.fromkeys(warnings)),
        notes=(*notes, *model.notes, *outcome.notes, *capacity.notes),
        checks=capacity.checks,
        capacity=capacity.load,
        governed_by=capacity.governed_by,
        elements=outcome.model.elements,
        **outcome.extras,
        **more,
    )


def _with_closed_form(result: Result) -> Result:
    try:
        return replace(result, closed_form=closed_form(result.case))
    except NoClosedForm as reason:
        return replace(result, no_closed_form=str(reason))
    except KeyboardInterrupt:
        return _warned(replace(result, no_closed_form=INTERRUPTED), f"{INTERRUPTED} once it was solved")


def _warned(result: Result, *warnings: str) -> Result:
    return replace(result, warnings=(*result.warnings, *warnings))


def _finer_settings(model: SpecimenModel) -> dict[str, float]:
    """Return half the step and half the element length, as far as their limits allow."""
    settings = {}
    if model.element_lengths:
        size, least = model.element_lengths
        settings["element_length"] = min(max(size / 2, 1.001 * least), size)
    settings["step_scale"] = max(model.analysis.step_scale / 2, 0.05)
    if isinstance(model.analysis, Fatigue):
        settings["tolerance"] = max(model.analysis.tolerance / 4, 1e-4)
    return settings


def _reporter(progress: Progress | None) -> Progress:
    """Wrap `progress` so that it has the standard error that there is now, which a run diverts."""
    stderr = sys.stderr

    def say(text: str) -> None:
        if progress:
            with contextlib.redirect_stderr(stderr):
                progress(text)

    return say
