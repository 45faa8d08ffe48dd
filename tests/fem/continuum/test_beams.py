import functools
from types import SimpleNamespace

import numpy as np
import pytest
from exact import section_peak
from pytest import approx
from specimens import beam, layer, run, sheet, song_hou, unbonded

import opsbond as ob
from opsbond.fem.drivers.implex import Implex
from opsbond.fem.specimens.continuum.model import _bars_take_up_load
from opsbond.validation import SPECIMENS

STIRRUPS = [{"diameter": 8, "spacing": 100, "fy": 450}]
SHORT = {"length": 1500, "span": 1300, "shear_span": 500}


def continuum(specimen, **analysis):
    return run(specimen, model="continuum", **analysis)


@functools.cache
def bu28(**analysis):
    return continuum(SPECIMENS["jnaid-bu28"].case.beam, **analysis)


@functools.cache
def bonded():
    return continuum(beam(stirrups=STIRRUPS))


def soffit_cracks(result):
    mesh = result.field().concrete
    widths = mesh.cell_data["crack_width_mm"][mesh.points[mesh.cells][:, :, 1].min(axis=1) == 0]
    return widths[widths > 0.1]


def test_an_unbonded_beam_fails_in_bond_as_the_beam_model_does():
    assert (bu28().status, bu28().failure_mode, bu28().warnings) == ("finished", "bond", ())
    assert bu28().peak_load == approx(ob.run(bu28().case.beam).peak_load, rel=0.1)
    assert bu28().curve["load_N"][-1] < 0.6 * bu28().peak_load


@pytest.mark.slow
def test_the_peak_hardly_depends_on_the_step_or_the_mesh():
    assert bu28(step_scale=0.5).peak_load == approx(bu28().peak_load, rel=0.02)
    assert len(bu28(step_scale=0.5).curve["load_N"]) > 1.6 * len(bu28().curve["load_N"])
    finer = bu28(element_length=35, max_displacement=24)
    assert finer.elements > 1.5 * bu28().elements
    assert (finer.failure_mode, finer.peak_load) == ("bond", approx(bu28().peak_load, rel=0.05))


@pytest.mark.slow
def test_a_bonded_beam_has_the_strength_of_its_section():
    assert (bonded().failure_mode, bonded().warnings) == ("flexure", ())
    assert bonded().peak_load == approx(section_peak(bonded().case.beam)[0], rel=0.04)
    assert [event.name for event in bonded().events][:2] == ["cracking", "bar yield"]
    assert 1050 < bonded().events[1].position <= 1600


def test_bond_gives_many_cracks_and_its_loss_a_few_wide_ones():
    many, few = soffit_cracks(bonded()), soffit_cracks(bu28())
    assert len(few) <= 4 < 8 <= len(many)
    assert np.median(few) > 3 * np.median(many)


def test_the_cracks_of_an_unbonded_length_add_up_to_its_stretch():
    """At the bars' level, the concrete between the cracks is next to unstrained."""
    mesh, bar = bu28().field().concrete, bu28().profile()
    level = np.abs(mesh.points[mesh.cells][:, :, 1].mean(axis=1) - 41) < 25  # the rows on either side of the bars
    stretch = bar.bar_force.max() / (200_000 * 402.1) * 2800 + 2 * np.interp(200, bar.x, bar.slip)
    assert mesh.cell_data["crack_width_mm"][level].sum() / 2 == approx(stretch, rel=0.08)


def test_every_section_balances_the_load():
    frame = bonded().field()
    corners, bars = frame.concrete.points[frame.concrete.cells], frame.bars.points[frame.bars.cells]
    for x in (420, 880, 1410, 2530):
        cut, bar = ((part[:, :, 0].min(axis=1) < x) & (x < part[:, :, 0].max(axis=1)) for part in (corners, bars))
        forces = frame.concrete.cell_data["stress_MPa"][cut] * 152 * np.ptp(corners[cut, :, 1], axis=1)[:, None]
        tie = frame.bars.cell_data["bar_stress_MPa"][bar].item() * 402.1
        assert forces[:, 0].sum() == approx(-tie, rel=0.04)
        shear = frame.load / 2 * np.sign(x - 1600) * (abs(x - 1600) > 500)
        assert forces[:, 2].sum() == approx(shear, abs=100 if x == 420 else frame.load / 6)  # 420 has no crack


