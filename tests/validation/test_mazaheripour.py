import numpy as np
import pytest
from pytest import approx

import opsbond as ob
from opsbond.validation.mazaheripour import SNAP_BACK, TESTS

# From the paper's closed-form solution, in kN.
EXACT = [44.355, 56.978, 70.425, 90.129, 123.13, 144.71, 41.159, 50.035, 63.465, 75.952, 95.638, 107.39]


@pytest.mark.parametrize(("test", "exact"), list(zip(TESTS, EXACT, strict=True)), ids=[t.name for t in TESTS])
def test_peaks_are_exact(test, exact):
    result = ob.run(test.case)
    assert (result.failure_mode, result.warnings) == ("bond", ())
    assert result.peak_load == approx(1e3 * exact, rel=1e-3)


def test_the_snap_back_is_traced():
    result = ob.run(SNAP_BACK.case)
    slip = result.curve["loaded_slip_mm"]
    turn = np.argmax(np.diff(slip) < 0)
    assert result.peak_load == approx(129_130, rel=1e-3)
    assert (slip[turn], slip[turn:].min()) == approx((6.2621, 5.7406), abs=0.005)
    assert [event.name for event in result.events] == ["peak", "snap-back"]
