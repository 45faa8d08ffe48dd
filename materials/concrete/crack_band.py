"""The crack band model: softening is scaled to a band's width, so that fracture energy is independent of the mesh.

Each law is a table of strains, stresses and damages from the origin, all positive. The stress stays constant after the
last point.
"""

import numpy as np

from opsbond.materials.concrete.stress_strain import Concrete
from opsbond.materials.quantities import Array

POISSON = 0.2
ELASTIC_LIMIT = 0.3  # of fc
_CRUSHING_ENERGY = 250  # times the fracture energy
_LAST_TENSION, _LAST_COMPRESSION = 0.01, 0.1  # of ft and of fc
_DAMAGED = 0.3  # the share of the inelastic shortening that unloading recovers


def fracture_energy(concrete: Concrete) -> float:
    """Return the fracture energy in N/mm, by Model Code 2010, Eq 5.1-9."""
    return float(0.073 * concrete.fc**0.18)


def widest_band(concrete: Concrete) -> float:
    """Return the greatest band width, in mm, whose softening branch does not snap back."""
    return concrete.modulus * fracture_energy(concrete) / (0.8 * concrete.ft**2)


def tension(concrete: Concrete, band: float) -> tuple[Array, Array, Array]:
    """Return the Model Code's bilinear softening (Eq 5.1-31 and 32), with a small residual and secant unloading."""
    stresses = concrete.ft * np.array([1, 0.2, _LAST_TENSION, _LAST_TENSION])
    openings = fracture_energy(concrete) / concrete.ft * np.array([0, 1, 5, 1e4])
    strains = openings / band + stresses / concrete.modulus
    return _table(strains, stresses, 1 - stresses / (concrete.modulus * strains))


def compression(concrete: Concrete, band: float) -> tuple[Array, Array, Array]:
    """Return the concrete's curve up to fc, capped by the elastic line, and then linear softening to 0.1 fc."""
    fc, modulus = concrete.fc, concrete.modulus
    strains = np.linspace(ELASTIC_LIMIT * fc / modulus, concrete.peak_strain, 10)
    stresses = np.r_[ELASTIC_LIMIT * fc, np.minimum(concrete.stress(strains[1:]), modulus * strains[1:])]
    fall = 2 * _CRUSHING_ENERGY * fracture_energy(concrete) / ((1 + _LAST_COMPRESSION) * fc * band)
    strains = np.r_[strains, strains[-1] + fall * np.array([1, 100])]
    stresses = np.r_[stresses, [_LAST_COMPRESSION * fc] * 2]
    return _table(strains, stresses, 1 - stresses / (stresses + _DAMAGED * (modulus * strains - stresses)))


def _table(strains: Array, stresses: Array, damages: Array) -> tuple[Array, Array, Array]:
    return np.r_[0.0, strains], np.r_[0.0, stresses], np.r_[0.0, np.maximum(damages, 0)]
