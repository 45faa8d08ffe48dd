"""The length of an anchorage and of a lap, by FE beside the codes."""

import warnings
from collections.abc import Iterator

import numpy as np

from opsbond.fem.development import development_length, peak_by_fe
from opsbond.fem.results.anchorage_lengths import Anchorage
from opsbond.fem.results.records import AnchorageLength
from opsbond.materials import PlainBond, RangeWarning, Steel
from opsbond.materials.description import all_warnings, unchecked_copy
from opsbond.materials.quantities import Quantity, checked
from opsbond.models import Case
from opsbond.models.anchored_bar import AnchoredBar, anchored_bar
from opsbond.models.case import AnySpecimen, as_case
from opsbond.models.closed.development import SHORTEST
from opsbond.models.codes.anchorage_rules import Design, Rule, outside_their_range, rules
from opsbond.models.specimen import resolve
from opsbond.models.strength.anchorage import too_strong

_CALIBRATED = 60  # diameters: the longest anchorage to which the ribbed law was fitted
_PLOTTED = np.array([0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0])  # shares of the FE length


def anchorage(
    case: Case | AnySpecimen,
    *,
    bar: int | None = None,
    at: Quantity | None = None,
    stress: Quantity | None = None,
    fck: Quantity | None = None,
    gamma_c: float = 1.5,
    gamma_s: float = 1.15,
    lapped: Quantity = 1.0,
    wipe: bool = False,
) -> Anchorage:
    """Find the straight anchorage length and the lap length of a bar, by FE and by each code that applies.

    Args:
        case: A case or a specimen. A pull-out's `bonded_length` is ignored.
        bar: The index of the bar in a specimen that has several, from 0. By default it is the deepest layer.
        at: The position along that bar whose covers and stirrups are used, in mm. By default it is where the bond is
            weakest.
        stress: The stress to develop, in MPa. By default it is the yield stress, over `gamma_s` for Eurocode 2.
        fck: The characteristic strength of the concrete for the design rules, in MPa. By default it is fcm - 8.
        gamma_c: Eurocode 2's partial factor for concrete, 1.5 by default.
        gamma_s: Eurocode 2's partial factor for steel, 1.15 by default.
        lapped: The fraction of the bars that is lapped at one section, for Eurocode 2 (2004). The default is 1.
        wipe: If True, wipe any model that is live in OpenSees. By default a live model raises `LiveModelError`.

    Returns:
        The lengths in mm by each method, with FE first.

    Raises:
        ValueError: If an argument is out of range, or the chosen bar has no bond law that slips.
        LiveModelError: If OpenSees holds a model and `wipe` is False.
        SolverError: If OpenSees cannot be loaded, or a pull-out analysis does not converge.

    Example:
        >>> law = ob.RibbedBond(fcm=38, cover=40)
        >>> bar = ob.Pullout(bonded_length=300, diameter=16, material=ob.Steel(fy=500), bond=law)
        >>> by_fe = ob.anchorage(bar).lengths[0]
        >>> by_fe.name, round(by_fe.length / 16)
        ('FE', 28)
    """
    case = as_case(case)
    stress = None if stress is None else checked("stress", stress, 1, 7000, "MPa")
    design = Design(
        None if fck is None else checked("fck", fck, 5, 200, "MPa"),
        checked("gamma_c", gamma_c, 1, 3),
        checked("gamma_s", gamma_s, 1, 3),
        checked("lapped", lapped, 0.01, 1, "fraction"),
    )
    with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the result lists them
        chosen = anchored_bar(case.specimen, bar, at)
        by_fe, found = _by_fe(chosen, stress, wipe)
    part, material = chosen.segment, chosen.sound_material
    notes = [*chosen.notes, *part.notes]
    lengths = [by_fe]
    if reason := _no_codes(chosen):
        found.append(f"no code is shown, as {reason}")
    else:
        assert part.reference
        lengths += [_by_rule(rule, stress) for rule in rules(part.reference, material, design)]
        notes += _assumed(chosen, design)
        found += outside_their_range(part.reference, material, design)
        found += ["the codes' lengths are for a sound bar, and this one is corroded"] * bool(part.mass_loss)
    listed = dict.fromkeys((*all_warnings(case), *found))
    return Anchorage(tuple(lengths), chosen.pullout.diameter, tuple(notes), tuple(listed))


