"""Tensile tests of corroded bars, from the database of Matthews and others (2024)."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from opsbond.materials import Corrosion, Steel
from opsbond.materials.corrosion.pits import DEFAULT_FACTOR
from opsbond.materials.corrosion.rules import corroded_steel
from opsbond.materials.quantities import Array
from opsbond.validation.databases.rows import Database, LeftOut, Record, Selection, number, word
from opsbond.validation.databases.scores import left_out_choices
from opsbond.validation.study import Check, Plot, Runner, Section, Series, Study, Table

_NAME = "Author, Specimen Name"
_WORDS = _NAME, "Bar_Type", "Bar_Grade", "Steel_Origin", "Corrosion_Method"
_METHODS = {"N": "Natural", "EI": "Salt spray or wetting", "IC": "Impressed current"}
_BANDS = (0, 5), (5, 10), (10, 20), (20, 30), (30, 100)  # of mass loss, in percent
_UNSAFE = 1.1

_UNIFORM, _PITS = "Song and Hou (the default)", f"Pits, R = {DEFAULT_FACTOR:g} (the default in years)"
_RULES = {
    "Area alone": Corrosion(steel="area"),
    _UNIFORM: Corrosion(),
    "Pits, R = 4": Corrosion(pitting_factor=4),
    _PITS: Corrosion(pitting_factor=DEFAULT_FACTOR),
    "Pits, R = 8": Corrosion(pitting_factor=8),
}
_FACTORS, _SLOPES = np.linspace(1, 8, 71), np.linspace(0.5, 2.5, 201)


class TensileTest(NamedTuple):
    """`steel` is the same for bars that can share their controls, and `force` is the yield force in N."""

    campaign: str
    steel: tuple[object, ...]
    method: str
    mass_loss: float
    force: float


def _row(record: Record) -> TensileTest:
    if not (named := re.match(r"(.*?\d{4}\w?\)?)(.*)", str(record[_NAME]))):
        raise LeftOut("its name has no year, so its campaign is unknown")
    campaign, specimen = named.groups()
    maker = re.findall(r"Prod\.\d|/CS", specimen)  # two campaigns tell steels of one grade apart only in the names
    kind = (str(record[column]) for column in ("Bar_Type", "Bar_Grade", "Steel_Origin"))
    if (loss := number(record, "Mass Loss", may_be_zero=True) / 100) >= 1:
        raise LeftOut("its mass loss is 100 % or more")
    method = word(record, "Corrosion_Method", *_METHODS) if loss else ""
    steel = campaign, *kind, number(record, "Nominal Diameter"), *maker
    return TensileTest(campaign, steel, method, loss, 1e3 * number(record, "Fy"))


def _residual(rules: Corrosion, losses: Array) -> Array:
    """Return the share of its yield force that an analysis leaves a bar."""
    steel = Steel(fy=500)
    found = (corroded_steel(rules, steel, loss) for loss in losses.tolist())
    return np.array([max(area * corroded.fy / steel.fy, 0.0) for area, corroded in found])


def _rms(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


class _Tests:
    """The corroded bars that have controls, by their line. `measured` is their yield force over the controls' mean."""

    def __init__(self, rows: Mapping[int, TensileTest]) -> None:
        controls = defaultdict[object, list[float]](list)
        for test in rows.values():
            if not test.mass_loss:
                controls[test.steel].append(test.force)
        self.controls = sum(map(len, controls.values()))
        self.rows = {line: test for line, test in rows.items() if test.mass_loss and test.steel in controls}
        tests = self.rows.values()
        self.measured = np.array([test.force / np.mean(controls[test.steel]) for test in tests])
        self.losses, self.methods = np.array([t.mass_loss for t in tests]), np.array([t.method for t in tests])
        self.campaigns = [test.campaign for test in tests]

    def scores(self, found: Mapping[str, Array]) -> Table:
        columns = {"Rule": "", "RMS error": ".1%", "Mean error": "+.1%", "Over 10 % too high": ".1%"}
        rows = [
            (name, _rms(each - self.measured), np.mean(each - self.measured), np.mean(each > _UNSAFE * self.measured))
            for name, each in found.items()
        ]
        return Table(columns, rows)

    def by_group(self, found: Mapping[str, Array], groups: Mapping[str, np.ndarray]) -> Table:
        rows = [
            (name, int(these.sum()), *(np.mean((each - self.measured)[these]) for each in found.values()))
            for name, these in groups.items()
            if these.any()
        ]
        return Table({"Mean error for": "", "Tests": "d"} | dict.fromkeys(found, "+.1%"), rows)

    def plot(self) -> Plot:
        along = np.linspace(0, max(self.losses.max(), 0.3), 150)
        dots = [
            Series(name, 100 * self.losses[these], self.measured[these], "dots", i)
            for i, (key, name) in enumerate(_METHODS.items())
            for these in [self.methods == key]
        ]
        lines = [
            Series(name, 100 * along, _residual(_RULES[name], along), "line", i)
            for i, name in enumerate(("Area alone", _UNIFORM, _PITS), start=len(dots))
        ]
        return Plot("Residual strength", "Mass loss (%)", "Yield force over that of the controls", [*dots, *lines])


