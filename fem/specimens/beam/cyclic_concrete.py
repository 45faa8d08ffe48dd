"""The concrete fibre of a member under reversed cycles. It unloads at its modulus, and keeps some of its shortening."""

import numpy as np

from opsbond.fem.bars.spring import Curve
from opsbond.fem.bars.spring_material import one_sided
from opsbond.fem.solver import Builder
from opsbond.materials import Concrete
from opsbond.materials.quantities import Array
from opsbond.materials.sampling import thin

RESIDUAL = 1e-5  # of the modulus: what a fibre beside it keeps, so that a section that is open right through converges
_LINES = 6  # HystereticSM has this many after its first
_ERROR = 0.015  # of fc: how far the lines may stray to either side of the curve
_TRACE = 1e-10  # of fc: what it resists in tension, as OpenSees mishandles zero


def plastic_concrete(builder: Builder, concrete: Concrete, strains: Array, stresses: Array) -> int:
    """Define the fibre. Its curve has the concrete's modulus up to the first of these points, and ends level.

    ASDConcrete1D is left for a curve that needs more lines than HystereticSM has. It is slower, and its tangent at rest
    is poor.
    """
    modulus, trace = concrete.modulus, _TRACE * concrete.fc
    fits = [_lines(strains, stresses, rising) for rising in range(2, _LINES)]
    errors = [np.abs(np.interp(strains, *fit) - stresses).max() for fit in fits]
    if min(errors) > _ERROR * concrete.fc:
        strains, stresses = thin(strains, stresses, 0.004 * concrete.fc)
        curve = Curve([0.0, *strains.tolist()], [0.0, *stresses.tolist()], modulus)
        return one_sided(builder, curve, -1, trace=1e-6 * concrete.fc, opened=1e-3)
    strains, stresses = fits[int(np.argmin(errors))]
    compression = -np.column_stack([stresses, strains]).ravel()
    tension = trace, trace / modulus, 2 * trace, 1.0, 3 * trace, 2.0
    # With this pinching it carries nothing until it is back on the line along which it unloaded.
    return builder.material("HystereticSM", "-posEnv", *tension, "-negEnv", *compression, "-pinch", 1.0, 0.0)


def _lines(strains: Array, stresses: Array, rising: int) -> tuple[Array, Array]:
    """Fit lines through the first point and the peak, `rising` of them between the two, by least squares."""
    peak = int(stresses.argmax())
    before = _corners(strains[: peak + 1], stresses[: peak + 1], rising)
    corners = np.r_[before, _corners(strains[peak:], stresses[peak:], _LINES - rising)[1:]]
    heights: Array = np.asarray(np.interp(corners, strains, stresses))
    free = np.delete(np.arange(_LINES + 1), [0, rising])
    shapes = np.array([np.interp(strains, corners, row) for row in np.eye(_LINES + 1)[free]])
    heights[free] += np.linalg.lstsq(shapes.T, stresses - np.interp(strains, corners, heights), rcond=None)[0]
    return corners, heights.clip(stresses.min() / 2, stresses[peak])


def _corners(strains: Array, stresses: Array, lines: int) -> Array:
    """Space the corners by the root of the curvature, which gives each line the same error."""
    middles, steps = (strains[1:] + strains[:-1]) / 2, np.diff(strains)
    density = np.sqrt(np.abs(np.gradient(np.diff(stresses) / steps, middles))) + 1e-3
    along = np.r_[0.0, np.cumsum(density * steps)]
    return np.asarray(np.interp(np.linspace(0, along[-1], lines + 1), along, strains))
