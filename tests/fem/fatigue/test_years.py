"""A yearly spectrum, corrosion that goes on, and repairs, against Miner's sum by hand."""

import math

import numpy as np
import pytest
from in_years import AREA, SPECTRUM, area_at_pit, case, damage_a_year, girder, layer, run, stress_of_moment, tie
from pytest import approx
from scipy.integrate import cumulative_trapezoid
from specimens import anchorage, run_fatigue, song_hou_in_fatigue

import opsbond as ob
from opsbond.fem.fatigue.load_control import LoadControl
from opsbond.fem.specimens.rebuilt_fatigue import RebuiltFatigue

RATE = damage_a_year(750 * stress_of_moment())
ON_A_TIE = [(5e3, 30e3, 1e6), (5e3, 45e3, 5e3), (0, 70e3, 10)]
CARBON = ob.FRP(modulus=165_000, strength=2800)
PLATE = {"start": 400, "end": 6200, "width": 200, "thickness": 1.4, "material": CARBON, "bond": ob.PerfectBond()}


def test_the_life_is_miners_in_any_order_of_the_bins():
    first, second = (run(girder(), bins) for bins in (SPECTRUM, SPECTRUM[::-1]))
    assert first.years_to_failure == second.years_to_failure == approx(1 / RATE, rel=0.02)
    assert (first.failure_mode, first.failed_part) == ("bar rupture", "member.bars[0]")
    assert 1800 <= first.failure_position <= 4800
    assert first.cycles_to_failure == approx(2.205e6 * first.years_to_failure, rel=1e-6)
    assert first.curve["years"][-1] == first.years_to_failure and first.curve["bar_damage"][-1] == approx(1)


def test_a_run_out_has_no_life_and_keeps_its_damage():
    result = run(tie(), ON_A_TIE, years=10)
    assert (result.status, result.years_to_failure, result.failure_mode) == ("finished", None, None)
    assert result.summary()["years_to_failure"] is None
    assert result.mechanisms[0].damage == approx(10 * damage_a_year(1 / (100 * math.pi), ON_A_TIE), rel=1e-3)


@pytest.mark.parametrize("growth", [0.03, -0.0005])
def test_traffic_grows_as_a_geometric_series(growth):
    steady = 1 / damage_a_year(1 / (100 * math.pi), ON_A_TIE)
    result = run(tie(), ON_A_TIE, growth=growth, years=500 if growth > 0 else 1000)
    assert result.years_to_failure == approx(math.log(1 + growth * steady) / math.log(1 + growth), rel=2e-3)


def test_thousands_of_bins_give_miners_sum():
    random = np.random.default_rng(1)
    low, ranges = random.uniform(0, 20e3, 3000), random.rayleigh(11e3, 3000)
    bins = list(zip(low, low + ranges, random.uniform(0, 500, 3000), strict=True))
    assert run(tie(), bins).mechanisms[0].damage == approx(100 * damage_a_year(1 / (100 * math.pi), bins), rel=0.005)


def test_a_history_adds_to_the_spectrum():
    history = {"loads": [5e3, 45e3, 20e3, 40e3, 5e3], "days": 1}
    bins = [*ON_A_TIE, (5e3, 45e3, 365.25), (20e3, 40e3, 365.25)]
    result = run(tie(), ON_A_TIE, history=history, years=10)
    assert result.mechanisms[0].damage == approx(10 * damage_a_year(1 / (100 * math.pi), bins), rel=1e-3)


