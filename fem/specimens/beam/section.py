"""The fibre section of a member: concrete whose tension can be taken away, and the bars that cannot slip."""

from collections.abc import Sequence

import numpy as np

from opsbond.fem.bars.layer import Layer
from opsbond.fem.parameters import Parameters
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.beam.cyclic_concrete import RESIDUAL, plastic_concrete
from opsbond.materials import Concrete
from opsbond.materials.quantities import Array
from opsbond.models.resolved.member import ResolvedMember
from opsbond.models.resolved.section import Section

# Edges of the layers, in heights from the top. They are thin where a cracked section's compression gathers.
_LAYERS = np.array([0, 0.015, 0.04, 0.08, 0.14, 0.22, 0.32, 0.45, 0.62, 0.82, 1.0])
_BOTH_WAYS = np.r_[_LAYERS[:7], 0.5, 1 - _LAYERS[6::-1]]
_RESIDUAL = 1e-6  # of the modulus: cracked concrete keeps this much, so that a section with no force is not singular


def _curve(concrete: Concrete) -> tuple[Array, Array]:
    """Return the concrete's curve as straight lines. The first has the concrete's modulus."""
    peak = concrete.peak_strain
    end = max(concrete.crushing_strain * 1.05, 1.1 * peak)
    strains = np.r_[peak * np.linspace(0.2, 1, 17), np.linspace(peak, end, 9)[1:]]
    stresses = np.maximum(concrete.stress(strains), 0.01 * concrete.fc)
    strains[0] = stresses[0] / concrete.modulus
    return strains, stresses


def compressive_stress(concrete: Concrete, shortening: Array) -> Array:
    """Return the fibres' stress under monotonic load. It is level beyond crushing, which only a hinge passes."""
    strains, stresses = _curve(concrete)
    return np.interp(shortening, np.r_[0.0, strains], np.r_[0.0, stresses])


def _elastic_concrete(builder: Builder, concrete: Concrete) -> int:
    """Define concrete that unloads along its curve, which ends level."""
    strains, stresses = _curve(concrete)
    toe = 1e-9  # the first line runs on just past zero, so that unloaded concrete is stiff
    residual = concrete.modulus * (toe + _RESIDUAL)
    return builder.material(
        "ElasticMultiLinear",
        *("-strain", -1.0, *-strains[::-1], toe, 1.0),
        *("-stress", -1.001 * stresses[-1], *-stresses[::-1], concrete.modulus * toe, residual),
    )


class Sections:
    """One section for each way in which the concrete and the layers that cannot slip differ along the member.

    `sections` has the concrete of each element, and `of_elements` gives the tag of each one's integration rule.

    Heights are measured up from `axis`, a depth below the top face. Layer i of `layers` is fibre i, and comes with
    the tag of its material in each element. With `both_ways`, the concrete is as finely divided at the soffit.
    For `fatigue`, each of its fibres can be given a residual strain.
    """

    def __init__(
        self,
        builder: Builder,
        member: ResolvedMember,
        axis: float,
        layers: Sequence[tuple[Layer, list[int]]],
        *,
        sections: Sequence[Section],
        cyclic: bool,
        both_ways: bool,
        fatigue: bool,
    ) -> None:
        ops = self._ops = builder.ops
        builder.note("Concrete in compression, and any tension until it cracks")
        mix = member.concrete
        concrete = [plastic_concrete(builder, mix, *_curve(mix)) if cyclic else _elastic_concrete(builder, mix)]
        self._residual = cyclic * RESIDUAL * mix.modulus  # the elastic curve has its own
        if mix.tension or cyclic:
            self._tension = builder.material(
                "Elastic", mix.modulus if mix.tension else self._residual, 0.0, self._residual
            )
            concrete.append(self._tension)
        layering = {each: each.layered(_BOTH_WAYS if both_ways else _LAYERS) for each in dict.fromkeys(sections)}
        self._compressed = [
            builder.material("InitStrainMaterial", concrete[0], 0.0) if fatigue else concrete[0]
            for _ in layering[sections[0]][0]
        ]
        self._tags, self._stresses = builder.tags, slice(5 * len(layers) + 3, None, 5 * len(concrete))

        def define(section: Section, fibres: tuple[tuple[float, float, int], ...]) -> int:
            builder.note("A section: what cannot slip, and then the concrete")
            ops.section("Fiber", tag := next(builder.tags), "-noCentroid")
            for depth, area, material in fibres:
                ops.fiber(axis - depth, 0.0, area, material)
            for depth, area, compressed in zip(*layering[section], self._compressed, strict=True):
                for material in (compressed, *concrete[1:]):
                    ops.fiber(axis - depth, 0.0, area, material)
            ops.beamIntegration("Legendre", tag, tag, 2)
            return tag

        kinds = [
            (section, tuple((layer.depth, layer.areas[i], tags[i]) for layer, tags in layers))
            for i, section in enumerate(sections)
        ]
        defined = {kind: define(*kind) for kind in dict.fromkeys(kinds)}
        self.of_elements = [defined[kind] for kind in kinds]

    def remove_tension(self, elements: Sequence[int]) -> None:
        self._ops.setParameter("-val", self._residual, "-ele", *elements, "material", str(self._tension), "Epos")

    def residual_strains(self, elements: Sequence[int]) -> Parameters:
        """Return the parameters of the shortening that each concrete fibre keeps, element by element."""
        addresses = [(element, "material", tag, "epsInit") for element in elements for tag in self._compressed]
        return Parameters(self._ops, self._tags, addresses, 0.0)

    def compression(self, elements: Sequence[int]) -> Array:
        """Return the stress in those fibres, as the mean over each element's two sections."""
        read = self._ops.eleResponse
        rows = [[read(element, "section", at, "fiberData")[self._stresses] for at in "12"] for element in elements]
        return np.asarray(-np.mean(rows, axis=1))

    def bar_stress(self, element: int, index: int) -> float:
        """Return the stress of a layer, as the mean over the element's two sections."""
        read, fibre = self._ops.eleResponse, str(index)
        first, second = (read(element, "section", section, "fiber", fibre, "stress")[0] for section in "12")
        return float(first + second) / 2


class BondedFibres:
    """Perfectly bonded bars, which are fibres of the `elements`. In fatigue, their `materials` are Multipliers."""

    def __init__(self, builder: Builder, elements: Sequence[int], materials: Sequence[int]) -> None:
        addresses = [(element, "material", tag, "multiplier") for element, tag in zip(elements, materials, strict=True)]
        self._multipliers = Parameters(builder.ops, builder.tags, addresses, 1.0)

    def weaken(self, shares: Array) -> None:
        self._multipliers.set(shares)
