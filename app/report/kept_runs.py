"""The answers of the runs of `opsbond validate`, kept so that an interrupted command resumes."""

import hashlib
import json
import platform
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from opsbond.sweeps.solvers import Answer

FILE = "runs.sqlite"

_OURS = int.from_bytes(b"opsb")  # SQLite's application_id
_LIBRARIES = "openseespy", "openseespylinux", "openseespymac", "openseespywin", "numpy", "scipy", "pydantic"


def key_of(task: Mapping[str, Any]) -> str:
    """Return a hash of all the data and settings of a task."""
    return hashlib.sha256(json.dumps(task, sort_keys=True).encode()).hexdigest()


def _version(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "none"


class KeptRuns:
    """Answers by the key of their task. Each is stored with the code and the libraries that gave it."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._libraries = " ".join([platform.python_version(), *map(_version, _LIBRARIES)])

    def __contains__(self, key: str) -> bool:
        return bool(self._connection.execute("SELECT 1 FROM runs WHERE task = ?", [key]).fetchone())

    def get(self, key: str, code: str) -> Answer | None:
        """Return the answer, unless it is missing or damaged, or other code or libraries gave it."""
        query = "SELECT answer FROM runs WHERE task = ? AND code = ? AND libraries = ?"
        row = self._connection.execute(query, [key, code, self._libraries]).fetchone()
        try:
            return dict(json.loads(zlib.decompress(row[0]))) if row else None
        except (zlib.error, ValueError, TypeError):
            return None

    def add(self, key: str, code: str, answer: Answer) -> None:
        row = key, code, self._libraries, zlib.compress(json.dumps(answer).encode(), 1)
        self._connection.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?)", row)


@contextmanager
def kept_runs(folder: Path | None) -> Iterator[KeptRuns]:
    """Open the runs in a folder, or with None a temporary file. Raises `OSError` if the file cannot be used."""
    file = folder / FILE if folder else ""
    try:
        with closing(sqlite3.connect(file, timeout=60, isolation_level=None)) as connection:
            if connection.execute("PRAGMA application_id").fetchone()[0] != _OURS:
                if connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                    raise OSError(f"{file} was not written by opsbond; move it, or choose another folder")
                connection.execute(f"PRAGMA application_id = {_OURS}")
            connection.execute("CREATE TABLE IF NOT EXISTS runs (task PRIMARY KEY, code, libraries, answer)")
            yield KeptRuns(connection)
    except sqlite3.Error as error:
        advice = "make room if the disk is full, or else move that file away to start afresh"
        raise OSError(f"cannot keep the runs in {file or 'a temporary file'}: {error}; {advice}") from error
