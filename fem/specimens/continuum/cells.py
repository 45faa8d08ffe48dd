"""The concrete in OpenSees: quadrilaterals of ASDConcrete3D in plane stress.

The material integrates by IMPL-EX: a step is solved with its damage extrapolated from the last two, which makes the
step linear, and the true damage is worked out when it is committed.

It costs several times as much as an elastic material, and is the same as one up to its elastic limit. So every cell
starts elastic, and is replaced by one of ASDConcrete3D shortly before it reaches that limit.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain, repeat

import numpy as np

from opsbond.fem.quads import principal
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.continuum.body import Body
from opsbond.materials import Concrete
from opsbond.materials.concrete import crack_band
from opsbond.materials.concrete.crack_band import POISSON
from opsbond.materials.quantities import Array

_STEEL = 200_000.0, 0.3
_VOID = 1e-6  # of the modulus of the concrete
_VISCOSITY = 1e-9
_NEAR, _AHEAD = 0.85, 2  # a cell is replaced if it will be at this share of its elastic limit in so many more steps
_FLAGS = "-Te", "-Ts", "-Td", "-Ce", "-Cs", "-Cd"


@dataclass
class _Batch:
    """Cells that became inelastic together: their parameters `dTime` and `dTimeCommit`, and their steps since."""

    clock: tuple[int, int]
    steps: int = 0


class Cells:
    """It meets `ImplexConcrete`, and keeps three things of the last step that converged.

    They are the `displacements` of the points, the mean xx, yy and xy `stresses` of each cell, and the `overshoot`,
    which is the work of any stress beyond the elastic limit in cells that were replaced too late.
    """

    def __init__(self, builder: Builder, body: Body, concrete: Concrete) -> None:
        self._builder, self._ops, self._body, self._concrete = builder, builder.ops, body, concrete
        self.nodes = [
            builder.node(*at, fixed=tuple(held))
            for at, held in zip(body.quads.points.tolist(), body.fixed.astype(int).tolist(), strict=True)
        ]
        self._corners = np.take(self.nodes, body.quads.cells).tolist()
        # The laws are scaled here: the material's own regularisation keeps the first law that its tag ever had.
        bands = [float(f"{band:.3g}") for band in body.bands]
        materials = {band: _material(builder, concrete, band) for band in dict.fromkeys(bands)}
        self._inelastic = [materials[band] for band in bands]
        tags = np.full(len(bands), builder.solid("ElasticIsotropic", concrete.modulus, POISSON))
        tags[body.plates] = builder.solid("ElasticIsotropic", *_STEEL)
        tags[body.voids] = builder.solid("ElasticIsotropic", _VOID * concrete.modulus, 0.0)
        self._elements = [self._quad(cell, tag) for cell, tag in enumerate(tags.tolist())]
        for first, *others in (np.take(self.nodes, points).tolist() for points in body.sliding):
            for node in others:
                self._ops.equalDOF(first, node, 1)
        self._elastic, self._used = np.flatnonzero(body.is_concrete), np.zeros(len(bands))
        self._volumes = body.quads.areas * body.thicknesses
        self._batches: list[_Batch] = []
        self._frozen = True
        self.displacements, self.stresses = np.zeros_like(body.quads.points), np.zeros((len(bands), 3))
        self.overshoot = 0.0

    def _quad(self, cell: int, material: int) -> int:
        thickness = float(self._body.thicknesses[cell])
        return self._builder.element("quad", *self._corners[cell], thickness, "PlaneStress", material)

    def extrapolate(self, factor: float | None) -> None:
        """Have the next step assume this multiple of the damage that the last one added, or with None do none.

        The factor is the ratio of two time steps. Damage is viscous, too slightly to matter unless no time passes.
        A new cell takes up all its strain in its first step, so that step is not extrapolated.
        """
        self._frozen = factor is None
        for batch in self._batches:
            times = (_VISCOSITY**3, 1.0) if factor is None else (1.0, 1 / max(factor * (batch.steps > 1), 1e-30))
            for tag, value in zip(batch.clock, times, strict=True):
                self._ops.updateParameter(tag, float(value))

    def update(self) -> None:
        """Read the step that has just converged, and replace the cells that are near their elastic limit."""
        responses = map(self._ops.eleResponse, self._elements, repeat("stresses"))
        stresses = np.fromiter(chain.from_iterable(responses), float).reshape(-1, 4, 3)
        self.displacements, self.stresses = self._at_nodes(self._ops.nodeDisp), stresses.mean(axis=1)
        for batch in self._batches:
            batch.steps += not self._frozen

        cells = self._elastic
        used, excess = _elastic_use(self._concrete, stresses[cells])
        self.overshoot = 0.0 if self._frozen else float(excess @ self._volumes[cells])
        near = used + _AHEAD * np.maximum(used - self._used[cells], 0) > _NEAR
        self._used[cells], self._elastic = used, cells[~near]
        if near.any():
            self._make_inelastic(cells[near].tolist())

    def _make_inelastic(self, cells: list[int]) -> None:
        ops, tags = self._ops, self._builder.tags
        self._batches.append(batch := _Batch((next(tags), next(tags))))
        for tag in batch.clock:
            ops.parameter(tag)
        for cell in cells:
            # The new one comes first, since ASDConcrete3D follows a pointer to the element that was last active.
            old, self._elements[cell] = self._elements[cell], self._quad(cell, self._inelastic[cell])
            ops.remove("element", old)
            for tag, name in zip(batch.clock, ("dTime", "dTimeCommit"), strict=True):
                ops.addToParameter(tag, "element", self._elements[cell], name)

    def unbalance(self) -> Array:
        """Return at each point the force by which the true stresses miss equilibrium, or else its reaction."""
        self._ops.reactions()
        return self._at_nodes(self._ops.nodeReaction)

    def _at_nodes(self, read: Callable[[int], list[float]]) -> Array:
        return np.fromiter(chain.from_iterable(map(read, self.nodes)), float).reshape(-1, 2)


def _elastic_use(concrete: Concrete, stresses: Array) -> tuple[Array, Array]:
    """Return the share of its elastic limit that each cell uses, and the work per volume of any stress beyond it.

    `stresses` are those at its four Gauss points. Compression across a tension lowers the limit, as in ASDConcrete3D.
    """
    greater, lesser, _ = principal(stresses.reshape(-1, 3))
    pressure = np.maximum(-lesser, 0) / concrete.fc
    used = np.maximum(greater / concrete.ft + pressure, pressure / crack_band.ELASTIC_LIMIT)
    excess = (greater**2 + lesser**2) / concrete.modulus * (1 - 1 / np.maximum(used, 1))
    return used.reshape(-1, 4).max(axis=1), excess.reshape(-1, 4).mean(axis=1)


def _material(builder: Builder, concrete: Concrete, band: float) -> int:
    columns = (*crack_band.tension(concrete, band), *crack_band.compression(concrete, band))
    tables = [item for flag, column in zip(_FLAGS, columns, strict=True) for item in (flag, *column.tolist())]
    solid = builder.solid("ASDConcrete3D", concrete.modulus, POISSON, *tables, "-implex", "-eta", _VISCOSITY)
    return builder.solid("PlaneStress", solid)
