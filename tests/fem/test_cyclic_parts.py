"""The concrete fibre of a cyclic member, and the steps that keep one integrator, against exact solutions."""

import exact
import numpy as np
import pytest
from pytest import approx

import opsbond as ob
from opsbond.fem.drivers.increment import Increment
from opsbond.fem.solver import Builder, workspace
from opsbond.fem.specimens.beam.cyclic_concrete import plastic_concrete
from opsbond.validation.papers.jnaid import beam as jnaid_beam


@pytest.mark.parametrize(
    ("kind", "end", "error"),
    [("hognestad", 1.6, 0.006), ("collins-mitchell", 1.5, 0.015), ("collins-mitchell", 6, 0.005)],
)
@pytest.mark.parametrize("seed", range(2))
def test_concrete_follows_its_curve_and_unloads_at_its_modulus(kind, end, error, seed):
    concrete, rng = ob.Concrete(kind=kind, fc=40), np.random.default_rng(seed)
    strains = np.linspace(0.2, end, round(20 * end) - 3) * concrete.peak_strain
    stresses = concrete.stress(strains)
    strains[0] = stresses[0] / concrete.modulus
    history = np.linspace(0, strains[-1], 400) * (1 - 1.5 * rng.random(400) ** 3)
    furthest = np.maximum.accumulate(history)
    envelope = np.interp(furthest, np.r_[0, strains], np.r_[0, stresses])
    wanted = np.maximum(envelope - concrete.modulus * (furthest - history), 0)
    with workspace(wipe=True) as ops:
        ops.model("basic", "-ndm", 1, "-ndf", 1)
        builder = Builder(ops)
        ends = builder.node(0.0), builder.node(1.0)
        truss = builder.element("Truss", *ends, 1.0, plastic_concrete(builder, concrete, strains, stresses))
        ops.fix(ends[0], 1)
        ops.timeSeries("Path", 1, "-dt", 1.0, "-values", 0.0, *-history, 0.0)
        ops.pattern("Plain", 1, 1)
        ops.sp(ends[1], 1, 1.0)
        ops.constraints("Penalty", 1e15, 1e15)
        ops.test("NormDispIncr", 1e-12, 10)
        ops.analysis("Static", "-noWarnings")
        found = [np.nan if ops.analyze(1) else -ops.basicForce(truss)[0] for _ in history]
    assert (wanted == 0).sum() > 20
    assert found == approx(wanted, abs=error * concrete.fc)


def test_steps_of_any_size_are_exact_and_add_no_stiffness():
    with workspace(wipe=True) as ops:
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.node(1, 0.0, 0.0)
        ops.node(2, 1000.0, 0.0)
        ops.fix(1, 1, 1, 1)
        ops.geomTransf("Linear", 1)
        ops.element("elasticBeamColumn", 1, 1, 2, 1e4, 3e4, 1e8, 1)
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(2, 0.0, 1e9, 0.0)
        ops.system("BandGeneral")
        ops.integrator("LoadControl", 1e-5)
        ops.analysis("Static", "-noWarnings")
        assert ops.analyze(1) == 0
        increment, wanted = Increment(ops, 2, 2), ops.nodeDisp(2, 2)
        for i, step in enumerate([1.0, 1e-6, -300.0, 0.5, 1e-4, -2.0, 40.0]):
            if i == 3:
                increment.release()
                ops.integrator("DisplacementControl", 2, 2, step)
            else:
                increment.prescribe(step)
            assert ops.analyze(1) == 0
            wanted += step
            assert ops.nodeDisp(2, 2) == approx(wanted, abs=1e-7)
            assert 1e9 * ops.getTime() == approx(3 * 3e4 * 1e8 / 1000**3 * wanted, rel=1e-7)


@pytest.mark.parametrize("kind", ["hognestad", "collins-mitchell"])
def test_a_beam_that_crushes_has_the_strength_of_its_section(kind):
    beam = jnaid_beam("BC", bond=ob.PerfectBond(), count=3, diameter=28)
    beam = beam.model_copy(update={"concrete": ob.Concrete(kind=kind, fc=40, crushing_strain=0.0035)})
    result = ob.run(ob.Case(beam=beam, analysis=ob.Cyclic(targets=[15, 5, 60])))
    assert result.peak_load == approx(exact.section_peak(beam)[0], rel=0.005)
