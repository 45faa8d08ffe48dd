"""A measured force-slip curve, and the part of it that a monotonic law can explain."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from opsbond.materials.quantities import Array

LEAST_POINTS = 10
_BINS = 150


@dataclass(frozen=True, eq=False, repr=False, init=False)
class MeasuredCurve:
    """`slip` in mm at the "loaded" or the "free" `end`, and `load` in N, in the order in which they were measured.

    Only first loading is kept, with positive signs. `notes` say what was changed or left out.
    """

    slip: Array
    load: Array
    end: Literal["loaded", "free"]
    name: str
    notes: tuple[str, ...]

    def __init__(
        self,
        slip: ArrayLike,
        load: ArrayLike,
        *,
        end: Literal["loaded", "free"] = "loaded",
        name: str = "measured",
        notes: tuple[str, ...] = (),
    ) -> None:
        x, y = np.asarray(slip, dtype=float), np.asarray(load, dtype=float)
        if end not in ("loaded", "free"):
            raise ValueError(f"end: {end!r} is not known; choose from loaded, free")
        if x.ndim != 1 or x.shape != y.shape or not np.isfinite([x, y]).all():
            raise ValueError(f"{name}: give slip and load as two lists of finite numbers, of equal length")
        if len(x) >= LEAST_POINTS:
            notes += tuple(
                f"the {n} is negative, so its sign is turned" for n, v in (("slip", x), ("load", y)) if v.sum() < 0
            )
            x, y = (values * (-1 if values.sum() < 0 else 1) for values in (x, y))
            kept = _first_loading(x)
            notes += (f"{len(x) - len(kept)} rows in which the slip goes back are left out",) * (len(kept) < len(x))
            x, y = x[kept], y[kept]
        if len(np.unique(x[x > 0])) < LEAST_POINTS or y.max() <= 0:
            raise ValueError(
                f"{name}: has too little to fit; give {LEAST_POINTS} or more rows of rising slip under load"
            )
        for key, value in {"slip": x, "load": y, "end": end, "name": name, "notes": notes}.items():
            object.__setattr__(self, key, value)

    def __repr__(self) -> str:
        return f"MeasuredCurve(name={self.name!r}, end={self.end!r}, points={len(self.slip)})"

    def _binned(self) -> tuple[Array, Array, Array]:
        """Mean slips and loads, and the count behind each. Bins are narrow at small slips, where the curve bends.

        Rows before the slip starts say nothing of the law: that end may be at rest under any load.
        """
        moving = self.slip > 0
        slip, load = self.slip[moving], self.load[moving]
        if len(slip) <= 2 * _BINS:
            return slip, load, np.ones_like(slip)
        edges = slip.max() * np.union1d(np.linspace(0, 1, _BINS), np.geomspace(1e-3, 1, _BINS))
        which = np.searchsorted(edges, slip)
        counts, slips, loads = (np.bincount(which, weights) for weights in (np.ones_like(slip), slip, load))
        return (
            slips[counts > 0] / counts[counts > 0],
            loads[counts > 0] / counts[counts > 0],
            counts[counts > 0].astype(float),
        )


def _first_loading(slip: Array) -> np.ndarray:
    """The rows, by rising slip, that are not behind the furthest so far by more than the noise of the gauge."""
    rows = np.arange(len(slip))
    if slip[: len(slip) // 4].mean() > slip[-(len(slip) // 4) :].mean() and slip.argmax() < len(slip) / 10:
        rows = rows[::-1]  # the last row comes first
    noise = float(np.median(np.abs(np.diff(slip[rows], 2))))
    kept = rows[slip[rows] >= np.maximum.accumulate(slip[rows]) - 6 * noise - 1e-9]
    return np.asarray(kept[np.argsort(slip[kept], kind="stable")])
