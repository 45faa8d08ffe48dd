import numpy as np
import pytest
from exact import section_peak
from pytest import approx
from specimens import beam, layer, sheet, song_hou, unbonded

import opsbond as ob
from opsbond.validation import SPECIMENS


@pytest.mark.parametrize(
    ("length", "wrapped", "load"),
    [
        (1400, False, 70.74),
        (2000, False, 68.40),
        (2400, False, 66.87),
        (2600, False, 66.13),
        (2600, True, 68.39),
        (2800, True, 66.60),
        (3000, True, 64.86),
    ],
)
def test_the_factors_give_his_printed_loads(length, wrapped, load):
    assert 74.31 * ob.jnaid.reduction_factor(length, 3200, wrapped=wrapped) == approx(load, abs=0.011)


def test_the_factors_are_capped():
    assert ob.jnaid.reduction_factor(100, 3200) == ob.jnaid.reduction_factor(1500, 3200, wrapped=True) == 1


def test_flexure_is_a_section_analysis_times_the_factor():
    bonded, loose = (SPECIMENS[name].case.beam for name in ("jnaid-bc", "jnaid-bu20"))
    assert ob.jnaid.capacity(bonded).peak_load == approx(section_peak(bonded)[0], rel=1e-3)
    found = ob.jnaid.capacity(loose)
    assert (found.peak_load, found.failure_mode) == (approx(0.9204 * section_peak(bonded)[0], rel=1e-3), "flexure")
    assert ob.jnaid.capacity(loose, wrapped=True).factor == approx(0.9967, rel=1e-3)


def test_bond_governs_at_the_weaker_end_with_the_lever_arm_of_a_cracked_section():
    specimen = beam(layer(zones=unbonded(400, 3100)))
    found, force = ob.jnaid.capacity(specimen), 2 * np.pi * 16 * 100 * 5.5 * 1.6**0.25
    steel = 2e5 / specimen.concrete.modulus / (2 / 1.8) * specimen.bars[0].area  # at the parabola's first slope
    axis = (np.sqrt(steel**2 + 2 * 152 * steel * 213) - steel) / 152
    assert (found.bond_force, found.failure_mode) == (approx(force), "bond")
    assert found.peak_load == approx(2 * force * (213 - axis / 3) / 1000, rel=0.01)
    hooked = beam(layer(zones=unbonded(400, 3100), anchored="right"))
    assert ob.jnaid.capacity(hooked).bond_force == approx(4 * force)


def test_it_warns_on_another_beam_and_on_brittle_bond():
    with pytest.warns(ob.RangeWarning, match="his one beam"):
        ob.jnaid.capacity(beam(layer(zones=unbonded(800, 2400)), width=200))
    with pytest.warns(ob.RangeWarning, match="overstates"):
        ob.jnaid.capacity(beam(layer(bond=ob.MC2010(fcm=40, failure="splitting"))))


@pytest.mark.parametrize(
    ("specimen", "reason"),
    [
        (song_hou(sheet()), "no sheets"),
        (beam(self_weight=True), "no self-weight"),
        (beam(layer(), layer(depth=180)), "one layer"),
        (beam(layer(zones=unbonded(300, 900))), "over the middle"),
        (beam(layer(zones=[*unbonded(300, 900), *unbonded(1000, 2000)])), "one unbonded stretch"),
        (beam(layer(zones=[ob.Zone(start=0, end=500, mass_loss=0.05)])), "evenly"),
        (beam(layer(material=ob.Steel(fy=450, rupture_strain=0.005))), "bars break"),
    ],
)
def test_a_beam_that_it_does_not_cover_is_refused(specimen, reason):
    with pytest.raises(ob.NoClosedForm, match=reason):
        ob.jnaid.capacity(specimen)
