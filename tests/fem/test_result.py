import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from specimens import beam, layer, pullout, unbonded

import opsbond as ob

FORMAT_1 = Path(__file__).with_name("format-1")
STORED = [
    *("beam", "pullout", "cyclic", "repaired", "fatigue", "closed-form", "panel"),
    *("member", "lap", "service", "column-pushed", "column-cycled", "years-vehicles", "years-history"),
]


@pytest.fixture(scope="module", params=[pullout(), beam(layer(zones=unbonded(200, 3000)))], ids=["pullout", "beam"])
def result(request):
    return ob.run(request.param)


def test_a_saved_result_comes_back_whole(result, tmp_path):
    loaded = ob.load_result(result.save(tmp_path / "new" / "folder"))
    assert (loaded.case, loaded.events, loaded.summary()) == (result.case, result.events, result.summary())
    np.testing.assert_equal(loaded.curve, result.curve)
    np.testing.assert_equal([vars(p) for p in loaded.profiles], [vars(p) for p in result.profiles])
    pictures = sorted((tmp_path / "new" / "folder").glob("*.png"))
    assert [file.stem for file in pictures] == ["curve", *["moments"] * bool(result.case.beam), "profiles", "specimen"]
    assert all(file.read_bytes().startswith(b"\x89PNG") for file in pictures)


def test_saving_again_leaves_no_stale_plots(result, tmp_path):
    result.save(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    result.save(tmp_path, plots=False)
    result.save(tmp_path, plots=False, fields=False)
    beside = {"closed_form_curve.csv"} if result.case.pullout else {"moments.csv"}
    kept = {"curve.csv", "profiles.csv", "summary.json", "notes.txt"} | beside
    assert {file.name for file in tmp_path.iterdir()} == kept


@pytest.mark.parametrize("name", STORED)
def test_format_1_still_opens_whole(name):
    """These folders stand for what users have stored. Never regenerate them."""
    stored = json.loads((FORMAT_1 / name / "summary.json").read_text())
    loaded = ob.load_result(FORMAT_1 / name)
    assert loaded.summary() == stored
    assert np.abs(loaded.curve["load_N"]).max() == stored["peak_load_N"]
    rows = (FORMAT_1 / name / "profiles.csv").read_text().count("\n") - 1
    assert sum(len(profile.x) for profile in loaded.profiles) == rows


@pytest.mark.parametrize("name", STORED)
def test_a_stored_result_is_known_as_ours_and_saved_again_as_it_was(name, tmp_path):
    folder = Path(shutil.copytree(FORMAT_1 / name, tmp_path / name))
    ob.load_result(folder).save(folder, plots=False, fields=False)
    for table in (FORMAT_1 / name).glob("*.csv"):
        assert (folder / table.name).read_text() == table.read_text()


@pytest.mark.slow
@pytest.mark.parametrize("name", STORED)
def test_a_stored_result_can_still_be_drawn(name, tmp_path):
    saved = {file.name for file in ob.load_result(FORMAT_1 / name).save(tmp_path, fields=False).iterdir()}
    assert saved >= {"curve.png", "profiles.png", "specimen.png", "report.html"}
    assert ("moments.png" in saved) == (FORMAT_1 / name / "moments.csv").exists()


@pytest.mark.parametrize(("change", "message"), [({"format_version": 99}, "upgrade"), ({"events": 3}, "not a whole")])
def test_an_unreadable_result_says_why(result, tmp_path, change, message):
    result.save(tmp_path, plots=False)
    (tmp_path / "summary.json").write_text(json.dumps(result.summary() | change))
    with pytest.raises(ValueError, match=message):
        ob.load_result(tmp_path)


def test_it_prints_and_plots_its_own_numbers(result, figures):
    assert f"Peak load     {result.peak_load / 1e3:.2f} kN\nFailure mode  bond" in str(result)
    ax = result.plot()
    assert ax.lines[0].get_ydata().max() == result.peak_load / 1e3
    assert f"peak, {result.peak_load / 1e3:.1f} kN" in ax.get_legend_handles_labels()[1]
    assert result.plot_profiles("end").axes[0].lines[0].get_ydata().tolist() == result.profile("end").slip.tolist()
    assert ("no bond" in result.plot_specimen().get_legend_handles_labels()[1]) == bool(result.case.beam)


def test_an_unknown_event_lists_the_known(result):
    with pytest.raises(ValueError, match="peak, end"):
        result.profile("collapse")
