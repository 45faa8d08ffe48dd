"""Beams with corroded bars, from the database of Matthews, Palermo and Scott."""

from typing import Any

from opsbond.validation.databases.baselines import stress_block
from opsbond.validation.databases.beam_study import study
from opsbond.validation.databases.beams import Estimate, Row, bars, stirrups
from opsbond.validation.databases.rows import Database, LeftOut, Record, number, word

_SIZES = "W (mm)", "D (mm)", "L (mm)", "Shear Span (mm)", "Bottom Cover (mm)", "Tension Ratio (%)"
_STRENGTHS = "fy (MPa)", "fsu (MPa)", "fc (MPa)", "M_max_exp"
_OR_ZERO = "Top Cover (mm)", "Comp Ratio (%)", "Volumetric Ratio", "Mass Loss (%)", "Lc (mm)"
_WORDS = "Test_Type", "Longitudinal_Type", "End_Anchorage"
_LOSSES = {"No corrosion": 0, "Mass loss up to 10 %": 10, "Mass loss of 10 to 20 %": 20, "Mass loss over 20 %": 100}
_PLAIN, _BARE, _SHORT = "Plain bars", "No stirrups", "Shear span under twice the bar depth"
_FRICTION = "Straight, corroded, ribbed bars with no stirrups"
_RUPTURE, _MODULUS = 0.1, 200_000.0
_STIRRUP_SPACING = 100.0  # mm: any will do, as only their area on each mm counts


def _row(record: Record) -> Row:
    test = str(record["Test_Type"]).upper()
    if "CONT" in test or not test.startswith("SS") or not ("TPB" in test or "FPB" in test):
        raise LeftOut("not simply supported in three- or four-point bending")
    width, height, length, shear_span, cover, ratio, fy, fu, fc, moment = (
        number(record, column) for column in (*_SIZES, *_STRENGTHS)
    )
    top_depth, top_ratio, links, loss, corroded = (number(record, column, may_be_zero=True) for column in _OR_ZERO)
    if loss >= 100:
        raise LeftOut("no steel is left")
    plain = word(record, "Longitudinal_Type", "D", "P") == "P"
    hooked = word(record, "End_Anchorage", "S", "H-90", "H-180") != "S"
    area, depth, reduced = ratio * width * height / 100, height - cover, 1 - 0.009 * loss

    slope = (fu - fy) / reduced / (_RUPTURE * _MODULUS - fy / reduced)
    steel = {"kind": "steel", "fy": fy / reduced, "hardening": slope, "rupture_strain": _RUPTURE}
    main: dict[str, Any] = bars(area, width)
    main |= {"depth": depth, "material": steel} | ({"bond": {"kind": "plain", "fcm": fc}} if plain else {})
    main["anchored"] = "both" if hooked else "none"
    if loss:
        main["zones"] = [{"start": (length - corroded) / 2, "end": (length + corroded) / 2, "mass_loss": loss / 100}]
    layers = [main]
    if top_ratio:
        top = {"depth": top_depth, "material": steel, "bond": {"kind": "perfect"}}
        layers.append(bars(top_ratio * width * height / 100, width) | top)
    span = 2 * shear_span if "TPB" in test else max(min(3 * shear_span, 0.9 * length), 2 * shear_span)
    beam: dict[str, Any] = {"width": width, "height": height, "length": length, "span": span, "shear_span": shear_span}
    if links:
        beam["stirrups"] = [stirrups(links / 100, width, _STIRRUP_SPACING, fy / reduced)]
    groups = {_PLAIN: plain, _BARE: not links, _SHORT: shear_span < 2 * depth}
    groups[_FRICTION] = loss > 0 and not (plain or hooked or links)
    return Row(
        "",
        {"beam": beam | {"concrete": {"fc": fc}, "bars": layers}},
        Estimate(1e6 * moment),
        {"Stress block": stress_block(width, depth, fc, area * fy)},
        (next(name for name, most in _LOSSES.items() if loss <= most), *filter(groups.get, groups)),
    )


CORRODED = Database(
    name="corroded-beams",
    title="Tested beams with corroded bars",
    source=(
        "Benjamin Matthews, Alessandro Palermo and Allan Scott (University of Canterbury), Monotonic Flexural Testing "
        "of Corroded Reinforced Concrete Beams Database: Data.csv of github.com/bma114/corroded-RC-beam-moment-capacity"
    ),
    columns=(*_SIZES, *_STRENGTHS, *_OR_ZERO, *_WORDS),
    words=_WORDS,
    row=_row,
    study=study,
    distinct=True,
    groups=(*_LOSSES, _PLAIN, _BARE, _FRICTION, _SHORT),
    remarks=(
        "The stress block takes the listed yield stress, which is already reduced for corrosion, on the uncorroded "
        "area, against 0.85 fc. It has no top bars and no hardening. No constant is fitted to the file, but "
        "two rules were each chosen after seeing the errors of one series: that corrosion leaves the bond of plain "
        "bars alone, and that a corroded bar keeps no more friction than the Model Code's table leaves."
    ),
    assumed=(
        "The listed fy and fsu are already reduced. Those of the new bar are the listed ones over 1 - 0.009 x the mass "
        "loss in percent, which is how the file's own columns are related. Song and Hou's rule then acts on them.",
        "The steel has a modulus of 200,000 MPa, and hardens in a straight line to fsu at a strain of 0.10.",
        "The file has no bar sizes. The area is made of 2, 3, 4 or 1 bars of a stock size, whichever fits first to "
        "2 %, and otherwise of two bars. The covers are to the bars' centres.",
        "The span is twice the shear span in three-point bending. Otherwise it is three times, but at most 0.9 of the "
        "length. There is no self-weight, and no load during corrosion.",
        "fc is taken as a cylinder strength, though some are of cubes. The concrete is otherwise the default.",
        "Ribbed bars get their law from the beam, as any bar with no bond key does. The volumetric ratio of stirrups "
        "is read as the area of two legs over the width and the spacing. A hooked end cannot slip. "
        "Top bars are sound, and perfectly bonded.",
        "The mean mass loss is even over the corroded length, which is centred. Its rules are the defaults.",
        "Plain bars have the plain law, which corrosion leaves alone. The rules for ribbed bars had left one series "
        "a third of its measured strength.",
    ),
    not_reproduced=(
        "Failure modes: the file lists none, so those of the FE model cannot be marked right or wrong.",
        "The weakest beams of one series with a single corroded bar and no stirrups. "
        "The friction that the FE model leaves them is too high.",
        "Shear, pits, spalling, corroded stirrups and the slip of hooks. Each can only lower a beam's strength.",
        "Series that are far from both calculations even with no corrosion. The file is a compilation, not checked "
        "against the original reports, and no row is dropped for its result.",
    ),
)
