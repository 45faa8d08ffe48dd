"""A column's description, its confinement and its strength in shear."""

import numpy as np
import pytest
from columns import TIES, layers, round_column, square
from pydantic import ValidationError

import opsbond as ob
from opsbond.fem.columns.fibres import concrete_fibres
from opsbond.materials.concrete.confined import confined_strength
from opsbond.models.columns.shear_strength import concrete_shear, shear_check, shear_strength
from opsbond.models.specimen import resolve

KIP, PSI, INCH = 4448.22, 0.00689476, 25.4


def test_the_concretes_shear_is_that_of_the_aci_369_table():
    """Melek's S30XI has ties too far apart to count there, and its Vo is 54.9 kips."""
    assert concrete_shear(5125 * PSI, (18 * INCH) ** 2, 360 * KIP, 3.84) == pytest.approx(54.9 * KIP, rel=0.01)


def test_ties_and_a_wrap_add_their_force_and_corrosion_takes_it():
    def strength(**changes):
        return shear_strength(resolve(square(**changes))).at(1)[0]

    bare, wrap = strength(stirrups=[]), ob.Wrap(start=0, end=1600, thickness=0.2, modulus=230e3)
    assert strength() - bare == pytest.approx(2 * 78.54 * 450 * 320 / 100, rel=1e-3)
    assert strength(stirrups=[], wraps=[wrap]) - bare == pytest.approx(2 * 0.2 * 230e3 * 0.004 * 320)
    assert strength(stirrups=[TIES.model_copy(update={"mass_loss": 0.2})]) - bare <= 0.8001 * (strength() - bare)
    assert strength(stirrups=[TIES.model_copy(update={"end": 800})]) == bare


def test_yielding_can_bring_a_shear_failure_after_the_peak():
    column = resolve(square())
    level, displacements = 0.85 * shear_strength(column).at(1)[0], np.linspace(0, 80, 801)
    check = shear_check(column, displacements, level * np.minimum(displacements / 10, 1))
    assert check.load > level
    assert "at a drift of 2.5%" in check.warnings[0]  # half of the 30 % is lost at a ductility of 4


def test_plain_bars_are_plain_in_the_footing_too():
    plain = ob.PlainBond(fcm=30)
    assert resolve(square(bars=layers(bond=plain))).layers[0].segments[0].law == plain


def test_manders_strength_is_that_of_his_chart():
    assert [confined_strength(30, 30 * share) / 30 for share in (0, 0.1, 0.2)] == pytest.approx(
        [1, 1.57, 1.97], abs=0.01
    )


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("make", [square, round_column])
def test_the_fibres_add_up_to_the_section(make, dimensions):
    section = resolve(make()).section
    y, _, area = np.vstack(concrete_fibres(section, dimensions)).T
    assert area.sum() == pytest.approx(section.area, rel=1e-4)
    assert area @ y**2 == pytest.approx(section.inertia, rel=0.025)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"axial_load": 9e6}, "squashes"),
        ({"axial_load": -2e6}, "compression is positive"),
        ({"length": 300}, "no column"),
        ({"bars": layers()[:1]}, "near both faces"),
        ({"bars": layers(count=25)}, "do not fit"),
        ({"lap": 1500}, "next to no column"),
        ({"lap": 20}, "three bar diameters"),
        ({"embedment": 300, "cone_depth": 290}, "next to no bond"),
        ({"wraps": [ob.Wrap(start=0, end=2000, thickness=1, modulus=230e3)]}, "above the column"),
    ],
)
def test_a_mistake_is_refused(changes, message):
    with pytest.raises(ValidationError, match=message):
        square(**changes)


def test_an_axial_load_beyond_the_tests_warns():
    with pytest.warns(ob.RangeWarning, match="only up to 0.6"):
        square(axial_load=3.5e6)


def test_none_stands_for_no_ties_and_no_wraps_as_in_a_beam():
    column = resolve(square(stirrups=None, wraps=None))
    assert (column.stirrups, column.wraps) == ((), ())
