"""Corrosion: its measures, and the residual properties of a bar's steel and bond."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, get_args

import numpy as np

from opsbond.materials.bars import Steel
from opsbond.materials.corrosion.pits import DEFAULT_FACTOR, FACTOR_RANGE, section_at_pit
from opsbond.materials.corrosion.wang_liu import RustRatio
from opsbond.materials.description import Description, input_error, unchecked_copy
from opsbond.materials.quantities import ConcreteStrength, Cover, within, word_or

BondRule = Literal["arc", "wang-liu", "mc2010"]

# Faraday's law for iron (55.845 g/mol, two electrons, 7.87 g/cm3), in mm a year for each microampere per cm2.
FARADAY = 10 * 55.845 / (2 * 96_485 * 7.87) * 1e-6 * 365.25 * 86_400
SONG_HOU = 1.196  # Eq 8

# The Model Code's residual bond of ribbed bars, without and with links: the middle of each range. Recalled.
TABLE_PENETRATIONS = (0.0, 0.05, 0.10, 0.25)
_TABLE = {False: (1.0, 0.60, 0.45, 0.325), True: (1.0, 0.975, 0.75, 0.675)}


def mass_loss_at(penetration: float, diameter: float) -> float:
    return 1 - (1 - min(2 * penetration / diameter, 1.0)) ** 2


def penetration_at(mass_loss: float, diameter: float) -> float:
    return diameter / 2 * (1 - math.sqrt(1 - mass_loss))


def model_code_share(penetration: float, confined: bool) -> float:
    """Return the residual fraction of bond. Beyond the table, it follows the power law through the last two rows."""
    (*_, x1, x2), (*_, y1, y2) = TABLE_PENETRATIONS, _TABLE[confined]
    if penetration <= x2:
        return float(np.interp(penetration, TABLE_PENETRATIONS, _TABLE[confined]))
    return float(y2 * (penetration / x2) ** (math.log(y2 / y1) / math.log(x2 / x1)))


class Corrosion(Description):
    """The rules by which corrosion reduces a bar's steel and bond.

    The amount of corrosion is given beside these rules, as the `mass_loss`, `penetration` or `current_density` of a bar
    or a zone. The constants of the "arc" and "mc2010" rules are recalled, and not confirmed.

    Example:
        >>> rules = ob.Corrosion(steel="area", bond=0.6)  # keep fy, and 60 % of the bond
        >>> zone = ob.Zone(start=0, end=600, mass_loss=0.08, corrosion=rules)
    """

    steel: Literal["song-hou", "area", "none"] = "song-hou"
    """Rule for the steel. "song-hou" reduces the area and the yield stress, so that the yield force falls to 1 - 1.196
    x mass loss. "area" leaves the yield stress unchanged. "none" leaves the steel unchanged.
    """
    ductility_loss: Annotated[float, within(0, 20)] = 3.0
    """Rate at which ductility is lost. The plastic strain at rupture is multiplied by 1 - ductility_loss x mass loss,
    but by at least 0.01. With pits, the loss of section at the pit replaces the mass loss. The default is recalled
    from tests by Cairns and others (2005), and not confirmed.
    """
    bond: Annotated[BondRule | float | None, word_or(get_args(BondRule), 0, 2, "fraction")] = None
    """Residual bond strength. In place of a number, name a rule: "arc" (Blomfors and others), "wang-liu" or "mc2010".
    If omitted, the rule is "arc" where the cover, the concrete and any stirrups are known, and otherwise "mc2010".
    Plain bars then keep their bond.
    """
    confined: bool | None = None
    """True if stirrups or a wrap hold the cracked cover. If omitted, it follows from the bond law or the beam."""
    bond_gain: bool = False
    """True to let light corrosion raise the bond before the cover cracks. Only Wang and Liu's model does so, and it
    becomes the default rule for a bar with a known cover and no stirrups.
    """
    cover: Cover | None = None
    """Clear cover that the corrosion cracks. If omitted, it is the bond law's or the beam's."""
    fc: ConcreteStrength | None = None
    """Cylinder strength of the concrete for these rules. If omitted, it is the beam's or the bond law's."""
    rust_ratio: RustRatio = 2.0
    """Volume of rust divided by that of the steel consumed, for Wang and Liu's model."""
    pitting_factor: Annotated[float, within(1, 50)] | None = None
    """Depth of the deepest pit divided by the mean penetration, which Val and Melchers (1997) put at 4 to 8. The
    section at the pit then limits the bar's strength and ductility, and sets the stress on an S-N curve. Give 1 for no
    pits. If omitted, there are none, except that an analysis in years takes 6 for steel with a `current_density`.
    """

    def _check(self) -> None:
        if has_pits(self) and self.steel == "none":
            raise input_error(("pitting_factor", "has no effect with steel = 'none'; remove one of them"))

    def _warnings(self) -> Iterator[str]:
        if (self.pitting_factor or 1.0) > FACTOR_RANGE[1]:
            yield f"pitting_factor = {self.pitting_factor:g} is above the 4 to 8 that Val and Melchers give"


def has_pits(rules: Corrosion) -> bool:
    return (rules.pitting_factor or 1.0) > 1


def with_pits(rules: Corrosion) -> Corrosion:
    """Return the rules with the default pitting factor, unless they have their own or leave the steel unchanged."""
    if rules.pitting_factor is not None or rules.steel == "none":
        return rules
    return rules.model_copy(update={"pitting_factor": DEFAULT_FACTOR})


def least_section(rules: Corrosion, mass_loss: float) -> float:
    """Return the fraction of the original area that is left at the deepest pit, or everywhere if there is none."""
    return 1.0 if rules.steel == "none" else section_at_pit(mass_loss, rules.pitting_factor or 1.0)


def greatest_mass_loss(rules: Corrosion) -> float:
    """Return the mass loss at which the bar's yield force has almost vanished."""
    return 0.83 if rules.steel == "song-hou" else 0.999


def yield_force_left(rules: Corrosion, mass_loss: float) -> float:
    """Return the fraction of a bar's yield force that the `steel` rule leaves, which may be none."""
    return max(1 - {"song-hou": SONG_HOU, "area": 1.0, "none": 0.0}[rules.steel] * mass_loss, 0.0)


def corroded_steel(rules: Corrosion, steel: Steel, mass_loss: float) -> tuple[float, Steel]:
    """Return the remaining fraction of the area, and the steel that acts on that area.

    A pit is too short to change the bar's stiffness, so the area is the mean one and the steel stands for the pit. Song
    and Hou's rule comes from tests on pitted bars, so the lesser of the two strengths applies, and not their product.
    """
    if rules.steel == "none":
        return 1.0, steel
    least = least_section(rules, mass_loss)
    at_pit = least / (1 - mass_loss)
    fy = steel.fy * min((1 - SONG_HOU * mass_loss) / (1 - mass_loss) if rules.steel == "song-hou" else 1, at_pit)
    rupture = steel.rupture_strain
    if rupture:
        ductility = max(1 - rules.ductility_loss * (1 - least if has_pits(rules) else mass_loss), 0.01)
        # Hardening must not take the force past the tensile strength of the pit's section.
        plastic = (rupture - steel.yield_strain) * min(ductility, at_pit)
        rupture = fy / steel.modulus + plastic
    return 1 - mass_loss, unchecked_copy(steel, fy=fy, rupture_strain=rupture)
