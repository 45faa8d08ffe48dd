"""A built-in specimen under the year driver. In each year that is solved, it is built again for every load case."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from opsbond.fem.drivers.displacements import Displacements
from opsbond.fem.drivers.states import Path
from opsbond.fem.fatigue.damage import SteelDamage
from opsbond.fem.fatigue.load_control import trough_load
from opsbond.fem.fatigue.model import Failure, NotConverged
from opsbond.fem.fatigue.spectrum import Branch, Spectrum, spectra
from opsbond.fem.fatigue.spectrum_slip import grow_slip
from opsbond.fem.specimens.diagnosis import FLEXURE
from opsbond.fem.specimens.rebuilt_fatigue import Checkpoint, RebuiltFatigue
from opsbond.models import Fatigue
from opsbond.models.case import AnySpecimen
from opsbond.models.codes.checks import MeanCheck
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.resolved.specimen import ResolvedSpecimen
from opsbond.models.specimen import resolve
from opsbond.models.strength.checks import mean_checks
from opsbond.models.strength.response import Response
from opsbond.models.years.loading import LoadCase, yearly_loading
from opsbond.models.years.timeline import Timeline

_STEPS = 4  # in which a load is taken off, at the default tolerance


class AgeingSpecimen:
    """It meets the year driver's protocol `Ageing`. One mesh serves throughout, and has nodes for all the repairs."""

    def __init__(self, fatigue: RebuiltFatigue[Any], analysis: Fatigue, say: Callable[[str], None]) -> None:
        self.fatigue, self._analysis, self._say = fatigue, analysis, say
        self.timeline = Timeline(fatigue.specimen, analysis)
        at_last = resolve(self.timeline.specimen_in(self.timeline.horizon))
        nodes = fatigue.mesh_for(resolve(self.timeline.fully_repaired()).foreseeing(at_last))
        self.loading = yearly_loading(at_last, analysis, nodes)
        self.calendar = self.loading.calendar
        self._steps = round(_STEPS * (0.01 / analysis.tolerance) ** 0.25)
        self.load = self.loading.cases[-1].peak  # the last that it was to carry
        self._solved: tuple[AnySpecimen, list[Spectrum], dict[str, float]] | None = None
        self._earlier: dict[
            tuple[int, float], Displacements
        ] = {}  # the last solution, by the case's number and the load

    def checkpoint(self) -> Checkpoint:
        return self.fatigue.checkpoint()

    def roll_back(self, checkpoint: Checkpoint) -> None:
        self.fatigue.roll_back(checkpoint)

    @property
    def is_weakened(self) -> bool:
        """True if the cycles change the model, so that it differs from year to year even with no corrosion."""
        return self.fatigue.slip_grows or any(damage.weakens for damage in self.fatigue.damages)

    def advance(self, year: float, block: float, *, repaired: bool) -> dict[str, float]:
        fatigue, specimen = self.fatigue, self.timeline.specimen_in(year, repaired=repaired)
        self._report(when := f"year {year:.3g} of {self.timeline.horizon:g}")
        for damage in fatigue.damages if block else ():
            damage.advance(block)
        if self._solved is None or self._solved[0] != specimen or fatigue.specimen != specimen or self.is_weakened:
            self._solved = specimen, *self._solve(specimen, self.calendar.cycles_by(year) - block, block, when)
        _, found, row = self._solved
        for damage, spectrum in zip(fatigue.damages, found, strict=True):
            if isinstance(damage, SteelDamage):
                damage.follows_stresses |= self.timeline.corrodes
            damage.observe(*spectrum.envelope, block, True, spectrum)
        return row | ({"mass_loss": self.timeline.mass_loss(year)} if self.timeline.has_current else {})

    def capacity(self, year: float, block: float, *, repaired: bool) -> Path:
        """Load the specimen to failure under its own loads, as it is in this year after `block` more cycles."""
        self._report(f"capacity in year {year:.3g}")
        for damage in self.fatigue.damages:
            damage.advance(block)
        self.fatigue.rebuild(self.timeline.specimen_in(year, repaired=repaired))
        return self.fatigue.capacity()

    def checks_used(self, specimen: AnySpecimen) -> list[tuple[float, MeanCheck]]:
        """Return the greatest share that the loads use of each strength that the FE model cannot show, worst first."""
        found: dict[str, tuple[float, MeanCheck]] = {}
        for case in (*self.loading.cases, *self.loading.for_checks):
            if isinstance(member := _loaded(resolve(specimen), case), ResolvedMember):
                for load in (case.peak, case.least)[: 1 + (case.least < 0)]:
                    for check in mean_checks([Response(member, direction=int(np.sign(load)))]):
                        used = abs(load) / max(check.load, 1e-9), check
                        found[check.mode] = max(found.get(check.mode, used), used, key=lambda each: each[0])
        return sorted(found.values(), key=lambda each: -each[0])

    def _report(self, text: str) -> None:
        self._say(text)
        self.fatigue.watch = lambda state: self._say(text)

    def _solve(
        self, specimen: AnySpecimen, done: float, block: float, when: str
    ) -> tuple[list[Spectrum], dict[str, float]]:
        """At first and after a repair, it is done twice if need be, so that each case has the cracks of the others."""
        resolved, cases, cracked = resolve(specimen), self.loading.cases, self.fatigue.cracked_elements
        for _ in range(1 + (not block and (len(cases) > 1 or cases[0].least < 0))):
            branches: list[Branch] = []
            for i, case in enumerate(cases, start=1):
                self._report(when + f", vehicles in position {i} of {len(cases)}" * (len(cases) > 1))
                self.fatigue.rebuild(specimen, _loaded(resolved, case))
                self._reach_peak(i, case, done, block)
                row = self.fatigue.record_peak() if case is cases[-1] else {}
                branches += self._unload(i, case, row)
            if self.fatigue.cracked_elements == cracked and not self.fatigue.slip_grows:
                break
        for used, check in self.checks_used(specimen)[:1]:
            if used > 1:
                raise Failure(check.mode, position=check.position)
        return spectra(branches, self.loading.cycles), row

    def _reach_peak(self, number: int, case: LoadCase, done: float, block: float) -> None:
        fatigue, cycles, self.load = self.fatigue, self.loading.cycles, case.peak
        earlier = self._earlier.get((number, case.peak))
        if fatigue.slip_grows or not (earlier and fatigue.load_again(case.peak, earlier)):
            fatigue.load_to(case.peak)
            if not fatigue.is_intact(case.peak):
                fatigue.load_to(case.peak)
        self._earlier[number, case.peak] = fatigue.solution()
        fatigue.note_prestress()
        if fatigue.slip_grows:
            at = int(np.abs(case.effects).argmax())
            levels = np.maximum(*(ends[:, at] / (case.peak * case.effects[at]) for ends in cycles[:2]))
            grow_slip(fatigue, case.peak, levels, cycles.counts[:, at], done, block, self._analysis.tolerance)

    def _unload(self, number: int, case: LoadCase, row: dict[str, float]) -> Iterator[Branch]:
        """Take the load off in steps, and then reverse it if it does. The `row` gains the stiffness."""
        fatigue, control, rest = self.fatigue, self.fatigue.control, max(case.least, 0.0)
        top, samples = control.read(), [fatigue.stresses()]
        loads = np.linspace(case.peak, trough_load(rest, case.peak), self._steps + 1).tolist()
        control.start_unloading(loads[1])
        for load in loads[1:]:
            earlier = self._earlier.get((number, load))
            held = control.hold_from(load, earlier, fatigue.solution()) if earlier else control.hold(load)
            if not (held or control.descend(load, top)):
                raise NotConverged
            if (earlier or not held) and not fatigue.slip_grows:  # a step that does not stall is cheaper without it
                self._earlier[number, load] = fatigue.solution()
            samples.append(fatigue.stresses())
        bottom, load = control.read()
        if (top[0] - bottom) * control.sense <= 0:  # it has found an equilibrium beyond the peak
            raise NotConverged
        row["stiffness"] = (case.peak - load) / abs(top[0] - bottom)
        yield Branch(rest * case.effects, case.peak * case.effects, _by_damage(samples[::-1]))
        if case.least < 0:
            samples = samples[-1:]
            for load in np.linspace(0, case.least, self._steps + 1)[1:].tolist():
                self._reverse_to(load)
                samples.append(fatigue.stresses())
            yield Branch(0 * case.effects, case.least * case.effects, _by_damage(samples))

    def _reverse_to(self, load: float) -> None:
        """An upward load is held and not traced, so only a limit that is reached on the way shows a failure."""
        fatigue = self.fatigue
        if fatigue.control.approach(load) and fatigue.is_intact(load):
            return
        if fatigue.model.final.intersection(fatigue.model.read().reached):
            raise Failure(FLEXURE)
        raise NotConverged


def _by_damage(samples: list[list[Any]]) -> list[Any]:
    return [np.array(steps) for steps in zip(*samples, strict=True)]


def _loaded(specimen: ResolvedSpecimen, case: LoadCase) -> ResolvedSpecimen:
    return case.placing.on(specimen) if case.placing and isinstance(specimen, ResolvedMember) else specimen
