"""The division of a layer of bars into segments, each with its own bond law, confinement and corrosion."""

from dataclasses import replace
from itertools import pairwise

from opsbond.materials import Corrosion, NoBond, RibbedBond, Steel, SteelFatigue
from opsbond.materials.bond.law import stated_details
from opsbond.materials.bond.scaled import scaled
from opsbond.materials.corrosion.pits import LEAST_SECTION
from opsbond.materials.corrosion.rules import corroded_steel, has_pits, least_section, penetration_at
from opsbond.materials.description import Path, unchecked_copy
from opsbond.materials.fatigue.code_curves import CodeFatigue, code_curve, curve_note
from opsbond.models.parts.bar import Bar, ZonedBar, bond_laws, layout_of
from opsbond.models.parts.corrodible import Corrodible, corrosion_key, mass_loss_of
from opsbond.models.parts.stretch import anchors, covers
from opsbond.models.resolved.reinforcement import Reinforcement, Segment
from opsbond.models.resolving.corroded_bond import bond_share
from opsbond.models.resolving.ribbed_bond import ribbed_law
from opsbond.models.resolving.site import Site
from opsbond.models.resolving.wrapped_bond import PlacedLaw, wrapped_law
from opsbond.models.strength.anchorage import reference_details

_STUDIED_LOSS = 0.2
_CAUTIOUS = 0.75  # of the mean section: what the default pits leave at a mass loss of 24 %
_STEEL_RULES = {"song-hou": "by Song and Hou", "area": "by the loss of area alone", "none": "as given"}


def resolve_bar(name: str, bar: Bar, start: float, end: float, site: Site, at: Path = ()) -> Reinforcement:
    """Resolve a bar that runs from `start` to `end`. `at` is its path in the specimen, for error messages."""
    stretches = *layout_of(bar).zones, *site.wraps
    edges = {start, end, *(min(max(x, start), end) for item in stretches for x in (item.start, item.end))}
    for x in site.edges() if takes_details(bar) else ():
        if start < x < end and min(abs(x - other) for other in edges) > 1e-6 * (end - start):
            edges.add(x)
    segments = tuple(_segment(bar, left, right, site, at) for left, right in pairwise(sorted(edges)))
    held = anchors(bar.anchored, start, end) if isinstance(bar, ZonedBar) else ()
    layout = layout_of(bar)
    size = f"{layout.count_of_bars:.3g} x " * isinstance(bar, ZonedBar) + f"{layout.diameter:.4g} mm"
    return Reinforcement(name, segments, held, site.depth, size=size)


def takes_details(bar: Bar) -> bool:
    """Return True if the bar's bond depends on the stirrups and the supports along it."""
    return any(isinstance(law, RibbedBond) for law in bond_laws(bar))


def _segment(bar: Bar, start: float, end: float, site: Site, at: Path) -> Segment:
    diameter, count, zones = layout_of(bar)
    law, law_at, rules, rules_at = bar.bond, at, bar.corrosion or Corrosion(), at
    corroded: Corrodible = bar
    for i, zone in enumerate(zones):
        if covers(zone, start, end):
            law, law_at = (zone.bond, (*at, "zones", i)) if zone.bond else (law, law_at)
            rules, rules_at = (zone.corrosion, (*at, "zones", i)) if zone.corrosion else (rules, rules_at)
            corroded = zone if corrosion_key(zone) else bar
    if site.exposed:
        law = NoBond()
        placed = PlacedLaw(law, ("the concrete is lost as far as the centres of the bars, so they have no bond",))
    elif isinstance(law, RibbedBond):
        placed = ribbed_law(law, bar.material, site, start, end, diameter, (*law_at, "bond"))
    elif wrap := site.wrap(start, end):
        placed = wrapped_law(wrap, law, count, (*law_at, "bond"))
    else:
        placed = PlacedLaw(law)
    if site.spalled and not (isinstance(law, NoBond) or (isinstance(law, RibbedBond) and not law.cover)):
        ignored = "the cover has spalled, but this bond law does not follow it; leave it out, or give a weaker zone"
        placed = placed._replace(warnings=(*placed.warnings, ignored))
    details = replace(stated_details(law, site.at(start, end, diameter)), diameter=diameter)
    sound = Segment(start, end, placed.law, bar.area, bar.perimeter, bar.material, 0.0, placed.notes, placed.warnings)
    sound = replace(sound, details=details, reference=reference_details(law, details))
    if isinstance(named := bar.material.fatigue, CodeFatigue):
        curve = code_curve(named, diameter)
        notes = (*sound.notes, curve_note(named, curve))
        sound = replace(sound, material=unchecked_copy(bar.material, fatigue=curve), notes=notes)
    loss = mass_loss_of(corroded, diameter)
    return _corroded(sound, loss, rules, site, (*rules_at, "corrosion")) if loss else sound


def _corroded(sound: Segment, loss: float, rules: Corrosion, site: Site, at: Path) -> Segment:
    assert isinstance(sound.material, Steel) and sound.details.diameter
    left, steel = corroded_steel(rules, sound.material, loss)
    bond = bond_share(sound.law, rules, loss, sound.details, site.face_cover, at)
    ductility = f", breaking at a strain of {steel.rupture_strain:.3g}," if steel.rupture_strain else ""
    note = (
        f"a mass loss of {100 * loss:.3g} % ({penetration_at(loss, sound.details.diameter):.3g} mm of radius) leaves "
        f"{left * sound.area:.4g} mm2 with fy = {steel.fy:.4g} MPa{ductility} {_STEEL_RULES[rules.steel]}"
    )
    warnings, least = sound.warnings, least_section(rules, loss)
    if has_pits(rules):
        note += (
            f" or by its pits, whichever is weaker. A pit {rules.pitting_factor:g} times as deep as the mean leaves "
            f"{100 * least:.3g} % of the original section (Val and Melchers), in every bar and at any section"
        )
        if least < _CAUTIOUS * (1 - loss):
            warnings += (
                "the pits take over a quarter of the section that uniform corrosion leaves, and most tested bars were "
                "stronger than that; for a best estimate, give corrosion.pitting_factor = 4 or less",
            )
        if least <= LEAST_SECTION:
            warnings += ("the pits have gone right through the bars, which are left with next to no strength",)
    if (rules.steel == "song-hou" or isinstance(steel.fatigue, SteelFatigue)) and loss > _STUDIED_LOSS * (1 + 1e-9):
        warnings += (f"a mass loss of {100 * loss:.3g} % is beyond the {_STUDIED_LOSS:.0%} that Song and Hou studied",)
    return replace(
        sound,
        law=scaled(sound.law, bond.share, bond.friction, bond.most_kept),
        area=left * sound.area,
        material=steel,
        mass_loss=loss,
        pit_share=least / left,
        notes=(*sound.notes, note, *filter(None, [bond.rule])),
        warnings=warnings + bond.warnings,
    )
