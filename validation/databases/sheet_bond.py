"""Shear tests of FRP sheets glued to concrete blocks, from the database of Guiqian Li."""

import math

import numpy as np

from opsbond.materials import Bilinear, Concrete
from opsbond.materials.bond.bilinear import tensile_strength_for_sheets
from opsbond.models import Pullout
from opsbond.validation.databases.pullouts import MOST_UNSAFE, Bands, Comparison, PulloutTest, run_pullouts
from opsbond.validation.databases.rows import Database, LeftOut, Record, Selection, number
from opsbond.validation.databases.scores import finished_check, left_out_choices, score
from opsbond.validation.study import Check, Runner, Section, Study

_COLUMNS = "bc", "fc", "Ef", "tf", "bf", "lf", "Pu"
_KIND, _FORMULA = "Sheets", "Chen and Teng"
_LENGTHS, _WIDTHS = Bands("Length", (1, 2), "effective lengths"), Bands("Width", (0.25, 0.5), "of the block's")
_FACTORS = np.linspace(0.8, 1.4, 61)


def _effective_length(stiffness: float, fc: float) -> float:
    """Return Chen and Teng's effective bond length in mm, from the stiffness E t in N/mm."""
    return math.sqrt(stiffness / math.sqrt(fc))


def chen_teng(stiffness: float, width: float, length: float, fc: float, ratio: float) -> float:
    """Return the mean strength in N by Chen and Teng (2001), as recalled. `ratio` is sheet over block width."""
    effective = _effective_length(stiffness, fc)
    short = math.sin(math.pi / 2 * min(length / effective, 1))
    return 0.427 * math.sqrt((2 - ratio) / (1 + ratio)) * short * math.sqrt(fc) * width * effective


def _row(record: Record) -> PulloutTest:
    block, fc, gpa, thickness, width, length, load = (number(record, column) for column in _COLUMNS)
    if width > block:
        raise LeftOut("the sheet is wider than the block")
    modulus, ratio = 1e3 * gpa, width / block
    law = Bilinear.for_sheet(ft=tensile_strength_for_sheets(Concrete(fc=fc)), width_ratio=ratio)
    material = {"kind": "frp", "modulus": modulus, "strength": min(0.15 * modulus, 7000)}
    pullout = {"bonded_length": length, "width": width, "thickness": thickness, "material": material}
    pullout["bond"] = law.model_dump(exclude_none=True)
    Pullout.model_validate(pullout)
    lengths = length / _effective_length(modulus * thickness, fc)
    if_long = width * math.sqrt(2 * law.fracture_energy * modulus * thickness)
    return PulloutTest(
        kind=_KIND,
        series=f"{block:g} mm block, {gpa:g} GPa",
        pullout=pullout,
        measured=1e3 * load,
        formulas={
            "a long sheet of the same fracture energy": if_long,
            _FORMULA: chen_teng(modulus * thickness, width, length, fc, ratio),
        },
        groups=(_LENGTHS.of(lengths), _WIDTHS.of(ratio)),
    )


def _study(selection: Selection[PulloutTest], run: Runner) -> Study:
    database, tests = selection.database, list(selection.rows.values())
    runs = run_pullouts((test.pullout for test in tests), run)
    found = Comparison.of(tests, runs)
    lengths = [test.pullout["bonded_length"] for test in tests]
    formula = score(np.array([test.formulas[_FORMULA] for test in tests]), found.measured).median_error
    below = f"Median error, which must be under that of {_FORMULA}"
    closer = Check(below, found.score(_KIND).median_error, formula, relation="under")
    sections = [
        Section(
            "Bond strength",
            "prediction",
            database.remarks,
            [found.scores("FE", formulas=True), selection.counts(runs)],
            [closer, *found.overestimates([_KIND]), finished_check(found.loads)],
            [found.parity("FE against test"), found.trend("With length", "Bonded length (mm)", lengths)],
        ),
        Section("Trends", "prediction", "Groups overlap.", [found.by_group([*_LENGTHS.names, *_WIDTHS.names])]),
        *([_with_factor(found)] if len({test.series for test in tests}) > 1 else []),
        Section("Every test", "prediction", "By its line in the file.", [found.every(selection.rows, {})]),
    ]
    return database.findings(sections)


def _with_factor(plain: Comparison) -> Section:
    def best(shown: np.ndarray) -> int:
        scores = [score(factor * plain.loads[shown], plain.measured[shown]) for factor in _FACTORS]
        return min(range(len(scores)), key=lambda i: (scores[i].unsafe >= MOST_UNSAFE, scores[i].median_error))

    series = [test.series for test in plain.tests]
    factors = _FACTORS[left_out_choices(series, best)]
    found = Comparison(plain.tests, factors * plain.loads)
    text = (
        "The FE load is multiplied by the factor with the least median error that overestimates under 15 % of the "
        f"tests. Each of the {len(set(series))} series is scored with the factor from all the others, which is "
        f"{factors.min():.2f} to {factors.max():.2f}. No analysis uses it. It shows how much of the error is bias."
    )
    tables = [found.scores("FE times the factor", formulas=False)]
    return Section("With a factor, on series left out", "fit", text, tables, found.overestimates([_KIND]))


SHEET_BOND = Database(
    name="sheet-bond",
    title="Shear tests of FRP sheets on concrete",
    source="Guiqian Li: the workbook of github.com/GuiqianLi/Predictor-of-FRP-concrete-bond-strength",
    columns=_COLUMNS,
    row=_row,
    study=_study,
    remarks=(
        "Each test is a pull-out with the default law of a sheet, that of Lu et al. Their own tests may be among "
        "these. Chen and Teng's formula is recalled, and not confirmed."
    ),
    assumed=(
        "The file has no units. They are read as mm, MPa for fc, GPa for Ef and kN.",
        "fc is taken as a cylinder strength. The concrete is rigid, and the sheet is too strong to break.",
        "The file names no studies. A series is the rows with one width of block and one modulus.",
    ),
    not_reproduced=(
        "A median error of 16 %, which was the aim. It is missed with and without the factor.",
        "Failure modes, and single against double shear: the file gives neither.",
    ),
)
