import numpy as np
import pytest
from pytest import approx

import opsbond as ob

BEAM = {"fc": 42, "diameter": 20, "cover": 32.5, "rib_spacing": 10}
WRAP = {"wrapped": True, "bars": 2, "frp_area": 100, "frp_spacing": 350, "frp_modulus": 200_000}  # Kc = 4 mm
SLIPS = [0.01, 0.1, 0.2, 0.3, 0.5, 1, 2, 5]


@pytest.mark.parametrize(
    ("keys", "peak", "stresses", "area"),
    [
        ({}, (5.375, 0.2042), [3.705, 5.063, 5.362, 4.977, 4.520, 4.282, 3.806, 2.379], 23.91),
        ({"wrapped": True}, (7.166, 0.3432), [3.705, 6.966, 7.048, 7.131, 6.195, 5.474, 4.866, 3.041], 30.79),
        (WRAP, (7.743, 0.3465), [3.705, 7.391, 7.601, 7.698, 7.099, 6.725, 5.978, 3.736], 37.29),
    ],
)
def test_values_from_abbas_equations(keys, peak, stresses, area):
    law = ob.Harajli(**BEAM, **keys)
    slips = np.linspace(0, 12, 100_001)
    assert (law.peak_stress, law.peak_slip) == approx(peak, rel=1e-3)
    assert law.stress(SLIPS) == approx(stresses, rel=1e-3)
    assert np.trapezoid(law.stress(slips), slips) == approx(area, rel=1e-3)


def test_stirrups_count_as_cover():
    stirrups = ob.Harajli(**BEAM, stirrup_area=100, stirrup_spacing=100, bars=2)  # Kc = 3.5 mm
    assert stirrups.peak_stress == approx(0.6 * 42**0.5 * (36 / 20) ** (2 / 3))


def test_a_bar_that_cannot_split_reaches_the_pullout_strength():
    with pytest.warns(ob.RangeWarning, match="cover = 32.5 only"):
        law = ob.Harajli(**BEAM | {"cover": 400})
    assert (law.peak_stress, law.peak_slip) == approx((2.57 * 42**0.5, 1.5))
    assert np.isfinite(law.stress(np.linspace(0, 12, 1000))).all()


def test_half_a_wrap_is_refused():
    with pytest.raises(ValueError, match="frp_modulus"):
        ob.Harajli(**BEAM, wrapped=True, frp_area=60, frp_spacing=250)
