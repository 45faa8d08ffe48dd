import math

from pytest import approx
from specimens import anchorage

import opsbond as ob

LAW = ob.PlainBond(fcm=25)


def test_it_rises_as_a_square_root_and_then_holds():
    assert LAW.stress([0.025, 0.1, 20, -0.1]) == approx([0.75, 1.5, 1.5, -1.5])
    assert ob.PlainBond(fcm=25, conditions="other").peak_stress == approx(0.75)


def test_corrosion_leaves_its_bond_alone_unless_told_and_says_so():
    force = 1.5 * math.pi * 16 * 200
    left = ob.run(anchorage(200, bond=LAW, mass_loss=0.1, corrosion=ob.Corrosion(fc=25, cover=30)))
    assert (left.peak_load, left.failure_mode) == (approx(force, rel=1e-3), "bond")
    assert any("corroded plain bar" in text for text in left.warnings)
    halved = ob.run(anchorage(200, bond=LAW, mass_loss=0.1, corrosion=ob.Corrosion(bond=0.5)))
    assert (halved.peak_load, halved.warnings) == (approx(force / 2, rel=1e-3), ())
