"""The files of beams in shear, on invented rows."""

import math

import numpy as np
import pytest
from made_up import MODE, SHEETED, write
from pytest import approx
from runners import answering

import opsbond as ob
from opsbond.report.databases import DataFolder
from opsbond.report.studies import DATABASES
from opsbond.validation.study import Run

SLENDER = {
    **{"Shape": "R", "FRP-type": "G", "a/d": 3.5, "d(mm)": 261, "b(mm)": 200, "f`c(Mpa)": 40},
    **{"\u03c1f/\u914d\u7b4b\u7387": 1.2, "Ef(Gpa)": 45, "ffu": 700, "Vexp(KN)": 50},
}
DEEP = {
    **{"h": 600, "d": 540, "b": 200, "a": 600, "fck": 30, "rho": 0.015, "fy": 480, "w_tp": 150, "V": 450},
    **{"rho_v": 0.003, "fyv": 400, "rho_h": 0},
}
CORRODED = {
    **{"fc": 30, "b": 150, "h": 250, "rho_l": 2.0, "rho_v": 0.3, "fy": 450, "fyv": 330, "s": 125},
    **{"lambda_s": 2.5, "h0": 215, "eta_l": 4, "eta_w": 20, "y": 75},
}


@pytest.fixture
def select(tmp_path):
    def selected(name, *rows):
        write(tmp_path / "any.xlsx", rows)
        return DataFolder(tmp_path, [DATABASES[name]]).select(DATABASES[name])

    return selected


def beam_of(selection):
    return ob.Case.model_validate(next(iter(selection.rows.values())).case).beam


def web_ratio(beam):
    return 2 * math.pi * beam.stirrups[0].diameter ** 2 / 4 / beam.stirrups[0].spacing / beam.width


def test_a_slender_beam_is_read_in_the_files_units(select):
    selection = select("slender-beams-shear", SLENDER, SLENDER | {"Shape": "C"}, SLENDER | {"a/d": 2})
    beam, bars = beam_of(selection), beam_of(selection).bars[0]
    assert (beam.shear_span, bars.area, bars.material.modulus) == (3.5 * 261, approx(0.012 * 200 * 261), 45_000)
    assert [test.scored for test in selection.rows.values()] == [True, False]
    assert selection.left_out == {"not rectangular": 1}


def test_a_deep_beam_is_read_in_the_files_units(select):
    selection = select("deep-beams-shear", DEEP, DEEP | {"rho_h": 0.002})
    beam = beam_of(selection)
    assert (beam.bars[0].area, web_ratio(beam), beam.plate_width) == (approx(0.015 * 200 * 540), approx(0.003), 150)
    assert selection.left_out.total() == 1


def test_a_corroded_beam_is_read_in_the_files_units(select):
    beam = beam_of(select("corroded-beams-shear", CORRODED))
    assert (beam.bars[0].area, web_ratio(beam), beam.shear_span) == (approx(0.02 * 150 * 215), approx(0.003), 537.5)
    assert (beam.bars[0].mass_loss, beam.stirrups[0].mass_loss) == (0.04, 0.2)


def test_the_capacity_is_scored_against_the_shear_in_one_span(select):
    selection = select("deep-beams-shear", *(DEEP | {"V": shear} for shear in (400, 500, 625)))
    found = Run({"status": "finished", "peak_load_N": 2e6, "capacity_N": 1.1e6, "governed_by": "shear"})
    checks = DATABASES["deep-beams-shear"].study(selection, lambda cases: [found] * 3).sections[0].checks
    assert [check.value for check in checks[:2]] == approx([0.12, 1 / 3])


def test_plates_that_end_further_from_the_supports_come_off_sooner(select):
    plate = SHEETED | {"Anchor": "N", "E_f ": 165, "f_fu ": 2800, "M_u ": 15, MODE: "PE"}
    found = Run({"status": "finished", "peak_load_N": 2e5, "failure_mode": "flexure"})
    study = DATABASES["frp-beams"].study(select("frp-beams", plate), answering([found]))
    rows = next(section for section in study.sections if section.title == "Plate ends").tables[0].rows
    over_calculated = [row[5] for row in rows[:5]]
    assert over_calculated[0] == approx(15e6 / (1e5 * 450)) and np.all(np.diff(over_calculated) > 0)
    assert [row[-1] for row in rows[:2]] == [0, 1]
