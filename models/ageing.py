"""Corrosion that grows between the stages of a fatigue analysis."""

import warnings
from collections.abc import Sequence
from typing import TypeVar

from pydantic import ValidationError

from opsbond.materials import RangeWarning, Steel
from opsbond.materials.description import Description, dotted
from opsbond.models.analysis import Stage
from opsbond.models.bar import Bar
from opsbond.models.beam import Beam
from opsbond.models.panel import Panel
from opsbond.models.pullout import Pullout
from opsbond.models.rust import Corrodible

Specimen = Beam | Pullout | Panel
B = TypeVar("B", bound=Bar)
D = TypeVar("D", bound=Description)


def aged(specimen: Specimen, stage: Stage) -> Specimen:
    """The specimen as `stage` finds it. A `ValueError` says why there is none."""
    if not stage._corrodes:
        return specimen
    if isinstance(specimen, Pullout):
        return aged_bars([specimen], stage)[0]
    return _changed(specimen, {"bars": aged_bars(specimen.bars, stage)})


def aged_bars(bars: Sequence[B], stage: Stage) -> list[B]:
    """Every corroded stretch grows in proportion. If there is none, those that give a zero do, or else all steel."""
    places: list[tuple[Corrodible, Bar]] = [(bar, bar) for bar in bars if bar._measure]
    places += [(zone, bar) for bar in bars for zone in bar._zones if zone._measure]
    worst = max((place._loss(bar._diameter) for place, bar in places), default=0.0)
    if stage.years is not None:
        ages = [place.years for place, _ in places if place.years is not None]
        if not ages:
            raise ValueError("has nothing to act on; give the bars a current_density and years, or use mass_loss")
        if stage.years < max(ages):
            raise ValueError(f"is a total, and cannot fall; give {max(ages):g} or more")
    elif not any(isinstance(bar.material, Steel) for bar in bars):
        raise ValueError("has nothing to act on, as no bar is of steel; remove it")
    elif (stage.mass_loss or 0.0) < worst * (1 - 1e-9):
        raise ValueError(f"is a total, and cannot fall; give {worst:.4g} or more")

    def keys(place: Corrodible, bar: Bar) -> dict[str, object]:
        if stage.years is not None:
            return {} if place.years is None else {"years": stage.years}
        if not (place._measure or (not places and place is bar and isinstance(bar.material, Steel))):
            return {}
        loss = (stage.mass_loss or 0.0) * (place._loss(bar._diameter) / worst if worst else 1)
        return {"mass_loss": loss, "penetration": None, "current_density": None, "years": None}

    def older(bar: B) -> B:
        zones = [_changed(zone, keys(zone, bar)) for zone in bar._zones]
        return _changed(bar, keys(bar, bar) | ({"zones": zones} if zones else {}))

    return [older(bar) for bar in bars]


def _changed(description: D, keys: dict[str, object]) -> D:
    try:
        with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the analysis lists them
            return description.model_copy(update=keys)
    except ValidationError as error:
        detail = error.errors()[0]
        raise ValueError(f"is too much, as then {dotted(detail['loc'])}: {detail['msg']}") from None
