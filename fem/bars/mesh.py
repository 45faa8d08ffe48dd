"""Where to put the nodes along a bar or a beam."""

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from opsbond.fem.bars.backbone import Backbone
from opsbond.materials import Steel
from opsbond.materials.quantities import Array
from opsbond.models.resolved.reinforcement import Segment


def bond_element_length(backbone: Backbone, bar: Segment, error: float) -> float:
    """Return the longest element whose springs give the bar's force to about `error`.

    Along a bar, force squared grows as the area under the law, and the springs sum that area by the trapezoidal
    rule at slips one bar strain times one element apart. So the length is set by the rule's error at each corner.
    """
    slips, stresses = backbone.slips[1:], backbone.stresses[1:]
    work = backbone.work(slips)
    material = bar.material
    strain = np.sqrt(2 * bar.perimeter * work / (material.modulus * bar.area))
    if isinstance(material, Steel) and material.hardening:
        past = np.maximum(strain**2 - material.yield_strain**2, 0)
        strain = np.minimum(strain, material.yield_strain) + past / (2 * material.yield_strain)
    else:
        strain = np.minimum(strain, material.strength / material.modulus)
    strain = np.minimum(strain, material.rupture_strain or 0.05)
    reference = np.maximum(work, np.interp(max(backbone.peak_slip, 5 * backbone.slip_scale), slips, work))

    lengths = np.geomspace(0.05, 5000, 121)
    apart = np.minimum(lengths[:, None] * strain, slips)
    bend = np.abs(backbone.stress(slips + apart) - 2 * stresses + backbone.stress(slips - apart))
    errors = bend * apart / 8 / np.maximum(reference, 1e-300) / 2
    # Where slip dies away over a few elements, the springs miss the shape of the decay.
    secant = backbone.stress(np.array([5 * backbone.slip_scale]))[0] / (5 * backbone.slip_scale)
    decay = lengths**2 * secant * bar.perimeter / (material.modulus * bar.area) / 8
    good = (errors.max(axis=1) <= error) & (decay <= max(error, 2e-3))
    return float(lengths[-1] if good.all() else lengths[max(int(good.argmin()) - 1, 0)])


def nearest(x: Array, at: float) -> int:
    """Return the node that stands for a place, since `stations` may have dropped the place itself."""
    return int(np.abs(x - at).argmin())


def stations(keys: Iterable[float], size: Callable[[Array], Array], closest: float) -> Array:
    """Place nodes at the `keys` and between them, about `size(x)` apart. A key too near an earlier one is dropped."""
    kept: list[float] = []
    for key in keys:
        if all(abs(key - other) >= closest for other in kept):
            kept.append(key)
    parts = [np.array([min(kept)])]
    for start, end in pairwise(sorted(kept)):
        x = np.linspace(start, end, 401)
        count = np.r_[0.0, np.cumsum(np.diff(x) / size((x[1:] + x[:-1]) / 2))]
        elements = max(int(np.ceil(count[-1] - 1e-6)), 1)
        parts.append(np.interp(np.linspace(0, count[-1], elements + 1)[1:], count, x))
    return np.concatenate(parts)


def nodal_shares(x: Array, centre: float, width: float) -> Array:
    """Return the shares that the nodes `x` take of a uniform load. They keep its moment too."""
    edges = np.clip(x, centre - width / 2, centre + width / 2)
    force, along = np.diff(edges) / width, ((edges[1:] + edges[:-1]) / 2 - x[:-1]) / np.diff(x)
    return np.asarray(np.r_[force * (1 - along), 0.0] + np.r_[0.0, force * along])
