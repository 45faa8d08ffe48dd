"""The nodes that tie a layer to the plane sections of a member, away from the axis of its elements."""

from collections.abc import Sequence

import numpy as np

from opsbond.fem.bars.layer import Layer
from opsbond.fem.solver import Builder


def offset_nodes(builder: Builder, layer: Layer, nodes: Sequence[int], axis: float) -> list[int]:
    """Return nodes that move with the plane sections at the layer's depth. `nodes` are those at the depth `axis`.

    They hang on stiff links. Rigid links would do, but OpenSees numbers the equations without seeing them, which makes
    the matrix nearly full.
    """
    hosts = list(nodes)
    if abs(layer.depth - axis) < 1e-6:
        return hosts
    builder.note(f"Stiff links to the depth of {layer.name}, {layer.depth:g} mm")
    stiff = builder.material("Elastic", 1e3 * layer.source.stiffness / np.diff(layer.x).mean())
    for i in range(layer.first, layer.last + 1):
        hosts[i] = builder.node(layer.x[i], axis - layer.depth, fixed=(0, 1, 1))
        builder.element("twoNodeLink", nodes[i], hosts[i], "-mat", stiff, "-dir", 2, "-shearDist", 1.0)
    return hosts
