import numpy as np
from pytest import approx

import opsbond as ob
from opsbond.validation.rteil_fatigue import TESTS, capacity, case, splitting_law


def test_the_lives_give_the_known_regression():
    groups = list(dict.fromkeys(test.group for test in TESTS))
    terms = np.array([[*(test.group == group for group in groups), 100 * test.load_range] for test in TESTS])
    lives = np.log10([test.life for test in TESTS])
    constants = np.linalg.lstsq(terms, lives)[0]
    assert constants == approx([13.69, 12.57, 11.64, 16.60, 14.48, 13.78, 16.07, -0.1895], rel=1e-3)
    misses, leverage = lives - terms @ constants, np.diag(terms @ np.linalg.pinv(terms))
    assert np.sqrt(misses @ misses / 29) == approx(0.8730, rel=1e-3)
    assert np.sqrt(np.mean((misses / (1 - leverage)) ** 2)) == approx(0.9933, rel=1e-3)


def test_a_beam_fails_in_bond_within_the_life_that_uniform_slip_bounds():
    test = next(test for test in TESTS if test.group == "W0" and test.load_range == 0.7)
    law = splitting_law(wrapped=True)
    result = ob.run(case(test, law, law, ob.Corrosion(bond=1)))
    assert (result.failure_mode, result.curve["load_N"][0]) == ("bond", approx(0.8 * capacity(law), rel=1e-3))
    mean = result.profile("first cycle").bar_force.max() / (2 * np.pi * 20 * 250) / law.peak_stress
    uniform = mean ** (-1 / 0.4 / 0.107)
    assert uniform / 100 < result.cycles_to_failure < uniform
