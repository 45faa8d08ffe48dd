"""The part of a diagnosis that every model with deformable concrete shares: which bar or sheet gave way."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from opsbond.fem.drivers.limits import (
    ANCHORAGE,
    CRACKING,
    CRUSHING,
    SHEET_DEBONDING,
    SHEET_LIMIT,
    SHEET_RUPTURE,
    YIELD,
    Limit,
)
from opsbond.fem.drivers.states import Path, State
from opsbond.fem.specimens.diagnosis import BOND, BREAKAGES, DEBONDING, FLEXURE, Diagnosis, M
from opsbond.materials.quantities import Array

_OF_CONCRETE = FLEXURE, CRACKING.name, CRUSHING.name, "shear", "bearing"


class ReinforcedDiagnosis(Diagnosis[M]):
    @abstractmethod
    def _places(self, limit: Limit) -> Array | None:
        """Return the position along the specimen of each of a limit's ratios, if they have one."""

    def position(self, state: State, event: str) -> float | None:
        """It is the middle of the leftmost element that is as near to the event as any."""
        limits = (limit for limit in state.ratios if limit.name == event)
        return next((x for limit in limits if (x := self._position(state, limit)) is not None), None)

    def _position(self, state: State, limit: Limit, layer: int | slice = slice(None)) -> float | None:
        if (places := self._places(limit)) is None:
            return None
        ratios = state.ratios[limit][layer]
        near = ratios >= ratios.max() - 1e-3 * abs(ratios.max())
        return float(np.resize(places, state.ratios[limit].shape)[layer][near].min())

    def _part_at(self, state: State, limit: Limit) -> tuple[str, float | None]:
        layer = nearest_layer(state, limit)
        return self.model.layers[layer].name, self._position(state, limit, layer)

    def failed_part(self, path: Path, mode: str) -> tuple[str | None, float | None]:
        layers, peak, last = self.model.layers, path.states[path.peak_index], path.states[-1]
        for limit in (*BREAKAGES, YIELD):
            if limit in last.reached and mode == BREAKAGES.get(limit, limit.name):
                return self._part_at(last, limit)
        if mode == FLEXURE and YIELD in peak.reached and self.model.analysis.kind != "fatigue":
            return self._part_at(peak, YIELD)
        if mode in _OF_CONCRETE:
            return f"{self.specimen}.concrete", self.position(peak, CRUSHING.name if mode == FLEXURE else mode)
        slipped = [
            (float(slip.max()), layer.name, float(layer.x[slip.argmax()]))
            for layer, bar in zip(layers, peak.bars, strict=True)
            if layer.slips and mode == (DEBONDING if layer.source.is_sheet else BOND)
            for slip in [np.abs(bar.slip) / layer.bond.peak_slip]
        ]
        return max(slipped)[1:] if slipped else (None, None)

    def notes(self, last: State, mode: str | None) -> Iterator[str]:
        layers = self.model.layers
        if ANCHORAGE in last.reached:
            i = nearest_layer(last, ANCHORAGE)
            force = last.bars[i].force[last.ratios[ANCHORAGE][i].argmax()]
            yield (
                f"{layers[i].name}: the run ends as these bars reach {force / 1e3:.4g} kN, the pull-out "
                "strength of their length beyond that section, which stands for splitting from a flexural crack"
            )
        if SHEET_LIMIT in last.reached:
            name = layers[nearest_layer(last, SHEET_LIMIT)].name
            yield f"{name}: it reached its limit on strain, which stands for debonding at a flexural crack"
        elif mode == DEBONDING:
            yield "the bond springs of a sheet failed before any limit on its strain was reached"
        if mode and any(layer.source.is_sheet for layer in layers):
            yield "with sheets, the failure mode cannot be relied on: it is right for only about half of tested beams"

    def _lost_bond(self, path: Path, index: int) -> str | None:
        """Return the failure mode if the peak at this state was set by the bond of a sheet or of the bars."""
        if self._sheet_shed_the_load(path.states[index:]):
            return DEBONDING
        if self._pulled_out_share(path.states[index]) > 0.5:
            return BOND
        return DEBONDING if any(SHEET_DEBONDING in state.reached for state in path.states[: index + 1]) else None

    def _pulled_out(self, state: State) -> list[int]:
        """Return the layers of bars whose force is set by an anchorage that has failed, and not by their steel."""
        bars = [(i, layer) for i, layer in enumerate(self.model.layers) if not layer.source.is_sheet]
        return [i for i, layer in bars if layer.bond.pulls_out(state.bars[i]) and state.ratios[YIELD][i].max() < 1]

    def _pulled_out_share(self, state: State) -> float:
        """Return their share of the moment that the bars carry, where the greatest of their forces is."""
        if not (pulled_out := self._pulled_out(state)):
            return 0.0
        layers, worst = self.model.layers, max(pulled_out, key=lambda i: state.bars[i].force.max())
        middles, most = [(layer.x[1:] + layer.x[:-1]) / 2 for layer in layers], state.bars[worst].force
        places, moments = middles[worst][most >= 0.95 * most.max()], []
        for layer, x, bar, arm in zip(layers, middles, state.bars, self._lever_arms(), strict=True):
            # A layer on the other face counts for nothing, and one that is lapped with it only for its force there.
            there = max(float(np.interp(places, x, bar.force).max()), 0.0)
            alongside = (
                layer.source.start <= layers[worst].source.start and layers[worst].source.end <= layer.source.end
            )
            moments.append(arm * (bar.force.max() if there and alongside else there))
        total = sum(moment for moment, layer in zip(moments, layers, strict=True) if not layer.source.is_sheet)
        return float(sum(moments[i] for i in pulled_out) / max(total, 1e-300))

    def _lever_arms(self) -> list[float]:
        """Return the weight of each layer's force in the bending moment."""
        return [1.0] * len(self.model.layers)

    def _softened(self, states: Sequence[State], *, sheets: bool) -> list[int]:
        """Return the layers of bars, or the `sheets`, that have a spring past its peak in any of these states."""
        layers = [(i, layer) for i, layer in enumerate(self.model.layers) if layer.source.is_sheet == sheets]
        return [i for i, layer in layers if any(layer.bond.softens(state.bars[i]) for state in states)]

    def _sheet_shed_the_load(self, states: Sequence[State]) -> bool:
        """Return True if the load fell from the first of these states because a sheet debonded, and not a bar.

        Each layer's loss is taken where it is greatest, since a sheet may slide off at one end while its greatest force
        hardly changes.
        """
        fallen = next((i for i, state in enumerate(states) if state.load < 0.98 * states[0].load), len(states) - 1)
        pairs = zip(states[0].bars, states[fallen].bars, strict=True)
        forces = np.array([(before.force.max(), (before.force - after.force).max()) for before, after in pairs])
        (held, lost), sheets = forces.T * self._lever_arms(), self._softened(states[: fallen + 1], sheets=True)
        return bool(sheets and lost[sheets].sum() > max(np.delete(lost, sheets).sum(), 0.05 * held[sheets].sum()))

    def _layer_warnings(self, path: Path, mode: str | None) -> Iterator[str]:
        layers, states, peak = self.model.layers, path.states, path.peak_index
        if mode not in (BOND, CRACKING.name):
            for i in self._pulled_out(states[peak]):
                yield f"{layers[i].name}: these bars had lost their anchorage at the peak"
        cracked, sheets = path.preload.events.get(CRACKING.name), [each for each in layers if each.source.prestrain]
        if sheets and cracked and cracked.displacement < 0:
            face, camber = "top" if sheets[0].depth > 0 else "bottom", -states[0].displacement
            yield f"the prestress cracks the {face} face, and cambers the {self.specimen} by {camber:.3g} mm"
        peeled = next((i for i, state in enumerate(states) if SHEET_DEBONDING in state.reached), None)
        if peeled == 0:
            yield "a sheet peeled off before any load was applied; anchor its ends, or lower its prestrain"
        elif peeled is not None and peeled <= peak:
            load = max(state.load for state in states[:peeled])
            if load < 0.99 * states[peak].load:
                yield f"a sheet peeled off at {load / 1e3:.4g} kN, and the peak came later, without it"
        ending = next((BREAKAGES[at] for at in (SHEET_RUPTURE, SHEET_LIMIT) if at in states[-1].reached), None)
        ductile = any(np.isfinite(layer.yield_strains).any() for layer in layers)
        if mode and mode == ending and ductile and not any(YIELD in state.reached for state in states):
            more = f"the {self.specimen} may carry more without it"
            yield f"a sheet gave way before the bars yielded; the run ends there, but {more}"


def nearest_layer(state: State, limit: Limit) -> int:
    """Return the layer that is nearest to a limit."""
    return int(state.ratios[limit].max(axis=1).argmax())
