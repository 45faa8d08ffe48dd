"""How far a bar has corroded, and the share of its bond that this leaves."""

import warnings
from functools import lru_cache
from typing import Annotated, NamedTuple

from pydantic import ValidationError

from opsbond.materials import MC2010, AbbasEnvelope, BondLaw, Corrosion, PlainBond, RangeWarning, WangLiu
from opsbond.materials.corrosion import FARADAY, TABLE_PENETRATIONS, mass_loss_at, model_code_share
from opsbond.materials.description import Description, Path, cautions, refusal
from opsbond.materials.harajli import HarajliForm
from opsbond.materials.ideal import IdealBond
from opsbond.materials.quantities import within

_MEASURES = ("mass_loss", "penetration", "current_density")


class Corrodible(Description):
    """One measure of corrosion: `mass_loss` (a fraction), `penetration` (mm of radius), or `current_density`
    (microamperes per cm2) with `years`. `corrosion` overrides the rules by which it acts."""

    mass_loss: Annotated[float, within(0, 1, "fraction")] | None = None
    penetration: Annotated[float, within(0, 75, "mm")] | None = None
    current_density: Annotated[float, within(0, 1e5, "uA/cm2")] | None = None
    years: Annotated[float, within(0, 1000)] | None = None
    corrosion: Corrosion | None = None

    def _check(self) -> None:
        super()._check()
        given = [name for name in _MEASURES if getattr(self, name) is not None]
        if len(given) > 1:
            raise refusal((given[1], f"measures the same corrosion as {given[0]}; give only one of them"))
        if (self.current_density is None) != (self.years is None):
            missing = "years" if self.years is None else "current_density"
            raise refusal((missing, "is missing; give current_density with years, or mass_loss in their place"))

    @property
    def _measure(self) -> str | None:
        """The key that gives the corrosion."""
        return next((name for name in _MEASURES if getattr(self, name) is not None), None)

    def _loss(self, diameter: float) -> float:
        if self.mass_loss is not None:
            return self.mass_loss
        return mass_loss_at(self.penetration or FARADAY * (self.current_density or 0) * (self.years or 0), diameter)


class Site(NamedTuple):
    """What a specimen knows of the concrete around a bar."""

    fc: float | None = None
    cover: float | None = None
    wrapped: bool = False


class BondShare(NamedTuple):
    share: float
    rule: str  # in words, for the result
    doubts: tuple[str, ...] = ()


def bond_share(law: BondLaw, rules: Corrosion, penetration: float, diameter: float, site: Site, at: Path) -> BondShare:
    """What corrosion leaves of `law`. `at` is the place of the rules, for errors."""
    if rules.bond == 0:
        return BondShare(0.0, "no bond is left, as given")
    if isinstance(law, IdealBond):
        unused = f"corrosion.bond has no effect on kind = '{law.kind}'; choose a law that slips"
        doubts = (unused,) * (law.kind == "perfect" and rules.bond not in (None, 1))
        return BondShare(1.0, "the bond stays perfect" if law.kind == "perfect" else "", doubts)
    if isinstance(rules.bond, float):
        return BondShare(rules.bond, f"bond x {rules.bond:g}, as given")
    if isinstance(law, PlainBond) and not rules.bond:
        no_rule = "no rule reduces the bond of a corroded plain bar; if its cover has spalled, give corrosion.bond"
        return BondShare(1.0, "the bond is left as it is, as the rules are for ribs that split the cover", (no_rule,))
    if held := _already_corroded(law):
        if rules.bond:
            raise refusal(((*at, "bond"), f"would count corrosion twice, as the law has a {held}; remove one of them"))
        return BondShare(1.0, f"the bond is left as it is, as the law's {held} stands for the corrosion")

    confined = site.wrapped or _has_confinement(law) if rules.confined is None else rules.confined
    why = ""
    if rules.bond == "wang-liu" or not (rules.bond or confined):
        fc = rules.fc or site.fc or getattr(law, "fc", None) or getattr(law, "fcm", None)
        cover = rules.cover or getattr(law, "cover", None) or site.cover
        if fc and cover:
            found = _by_wang_liu(fc, diameter, cover, rules.rust_ratio, penetration, rules.bond_gain)
        else:
            found = f"corrosion.{'cover' if fc else 'fc'} is not given"
        if isinstance(found, BondShare):
            unfit = "Wang and Liu leave out stirrups and wraps, so they should overstate the loss of bond here"
            return found._replace(doubts=found.doubts + (unfit,) * confined)
        if rules.bond:
            raise refusal(((*at, "bond"), f"cannot be 'wang-liu', as {found}; mend that, or give 'mc2010' or a number"))
        why = f" (not by Wang and Liu, as {found})"
    share, last = model_code_share(penetration, confined), TABLE_PENETRATIONS[-1]
    beyond = f"the Model Code's table ends at a penetration of {last:g} mm, so the corroded bond is extrapolated"
    rule = f"bond x {share:.3g} by the Model Code's table for bars {'with' if confined else 'without'} stirrups{why}"
    return BondShare(share, rule, (beyond,) * (penetration > last * (1 + 1e-9)))


def _already_corroded(law: BondLaw) -> str | None:
    if isinstance(law, AbbasEnvelope) and law.mass_loss:
        return "mass_loss"
    return "crack_width" if isinstance(law, MC2010) and law.factors and law.factors.crack_width else None


def _has_confinement(law: BondLaw) -> bool:
    if isinstance(law, HarajliForm):
        return bool(law.stirrup_area or law.wrapped)
    return isinstance(law, MC2010) and law.stirrups


@lru_cache(256)
def _by_wang_liu(
    fc: float, diameter: float, cover: float, rust_ratio: float, penetration: float, gain: bool
) -> BondShare | str:
    """Their ratio, or why there is none."""
    try:
        with warnings.catch_warnings(action="ignore", category=RangeWarning):
            model = WangLiu(fc=fc, diameter=diameter, cover=cover, rust_ratio=rust_ratio)
    except ValidationError as error:
        detail = error.errors()[0]
        return f"the {detail['loc'][0]} {detail['msg'].removeprefix('Value error, ').partition(';')[0]}"
    ratio = model._strength(penetration) / model._strength(0.0)
    share, capped = (ratio, "") if gain or ratio <= 1 else (1.0, f", capped from {ratio:.3g}")
    doubts = (*cautions(model), *filter(None, [model._doubt(penetration)]))
    return BondShare(share, f"bond x {share:.3g} by Wang and Liu, with a cover of {cover:.3g} mm{capped}", doubts)
