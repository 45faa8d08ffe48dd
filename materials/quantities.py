"""Numbers with a unit and a plausible range. A value outside the range is refused with the likely cause."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import BeforeValidator

Array = NDArray[np.float64]

# For each unit, the units it is mistaken for and the factor that converts them.
_MISTAKES = {
    "MPa": (("Pa", 1e-6), ("GPa", 1e3)),
    "mm": (("metres", 1e3),),
    "mm2": (("square metres", 1e6),),
    "fraction": (("percent", 1e-2),),
}


def _problem(value: Any, low: float, high: float, unit: str) -> str | None:
    suffix = {"": "", "fraction": " (a fraction)"}.get(unit, f" {unit}")
    if isinstance(value, bool) or not isinstance(value, int | float | np.integer | np.floating):
        return f"{value!r} is not a number; write one with a decimal point and no quotes or unit"
    if low <= value <= high:
        return None
    if isinstance(value, int) and abs(value) > 1e300:
        return f"is too large; give a number from {low:g} to {high:g}{suffix}"
    if not np.isfinite(float(value)):
        return f"{value} is not a finite number; give one from {low:g} to {high:g}{suffix}"
    message = f"{value:g} is outside {low:g} to {high:g}{suffix}"
    for other, factor in _MISTAKES.get(unit, ()):
        if low <= value * factor <= high:
            return f"{message}; if it is in {other}, write {value * factor:g}"
    return f"{message}; give a value in that range"


def within(low: float, high: float, unit: str = "") -> BeforeValidator:
    """Accept a finite number from `low` to `high` in a field."""

    def check(value: Any) -> Any:
        if problem := _problem(value, low, high, unit):
            raise ValueError(problem)
        return value

    return BeforeValidator(check)


def word_or(words: tuple[object, ...], low: float, high: float, unit: str = "") -> BeforeValidator:
    """Accept one of `words`, or such a number, or None."""

    def check(value: Any) -> Any:
        if value is None or any(type(value) is type(word) and value == word for word in words):
            return value
        if isinstance(value, str | bool):
            choices = ", ".join(str(word).lower() if isinstance(word, bool) else repr(word) for word in words)
            raise ValueError(f"{value!r} is not known; give {choices}, or a number from {low:g} to {high:g}")
        if problem := _problem(value, low, high, unit):
            raise ValueError(problem)
        return float(value)

    return BeforeValidator(check)


def checked(name: str, value: Any, low: float, high: float, unit: str = "") -> float:
    """The same for an argument of a function."""
    if problem := _problem(value, low, high, unit):
        raise ValueError(f"{name}: {problem}")
    return float(value)


def values(name: str, given: ArrayLike, low: float, high: float, unit: str = "") -> Array:
    """The same for an argument that may be an array."""
    array = np.asarray(given, dtype=float)
    if (outside := ~((array >= low) & (array <= high))).any():
        checked(name, float(array[outside][0]), low, high, unit)
    return array


def stress_cycle(max_stress: ArrayLike, min_stress: ArrayLike) -> tuple[Array, Array]:
    """The two ends of a cycle, in MPa."""
    high, low = values("max_stress", max_stress, -1e5, 1e5, "MPa"), values("min_stress", min_stress, -1e5, 1e5, "MPa")
    if (low > high).any():
        raise ValueError("min_stress: is above max_stress; swap them")
    return high, low


ConcreteStrength = Annotated[float, within(5, 200, "MPa")]
BarStrength = Annotated[float, within(50, 7000, "MPa")]
Modulus = Annotated[float, within(2000, 1e6, "MPa")]
BondStress = Annotated[float, within(0, 200, "MPa")]
Slip = Annotated[float, within(0, 1e4, "mm")]
Diameter = Annotated[float, within(1, 150, "mm")]
Cover = Annotated[float, within(1, 2000, "mm")]
Spacing = Annotated[float, within(1, 5000, "mm")]
RibSpacing = Annotated[float, within(0.5, 100, "mm")]
Area = Annotated[float, within(0.1, 1e5, "mm2")]
Count = Annotated[int, within(1, 1000)]
