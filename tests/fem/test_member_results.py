"""What the result of a member says and shows: the place of failure, its moments and its drawing."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.patches import Circle
from pytest import approx

import opsbond as ob
from opsbond.fem.specimens.beam.fields import BeamFields
from opsbond.models.specimen import resolve
from opsbond.validation import SPECIMENS

STEEL = ob.Steel(fy=500)


def bars(**keys):
    return ob.BarLayer(**{"count": 2, "diameter": 16, "depth": 40, "material": STEEL, "bond": ob.PerfectBond()} | keys)


def cantilever(**keys):
    """It is fixed on the right, and half of its top bars start 400 mm from the tip."""
    usual = {
        "length": 2000,
        "section": ob.Rectangle(width=300, height=300),
        "concrete": ob.Concrete(fc=30),
        "supports": [ob.Support(at=2000, kind="fixed")],
        "loads": [ob.Load(at=0)],
        "bars": [bars(), bars(start=400)],
    }
    return ob.Member(**usual | keys)


@pytest.fixture(scope="module")
def result():
    return ob.run(cantilever(self_weight=2))


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_result_says_where_it_failed(result):
    summary = result.summary()
    assert (summary["failed_part"], summary["failure_position_mm"]) == ("member.bars[0]", approx(2000, abs=20))
    assert "Failed part   member.bars[0] (2 x 16 mm at depth 40) near 19" in str(result)
    with ob.display_units("us"):
        assert "(2 x 0.63 in at depth 1.575 in) near 78." in str(result)


def test_the_moments_are_those_of_statics_and_a_stress_block(result):
    x, force = result.moments["x_mm"], np.pi * 16**2 / 4 * 500
    assert result.moments["moment_Nmm"] == approx(-result.peak_load * x - x**2, rel=1e-6, abs=1)
    by_hand = [-n * force * (260 - n * force / (1.7 * 30 * 300)) for n in (2, 4)]
    assert np.interp([200, 1500], x, result.moments["hogging_resistance_Nmm"]) == approx(by_hand, rel=0.02)


def test_the_moments_are_worked_out_only_when_asked_for(monkeypatch):
    asked = []
    monkeypatch.setattr(BeamFields, "moments", lambda self, state: asked.append(state.load))
    result = ob.run(cantilever())
    assert (bool(str(result)), bool(result.summary()), asked) == (True, True, [])
    assert (len(result.moments), len(result.moments), asked) == (0, 0, [approx(result.peak_load, rel=1e-5)])


@pytest.mark.slow
def test_in_fatigue_the_moments_are_those_of_the_last_cycle(figures):
    steel = ob.Steel(fy=500, fatigue={"kind": "s-n", "stress_range": 160})
    stages = [ob.Stage(min_load=1e3, max_load=load, cycles=100) for load in (15e3, 10e3)]
    result = ob.run(ob.Case(member=cantilever(bars=[bars(material=steel)]), analysis=ob.Fatigue(stages=stages)))
    assert result.moments["moment_Nmm"].min() == approx(-10e3 * 2000, rel=1e-3)
    assert result.plot_moments().get_title() == "In the last cycle, under 10.00 kN"


def test_the_moments_and_the_place_are_saved(result, tmp_path):
    for other in (ob.load_result(result.save(tmp_path, plots=False, fields=False)), pickle.loads(pickle.dumps(result))):
        np.testing.assert_equal(dict(other.moments), dict(result.moments))
        assert (other.failed_part, other.failure_position) == (result.failed_part, result.failure_position)


def test_a_users_own_file_of_moments_is_neither_read_nor_replaced(result, tmp_path):
    result.save(tmp_path, plots=False, fields=False)
    (tmp_path / "moments.csv").write_text("place,M\nroot,high\n")
    with pytest.raises(ValueError, match="saved without its moments"):
        ob.load_result(tmp_path).plot_moments()
    with pytest.warns(RuntimeWarning, match=r"moments\.csv is not part of this result"):
        result.save(tmp_path, plots=False, fields=False)
    assert (tmp_path / "moments.csv").read_text() == "place,M\nroot,high\n"


def test_a_pull_out_has_no_moments():
    result = ob.run(SPECIMENS["anchorage"].case)
    assert not result.moments
    with pytest.raises(ValueError, match="only a beam or a member"):
        result.plot_moments()


def test_the_plot_of_moments_says_what_it_shows(result, figures):
    with ob.display_units("us"):
        ax = result.plot_moments()
    assert legend(ax)[:2] == ["moment", "hogging resistance"]
    assert ("hand calculation" in ax.texts[0].get_text(), "not shifted" in ax.texts[0].get_text()) == (True, True)
    assert ax.lines[0].get_ydata().min() == approx(result.moments["moment_Nmm"].min() / 1.35582e6, rel=1e-4)
    assert replace(result, peak_load=None).plot_moments().get_title().startswith("Not converged")


def test_profiles_are_drawn_only_where_the_bars_are(result, figures):
    for ax in result.plot_profiles().axes:
        assert [(line.get_xdata()[0], line.get_xdata()[-1]) for line in ax.lines[:2]] == [(0, 2000), (400, 2000)]


def test_lapped_bars_are_drawn_apart():
    view = resolve(SPECIMENS["lap"].case.member).elevation
    left, right = (axis.origin[1] for axis in view.axes)
    assert (left, right > left + 16) == (350 - 312, True)
    assert [(hook[0], hook[1][1] > hook[0][1]) for hook in view.hooks] == [((0, left), True), ((3900, right), True)]


def test_every_part_of_a_member_is_drawn(result, figures):
    box = ob.Polygon(points=[(0, 0), (400, 0), (400, 300), (0, 300)], holes=[[(150, 80), (250, 80), (200, 200)]])
    member = cantilever(
        section=box,
        loads=[ob.Load(at=0), ob.Load(start=0, end=2000, share=3)],
        permanent_loads=[ob.PermanentLoad(at=100, force=4448), ob.PermanentLoad(start=0, end=900, line_load=2.92)],
        bars=[bars(bond=ob.RibbedBond(), hooked="left", anchored="right"), bars(count=3, depth=260, headed="left")],
        stirrups=[ob.Stirrups(diameter=8, spacing=100, fy=500, end=1000)],
        spalls=[ob.Spall(start=1800, end=2000, depth=20)],
        wraps=[ob.Wrap(start=0, end=400, thickness=0.3, modulus=230_000, face="top")],
        sheets=[ob.Sheet(start=500, end=1700, width=99, thickness=1, material=ob.FRP(modulus=2e5, strength=3e3))],
    )
    with ob.display_units("us"):
        ax = replace(result, case=ob.Case(member=member)).plot_specimen()
    parts = {"fixed support", "spall", "wrap", "sheet", "hook", "head", "anchor", "stirrups", "permanent load"}
    assert parts | {"flexure, in bars[0]"} <= set(legend(ax))
    assert {text.get_text() for text in ax.texts} == {"", "P/4", "0.75 P", "1 kip", "0.2 kip/ft"}
    assert [len(each.get_segments()) for each in ax.collections if each.get_label() == "stirrups"] == [10]
    centres = [patch.center for patch in ax.child_axes[0].patches if isinstance(patch, Circle)]
    assert centres == [(40, 260), (360, 260), (40, 40), (200, 40), (360, 40)]


@pytest.mark.slow
def test_a_sweep_names_the_part_and_the_place(tmp_path):
    vary = {"member.bars[1].start": [400, 1500], "member.section.height": [320]}
    rows = ob.sweep(cantilever(), vary=vary, out=tmp_path, jobs=1).rows
    assert [row["failed_part"] for row in rows] == ["member.bars[0]"] * 2
    assert [row["failure_position_mm"] for row in rows] == approx([2000, 1500], abs=20)
