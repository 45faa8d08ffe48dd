"""How a continuum failed, read from its cracks, its stresses and its bars at and after the peak."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

import numpy as np

from opsbond.fem.drivers.limits import CRACKING, CRUSHING, RUPTURE, YIELD, Limit
from opsbond.fem.drivers.states import Path, State
from opsbond.fem.quads import principal
from opsbond.fem.specimens.continuum.model import OVERSTRAIN, ContinuumModel, bar_tension
from opsbond.fem.specimens.diagnosis import BOND, FLEXURE, breakage
from opsbond.fem.specimens.reinforced_diagnosis import ReinforcedDiagnosis
from opsbond.materials import Steel
from opsbond.materials.quantities import Array

_NEAR_FC = 0.8
_OPEN = 5  # times the cracking strain
_UNLIKELY_STRAIN = 0.1  # in one cell

C = TypeVar("C", bound=ContinuumModel)


class ContinuumDiagnosis(ReinforcedDiagnosis[C]):
    """It suits a panel of any outline. That of a member can tell more."""

    _finer = "compare a finer mesh, and step_scale = 0.5"

    def _places(self, limit: Limit) -> Array | None:
        return None

    def events(self, path: Path) -> dict[str, int]:
        """It is driven at the load, so its displacement may turn back at any crack. That is no snap-back."""
        return {name: index for name, index in super().events(path).items() if name != "snap-back"}

    def failure_mode(self, path: Path) -> str | None:
        states = path.states[path.peak_index :]
        peak, last, broke = states[0], states[-1], breakage(states[-1])
        if broke and last.load >= 0.98 * peak.load:
            return broke
        if any(limit.name == YIELD.name for limit in self.model.final.intersection(last.reached)):
            return YIELD.name
        if mode := self._lost_bond(path, path.peak_index):
            return mode
        fall = states[: 1 + next((i for i, state in enumerate(states) if state.load < 0.85 * peak.load), len(states))]
        if fall[-1].load < 0.98 * peak.load or OVERSTRAIN in last.reached:
            return self._cause(fall)
        flat = last.load - path.loads[len(path.states) * 9 // 10 - 1] < 0.01 * last.load
        return broke or (YIELD.name if YIELD in last.reached and flat else None)

    def _cause(self, fall: Sequence[State]) -> str:
        """Return what gave way between the peak and the last of these states."""
        if self._bars_pulled_out(fall):
            return BOND
        concrete = self.model.body.is_concrete
        greatest = max(-principal(state.concrete.stresses[concrete])[1].min() for state in fall)
        if greatest > _NEAR_FC * self.model.concrete.fc:
            return CRUSHING.name
        return BOND if _bars_unloaded(fall) and self._slip_grew(fall[0], fall[-1]) else CRACKING.name

    def _bars_pulled_out(self, fall: Sequence[State]) -> bool:
        return _bars_unloaded(fall) and self._pulled_out_share(fall[-1]) > 0.5

    def _slip_grew(self, peak: State, after: State) -> bool:
        """Return True if, at most of the springs of some bar, it went on beyond the peak of their law."""
        for layer, then, now in zip(self.model.layers, peak.bars, after.bars, strict=True):
            beyond = (np.abs(now.slip) > np.maximum(layer.bond.peak_slip, np.abs(then.slip)))[layer.bond.has_spring]
            if beyond.size and beyond.mean() > 0.5:
                return True
        return False

    def _cracks_cross_bond(self, peak: State) -> bool:
        """Return True if the concrete has cracked where springs hold a bar, and so shortens its anchorage."""
        cracked = _OPEN * self.model.concrete.ft / self.model.concrete.modulus
        for layer, bar in zip(self.model.layers, peak.bars, strict=True):
            if layer.slips:
                held, beside = layer.bond.has_spring, bar.strain - np.diff(bar.slip) / np.diff(layer.x)
                if (beside[held[1:] & held[:-1]] > cracked).any():
                    return True
        return False

    def _has_elastic_tension(self, peak: State) -> bool:
        """Return True if a tenth of the tension is in layers that have not yielded, and so follows the cracks."""
        forces = np.array([max(bar.force.max(), 0) for bar in peak.bars])
        return bool(forces @ (peak.ratios[YIELD].max(axis=1) < 1) > 0.1 * forces.sum())

    def _peak_warnings(self, path: Path, peak: State, mode: str | None) -> Iterator[str]:
        finer = self._finer
        if mode == RUPTURE.name and YIELD in peak.reached:
            yield f"the strain of a yielded bar at a crack, and so its rupture, depends on the mesh; {finer}"
        elif mode == "bearing":
            yield f"a peak load in bearing depends on the mesh and the step; {finer}"
        elif mode in (CRACKING.name, CRUSHING.name):
            strength = "ft" if mode == CRACKING.name else "fc"
            yield f"the peak rests on the concrete's {strength}, the mesh and the step; {finer}"
        elif mode == FLEXURE and YIELD not in peak.reached:
            yield f"the concrete crushes while the bars are elastic, so the peak may move by 5 % with the step; {finer}"
        elif mode not in (None, "shear") and (
            self._cracks_cross_bond(peak) if mode == BOND else self._has_elastic_tension(peak)
        ):
            yield f"the peak depends on the mesh and the step, which decide where the cracks form; {finer}"
        crushed = next((s.load for s in path.states[: path.peak_index] if OVERSTRAIN in s.reached), peak.load)
        if peak.load > 1.05 * crushed:
            yield (
                f"the compressed face passes its crushing strain above a wide crack at {crushed / 1e3:.4g} kN; the "
                "rest of the peak rests on how gently the concrete is assumed to soften, and depends on the mesh"
            )
        yield from self._layer_warnings(path, mode)
        for layer, bar in zip(self.model.layers, peak.bars, strict=True):
            unbreakable = isinstance(layer.material, Steel) and not layer.material.rupture_strain
            if unbreakable and (strain := bar.strain.max()) > _UNLIKELY_STRAIN:
                yield f"{layer.name}: the steel is strained by {strain:.1%} at a crack; give it a rupture_strain"


def _bars_unloaded(fall: Sequence[State]) -> bool:
    return bar_tension(fall[-1]) < 0.98 * bar_tension(fall[0])
