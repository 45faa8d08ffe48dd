"""A member as a drawing gives it. Every description of a member is turned into one of these."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from opsbond.materials import Corrosion
from opsbond.materials.corrosion.rules import has_pits, least_section, yield_force_left
from opsbond.materials.description import unchecked_copy
from opsbond.models.parts.bar import BarLayer, layout_of
from opsbond.models.parts.corrodible import mass_loss_of
from opsbond.models.parts.sheet import Sheet
from opsbond.models.parts.stirrups import Stirrups
from opsbond.models.resolved.member import MemberLayout, StirrupRun
from opsbond.models.resolved.section import Section


class PlacedBars(NamedTuple):
    """A layer of bars that runs from `start` to `end`."""

    layer: BarLayer
    start: float
    end: float

    @property
    def number(self) -> float:
        return layout_of(self.layer).count_of_bars


@dataclass(frozen=True, kw_only=True)
class MemberDrawing(MemberLayout):
    """A member's layout, with its bars and sheets still as the user described them."""

    bars: tuple[PlacedBars, ...]
    sheets: tuple[Sheet, ...] = ()


def place_bars(layers: Iterable[BarLayer], section: Section, length: float) -> tuple[PlacedBars, ...]:
    """A layer that is given by its spacing gets the count that fits the section, which need not be whole."""
    return tuple(
        PlacedBars(
            unchecked_copy(layer, count=float(section.width_at(layer.depth)) / layer.spacing)
            if layer.spacing
            else layer,
            layer.start or 0.0,
            min(layer.end or length, length),
        )
        for layer in layers
    )


def stirrup_runs(stirrups: Iterable[Stirrups], length: float) -> tuple[StirrupRun, ...]:
    return tuple(_stirrup_run(run, length) for run in stirrups)


def _stirrup_run(run: Stirrups, length: float) -> StirrupRun:
    """Pits lower the yield stress and not the area, as in a bar, so they weaken a stirrup but leave its stiffness."""
    loss, rules = mass_loss_of(run, run.diameter), run.corrosion or Corrosion()
    left = yield_force_left(rules, loss)
    area = run.legs * math.pi * run.diameter**2 / 4 * left
    fy = run.fy * min(least_section(rules, loss) / left, 1.0) if left and has_pits(rules) else run.fy
    return StirrupRun(run.start, run.end or length, area / run.spacing, fy, run.legs, run.spacing, loss)