@pytest.mark.parametrize(("so_far", "delay", "stop", "factor"), [(10, 0, None, 6), (0, 15, 70, 6), (10, 0, None, 1)])
def test_corrosion_digs_pits_while_the_cycles_go_on(so_far, delay, stop, factor):
    rules = {"bond": 1.0} | ({} if factor == 6 else {"pitting_factor": factor})
    bar = tie(current_density=1.5, years=so_far, delay=delay, corrosion=rules)
    result = run(bar, ON_A_TIE, years=200, repairs=stop and [{"year": stop, "stop_corrosion": True}])
    years = np.linspace(0, 100, 401)
    depths = 0.0116 * 1.5 * (so_far + (np.minimum(years, stop or 200) - delay).clip(0))
    coarse = np.linspace(0, depths[-1], 21)
    areas = np.interp(depths, coarse, [area_at_pit(20, depth, factor) for depth in coarse])
    damage = cumulative_trapezoid(damage_a_year(1 / areas, ON_A_TIE), years, initial=0)
    assert damage[-1] > 1 and result.years_to_failure == approx(np.interp(1, damage, years), rel=0.01)


def test_corrosion_alone_ends_the_life_when_the_pit_yields():
    bar = tie(material=ob.Steel(fy=500), current_density=2, years=0, corrosion={"bond": 1.0, "steel": "area"})
    result = run(bar, [(0, 100e3, 10)], capacity_by_year=True, demand=130e3)
    for years, load in ((result.years_to_failure, 100e3), (result.years_to_demand, 130e3)):
        assert 500 * area_at_pit(20, 0.0116 * 2 * years) == approx(load, rel=0.005)
    assert result.failure_mode == "bar yield" and any("corrosion alone" in text for text in result.warnings)
    for each in result.capacity_by_year:
        assert each.capacity == approx(500 * area_at_pit(20, 0.0116 * 2 * each.year), rel=0.005)


@pytest.mark.parametrize("prestrain", [0, 0.002])
def test_a_sheet_slows_the_damage_and_does_not_undo_it(prestrain):
    result = run(girder(), SPECTRUM, years=300, repairs=[{"year": 20, "sheets": [PLATE | {"prestrain": prestrain}]}])
    repaired = damage_a_year(750 * stress_of_moment((2e5 * AREA, 450), (165_000 * 280, 500.7)))
    years, damage = result.curve["years"], result.curve["bar_damage"]
    assert damage[years == 20] == approx([20 * RATE] * 2, rel=0.02)
    if prestrain:  # it closes the cracks at the least load, and so narrows the range further
        assert (result.years_to_failure or 300) > 1.1 * (20 + (1 - 20 * RATE) / repaired)
    else:
        assert result.years_to_failure == approx(20 + (1 - 20 * RATE) / repaired, rel=0.03)


def test_a_sheet_of_a_repair_has_its_own_cycles_and_its_own_key():
    weak = PLATE | {"material": ob.FRP(modulus=165_000, strength=2800, fatigue=ob.TwoSlope(stress_range=60))}
    result = run(girder(), SPECTRUM, repairs=[{"year": 20, "sheets": [weak]}])
    stress = 0.825 * 750 * stress_of_moment((2e5 * AREA, 450), (165_000 * 280, 500.7), at=500.7)
    assert result.failed_part == "analysis.repairs[0].sheets[0]"
    assert result.years_to_failure - 20 == approx(1 / damage_a_year(stress * 162.5 / 60), rel=0.05)
    assert not result.curve["sheet_damage"][result.curve["years"] <= 20].any()


def test_a_load_that_reverses_has_its_whole_range():
    result = run(girder(layer(), layer(50)), [(-60e3, 60e3, 1e5)], years=10)
    both = (2e5 * AREA, 450), (2e5 * AREA, 50)
    stress = 750 * (stress_of_moment(*both) - stress_of_moment(*both, at=50))
    expected = 10 * damage_a_year(stress, [(0, 60e3, 1e5)])
    assert [each.damage for each in result.mechanisms] == approx([expected] * 2, rel=0.05)


def test_a_load_above_the_capacity_ends_the_life_at_once():
    result = run(girder(), [(0, 50e3, 1e6), (0, 400e3, 0.01)], demand=100e3, capacity_by_year=True)
    assert (result.status, result.years_to_failure, result.failure_mode) == ("finished", 0, "flexure")
    assert "at once" in str(result) and any("400 kN, is above the static" in text for text in result.warnings)


