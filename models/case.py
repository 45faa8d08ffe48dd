"""A specimen and its analysis: the Python form of a case file."""

from typing import Annotated

from pydantic import Field

from opsbond.materials.description import Description, refusal
from opsbond.models.analysis import Monotonic
from opsbond.models.beam import Beam
from opsbond.models.pullout import Pullout

MAX_ELEMENTS = 2000


class Case(Description):
    """Exactly one of `pullout` and `beam`, and what to do with it."""

    title: Annotated[str, Field(max_length=200)] | None = None
    pullout: Pullout | None = None
    beam: Beam | None = None
    analysis: Monotonic = Monotonic()

    @property
    def specimen(self) -> Pullout | Beam:
        specimen = self.pullout or self.beam
        assert specimen is not None
        return specimen

    def _check(self) -> None:
        if (self.pullout is None) == (self.beam is None):
            raise refusal(("beam", "a case needs exactly one specimen; give a [beam] or a [pullout] table"))
        specimen, size = self.specimen, self.analysis.element_length
        length = specimen.length if isinstance(specimen, Beam) else specimen.bonded_length
        if size and length / size > MAX_ELEMENTS:
            cure = f"give at least {length / MAX_ELEMENTS:.3g} mm"
            raise refusal((("analysis", "element_length"), f"needs over {MAX_ELEMENTS} elements; {cure}"))
