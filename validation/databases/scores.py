"""Statistics of the error of calculated strengths against measured ones."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from opsbond.materials.quantities import Array
from opsbond.validation.study import Check

UNSAFE = 1.25
COLUMNS = {
    "Median error": ".1%",
    "Median of test over calculated": ".2f",
    "CoV of that": ".3f",
    "Over 25 % too high": ".1%",
}


class Score(NamedTuple):
    tests: int
    median_error: float
    bias: float
    cov: float
    unsafe: float


def score(calculated: Array, measured: Array) -> Score:
    """Score the results. A missing one (NaN) is an infinite error in the median, and is otherwise left out."""
    ratios = calculated / measured
    error = float(np.median(np.where(np.isnan(ratios), np.inf, np.abs(ratios - 1))))
    if not (found := ratios[ratios > 0]).size:
        return Score(len(ratios), error, np.nan, np.nan, np.nan)
    cov = float(np.std(1 / found, ddof=1) / np.mean(1 / found)) if found.size > 1 else np.nan
    return Score(len(ratios), error, float(np.median(1 / found)), cov, float(np.mean(found > UNSAFE)))


def too_high(calculated: Array, measured: Array) -> int:
    """Count the tests that are overestimated by more than a quarter."""
    return int(np.sum(calculated / measured > UNSAFE))


def left_out_choices(series: Sequence[object], best: Callable[[np.ndarray], int]) -> np.ndarray:
    """Cross-validate: for each test, return what `best` chooses from a mask of the tests of all other series."""
    names = np.array([str(name) for name in series])
    choices = np.zeros(len(names), dtype=int)
    for name in set(names.tolist()):
        choices[names == name] = best(names != name)
    return choices


def finished_check(calculated: Array) -> Check:
    """Check that nearly every FE run gave a result. One that did not is NaN."""
    return Check("Runs that finished", float(np.mean(np.isfinite(calculated))), 0.99, relation="at least")
