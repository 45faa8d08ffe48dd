import math

import exact
import numpy as np
import pytest
from made_up import CORRODED, MODE, SHEETED, write
from pytest import approx

import opsbond as ob
from opsbond.report.databases import DataFolder
from opsbond.report.studies import DATABASES
from opsbond.validation.databases import beam_study, scores
from opsbond.validation.databases.baselines import Tie, aci_440
from opsbond.validation.study import Run


@pytest.fixture
def select(tmp_path):
    def selected(name, *rows):
        write(tmp_path / ("any.csv" if name == "corroded-beams" else "any.xlsx"), rows)
        return DataFolder(tmp_path, [DATABASES[name]]).select(DATABASES[name])

    return selected


def beam_of(selection):
    return ob.Case.model_validate(next(iter(selection.rows.values())).case).beam


def test_corrosion_is_counted_once(select):
    selection = select("corroded-beams", CORRODED)
    beam, area = beam_of(selection), 2 * math.pi * 36
    bars = beam.bars[0]
    assert (bars.count, bars.diameter, bars.material.fy) == (2, approx(12, rel=1e-3), approx(500))
    assert (bars.depth, bars.anchored, beam.span, bars.zones[0].start) == (220, "both", 2400, 800)
    tie = exact.Tie(0.9 * area, 220, ob.Steel(fy=500 * (1 - 0.1196) / 0.9).stress)
    assert ob.run(beam).peak_load == approx(exact.section_peak(beam, [tie])[0], rel=0.01)
    block = area * 455 / (0.85 * 33 * 160)
    assert selection.rows[2].baselines["Stress block"].moment == approx(area * 455 * (220 - block / 2), rel=1e-3)


def test_the_steel_hardens_to_its_listed_strength(select):
    beam = beam_of(select("corroded-beams", CORRODED | {"fsu (MPa)": 546, "Longitudinal_Type": "P"}))
    assert (beam.bars[0].material.strength, beam.bars[0].bond) == (approx(600), ob.PlainBond(fcm=33))


def test_every_row_is_counted(select):
    changes = {}, {}, {"Test_Type": "SS_CONT_TPB_MONO"}, {"fc (MPa)": "n/a"}, {"End_Anchorage": "?"}, {"W (mm)": 0}
    selection = select("corroded-beams", *(CORRODED | change for change in changes))
    assert (list(selection.rows), list(selection.left_out.values())) == ([2], [1] * 5)
    ceiling = (157 * 410 * 190 + 54 * 420 * 220) / 1e6
    changes = {"M_u ": 0.999 * ceiling}, {"M_u ": 1.001 * ceiling}, {"E_f ": None}
    selection = select("frp-beams", *(SHEETED | change for change in changes))
    assert (list(selection.rows), selection.left_out.total()) == ([2], 2)


def test_a_strengthened_beam_is_read_in_the_files_units(select):
    changes = {"E_s ": 500, "A_s' ": 57, "f_y' ": 300, "  E_s'  ": 210, "b_f ": 180, "a ": 551, MODE: "PE"}
    selection = select("frp-beams", SHEETED | changes)
    beam = beam_of(selection)
    assert [(bar.area, bar.depth, bar.material.modulus) for bar in beam.bars] == [
        (approx(157), 190, 200_000),
        (approx(57), 30, 210_000),
    ]
    sheet = beam.sheets[0]
    assert (sheet.width, sheet.width * sheet.thickness, sheet.material.modulus) == (140, approx(54), 70_000)
    assert (beam.shear_span, sheet.anchored, selection.rows[2].measured.mode) == (550, "both", "sheet debonding")


@pytest.mark.parametrize(
    ("steel", "strength", "strain", "mode"),
    [
        (157, 2800, 0.41 * math.sqrt(31 / 165e3 / 1.2), "sheet debonding"),
        (157, 700, 0.9 * 700 / 165e3, "sheet rupture"),
        (700, 2800, math.inf, "flexure"),
    ],
)
def test_the_baseline_against_fibres(select, steel, strength, strain, mode):
    found = aci_440(140, 31, [Tie(steel, 190, 2e5, 410)], Tie(60, 220, 165e3, strength), 1.2)
    ties = [exact.Tie(steel, 190, ob.Steel(fy=410).stress), exact.Tie(60, 220, lambda e: 165e3 * e, strain)]
    load, _ = exact.section_peak(beam_of(select("frp-beams", SHEETED)), ties)
    assert (found.moment, found.mode) == (approx(load * 450 / 2, rel=0.01 if steel < 700 else 0.05), mode)


def test_a_stall_counts_as_the_worst_of_errors():
    found = scores.score(np.array([11, 13, np.nan, np.nan, 8]), np.full(5, 10.0))
    assert (found.tests, found.median_error, found.bias, found.unsafe) == approx((5, 0.3, 1 / 1.1, 1 / 3))
    assert found.cov == approx(0.2534, rel=1e-3)


def test_modes_are_marked_and_a_stall_fails_the_study(select):
    selection = select("frp-beams", *(SHEETED | {MODE: mode} for mode in ("FR", "IC", "PE", "CC")))
    done = {"status": "finished", "failure_mode": "sheet debonding", "peak_load_N": 2 * 16e6 / 450}
    study = beam_study.study(selection, lambda cases: [*[Run(done)] * 3, Run({"status": "not converged"})])
    overall, groups, modes, _ = study.sections
    assert groups.tables[0].rows[0][-2:] == (0, approx(0))
    assert [(check.value, check.passed) for check in overall.checks] == [(approx(0), True), (0.75, False)]
    assert modes.tables[0].rows[0] == ("FE", 2, 2, 0.5)
    assert ("Of those, not converged", 1) in overall.tables[1].rows
