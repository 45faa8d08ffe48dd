"""The mean shear strength with no analysis, against closed forms and the Model Code as structuralcodes has it."""

import math

import numpy as np
import pytest
from members import PERFECT, bars, cantilever, member, mirrored, two_spans
from pytest import approx
from scipy.optimize import brentq
from structuralcodes.codes import mc2010

import opsbond as ob
from opsbond.models.specimen import resolve
from opsbond.models.strength.response import Response
from opsbond.models.strength.shear import shear_check
from opsbond.models.strength.shear_theories import ShortSpan, kinematic_theory

AREA, STRONG = 3 * math.pi * 100, ob.Steel(fy=1500)
LINKS = {"diameter": 8, "spacing": 200, "fy": 500}


def four_point(shear_span, *layers, **changes):
    loads = [{"at": 300 + shear_span}, {"at": 6300 - shear_span}]
    return member(*layers or [bars(material=STRONG, bond=PERFECT, anchored="both")], loads=loads, **changes)


def check(drawn):
    return shear_check(Response(resolve(drawn)))


def lever_arm(drawn, stiffness):
    ratio = stiffness / (resolve(drawn).concrete.modulus * 300 * 450)
    return 450 * (1 - (math.sqrt(2 * ratio + ratio**2) - ratio) / 3)


@pytest.mark.parametrize(
    ("material", "aggregate"), [(STRONG, 20), (STRONG, 8), (ob.FRP(modulus=50_000, strength=1000), 20)]
)
def test_without_stirrups_it_is_the_closed_form_of_the_critical_shear_crack(material, aggregate):
    """With elastic bars the power law solves to a cube root. Its section is half a depth from the load."""
    concrete = ob.Concrete(fc=35, aggregate_size=aggregate)
    drawn = four_point(2250, bars(material=material, bond=PERFECT), concrete=concrete)
    stiffness = AREA * material.modulus
    cube = 0.019**2 * 35 * 300**2 * 450 * (16 + aggregate) * lever_arm(drawn, stiffness) * stiffness / (2250 - 225)
    found = check(drawn)
    assert (found.load / 2, found.position) == (approx(cube ** (1 / 3), rel=5e-3), approx(300 + 2250 - 225))


@pytest.mark.parametrize("spacing", [300, 200, 120])
def test_with_stirrups_it_is_level_3_of_the_model_code(spacing):
    heavy = bars(count=5, diameter=32, material=STRONG, bond=PERFECT)
    drawn = four_point(2250, heavy, stirrups=[LINKS | {"spacing": spacing}])
    arm = 0.9 * 450

    def margin(shear):
        # The code takes one lever arm for both, so the moment is scaled to give the cracked section's strain.
        moment = shear * (2250 - 450) * arm / lever_arm(drawn, heavy.area * 200e3)
        loads = mc2010.create_load_dict(moment, shear, 0, 0)
        angle = 20 + 1e4 * mc2010.epsilon_x(200e3, heavy.area, arm, loads)
        ties = mc2010.v_rds(2 * math.pi * 16, spacing, arm, 500, angle, gamma_s=1)
        return ties + mc2010.v_rdc_approx3(3, 35, arm, 300, 200e3, heavy.area, loads, gamma_c=1) - shear

    assert check(drawn).load / 2 == approx(brentq(margin, 1e4, 6e5), rel=5e-3)


def test_corroded_stirrups_lose_yield_force_as_a_bar_does():
    corroded, same = LINKS | {"mass_loss": 0.3}, LINKS | {"fy": 500 * (1 - 1.196 * 0.3)}
    loads = [check(four_point(2250, stirrups=links)).load for links in ([], [corroded], [same], [LINKS])]
    assert loads[0] < loads[1] == approx(loads[2]) and loads[2] < loads[3]


@pytest.mark.parametrize(("loss", "left"), [(0.3, 0.42), (0.02, 1 - 1.196 * 0.02)])
def test_pitted_stirrups_have_the_lesser_of_the_two_yield_forces(loss, left):
    """A pit six times as deep as the mean leaves 42 % of the section at 30 % mass loss."""
    pitted, same = LINKS | {"mass_loss": loss, "corrosion": {"pitting_factor": 6}}, LINKS | {"fy": 500 * left}
    assert check(four_point(2250, stirrups=[pitted])).load == approx(
        check(four_point(2250, stirrups=[same])).load, 0.005
    )


def test_the_strength_has_no_jump_as_the_stirrups_vanish():
    loads = [check(four_point(2250, stirrups=[LINKS | {"spacing": s}])).load for s in range(250, 951, 50)]
    assert np.all(np.diff(loads) <= 0) and np.all(np.diff(loads) > -0.12 * loads[0])
    assert loads[-1] == approx(check(four_point(2250)).load)