@pytest.mark.slow
def test_one_bin_lasts_as_long_as_a_stage_with_every_law_of_song_and_hou():
    beam = song_hou_in_fatigue(prestrain=0.0027)
    stage, years = run_fatigue(beam, (27e3, 55e3, 1e8)), run(beam, [(27e3, 55e3, 1e5)])
    assert years.cycles_to_failure == approx(stage.cycles_to_failure, rel=0.02)
    assert [each.damage for each in years.mechanisms] == approx([each.damage for each in stage.mechanisms], abs=0.02)


def test_slip_grows_by_the_sum_of_its_bins():
    """At a uniform stress, s^(1/b) grows by the static s^(1/b) in each cycle."""
    bins = [(0, 6000, 1e3), (0, 5400, 1e5)]
    static = [(high / (256 * math.pi) / 15) ** 2.5 for _, high, _ in bins]
    expected = sum(100 * count * slip ** (1 / 0.107) for (*_, count), slip in zip(bins, static, strict=True)) ** 0.107
    assert run(anchorage(), bins).curve["loaded_slip_mm"][-1] == approx(expected, rel=0.02)


@pytest.mark.slow
def test_slip_growth_pulls_a_bar_out_in_the_cycle_that_a_stage_finds():
    stage = run_fatigue(anchorage(80), (5e3, 54e3, 1e9))
    years = run(anchorage(80), [(5e3, 54e3, stage.cycles_to_failure / 40)])
    assert (years.failure_mode, years.years_to_failure) == ("bond", approx(40, rel=0.1))


def test_it_reports_the_year_and_ctrl_c_keeps_the_history():
    def progress(text):
        if text.startswith("year") and float(text.split()[1]) > 20:
            raise KeyboardInterrupt

    result = ob.run(case(tie(), ON_A_TIE, capacity_by_year=True), progress=progress)
    assert (result.status, result.years_to_failure) == ("not converged", None)
    assert 0 < result.curve["years"][-1] <= 20 and "not a life" in " ".join(result.warnings)


@pytest.mark.slow
def test_a_result_is_saved_printed_and_plotted(tmp_path, figures):
    repairs = [{"year": 10, "sheets": [PLATE], "stop_corrosion": True}]
    corroding = girder(layer(current_density=3, years=5))
    result = run(corroding, SPECTRUM, years=30, repairs=repairs, demand=260e3, capacity_by_year=True)
    again = ob.load_result(result.save(tmp_path))
    assert again.summary() == result.summary() and str(again) == str(result)
    assert again.capacity_by_year == result.capacity_by_year and "after the repair" in str(again)
    assert again.plot().get_xlabel() == again.plot_damage().axes[-1].get_xlabel() == "Years from now"
    assert {"curve.png", "damage.png", "moments.png"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.slow
def test_a_year_solved_from_the_one_before_is_as_if_traced_from_no_load(monkeypatch):
    bars = layer(bond=ob.MC2010(fcm=60, rib_spacing=10), current_density=2.0, years=10)
    beam = girder(bars, concrete=ob.Concrete(fc=60), self_weight=True)
    again, done = RebuiltFatigue.load_again, []
    monkeypatch.setattr(RebuiltFatigue, "load_again", lambda *given: done.append(again(*given)) or done[-1])
    quick = run(beam, SPECTRUM, years=10)
    monkeypatch.setattr(RebuiltFatigue, "load_again", lambda *given: False)
    monkeypatch.setattr(LoadControl, "hold_from", lambda *given: False)
    traced = run(beam, SPECTRUM, years=10)
    assert sum(done) >= 3
    for name in ("bar_damage", "deflection_mm", "stiffness_N_per_mm"):
        assert quick.curve[name] == approx(traced.curve[name], rel=2e-3)
