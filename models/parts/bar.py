"""The descriptions of reinforcing bars, and of the zones along them."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

from pydantic import Field

from opsbond.materials import FRP, MC2010, AnyBar, AnyBond, BondLaw, Corrosion, RibbedBond, Steel, SteelFatigue
from opsbond.materials.bond.harajli import HarajliForm
from opsbond.materials.bond.law import yield_loss_constants
from opsbond.materials.bond.mc2010_factors import yield_problem
from opsbond.materials.corrosion.rules import greatest_mass_loss
from opsbond.materials.description import Path, input_error
from opsbond.materials.fatigue.steel import MOST_LOSS
from opsbond.materials.quantities import Count, Cover, Diameter, StirrupSpacing, within
from opsbond.materials.units import advice
from opsbond.models.parts.corrodible import Corrodible, corrosion_key, mass_loss_of
from opsbond.models.parts.stretch import Anchored, Position, Stretch, anchors, overlaps


class Zone(Stretch, Corrodible):
    """A length of bar with its own bond law, its own corrosion, or both.

    Whatever a zone omits is taken from its bar. Its corrosion replaces the bar's, so `mass_loss=0` makes it uncorroded.

    Example:
        >>> unbonded = ob.Zone(start=400, end=4000, bond=ob.NoBond())
        >>> corroded = ob.Zone(start=0, end=400, mass_loss=0.08)
    """

    bond: AnyBond | None = None
    """Bond law within the zone. If omitted, it is the bar's."""

    def _check(self) -> None:
        super()._check()
        if not (self.bond or corrosion_key(self) or self.corrosion):
            raise input_error(("bond", "is missing; give the zone a bond or a mass_loss"))


class Bar(Corrodible):
    """Bars of one size and material."""

    material: AnyBar
    """Steel or FRP, with its properties before any corrosion."""
    bond: AnyBond
    """Bond law before any corrosion. It applies outside any zone that has its own."""

    @property
    def _diameter(self) -> float:
        raise NotImplementedError

    @property
    def _count(self) -> float:
        return 1

    @property
    def _zones(self) -> Sequence[Zone]:
        return ()

    @property
    def area(self) -> float:
        """The total cross-sectional area of the bars before any corrosion, in mm2."""
        return self._count * math.pi * self._diameter**2 / 4

    @property
    def perimeter(self) -> float:
        """The total perimeter of the bars, in mm."""
        return self._count * math.pi * self._diameter

    def _check(self) -> None:
        super()._check()
        if any(yield_loss_constants(law) for law in bond_laws(self)) and (problem := yield_problem(self.material)):
            raise input_error(("material", problem))
        places: list[tuple[Path, Corrodible]] = [((), self), *((("zones", i), z) for i, z in enumerate(self._zones))]
        for at, place in places:
            if place.corrosion and not any(
                corrosion_key(other) for _, other in places if not at or other in (self, place)
            ):
                raise input_error(((*at, "corrosion"), "has nothing to act on; give a mass_loss too"))
            source = place if corrosion_key(place) else self
            if not (key := corrosion_key(source)):
                continue
            if not isinstance(self.material, Steel):
                raise input_error(((*at, key), "is for steel, and FRP does not corrode; remove it"))
            loss, most = (
                mass_loss_of(source, self._diameter),
                greatest_mass_loss(place.corrosion or self.corrosion or Corrosion()),
            )
            if loss > most:
                gone = f"a mass loss of {100 * loss:.4g} % leaves no strength"
                remedy = f"mass_loss is a fraction, of at most {most:g}"
                if loss <= greatest_mass_loss(Corrosion(steel="area")):
                    remedy += " unless corrosion.steel = 'area'"
                raise input_error(
                    ((*at, corrosion_key(place) or "corrosion"), f"{gone}; {remedy}. Leave out a bar that is gone")
                )
            if loss > MOST_LOSS and isinstance(self.material.fatigue, SteelFatigue):
                beyond = f"is beyond the mass loss of {MOST_LOSS:g} at which Song and Hou's pitting factor ends"
                raise input_error(((*at, key), f"{beyond}; give the steel fatigue of kind = 's-n'"))

    def _warnings(self) -> Iterator[str]:
        for law in dict.fromkeys(bond_laws(self)):
            if not isinstance(law, MC2010 | HarajliForm | RibbedBond):
                continue
            if isinstance(self.material, FRP) and not isinstance(law, RibbedBond):
                yield f"the {law.kind} law comes from tests on ribbed steel bars, not FRP"
            if law.diameter and abs(law.diameter / self._diameter - 1) > 0.02:
                yield f"the {law.kind} law has diameter = {law.diameter:g}, but the bar has {self._diameter:g}"


