"""A synthetic pull-out test, from an integration that shares nothing with the fit's exact solution."""

from functools import cache

import numpy as np
from exact import pullout_states
from scipy.integrate import cumulative_trapezoid
from specimens import pullout

import opsbond as ob


@cache
def _states(length):
    free = np.r_[np.geomspace(1e-6, 0.1, 120), np.linspace(0.1, 8.5, 400)[1:]]
    bar = pullout(bonded_length=length)
    loads, loaded = pullout_states(bar, free, steps=600)
    early = np.linspace(0, loaded[0], 400, endpoint=False)  # with the free end at rest, force follows from the work
    work = cumulative_trapezoid(bar.bond.stress(early + 1e-12), early, initial=0)
    return (
        np.r_[0 * early, free],
        np.r_[np.sqrt(2 * 56000 * bar.area * bar.perimeter * work), loads],
        np.r_[early, loaded],
    )


def synthetic(rows=400, noise=0.01, seed=0, length=120, last=8.0, end="loaded"):
    """Slips and loads of `specimens.TABLE`, with noise as a share of the peak."""
    free, loads, loaded = _states(length)
    slip = np.linspace(0, last, rows + 1)[1:]
    load = np.interp(slip, loaded if end == "loaded" else free, loads)
    return slip, load + noise * loads.max() * np.random.default_rng(seed).standard_normal(rows)


def start(stresses=2.0, slips=2.0):
    """A specimen whose law is wrong by these factors."""
    law = ob.Multilinear(
        slips=slips * np.array([0, 0.09, 0.5, 5.0]), stresses=stresses * np.array([1.0, 14.3, 14.3, 6.8])
    )
    return pullout(bond=law)
