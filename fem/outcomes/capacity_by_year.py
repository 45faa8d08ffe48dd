"""The static capacity through the years that a specimen survived, and the year in which it falls below a demand."""

import contextlib
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from opsbond.fem.drivers.states import INTERRUPTED
from opsbond.fem.fatigue.block_size import block_scale
from opsbond.fem.fatigue.model import NotConverged
from opsbond.fem.fatigue.years import YearDriver
from opsbond.fem.outcomes.capacity import Capacity, Loading, capacity_of
from opsbond.fem.results.records import YearlyCapacity
from opsbond.fem.specimens.ageing import AgeingSpecimen
from opsbond.models import Fatigue
from opsbond.models.case import AnySpecimen

_BEND = 2.0  # of the tolerance: how far the capacity may lie from the straight line between its neighbours
_SHORTEST = 1 / 8  # of the whole time, at the default tolerance: no shorter interval is halved
_LONGEST, _STEADY = 0.3, 0.9  # an interval over this share of the whole time is halved, unless it keeps this share

Moment = tuple[float, bool]  # a year, and whether any repair of that year has been made


class CapacityByYear:
    """Each capacity is that of a static analysis of the specimen with its corrosion, repairs and fatigue damage.

    Years are added between those that are solved until a straight line joins them.
    """

    def __init__(self, ageing: AgeingSpecimen, driver: YearDriver, analysis: Fatigue) -> None:
        self._ageing, self._driver, self._analysis = ageing, driver, analysis
        self._in_full: dict[Moment, Capacity] = {}
        self._found: dict[Moment, YearlyCapacity | None] = {}
        self._of_specimen: dict[AnySpecimen, Capacity] = {}
        self._trials: list[Moment] = []
        self.interrupted = False
        self.warnings: list[str] = []
        self.years_to_demand: float | None = None

    @property
    def capacities(self) -> tuple[YearlyCapacity, ...]:
        """Those that were found, but of the trials for the demand only the nearest."""
        return tuple(found for at, found in sorted(self._found.items()) if found and at not in self._trials)

    def last(self) -> Capacity:
        """Return the capacity at the end, with its checks and its warnings."""
        year, repair_years = self._driver.year, self._ageing.timeline.repair_years
        moment = year, year in repair_years and self._driver.solved[-1][:2] == (year, True)
        try:
            self._at(moment)
        except KeyboardInterrupt:
            self.warnings.append(f"{INTERRUPTED} before the capacity that is left was found")
        return self._in_full.get(moment, Capacity())

    def find(self) -> None:
        try:
            for start, end in self._stretches():
                self._fill(start, end)
            if self._analysis.demand:
                self._find_demand(self._analysis.demand)
        except KeyboardInterrupt:
            self.interrupted = True
            self.warnings.append(f"{INTERRUPTED} before the capacity was found in every year")

    def _stretches(self) -> Iterator[tuple[Moment, Moment]]:
        """Yield the stretches of time in which nothing changes suddenly."""
        timeline, last = self._ageing.timeline, self._driver.year
        for start, end in pairwise([0.0, *(year for year in timeline.turning_points if year < last), last]):
            self._at((start, False))
            yield (start, start in timeline.repair_years), (end, False)

    def _fill(self, start: Moment, end: Moment) -> None:
        first, last, tolerance = self._at(start), self._at(end), self._analysis.tolerance
        span = end[0] - start[0]
        if span <= 1.01 * _SHORTEST * block_scale(tolerance) * self._driver.year:
            return
        year = start[0] + span / 2
        middle = float(round(year)) if span >= 4 else year, False
        if first and last and (found := self._at(middle)):
            line = first.capacity + (last.capacity - first.capacity) * (middle[0] - start[0]) / span
            is_short = span / 2 <= _LONGEST * self._driver.year or last.capacity > _STEADY * first.capacity
            if is_short and abs(found.capacity - line) <= _BEND * tolerance * first.capacity:
                return
        self._fill(start, middle)
        self._fill(middle, end)

    def _find_demand(self, demand: float) -> None:
        """Close in on the first crossing by Brent's method. A repair that is made at once counts from the start."""

        def spare(year: float) -> float:
            ends = [each for each in self._crossing(demand) if each.year == year]
            if not ends:
                self._trials.append((year, False))
            if not (found := ends[0] if ends else self._at((year, False))):
                raise NotConverged
            return found.capacity - demand

        if not (ends := self._crossing(demand)):
            return
        if ends[0].year < ends[-1].year:
            from scipy.optimize import brentq

            closest = self._analysis.tolerance * max(ends[0].year, 0.1 * ends[1].year)
            with contextlib.suppress(NotConverged):
                brentq(spare, ends[0].year, ends[1].year, xtol=closest, disp=False)
        after, before = self._crossing(demand)[-1], self._crossing(demand)[0]
        self.years_to_demand = float(np.interp(demand, [after.capacity, before.capacity], [after.year, before.year]))
        if self._trials:
            self._trials.remove(min(self._trials, key=lambda at: abs(at[0] - (self.years_to_demand or 0.0))))

    def _crossing(self, demand: float) -> list[YearlyCapacity]:
        """Return the first capacity so far that is below the demand, after the one before it if there is one."""
        skipped = (0.0, False) if (0.0, True) in self._found else None
        known = [found for at, found in sorted(self._found.items()) if found and at != skipped]
        i = next((i for i, found in enumerate(known) if found.capacity < demand), None)
        return [] if i is None else known[max(i - 1, 0) : i + 1]

    def _at(self, moment: Moment) -> YearlyCapacity | None:
        if moment not in self._found:
            specimen = self._ageing.timeline.specimen_in(moment[0], repaired=moment[1])
            if self._ageing.is_weakened or specimen not in self._of_specimen:
                self._of_specimen[specimen] = self._solve(*moment)
            found = self._in_full[moment] = self._of_specimen[specimen]
            self._found[moment] = (
                None if found.load is None else YearlyCapacity(moment[0], found.load, found.governed_by)
            )
        return self._found[moment]

    def _solve(self, year: float, repaired: bool) -> Capacity:
        ageing, solved, calendar = self._ageing, self._driver.solved, self._ageing.calendar
        latest = solved[max(bisect_right([each[:2] for each in solved], (year, repaired)) - 1, 0)]
        ageing.roll_back(latest.checkpoint)
        path = ageing.capacity(year, calendar.cycles_by(year) - calendar.cycles_by(latest.year), repaired=repaired)
        diagnosis, _, mode = loading = Loading.of(ageing.fatigue.diagnosis, path)
        found = capacity_of(loading)
        if not (found.applies or path.stalled):
            found = replace(found, load=float(path.loads.max()), governed_by=mode)
        of_run = (f"the capacity at the end: {text}" for text in (*diagnosis.warnings(path, mode), *found.warnings))
        found = replace(found, warnings=tuple(of_run))
        if found.load is None:
            self.warnings.append(f"the static analysis of year {year:.4g} did not converge, so it has no capacity")
        return found
