"""The outcome of an analysis in years: its history, its life, and the capacity from year to year."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from opsbond.fem.drivers.states import Path, Preload, State
from opsbond.fem.fatigue.years import Solved, YearDriver
from opsbond.fem.outcomes.capacity import Capacity, under_cycles
from opsbond.fem.outcomes.capacity_by_year import CapacityByYear
from opsbond.fem.outcomes.fatigue import fatigue_notes, fatigue_warnings, first_loading, hidden_damage, history_curve
from opsbond.fem.outcomes.outcome import Outcome
from opsbond.fem.specimens.ageing import AgeingSpecimen
from opsbond.fem.specimens.fatigue import SpecimenFatigue
from opsbond.fem.specimens.rebuilt_fatigue import RebuiltFatigue
from opsbond.materials.description import all_warnings
from opsbond.models import Fatigue
from opsbond.models.codes.checks import Check
from opsbond.models.specimen import resolve
from opsbond.models.traffic.vehicles import vehicle_notes


def years_outcome(fatigue: SpecimenFatigue[Any], analysis: Fatigue, say: Callable[[str], None]) -> Outcome:
    """Run the years."""
    assert isinstance(fatigue, RebuiltFatigue)
    as_given, ageing = fatigue.specimen, AgeingSpecimen(fatigue, analysis, say)
    driver, name = YearDriver(ageing, analysis), ageing.timeline.name_in_case
    unloaded = ageing.checkpoint()
    driver.run()
    if not (first := fatigue.last or driver.interrupted_path):
        raise KeyboardInterrupt  # there is nothing to keep
    extras: dict[str, Any] = {
        "mechanisms": tuple(replace(each, part=name(each.part)) for each in fatigue.mechanisms()),
        "years_to_failure": driver.years_to_failure,
        "cycles_to_failure": driver.life,
    }
    if failure := driver.failure:
        extras |= {"failed_part": failure.part and name(failure.part), "failure_position": failure.position}
    if not driver.rows:
        outcome = _at_once(
            ageing, driver, first, extras | {"years_to_demand": 0.0 if failure and analysis.demand else None}
        )
        if failure and analysis.capacity_by_year is not False:
            driver.solved.append(Solved(0.0, True, unloaded))
            _add_last_capacity(CapacityByYear(ageing, driver, analysis), ageing, outcome)
        return outcome

    at = (resolve(as_given).name,)
    known = {*all_warnings(as_given, at)}
    warnings = [*driver.warnings(), *fatigue_warnings(fatigue, fatigue.peaks["end"].load), *_warnings(ageing, driver)]
    warnings += [f"by the end, {text}" for text in all_warnings(fatigue.specimen, at) if text not in known]
    notes = [*_notes(ageing, analysis), *fatigue_notes(fatigue, resolve(as_given).layers)]
    model, series = fatigue.model, _series(ageing, driver)
    curve, states = history_curve(driver.rows), list(series.values())
    outcome = Outcome(
        model=model,
        path=Path(Preload(True, {}), states),
        stalled=bool(driver.stopped),
        mode=failure.mode if failure else None,
        peak_load=float(curve["load_N"].max()),
        curve=curve,
        events={},
        places={"end": states[-1]} | ({} if min(series) else {"first cycle": states[0]}),
        series=series,
        warnings=list(map(name, warnings)),
        notes=list(map(name, notes)),
        extras=extras,
        capacity=Capacity(),
    )
    if (analysis.capacity_by_year is not False or analysis.residual_capacity) and not driver.interrupted:
        _capacities(ageing, driver, analysis, outcome)
    return outcome


def _at_once(ageing: AgeingSpecimen, driver: YearDriver, path: Path, extras: dict[str, Any]) -> Outcome:
    """A specimen that does not carry its greatest load now has the curve of that loading. A check may fail sooner."""
    outcome = first_loading(ageing.fatigue, path, driver, ageing.load, extras)
    for used, check in ageing.checks_used(ageing.fatigue.specimen)[: bool(driver.failure)]:
        if used > 1 and used * path.loads.max() > ageing.load:
            outcome.mode, outcome.extras = (
                check.mode,
                extras | {"failed_part": None, "failure_position": check.position},
            )
            others = (text for text in outcome.warnings if not text.startswith("the greatest load"))
            outcome.warnings = [f"the greatest load is {used:.3g} times the strength in {check.mode}", *others]
    warnings = list(map(ageing.timeline.name_in_case, outcome.warnings))
    path = replace(path, preload=Preload(True, {}))
    return replace(outcome, path=path, events={}, warnings=warnings, capacity=Capacity())


def _series(ageing: AgeingSpecimen, driver: YearDriver) -> dict[float, State]:
    """Return the states at the greatest load by their cycles, since the last sheet was added."""
    found = {}
    for each in driver.solved:
        ageing.roll_back(each.checkpoint)
        found[ageing.calendar.cycles_by(each.year)] = replace(ageing.fatigue.peaks["end"])
    return {cycles: state for cycles, state in found.items() if len(state.bars) == len(ageing.fatigue.model.layers)}


def _capacities(ageing: AgeingSpecimen, driver: YearDriver, analysis: Fatigue, outcome: Outcome) -> None:
    """Add the capacity by year and that at the end to an outcome, as far as they are asked for."""
    hidden = list(hidden_damage(ageing.fatigue, "the capacity"))
    found, extras = CapacityByYear(ageing, driver, analysis), outcome.extras
    if analysis.capacity_by_year is not False:
        found.find()
        extras |= {"capacity_by_year": found.capacities, "years_to_demand": found.years_to_demand}
        if analysis.demand and found.years_to_demand is None and not found.interrupted:
            extras["years_to_demand"] = driver.years_to_failure
    if not found.interrupted:
        last = _add_last_capacity(found, ageing, outcome)
        if analysis.residual_capacity and not (driver.failure or driver.stopped):
            extras["residual_load"] = last.load
    outcome.warnings += [*found.warnings, *hidden]


def _add_last_capacity(found: CapacityByYear, ageing: AgeingSpecimen, outcome: Outcome) -> Capacity:
    """Return it too, since a specimen that has no checks shows only its residual load."""
    last, name = found.last(), ageing.timeline.name_in_case
    when = ("the capacity and the checks are those of the last year that was reached",) * last.applies
    last = replace(last, notes=tuple(map(name, (*when, *last.notes))), warnings=tuple(map(name, last.warnings)))
    outcome.capacity = last if last.applies else replace(last, load=None, governed_by=None)
    return last


def _warnings(ageing: AgeingSpecimen, driver: YearDriver) -> Iterator[str]:
    used = ageing.checks_used(ageing.fatigue.specimen)
    checks = tuple(Check(check.mode, "mean", 1 / share) for share, check in used)
    yield from under_cycles(Capacity(checks), 1.0, damaged=True).warnings
    if not ageing.fatigue.mechanisms():
        yield "nothing has a fatigue law, so this life is that of corrosion alone; give the steel a fatigue law"
    if driver.failure and driver.year in ageing.timeline.repair_years and not driver.solved[-1].repaired:
        yield f"it fails under its greatest load as soon as the repair of year {driver.year:g} is made"
    if late := [f"{year:g}" for year in ageing.timeline.repair_years if driver.failure and year > driver.year]:
        yield f"the life ends before the repair of year {' and '.join(late)} is made"


def _notes(ageing: AgeingSpecimen, analysis: Fatigue) -> Iterator[str]:
    yield from analysis.history.notes if analysis.history else ()
    yield from vehicle_notes(analysis.vehicles or ())
    if analysis.vehicles:
        yield (
            f"the FE model is solved with the vehicles in {len(ageing.loading.cases)} positions, and the history is "
            "that of the heaviest; the capacity is that under the member's own loads"
        )
    if analysis.capacity_by_year is False and ageing.checks_used(ageing.fatigue.specimen):
        yield "the static capacity was not sought, but the loads were checked in shear in every year that was solved"
    if ageing.timeline.has_current:
        yield "steel with a current_density has pits, with a pitting_factor of 6 unless its corrosion gives another"
    else:
        yield "nothing has a current_density, so no corrosion goes on through the years"
