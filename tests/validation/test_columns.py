"""The studies of columns, on a made-up test whose loops are elastic-plastic."""

import numpy as np
import pytest
from columns import square
from runners import in_this_process

import opsbond as ob
from opsbond.fem.columns.usual_models import run_usual_model
from opsbond.models.specimen import resolve
from opsbond.report.databases import DataFolder
from opsbond.validation.columns.loops import Loops
from opsbond.validation.columns.study import COLUMN_LOOPS

CORNERS = [(0, 0), (10, 140), (-10, -140), (10, 140), (20, 140), (0, -140), (-20, -140), (-10, 0)]
ROW = {"id": 7, "Name": "Made up", "fpc": 30, "fyt": 450, "fyl": 450, "Width": 400, "Depth": 400, "AxLoad": 500}
ROW |= {"L_Inflection": 1600, "L_Measured": 1600, "TestConfiguration": "Cantilever", "P_Delta": "Feff provided"}
ROW |= {"dlb": 20, "dlb_c": 20, "cc_per": 30, "nib_per": 1, "cc_par": 30, "nib_par": 0, "nsl": 2, "dtb_rcs": 10}
ROW |= {"s_rcs": 100, "FailureType": "Flexure"}


def folder(path, history=CORNERS, **changes):
    rows = ROW | changes, ROW | {"id": 8}
    (path / "peer.csv").write_text("\n".join(",".join(map(str, row)) for row in (ROW, *map(dict.values, rows))))
    (path / "histories").mkdir()
    (path / "histories" / "007.csv").write_text("disp_mm,force_kN\n" + "\n".join(f"{d},{f}" for d, f in history))
    return DataFolder(path, [COLUMN_LOOPS]).select(COLUMN_LOOPS)


def test_the_figures_of_elastic_plastic_loops():
    loops = Loops(*np.array([(0, 0), (10, 100), (20, 100), (10, 0), (-10, -100), (-20, -100)], dtype=float).T)
    assert loops.figures(100) == pytest.approx((10, 100, 500 + 1000 - 500 + 1000 + 1000))


def test_a_row_becomes_its_column_with_the_base_moment_over_the_length(tmp_path):
    selection = folder(tmp_path, P_Delta="Shear provided")
    test = selection.rows[7]
    assert dict(selection.left_out) == {"it has no history": 1}
    assert test.targets == [10, -10, 20, -20]
    assert test.loops.load.max() == pytest.approx(140e3 + 500e3 * 20 / 1600)
    assert [(bar.count, bar.depth) for bar in ob.Column(**test.column).bars] == [(3, 50), (3, 350)]


def test_a_history_with_a_word_in_it_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"007\.csv"):
        folder(tmp_path, [*CORNERS, ("n/a", 0)])


def test_bond_sp01_softens_the_column_and_leaves_its_strength():
    bonded, slipping = (Loops(*run_usual_model(x, resolve(square()), [30])) for x in ("Perfect bond", "Bond_SP01"))
    assert slipping.load.max() == pytest.approx(bonded.load.max(), rel=0.05)
    assert np.interp(5, *slipping) < 0.85 * np.interp(5, *bonded)


@pytest.mark.slow
def test_the_study_sets_three_models_beside_the_test(tmp_path):
    study = COLUMN_LOOPS.study(folder(tmp_path), in_this_process)
    scores = {name: cells for name, *cells in study.sections[0].tables[0].rows}
    assert all(scores[name][3] == pytest.approx(1, abs=0.15) for name in ("opsbond", "Perfect bond", "Bond_SP01"))
    assert scores["Perfect bond"][1] < scores["opsbond"][1]
    assert [series.label for series in study.sections[-1].plots[0].series] == ["Test", "Bond_SP01", "opsbond"]
