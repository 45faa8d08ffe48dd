"""A specimen and its analysis: the Python form of a case file."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from opsbond.materials.description import Description, cautions, refusal
from opsbond.models.ageing import aged
from opsbond.models.analysis import Analysis, Cyclic, Fatigue, Monotonic
from opsbond.models.beam import Beam
from opsbond.models.pullout import Pullout

MAX_ELEMENTS = 2000


def _with_kind(analysis: Any) -> Any:
    """An analysis that does not give its kind is monotonic, unless it has targets or stages."""
    if isinstance(analysis, Mapping) and "kind" not in analysis:
        kind = "cyclic" if "targets" in analysis else "fatigue" if "stages" in analysis else "monotonic"
        return {"kind": kind, **analysis}
    return analysis


class Case(Description):
    """Exactly one of `pullout` and `beam`, and what to do with it."""

    title: Annotated[str, Field(max_length=200)] | None = None
    pullout: Pullout | None = None
    beam: Beam | None = None
    analysis: Annotated[Analysis, Field(discriminator="kind"), BeforeValidator(_with_kind)] = Monotonic()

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
        if isinstance(self.analysis, Fatigue):
            parts = [part for layer in specimen._reinforcements() for part in layer.segments]
            if not (
                any(p.material.fatigue or p.law.fatigue for p in parts) or (self.beam and self.beam.concrete.fatigue)
            ):
                cure = (
                    'give a material fatigue = { kind = "song-hou" }, or a bond law fatigue = { kind = "slip-growth" }'
                )
                raise refusal((("analysis", "kind"), f"is 'fatigue', but nothing has a fatigue law; {cure}"))
            self._by_stage()

    def _by_stage(self) -> list[Pullout | Beam]:
        """The specimen as each stage of a fatigue analysis finds it."""
        found = [self.specimen]
        for i, stage in enumerate(self.analysis.stages if isinstance(self.analysis, Fatigue) else ()):
            try:
                found.append(aged(found[-1], stage))
            except ValueError as error:
                raise refusal((("analysis", "stages", i, stage._corrodes or ""), str(error))) from None
        return found[1:]

    def _cautions(self) -> Iterator[str]:
        if (stages := self._by_stage()) and stages[-1] is not self.specimen:
            known = set(cautions(self.specimen))
            yield from (f"by the last stage, {text}" for text in cautions(stages[-1]) if text not in known)
        if self.beam and isinstance(self.analysis, Cyclic):
            if max(map(abs, self.analysis.targets)) > self.beam.span / 10:
                yield "a target is over a tenth of the span, but the model assumes small displacements"
            if min(self.analysis.targets) < 0 and all(bar.depth > self.beam.height / 2 for bar in self.beam.bars):
                yield "negative targets bend the beam upwards, and it has no bars in its upper half"


def as_case(case: Case | Beam | Pullout) -> Case:
    if isinstance(case, Beam | Pullout):
        return Case(beam=case) if isinstance(case, Beam) else Case(pullout=case)
    if not isinstance(case, Case):
        raise TypeError(f"case: give a Case, Beam or Pullout, not {type(case).__name__}; read a file with load_case()")
    return case
