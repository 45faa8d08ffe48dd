"""The exact pull-out solution for a specimen: its curve, its phases and its profiles."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from opsbond.materials.quantities import Array, Quantity, checked
from opsbond.models.closed.slip_field import SlipField, law_table
from opsbond.models.pullout import Pullout
from opsbond.models.specimen import resolve

_CHORD_ERROR = 3e-4  # of the peak load and the last slip: the greatest distance of the curve from a chord
_ZOOM = np.linspace(0, 1, 33)


class Phase(NamedTuple):
    """A length of the bar that is on one branch of the bond law.

    Attributes:
        name: "at rest", "elastic", "plastic", "softening" or "friction".
        start: The start of that length, in mm from the free end.
        end: Its end, in mm from the free end.
    """

    name: str
    start: float
    end: float


@dataclass(frozen=True, eq=False, repr=False)
class PulloutState:
    """The state of the whole bar at one point of the exact pull-out curve.

    Attributes:
        load: The force at the loaded end, in N.
        loaded_slip: The slip at the loaded end, in mm.
        free_slip: The slip at the free end, in mm.
        phases: The lengths on each branch of the bond law, from the free end on.
        x: Positions along the bar, in mm from the free end.
        slip: The slip at each position, in mm.
        bond_stress: The bond stress at each position, in MPa.
        bar_force: The force in the bar at each position, in N.
    """

    load: float
    loaded_slip: float
    free_slip: float
    phases: tuple[Phase, ...]
    x: Array
    slip: Array
    bond_stress: Array
    bar_force: Array

    def __repr__(self) -> str:
        slips = f"loaded_slip={self.loaded_slip:.6g}, free_slip={self.free_slip:.6g}"
        return f"PulloutState(load={self.load:.6g}, {slips}, phases={[phase.name for phase in self.phases]})"


class ExactPullout:
    """The exact pull-out solution of Mazaheripour et al., for an elastic bar in rigid concrete.

    It is exact for a multilinear bond law, and a curved law is first sampled to 0.005 % of its peak. Corrosion is
    included. The bar never yields or ruptures.

    Args:
        specimen: The pull-out specimen, a bar or a sheet.

    Attributes:
        specimen: The specimen that was given.

    Raises:
        TypeError: If `specimen` is not a `Pullout`.

    Example:
        >>> bond = ob.Bilinear(tau_max=4, s0=0.05, fracture_energy=0.5)
        >>> carbon = ob.FRP(modulus=200_000, strength=3000)
        >>> sheet = ob.Pullout(bonded_length=400, width=50, thickness=0.2, material=carbon, bond=bond)
        >>> round(ob.ExactPullout(sheet).peak_load)  # width sqrt(2 Gf E t)
        10000
    """

    def __init__(self, specimen: Pullout) -> None:
        if not isinstance(specimen, Pullout):
            raise TypeError(f"specimen: give a Pullout, not {type(specimen).__name__}")
        bar = resolve(specimen).bar
        slips, stresses, _ = law_table(bar.law)
        self.specimen, self._stiffness = specimen, bar.area * bar.material.modulus
        self._field = SlipField(slips, stresses, bar.perimeter / self._stiffness, specimen.bonded_length)

    @cached_property
    def _path(self) -> tuple[Array, Array]:
        """The parameters of the curve's points, and at each the two end slips and the loaded end's strain."""
        field = self._field
        at = field.grid(1.2 * field.slips[-1], 80)
        ends = np.array(field.ends(at))
        open_ = np.ones(len(at) - 1, dtype=bool)
        for _ in range(12):
            if not (spans := np.flatnonzero(open_)).size:
                break
            middles = (at[spans] + at[spans + 1]) / 2
            found, scale = np.array(field.ends(middles)), ends[1:].max(axis=1)[:, None]
            chord, offset = ((to - ends[1:, spans]) / scale for to in (ends[1:, spans + 1], found[1:]))
            length = np.hypot(*chord)
            open_[spans] = (np.abs(chord[0] * offset[1] - chord[1] * offset[0]) > _CHORD_ERROR * length) | (
                length > 0.05
            )
            at, open_ = np.insert(at, spans + 1, middles), np.insert(open_, spans + 1, open_[spans])
            ends = np.insert(ends, spans + 1, found, axis=1)
        extremes = [
            self._refined_maximum(at, ends[2], 2),
            *(self._refined_maximum(at, sign * ends[1], 1, sign, i) for i, sign in _reversals(ends[1])),
        ]
        at, order = np.unique(np.r_[at, extremes], return_index=True)
        return at, np.concatenate([ends, field.ends(np.array(extremes))], axis=1)[:, order]

    def _refined_maximum(self, at: Array, values: Array, row: int, sign: int = 1, near: int | None = None) -> float:
        """Return the parameter of the first maximum, or of the maximum `near` an index."""
        for _ in range(3):
            i = int(np.argmax(values >= values.max() - 1e-12 * abs(values.max()))) if near is None else near
            low, high, near = at[max(i - 1, 0)], at[min(i + 1, len(at) - 1)], None
            at = low + (high - low) * _ZOOM
            values = sign * self._field.ends(at)[row]
        return float(at[np.argmax(values >= values.max() - 1e-12 * abs(values.max()))])

    @property
    def curve(self) -> dict[str, Array]:
        """The arrays `load_N`, `loaded_slip_mm` and `free_slip_mm`, until the whole bar is on the law's last branch."""
        ends = self._path[1]
        free, loaded, strain = np.insert(ends, 0, 0.0, axis=1) if ends[1, 0] else ends.copy()
        return {"load_N": self._stiffness * strain, "loaded_slip_mm": loaded, "free_slip_mm": free}

    @property
    def peak_load(self) -> float:
        """The greatest load, in N."""
        return float(self._stiffness * self._path[1][2].max())

    @property
    def peak(self) -> PulloutState:
        """The state at which the peak load is first reached."""
        at, (_, _, strain) = self._path
        return self._state(at[np.argmax(strain >= strain.max() * (1 - 1e-12))])

    @property
    def snap_back(self) -> tuple[PulloutState, PulloutState] | None:
        """The states at which the loaded-end slip starts to decrease and to increase again, or None."""
        at, (_, loaded, _) = self._path
        reversals = _reversals(loaded)
        return (self._state(at[reversals[0][0]]), self._state(at[reversals[1][0]])) if len(reversals) > 1 else None

    def state(self, *, loaded_slip: Quantity | None = None, free_slip: Quantity | None = None) -> PulloutState:
        """Return the state of the bar at a given slip of one end.

        Args:
            loaded_slip: The slip of the loaded end, in mm. The first state with that slip is returned.
            free_slip: The slip of the free end in mm, in place of `loaded_slip`. The last state with it is returned.

        Returns:
            The load, the end slips, and the profiles along the bar.

        Raises:
            ValueError: If both slips or neither is given, or the slip is outside 0 to 10,000 mm.
        """
        if (loaded_slip is None) == (free_slip is None):
            raise ValueError("loaded_slip: give it or free_slip, and not both")
        if free_slip is not None:
            return self._state(float(self._field.parameter(np.array(checked("free_slip", free_slip, 0, 1e4, "mm")))))
        slip, (at, (_, loaded, _)) = checked("loaded_slip", loaded_slip, 0, 1e4, "mm"), self._path
        at, loaded = np.r_[at, self._field.parameter(np.array([2e4]))], np.r_[loaded, np.inf]
        for _ in range(10):
            i = max(int(np.argmax(loaded >= slip)), 1)
            at = at[i - 1] + (at[i] - at[i - 1]) * _ZOOM
            loaded = np.r_[self._field.ends(at[:-1])[1], np.inf]
        return self._state(at[0])

    def _state(self, parameter: float) -> PulloutState:
        field, length = self._field, self.specimen.bonded_length
        free, slipping = field.split(np.array([parameter]))
        rest = length - float(slipping[0])
        edges = np.r_[np.minimum(rest + field.zones(free)[0][0], length), length].tolist()
        last = int(np.flatnonzero(field.slopes).max(initial=-1))
        names = ["elastic" if m > 0 else "softening" if m < 0 else "plastic" for m in field.slopes[: last + 1]]
        names += ["friction"] * (len(field.slopes) - len(names))
        stretches = [("at rest", 0.0, rest), *zip(names, edges, edges[1:], strict=False)]
        groups = [list(same) for _, same in groupby((s for s in stretches if s[2] > s[1]), key=lambda s: s[0])]
        phases = tuple(Phase(group[0][0], group[0][1], group[-1][2]) for group in groups)

        x = np.union1d(np.linspace(0, length, 201), [phase.start for phase in phases])
        slip, strain = field.at(np.full_like(x, free[0]), np.maximum(x - rest, 0))
        stress = np.where(x < rest, 0.0, np.interp(slip, field.slips, field.stresses))
        force, free_slip = self._stiffness * strain, float(field.ends(np.array([parameter]))[0][0])
        return PulloutState(float(force[-1]), float(slip[-1]), free_slip, phases, x, slip, stress, force)


def _reversals(slips: Array) -> list[tuple[int, int]]:
    """Return the indices at which a slip reverses, each with 1 at a maximum and -1 at a minimum."""
    moves = np.diff(slips)
    real = np.flatnonzero(np.abs(moves) > 1e-9 * slips.max())
    signs = np.sign(moves[real]).astype(int)
    return [(int(real[i + 1]), int(signs[i])) for i in np.flatnonzero(np.diff(signs))]