class ZonedBar(Bar):
    """Bars side by side, whose bond and corrosion may vary along them and whose ends may be anchored."""

    diameter: Diameter
    """Diameter of one uncorroded bar."""
    count: Count
    """Number of bars side by side."""
    zones: Annotated[tuple[Zone, ...], Field(max_length=200)] = ()
    """Lengths with their own bond or corrosion. They may touch but not overlap. If omitted, the bars are uniform."""
    anchored: Anchored = "none"
    """Ends that cannot slip at all, as with an ideal hook or plate: "none", "left", "right" or "both"."""

    @property
    def _diameter(self) -> float:
        return self.diameter

    @property
    def _count(self) -> float:
        return self.count

    @property
    def _zones(self) -> Sequence[Zone]:
        return self.zones

    def _check(self) -> None:
        super()._check()
        if problems := list(overlaps("zones", self.zones)):
            raise input_error(*problems)


class BarLayer(ZonedBar):
    """A layer of equal bars in a beam, a member or a column, by default along its whole length.

    Bond, a hook, a head or an anchored end must hold it. Two layers at one depth that overlap are a lap.

    Example:
        >>> zone = ob.Zone(start=0, end=600, mass_loss=0.05)
        >>> layer = ob.BarLayer(count=3, diameter=16, depth=355, material=ob.Steel(fy=500), zones=[zone])
        >>> round(layer.area)
        603
    """

    bond: AnyBond = RibbedBond()
    """Bond law before any corrosion. It applies outside any zone that has its own. If omitted, it is the ribbed law,
    derived from the beam's covers, concrete and stirrups.
    """
    side_cover: Cover | None = None
    """Clear cover at the sides. If omitted, it is the beam's least cover to the top or bottom face, or less if the bars
    would be under a diameter apart. A single bar is then central.
    """
    depth: Annotated[float, within(1, 20_000, "mm")]
    """Distance from the top face to the centres of the bars."""
    count: Count | None = None  # type: ignore[assignment]
    """Number of bars side by side. It is omitted if `spacing` is given."""
    spacing: StirrupSpacing | None = None
    """Distance between the centres of the bars of a slab, in place of `count`. The strip then has its width over the
    spacing of them, and `area` and `perimeter` are those of one metre. If omitted, `count` is needed.
    """
    start: Position | None = None
    """Distance from the left end of the member to the start of the bars. If omitted, they start at that end."""
    end: Position | None = None
    """Distance from the left end of the member to the end of the bars. If omitted, they reach its right end."""
    hooked: Anchored | None = None
    """Ends with a standard hook or bend, which slips and has a strength of its own: "none", "left", "right" or "both".
    The bar's end is then the outside of the bend. If omitted, there is no hook.
    """
    headed: Anchored | None = None
    """Ends with a head, which slips and has a strength of its own: "none", "left", "right" or "both". If omitted,
    there is no head.
    """
    head_diameter: Annotated[float, within(5, 500, "mm")] | None = None
    """Diameter of a round head. If omitted, its net area is four times the bar's."""

    @property
    def _count(self) -> float:
        return self.count or 1000 / (self.spacing or math.inf)

    def _check(self) -> None:
        if (self.count is None) == (self.spacing is None):
            key, problem = ("count", "is missing") if self.count is None else ("spacing", "is given beside count")
            raise input_error((key, f"{problem}; give either the count of the bars, or their spacing in a slab"))
        if self.spacing and self.spacing <= self.diameter:
            raise input_error(("spacing", f"leaves no room between the bars; give more than {self.diameter:g} mm"))
        super()._check()
        if self.end is not None and self.end < (least := (self.start or 0.0) + 3 * self.diameter):
            hint = advice(self.end, "mm", least, 100_000)
            raise input_error(("end", f"leaves next to no bar; give at least {least:g} mm{hint}"))
        taken: set[float] = set()
        for key in ("anchored", "hooked", "headed"):
            if taken & (ends := set(anchors(getattr(self, key) or "none", 0, 1))):
                raise input_error((key, "is for an end that is held already; give one of anchored, hooked and headed"))
            taken |= ends
        if self.head_diameter and self.headed in (None, "none"):
            raise input_error(("head_diameter", "has no head to describe; say which ends are headed"))
        if self.head_diameter and self.head_diameter <= 1.2 * self.diameter:
            raise input_error(("head_diameter", f"is too small to bear; give more than {1.2 * self.diameter:g} mm"))


class BarLayout(NamedTuple):
    """The diameter, number and zones of the bars of a pull-out specimen or a layer."""

    diameter: float
    count_of_bars: float
    zones: Sequence[Zone]


def layout_of(bar: Bar) -> BarLayout:
    return BarLayout(bar._diameter, bar._count, bar._zones)


def bond_laws(bar: Bar) -> list[BondLaw]:
    """Return the bond laws of a bar and of its zones."""
    return [bar.bond, *(zone.bond for zone in bar._zones if zone.bond)]


def runs_straight_through(bar: BarLayer) -> bool:
    """Return True for a whole number of bars that give no start or end, and have neither a hook nor a head."""
    return not (bar.start or bar.end or bar.spacing or {bar.hooked, bar.headed} - {None, "none"})
