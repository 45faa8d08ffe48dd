import exact
import numpy as np
import pytest
import random_cases
from pytest import approx
from specimens import SPLITTING, TABLE, pullout, run, run_fatigue

import opsbond as ob
from opsbond.fem.specimens.pullout.model import PulloutModel

STRONG = ob.FRP(modulus=200_000, strength=7000)
LAWS = {
    "table": TABLE,
    "pull-out": ob.MC2010(fcm=40, rib_spacing=8),
    "stirrups": SPLITTING,
    "brittle": ob.MC2010(fcm=40, failure="splitting"),
    "harajli": ob.Harajli(fc=42, diameter=20, cover=32.5, rib_spacing=10),
    "two peaks": ob.Multilinear(slips=[0.1, 0.3, 2, 4], stresses=[9, 3, 11, 0]),
}


def work(law, start, end):
    slips = np.geomspace(max(start, 1e-12), end, 40_000)
    return np.trapezoid(law.stress(slips), slips)


@pytest.mark.parametrize("length", [20, 200, 800])
@pytest.mark.parametrize("name", LAWS)
def test_any_law_and_length_meets_the_exact_peak_and_the_energy_identity(name, length):
    specimen = pullout(bond=LAWS[name], bonded_length=length, diameter=20, material=STRONG)
    result = ob.run(specimen)
    assert (result.status, result.failure_mode) == ("finished", "bond")
    assert result.peak_load == approx(exact.pullout_peak(specimen, 10), rel=1e-3)
    slip = result.profile("peak").slip
    squared = 2 * STRONG.modulus * specimen.area * specimen.perimeter * work(specimen.bond, slip[0], slip[-1])
    assert result.peak_load == approx(squared**0.5, rel=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_random_specimens_meet_the_exact_peak(seed):
    specimen = random_cases.pullout(seed, elastic=True)
    assert ob.run(specimen).peak_load == approx(exact.pullout_peak(specimen, 20), rel=1e-3)


def test_the_whole_curve_is_exact_and_ends_in_friction():
    specimen = pullout()
    curve = ob.run(specimen).curve
    moving = curve["free_slip_mm"] > 1e-3
    load, slip = exact.pullout_states(specimen, curve["free_slip_mm"][moving])
    assert curve["load_N"][moving] == approx(load, rel=2e-3)
    assert curve["loaded_slip_mm"][moving] == approx(slip, rel=2e-3)
    assert curve["load_N"][-1] == approx(6.8 * specimen.perimeter * 120, rel=1e-4)


def test_profiles_follow_the_law_and_add_up_to_the_load():
    specimen = pullout()
    result = ob.run(specimen)
    profile = result.profile()
    assert profile.bond_stress == approx(TABLE.stress(profile.slip), rel=1e-3)
    assert profile.bar_force[[0, -1]] == approx([0, result.peak_load], abs=0.1)
    assert specimen.perimeter * np.trapezoid(profile.bond_stress, profile.x) == approx(result.peak_load)


@pytest.mark.parametrize("name", ["table", "brittle", "harajli"])
def test_stiff_unloading_leaves_the_peak_alone(name):
    specimen = pullout(bond=LAWS[name], bonded_length=400, diameter=20, material=STRONG)
    assert run(specimen, unloading="stiff").peak_load == approx(exact.pullout_peak(specimen, 10), rel=1e-3)


@pytest.mark.parametrize(
    ("material", "mode", "stress"),
    [
        (ob.FRP(modulus=56000, strength=400), "bar rupture", 400),
        (ob.Steel(fy=400), "bar yield", 400),
        (ob.Steel(fy=400, hardening=0.01, rupture_strain=0.032), "bar rupture", 460),
    ],
)
def test_a_long_anchorage_develops_the_bar(material, mode, stress):
    specimen = pullout(bonded_length=300, material=material)
    result = ob.run(specimen)
    assert (result.failure_mode, result.peak_load) == (mode, approx(stress * specimen.area, rel=1e-3))


def test_a_run_stopped_before_the_peak_names_no_failure():
    result = run(pullout(), max_displacement=0.1)
    assert result.curve["loaded_slip_mm"][-1] == approx(0.1, rel=1e-3)
    assert result.failure_mode is None
    assert "may rise further" in result.warnings[0]


def test_a_coarse_mesh_warns():
    assert "coarse" in run(pullout(), element_length=60).warnings[0]


@pytest.mark.slow
def test_a_step_taken_back_in_place_gives_the_curve_of_a_replay(monkeypatch):
    specimens, put_back, done = [random_cases.pullout(n, True) for n in range(24)], PulloutModel.put_back, []
    monkeypatch.setattr(PulloutModel, "put_back", lambda *arguments: done.append(put_back(*arguments)) or done[-1])
    direct = [run(specimen).curve for specimen in specimens]
    monkeypatch.setattr(PulloutModel, "put_back", lambda *arguments: False)
    assert sum(done) >= 2
    for specimen, curve in zip(specimens, direct, strict=True):
        for name, column in run(specimen).curve.items():
            assert curve[name] == approx(column, abs=1e-4 * column.max())


def test_a_bar_that_has_yielded_and_unloaded_is_in_equilibrium_with_its_bond():
    specimen = pullout(bonded_length=120, material=ob.Steel(fy=300, hardening=0.02))
    result = ob.run(specimen)
    assert result.peak_load > 1.1 * 300 * specimen.area > 1.1 * result.curve["load_N"][-1]
    for name in ("peak", "end"):
        profile = result.profile(name)
        assert profile.bond_stress == approx(TABLE.stress(profile.slip), rel=1e-3)


def test_a_brittle_anchorage_in_fatigue_is_followed_over_its_peak_and_never_pushed():
    bond = ob.RibbedBond(fcm=43, cover=30, cover_max=55, conditions="other")
    specimen = pullout(bond=bond, bonded_length=1150, diameter=35, material=ob.Steel(fy=350, fatigue=ob.SteelFatigue()))
    peak = ob.ExactPullout(specimen).peak_load
    loads = run_fatigue(specimen, (0, 1.1 * peak, 10)).curve["load_N"]
    assert loads.max() == approx(peak, rel=1e-3)
    assert loads.min() >= 0
    assert 0.3 * peak < loads[-1] < 0.6 * peak


@pytest.mark.slow
def test_a_front_that_runs_along_a_long_bar_passes_many_springs_in_a_step():
    law = ob.Bilinear(tau_max=5, s0=0.05, fracture_energy=0.5)
    glass = ob.FRP(modulus=50e3, strength=1500)
    result = ob.run(ob.Pullout(bonded_length=1000, diameter=8, material=glass, bond=law))
    assert result.peak_load == approx(np.sqrt(2 * 50e3 * np.pi * 4**2 * np.pi * 8 * 0.5), rel=1e-3)
    assert len(result.curve["load_N"]) < result.elements / 2
