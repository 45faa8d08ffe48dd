"""The record of a pull-out test, and the tables and plots that the databases of pull-outs share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from opsbond.materials.quantities import Array
from opsbond.validation.databases.scores import COLUMNS, UNSAFE, Score, score
from opsbond.validation.study import Check, Plot, Run, Runner, Series, Table

MOST_UNSAFE = 0.15  # the share of tests that may be overestimated by more than a quarter


@dataclass(frozen=True, kw_only=True)
class PulloutTest:
    """A pull-out test. `pullout` holds the keys of a case file's table. `measured` and `formulas` are in N.

    Tests are scored by `kind`, and also in their `groups`. Cross-validation leaves out one `series` at a time.
    """

    kind: str
    series: str
    pullout: dict[str, Any]
    measured: float
    formulas: dict[str, float]
    groups: tuple[str, ...] = ()
    in_block: bool = False  # True if the bar is in a concrete block that bears on a plate


def run_pullouts(pullouts: Iterable[dict[str, Any]], run: Runner) -> list[Run]:
    return run([{"pullout": pullout} for pullout in pullouts])


class Bands(NamedTuple):
    """Groups of tests by the size of one quantity."""

    quantity: str
    edges: tuple[float, ...]
    unit: str

    @property
    def names(self) -> list[str]:
        between = (f"of {low:g} to {high:g}" for low, high in pairwise(self.edges))
        sizes = f"up to {self.edges[0]:g}", *between, f"over {self.edges[-1]:g}"
        return [f"{self.quantity} {size} {self.unit}" for size in sizes]

    def of(self, value: float) -> str:
        return self.names[int(np.searchsorted(self.edges, value * (1 - 1e-9)))]


class Comparison:
    """The tests of a database beside their FE peak loads, in N."""

    def __init__(self, tests: Sequence[PulloutTest], loads: Array) -> None:
        self.tests, self.loads = tests, loads
        self.measured = np.array([test.measured for test in tests])
        self.kinds = {kind: np.array([t.kind == kind for t in tests]) for kind in sorted({t.kind for t in tests})}

    @classmethod
    def of(cls, tests: Sequence[PulloutTest], runs: Sequence[Run]) -> "Comparison":
        return cls(tests, 1e3 * np.array([run.kn for run in runs]))

    def scores(self, method: str, *, formulas: bool) -> Table:
        rows = []
        for kind, these in self.kinds.items():
            tests = [test for test in self.tests if test.kind == kind]
            found = {method: self.loads[these]}
            found |= {name: np.array([t.formulas[name] for t in tests]) for name in tests[0].formulas if formulas}
            rows += [(f"{kind}, {name}", *score(loads, self.measured[these])) for name, loads in found.items()]
        return Table({"Method": "", "Tests": "d", **COLUMNS}, rows)

    def score(self, kind: str) -> Score:
        return score(self.loads[self.kinds[kind]], self.measured[self.kinds[kind]])

    def errors(self, limits: Mapping[str, float]) -> list[Check]:
        """Check the median error of each of these kinds that the database has."""
        present = {kind: most for kind, most in limits.items() if kind in self.kinds}
        return [Check(f"{kind}, median error", self.score(kind).median_error, most) for kind, most in present.items()]

    def overestimates(self, kinds: Iterable[str]) -> list[Check]:
        """Check the fraction of overestimated tests for each of these kinds that the database has."""
        shares = {kind: self.score(kind).unsafe for kind in kinds if kind in self.kinds}
        return [Check(f"{k}, share over 25 % too high", s, MOST_UNSAFE, relation="under") for k, s in shares.items()]

    def by_group(self, groups: Sequence[str]) -> Table:
        rows = []
        for kind, of_kind in self.kinds.items():
            for group in groups:
                if (these := of_kind & [group in test.groups for test in self.tests]).any():
                    rows.append((kind, group, *score(self.loads[these], self.measured[these])))
        return Table({"Kind": "", "Group": "", "Tests": "d", **COLUMNS}, rows)

    def parity(self, title: str) -> Plot:
        dots = self._dots(self.measured / 1e3, self.loads / 1e3)
        return Plot(title, "Measured load (kN)", "FE load (kN)", dots, "xy", UNSAFE)

    def trend(self, title: str, label: str, values: Sequence[float]) -> Plot:
        agreement = Series("", [np.nanmin(values), np.nanmax(values)], [1, 1], "dashed", 6)
        return Plot(
            title, label, "Test over FE", [*self._dots(np.array(values), self.measured / self.loads), agreement]
        )

    def _dots(self, x: Array, y: Array) -> list[Series]:
        return [Series(kind, x[these], y[these], "dots", i) for i, (kind, these) in enumerate(self.kinds.items())]

    def every(self, lines: Iterable[int], others: Mapping[str, Array]) -> Table:
        loads = {"Test": self.measured, "FE": self.loads, **others}
        columns = {"Line": "d", "Kind": "", "Series": ""} | {f"{name}, kN": ".2f" for name in loads}
        pairs = enumerate(zip(lines, self.tests, strict=True))
        return Table(columns, [(n, t.kind, t.series, *(kn[i] / 1e3 for kn in loads.values())) for i, (n, t) in pairs])