def test_a_stretch_with_no_stirrups_governs():
    found = check(four_point(2250, stirrups=[LINKS | {"end": 3300}]))
    assert (found.load, found.position) == (approx(check(four_point(2250)).load), approx(6300 - 2250 + 225))


def test_a_deep_beam_has_the_four_shares_of_the_kinematic_theory():
    """Worked by hand for a crack at 45 degrees, which is 1.207 mm wide, and dowels that are 131 mm long."""
    sizes = {"length": 600, "plate": 150, "share": 1, "width": 200, "height": 600, "depth": 540}
    span = ShortSpan(**sizes, area=1600, diameter=25, fy=500, stirrup_area=0.6, stirrup_fy=400)
    loading_zone, interlock, stirrups, dowels = 325.9e3, 95.6e3, 44.1e3, 54.3e3
    expected = loading_zone + interlock + stirrups + dowels, stirrups
    assert kinematic_theory(30, 20, span, np.array(0.001)) == approx(expected, rel=1e-3)


def test_an_arch_makes_kanis_valley():
    """The moment at shear failure is least near 2.5 depths, and the shear force falls all the way."""
    spans = 450 * np.array([1, 1.5, 2, 2.5, 3, 4, 5])
    found = [check(four_point(span, plate_width=300)) for span in spans]
    shears = np.array([each.load for each in found])
    assert np.all(np.diff(shears) < 0) and shears[0] > 3 * shears[-1]
    assert 2 <= spans[(shears * spans).argmin()] / 450 <= 3
    assert "kinematic theory" in found[0].notes[0] and "critical shear crack" in found[-1].notes[0]


def test_an_arch_carries_no_more_than_its_tie_is_anchored_for():
    """A uniform bond stress along 350 mm holds the tie, and its force times the lever arm is the moment."""
    law = ob.Multilinear(slips=[0, 0.01, 5], stresses=[0, 9, 9])
    drawn = four_point(500, bars(material=STRONG, bond=law), plate_width=100, concrete=ob.Concrete(fc=60))
    weak = drawn.model_copy(
        update={"bars": [bars(material=STRONG, bond=law.model_copy(update={"stresses": [0, 4, 4]}))]}
    )
    found = check(weak)
    assert found.load / 2 * 500 == approx(4 * 3 * math.pi * 20 * 350 * lever_arm(weak, AREA * 200e3), rel=0.01)
    assert "the anchorage of its tie" in found.notes[0] and check(drawn).load > found.load


def test_a_permanent_load_takes_its_share():
    permanent = [{"at": 2550, "force": 30e3}, {"at": 4050, "force": 30e3}]
    assert check(four_point(2250, permanent_loads=permanent)).load == approx(check(four_point(2250)).load - 60e3, 5e-3)


def test_a_cantilever_is_a_shear_span_upside_down():
    drawn = cantilever(bars(50, material=STRONG, bond=PERFECT), length=2250, loads=[{"at": 2250}])
    assert check(drawn).load == approx(check(four_point(2250)).load / 2, rel=5e-3)


@pytest.mark.parametrize(
    "drawn",
    [
        member(loads=[{"at": 1000}, {"start": 2000, "end": 6000}]),
        two_spans(loads=[{"at": 4400}, {"at": 7800, "share": 2}]),
        member(bars(), bars(400, start=1500, end=4000), stirrups=[LINKS | {"end": 2500}]),
    ],
)
def test_a_mirrored_member_is_as_strong(drawn):
    assert check(mirrored(drawn)).load == approx(check(drawn).load, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"section": ob.Circle(diameter=560)}, "the section is round"),
        ({"stirrups": [LINKS | {"spacing": 400}]}, "a crack may pass between them"),
        ({"stirrups": [LINKS | {"mass_loss": 0.65}]}, "pits may have cut them"),
        ({"stirrups": [LINKS], "bars": [bars(material=ob.FRP(modulus=50e3, strength=900))]}, "FRP bars are combined"),
    ],
)
@pytest.mark.filterwarnings("ignore::opsbond.RangeWarning")
def test_outside_its_tested_range_it_warns(changes, warning):
    assert not check(member()).warnings
    assert any(warning in text for text in check(member(**changes)).warnings)


def test_it_says_what_it_assumes_of_unbonded_bars():
    def said(start, end):
        zones = [ob.Zone(start=start, end=end, bond=ob.NoBond())]
        return any("unbonded" in note for note in check(four_point(2250, bars(zones=zones))).notes)

    assert said(1500, 5100) and not said(2600, 4000)
