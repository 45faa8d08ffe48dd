"""The beam model in service, with creep, shrinkage and the tension that concrete carries between its cracks.

That tension is a pair of forces on each cracked element, at the depth of each layer. The bars of the model then have
their mean force, and their force at a crack is that plus the concrete's. The forces are found by iteration.
"""

from collections.abc import Callable
from dataclasses import replace
from types import ModuleType
from typing import NamedTuple

import numpy as np

from opsbond.fem.bars.layer import Layer
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.fem.drivers.limits import CRACKING
from opsbond.fem.drivers.start import assemble
from opsbond.fem.drivers.states import REFERENCE_LOAD, State
from opsbond.fem.solver import Builder
from opsbond.fem.specimens.beam.model import BeamModel
from opsbond.fem.specimens.beam.refinement import Refinement
from opsbond.fem.specimens.moments import MomentsAt
from opsbond.fem.specimens.preload import TRANSFER
from opsbond.materials.description import unchecked_copy
from opsbond.materials.quantities import Array
from opsbond.models import Monotonic
from opsbond.models.cracking import CrackedFace, Cracks
from opsbond.models.resolved.member import ResolvedMember

_PATTERN = 1000  # the tag of the load pattern and the time series of the concrete's forces
_TOLERANCE = 1e-3  # of the greatest force at a crack
_ITERATIONS, _STEPS = 80, 4


class AtCracks(NamedTuple):
    """The `state` with no tension between the cracks, and each layer's `stresses` in each element."""

    state: State
    stresses: Array
    cracks: Cracks


