"""The findings of a validation study as plain data: tables, checks and the points of its plots."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from opsbond.models import Case
from opsbond.models.case import AnySpecimen

Kind = Literal["verification", "reproduction", "fit", "prediction"]

KINDS: dict[Kind, str] = {
    "verification": "The FE model against an independent solution of the same equations. It shows they are solved.",
    "reproduction": "Our version of a paper's method against what the paper prints. It shows that we understood it.",
    "fit": "Some input was fitted or chosen to suit these same results, so agreement proves little.",
    "prediction": "Against tests, with no constant fitted to them. Only this tells how a new case will fare.",
}


@dataclass(frozen=True)
class Run:
    """The summary of one FE run. A value that the run did not find is NaN, which fails any check that uses it."""

    summary: Mapping[str, Any]

    @property
    def finished(self) -> bool:
        return bool(self.summary["status"] == "finished")

    @property
    def mode(self) -> str:
        """The failure mode, or the status of a run that did not finish."""
        return str(self.summary["failure_mode"] or "no failure") if self.finished else str(self.summary["status"])

    @property
    def kn(self) -> float:
        """The peak load in kN."""
        return float(self.summary["peak_load_N"]) / 1e3 if self.finished else math.nan

    @property
    def capacity(self) -> float:
        """The capacity in kN."""
        found = self.summary.get("capacity_N")
        return math.nan if found is None else float(found) / 1e3

    @property
    def governed_by(self) -> str:
        return str(self.summary.get("governed_by") or self.mode)

    @property
    def life(self) -> float:
        """The number of cycles to failure, which is infinite for a run-out."""
        return float(self.summary["cycles_to_failure"] or math.inf) if self.finished else math.nan

    def curve(self, name: str) -> list[float]:
        return list(self.summary.get("curve", {}).get(name, ()))


@dataclass(frozen=True)
class Calculation:
    """A long calculation other than the analysis of a case, which a runner shares out and keeps in the same way.

    `function` is at the top level of a module of this package. It takes the `arguments` as plain data, and returns
    plain data with a `status`.
    """

    function: Callable[..., Mapping[str, Any]]
    arguments: Mapping[str, Any]


Job = Case | AnySpecimen | Mapping[str, Any] | Calculation  # a mapping holds the keys of a case file

# A runner does jobs in parallel, and returns their runs in the same order. Equal jobs share one run.
Runner = Callable[[Sequence[Job]], list[Run]]


@dataclass(frozen=True)
class Check:
    """A comparison of a `value` with its `limit`. Both are shown with the format specification `form`."""

    name: str
    value: float
    limit: float
    form: str = ".1%"
    relation: Literal["at most", "at least", "under"] = "at most"

    @property
    def passed(self) -> bool:
        value, limit = self.value, self.limit
        return bool({"at most": value <= limit, "at least": value >= limit, "under": value < limit}[self.relation])


@dataclass(frozen=True)
class Table:
    """A table whose `columns` map each heading to its format. A unit follows a comma, and None is no value."""

    columns: Mapping[str, str]
    rows: Sequence[Sequence[object]]


@dataclass(frozen=True)
class Series:
    """One set of points. Related series share a `colour`, and one with no label is left out of the legend."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["line", "dashed", "dots", "crosses", "steps"] = "line"
    colour: int = 0


@dataclass(frozen=True)
class Plot:
    """A plot. `log` names its logarithmic axes, and `parity` adds the line of equality with a band of that factor."""

    title: str
    x: str
    y: str
    series: Sequence[Series]
    log: Literal["", "x", "y", "xy"] = ""
    parity: float | None = None


@dataclass(frozen=True)
class Section:
    title: str
    kind: Kind
    text: str
    tables: Sequence[Table] = ()
    checks: Sequence[Check] = ()
    plots: Sequence[Plot] = ()


@dataclass(frozen=True)
class Study:
    """A validation study. Its first section holds the main result, and the first check there is its headline."""

    title: str
    source: str
    sections: Sequence[Section]
    assumed: Sequence[str]
    not_reproduced: Sequence[str]

    @property
    def kind(self) -> Kind:
        return self.sections[0].kind


def worst(found: ArrayLike, wanted: ArrayLike) -> float:
    """Return the greatest relative difference."""
    return float(np.abs(np.divide(found, wanted) - 1).max())
