"""FRP sheets, prestress, wraps and self-weight."""

import re

import exact
import numpy as np
import pytest
from pytest import approx
from specimens import beam, cycle, layer, pullout, run, sheet, song_hou, unbonded

import opsbond as ob
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.models.specimen import resolve

CORRODED = {"mass_loss": 0.1}
BARS = exact.Tie(0.9 * 2 * np.pi * 49, 260, ob.Steel(fy=327.7).stress)
CFRP, PRESTRAIN = sheet().material, 0.002742
WEAK = ob.Bilinear(tau_max=1, s0=0.02, fracture_energy=0.05)


def tie(thickness=0.167, **keys):
    return exact.Tie(140 * thickness, 300 + thickness / 2, CFRP.stress, **keys)


def events(result):
    return {event.name: event for event in result.events}


@pytest.mark.slow
@pytest.mark.parametrize("law", [ob.Bilinear.for_sheet(ft=3, width_ratio=0.5), WEAK], ids=["usual", "weak"])
@pytest.mark.parametrize("thickness", [0.167, 1.2])
def test_a_sheet_pulled_from_a_rigid_block(law, thickness):
    result = ob.run(ob.Pullout(width=50, thickness=thickness, bonded_length=700, material=CFRP, bond=law))
    assert result.peak_load == approx(50 * (2 * law.fracture_energy * 234000 * thickness) ** 0.5, rel=1e-3)
    assert (result.failure_mode, result.warnings) == ("sheet debonding", ())


def test_a_weak_sheet_pulled_from_a_block_breaks():
    keys = {"diameter": None, "width": 50, "thickness": 0.1, "material": ob.FRP(modulus=234000, strength=300)}
    result = ob.run(pullout(bond=WEAK, **keys))
    assert (result.peak_load, result.failure_mode) == (approx(1500, rel=1e-3), "sheet rupture")


def test_the_usual_law_of_a_sheet():
    law = ob.Bilinear.for_sheet(ft=4, width_ratio=0.5)  # which makes the width factor 1
    assert (law.peak_stress, law.peak_slip) == approx((6, 0.078))
    slips = np.linspace(0, 1, 20001)
    assert np.trapezoid(law.stress(slips), slips) == approx(0.616, rel=1e-4)
    assert ob.Bilinear.for_sheet(ft=4, width_ratio=1).tau_max == approx(6 * (5 / 9) ** 0.5)


@pytest.mark.parametrize("bond", [ob.PerfectBond(), None], ids=["perfect", "springs"])
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"prestrain": PRESTRAIN}, tie(prestrain=PRESTRAIN, last=3208 / 234000, mode="sheet rupture")),
        ({}, tie(last=0.41 * (32.5 / (234000 * 0.167)) ** 0.5, mode="sheet debonding")),
        ({"debonding_strain": "none"}, tie(last=3208 / 234000, mode="sheet rupture")),
        (
            {"prestrain": 0.004, "prestrain_loss": 0.25, "debonding_strain": 0.006},
            tie(prestrain=0.003, last=0.009, mode="sheet debonding"),
        ),
    ],
    ids=["prestressed", "code limit", "no limit", "losses"],
)
def test_against_a_section_analysis(bond, keys, expected):
    specimen = song_hou(sheet(bond=bond, **keys), bars=CORRODED)
    result = ob.run(specimen)
    load, mode = exact.section_peak(specimen, [BARS, expected])
    assert (result.peak_load, result.failure_mode, mode) == (approx(load, rel=5e-3), expected.mode, expected.mode)
    assert ("limit on strain, which" in " ".join(result.notes)) == (expected.mode == "sheet debonding")
    assert result.profile(bar=1).bar_force.max() == approx(expected.area * 234000 * expected.last, rel=2e-3)


def test_a_thick_sheet_that_cannot_debond_crushes_the_concrete():
    specimen = song_hou(sheet(thickness=1, debonding_strain="none"), bars=CORRODED)
    result = ob.run(specimen)
    assert (result.peak_load, result.failure_mode) == (
        approx(exact.section_peak(specimen, [BARS, tie(1, last=3208 / 234000)])[0], rel=0.01),
        "flexure",
    )


@pytest.mark.slow
def test_crushing_beside_a_slipping_sheet_holds_on_a_finer_mesh():
    specimen = song_hou(sheet(thickness=0.5, bond=None, anchored="both", debonding_strain="none"), bars=CORRODED)
    section = exact.section_peak(specimen, [BARS, tie(0.5, last=3208 / 234000)])[0]
    assert run(specimen, element_length=30).peak_load == approx(section, rel=0.02)


def test_a_sheet_that_has_peeled_to_the_loads_is_taken_off():
    result = run(song_hou(sheet(start=500, end=1500, bond=WEAK), bars=CORRODED), max_displacement=4)
    assert result.profile("end", bar=1).bar_force.max() < 0.01 * result.profile("peak", bar=1).bar_force.max()