class ServiceModel(BeamModel):
    """Its concrete has the effective modulus. Its bars are elastic, and lengthen as much as the concrete shrinks."""

    def __init__(self, member: ResolvedMember, analysis: Monotonic, refinement: Refinement | None = None) -> None:
        creep, self._shrinkage = analysis.creep_coefficient or 0.0, analysis.shrinkage_strain or 0.0
        concrete = member.concrete
        crept = {"modulus": concrete.modulus / (1 + creep), "crushing_strain": concrete.crushing_strain * (1 + creep)}
        length = None if analysis.model == "continuum" else analysis.element_length
        super().__init__(
            replace(member, concrete=unchecked_copy(concrete, **crept)),
            Monotonic(element_length=length, unloading="envelope"),
            refinement=refinement,
        )
        self._inelastic[:] = True  # with shrinkage, the stress of a fibre does not follow from the concrete's strain
        parts = [layer.parts for layer in self.layers]
        self._faces = [
            CrackedFace(member, self.x, parts, hogging=hogging, creep=creep, shrinkage=self._shrinkage)
            for hogging in (False, True)
        ]
        self._moments_at = MomentsAt(member, self.middles)

    def _materials(self, builder: Builder, layer: Layer) -> list[int]:
        if layer.source.is_sheet:
            return super()._materials(builder, layer)
        elastic = builder.material("Elastic", layer.material.modulus)
        return [builder.material("InitStrainMaterial", elastic, -self._shrinkage)] * len(self.lengths)

    def load_to(self, ops: ModuleType, load: float) -> State | None:
        """Build the model and return its state under this load, or None if no equilibrium is found."""
        self._between = np.zeros((len(self.layers), len(self.lengths)))
        self._overstress, self._earlier = np.zeros((2, 2, len(self.lengths)))
        self._cracked_by_stage: list[np.ndarray] = []
        return self._through_stages(ops, load, self._settle)

    def _through_stages(self, ops: ModuleType, load: float, settle: Callable[[], State | None]) -> State | None:
        """Build the model afresh, and call `settle` after each of its construction stages and under the load."""
        self._solver: Equilibrium = assemble(ops, Builder(ops), self)
        ops.timeSeries("Constant", _PATTERN)
        ops.pattern("Plain", _PATTERN, _PATTERN)
        self._prestressed = False
        for stage in self.preload():
            self._prestressed |= stage == TRANSFER
            if not settle():
                return None
        loaded = all(self._solver.add_load(load / _STEPS / REFERENCE_LOAD, thorough=True) for _ in range(_STEPS))
        return settle() if loaded else None

    def at_cracks(self, state: State) -> AtCracks | None:
        """Repeat the loading that led to the present `state`, with the same cracks but no tension between them.

        Moments that this redistributes are put back into the forces of the layers.
        """
        stages = iter(self._cracked_by_stage)

        def settle() -> State | None:
            self.crack(next(stages))
            return self.read() if self._solver.equilibrate() else None

        if not (bare := self._through_stages(self._ops, state.load, settle)):
            return None
        moved = self._moments_at.under(state.concrete.actions) - self._moments_at.under(bare.concrete.actions)
        rates = sum(face.force_per_moment * where for face, where in zip(self._faces, self._open, strict=True))
        forces = np.where(self.cracked, _forces(bare) + rates * moved, _forces(state))
        return AtCracks(bare, self._stresses(forces), self._cracks(forces))

    def _cracks(self, forces: Array) -> Cracks:
        strains, reached = self._strains(forces), self._earlier >= 1
        faces = zip(self._faces, self._open, reached, strict=True)
        found = [face.cracks(strains, where & (stressed | ~face.has_bond)) for face, where, stressed in faces]
        return Cracks(*np.sum(found, axis=0))

    @property
    def overstress(self) -> float:
        """The greatest tensile stress that the concrete would have had if it were uncracked, over ft."""
        return float(self._earlier.max())

    @property
    def _open(self) -> list[np.ndarray]:
        """For the soffit and the top face, the cracked elements in which it is the one that is stretched."""
        sags = self._overstress[0] >= self._overstress[1]
        return [self.cracked & sags, self.cracked & ~sags]

    def _stresses(self, forces: Array) -> Array:
        areas = np.array([layer.areas for layer in self.layers])
        return np.asarray(np.divide(forces, areas, out=np.zeros_like(forces), where=areas > 0))

    def _strains(self, forces: Array) -> Array:
        """Return how much each layer has stretched at a crack, beyond the concrete that has no stress there."""
        layers, moduli = self.member.layers, np.array([layer.material.modulus for layer in self.layers])
        offsets = np.array(
            [-each.prestrain * self._prestressed if each.is_sheet else self._shrinkage for each in layers]
        )
        return np.asarray(np.maximum(self._stresses(forces) / moduli[:, None] + offsets[:, None], 0))

    def _settle(self) -> State | None:
        """Crack the concrete and correct its forces until nothing changes. Aitken's rule relaxes the corrections."""
        relaxation, last = 1.0, None
        for _ in range(_ITERATIONS):
            if not self._solver.equilibrate():
                break
            state = self.read()
            if self._crack_further(state):
                relaxation, last = 1.0, None
                continue
            forces = _forces(state) + self._between
            strains, overstress = self._strains(forces), np.maximum(self._earlier, self._overstress)
            faces = zip(self._faces, overstress, self._open, strict=True)
            change = np.sum([face.concrete_forces(strains, *rest) for face, *rest in faces], axis=0) - self._between
            if np.abs(change).max() <= _TOLERANCE * np.abs(forces).max():
                self._earlier = overstress
                self._cracked_by_stage.append(self.cracked.copy())
                return state
            if last is not None and (spread := float(np.sum((change - last) ** 2))):
                relaxation = float(np.clip(-relaxation * np.sum(last * (change - last)) / spread, 0.1, 2.0))
            self._pull(self._between + relaxation * change)
            last = change
        return None

    def _crack_further(self, state: State) -> bool:
        """Crack the elements that have reached ft, and return True if there were any.

        With bonded bars that is judged by the moment, or else each cracked element would shield the next one. With
        none, the concrete acts as an arch, so its own stress counts too, and a crack relieves it for some distance.
        """
        moments = self._moments_at.under(state.concrete.actions)
        self._overstress = np.array([face.overstress(moments, prestressed=self._prestressed) for face in self._faces])
        bonded = np.where(self._overstress[0] >= self._overstress[1], *(face.has_bond for face in self._faces))
        reached = self._overstress.max(axis=0) >= 1
        lone = self.middles[~bonded & ~self.cracked & (reached | (state.ratios[CRACKING] >= 1))]
        reached |= ~bonded & (
            np.abs(self.middles[:, None] - lone).min(axis=1, initial=np.inf) <= self.member.height / 2
        )
        fresh = reached & ~self.cracked
        self.crack(fresh)
        return bool(fresh.any())

    def _pull(self, forces: Array) -> None:
        """Make these the mean tension of the concrete beside each layer."""
        self._between = forces
        arms = np.array([layer.depth - self.axis for layer in self.layers])
        along, moments = (np.diff(each, prepend=0, append=0) for each in (forces.sum(axis=0), arms @ forces))
        self._ops.remove("loadPattern", _PATTERN)
        self._ops.pattern("Plain", _PATTERN, _PATTERN)
        for node, force, moment in zip(self._nodes, along.tolist(), moments.tolist(), strict=True):
            self._ops.load(node, force, 0.0, moment)


def _forces(state: State) -> Array:
    return np.array([bar.force for bar in state.bars])
