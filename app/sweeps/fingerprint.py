"""Hashes of the source code that a task's answer can depend on."""

import hashlib
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

_ANALYSIS = "materials", "models", "fem", "readers", "sweeps"


def _hash(package: str) -> str:
    folder = Path(next(iter(import_module(f"opsbond.{package}").__path__)))
    found = hashlib.sha256()
    for name in sorted(file.relative_to(folder).as_posix() for file in folder.rglob("[!.]*.py")):
        found.update(name.encode() + b"\0" + (folder / name).read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return found.hexdigest()[:16]


class Fingerprint:
    """The source files as they are when this is made, which should be when they are imported."""

    def __init__(self) -> None:
        self._analysis, self._studies = "".join(map(_hash, _ANALYSIS)), _hash("validation")

    def of(self, task: Mapping[str, Any]) -> str:
        """A case holds all that a study decides, so only the call of a study's function depends on the studies."""
        return self._analysis + self._studies * ("function" in task)
