"""The capacity through the years, against static analyses of the specimen as it is in each year."""

import math

import pytest
from in_years import SPECTRUM, girder, layer, run
from pytest import approx

import opsbond as ob

STIRRUPS = {"diameter": 8, "spacing": 200, "fy": 500}
PLATE = {"start": 1500, "end": 5100, "width": 200, "thickness": 1.4, "material": ob.FRP(modulus=165e3, strength=2800)}
PLATE |= {"bond": ob.PerfectBond()}


def weak_in_shear(**corrosion):
    return girder(layer(count=4, diameter=28), stirrups=[STIRRUPS | corrosion])


def after(years):
    return ob.run(weak_in_shear(current_density=3, years=years, corrosion={"pitting_factor": 6}))


@pytest.mark.slow
def test_corroding_stirrups_lower_the_capacity_and_end_the_life_in_shear():
    corroding = weak_in_shear(current_density=3, years=0, delay=10)
    result = run(corroding, [(3e5, 4e5, 10)], demand=480e3, capacity_by_year=True)
    assert (result.failure_mode, result.governed_by, result.capacity) == ("shear", "shear", approx(4e5, rel=0.02))
    assert after(result.years_to_demand - 10).capacity == approx(480e3, rel=0.005)
    assert after(result.years_to_failure - 10).capacity == approx(4e5, rel=0.02)
    early = [each.capacity for each in result.capacity_by_year if each.year <= 10]
    assert early == approx([ob.run(weak_in_shear()).capacity] * len(early), rel=0.005)
    assert "governed by shear, in the last year" in str(result)


@pytest.mark.parametrize("load", [500e3, 1500e3])
def test_a_load_above_the_strength_in_shear_fails_in_shear_at_once(load):
    plain = girder(layer(count=4, diameter=28), stirrups=None)
    result, static = run(plain, [(0, load, 10)], capacity_by_year=True), ob.run(plain)
    assert (result.years_to_failure, result.failure_mode, result.failed_part) == (0, "shear", None)
    assert (result.capacity, result.governed_by) == (approx(static.capacity, rel=0.005), "shear")
    (said,) = (text for text in result.warnings if text.startswith("the greatest load"))
    assert float(said.split()[4]) == approx(load / static.capacity, rel=0.01) and said.endswith("strength in shear")


def test_shear_is_checked_even_if_the_capacity_is_not_sought():
    result = run(weak_in_shear(current_density=3, years=10), [(3e5, 4e5, 10)], tolerance=0.05)
    assert (result.failure_mode, result.capacity, result.capacity_by_year) == ("shear", None, ())
    assert any("checked in shear" in note for note in result.notes)


@pytest.mark.slow
def test_a_plate_whose_end_peels_ends_the_life_as_it_is_added():
    result = run(girder(), [(2e4, 25e4, 1)], repairs=[{"year": 10, "sheets": [PLATE]}])
    assert ob.run(girder(sheets=[PLATE])).capacity < 25e4
    assert (result.years_to_failure, result.failure_mode) == (10, "plate-end debonding")
    assert any("as soon as the repair of year 10" in text for text in result.warnings)


@pytest.mark.slow
def test_a_wrap_gives_a_lap_the_strength_that_it_has_in_a_static_analysis():
    bond = ob.RibbedBond()
    lap = layer(end=3460, bond=bond, hooked="left"), layer(start=3140, bond=bond, hooked="right")
    wraps = [{"start": 3000, "end": 3600, "thickness": 0.5, "modulus": 230e3}]
    result = run(girder(*lap), [(0, 5e4, 1)], years=20, repairs=[{"year": 10, "wraps": wraps}], capacity_by_year=True)
    before, repaired = (each.capacity for each in result.capacity_by_year if each.year == 10)
    assert repaired > 1.05 * before
    assert repaired == approx(ob.run(girder(*lap, wraps=wraps)).capacity, rel=0.02)


@pytest.mark.slow
def test_the_bond_drops_in_the_year_in_which_the_cover_cracks():
    """By the ARC model, the cover cracks at 11 (fcm / 40)^0.8 (cover / diameter)^1.5 (diameter / 16)^0.5 microns."""
    bond = {"kind": "ribbed", "fcm": 35, "cover": 60}
    bar = ob.Pullout(bonded_length=200, diameter=20, material=ob.Steel(fy=500), bond=bond)
    corroding = bar.model_copy(update={"current_density": 0.5, "years": 0, "delay": 10})
    result = run(corroding, [(0, 2e4, 1)], years=25, demand=80e3, capacity_by_year=True)
    cracks = 0.011 * (35 / 40) ** 0.8 * 3**1.5 * math.sqrt(20 / 16) / (0.0116 * 0.5)
    assert result.years_to_demand == approx(10 + cracks, rel=0.02)


def test_a_beam_under_a_spectrum_lasts_as_long_as_miners_sum_on_a_cracked_section():
    """That sum is 0.0215 a year."""
    sizes = {"width": 300, "height": 500, "length": 6400, "span": 6000, "shear_span": 1500}
    concrete = ob.Concrete(fc=38, modulus=32837, tension=False)
    beam = ob.Beam(**sizes, concrete=concrete, bars=[layer()], stirrups=[STIRRUPS | {"spacing": 150}])
    result = run(beam, SPECTRUM, years=120, capacity_by_year=True)
    assert (result.years_to_failure, result.failure_mode) == (approx(1 / 0.0215, rel=0.02), "bar rupture")
    assert result.capacity == result.capacity_by_year[-1].capacity == approx(ob.run(beam).capacity, rel=0.005)
