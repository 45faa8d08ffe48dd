"""A column on a footing, under an axial load and a lateral displacement."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import BeforeValidator, Field

from opsbond.materials import AnyBond, Concrete
from opsbond.materials.description import Path, input_error
from opsbond.materials.quantities import within
from opsbond.materials.unit_checks import SuspectUnit
from opsbond.models.analysis import Analysis, Cyclic, Fatigue
from opsbond.models.mesh_limits import element_problems
from opsbond.models.parts.bar import BarLayer
from opsbond.models.parts.sections import Circle, Rectangle, with_kind
from opsbond.models.parts.stirrups import Stirrups
from opsbond.models.parts.wrap import Wrap
from opsbond.models.resolved.column import ResolvedColumn
from opsbond.models.resolving import column_checks
from opsbond.models.resolving.column import resolve_column
from opsbond.models.resolving.column_drawing import ColumnDrawing
from opsbond.models.specimen import Specimen

Height = Annotated[float, within(10, 100_000, "mm")]


class Column(Specimen):
    """A cantilever column on a rigid footing, with a constant axial load, that is pushed sideways at its top.

    Its bars slip in the footing and in any lap. Ties and wraps confine its concrete. The `start` and `end` of ties,
    wraps and zones are heights above the footing. The section's `height` lies along the load, and a positive
    displacement compresses the face from which depths are measured. `place_column` puts it in a frame of your own.

    Example:
        >>> steel = ob.Steel(fy=450, hardening=0.01)
        >>> column = ob.Column(
        ...     length=1600,
        ...     section=ob.Rectangle(width=400, height=400),
        ...     concrete=ob.Concrete(fc=30),
        ...     axial_load=500e3,
        ...     bars=[ob.BarLayer(count=3, diameter=20, depth=depth, material=steel) for depth in (50, 350)],
        ...     stirrups=[ob.Stirrups(diameter=10, spacing=100, fy=450)],
        ... )
        >>> result = ob.run(ob.Case(column=column, analysis=ob.Cyclic(targets=[16, -16])))
        >>> round(result.peak_load, -4)  # 424 kN in the bars on 300 mm, and the axial load on 170 mm, over 1600 mm
        130000.0
    """

    length: Annotated[float, within(100, 100_000, "mm")]
    """Height from the top of the footing to the lateral load. In double curvature, it is half the clear height."""
    section: Annotated[Rectangle | Circle, Field(discriminator="kind"), BeforeValidator(with_kind)]
    """Cross-section: a rectangle or a circle."""
    concrete: Concrete
    """Concrete of the column and of its footing, before confinement. Its `crushing_strain` is where the cover starts
    to spall, and does not end the analysis.
    """
    bars: Annotated[tuple[BarLayer, ...], Field(max_length=50)]
    """Layers of longitudinal bars, each with a `count`, over the whole height. Give 2 to 50. A bar that is "left" in
    `hooked`, `headed` or `anchored` has that end in the footing. Corrosion reaches no deeper than the cone.
    """
    axial_load: Annotated[float, within(-1e10, 1e10, "N")] = 0.0
    """Constant axial load, with compression positive."""
    stirrups: Annotated[tuple[Stirrups, ...], Field(max_length=50)] | None = None
    """Runs of ties, which add up where they overlap. A rectangle is taken to have as many `legs` across the load as
    along it, and a hoop or a spiral has two. If omitted, there are none.
    """
    wraps: Annotated[tuple[Wrap, ...], Field(max_length=50)] | None = None
    """Closed FRP wraps, which confine the concrete and any lap, and carry shear. If omitted, there are none."""
    second_order: bool = True
    """True to include the moment of the axial load on the top displacement (P-Delta). If false, the lateral load is
    the base moment over the length.
    """
    embedment: Height | None = None
    """Length of the bars in the footing. They can then pull out. If omitted, they are fully anchored."""
    cone_depth: Annotated[float, within(1, 10_000, "mm")] | None = None
    """Depth below the footing's face over which the bars have no bond, as a cone breaks out or they are sleeved. If
    omitted, it is 0.10 d fy / sqrt(fc), which is calibrated on measured columns, and at most a third of `embedment`.
    """
    footing_bond: AnyBond | None = None
    """Bond law in the footing. If omitted, it is the ribbed law of a well confined bar, unless the bar's own bond
    is plain or perfect.
    """
    lap: Height | None = None
    """Length over which every bar is lapped with a starter bar, just above the footing. If omitted, the bars are
    continuous.
    """
    slip_height: Height | None = None
    """Least height up to which the bars slip within the column. If omitted, they slip only in a lap and as far up as
    they have a `bond` or a `corrosion.bond` of their own, and are perfectly bonded above that.
    """

    def _drawing(self) -> ColumnDrawing:
        same = "length", "concrete", "axial_load", "second_order", "bars", "embedment"
        return ColumnDrawing(
            **{key: getattr(self, key) for key in same},
            shape=self.section,
            stirrups=self.stirrups or (),
            wraps=self.wraps or (),
            cone_depth=self.cone_depth,
            footing_bond=self.footing_bond,
            lap=self.lap or 0.0,
            slip_height=self.slip_height or 0.0,
        )

    def _resolve(self) -> ResolvedColumn:
        return resolve_column(self._drawing())

    def _check(self) -> None:
        drawing = self._drawing()
        if problems := list(column_checks.layout_problems(drawing)) or list(column_checks.load_problems(drawing)):
            raise input_error(*problems)

    def _suspect_units(self) -> Iterator[SuspectUnit]:
        yield from column_checks.suspect_parts(self._drawing())

    def _warnings(self) -> Iterator[str]:
        return column_checks.column_warnings(self._drawing())

    def _usual_displacements(self) -> tuple[float, float]:
        return self.length / 2000, self.length / 4

    def _analysis_problems(self, analysis: Analysis) -> Iterator[tuple[Path, str]]:
        if isinstance(analysis, Fatigue):
            yield ("analysis", "kind"), "a column has no fatigue analysis; describe it as a cantilever [member]"
        if analysis.model:
            yield ("analysis", "model"), "is for a beam; remove it"
        yield from element_problems(10 * self.length, analysis)
        yield from super()._analysis_problems(analysis)

    def _analysis_warnings(self, analysis: Analysis) -> Iterator[str]:
        targets = analysis.targets if isinstance(analysis, Cyclic) else [getattr(analysis, "max_displacement", 0) or 0]
        if max(map(abs, targets)) > 0.15 * self.length:
            yield "the drift is over 15 %, but the model assumes small displacements"
