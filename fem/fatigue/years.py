"""The year driver: how far one solved year stands for those around it, and when the life ends.

It takes blocks of cycles as the block driver does, but each cycle stands for the mix of a whole spectrum, and the
specimen ages from one block to the next. A block that is too long is taken back.
"""

import math
from typing import Any, NamedTuple, Protocol

from opsbond.fem.drivers.states import INTERRUPTED
from opsbond.fem.fatigue.block_size import block_growth, block_scale, longest_block
from opsbond.fem.fatigue.life_driver import LifeDriver
from opsbond.fem.fatigue.model import Failure, FatigueModel, NotConverged
from opsbond.models import Fatigue
from opsbond.models.years.calendar import Calendar
from opsbond.models.years.timeline import Timeline

# At the default tolerance, a block adds at most these shares. They scale with the square root of the tolerance.
_HORIZON, _DAMAGE, _MASS_LOSS = 0.2, 0.2, 0.04
_ERROR = 2.0  # of the tolerance: the correction to aim for. What is left after it is far smaller
_REJECTED = 3.0  # times that correction
_LEAST = 0.5  # of the tolerance times the years so far: the shortest block


class Ageing(Protocol):
    """What the driver needs of a specimen."""

    @property
    def fatigue(self) -> FatigueModel: ...

    @property
    def timeline(self) -> Timeline[Any]: ...

    @property
    def calendar(self) -> Calendar: ...

    def advance(self, year: float, block: float, *, repaired: bool) -> dict[str, float]:
        """Go on to this year by `block` cycles, and return its row, or raise `Failure` or `NotConverged`."""

    def checkpoint(self) -> object:
        """Return all that `roll_back` needs to return to the present."""

    def roll_back(self, checkpoint: Any) -> None: ...


class Solved(NamedTuple):
    """A year that the specimen survived, before or after any repair of that year."""

    year: float
    repaired: bool
    checkpoint: Any


class YearDriver(LifeDriver):
    """`year` is the last that it has reached."""

    def __init__(self, ageing: Ageing, analysis: Fatigue) -> None:
        super().__init__(ageing.fatigue, analysis)
        self._ageing, self._calendar = ageing, ageing.calendar
        self.year = 0.0
        self.solved: list[Solved] = []
        self._wanted = math.inf  # the years of the next block, by the error of the last

    def run(self) -> None:
        super().run()
        if self.failure:
            self.life = max(math.ceil(self._cycles), 1.0)
        if self.solved and (self.stopped or self.year == self.solved[-1].year):
            self._ageing.roll_back(self.solved[-1].checkpoint)

    def _run(self) -> None:
        timeline = self._ageing.timeline
        self._solve_afresh()
        for end in timeline.turning_points:
            self._go_to(end)
            if end in timeline.repair_years:
                self._solve_afresh()

    @property
    def years_to_failure(self) -> float | None:
        return self.year if self.failure else None

    @property
    def interrupted(self) -> bool:
        return self.stopped == INTERRUPTED

    @property
    def _age(self) -> str:
        return f"{self.year:.4g} years"

    @property
    def _cycles(self) -> float:
        return self._calendar.cycles_by(self.year)

    def _years_for(self, cycles: float) -> float:
        """Return the time in which so many more cycles come."""
        return self._calendar.year_of(max(self._cycles + cycles, 0.0)) - self.year

    @property
    def _least(self) -> float:
        return max(_LEAST * self._analysis.tolerance * self.year, min(self._years_for(1.0), 1e-3))

    def _solve_afresh(self) -> None:
        """Solve the specimen as it is at the start, or just after a repair."""
        self._keep(self._ageing.advance(self.year, 0.0, repaired=True), repaired=True)
        self._wanted = math.inf

    def _keep(self, row: dict[str, float], *, repaired: bool) -> None:
        self._add_row(row)
        self.solved.append(Solved(self.year, repaired, self._ageing.checkpoint()))

    def _add_row(self, row: dict[str, float]) -> None:
        self.rows.append(row | {"years": self.year, "cycles": self._cycles} | self._damage_columns())

    def _go_to(self, end: float) -> None:
        """A year in which the load was not carried is closed in on by halves, and then tried again from near by."""
        ageing, failing = self._ageing, math.inf
        while True:
            self._check_damage(end)
            if self.year >= end:
                return
            step, gap = self._size(end), failing - self.year
            shortest = min(step, gap) <= self._least * (1 + 1e-9)
            step = min(step, gap if gap <= self._least * (1 + 1e-9) else gap / 2)
            year = end if self.year + step >= end * (1 - 1e-9) else self.year + step
            try:
                row = ageing.advance(year, self._calendar.cycles_by(year) - self._cycles, repaired=False)
            except (Failure, NotConverged) as problem:
                ageing.roll_back(self.solved[-1].checkpoint)
                if shortest:
                    self._check_damage(end, 3 * step)
                    self._end_in(step / 2 if isinstance(problem, Failure) else 0.0)
                    raise
                failing, self._wanted = (year, step) if isinstance(problem, Failure) else (failing, 0.4 * step)
                continue
            error = max((damage.error for damage in self._model.damages), default=0.0)
            allowed = _ERROR * self._analysis.tolerance
            self._wanted = step * block_growth(error, allowed, least=0.1, most=4.0)
            if error > _REJECTED * allowed and not shortest:
                ageing.roll_back(self.solved[-1].checkpoint)
                continue
            self.year, failing = year, failing if year < failing * (1 - 1e-9) else math.inf
            self._keep(row, repaired=False)

    def _size(self, end: float) -> float:
        timeline, scale = self._ageing.timeline, block_scale(self._analysis.tolerance)
        cycles = longest_block(self._model.damages, _DAMAGE * scale)
        limits = _HORIZON * scale * timeline.horizon, timeline.years_to_lose(_MASS_LOSS * scale, self.year)
        step = max(min(self._wanted, self._years_for(cycles), *limits), self._least)
        step = min(step, self._years_for(self._analysis.max_block or math.inf))
        return (end - self.year) / math.ceil((end - self.year) / step - 1e-9)

    def _check_damage(self, end: float, within: float = 0.0) -> None:
        """Raise the failure of the first point to fail, if that is near enough for its present rate to hold."""
        if not (first := self._model.first_to_fail(1e-3 * self._analysis.tolerance * self._cycles)):
            return
        left = self._years_for(first[0])
        if left <= min(max(within, 3 * self._least), end - self.year):
            self._end_in(max(left, self.solved[max(len(self.solved) - 2, 0)].year - self.year))
            raise first[1]

    def _end_in(self, years: float) -> None:
        """Add the row in which the life ends, with the stresses of the last. One that went past it is replaced."""
        if not years:
            return
        row = self.rows[-1] if years > 0 else self.rows.pop()
        block, self.year = self._calendar.cycles_by(self.year + years) - self._cycles, self.year + years
        for damage in self._model.damages:
            damage.advance(block)
        self._add_row(row | ({"mass_loss": self._ageing.timeline.mass_loss(self.year)} if "mass_loss" in row else {}))
