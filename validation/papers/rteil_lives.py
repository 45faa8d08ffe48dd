"""Rteil's 37 lives by the fatigue law of an anchorage: with nothing fitted, and with three constants."""

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import least_squares

from opsbond.materials import AnchorageFatigue, Corrosion
from opsbond.materials.fatigue.anchorage import LEAST_SHARE, damage_per_cycle
from opsbond.materials.quantities import Array
from opsbond.models import Beam
from opsbond.validation.rteil_fatigue import LEAST_LOAD, RUN_OUT, TESTS, beam, case, derived_law
from opsbond.validation.study import Check, Plot, Runner, Section, Series, Table

MEASURED = np.log10([test.life for test in TESTS])
GROUPS = np.array([test.group for test in TESTS])
# The logarithm of the share of its strength that a beam has in fatigue is a sum of these terms times three constants.
TERMS = {
    "as tested": np.array([[1, test.wrapped, test.mass_loss] for test in TESTS]),
    "when wrapped": np.array([[1, test.wrapped, test.mass_loss - test.later_loss] for test in TESTS]),
}
_LAW = AnchorageFatigue()
_LOAD_RATIOS = np.array([LEAST_LOAD / (LEAST_LOAD + test.load_range) for test in TESTS])
_SCORES = {"RMS error, decades": ".2f", "Mean error, decades": "+.2f"}


def lives(run: Runner, make: Callable[[bool, float], Beam]) -> Array:
    """Return the logarithm of each FE life. `make` takes True for a wrap, and the mass loss."""
    capacities = [1e3 * one.kn for one in run([make(False, 0.0), make(True, 0.0)])]
    if np.isnan(capacities).any():
        return np.full(len(TESTS), np.nan)
    cases = [case(test, make(test.wrapped, test.mass_loss), capacities[test.wrapped]) for test in TESTS]
    return np.asarray(np.log10(np.minimum([one.life for one in run(cases)], RUN_OUT)))


def score(found: Array, among: np.ndarray | slice = slice(None)) -> tuple[float, float]:
    """Return the RMS and the mean of the errors, in decades."""
    errors = (found - MEASURED)[among]
    return float(np.sqrt(np.mean(errors**2))), float(errors.mean())


def rescaled(found: Array, shares: Array) -> Array:
    """Return what these logarithms of lives become if each anchorage has this share of its strength.

    The law changes no force in a beam, so this needs no new FE run.
    """
    from_zero = (10 ** (-found / _LAW.slope) - LEAST_SHARE) / (1 - LEAST_SHARE)
    high = from_zero / (1 - _LOAD_RATIOS * (1 - from_zero)) / shares
    return np.asarray(-np.log10(damage_per_cycle(_LAW, high, _LOAD_RATIOS * high)))


def fit(found: Array, terms: Array, used: np.ndarray | slice = slice(None)) -> Array:
    """Return the constants that bring the `used` lives closest to the tests'."""
    if np.isnan(found).any():  # a run did not finish
        return np.full(3, np.nan)
    solution = least_squares(lambda values: (rescaled(found, np.exp(terms @ values)) - MEASURED)[used], np.zeros(3))
    return np.asarray(solution.x)


def left_out(found: Array, terms: Array, series: np.ndarray) -> Array:
    """Return the logarithm of each beam's life, by constants that were fitted without any beam of its `series`."""
    logs = [row @ fit(found, terms, series != own) for row, own in zip(terms, series, strict=True)]
    return rescaled(found, np.exp(logs))


def _plot(title: str, found: Array) -> Plot:
    dots = [
        Series(group, 10 ** MEASURED[group == GROUPS], 10 ** found[group == GROUPS], "dots", i)
        for i, group in enumerate(dict.fromkeys(GROUPS.tolist()))
    ]
    return Plot(title, "Measured life", "FE life", dots, "xy", 10)


def _each_beam(columns: dict[str, Array]) -> Table:
    headings = {"Group": "", "Load range": ".0%", "Test, cycles": ",d"} | {f"{name}, cycles": ".1e" for name in columns}
    found = 10 ** np.array(list(columns.values())).T
    return Table(
        headings, [(t.group, t.load_range, t.life, *row) for t, row in zip(TESTS, found.tolist(), strict=True)]
    )


def _unfitted(by_default: Array, unchanged: Array) -> Section:
    sound = np.array([not test.mass_loss for test in TESTS])
    nominal = np.log10(_LAW.life([LEAST_LOAD + test.load_range for test in TESTS], LEAST_LOAD))
    scores = [
        ("FE, with the default loss of bond", len(TESTS), *score(by_default)),
        ("FE, with no loss of bond", len(TESTS), *score(unchanged)),
        ("Closed form, with no loss of bond", len(TESTS), *score(nominal)),
        ("FE, uncorroded beams", int(sound.sum()), *score(by_default, sound)),
        ("Closed form, uncorroded beams", int(sound.sum()), *score(nominal, sound)),
    ]
    groups = [(name, count, *score(by_default, name == GROUPS)) for name, count in Counter(GROUPS.tolist()).items()]
    return Section(
        "Lives, with nothing fitted",
        "prediction",
        "The bond law, its loss to corrosion and its fatigue law are all at their defaults. The aim of 1.5 decades is "
        "missed, and the tolerance only guards against change. Most of the error is in the corroded beams with no "
        "wrap, whose static capacity is put below the loads that they carried. The closed form takes the load over the "
        "capacity for the bar's force over its strength. UW is unwrapped and W is wrapped, with the mass loss in "
        f"percent. By default {np.sum(by_default <= 0)} beams fail in the first cycle.",
        [
            Table({"Method": "", "Beams": "d"} | _SCORES, scores),
            Table({"Group": "", "Beams": "d"} | _SCORES, groups),
            _each_beam({"FE": by_default, "FE with no loss of bond": unchanged}),
        ],
        [Check("RMS error of the FE lives, in decades", score(by_default)[0], 3.1, ".2f")],
        [_plot("Nothing fitted", by_default)],
    )


def _fitted(unchanged: Array) -> Section:
    each = {name: left_out(unchanged, terms, np.arange(len(TESTS))) for name, terms in TERMS.items()}
    rows = [
        (name, *score(each[name]), score(left_out(unchanged, terms, GROUPS))[0], *fit(unchanged, terms).tolist())
        for name, terms in TERMS.items()
    ]
    constants = {"RMS error with the whole group left out, decades": ".2f"} | dict.fromkeys("abc", ".3f")
    return Section(
        "Lives, with three fitted constants",
        "fit",
        "In place of the default loss of bond, a beam has the share exp(a + b w + c x mass loss) of its strength, "
        "where w is 1 with a wrap. Each life is by the constants that suit the other 36; those shown suit all. "
        "The W5T9 beams corroded further under their wraps. Counting only their loss when wrapped was chosen after "
        "seeing the lives, so the first row is the fairer. Beams that are alike differ by 1.04 decades.",
        [
            Table({"Mass loss": ""} | _SCORES | constants, rows),
            _each_beam({f"FE with the loss {name}": found for name, found in each.items()}),
        ],
        [
            Check(f"RMS error with the mass loss {name}, in decades", score(each[name])[0], limit, ".2f")
            for name, limit in zip(TERMS, (1.15, 1.0), strict=True)
        ],
        [_plot("Three constants, each beam left out", each["as tested"])],
    )


def life_sections(run: Runner) -> list[Section]:
    by_default, unchanged = (
        lives(run, partial(beam, law=derived_law(), corrosion=rules)) for rules in (None, Corrosion(bond=1))
    )
    return [_unfitted(by_default, unchanged), _fitted(unchanged)]
