"""The stirrups of a beam or a member, and the ties of a column."""

from typing import Annotated

from opsbond.materials.description import input_error
from opsbond.materials.quantities import Diameter, StirrupSpacing, YieldStress, within
from opsbond.models.parts.corrodible import Corrodible
from opsbond.models.parts.stretch import Position


class Stirrups(Corrodible):
    """A run of evenly spaced, vertical steel stirrups in a beam or a member, or of ties in a column.

    They corrode as a bar does. That lowers their yield force in the shear check, and their confinement of the bars.

    Example:
        >>> at_the_left_end = ob.Stirrups(diameter=8, spacing=100, fy=500, end=1600)
    """

    diameter: Diameter
    """Diameter of a stirrup's bar."""
    spacing: StirrupSpacing
    """Distance between the centres of the stirrups."""
    fy: YieldStress
    """Yield stress."""
    legs: Annotated[int, within(1, 100)] = 2
    """Number of vertical legs in each stirrup."""
    start: Position = 0.0
    """Distance to the start of the run from the left end of a beam or a member, or from the footing of a column."""
    end: Position | None = None
    """Distance to the end of the run, measured in the same way. If omitted, the run reaches the far end."""

    def _check(self) -> None:
        super()._check()
        if self.spacing <= self.diameter:
            raise input_error(("spacing", f"leaves no room between the stirrups; give more than {self.diameter:g} mm"))
        if self.end is not None and self.end <= self.start:
            raise input_error(("end", f"must lie beyond start; give more than {self.start:g} mm"))
