"""Rainflow counting of a history that repeats, and the gathering of its cycles into classes."""

import itertools
from typing import NamedTuple

import numpy as np

from opsbond.materials.quantities import Array

MOST_EXACT = 100  # with no more different cycles than this, none are gathered
_PER_OCTAVE, _FINE_OCTAVES, _OCTAVES, _LEVELS = 8, 5, 20, 32
_POWER = 7  # between the exponents of the two slopes of a bar's S-N curve
_BLOCK = 200_000


class Cycles(NamedTuple):
    """Kinds of cycle, each with its least and its greatest value, and how often it comes."""

    low: Array
    high: Array
    counts: Array

    def scaled(self, factor: float = 1.0, repeats: float = 1.0) -> "Cycles":
        """Return them with their values times `factor`, which may be negative, and their counts times `repeats`."""
        ends = self.low * factor, self.high * factor
        return Cycles(np.minimum(*ends), np.maximum(*ends), self.counts * repeats)


def joined(parts: list[Cycles]) -> Cycles:
    """Return all the cycles of several sets."""
    return Cycles(*(np.concatenate([np.empty(0), *(part[i] for part in parts)]) for i in range(3)))


def turning_points(history: Array) -> Array:
    """Return the first and last values, and the peaks and valleys between them."""
    values = history.compress(np.r_[True, history[1:] != history[:-1]][: len(history)])
    rising = values[1:] > values[:-1]
    return values.compress(np.r_[True, rising[1:] != rising[:-1], True]) if len(values) > 2 else values


def rainflow_cycles(history: Array) -> Cycles:
    """Count one round of a history that repeats, by ASTM E1049, and return its cycles with the widest first.

    The count starts and ends at the highest peak, so every cycle closes and none is left as a half. If there are over
    `MOST_EXACT` different cycles, they are gathered into classes, and the memory used does not grow with their number.
    """
    from rainflow import extract_cycles

    points = turning_points(history)
    if len(points) < 2:
        return joined([])
    top = int(points.argmax())
    points = np.r_[points[top:], points[: top + 1]]
    values = (value for at in range(0, len(points), _BLOCK) for value in points[at : at + _BLOCK].tolist())
    found, classes = extract_cycles(values), _Classes(float(points.min()), float(points.max()))
    exact: Cycles | None = joined([])
    while block := list(itertools.islice(found, _BLOCK)):
        table = np.array(block)
        ends = points[table[:, 3:].astype(np.intp)]
        cycles = Cycles(ends.min(axis=1), ends.max(axis=1), table[:, 2])
        if len(points) > MOST_EXACT:  # fewer have too few cycles to need the classes
            classes.add(cycles)
        exact = None if exact is None else _if_few(joined([exact, cycles]))
    low, high, counts = classes.cycles() if exact is None else exact
    order = np.lexsort((-high, low - high))
    return Cycles(low[order], high[order], counts[order])


def _if_few(cycles: Cycles) -> Cycles | None:
    """Return the cycles with the equal ones added together, or None if too many differ."""
    kinds, which = np.unique(cycles.low + 1j * cycles.high, return_inverse=True)
    if len(kinds) > MOST_EXACT:
        return None
    return Cycles(kinds.real, kinds.imag, np.bincount(which, cycles.counts).astype(float))


class _Classes:
    """A rainflow matrix. Its ranges rise in steps of 9 %, and its greatest values in steps of 1/32 of the whole range.

    A class stands for its cycles with the range that does the same damage on an S-N curve of exponent 7, so the width
    of the classes hardly biases a life. The widest cycle has a class to itself. Cycles of under 1/32 of its range have
    coarser classes, but none is dropped.
    """

    def __init__(self, least: float, greatest: float) -> None:
        self._least, self._whole = least, greatest - least
        self._sums = np.zeros((3, (_PER_OCTAVE * _OCTAVES + 1) * _LEVELS))

    def add(self, cycles: Cycles) -> None:
        ranges, tops = (cycles.high - cycles.low) / self._whole, (cycles.high - self._least) / self._whole
        octaves = -np.log2(ranges.clip(2.0**-_OCTAVES, 1))
        fine = octaves <= _FINE_OCTAVES
        step = np.where(fine, np.ceil(octaves * _PER_OCTAVE), np.ceil(octaves) * _PER_OCTAVE).astype(np.intp)
        level = np.minimum(tops * _LEVELS, _LEVELS - 1).astype(np.intp)
        index = step * _LEVELS + np.where(fine, level, level // 8)
        damage = cycles.counts * ranges**_POWER
        for sums, weights in zip(self._sums, (cycles.counts, damage, damage * tops), strict=True):
            sums += np.bincount(index, weights, len(sums))

    def cycles(self) -> Cycles:
        counts, damage, tops = self._sums[:, self._sums[1] > 0]
        high = self._least + self._whole * tops / damage
        return Cycles(np.maximum(high - self._whole * (damage / counts) ** (1 / _POWER), self._least), high, counts)
