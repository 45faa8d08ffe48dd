import math

import numpy as np
import pytest
from made_up import BAR_IN_BLOCK, SHEET_ON_BLOCK, write
from pytest import approx
from runners import in_this_process
from structuralcodes.codes import mc2010

from opsbond.report.databases import DataFolder
from opsbond.report.studies import DATABASES, choose
from opsbond.validation.databases.scores import left_out_choices


@pytest.fixture
def study(tmp_path):
    def studied(name, *rows):
        write(tmp_path / "any.xlsx", rows)
        selection = DataFolder(tmp_path, [DATABASES[name]]).select(DATABASES[name])
        return selection, DATABASES[name].study(selection, in_this_process).sections

    return studied


def test_a_fit_never_sees_the_series_that_it_is_scored_on():
    values = np.array([1, 1, 10, 100])
    assert left_out_choices("aabc", lambda shown: values[shown].sum()).tolist() == [110, 110, 102, 12]


def test_a_bar_is_run_as_in_a_member_beside_the_formulas(study):
    selection, sections = study("bar-bond", BAR_IN_BLOCK, BAR_IN_BLOCK | {"mode": "Bar broken"})
    (test,), mean = selection.rows.values(), 64 * math.pi * mc2010.f_stm(36, 16, 80, 32, 32, 0, 0)
    assert (test.measured, test.formulas["Eq 6.1-19"]) == approx((10 * math.pi * 16 * 80, mean))
    assert sections[-1].tables[0].rows[0][-1] == approx(mean / 1e3, rel=0.1)
    assert (selection.left_out.total(), {section.kind for section in sections}) == (1, {"prediction"})


def test_the_plates_restraint_is_a_fit_and_reaches_no_beam(study):
    changes = {"f_bond": 13}, {"f_bond": 13, "Reference": "B"}, {"f_bond": 10, "Reference": "C", "type": "Beam"}
    _, sections = study("bar-bond", *(BAR_IN_BLOCK | change for change in changes))
    block, _, beam = (row[-3:] for row in sections[-1].tables[0].rows)
    assert (block[2], beam[2]) == (approx(block[0], rel=0.03), beam[1])
    assert block[1] == beam[1] < 0.85 * block[0]
    assert sections[2].kind == "fit"


def test_a_long_sheet_carries_what_its_fracture_energy_gives(study):
    selection, sections = study("sheet-bond", SHEET_ON_BLOCK, SHEET_ON_BLOCK | {"bf": 200})
    (test,) = selection.rows.values()
    long, chen_teng = test.formulas.values()
    assert sections[-1].tables[0].rows[0][-2:] == approx((11, long / 1e3), rel=1e-3)
    assert chen_teng == approx(0.427 * math.sqrt(1.25) * 6 * 50 * math.sqrt(230e3 * 0.167 / 6))


def test_a_study_that_is_named_needs_its_file(tmp_path):
    with pytest.raises(ValueError, match="no file for sheet-bond"):
        choose(["sheet-bond"], tmp_path)
