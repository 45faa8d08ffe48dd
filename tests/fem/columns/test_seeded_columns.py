"""The faults that seeded columns have shown: in their mesh, their failure mode, their units and their end."""

import audit
import numpy as np
import pytest
from columns import layers, pushed, square
from pytest import approx

import opsbond as ob
from opsbond.fem.columns.mesh import ColumnMesh
from opsbond.models.specimen import resolve

pytestmark = pytest.mark.filterwarnings("ignore::opsbond.RangeWarning")


def test_a_lap_fails_in_bond_when_a_bar_slides_in_one_part_and_its_starter_in_the_rest():
    column = audit.case(100051, "pushed column").column
    result = pushed(column, element_length=0.75 * column.section.height)
    bar, starter = (
        np.abs(each.slip[(each.x >= 0) & (each.x <= column.lap)]) for each in (result.profile("end", i) for i in (2, 5))
    )
    assert max(bar.min(), starter.min()) < 0.09 < 1 < np.maximum(bar, starter).min()  # the law peaks at 0.09 mm
    assert result.failure_mode == "bond"
    assert audit.warns_of_mesh_or_step(result)


@pytest.mark.slow
def test_a_lap_that_fails_after_yield_is_run_again_on_a_mesh_that_a_finer_one_agrees_with():
    result = ob.run(audit.case(100051, "pushed column"))
    assert any("element_length is halved" in note for note in result.notes)
    assert ob.run(audit.finer(result)).peak_load == approx(result.peak_load, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "warns"), [(100006, True), (100009, True), (100007, False), (100021, False)])
def test_concrete_that_crushes_where_the_bars_slip_warns_of_the_mesh(seed, warns):
    assert audit.warns_of_mesh_or_step(ob.run(audit.case(seed, "pushed column"))) == warns


@pytest.mark.slow
def test_a_lap_that_holds_only_on_a_coarse_mesh_is_found_to_fail():
    case = audit.case(100109, "pushed column")
    coarse = pushed(case.column, element_length=0.75 * case.column.section.height)
    assert (coarse.failure_mode, audit.warns_of_mesh_or_step(coarse)) == ("flexure", True)
    assert ob.run(case).failure_mode == "bond"


def test_elements_grow_above_the_hinge_only_where_the_bond_is_weak():
    plain, ribbed = (
        np.diff(mesh.x[mesh.base :])
        for bond in (ob.PlainBond(fcm=30), ob.MC2010(fcm=30, failure="splitting", rib_spacing=12))
        for mesh in [ColumnMesh(resolve(square(length=3200, bars=layers(bond=bond, hooked="left"))))]
    )
    assert max(*plain[:4], *ribbed) < 4.1 * 20 < plain[-1]


@pytest.mark.parametrize(("units", "newton", "mm"), [("kN-m", 1e-3, 1e-3), ("kip-in", 1 / 4448.222, 1 / 25.4)])
def test_a_placed_column_has_the_same_hooks_in_any_units(ops, units, newton, mm):
    column = square(bars=layers(hooked="left"), embedment=150, axial_load=0)
    alone = pushed(column, 16).curve["load_N"][-1]
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, column.length * mm)
    ops.fix(1, 1, 1, 1)
    ob.place_column(column, 1, 2, top_joint=False, units=units)
    assert ob.Stepper(2, 1).follow([16 * mm]).load[-1] / newton == approx(alone, rel=0.02)


@pytest.mark.slow
def test_cycles_end_once_the_column_collapses_under_its_axial_load():
    result = ob.run(audit.case(100007, "cycled column"))
    assert (result.status, result.failure_mode) == ("finished", "flexure")
    assert any("collapses under its axial load" in text for text in result.warnings)
    shortening = -result.field("end").concrete.point_data["displacement_mm"][-6, 0]  # of the axis, at the top
    assert 0.01 < shortening / result.case.column.section.height < 0.05