def test_a_corroded_bar_counts_as_confined_inside_a_wrap():
    bars = {"bond": ob.Multilinear(slips=[0.1], stresses=[10]), "penetration": 0.1}
    wraps = [ob.Wrap(start=0, end=300, thickness=0.3, modulus=230000)]
    notes = "\n".join(run(song_hou(bars=bars, wraps=wraps), max_displacement=0.1).notes)
    wrapped, bare = (re.search(rf"{at} mm: bond x (\S+) by the ARC", notes)[1] for at in ("0 to 300", "300 to 2000"))
    assert float(wrapped) > 1.2 * float(bare)
    notes = run(song_hou(bars=bars | {"corrosion": {"bond": "mc2010"}}, wraps=wraps), max_displacement=0.1).notes
    assert "beam.bars[0], 0 to 300 mm: bond x 0.75 by the Model Code's table for bars with stirrups" in notes


def test_the_bare_section_beside_a_short_sheet_governs():
    result = ob.run(song_hou(sheet(start=600, end=1400), bars=CORRODED))
    assert result.peak_load == approx(exact.section_peak(song_hou(), [BARS])[0] * 600 / 500, rel=0.01)
    assert result.failure_mode == "flexure"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "warning"),
    [
        ({"start": 500, "end": 1500}, None),
        ({"start": 700, "end": 1300}, "the peak came later"),
        ({"start": 700, "end": 1300, "prestrain": PRESTRAIN}, "before any load"),
    ],
)
def test_a_short_weakly_bonded_sheet_debonds(keys, warning):
    stirrups = [ob.Stirrups(diameter=8, spacing=100, fy=335)]
    result = ob.run(song_hou(sheet(bond=WEAK, **keys), bars=CORRODED, stirrups=stirrups))
    bare = exact.section_peak(song_hou(), [BARS])[0]
    assert (result.failure_mode, "bond springs" in " ".join(result.notes)) == ("sheet debonding", True)
    assert result.curve["load_N"][-1] == approx(bare, rel=5e-3)
    assert result.peak_load == approx(bare, rel=5e-3) if warning else 1.03 * bare < result.peak_load < 1.2 * bare
    of_the_run = [text for text in result.warnings if "plate-end" not in text and "check of its" not in text]
    assert [warning in text for text in of_the_run] == [True] * bool(warning)


@pytest.mark.slow
def test_a_debonding_that_ends_the_rise_is_the_failure_mode_though_the_concrete_crushes_later():
    """The sheet slides off at one end, while its force at midspan hardly changes."""
    law = ob.Bilinear(tau_max=1, s0=0.1, fracture_energy=1.5)
    result = run(song_hou(sheet(start=500, end=1500, bond=law)), element_length=50)
    loads = {event.name: event.load for event in result.events}
    assert loads["crushing"] < loads["sheet debonding"] < 0.9 * result.peak_load
    assert (result.failure_mode, result.failed_part) == ("sheet debonding", "beam.sheets[0]")


def test_a_prestress_peels_a_free_end_at_the_force_of_a_pull_test():
    strain = (2 * WEAK.fracture_energy / (234000 * 0.167)) ** 0.5
    for share, anchored, peels in ((0.93, "none", False), (1.07, "none", True), (2, "both", False)):
        result = run(song_hou(sheet(bond=WEAK, prestrain=share * strain, anchored=anchored)), max_displacement=0.01)
        assert ("sheet debonding" in events(result)) == peels
        profile = result.profile("prestress transfer", bar=1)
        force = np.interp(700, profile.x, profile.bar_force) / (23.38 * 234000 * strain)
        assert force == approx(0 if peels else share, abs=0.03)


def test_too_much_prestress_cracks_the_top_face_or_crushes_the_soffit():
    cracked, crushed = (ob.run(song_hou(sheet(prestrain=0.007, thickness=t))) for t in (0.4, 1.4))
    assert "cracks the top face" in cracked.warnings[0]
    assert (crushed.peak_load, crushed.failure_mode) == (0, "flexure")
    assert "before any load" in crushed.warnings[0]


def uncracked(*ties):
    """Area, centroid and inertia of Song and Hou's section, in concrete."""
    parts = [(150 * 300, 150), (2e5 / 35600 * 2 * np.pi * 49, 260), *ties]
    area = sum(a for a, _ in parts)
    centroid = sum(a * y for a, y in parts) / area
    return area, centroid, 150 * 300**3 / 12 + sum(a * (y - centroid) ** 2 for a, y in parts)


