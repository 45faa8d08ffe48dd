"""The stress at which a spring ends a block of cycles, as a function of the slip at which it ends it."""

import numpy as np

from opsbond.fem.fatigue.spring_group import UNLOADED, SpringGroup
from opsbond.materials.fatigue.bond import grown_slip, log_growth_rate
from opsbond.materials.quantities import Array

_GRID = np.linspace(0, 1, 9)[:, None]


class SlipGrowthStep:
    """One block for the loaded springs of a `group`, from the slips `start` and the stresses `first`."""

    def __init__(self, group: SpringGroup) -> None:
        self.group, self._law, self._backbone = group, group.fatigue, group.backbone
        self._least = 0.1 * UNLOADED * group.backbone.peak
        self.start, self.first = group.slip, np.clip(group.stress, self._least, group.backbone.peak)
        self.slip, self.stress, self.forces = group.slip, group.stress, group.areas * self.first

    def _log_rate(self, stress: Array) -> tuple[Array, Array]:
        """Return the logarithm of the rate of growth, and the slip at that stress before any more cycles."""
        static = self.group.static_slip(stress)
        now = np.maximum(self.group.residual + stress / self.group.stiffness, static)
        return log_growth_rate(self._law, stress * self.group.strengths, static) if self._law else 0 * now, now

    def grown(self, stress: Array, cycles: float) -> Array:
        """Return the slip after `cycles` at this stress, as if there were no envelope."""
        rate, now = self._log_rate(stress)
        return grown_slip(self._law, now, rate, cycles) if self._law else now

    def added(self, cycles: float) -> Array:
        """Return the slip that these cycles would add at the first stresses."""
        return self.grown(self.first, cycles) - self._log_rate(self.first)[1]

    def acceleration(self) -> tuple[Array, Array]:
        """Return the logarithm of how much each rate has risen in this block, and the work that goes with it."""
        rate, now = self._log_rate(np.maximum(self.stress, self._least))
        work = self.group.areas * np.maximum(self.stress, 0) * np.maximum(self.slip - now, 0) * ~self._on_envelope
        return rate - self._log_rate(self.first)[0], work

    def guess(self, cycles: float, most: float) -> None:
        self._carried = self.group.stress
        self.solve_at(self.start + np.minimum(self.added(cycles), most * self.start), cycles)

    def hold(self, slip: Array, stress: Array) -> None:
        """Go back to an earlier trial, and give OpenSees elastic lines through it."""
        self.slip, self.stress = slip, stress
        self.group.set_elastic_lines(slip, stress)

    @property
    def residual(self) -> Array:
        """How far the stresses are from those that were last in equilibrium."""
        return np.asarray(np.abs(self.stress - self._carried))

    def solve_at(self, slip: Array, cycles: float) -> None:
        """Find the stress at which each spring would end the block at this slip, and the slope there."""
        most = np.maximum(self._backbone.stress(slip), 2 * self._least)
        low, high, columns = np.full_like(slip, self._least), most, np.arange(len(slip))
        for _ in range(4):
            stresses = low + (high - low) * _GRID
            slips = self.grown(stresses, cycles)
            cell = np.clip((slips <= slip).sum(axis=0), 1, len(_GRID) - 1)
            low, high = stresses[cell - 1, columns], stresses[cell, columns]
        before, after = slips[cell - 1, columns], slips[cell, columns]
        self._on_envelope = after <= slip
        self._slope = np.minimum((high - low) / np.maximum(after - before, 1e-300), self.group.stiffness)
        self.slip, self.stress = slip, np.where(self._on_envelope, most, low + self._slope * (slip - before))

    def set_lines(self) -> None:
        """Give OpenSees the tangents. None is negative, and those on the envelope stiffen with their residual.

        So the trials converge on the nearest stable equilibrium, and diverge only gradually where there is none.
        """
        slip = np.maximum(self.slip, 1e-9)
        rising = (self._backbone.stress(slip * (1 + 1e-6)) - self._backbone.stress(slip)) / (1e-6 * slip)
        steady = np.maximum(5 * self.residual, 1e-3 * np.maximum(self.stress, self._least)) / slip
        self._slope = np.where(self._on_envelope, np.maximum(rising, steady), np.maximum(self._slope, 1e-3 * steady))
        self.group.set_lines(self.slip, self.stress, self._slope)

    def follow(self, cycles: float) -> None:
        """Move to where OpenSees found equilibrium on the tangents."""
        slip = self.group.slips()
        self._carried = self.stress + self._slope * (slip - self.slip)
        self.solve_at(slip, cycles)
