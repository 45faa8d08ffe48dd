"""The results of a sweep, which are read from its folder on demand and need no solver."""

import json
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from opsbond.fem.results.figures import new_figure
from opsbond.materials.description import suggestion
from opsbond.materials.display import still_in_si
from opsbond.materials.quantities import checked, values
from opsbond.sweeps import statistics
from opsbond.sweeps.folder import FORMAT_VERSION, TABLE, Journal, flat, read_header
from opsbond.sweeps.groups import checked_columns, group_name, group_of
from opsbond.sweeps.lives import life_of
from opsbond.sweeps.reliability import MOST_GROUPS, Reliability, reliability_rows, reliability_warnings, usual_times
from opsbond.sweeps.survival import Life

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PRINTED_GROUPS = 24


class Sweep:
    """The results of a sweep, with one row for each run. `sweep` and `load_sweep` return one.

    Iterating over it gives the rows one at a time, and printing it gives a summary.

    Args:
        folder: The folder that the sweep was written to.

    Attributes:
        folder: That folder, as an absolute path.
        runs: The number of runs that were planned. An interrupted sweep has fewer rows.
        keys: The dotted keys that were varied.
        columns: The names of the values in each row. Names end in their units, as `peak_load_N` does.

    Raises:
        ValueError: If the folder holds no sweep, or one in a newer format.
    """

    def __init__(self, folder: Path) -> None:
        self._header = read_header(folder)
        self.folder = folder.resolve()
        self.runs: int = self._header["runs"]
        self.keys: tuple[str, ...] = tuple(self._header["keys"])
        self.columns: tuple[str, ...] = tuple(self._header["columns"])
        self._journal = Journal(self.folder, self.runs)
        self._name = folder
        self._outcomes = statistics.outcomes_among(self.columns)
        self._sampled: list[str] = self._header.get("sampled", [])
        # Runs that differ in these are different designs, not samples of one. A table is a sample if nothing is drawn.
        self._fixed: tuple[str, ...] = tuple(self._header.get("fixed", ()))
        self._by = self._fixed if self._sampled else ()
        self._unsaved: list[str] = []  # warnings about files that the sweep could not write

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (flat(entry, self._header["columns"]) for entry in self._journal)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """The rows of `sweep.csv` as dictionaries, in the order of the runs, with None for an empty cell."""
        return list(self)

    def column(self, name: str) -> list[Any]:
        """Return one column of the table.

        Args:
            name: One of `columns`, such as "peak_load_N" or a varied key.

        Returns:
            One value for each row, with None for an empty cell.

        Raises:
            ValueError: If there is no such column.
        """
        if name not in self.columns:
            raise ValueError(f"there is no column '{name}'; {suggestion(name, list(self.columns))}")
        return [row[name] for row in self]

    def summary(self) -> dict[str, Any]:
        """Summarise the sweep, as `opsbond sweep --json` does.

        Returns:
            A dictionary with the `status` ("finished" or "incomplete"), the number of `runs`, their counts by
            `statuses` and `failure_modes`, the `seed` and any `warnings`. Under `peak_load_N`, or `cycles_to_failure`
            or `years_to_failure` in fatigue, it has the statistics of the runs that gave that value: `min`, `p05`,
            `median`, `p95`, `max`, `mean`, `sd` and `count`. So it has under `capacity_N` and `years_to_demand`, if the
            runs give them, and `governed_by` counts what set the capacities. If the runs are grouped, `groups` lists
            the same figures for each, with its `values`. Sampled lives add the `rows` of their `reliability`.
        """
        return self._summary(self._sampled_reliability())

    def _summary(self, reliability: Reliability | None) -> dict[str, Any]:
        whole = statistics.Tally(self._outcomes)
        groups = defaultdict[str, statistics.Tally](lambda: statistics.Tally(self._outcomes))
        errors, warned, versions = dict[str, str](), list[int](), set[str]()
        for row in self:
            whole.add(row)
            if self._by:
                groups[group_of(row, self._by)].add(row)
            if row["status"] == "finished":
                warned += [row["run"]] * bool(row["warnings"])
            else:
                errors.setdefault(row["status"], f"the first is run {row['run']}: {row['error'] or row['warnings']}")
            if row["versions.opsbond"]:
                versions.add(f"opsbond {row['versions.opsbond']} with OpenSees {row['versions.opensees']}")
        statuses = whole.statuses
        warnings = [*self._header.get("warnings", ()), *(f"{statuses[s]} {s}; {text}" for s, text in errors.items())]
        warnings += self._unsaved
        if warned:
            warnings.append(f"{len(warned)} finished with warnings, the first being run {warned[0]}; see that column")
        if len(versions) > 1:
            warnings.append(f"the rows come from different versions: {', '.join(sorted(versions))}")
        if 0 < (known := len(whole.values[self._outcomes[0]])) < self.runs:
            warnings.append(f"only {known} of {self.runs} runs have a {self._outcomes[0]}, which biases its spread")
        if missing := self.runs - statuses.total():
            statuses["not run"] = missing
        grouped = [{"values": json.loads(group), **tally.summary()} for group, tally in groups.items()]
        return {
            "format_version": FORMAT_VERSION,
            "status": "finished" if statuses["finished"] == self.runs else "incomplete",
            **whole.summary(),
            **({"groups": grouped} if self._by else {}),
            **({"reliability": reliability._summary()} if reliability else {}),
            "seed": self._header.get("seed"),
            "warnings": [*warnings, *(reliability.warnings if reliability else ())],
        }

    def reliability(
        self, outcome: str | None = None, *, at: ArrayLike | None = None, confidence: float = 0.95
    ) -> Reliability:
        """Return the probability of failure and the reliability index against time, from sampled lives.

        The runs are the random draws, or else the rows of the table of cases. Each point of a grid has its own curve,
        and so has each group. A run-out is censored at the end of its analysis. A run that did not finish is left out
        from the time that it stopped, but counts as failed in the upper bound of the probability.

        Args:
            outcome: "years_to_failure", "cycles_to_failure", or "years_to_demand" to count a static capacity below the
                demand as a failure too. By default it is "years_to_demand" if there is a demand, and else the life.
            at: The times, in years or cycles. By default they are round steps up to the longest life.
            confidence: The probability that the bounds enclose the true value, 0.95 by default.

        Returns:
            A table that can be printed and plotted.

        Raises:
            ValueError: If the runs are not of fatigue or are no sample, if there are none yet, if they form over 1000
                groups, or if an argument is outside its range.
        """
        if not (lives := [name for name in statistics.LIVES if name in self.columns]):
            raise ValueError("these runs have no lives; give the case a fatigue analysis, with years or stages")
        outcome = outcome or ("years_to_demand" if "years_to_demand" in lives else lives[0])
        if outcome not in lives:
            raise ValueError(f"outcome: {outcome!r} is not a life of these runs; choose from {', '.join(lives)}")
        if self._header.get("seed") is None and len(self._header.get("fixed", self.keys)) == len(self.keys):
            raise ValueError("these runs are a grid, which gives no probability; sample some inputs, and give runs")
        unit, confidence = outcome.partition("_")[0], checked("confidence", confidence, 0.5, 0.9999, "fraction")
        by = tuple(dict.fromkeys((*self._fixed, *(name for name in self._by if self._is_input(name)))))
        groups = defaultdict[str, list[Life]](list)
        for entry in self._journal:
            groups[group_of(entry["inputs"], by)].append(life_of(entry, self._header, outcome))
        if not 0 < len(groups) <= MOST_GROUPS:
            raise ValueError(f"the runs so far form {len(groups)} groups, and 1 to {MOST_GROUPS} are needed")
        every = [life for group in groups.values() for life in group]
        given = None if at is None else values("at", at, 0, 1e15, "years" * (unit == "years"))
        times = usual_times(every, unit) if given is None else np.unique(given)
        warnings = list(reliability_warnings(groups, self.runs - len(every)))
        if "sampled" not in self._header and len(self.keys) > 1 and not by:
            warnings.append("this sweep does not record which keys were sampled; if any was not, group the runs by it")
        return Reliability(
            list(reliability_rows(groups, unit, times, confidence)), outcome, by, confidence, (*warnings,)
        )

    def _is_input(self, column: str) -> bool:
        """Return True for a key or a label. To group lives by how they ended would make every probability 0 or 1."""
        return 0 < self.columns.index(column) < self.columns.index("status")

    def _sampled_reliability(self) -> Reliability | None:
        """Return the reliability that belongs in the summary and the folder, if there is one."""
        try:
            return self.reliability() if self._sampled else None
        except ValueError:
            return None

    def __repr__(self) -> str:
        return f"Sweep(folder={str(self._name)!r}, runs={self.runs}, keys={self.keys!r})"

    def __str__(self) -> str:
        summary = self._summary(reliability := self._sampled_reliability())
        sampled = summary["seed"] is not None
        if groups := summary.get("groups"):  # a spread over all of them would mix different designs
            lines = [*statistics.lines(summary, (), sampled=sampled), *[f"Seed          {summary['seed']}"] * sampled]
            for group in groups[:_PRINTED_GROUPS]:
                lines.append(group_name(group["values"]))
                lines += [f"  {line}" for line in statistics.lines(group, self._outcomes, sampled=sampled)]
            lines += [f"and {len(groups) - _PRINTED_GROUPS} more groups"] * (len(groups) > _PRINTED_GROUPS)
        else:
            ending = f", over all rows; seed {summary['seed']}"
            lines = list(statistics.lines(summary, self._outcomes, sampled=sampled, ending=ending))
        lines += [*(reliability._lines() if reliability else ()), *(f"Warning: {text}" for text in summary["warnings"])]
        return "\n".join([*lines, *still_in_si(summary["warnings"]), f"The rows are in {self._name / TABLE}"])

    def plot(self, outcome: str | None = None, figure: "Figure | None" = None) -> "Figure":
        """Plot one column against each varied input, with the runs marked by failure mode.

        Args:
            outcome: A column of numbers. By default it is the life in fatigue, and else "capacity_N" if the runs have
                one, or "peak_load_N".
            figure: An empty matplotlib figure to draw in. By default a new one is made.

        Returns:
            The figure.

        Raises:
            ValueError: If there is no such column, or it holds text.
        """
        from opsbond.sweeps import plots

        outcome = outcome or self._outcomes[0]
        varied = {key: self.column(key) for key in self.keys or ("run",)}
        return plots.outcomes(self, varied, outcome, self.column(outcome), figure or new_figure(), self._sampled)


def load_sweep(folder: str | os.PathLike[str], *, by: str | Iterable[str] | None = None) -> Sweep:
    """Open the results of a sweep, even one that is still running or was interrupted.

    Args:
        folder: The folder that was given as `out` to `sweep`, or as `--out` to `opsbond sweep`.
        by: A varied key or another column, or several, by whose values the summary groups the runs. By default a sweep
            with random draws is grouped by whatever else it varies. Give [] for no groups.

    Returns:
        The rows that the sweep has written so far.

    Raises:
        ValueError: If the folder holds no sweep, or one in a newer format, or if `by` names no column.
    """
    found = Sweep(Path(folder))
    if by is not None:
        found._by = checked_columns(by, found.columns)
    return found
