"""How near each element of a beam is to crushing, and each bar in it to yield and rupture."""

from collections.abc import Sequence

import numpy as np

from opsbond.fem.bars.bar import BarState
from opsbond.fem.bars.layer import Layer
from opsbond.fem.beam.hinge import following, hinge_strain
from opsbond.fem.structure import CRUSHING, RUPTURE, YIELD, Limit
from opsbond.materials import Steel
from opsbond.materials.quantities import Array
from opsbond.models import Beam


def limit_ratios(
    beam: Beam, layers: Sequence[Layer], bars: list[BarState], beside: list[Array], compression: Array, *, hogging: bool
) -> dict[Limit, Array]:
    """`beside` is the strain of the concrete at each layer, and `compression` its greatest shortening."""
    x, height = layers[0].x, beam.height
    stretched = [
        (np.where(layer.areas > 0, bar.strain, concrete), concrete)
        for layer, bar, concrete in zip(layers, bars, beside, strict=True)
        if (layer.depth > height / 2) != hogging
    ]
    follows, strains = following(x, stretched), np.array([bar.strain for bar in bars])
    ratios = {
        CRUSHING: hinge_strain(height, x, compression, follows) / beam.concrete.crushing_strain,
        YIELD: strains / [layer.yield_strains for layer in layers],
    }
    for i, layer in enumerate(layers):
        if layer.source.is_sheet:
            strains[i] = 0
        elif isinstance(layer.material, Steel) and not layer.material.hardening and layer.can_break:
            # Only then does nothing spread the strain. It cannot spread beyond a corroded stretch.
            strains[i] = hinge_strain(np.minimum(height, layer.even_lengths), x, strains[i], follows)
    return ratios | {RUPTURE: strains / [layer.rupture_strains for layer in layers]}
