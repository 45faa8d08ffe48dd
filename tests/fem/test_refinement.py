"""The mesh of a member starts coarse, and must still give the peak of a fine uniform one."""

import numpy as np
import pytest
from pytest import approx
from specimens import beam, layer, sheet, song_hou, unbonded
from uniform_mesh import uniform_peak

import opsbond as ob
from opsbond.fem.drivers.journal import Journal
from opsbond.fem.drivers.monotonic import MonotonicDriver
from opsbond.fem.solver import workspace
from opsbond.fem.specimens.beam.model import BeamModel
from opsbond.models.specimen import resolve

BRITTLE = ob.MC2010(fcm=40, failure="splitting", stirrups=False, rib_spacing=8)
PEELING = song_hou(sheet(start=300, end=1700, thickness=0.334, bond=None, prestrain=0.002), bars={"mass_loss": 0.1})


@pytest.mark.slow
def test_brittle_bond_that_never_softens_needs_few_elements():
    strong = beam(layer(bond=BRITTLE))
    result = ob.run(strong)
    assert result.elements < 60
    assert result.peak_load == approx(uniform_peak(strong, 12), rel=2e-3)


@pytest.mark.slow
def test_a_sheet_that_debonds_is_run_again_on_a_finer_mesh():
    result = ob.run(PEELING)
    assert result.elements > BeamModel(resolve(PEELING), ob.Monotonic()).elements
    assert result.peak_load == approx(uniform_peak(PEELING, 11), rel=0.01)


@pytest.mark.slow
def test_a_front_that_long_elements_would_hold_still_runs():
    """One spring for 100 mm of bar would carry what the energy of this law cannot."""
    weak = beam(layer(bond=ob.Multilinear(slips=[0.004, 0.008], stresses=[12, 0]), count=1), span=1500, shear_span=600)
    with workspace(wipe=True) as ops:
        first = BeamModel(resolve(weak), ob.Monotonic())
        MonotonicDriver(ops, first).trace()
    assert first.refined()


@pytest.mark.slow
def test_a_sheet_takes_more_at_a_load_where_the_bars_lag():
    glass = ob.FRP(modulus=60e3, strength=1500)
    bars = layer(material=glass, bond=ob.Multilinear(slips=[0.3, 5], stresses=[8, 8]))
    lagging = beam(bars, sheets=[sheet(start=150, end=3050, thickness=0.5)])
    assert ob.run(lagging).peak_load == approx(uniform_peak(lagging, 10), rel=0.005)


@pytest.mark.slow
def test_a_peak_that_rests_on_where_the_cracks_fall_warns():
    result = ob.run(beam(layer(bond=ob.Multilinear(slips=[0.05, 0.15], stresses=[1.2, 0.4]))))
    assert result.failure_mode == "bond"
    assert any("debonds progressively" in text for text in result.warnings)
    assert not any("debonds progressively" in text for text in ob.run(beam()).warnings)


def test_a_step_back_through_few_states_leaves_the_history_of_all(monkeypatch):
    """The bars have yielded and the springs have slid, so the unloading shows whether both are remembered."""

    def unloaded():
        with workspace(wipe=True) as ops:
            driver = MonotonicDriver(
                ops, model := BeamModel(resolve(beam(layer(zones=unbonded(900, 2300)))), ob.Monotonic())
            )
            path = driver.trace()
            driver._journal.go_back(path)
            node, dof, sign = model.gauge(0)
            for share in np.linspace(0.99, 0.8, 20):
                assert driver.solver.go_to(node, dof, sign * share * path.states[-1].displacement)
            return model.read()

    passed, quick = [], Journal._pass_through
    monkeypatch.setattr(Journal, "_pass_through", lambda *arguments: passed.append(quick(*arguments)) or passed[-1])
    brief = unloaded()
    monkeypatch.setattr(Journal, "_pass_through", lambda *arguments: False)
    whole = unloaded()
    assert all(passed) and passed
    assert brief.load == approx(whole.load, rel=2e-3)
    assert brief.bars[0].slip == approx(whole.bars[0].slip, abs=0.01 * whole.bars[0].slip.max())


@pytest.mark.slow
@pytest.mark.parametrize("few", [0, 25])
def test_an_anchorage_that_fails_just_short_of_yield_is_not_held_by_long_elements(few, monkeypatch):
    """It is found both if short anchorages are refined at once, and if only the review of the states can find it."""
    monkeypatch.setattr("opsbond.fem.specimens.beam.mesh._FEW", few)
    bars = ob.BarLayer(
        count=2, diameter=16, depth=213, material=ob.Steel(fy=450), zones=unbonded(350, 2850), mass_loss=0.05
    )
    corroded = beam(bars, stirrups=[ob.Stirrups(diameter=8, spacing=150, fy=450)], self_weight=True)
    result = ob.run(corroded)
    assert (result.failure_mode, result.peak_load) == ("bond", approx(uniform_peak(corroded, 15), rel=0.01))
