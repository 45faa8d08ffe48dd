"""An FRP wrap around a beam, a member or a column."""

from typing import Annotated, Literal

from opsbond.materials.quantities import Modulus, within
from opsbond.models.parts.stretch import Stretch

Thickness = Annotated[float, within(0.01, 50, "mm", (0.05, 15))]


class Wrap(Stretch):
    """A U-shaped or closed FRP wrap around a beam, with its fibres across the beam.

    It confines the bars in the half of the section that it goes round, and so raises their bond. It adds no shear
    strength to a beam, and does not anchor a sheet. On a column it is closed, and also confines the concrete and
    carries shear.

    Example:
        >>> wrap = ob.Wrap(start=0, end=600, thickness=0.33, modulus=230_000)
    """

    thickness: Thickness
    """Total thickness of the plies on one face. For strips, spread it over their spacing."""
    modulus: Modulus
    """Modulus of elasticity along the fibres."""
    face: Literal["bottom", "top", "both"] | None = None
    """Face that it goes round: "bottom", "top", or "both" for a closed wrap. If omitted, it is the soffit."""