@pytest.mark.parametrize("weight", [None, 5])
@pytest.mark.parametrize(
    "bond", [ob.PerfectBond(), ob.Bilinear(tau_max=200, s0=0.02, fracture_energy=200)], ids=["perfect", "stiff"]
)
def test_camber_and_elastic_shortening(bond, weight):
    """The sheet is glued on after the weight acts, so the weight changes neither."""
    plate = sheet(thickness=0.5, start=100, end=1900, prestrain=0.001, bond=bond, anchored="both")
    result = run(
        song_hou(plate, self_weight=weight),
        max_displacement=0.1,
        element_length=500 if bond.kind == "bilinear" else None,
    )
    area, centroid, inertia = uncracked((70 * 234 / 35.6, 300.25))
    force, arm = 70 * 234, 300.25 - centroid
    sagged = events(result)["self-weight"].displacement if weight else 0
    camber = sagged - events(result)["prestress transfer"].displacement
    assert camber == approx(force * arm * 1800**2 / (8 * 35600 * inertia), rel=5e-3)
    assert result.curve["deflection_mm"][0] == approx(sagged - camber)
    lost = 70 * 234 / 35.6 * (1 / area + arm**2 / inertia)
    left = result.profile("prestress transfer", bar=1)
    assert 1 - left.bar_force[np.abs(left.x - 1000).argmin()] / force == approx(lost, rel=0.03)
    if weight:
        assert np.abs(result.profile("self-weight", bar=1).bar_force).max() < 1e-3 * force


@pytest.mark.parametrize(("weight", "load"), [(True, 1.125), (8, 8), (40, 40)])
def test_self_weight_takes_its_moment_from_the_capacity(weight, load):
    bare, heavy = ob.run(song_hou()), ob.run(song_hou(self_weight=weight))
    moment = load * (2000 * 900 / 2 - 1000**2 / 2)
    assert heavy.peak_load == approx(bare.peak_load - 2 * moment / 600, abs=3e-3 * bare.peak_load)
    assert (events(heavy)["cracking"].load == 0) == (weight == 40)
    if weight != 40:
        sag = load * 1800**2 * (5 * 1800**2 - 24 * 100**2) / (384 * 35600 * uncracked()[2])
        assert heavy.curve["deflection_mm"][0] == approx(sag, rel=2e-3)
        cracking = events(bare)["cracking"].load - 2 * moment / 600
        assert events(heavy)["cracking"].load == approx(cracking, abs=300)


@pytest.mark.slow
@pytest.mark.parametrize("analysis", [{}, {"targets": [5]}], ids=["monotonic", "cyclic"])
def test_a_beam_too_weak_for_its_weight_says_so(analysis, monkeypatch, tmp_path):
    result = ob.run(ob.Case(beam=song_hou(self_weight=70), analysis=analysis))
    assert not result.peak_load
    assert "self-weight" in result.warnings[0]
    monkeypatch.setattr(Equilibrium, "_solve", lambda *step: False)
    stalled = ob.run(ob.Case(beam=song_hou(self_weight=True), analysis=analysis))
    assert (stalled.status, stalled.peak_load) == ("not converged", None)
    assert "did not converge under its self-weight" in stalled.warnings[0]
    for each in (result, stalled):
        assert ob.load_result(each.save(tmp_path)).summary() == each.summary()


def test_a_strengthened_beam_pushed_one_way_in_a_cyclic_analysis():
    specimen = song_hou(sheet(prestrain=PRESTRAIN), bars=CORRODED, self_weight=True)
    result = cycle(specimen, [5, 1, 20])
    assert (result.peak_load, result.failure_mode) == (approx(ob.run(specimen).peak_load, rel=5e-3), "sheet rupture")


def test_a_wrap_turns_splitting_into_pullout_only_where_it_is():
    def peak(*ends, **bars):
        wraps = [ob.Wrap(start=start, end=start + 150, thickness=1, modulus=70000) for start in ends]
        return ob.run(beam(layer(zones=unbonded(150, 3050), **bars), wraps=wraps))

    pullout_law = ob.MC2010(fcm=40, conditions="other", rib_spacing=8)
    assert peak(0, 3050).peak_load == approx(peak(bond=pullout_law).peak_load, rel=1e-4)
    assert peak(0).peak_load == approx(peak().peak_load, rel=5e-3)
    assert peak(0, 3050).peak_load > 1.2 * peak().peak_load
    assert peak(1000).warnings[0].startswith("beam: the wraps change nothing")


def test_it_is_saved_and_plotted_with_its_sheet(tmp_path, figures):
    wraps = [ob.Wrap(start=0, end=300, thickness=0.2, modulus=230000)]
    result = ob.run(song_hou(sheet(prestrain=PRESTRAIN), bars=CORRODED, wraps=wraps, self_weight=True))
    loaded = ob.load_result(result.save(tmp_path))
    assert (loaded.case, loaded.notes, loaded.summary()) == (result.case, result.notes, result.summary())
    assert result.plot().get_xlim()[0] < result.curve["deflection_mm"][0] < 0
    assert {"wrap", "corroded"} <= set(result.plot_specimen().get_legend_handles_labels()[1])
    assert result.plot_profiles().axes[0].get_legend_handles_labels()[1][1] == "sheet 140 x 0.167 mm"


def test_strips_side_by_side_have_the_bond_of_one_sheet_as_wide():
    strip, whole = sheet(width=70, bond=None), sheet(width=140, bond=None)
    laws = [resolve(song_hou(*sheets)).layers[-1].segments[0].law for sheets in ([strip, strip], [whole])]
    assert laws[0] == laws[1]
