"""The base of the parts that occupy a length of a beam or a bar: zones, wraps and sheets."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Literal

from opsbond.materials.description import Description, Path, input_error
from opsbond.materials.quantities import within
from opsbond.materials.units import advice

Position = Annotated[float, within(0, 100_000, "mm")]
Anchored = Literal["none", "left", "right", "both"]


class Stretch(Description):
    """A part that occupies a length of a beam or a bar."""

    start: Position
    """Distance to the start from the left end of a beam or a member, from the footing of a column, or else from the
    first end of the bar.
    """
    end: Position
    """Distance to the end, measured in the same way. It must be at least 5 mm beyond `start`."""

    def _check(self) -> None:
        super()._check()
        if self.end <= self.start:
            remedy = advice(self.end, "mm", self.start + 5, 100_000)
            raise input_error(("end", f"must lie beyond start; give more than {self.start:g} mm{remedy}"))
        if self.end - self.start < 5:
            short = f"makes the {type(self).__name__.lower()} only {self.end - self.start:g} mm long"
            metres = f": if they are in metres, write {1e3 * self.start:g} and {1e3 * self.end:g}" * (self.end <= 100)
            raise input_error(("end", f"{short}; give start and end in mm or with their unit{metres}"))


def covers(stretch: Stretch, start: float, end: float) -> bool:
    return stretch.start <= start and end <= stretch.end


def overlaps(key: str, stretches: Sequence[Stretch]) -> Iterator[tuple[Path, str]]:
    for (i, left), (j, right) in pairwise(sorted(enumerate(stretches), key=lambda item: item[1].start)):
        if right.start < left.end:
            yield (key, j, "start"), f"overlaps {key}[{i}], which ends at {left.end:g}; start it there or later"


def anchors(anchored: Anchored, start: float, end: float) -> tuple[float, ...]:
    return tuple(x for side, x in (("left", start), ("right", end)) if anchored in (side, "both"))
