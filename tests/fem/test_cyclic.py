"""Cyclic analyses of pull-outs and beams."""

import exact
import numpy as np
import pytest
import random_cases
from pytest import approx
from specimens import beam, cycle, layer, pullout, run, unbonded
from springs import SingleSpring

import opsbond as ob

HARAJLI = ob.Harajli(fc=42, diameter=20, cover=32.5, rib_spacing=10)
SHORT = pullout(bonded_length=60, diameter=20, material=ob.Steel(fy=400), bond=HARAJLI)
TARGETS = [1, -1, 1, -1, 1, -3, 3]
SURFACE = np.pi * 20 * 60


@pytest.fixture(scope="module")
def loops():
    return cycle(SHORT, TARGETS)


@pytest.mark.slow
def test_a_pullout_unloads_stiffly_slides_and_weakens(loops):
    slip, load, half = (loops.curve[name] for name in ("loaded_slip_mm", "load_N", "half_cycle"))
    assert (loops.status, loops.failure_mode, loops.warnings) == ("finished", "bond", ())
    assert loops.peak_load == approx(exact.pullout_peak(SHORT, 1), rel=1e-3)
    assert load[(half == 2) & (slip < 0.98) & (slip > 0.01)] == approx(-0.5375 * SURFACE, rel=1e-3)
    first, second, third = (loops.half_cycles[i].load for i in (0, 2, 4))
    assert first == approx(4.282 * SURFACE, rel=2e-3)
    assert first > 1.2 * second > 1.25 * third
    assert [slip[half == number][-1] for number in range(1, 8)] == approx(TARGETS)


def test_a_short_bar_is_one_spring(ops, loops):
    model = SingleSpring(HARAJLI, area=SURFACE)
    assert [half.load for half in loops.half_cycles] == approx(model.forces(TARGETS), rel=3e-3)
    assert loops.dissipated_energy == approx(model.spring.dissipated_energy, rel=5e-3)


@pytest.mark.slow
def test_a_mirrored_history_gives_mirrored_loads(loops):
    mirrored = cycle(SHORT, [-target for target in TARGETS])
    assert [half.load for half in mirrored.half_cycles] == approx([-half.load for half in loops.half_cycles], rel=1e-5)
    assert (mirrored.peak_load, mirrored.failure_mode) == (approx(loops.peak_load, rel=1e-4), "bond")


def test_an_elastic_specimen_dissipates_nothing():
    result = cycle(pullout(bond=ob.Multilinear(slips=[2], stresses=[20])), [0.5, -0.5, 0.5])
    assert result.failure_mode is None
    assert result.dissipated_energy < 1e-3 * result.curve["work_Nmm"][-1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 2, 3, 17, 22, 25, 38])
def test_half_the_step_changes_little(seed):
    case = random_cases.cyclic(seed, random_cases.pullout(seed))
    coarse, fine = (cycle(case.specimen, case.analysis.targets, step_scale=scale) for scale in (1, 0.5))
    assert (coarse.peak_load, coarse.dissipated_energy) == approx((fine.peak_load, fine.dissipated_energy), rel=6e-3)
    assert [h.load for h in coarse.half_cycles] == approx([h.load for h in fine.half_cycles], abs=1e-3 * fine.peak_load)


@pytest.mark.parametrize(
    ("material", "mode", "stress"),
    [(ob.Steel(fy=300), "bar yield", -300), (ob.FRP(modulus=56000, strength=400), "bar rupture", 400)],
)
def test_a_history_ends_where_the_bar_gives_way(material, mode, stress):
    specimen = pullout(material=material)
    result = cycle(specimen, [0.05, -0.05, np.sign(stress) * 2, 5])
    assert result.failure_mode == mode
    assert result.curve["load_N"][-1] == approx(stress * specimen.area, rel=2e-3)
    assert f"on the way to target 3 of 4, at {mode}" in result.warnings[-1]


@pytest.mark.slow
def test_a_beam_pushed_one_way_is_the_monotonic_beam():
    for specimen, mode in ((beam(layer(zones=unbonded(200, 3000))), "bond"), (beam(), "flexure")):
        result = cycle(specimen, [60])
        assert (result.peak_load, result.failure_mode) == (approx(run(specimen).peak_load, rel=5e-3), mode)


