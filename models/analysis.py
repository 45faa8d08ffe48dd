"""The kinds of analysis: monotonic, cyclic and fatigue."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from opsbond.materials.description import Description, Path, input_error
from opsbond.materials.quantities import within
from opsbond.materials.unit_checks import SuspectUnit, check_unit
from opsbond.models.parts.load_cycles import Cycles, LoadBin
from opsbond.models.parts.load_cycles import Stage as Stage
from opsbond.models.parts.load_cycles import stage_corrosion_key as stage_corrosion_key
from opsbond.models.parts.repair import Repair
from opsbond.models.traffic.history import LoadHistory
from opsbond.models.traffic.vehicles import Vehicle

ElementLength = Annotated[float, within(0.2, 10_000, "mm")]
StepScale = Annotated[float, within(0.05, 2)]
Model = Literal["beam", "continuum"] | None
MAX_TARGETS = 1000
MAX_STAGES = 1000
MAX_BLOCKS = 100_000
MAX_BINS = 100_000
LOADING_KEYS = "per_year", "history", "vehicles"


class Monotonic(Description):
    """A static analysis that loads the specimen to failure.

    No setting is needed. The keys serve to check a result, or to stop early or late.

    Example:
        >>> finer = ob.Monotonic(element_length=25, step_scale=0.5)
    """

    kind: Literal["monotonic"] = "monotonic"
    """Name that selects this analysis in a case file."""
    model: Model = None
    """Model of a beam: "beam" for plane sections, or "continuum" for concrete that cracks in plane stress. If omitted,
    a beam has plane sections. Omit it for other specimens.
    """
    element_length: ElementLength | None = None
    """Greatest length of an element, or side of a continuum's cell. If omitted, the mesh is chosen to suit the specimen
    and its bond laws.
    """
    step_scale: Annotated[float, within(0.05, 5)] = 1.0
    """Factor on the size of every step. Only a pull-out accepts more than 2."""
    max_displacement: Annotated[float, within(0.001, 10_000, "mm")] | None = None
    """Displacement at which to stop: the slip of a pull-out's loaded end, the deflection of a beam or a member, or the
    displacement of a column's top or of a panel's load. If omitted, the analysis runs until the specimen has failed.
    """
    unloading: Literal["stiff", "envelope"] | None = None
    """Path of a bond spring whose slip decreases: "stiff" unloading, as in a real bar, or back along the "envelope", as
    the exact pull-out solution assumes. If omitted, it is "envelope" in a pull-out and otherwise "stiff".
    """
    service_loads: Annotated[tuple[Annotated[float, within(0, 1e12, "N")], ...], Field(max_length=50)] | None = None
    """Total loads, on top of any self-weight and permanent loads, under which to report the deflection, crack width and
    stresses of a beam or a member. Give 1 to 50. If omitted, none are reported.
    """
    creep_coefficient: Annotated[float, within(0, 8)] | None = None
    """Creep strain over elastic strain of the concrete under the service loads, such as 2. If omitted, there is no
    creep.
    """
    shrinkage_strain: Annotated[float, within(0, 0.002, "fraction")] | None = None
    """Free shortening of the concrete under the service loads, such as 0.0004. If omitted, there is no shrinkage."""


class Cyclic(Description):
    """A static analysis under reversed cycles of imposed displacement.

    Example:
        >>> cycles = ob.Cyclic(targets=[0.5, -0.5, 2, -2, 5])
    """

    kind: Literal["cyclic"] = "cyclic"
    """Name that selects this analysis in a case file, where `targets` also implies it."""
    model: Model = None
    """Model of a beam. Only "beam" (plane sections) can run reversed cycles, and it is used if this is omitted."""
    targets: Annotated[tuple[Annotated[float, within(-10_000, 10_000, "mm")], ...], Field(max_length=MAX_TARGETS)]
    """Displacements to reach in turn, starting from zero. They are slips of a pull-out's loaded end, deflections of a
    beam or a member with downwards positive, or displacements of a column's top. Give up to 1000.
    """
    element_length: ElementLength | None = None
    """Greatest length of an element. If omitted, the mesh is chosen to suit the specimen and its bond laws."""
    step_scale: StepScale = 1.0
    """Factor on the size of every step."""

    def _check(self) -> None:
        if max(map(abs, self.targets), default=0) < 1e-3:
            raise input_error(
                ("targets", "are all zero or nearly so; give displacements in mm, such as [1, -1, 2, -2]")
            )


class Fatigue(Description):
    """A high-cycle fatigue analysis, in stages of cycles or in years of service.

    With `stages`, each is applied in turn until the specimen fails or survives them all. With `years`, the loads of
    `per_year`, `history` or `vehicles` come every year, while corrosion goes on and `repairs` are made. Cycles are
    advanced in blocks (cycle jumping). At least one material or bond law must have a `fatigue` law, unless steel
    corrodes through the years.

    Example:
        >>> stage = ob.Stage(min_load=5e3, max_load=30e3, cycles=2e6)
        >>> fatigue = ob.Fatigue(stages=[stage], residual_capacity=True)
        >>> lorries = ob.Vehicle(model="flm4", mix="medium", crossings=500_000, factor=0.5)
        >>> service = ob.Fatigue(years=100, vehicles=[lorries], growth="1 %", demand=600e3)
    """

    kind: Literal["fatigue"] = "fatigue"
    """Name that selects this analysis in a case file, where `stages` or `years` also implies it."""
    model: Model = None
    """Model of a beam: "beam" for plane sections, or "continuum" for concrete that cracks in plane stress. If omitted,
    a beam has plane sections. Omit it for other specimens.
    """
    stages: Annotated[tuple[Stage, ...], Field(max_length=MAX_STAGES)] = ()
    """Stages of loading to apply in turn, up to 1000. They are omitted for an analysis in `years`."""
    residual_capacity: bool = False
    """True to load a specimen that survives every stage, or all the years, to failure."""
    tolerance: Annotated[float, within(1e-4, 0.1, "fraction")] = 0.01
    """Target for the relative error in the life, which sets the size of the cycle blocks."""
    max_block: Cycles | None = None
    """Greatest number of cycles in one block. With 1, every cycle is solved. If omitted, there is no limit."""
    element_length: ElementLength | None = None
    """Greatest length of an element, or side of a continuum's cell. If omitted, the mesh is chosen to suit the specimen
    and its bond laws.
    """
    step_scale: StepScale = 1.0
    """Factor on the size of every step."""
    years: Annotated[float, within(0.001, 1000, "years")] | None = None
    """Time from now for which the loads of `per_year`, `history` or `vehicles` act. It is omitted with `stages`."""
    per_year: Annotated[tuple[LoadBin, ...], Field(max_length=MAX_BINS)] | None = None
    """Spectrum of the total load in the first year, in any order. It is omitted with `stages` or `vehicles`."""
    history: LoadHistory | None = None
    """Measured record of the total load, which repeats through the years. Its cycles add to those of `per_year`. If
    omitted, there is none.
    """
    vehicles: Annotated[tuple[Vehicle, ...], Field(max_length=200)] | None = None
    """Vehicles that cross a beam or a member every year. Its own loads then serve only for the static capacity. They
    are omitted with `stages`, `per_year` or `history`.
    """
    growth: Annotated[float, within(-0.2, 0.2, "fraction")] | None = None
    """Growth in the number of cycles or crossings from each year to the next. The loads stay the same. If omitted,
    traffic is steady.
    """
    repairs: Annotated[tuple[Repair, ...], Field(max_length=20)] | None = None
    """Repairs that are made during the `years`, in any order. If omitted, there are none."""
    demand: Annotated[float, within(1, 1e12, "N")] | None = None
    """Total load that the specimen must be able to carry, on top of any self-weight. The result gives the year in which
    the static capacity falls below it. If omitted, that year is not sought.
    """
    capacity_by_year: bool | None = None
    """False to leave out the static capacity through the `years`, which takes about a third of the time. If omitted, an
    analysis in years finds it.
    """

    def _check(self) -> None:
        if self.years is not None or any(getattr(self, key) is not None for key in LOADING_KEYS):
            return self._check_years()
        if given := [key for key in _OF_YEARS if getattr(self, key) is not None]:
            raise input_error((given[0], "is for an analysis in years; give years and per_year, or remove it"))
        if not self.stages:
            example = "[{ min_load = 10000, max_load = 50000, cycles = 2e6 }]"
            raise input_error(("stages", f"is empty; give, for example, {example}, or else years and per_year"))
        if self.max_block and self.max_block < (least := sum(stage.cycles for stage in self.stages) / MAX_BLOCKS):
            raise input_error(("max_block", f"needs over {MAX_BLOCKS} blocks; give at least {math.ceil(least)} cycles"))

    def _check_years(self) -> None:
        if self.stages:
            raise input_error(("stages", "count cycles, and cannot be mixed with an analysis in years; give only one"))
        if self.years is None:
            raise input_error(("years", "is missing; give the time for which the loads act, such as 100"))
        if self.vehicles and (self.per_year or self.history):
            other = "per_year" if self.per_year else "history"
            raise input_error(("vehicles", f"move, and {other} has the specimen's own loads; give only one of them"))
        if not (self.vehicles or self.history or any(each.cycles for each in self.per_year or ())):
            example = "[{ min_load = 10000, max_load = 50000, cycles = 2e5 }]"
            raise input_error(("per_year", f"has no cycles; give, for example, {example}, or a history or vehicles"))
        if self.demand and self.capacity_by_year is False:
            raise input_error(("demand", "is compared with the capacity by year; remove capacity_by_year = false"))
        for i, repair in enumerate(self.repairs or ()):
            if repair.year >= self.years:
                late = f"is not within the {self.years:g} years of the analysis; count it from now, not by the calendar"
                raise input_error((("repairs", i, "year"), late))


_OF_YEARS = "growth", "repairs", "demand", "capacity_by_year"
Analysis = Monotonic | Cyclic | Fatigue


def suspect_settings(analysis: Analysis, displacements: tuple[float, float], capacity: float) -> Iterator[SuspectUnit]:
    """Check the units of an analysis's displacements and loads.

    `displacements` is the range of displacements that suits the specimen, and `capacity` its rough capacity in N, or 0.
    """
    if isinstance(analysis, Monotonic):
        yield from check_unit(
            ("analysis", "max_displacement"), analysis.max_displacement, "mm", displacements[0], 1e4, "this specimen"
        )
    if isinstance(analysis, Cyclic):
        furthest, i = max((abs(target), i) for i, target in enumerate(analysis.targets))
        yield from check_unit(
            ("analysis", "targets", i), furthest, "mm", *displacements, "the furthest target of this specimen"
        )
    if isinstance(analysis, Fatigue):
        yield from _suspect_loads(analysis, capacity)


def _suspect_loads(analysis: Fatigue, capacity: float) -> Iterator[SuspectUnit]:
    def if_slight(key: Path, load: float | None) -> Iterator[SuspectUnit]:
        if load and 0 < load < capacity / 200:
            beside = f"bars that carry about {capacity / 1e3:.3g} kN"
            yield from check_unit(("analysis", *key), load, "N", capacity / 10, 2 * capacity, beside)

    for i, stage in enumerate(analysis.stages):
        at, most = ("analysis", "stages", i), stage.max_load
        yield from if_slight(("stages", i, "max_load"), most)
        if 1e3 * stage.min_load < most:
            yield from check_unit((*at, "min_load"), stage.min_load, "N", most / 50, most, f"a max_load of {most:g} N")
    yield from if_slight(("demand",), analysis.demand)
    if analysis.per_year:
        most, i = max((each.max_load, i) for i, each in enumerate(analysis.per_year))
        yield from if_slight(("per_year", i, "max_load"), most)
