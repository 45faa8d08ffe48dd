from dataclasses import replace

import audit
import columns
import members
import pytest
from pytest import approx
from specimens import beam, pullout

import opsbond as ob


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [1, 2, 3, 4, 5, 6, 7, 8, 9, 19, 23, 25]
)  # quick ones; benchmarks/robustness.py has the rest
def test_a_seeded_case_finishes_within_its_bounds_and_half_the_step_agrees(seed):
    case = audit.case(seed)
    result = ob.run(case)
    assert (result.status, list(audit.faults(result))) == ("finished", [])
    finer = ob.run(case.model_copy(update={"analysis": case.analysis.model_copy(update={"step_scale": 0.5})}))
    assert finer.peak_load == approx(result.peak_load, rel=0.03)
    assert (finer.cycles_to_failure or 0) == approx(result.cycles_to_failure or 0, rel=0.03)


def test_the_checks_catch_a_wrong_result():
    result = ob.run(pullout())
    stronger = tuple(replace(p, bar_force=1.1 * p.bar_force, bond_stress=1.1 * p.bond_stress) for p in result.profiles)
    assert len(list(audit.faults(replace(result, profiles=stronger)))) == 4
    result = ob.run(beam())
    heavier = [replace(frame, load=1.1 * frame.load) for frame in result.fields]
    assert "of the moment" in next(audit.faults(replace(result, fields=heavier)))


def test_the_stresses_in_a_hinge_beyond_the_crushing_strain_carry_the_moment():
    result = ob.run(audit.case(177))
    assert result.field().concrete.cell_data["strain"].min() < -3 * result.case.beam.concrete.crushing_strain
    assert not list(audit.faults(result))


def test_a_continuum_that_crushes_before_its_bars_yield_warns_of_the_step():
    result = ob.run(audit.case(771))
    assert result.failure_mode == "flexure"
    assert any("with the step" in text for text in result.warnings)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "kind"),
    [
        (100028, "ribbed pull-out"),
        (100003, "member"),
        (100003, "lap"),
        (100003, "service loads"),
        (100004, "pushed column"),
        (100005, "time history"),
        (100012, "anchorage in years"),
    ],
)
@pytest.mark.filterwarnings("ignore::opsbond.RangeWarning")
def test_a_seeded_case_of_another_kind_keeps_its_bounds_and_a_finer_mesh_and_step_agree(seed, kind):
    result = audit.run(audit.case(seed, kind))
    assert (result.status, list(audit.faults(result))) == ("finished", [])
    assert max(map(abs, audit.changes(result, audit.run(audit.finer(result))).values())) < 0.03


def test_the_checks_catch_a_wrong_member_or_column():
    result = ob.run(members.member(members.bars(bond=members.PERFECT)))
    heavier = dict(result.moments) | {"moment_Nmm": 1.2 * result.moments["moment_Nmm"]}
    assert not list(audit.faults(result))
    assert "of the moment" in next(audit.faults(replace(result, moments=heavier)))
    result = ob.run(columns.square())
    heavier = [replace(frame, load=1.2 * frame.load) for frame in result.fields]
    assert not list(audit.faults(result))
    assert "at the base" in next(audit.faults(replace(result, fields=heavier)))