def _fitted(tests: _Tests) -> Section:
    def left_out(values: Array, trials: Sequence[Array]) -> tuple[Array, str]:
        table = np.array(trials)
        misses = (table - tests.measured) ** 2
        best = left_out_choices(tests.campaigns, lambda shown: int(misses[:, shown].sum(axis=1).argmin()))
        return table[best, np.arange(len(best))], f"{values[best].min():.3g} to {values[best].max():.3g}"

    rules = (Corrosion(steel="area", pitting_factor=factor) for factor in _FACTORS)
    pits, factors = left_out(_FACTORS, [_residual(each, tests.losses) for each in rules])
    line, slopes = left_out(_SLOPES, [np.maximum(1 - slope * tests.losses, 0) for slope in _SLOPES])
    text = (
        f"Each of the {len(set(tests.campaigns))} campaigns is scored with the constant that gives the least squared "
        f"error on all the others. Without Song and Hou's rule, the pitting factor comes out at {factors}. The slope "
        f"of a straight line is {slopes}. No analysis uses either."
    )
    table = tests.scores({f"Pits alone, R = {factors}": pits, f"1 - ({slopes}) x mass loss": line})
    return Section("With one constant, on campaigns left out", "fit", text, [table])


def _study(selection: Selection[TensileTest], run: Runner) -> Study:
    """The rules give a bar's yield force directly, so nothing is run."""
    database, tests = selection.database, _Tests(selection.rows)
    counts = [
        ("Controls", tests.controls),
        ("Left out: it has no control of the same steel", len(selection.rows) - tests.controls - len(tests.rows)),
        ("Scored", len(tests.rows)),
    ]
    tables = [selection.counts_with(counts)]
    if not tests.rows:
        none = Check("Corroded bars that have a control", 0, 1, "d", "at least")
        sections = [Section("Yield force", "prediction", database.remarks, tables, [none])]
        return database.findings(sections)

    found = {name: _residual(rules, tests.losses) for name, rules in _RULES.items()}
    percent = 100 * tests.losses
    groups = {f"Mass loss of {low} to {high} %": (low < percent) & (percent <= high) for low, high in _BANDS}
    groups |= {name: tests.methods == key for key, name in _METHODS.items()}
    light = (found[_PITS] - tests.measured)[percent <= 20]
    checks = [
        Check("RMS error of Song and Hou's rule", _rms(found[_UNIFORM] - tests.measured), 0.1),
        Check("Mean error with pits, to a mass loss of 20 %", abs(float(light.mean())) if light.size else 0.0, 0.02),
    ]
    campaigns = {name: np.array(tests.campaigns) == name for name in dict.fromkeys(tests.campaigns)}
    tables = [tests.scores(found), tests.by_group(found, groups), *tables]
    sections = [
        Section("Yield force", "prediction", database.remarks, tables, checks, [tests.plot()]),
        *([_fitted(tests)] if len(campaigns) > 1 else []),
        Section(
            "Every campaign", "prediction", "They differ more than the rules do.", [tests.by_group(found, campaigns)]
        ),
    ]
    return database.findings(sections)


CORRODED_BARS = Database(
    name="corroded-bars",
    title="Tensile tests of corroded bars",
    source="Matthews and others (2024): Data.csv of github.com/bma114/corroded-steel-machine-learning",
    columns=(*_WORDS, "Nominal Diameter", "Mass Loss", "Fy"),
    words=_WORDS,
    row=_row,
    study=_study,
    remarks=(
        "The yield force that each rule leaves, against that of the tests. Errors are shares of the uncorroded force, "
        "and a positive one is unsafe. R is the pitting factor, and with pits the lesser of their strength and Song "
        "and Hou's applies, as in an analysis. No constant was fitted. The limits of the checks were set after "
        "seeing the errors, and only guard against change."
    ),
    assumed=(
        "The file has no units. Fy is read as a force in kN, which includes the loss of section.",
        "A bar's controls are those with no mass loss and the same campaign, type, grade, origin, maker and diameter.",
        "The file's penetration is calculated from the mass loss, so it is not used.",
        "Equal rows are kept, since they have names of their own.",
    ),
    not_reproduced=("Tensile strength, ductility, fatigue and the depth of pits: the file gives none of them.",),
)
