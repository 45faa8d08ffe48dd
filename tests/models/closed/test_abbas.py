"""Reference values are recomputed from Abbas (2010), with assumed inputs where he gives none."""

from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import opsbond as ob

close = partial(approx, rel=1e-3)
KEYS = {"fc": 42, "diameter": 20, "cover": 32.5, "rib_spacing": 10}
WRAP = {"wrapped": True, "frp_area": 1000 / 7, "frp_spacing": 1000, "frp_modulus": 2e5}  # Kc = 4
ASSUMED = {"shear": 20e3, "lever_arm": 180, "concrete_area": 152 * 127, "concrete_modulus": 28290}


def bar(wrapped=False, loss=None, law=None):
    law = law or ob.Harajli(**KEYS, **(WRAP if wrapped else {}))
    return ob.Pullout(bonded_length=250, diameter=20, material=ob.Steel(fy=400), bond=law, mass_loss=loss)


@pytest.mark.parametrize(
    ("loss", "load", "slips"),
    [
        (0, 0.45, [0.03129, 0.03129, 0.8124, 3.171]),
        (0.05, 0.45, [0.2266, 0.2360, 2.361, 3.853]),
        (0.09, 0.37, [0.3184, 0.3184, 1.098, 4.211]),
    ],
)
def test_unwrapped_slip(loss, load, slips):
    with pytest.warns(ob.RangeWarning, match="reproduction only"):
        assert ob.abbas.free_end_slip(bar(loss=loss), [0, 5e5, 9e5, 1e6], life=1e6, load_range=load) == close(slips)


@pytest.mark.parametrize(
    ("loss", "load", "brackets", "last"),
    [
        (0, 0.65, [0.1190, 1.156, 3.103, 7.338], 1.653),
        (0.05, 0.5, [0.1693, 2.153, 5.289, 11.91], 2.064),
        (0.09, 0.55, [0.1983, 1.850, 3.459, 5.470], 1.043),
    ],
)
def test_wrapped_slip(loss, load, brackets, last):
    slips = ob.abbas.free_end_slip(bar(True, loss), [0, 10, 50, 100], life=100, load_range=load)
    assert (slips / load / 0.3465, slips[-1]) == (close(brackets), close(last))


def test_slips_that_make_no_sense_are_refused_and_untested_loads_warn():
    for specimen, load, field in (
        (bar(loss=0.09), 0.348, "load_range"),
        (bar(), 0.377, "load_range"),
        (bar(loss=0.07), 0.4, "mass_loss"),
    ):
        with pytest.raises(ValueError, match=field):
            ob.abbas.free_end_slip(specimen, 1, life=10, load_range=load)
    assert ob.abbas.free_end_slip(bar(loss=0.09), 0, life=10, load_range=0.3482) == approx(0, abs=0.003)
    with pytest.raises(ValueError, match="cycles"):
        ob.abbas.free_end_slip(bar(), 11, life=10, load_range=0.5)
    with pytest.warns(ob.RangeWarning, match="outside the tested"):
        ob.abbas.free_end_slip(bar(), 1, life=10, load_range=0.6)


@pytest.mark.parametrize(("loss", "load"), [(0.05, 0.6385), (0.09, 0.5399), (0, 0.7190)])
def test_the_loads_above_which_wrapped_slip_falls_in_mid_life(loss, load):
    def least_rise(at):
        return np.diff(ob.abbas.free_end_slip(bar(True, loss), np.arange(1001), life=1000, load_range=at)).min()

    assert brentq(least_rise, load - 0.02, load + 0.02) == close(load)


@pytest.mark.parametrize(
    ("wrapped", "constants", "tanh", "coth", "printed", "corrected"),
    [
        (False, (2.988, 0.001825), (0.1781, 0.2951), (0.7025, 1.344), (14.64, 38.82), (51.28, 71.64)),
        (True, (0.9635, 0.001037), (0.3117, 0.4339), (2.092, 3.995), (5.070, 6.475), (5.070, 6.475)),
    ],
)
def test_life_against_length(wrapped, constants, tanh, coth, printed, corrected):
    def pair(name, **keys):
        with pytest.warns(ob.RangeWarning, match="reproduction only"):
            found = [ob.abbas.anchorage_life(bar(wrapped), bar_stress=s, **ASSUMED, **keys) for s in (100, 200)]
        return [getattr(each, name) for each in found]

    assert (pair("bond_stiffness")[0], pair("decay")[0]) == close(constants)
    assert (pair("slip"), pair("slip", slip="corrected")) == (close(tanh), close(coth))
    assert (pair("cycles_to_failure"), pair("cycles_to_failure", life="corrected")) == (
        close(printed),
        close(corrected),
    )


def test_the_corrected_slip_is_that_of_a_linear_spring():
    found = ob.abbas.anchorage_life(
        bar(), bar_stress=100, **ASSUMED | {"shear": 0, "concrete_area": 1e9}, slip="corrected"
    )
    linear = ob.Multilinear(slips=[100 / found.bond_stiffness], stresses=[100])
    state = ob.ExactPullout(bar(law=linear)).state(loaded_slip=found.slip)
    assert state.load == approx(100 * bar().area, rel=1e-4)


def test_his_lives_rise_with_the_load_in_five_groups_of_six():
    ranges = {0: ((0.45, 0.55), (0.62, 0.7)), 0.05: ((0.37, 0.55), (0.5, 0.65)), 0.09: ((0.3, 0.45), (0.48, 0.55))}

    def life(wrapped, loss, load, **keys):
        law = ob.AbbasEnvelope(**KEYS, **(WRAP if wrapped else {}), mass_loss=loss, load_range=load)
        stress = load * (387.1 if wrapped else 268.7)
        assumed = ASSUMED | {"shear": bar().area * stress * 180 / 600}
        return ob.abbas.anchorage_life(bar(law=law), bar_stress=stress, **assumed, **keys).cycles_to_failure

    lives = {(w, loss): [life(w, loss, load) for load in loads[w]] for loss, loads in ranges.items() for w in (0, 1)}
    assert [group for group, (low, high) in lives.items() if high < low] == [(0, 0.09)]
    assert (np.min(list(lives.values())), np.max(list(lives.values()))) == approx((4, 69), abs=0.6)
    assert [life(1, 0, load, slip="corrected") for load in (0.62, 0.7)] == approx([201.7, 1.248e11], rel=5e-3)


def test_final_slip():
    with pytest.warns(ob.RangeWarning, match="reproduction only"):
        assert [ob.abbas.final_slip(1e5, wrapped=wrapped) for wrapped in (False, True)] == close([2.830, 5.256])
    with pytest.raises(ValueError, match=r"30\.83"):
        ob.abbas.final_slip(30, wrapped=False)


def test_oh_and_kim():
    model = ob.abbas.OhKim(first_slip=0.1, stress_level=0.6, alpha=0.3)
    assert (model.slip(1e4), model.residual_slip([1, 1e4])) == (close(0.2466), close([0.08400, 0.2071]))
    assert (model.alpha_after(1e4), model.alpha_after(1e4, as_printed=True)) == close((0.1804, 0.2143))
    assert model.cycles_to_failure == close(3.515e7)


def test_rteil_and_aci_215():
    keys = {"bond_strength": 5, "load_ratio": 0.5, "first_slip": 0.05, "final_slip": 2}
    assert ob.abbas.rteil_life(c=1e-7, m=3, **keys) == close(4.819e6)
    assert ob.abbas.aci215_range([0, 100]) == approx([138, 128])
    assert ob.abbas.aci215_range([0, 100], bound="floor") == approx([161, 138])