@pytest.mark.slow
def test_a_beam_that_fails_at_both_ends_says_so():
    both, one = (cycle(beam(layer(zones=unbonded(200, 3000), anchored=end)), [40]) for end in ("none", "right"))
    assert ["both ends" in text for text in both.warnings] == [True]
    assert (one.warnings, one.peak_load) == ((), approx(both.peak_load, rel=0.01))


def test_a_beam_yields_both_ways_at_the_load_of_its_section():
    bars = [layer(bond=ob.PerfectBond(), depth=depth) for depth in (213, 41)]
    specimen = beam(*bars, concrete=ob.Concrete(fc=40, tension=False))
    result = cycle(specimen, [5, -5, 25, -25, 25], element_length=200)
    loads = np.array([half.load for half in result.half_cycles])
    assert loads[1] == approx(-loads[0], rel=1e-2)
    # Between the couple of the two layers alone, and the strength with the concrete crushing.
    assert (np.abs(loads[2:]) > 2 * bars[0].area * 450 * 172 / 1000).all()
    assert (np.abs(loads[2:]) < exact.section_peak(specimen)[0]).all()
    assert result.half_cycles[1].work < 0.02 * result.half_cycles[4].work
    # Unloading is no stiffer than the cracked beam, and no softer than the two layers of bars alone.
    bars_alone = 2e5 * bars[0].area * 172**2 / 2 / (1000 * (3 * 3000**2 - 4 * 1000**2) / 48)
    stored = result.curve["work_Nmm"][-1] - result.dissipated_energy
    assert loads[-1] ** 2 / (2 * loads[0] / 5) < stored < loads[-1] ** 2 / (2 * bars_alone)


def test_cycles_weaken_the_anchorage_of_a_beam():
    law = layer().bond

    def last_load(**constants):
        bars = layer(zones=unbonded(200, 3000), bond=law.model_copy(update={"hysteresis": constants}))
        specimen = beam(bars, layer(depth=41, bond=ob.PerfectBond()))
        return cycle(specimen, [28, -12, 34], element_length=200).half_cycles[-1].load

    assert last_load() < 0.95 * last_load(strength_decay=0, friction_decay=0)


def test_a_stall_keeps_the_loops_so_far(monkeypatch, tmp_path):
    analyze, allowed = ob.opensees().analyze, iter(range(150))
    monkeypatch.setattr(ob.opensees(), "analyze", lambda steps: -3 if next(allowed, None) is None else analyze(steps))
    result = cycle(SHORT, TARGETS)
    assert (result.status, result.peak_load, result.dissipated_energy) == ("not converged", None, None)
    assert 1 <= len(result.half_cycles) < 7
    assert "not a failure load" in str(result)
    assert ob.load_result(result.save(tmp_path)).half_cycles == result.half_cycles


def test_it_is_saved_printed_and_plotted(loops, tmp_path, figures):
    loaded = ob.load_result(loops.save(tmp_path))
    assert (loaded.summary(), loaded.half_cycles) == (loops.summary(), loops.half_cycles)
    np.testing.assert_equal(loaded.curve, loops.curve)
    assert (tmp_path / "energy.png").read_bytes().startswith(b"\x89PNG")
    assert f"Dissipated    {loops.dissipated_energy / 1e3:.4g} J" in str(loops)
    assert loops.plot().get_ylim()[0] < loops.curve["load_N"].min() / 1e3
    assert loops.plot_energy().lines[1].get_ydata() == approx(
        np.cumsum([half.work / 1e3 for half in loops.half_cycles])
    )
    assert loops.profile("target 2").slip[-1] == approx(-1)
    with pytest.raises(ValueError, match="only a cyclic"):
        run(SHORT).plot_energy()


@pytest.mark.parametrize("analysis", [{}, {"unloading": "stiff"}, {"targets": [6]}], ids=str)
@pytest.mark.parametrize("length", [160, 240])
def test_bond_lost_at_yield_against_the_exact_solution(length, analysis):
    steel = ob.Steel(fy=400, hardening=0.01, rupture_strain=0.1)
    law = ob.MC2010(fcm=30, rib_spacing=9, factors={"bar_yield": True})
    specimen = pullout(bonded_length=length, diameter=16, material=steel, bond=law)
    result = ob.run(ob.Case(pullout=specimen, analysis=analysis))
    assert result.peak_load == approx(exact.yielding_pullout_peak(specimen, 2), rel=5e-3)
    assert result.peak_load < 0.93 * law.peak_stress * np.pi * 16 * length
    assert result.warnings == ()