@pytest.mark.parametrize("sizes", [{}, {"length": 1500, "span": 1300, "shear_span": 650}, {"length": 3000}])
def test_the_elastic_deflection_is_that_of_a_beam_with_shear(sizes):
    specimen = beam(layer(bond=ob.PerfectBond()), **sizes)
    curve, modulus, a = continuum(specimen, max_displacement=0.1).curve, specimen.concrete.modulus, specimen.shear_span
    steel = 402.1 * 200_000 / modulus
    inertia = 152 * 254**3 / 12 + steel * 152 * 254 / (steel + 152 * 254) * (213 - 127) ** 2
    bending = a * (3 * specimen.span**2 - 4 * a**2) / (48 * modulus * inertia)
    shear = a / 2 / (5 / 6 * modulus / 2.4 * 152 * 254)
    assert curve["deflection_mm"][-1] / curve["load_N"][-1] == approx(bending + shear, rel=0.03)


def test_rteils_anchorage_holds_what_the_exact_pullout_does():
    specimen = SPECIMENS["rteil-anchorage"].case.beam
    bar = specimen.bars[0]
    exact = ob.closed_form(ob.Pullout(bonded_length=250, diameter=20, material=bar.material, bond=bar.bond))
    result = continuum(specimen)
    assert result.failure_mode == "bond"
    assert result.profile().bar_force.max() / 2 == approx(exact.values["peak_load_N"], rel=0.03)


@pytest.mark.slow
def test_an_unsymmetric_beam_fails_at_its_shorter_anchorage():
    left, right = (continuum(beam(layer(zones=unbonded(*ends)), **SHORT)) for ends in ((110, 1200), (300, 1390)))
    assert left.failure_mode == right.failure_mode == "bond"
    assert left.peak_load == approx(right.peak_load, rel=0.02)
    assert left.peak_load == approx(ob.run(left.case.beam).peak_load, rel=0.1)
    assert left.profile("end").slip[0] > 10 * -left.profile("end").slip[-1] > 0
    assert -right.profile("end").slip[-1] > 10 * right.profile("end").slip[0] > 0


def test_a_beam_with_too_few_bars_peaks_as_it_cracks():
    bars = layer(count=1, diameter=4, bond=ob.PerfectBond())
    result = continuum(beam(bars, concrete=ob.Concrete(fc=40, ft=3.5), **SHORT), max_displacement=1.5)
    elastic = 2 * result.case.beam.concrete.ft * 152 * 254**2 / 6 / 500
    assert result.failure_mode == "cracking"
    assert "the mesh and the step" in result.warnings[-1]
    assert elastic < result.peak_load < 1.6 * elastic  # softening makes a section stronger than ft W


@pytest.mark.slow
def test_light_frp_bars_take_up_the_load_long_after_it_cracks():
    bars = layer(diameter=5.25, depth=292, material=ob.FRP(modulus=43000, strength=849), bond=ob.PerfectBond())
    sizes = {"width": 114, "height": 335, "length": 3150, "span": 2480, "shear_span": 905}
    result = continuum(beam(bars, concrete=ob.Concrete(fc=32), **sizes))
    by_hand = 2 * bars.area * 849 * 0.96 * 292 / 905
    assert (result.failure_mode, result.peak_load) == ("bar rupture", approx(by_hand, rel=0.06))
    assert any("depends on the mesh and the step" in warning for warning in result.warnings)
    assert result.governed_by == "shear"  # the check applies whatever the continuum's own mode
    assert any("may fail in shear first" in text for text in result.warnings)


@pytest.mark.slow
def test_a_narrow_plate_crushes_the_concrete():
    bars = layer(count=3, diameter=25, anchored="both", bond=ob.PerfectBond()), layer(depth=30, bond=ob.PerfectBond())
    stirrups = [{"diameter": 12, "spacing": 40, "fy": 500}]
    deep = beam(*bars, length=700, span=400, shear_span=200, plate_width=10, stirrups=stirrups)
    assert continuum(deep, element_length=25).failure_mode == "bearing"


