import numpy as np
import pytest
from pytest import approx
from structuralcodes.codes import mc2010 as fib

import opsbond as ob


@pytest.mark.parametrize("conditions", ["good", "other"])
def test_pullout_columns_match_structuralcodes(conditions):
    law = ob.MC2010(fcm=38, conditions=conditions, rib_spacing=9)
    peak, s1, s2 = fib.tau_bmax(conditions, 38), fib.s_1(conditions), fib.s_2(conditions)
    slips = [s1 / 4, s1, s2, (s2 + 9) / 2, 9, 500]
    assert law.stress(slips) == approx(peak * np.array([0.25**0.4, 1, 1, 0.7, 0.4, 0.4]))
    assert (law.peak_stress, law.peak_slip) == approx((peak, s1))


@pytest.mark.parametrize(
    ("conditions", "stirrups", "factor"),
    [("good", False, 7.0), ("good", True, 8.0), ("other", False, 5.0), ("other", True, 5.5)],
)
def test_splitting_columns_match_structuralcodes(conditions, stirrups, factor):
    law = ob.MC2010(fcm=38, failure="splitting", conditions=conditions, stirrups=stirrups, rib_spacing=9)
    peak, rest = factor * (38 / 25) ** 0.25, 0.4 * stirrups
    split = fib.s_tau_bu_split(fib.tau_bmax(conditions, 38), peak, 0.4, fib.s_1(conditions))
    end = fib.s_3("SP", conditions, "stirrups" if stirrups else "unconfined", 9, split)
    slips = [split / 2, split, (split + end) / 2, end, 50]
    assert law.stress(slips) == approx(peak * np.array([0.5**0.4, 1, (1 + rest) / 2, rest, rest]))


def test_reference_values():
    law = ob.MC2010(fcm=40, failure="splitting")
    assert (law.peak_stress, law.peak_slip) == approx((7.873, 0.1749), rel=3e-4)
    law = ob.MC2010(fcm=25, failure="splitting", diameter=25, cover=25, cover_max=50)
    assert law.peak_stress == approx(6.9665, rel=1e-4)


@pytest.mark.parametrize("conditions", ["good", "other"])
def test_splitting_strength_from_cover_and_stirrups(conditions):
    law = ob.MC2010(
        fcm=60, failure="splitting", conditions=conditions, rib_spacing=10, diameter=20, cover=25, cover_max=40,
        stirrups=True, stirrup_area=100, stirrup_spacing=150, bars=3, km=6,
    )  # fmt: skip
    ktr = fib.K_tr(2, 50, 3, 20, 150)
    assert law.peak_stress == approx(fib.tau_bu_split(fib.eta_2(conditions), 60, 20, 25, 40, 6, ktr))


def test_a_bar_too_confined_to_split_pulls_out():
    with pytest.warns(ob.RangeWarning, match="pull-out law is used"):
        law = ob.MC2010(
            fcm=20, failure="splitting", rib_spacing=8, diameter=10, cover=35, stirrups=True, stirrup_area=50,
            stirrup_spacing=100,
        )  # fmt: skip
    slips = np.linspace(0, 10, 50)
    assert law.stress(slips) == approx(ob.MC2010(fcm=20, rib_spacing=8).stress(slips))


def test_warns_outside_the_tested_range():
    with pytest.warns(ob.RangeWarning, match="fcm = 130"):
        ob.MC2010(fcm=130, rib_spacing=8)
    with pytest.warns(ob.RangeWarning, match="cover / diameter"):
        ob.MC2010(fcm=40, failure="splitting", diameter=32, cover=10)


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        ({}, "rib_spacing"),
        ({"rib_spacing": 1.5}, "rib_spacing"),
        ({"rib_spacing": 8, "cover": 30, "diameter": 16}, "diameter"),
        ({"failure": "splitting", "cover": 30}, "diameter"),
        ({"failure": "splitting", "cover": 30, "diameter": 16, "cover_max": 20}, "cover_max"),
        ({"failure": "splitting", "cover": 30, "diameter": 16, "stirrup_area": 50}, "stirrups"),
    ],
)
def test_keys_that_do_not_fit_together_are_refused(keys, field):
    with pytest.raises(ValueError, match=f"\n{field}\n"):
        ob.MC2010(fcm=40, **keys)
