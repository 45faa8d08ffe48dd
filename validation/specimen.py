"""A bundled case."""

import tomllib
from dataclasses import dataclass

from opsbond.models import Case


@dataclass(frozen=True)
class Specimen:
    """A case file, commented for a user to edit, and the peak load (N) and failure mode that the paper gives."""

    name: str
    text: str
    reported_load: float | None = None
    reported_mode: str | None = None
    other_files: tuple[tuple[str, str], ...] = ()  # the name and the text of each file that goes beside it

    @property
    def title(self) -> str:
        return str(tomllib.loads(self.text)["title"])

    @property
    def case(self) -> Case:
        return Case.model_validate(tomllib.loads(self.text))
