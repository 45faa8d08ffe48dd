"""The ribbed law of one segment of a bar, completed from the member, with notes on how it was derived."""

from pydantic import ValidationError

from opsbond.materials import FRP, RibbedBond, Steel
from opsbond.materials.bond.details import MAX_KTR, Details
from opsbond.materials.bond.law import stated_details
from opsbond.materials.bond.ribbed import completed_law, completion_warnings, pullout_share
from opsbond.materials.bond.scaled import scaled
from opsbond.materials.description import Path, input_error
from opsbond.models.resolving.site import Clamping, Site
from opsbond.models.resolving.wrapped_bond import PlacedLaw

# The bond of an FRP bar over that of a ribbed steel one. These are the inverses of the factors for the surface in the
# development length of CSA S806, as recalled and not confirmed.
_SURFACES = {"sand-coated": 1.0, "ribbed": 1 / 1.05, "helical": 1 / 1.05, "indented": 1 / 1.8}


def ribbed_law(
    law: RibbedBond, material: Steel | FRP, site: Site, start: float, end: float, diameter: float, at: Path
) -> PlacedLaw:
    """Return the law of the segment from `start` to `end`. `at` is the path of the law, for error messages."""
    member = site.at(start, end, diameter)
    details = stated_details(law, member)
    if law.frp_area and member.wrap:
        raise input_error((at, "describes its own wrapping, so beam.wraps cannot add to it; remove one of them"))
    if law.stirrups and not (law.stirrup_area or site.stirrups):
        remedy = "give it and stirrup_spacing, or list a beam's stirrups"
        raise input_error(((*at, "stirrup_area"), f"is missing, though stirrups is true; {remedy}"))
    try:
        whole = completed_law(law, member)
    except ValidationError as error:
        raise input_error(*(((*at, *problem["loc"]), problem["msg"]) for problem in error.errors())) from None

    notes = [_basis(details), *(() if law.cover else site.assumed)]
    share = 1.0
    if isinstance(material, FRP):
        share = _SURFACES[material.surface or "ribbed"]
        surface = (
            f"a {material.surface} surface" if material.surface else "no material.surface, so it is taken as ribbed"
        )
        notes.append(f"this FRP bar has {surface}, and gets {share:.2f} of a steel bar's bond stress at the same slip")
    placed = scaled(whole, share)
    notes.append(_strength(details, placed.peak_stress, None if law.factors else site.support(start, end)))
    return PlacedLaw(placed, tuple(notes), completion_warnings(law, whole, diameter))


def _basis(details: Details) -> str:
    return (
        f"the bond law is calibrated to Eq 6.1-19 of the Model Code, with fcm = {details.fcm:g} MPa, cover = "
        f"{details.cover:.3g} mm, cover_max = {details.cover_max or details.cover:.3g} mm and "
        f"conditions = '{details.conditions}'"
    )


def _strength(details: Details, strength: float, support: Clamping | None) -> str:
    sources = " and ".join(name for name, area in (("stirrups", details.stirrups), ("a wrap", details.wrap)) if area)
    ktr = f"K_tr = {details.ktr:.3g}{f', capped at {MAX_KTR},' * (details.ktr > MAX_KTR)} and km = {details.km:g}"
    confinement = f"with {sources} ({ktr})" if sources else "with no stirrups"
    if support:
        reaction = f"a reaction estimated as {support.reaction / 1e3:.3g} kN"
        confinement += f" and a pressure of {support.pressure:.2g} MPa from {reaction}"
    share = pullout_share(details)
    mode = (
        "splitting" if not share else "pull-out" if share == 1 else f"{share:.0%} of the way from splitting to pull-out"
    )
    return f"{confinement}, the bond strength is {strength:.3g} MPa ({mode})"
