"""The files of one saved result, and how to tell them from a user's files with the same names."""

import contextlib
import json
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from opsbond.fem.results import atomic
from opsbond.fem.results.figures import DPI

_COLUMN = rb"(at|bar|cycles|half_cycle|years|mass_loss|\w+_(N|mm|MPa|Nmm|damage))"
_BEGINNINGS = {  # how each kind of file begins, in every release
    ".csv": rb"%b(,%b)+\r?\n" % (_COLUMN, _COLUMN),
    ".png": rb"\x89PNG.*Software\0Matplotlib.*pHYs" + re.escape(round(DPI / 0.0254).to_bytes(4)),
    ".html": rb".*<title>opsbond",
    ".json": rb'\[\s*\{\s*"step"',
    ".pvd": rb'<\?xml.*file="fields/(bars|concrete)_000\.vtu"',
    ".vtu": rb"<\?xml.*created by meshio",
}


class ForeignFiles(FileExistsError, ValueError):
    """Saving would replace files that opsbond did not write."""


def begins_like_ours(file: Path, beginning: bytes | None = None) -> bool:
    try:
        if not file.is_file() or file.is_symlink():
            return False
        with file.open("rb") as stream:
            return bool(re.match(beginning or _BEGINNINGS[file.suffix], stream.read(1000), re.DOTALL))
    except OSError:
        return False


@dataclass(frozen=True)
class FileSet:
    """A JSON `summary` that has all of `keys`, and the glob patterns of the `others` that belong with it.

    A file whose name another set uses too has its own pattern among the `beginnings`. The first release did not write
    the `optional` files, so a folder may have a user's file of such a name, and ours is then left out. For the same
    reason this set `displaces` another set's optional file, which is known by its name and beginning.
    """

    summary: str
    keys: tuple[str, ...]
    others: tuple[str, ...]
    beginnings: Mapping[str, bytes] = field(default_factory=dict)
    optional: tuple[str, ...] = ()
    displaces: Mapping[str, bytes] = field(default_factory=dict)

    def present(self, folder: Path) -> list[Path]:
        return [file for pattern in (self.summary, *self.others) for file in sorted(folder.glob(pattern))]

    def ours(self, folder: Path) -> list[Path]:
        """Return the files of an earlier result in the folder, with its summary first."""
        summary = folder / self.summary
        try:
            found = json.loads(summary.read_bytes()) if summary.is_file() and not summary.is_symlink() else None
        except (OSError, ValueError, RecursionError):
            return []
        if not (isinstance(found, dict) and found.keys() >= set(self.keys)):
            return []
        others = self.present(folder)[1:]
        return [summary, *(file for file in others if begins_like_ours(file, self.beginnings.get(file.name)))]

    def _replaceable(self, folder: Path) -> list[Path]:
        displaced = (folder / name for name, start in self.displaces.items() if begins_like_ours(folder / name, start))
        return list(dict.fromkeys([*self.ours(folder), *displaced]))

    def check(self, folder: Path, patterns: Iterable[str] | None = None) -> None:
        """Raise `ForeignFiles` if a user's file matches `patterns`, which by default are all of this set."""
        ours, patterns = self._replaceable(folder), [self.summary, *(self.others if patterns is None else patterns)]
        patterns = [pattern for pattern in patterns if pattern not in self.optional]
        taken = {file for pattern in patterns for file in (folder / pattern, *folder.glob(pattern))}
        taken |= {file.parent for file in taken if not file.parent.is_dir()} - {folder}
        if taken := {file for file in taken.difference(ours) if os.path.lexists(file)}:
            foreign = sorted(taken.union(self.present(folder)).difference(ours))
            names = ", ".join(file.relative_to(folder).as_posix() for file in foreign[:12])
            advice = "move what is yours, or choose another folder"
            raise ForeignFiles(f"{folder} has files that are not part of an opsbond result ({names}); {advice}")

    def save(self, folder: Path, files: Mapping[str, bytes]) -> None:
        """Replace any earlier result as a whole.

        The old summary is removed first and the new one is written last, so a mixture of two runs never looks complete.
        """
        self.check(folder, files)
        old, names = self._replaceable(folder), sorted(files, key=lambda name: name == self.summary)
        theirs = [n for n in names if n in self.optional and os.path.lexists(folder / n) and folder / n not in old]
        atomic.replace_together(old, {folder / name: files[name] for name in names if name not in theirs})
        for name in theirs:
            message = f"{folder / name} is not part of this result, so it is left alone; move it to have ours saved"
            warnings.warn(message, RuntimeWarning, stacklevel=4)
        for emptied in {file.parent for file in old} - {folder}:
            with contextlib.suppress(OSError):  # it still holds something
                emptied.rmdir()