@pytest.mark.slow
def test_self_weight_prestress_and_corrosion_act_as_in_the_beam_model():
    specimen = song_hou(sheet(prestrain=0.003, bond=None), bars={"mass_loss": 0.1}, self_weight=5, stirrups=STIRRUPS)
    result, sections = continuum(specimen), ob.run(specimen)
    for stage in ("self-weight", "prestress transfer"):
        ours, theirs = (each.profile(stage, int(stage != "self-weight")) for each in (result, sections))
        assert ours.bar_force.max() == approx(theirs.bar_force.max(), rel=0.05)
    assert result.peak_load == approx(sections.peak_load, rel=0.08)


def test_a_short_sheet_peels():
    weak = sheet(start=500, end=1500, bond=ob.Bilinear(tau_max=1, s0=0.02, fracture_energy=0.05))
    result = continuum(song_hou(weak, stirrups=STIRRUPS), max_displacement=6)
    assert "sheet debonding" in [event.name for event in result.events]
    debonding_force = 140 * np.sqrt(2 * 0.05 * 234_000 * 0.167)
    assert result.profile("end", 1).bar_force.max() < 2 * debonding_force


def test_a_step_with_too_great_an_error_is_left_out_of_the_curve(monkeypatch):
    steps, advance = [], Implex.advance

    def watched(self, *arguments):
        done = advance(self, *arguments)
        steps.append((self._ops.getTime() * 1e9, self.error() <= 5e-3))
        return done

    monkeypatch.setattr(Implex, "advance", watched)
    loads = continuum(SPECIMENS["jnaid-bu28"].case.beam, max_displacement=3).curve["load_N"]
    assert list(loads[1:]) == [load for load, good in steps if good]
    assert len(loads) - 1 < len(steps)


def test_a_stall_keeps_the_curve_and_is_no_failure_load(monkeypatch, tmp_path):
    advance, calls = Implex.advance, iter(range(100))
    monkeypatch.setattr(Implex, "advance", lambda self, *others: next(calls) < 8 and advance(self, *others))
    result = continuum(beam())
    assert (result.status, result.peak_load, result.failure_mode) == ("not converged", None, None)
    assert len(result.curve["load_N"]) == 9
    assert (result.save(tmp_path) / "fields.png").exists()


@pytest.mark.parametrize(
    ("specimen", "analysis", "message"),
    [
        (beam(), {"targets": [1, -1]}, "does not run reversed cycles"),
        (beam(concrete=ob.Concrete(fc=40, tension=False)), {}, "beam.concrete.tension"),
        (beam(), {"element_length": 100}, "too coarse for cracks; give at most 63 mm"),
        (beam(), {"element_length": 2}, "needs over 20000 cells"),
        (SPECIMENS["gfrp-3"].case.pullout, {}, "a pull-out has rigid concrete"),
    ],
)
def test_what_a_continuum_cannot_do_is_refused(specimen, analysis, message):
    key = "beam" if isinstance(specimen, ob.Beam) else "pullout"
    with pytest.raises(ValueError, match=message):
        ob.Case(**{key: specimen}, analysis={"model": "continuum", **analysis})


def test_a_continuum_is_not_exported_as_a_beam():
    with pytest.raises(ValueError, match=r"analysis\.model"):
        ob.export(ob.Case(beam=beam(), analysis={"model": "continuum"}))


def test_a_new_crack_that_unloads_the_bars_does_not_hide_that_they_take_up_load():
    def states(*forces):
        return [SimpleNamespace(bars=[SimpleNamespace(force=np.array([force]))], reached=()) for force in forces]

    assert _bars_take_up_load(states(14.0, 9.0, 14.5, 8.5))
    assert not _bars_take_up_load(states(14.0, 9.0, 8.5, 8.6))


@pytest.mark.slow
def test_a_balcony_that_its_permanent_loads_nearly_crack_is_loaded_on_past_that_crack():
    balcony = SPECIMENS["balcony"].case.member
    result = ob.run(ob.Case(member=balcony, analysis={"model": "continuum"}))
    assert result.failure_mode != "cracking"
    assert 0.97 < result.peak_load / ob.run(balcony).peak_load < 1.25
