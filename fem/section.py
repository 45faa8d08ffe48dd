"""The fibre section of a beam: concrete whose tension can be taken away, and the bars that cannot slip."""

from collections.abc import Sequence

import numpy as np

from opsbond.fem.bar import bar_material
from opsbond.fem.solver import Builder
from opsbond.materials import Concrete
from opsbond.models import BarLayer, Beam

# Edges of the layers, in heights from the top. They are thin where a cracked section's compression gathers.
_LAYERS = np.array([0, 0.015, 0.04, 0.08, 0.14, 0.22, 0.32, 0.45, 0.62, 0.82, 1.0])
_RESIDUAL = 1e-6  # of the modulus: cracked concrete keeps this much, so that a section with no force is not singular


def _compression_material(builder: Builder, concrete: Concrete) -> int:
    """The concrete's curve as straight lines. The first has the concrete's modulus, and the last is level."""
    peak = concrete.peak_strain
    end = max(concrete.crushing_strain * 1.05, 1.1 * peak)
    strains = np.r_[peak * np.linspace(0.2, 1, 17), np.linspace(peak, end, 9)[1:]]
    stresses = np.maximum(concrete.stress(strains), 0.01 * concrete.fc)
    strains[0] = stresses[0] / concrete.modulus
    toe = 1e-9  # the first line runs on just past zero, so that unloaded concrete is stiff
    residual = concrete.modulus * (toe + _RESIDUAL)
    return builder.material(
        "ElasticMultiLinear",
        *("-strain", -1.0, *-strains[::-1], toe, 1.0),
        *("-stress", -1.001 * stresses[-1], *-stresses[::-1], concrete.modulus * toe, residual),
    )


class Section:
    """Heights are measured up from `axis`, a depth below the top face. Bar layer i of `bars` is fibre i."""

    def __init__(self, builder: Builder, beam: Beam, axis: float, bars: Sequence[BarLayer]) -> None:
        ops = self._ops = builder.ops
        steel = [bar_material(builder, bar.material) for bar in bars]
        materials = [_compression_material(builder, beam.concrete)]
        if beam.concrete.tension:
            self._tension = builder.material("Elastic", beam.concrete.modulus, 0.0, 0.0)
            materials.append(self._tension)
        self.tag = builder.tag()
        ops.section("Fiber", self.tag, "-noCentroid")
        for bar, material in zip(bars, steel, strict=True):
            ops.fiber(axis - bar.depth, 0.0, bar.area, material)
        for top, thickness in zip(_LAYERS * beam.height, np.diff(_LAYERS) * beam.height, strict=False):
            for gauss in (0.5 - 12**-0.5, 0.5 + 12**-0.5):  # two fibres a layer give the elastic stiffness exactly
                for material in materials:
                    ops.fiber(axis - top - gauss * thickness, 0.0, beam.width * thickness / 2, material)

    def remove_tension(self, elements: Sequence[int]) -> None:
        self._ops.setParameter("-val", 0.0, "-ele", *elements, "material", str(self._tension), "Epos")

    def bar_stress(self, element: int, index: int) -> float:
        """The mean over the element's two sections."""
        read, fibre = self._ops.eleResponse, str(index)
        first, second = (read(element, "section", section, "fiber", fibre, "stress")[0] for section in "12")
        return float(first + second) / 2
