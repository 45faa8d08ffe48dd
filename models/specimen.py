"""The base class of specimens, which resolve themselves and check an analysis against themselves."""

from collections.abc import Iterator
from typing import Protocol, Self, TypeVar

from opsbond.materials.description import Description, Path
from opsbond.models.analysis import Analysis, Stage, stage_corrosion_key
from opsbond.models.resolved.specimen import ResolvedSpecimen

R_co = TypeVar("R_co", bound=ResolvedSpecimen, covariant=True)
S = TypeVar("S", bound="Specimen")


class Specimen(Description):
    """The base of what a case analyses: a `Pullout`, a `Beam`, a `Member`, a `Column` or a `Panel`."""

    def _resolve(self) -> ResolvedSpecimen:
        raise NotImplementedError

    def _aged(self, stage: Stage) -> Self:
        """Return a copy whose bars have the corrosion of this stage."""
        raise ValueError("has nothing to act on in this kind of specimen; remove it")

    def _is_continuum(self, analysis: Analysis) -> bool:
        return analysis.model == "continuum"

    def _degrades_concrete(self, analysis: Analysis) -> bool:
        """Return True if the concrete has a fatigue law that this analysis applies."""
        return False

    def _usual_displacements(self) -> tuple[float, float]:
        """Return the range of displacements, in mm, at which a test would plausibly stop."""
        return 0.0, 100.0

    def _analysis_problems(self, analysis: Analysis) -> Iterator[tuple[Path, str]]:
        """Yield the path and message of each key that rules this analysis out."""
        if analysis.step_scale > 2:
            yield ("analysis", "step_scale"), "is over 2, which only a pull-out can take; give 2 or less"

    def _analysis_warnings(self, analysis: Analysis) -> Iterator[str]:
        return iter(())


class _Resolvable(Protocol[R_co]):
    def _resolve(self) -> R_co: ...


def resolve(specimen: _Resolvable[R_co]) -> R_co:
    """Turn a description into the record that analyses, closed forms and plots take."""
    return specimen._resolve()


def aged(specimen: S, stage: Stage) -> S:
    """Return the specimen with the corrosion of a fatigue stage, or raise a ValueError if that cannot be applied."""
    return specimen._aged(stage) if stage_corrosion_key(stage) else specimen
