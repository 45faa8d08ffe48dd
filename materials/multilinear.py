"""Bond laws made of straight lines: any table, and Mazaheripour's six parameters for GFRP bars."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from opsbond.materials.bond import BondLaw
from opsbond.materials.description import refusal
from opsbond.materials.quantities import Array, BondStress, Slip

MAX_POINTS = 10_000
_CLOSEST = 1e-6  # mm: slips closer than this make a vertical line, which no spring can follow


class Multilinear(BondLaw):
    """Straight lines through the given points. The last stress holds for ever.

    A table that does not start at zero slip starts from the origin. A stress at zero slip is adhesion.
    """

    kind: Literal["multilinear"] = "multilinear"
    slips: Annotated[tuple[Slip, ...], Field(max_length=MAX_POINTS)]
    stresses: Annotated[tuple[BondStress, ...], Field(max_length=MAX_POINTS)]

    def _check(self) -> None:
        if len(self.stresses) != len(self.slips):
            counts = f"{len(self.stresses)} values for {len(self.slips)} slips"
            raise refusal(("stresses", f"has {counts}; give one stress for each slip"))
        for index, (before, slip) in enumerate(zip(self.slips, self.slips[1:], strict=False), start=1):
            if slip - before < _CLOSEST:
                cure = "sort the table by slip" if slip < before else "give a sudden drop a small width"
                raise refusal((("slips", index), f"{slip:g} follows {before:g}, but slips must rise; {cure}"))
        if not self.slips or self.slips[-1] == 0 or 0 < self.slips[0] < _CLOSEST:
            raise refusal(("slips", f"needs a point beyond zero slip, and none between 0 and {_CLOSEST:g} mm"))
        if max(self.stresses) < 1e-3:
            raise refusal(("stresses", "are all below 0.001 MPa; for an unbonded bar use kind = 'none'"))

    def _envelope(self, slip: Array) -> Array:
        origin = () if self.slips[0] == 0 else (0.0,)
        return np.asarray(np.interp(slip, origin + self.slips, origin + self.stresses))

    def _corners(self) -> Array:
        return np.array([slip for slip in self.slips if slip > 0])


class GFRPBond(BondLaw):
    """Mazaheripour, Barros, Sena-Cruz and Soltanzadeh, Eq 4.

    Straight lines through (0, tau_0), (s1, tau_m), (s2, tau_m) and (s3, tau_r), then tau_r for ever.
    """

    kind: Literal["gfrp"] = "gfrp"
    tau_0: BondStress
    tau_m: BondStress
    tau_r: BondStress
    s1: Slip
    s2: Slip
    s3: Slip

    def _check(self) -> None:
        if self.tau_m < max(self.tau_0, self.tau_r, 1e-3):
            raise refusal(("tau_m", "is the peak; make it positive, and at least tau_0 and tau_r"))
        if self.s1 < _CLOSEST:
            raise refusal(("s1", "must be positive; give the slip at which tau_m is reached"))
        if self.s2 < self.s1:
            raise refusal(("s2", f"is below s1; give {self.s1:g} mm or more"))
        if self.s3 - self.s2 < _CLOSEST:
            raise refusal(("s3", f"must lie beyond s2; give more than {self.s2:g} mm"))

    def to_multilinear(self) -> Multilinear:
        """The same law as a table."""
        slips = np.r_[0.0, self._corners()]
        return Multilinear(slips=tuple(slips), stresses=tuple(self._envelope(slips)))

    def _envelope(self, slip: Array) -> Array:
        stresses = [self.tau_0, self.tau_m, self.tau_m, self.tau_r]
        return np.asarray(np.interp(slip, [0, self.s1, self.s2, self.s3], stresses))

    def _corners(self) -> Array:
        return np.array([self.s1, self.s3] if self.s2 - self.s1 < _CLOSEST else [self.s1, self.s2, self.s3])
