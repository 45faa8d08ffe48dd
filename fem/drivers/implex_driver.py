"""Monotonic loading of a continuum, in steps that are sized by their error of integration.

OpenSees cannot take a step back. So one whose error is too great is not kept: short steps follow it until the damage
has caught up, as it must while a crack runs, and the path goes on from there.
"""

import math

import numpy as np

from opsbond.fem.drivers.driver import Driver, Watch
from opsbond.fem.drivers.implex import Implex
from opsbond.fem.drivers.protocols import ImplexModel
from opsbond.fem.drivers.states import Move, Preload, State
from opsbond.materials.quantities import Array

ELASTIC = 0.85  # the severity up to which the concrete counts as elastic
_CRACKED = 30  # the severity by which the first crack has formed
_SOFTENED = 0.8  # of the first stiffness
_WELL_BELOW = 0.8  # of the peak
MAX_STEPS = 3000
_TARGET_ERROR = 0.5  # of the error that is allowed
_SHRINK, _GROW = 0.5, 1.5
_SHORTEST = 8e-4  # of the displacement


class ImplexDriver(Driver[ImplexModel]):
    """Loads a live model to failure, from the state that it is in."""

    def __init__(
        self, model: ImplexModel, solver: Implex, preload: Preload, scale: float, load_limit: float = np.inf
    ) -> None:
        super().__init__(model, preload, scale, load_limit)
        self._solver, self._stiffness = solver, 0.0  # the stiffness is that of the first step

    def _run(self, watch: Watch) -> bool:
        model, solver, path = self._model, self._solver, self.path
        (node, dof, sign), now = model.gauge(0), path.states[0]
        size, factor = self._shortest_step(now), 0.0
        for _ in range(int(MAX_STEPS / self._scale)):
            if not solver.advance(node, dof, sign * size, factor):
                break
            error, (before, now) = solver.error(), (now, self._read())
            if not math.isfinite(error):
                break
            if error <= solver.allowed:
                path.add(now, Move())
                self._peak = max(self._peak, now.load)
                watch(now)
                if self._has_ended(now) or model.has_failed(path.states):
                    return True
            wanted = max(size * self._multiple(before, now, error), self._shortest_step(now))
            size, factor = wanted, min(wanted / size, _GROW)
        return False

    def _shortest_step(self, state: State) -> float:
        model = self._model
        return max(_SHORTEST * self._scale * abs(float(state.gauges[1]) - model.origin), model.scales.first_step)

    def _multiple(self, before: State, now: State, error: float) -> float:
        """Return the multiple of the last step to take next."""
        model, change = self._model, np.abs(now.gauges - before.gauges)
        most = float(np.clip(math.sqrt(_TARGET_ERROR * self._solver.allowed / max(error, 1e-12)), _SHRINK, _GROW))
        if (severity := model.severity(now)).max() < ELASTIC:
            most = _until(1.0, model.severity(before), severity) * self._scale / 2
        limits = model.step_limits(now)
        limits[1] *= self._share_of_limit(before, now, float(severity.max()))
        most = min(most, self._scale / max(float((change / limits).max()), 1e-12))
        for limit in model.final.intersection(now.ratios):
            most = min(most, _until(1.0, before.ratios[limit], now.ratios[limit]))
        return self._within_bond_laws(now, before, now, most, now.load > 0.9 * self._peak)

    def _share_of_limit(self, before: State, now: State, severity: float) -> float:
        """Steps are short at the first crack, whose load they would overstate, and long well below an earlier peak.

        That crack can set a peak only as it starts, or once it has taken some of the stiffness.
        """
        stiffness = (now.load - before.load) / (now.gauges[1] - before.gauges[1])
        self._stiffness = self._stiffness or stiffness
        if severity > _CRACKED:
            return 2.0 if stiffness > 0 and now.load < _WELL_BELOW * self._peak else 1.0
        return 0.5 if abs(severity - 1) < 0.06 or stiffness < _SOFTENED * self._stiffness else 1.0


def _until(value: float, before: Array, now: Array) -> float:
    """Return the multiple of a step after which the first of its ratios would reach a value."""
    rising = now > before
    return float(((value - now[rising]) / (now - before)[rising]).min(initial=np.inf))
