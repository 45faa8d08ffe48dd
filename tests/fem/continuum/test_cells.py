"""Cells stay elastic until they near their limit. That must give what cells of ASDConcrete3D give from the start."""

import numpy as np
import pytest
from meshes import block, prism, write
from pytest import approx

import opsbond as ob
from opsbond.fem.specimens.continuum import cells
from opsbond.validation import SPECIMENS


def cracked_beam():
    analysis = ob.Monotonic(model="continuum", element_length=60, max_displacement=3)
    return ob.run(ob.Case(beam=SPECIMENS["jnaid-bu28"].case.beam, analysis=analysis))


def test_cells_that_start_elastic_crack_as_those_that_never_were(monkeypatch):
    usual = cracked_beam()
    monkeypatch.setattr(cells, "_NEAR", -1.0)
    reference = cracked_beam()
    assert usual.curve["load_N"][-1] < 0.7 * usual.curve["load_N"].max()
    assert usual.curve["load_N"].max() == approx(reference.curve["load_N"].max(), rel=2e-3)
    ends = [np.interp(3, each.curve["deflection_mm"], each.curve["load_N"]) for each in (usual, reference)]
    assert ends[0] == approx(ends[1], rel=0.01)


@pytest.mark.parametrize(("direction", "strength"), [("x", 3.0), ("-x", 30.0)])
def test_a_cell_that_is_replaced_too_late_does_not_raise_the_peak(tmp_path, monkeypatch, direction, strength):
    monkeypatch.setattr(cells, "_NEAR", 1.5)
    file = write(tmp_path / "cube.msh", *block(50, 50, 1, 1))
    result = ob.run(prism(file, 50, 50, direction, concrete=ob.Concrete(fc=30, ft=3.0)))
    assert result.peak_load == approx(strength * 100 * 50, rel=0.03)
