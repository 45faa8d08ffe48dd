"""A straight member of any section, on any supports and under any loads."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from opsbond.materials import Concrete
from opsbond.materials.description import input_error
from opsbond.materials.quantities import within, word_or
from opsbond.materials.unit_checks import SuspectUnit, check_unit
from opsbond.models.member_specimen import MemberSpecimen
from opsbond.models.parts.bar import BarLayer
from opsbond.models.parts.loading import Load, PermanentLoad, Support, extent_of, force_of
from opsbond.models.parts.sections import AnySection, with_kind
from opsbond.models.parts.sheet import Sheet
from opsbond.models.parts.spall import Spall
from opsbond.models.parts.stirrups import Stirrups
from opsbond.models.parts.stretch import Position
from opsbond.models.parts.wrap import Wrap
from opsbond.models.resolved import statics
from opsbond.models.resolving import member_checks
from opsbond.models.resolving.drawing import MemberDrawing, place_bars, stirrup_runs
from opsbond.models.resolving.sections import resolve_section

_NEARLY = 0.97  # of the greatest deflection: a midspan, a tip or a load with this much is watched in its place


class Member(MemberSpecimen):
    """A straight member in bending: a girder, a slab strip, a cantilever or a continuous beam.

    Positions are measured from its left end, and depths from its top face. Its `loads` grow together until it fails,
    and reported loads are their total.

    Example:
        >>> bars = ob.BarLayer(spacing=150, diameter=12, depth=30, material=ob.Steel(fy=500), anchored="left")
        >>> balcony = ob.Member(
        ...     length=1800,
        ...     section=ob.Rectangle(width=1000, height=180),
        ...     concrete=ob.Concrete(fc=35),
        ...     supports=[ob.Support(at=0, kind="fixed")],
        ...     loads=[ob.Load(start=0, end=1800)],
        ...     bars=[bars],
        ... )
        >>> round(ob.run(balcony).peak_load, -4)  # 377 kN in the bars, on a lever arm of 144 mm, over 900 mm
        60000.0
    """

    length: Annotated[float, within(50, 100_000, "mm")]
    """Length from end to end."""
    section: Annotated[AnySection, Field(discriminator="kind"), BeforeValidator(with_kind)]
    """Cross-section, which is the same all along the member."""
    supports: Annotated[tuple[Support, ...], Field(max_length=30)]
    """Pins and fixed supports. Give at least two, or one that is fixed. The member may overhang them."""
    loads: Annotated[tuple[Load, ...], Field(max_length=100)]
    """Point and distributed loads that grow together. Give at least one."""
    concrete: Concrete
    """Concrete of the member."""
    bars: Annotated[tuple[BarLayer, ...], Field(max_length=50)]
    """Layers of longitudinal bars. Give 1 to 50."""
    wraps: Annotated[tuple[Wrap, ...], Field(max_length=200)] | None = None
    """FRP wraps that confine the bars. They must not overlap. If omitted, there are none."""
    sheets: Annotated[tuple[Sheet, ...], Field(max_length=20)] | None = None
    """FRP sheets or plates glued to its faces. If omitted, there are none."""
    self_weight: Annotated[bool | float | None, word_or((True, False), 0, 10_000, "N/mm")] = None
    """Permanent uniform load. In place of a number, true applies the member's own weight at 25 kN/m3. If omitted or
    false, the member is weightless.
    """
    stirrups: Annotated[tuple[Stirrups, ...], Field(max_length=50)] | None = None
    """Runs of stirrups, which add up where they overlap. They confine bars that have the ribbed law and count in the
    shear check, and only the continuum model has them as elements. If omitted, there are none.
    """
    permanent_loads: Annotated[tuple[PermanentLoad, ...], Field(max_length=100)] | None = None
    """Loads that act with the self-weight and do not grow. Results leave them out. If omitted, there are none."""
    spalls: Annotated[tuple[Spall, ...], Field(max_length=100)] | None = None
    """Lengths over which concrete is lost from the top or the bottom. If omitted, the section is whole."""
    plate_width: Annotated[float, within(10, 20_000, "mm")] | None = None
    """Length of member over which each point load and reaction bears. It sets the transverse pressure on the bars at an
    end support, and the strength in shear of a short span. If omitted, it is 0.4 times the height, but at most half the
    shortest shear span.
    """
    deflection_at: Position | None = None
    """Distance from the left end to the point whose deflection the curve follows, and that cyclic targets are for. If
    omitted, it is the point that deflects most.
    """
    tension_shift: bool = True
    """If true, the bars at cut-offs, laps and supports must also resist the moment beyond an inclined crack. Give
    false for plane sections alone.
    """

    def _layout(self) -> MemberDrawing:
        """Return the drawing before anything that needs its statics."""
        section, total = resolve_section(self.section), sum(load.share for load in self.loads)
        own_weight = member_checks.UNIT_WEIGHT * section.area
        return MemberDrawing(
            name="member",
            length=self.length,
            section=section,
            concrete=self.concrete,
            supports=tuple(sorted(statics.Support(each.at, each.kind == "fixed") for each in self.supports)),
            loads=tuple(statics.Load(*extent_of(load), load.share / total) for load in self.loads),
            plate_width=0.4 * section.height,
            deflection_at=0.0,
            self_weight=own_weight if self.self_weight is True else float(self.self_weight or 0),
            permanent=tuple(statics.Load(*extent_of(load), force_of(load)) for load in self.permanent_loads or ()),
            stirrups=stirrup_runs(self.stirrups or (), self.length),
            wraps=self.wraps or (),
            spalls=self.spalls or (),
            tension_shift=self.tension_shift,
            bars=place_bars(self.bars, section, self.length),
            sheets=self.sheets or (),
        )

    def _drawing(self) -> MemberDrawing:
        layout = self._layout()
        plate_width = min([layout.plate_width, *(span.length / 2 for span in layout.statics.shear_spans)])
        watched = _greatest_deflection(layout) if self.deflection_at is None else self.deflection_at
        return replace(
            layout, plate_width=self.plate_width or max(plate_width, layout.height / 20), deflection_at=watched
        )

    def _check(self) -> None:
        if problems := list(self._placing_problems()):  # until these are mended, it has no statics
            raise input_error(*problems)
        super()._check()

    def _placing_problems(self) -> member_checks.Problems:
        beyond = f"is off the member; give at most {self.length:g} mm"
        last = self.length * member_checks.ROUND_OFF
        for key in ("supports", "loads", "permanent_loads"):
            for i, part in enumerate(getattr(self, key) or ()):
                places = (name for name in ("at", "end") if (getattr(part, name, 0) or 0) > last)
                yield from (((key, i, name), beyond) for name in places)
        if (self.deflection_at or 0) > last:
            yield "deflection_at", beyond
        if not self.loads:
            yield "loads", "is empty; give at least one, such as { at = 2000 } or { start = 0, end = 4000 }"
        if sum(1 + (support.kind == "fixed") for support in self.supports) < 2:
            yield "supports", "leave the member a mechanism; give two pins, or one support of kind = 'fixed'"
        height = resolve_section(self.section).height
        for (i, left), (j, right) in pairwise(sorted(enumerate(self.supports), key=lambda item: item[1].at)):
            if right.at - left.at < height / 2:
                near = f"is within half the height of supports[{i}]"
                yield (
                    ("supports", j, "at"),
                    f"{near}; give positions in mm, and a wall as one support of kind = 'fixed'",
                )

    def _geometry_problems(self) -> member_checks.Problems:
        drawing = self._drawing()
        if not drawing.statics.shear_spans or drawing.greatest_moment < drawing.height / 50:
            yield "loads", "lie on the supports, and so do not bend the member; move them into a span"
        elif drawing.span < drawing.height:
            yield (
                "supports",
                f"leave no span as long as the height of {drawing.height:g} mm, so this is no member in bending",
            )
        elif self.deflection_at is not None:
            most = _greatest_deflection(drawing)
            if drawing.statics.deflection(self.deflection_at) < 0.05 * drawing.statics.deflection(most):
                yield (
                    "deflection_at",
                    f"rises or hardly moves under the loads; give a point that goes down, as {most:g} does",
                )

    def _suspect_units(self) -> Iterator[SuspectUnit]:
        layout = self._layout()
        height, length, (first, last) = layout.height, self.length, layout.loaded_stretch
        yield from check_unit("length", length, "mm", 1.5 * height, 400 * height, f"a height of {height:g} mm")
        yield from check_unit(
            "plate_width", self.plate_width, "mm", height / 20, 2 * height, f"a height of {height:g} mm"
        )
        yield from check_unit("loads", last - first, "mm", length / 20, length, f"the loaded part of {length:g} mm")
        for key, loads in (("loads", self.loads), ("permanent_loads", self.permanent_loads or ())):
            for i, load in enumerate(loads):
                place = (key, i, "end" if load.at is None else "at"), extent_of(load)[1]
                yield from check_unit(*place, "mm", length / 300, length, f"a length of {length:g} mm")
        for i, load in enumerate(self.permanent_loads or ()):
            own, most = (
                member_checks.UNIT_WEIGHT * layout.section.area,
                member_checks.greatest_line_load(self._drawing()),
            )
            beside = f"a member that can carry about {most:.3g} N/mm"
            spread = most * layout.span / min(np.ptp(extent_of(load)) or layout.span, layout.span)
            yield from check_unit(
                ("permanent_loads", i, "line_load"), load.line_load, "N/mm", own / 500, spread, beside
            )
            whole = most * layout.span
            if (load.force or 0) >= 100:  # the key's own check has those below
                beside = f"a member that can carry about {whole / 1e3:.3g} kN"
                yield from check_unit(("permanent_loads", i, "force"), load.force, "N", whole / 1e3, whole, beside)
        yield from super()._suspect_units()


def _greatest_deflection(drawing: MemberDrawing) -> float:
    """Return where an elastic member deflects most: a midspan, a tip or a point load, if one of them nearly is."""
    (first, last), supports = drawing.loaded_stretch, [support.at for support in drawing.supports]
    plain = [*((a + b) / 2 for a, b in pairwise(supports)), first, last, *drawing.point_loads]
    places = np.r_[plain, np.linspace(first, last, 501)]
    deflections = drawing.statics.deflection(places)
    best = int(deflections[: len(plain)].argmax())
    return float(places[best] if deflections[best] >= _NEARLY * deflections.max() else places[deflections.argmax()])
