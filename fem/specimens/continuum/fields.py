"""The fields of a continuum. If only one half was solved, they include its mirror image."""

from typing import TypeVar

import numpy as np

from opsbond.fem.drivers.states import State
from opsbond.fem.quads import Quads, principal
from opsbond.fem.results.fields import Grid, with_mirror_image
from opsbond.fem.specimens.continuum.member import MemberContinuum
from opsbond.fem.specimens.continuum.model import ContinuumModel
from opsbond.fem.specimens.fields import Fields
from opsbond.fem.specimens.moments import moment_diagram
from opsbond.materials.concrete.crack_band import POISSON
from opsbond.materials.quantities import Array

C = TypeVar("C", bound=ContinuumModel)


class ContinuumFields(Fields[C]):
    def _track(self, state: State, layer: int) -> tuple[Array, Array, Array]:
        track = self.model.body.tracks[layer]
        return track.points, track.axis, state.concrete.beside[layer]

    def _concrete(self, state: State) -> Grid:
        body, (moved, stresses, *_) = self.model.body, state.concrete
        widths, normals = _cracks(body.quads, self.model.concrete.modulus, moved, stresses)
        data = {
            "stress_MPa": stresses.astype(float),
            "crack_width_mm": widths * body.is_concrete,
            "crack_normal": normals,
        }
        data["plate"] = body.plates.astype(int)
        data = {name: values[~body.voids] for name, values in data.items()}
        return Grid(body.quads.points, body.quads.cells[~body.voids], {"displacement_mm": moved}, data)

    def _grids(self, state: State) -> tuple[Grid, Grid]:
        concrete, bars, mirror = self._concrete(state), self._bars(state), self.model.body.mirror
        return (with_mirror_image(concrete, mirror), with_mirror_image(bars, mirror)) if mirror else (concrete, bars)

    def profile(self, state: State, layer: int) -> tuple[Array, Array, Array, Array]:
        x, slip, stress, force = solved = super().profile(state, layer)
        if not (mirror := self.model.body.mirror):
            return solved
        back = slice(-2, None, -1)
        slip, stress = np.r_[slip, -slip[back]], np.r_[stress, -stress[back]]
        return np.r_[x, 2 * mirror - x[back]], slip, stress, np.r_[force, force[back]]


class MemberContinuumFields(ContinuumFields[MemberContinuum]):
    def moments(self, state: State) -> dict[str, Array]:
        return moment_diagram(self.model.member, state.concrete.actions)


def _cracks(quads: Quads, modulus: float, displacements: Array, stresses: Array) -> tuple[Array, Array]:
    """Return the opening of each cell beyond what its stress explains, in mm, and the unit normal of that crack."""
    greater, lesser, normals = principal(quads.strains(displacements), 0.5)
    elastic = np.maximum(principal(stresses)[0], 0) * (1 - POISSON**2) / modulus
    return np.maximum(greater + POISSON * np.minimum(lesser, 0) - elastic, 0) * quads.widths(normals), normals