def _by_fe(chosen: AnchoredBar, stress: float | None, wipe: bool) -> tuple[AnchorageLength, list[str]]:
    """Return the FE length and its warnings. In rigid concrete a lap is two anchorages, so it has the same length."""
    specimen, part = chosen.pullout, chosen.segment
    needed = development_length(specimen, stress=stress, method="fe", wipe=wipe)
    area = resolve(specimen).bar.area
    longest = needed.length or _CALIBRATED * (specimen.diameter or 5.0)
    lengths = np.unique(np.maximum(longest * _PLOTTED, SHORTEST))
    peaks = [
        peak_by_fe(unchecked_copy(specimen, bonded_length=x), needed.stress * area, wipe) for x in lengths.tolist()
    ]
    curve = {"length_mm": np.r_[0.0, lengths], "stress_MPa": np.r_[0.0, peaks] / area}
    if needed.length is None:
        found = [f"by FE no length develops {needed.stress:.4g} MPa: {needed.reason}"]
    else:
        force = np.array([needed.stress * part.area])
        found = list(too_strong(chosen.over(needed.length), np.array([needed.length]), force, pulled=True))
        if part.law.kind == "ribbed" and needed.length > 1.01 * _CALIBRATED * (specimen.diameter or 0.0):
            found.append(f"the FE length is over the {_CALIBRATED} diameters to which the ribbed law is calibrated")
    lap = needed.length if specimen.diameter else None
    return AnchorageLength("FE", "mean", needed.stress, needed.length, lap, curve), found


def _by_rule(rule: Rule, stress: float | None) -> AnchorageLength:
    stress = rule.full_stress if stress is None else float(stress)
    stresses = np.linspace(0, stress, 101)
    curve = {"length_mm": np.array([rule.anchorage(value) for value in stresses.tolist()]), "stress_MPa": stresses}
    return AnchorageLength(rule.name, rule.basis, stress, rule.anchorage(stress), rule.lap(stress), curve)


def _no_codes(chosen: AnchoredBar) -> str | None:
    if chosen.layer.is_sheet or isinstance(chosen.segment.law, PlainBond):
        return f"their rules are for ribbed bars, and this is a {'sheet' if chosen.layer.is_sheet else 'plain bar'}"
    if not chosen.segment.reference:
        missing = " and ".join(chosen.segment.details.missing)
        return f"nothing gives the {missing}; describe the bar in a member, or give it a bond of kind = 'ribbed'"
    return None


def _assumed(chosen: AnchoredBar, design: Design) -> Iterator[str]:
    given, taken, material = chosen.segment.details, chosen.segment.reference, chosen.sound_material
    assert taken and taken.fcm
    if given.cover is None:
        yield "the law gives no cover, so the codes take one diameter, and two at the side, as its table does"
    if given.stirrups is None:
        yield "the law gives no amount of stirrups, so the codes take K_tr = 0.02, as the Model Code's table does"
    if taken.wrap:
        yield "of the codes, only Eq 6.1-19 counts the wrap"
    concrete = f"the design rules take fck = {design.characteristic(taken.fcm):g} MPa"
    if isinstance(material, Steel):
        factors = f"gamma_c = {design.gamma_c:g} and gamma_s = {design.gamma_s:g}"
        lapped = f"with {design.lapped:.0%} of the bars lapped at one place"
        yield f"{concrete} and fyk = {material.fy:g} MPa, and Eurocode 2 takes {factors}, {lapped}"
    else:
        yield f"{concrete}, and the bar's strength as given, with no factor for its environment"
    yield "a lap is taken with the same covers and clear spacing as one bar"
