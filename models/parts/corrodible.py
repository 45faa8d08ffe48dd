"""The keys that say how far a bar, a zone or a run of stirrups has corroded."""

from typing import Annotated

from opsbond.materials import Corrosion
from opsbond.materials.corrosion.rules import FARADAY, mass_loss_at
from opsbond.materials.description import Description, input_error
from opsbond.materials.quantities import within

_MEASURES = ("mass_loss", "penetration", "current_density")


class Corrodible(Description):
    """A bar, a zone or a run of stirrups, which may give one measure of its corrosion."""

    mass_loss: Annotated[float, within(0, 1, "fraction")] | None = None
    """Mass lost to uniform corrosion. Give at most one of `mass_loss`, `penetration` and `current_density`. If all are
    omitted, a bar is uncorroded and a zone has its bar's corrosion.
    """
    penetration: Annotated[float, within(0, 75, "mm", (0.001, 10))] | None = None
    """Loss of radius through uniform corrosion. It is omitted if `mass_loss` or `current_density` is given."""
    current_density: Annotated[float, within(0, 1e5, "uA/cm2")] | None = None
    """Corrosion current density. With `years`, it gives the loss of radius by Faraday's law. It is omitted if
    `mass_loss` or `penetration` is given.
    """
    years: Annotated[float, within(0, 1000, "years")] | None = None
    """Duration of corrosion so far. It is given or omitted together with `current_density`."""
    corrosion: Corrosion | None = None
    """Rules by which the corrosion reduces the steel and the bond. If omitted, a bar has the defaults of `Corrosion`
    and a zone has its bar's rules.
    """
    delay: Annotated[float, within(0, 1000, "years")] | None = None
    """Time from now until the `current_density` acts, in an analysis in years. For steel that is still sound, give it
    with `years = 0`. If omitted, corrosion goes on from now.
    """

    def _check(self) -> None:
        super()._check()
        given = [name for name in _MEASURES if getattr(self, name) is not None]
        if len(given) > 1:
            raise input_error((given[1], f"measures the same corrosion as {given[0]}; give only one of them"))
        if (self.current_density is None) != (self.years is None):
            missing = "years" if self.years is None else "current_density"
            raise input_error((missing, "is missing; give current_density with years, or mass_loss in their place"))
        if self.delay is not None and self.current_density is None:
            raise input_error(("delay", "has no corrosion to delay; give current_density, with years = 0"))


def corrosion_key(part: Corrodible) -> str | None:
    """Return the key that gives the corrosion of a bar or a zone, or None."""
    return next((name for name in _MEASURES if getattr(part, name) is not None), None)


def mass_loss_of(part: Corrodible, diameter: float) -> float:
    """Return the corrosion as the mass loss of a bar of this diameter, or 0 if none is given."""
    if part.mass_loss is not None:
        return part.mass_loss
    return mass_loss_at(part.penetration or FARADAY * (part.current_density or 0) * (part.years or 0), diameter)
