"""The example of a panel, which comes with its mesh."""

from importlib.resources import files

from opsbond.validation.specimen import Specimen


def _text(name: str) -> str:
    return (files("opsbond.validation") / "meshed" / name).read_text(encoding="utf-8")


CORBEL = Specimen(
    "corbel", _text("corbel.toml"), other_files=tuple((n, _text(n)) for n in ("corbel.msh", "corbel.geo"))
)
