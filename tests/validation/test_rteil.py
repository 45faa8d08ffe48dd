import exact
import pytest

import opsbond as ob
from opsbond.validation.rteil import BEAMS


@pytest.mark.parametrize("specimen", BEAMS, ids=lambda specimen: specimen.name)
def test_the_bars_reach_the_exact_pullout_strength_of_their_anchorage(specimen):
    result, bars = ob.run(specimen.case), specimen.case.beam.bars[0]
    anchorage = ob.Pullout(bonded_length=250, diameter=20, material=ob.FRP(modulus=2e5, strength=2000), bond=bars.bond)
    assert result.failure_mode == "bond"
    assert result.profile().bar_force.max() == pytest.approx(2 * exact.pullout_peak(anchorage, 2), rel=0.01)
