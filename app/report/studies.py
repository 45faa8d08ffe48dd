"""Finding the studies and their files."""

from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from opsbond.materials.description import suggestion
from opsbond.report.databases import DataFolder, NoFile
from opsbond.validation.columns.spliced import SPLICED_COLUMNS
from opsbond.validation.columns.study import COLUMN_LOOPS
from opsbond.validation.databases.bar_bond import BARS_IN_BEAMS, BARS_IN_BLOCKS
from opsbond.validation.databases.corroded import CORRODED
from opsbond.validation.databases.corroded_bars import CORRODED_BARS
from opsbond.validation.databases.rows import Database
from opsbond.validation.databases.shear import CORRODED_SHEAR, DEEP, SLENDER
from opsbond.validation.databases.sheet_bond import SHEET_BOND
from opsbond.validation.databases.sheets import SHEETS
from opsbond.validation.study import Runner, Study

PAPERS = "jnaid", "mazaheripour", "song-hou", "wang-liu", "abbas"

_DATABASES: tuple[Database[Any], ...] = (
    *(CORRODED, SHEETS, SLENDER, DEEP, CORRODED_SHEAR),
    *(BARS_IN_BLOCKS, BARS_IN_BEAMS, SHEET_BOND, CORRODED_BARS),
    *(COLUMN_LOOPS, SPLICED_COLUMNS),
)
DATABASES = {database.name: database for database in _DATABASES}

_ALIASES = {"rteil": "abbas", "gfrp": "mazaheripour"}  # the names of the bundled examples


def choose(names: Sequence[str], data: Path | None) -> dict[str, Callable[[Runner], Study]]:
    """Return the named studies: by default the papers, and the databases that `data` holds.

    Bad names and bad files raise `ValueError` here, before anything is run.
    """
    wanted = dict.fromkeys(map(_study_name, names or (*PAPERS, *(DATABASES if data else ()))))
    databases = [DATABASES[name] for name in wanted if name in DATABASES]
    if data and not databases:
        raise ValueError(f"--data: is only for {', '.join(DATABASES)}; name one of those, or leave it out")
    folder = DataFolder(data, databases) if data else None
    chosen: dict[str, Callable[[Runner], Study]] = {}
    for name in wanted:
        if not (database := DATABASES.get(name)):
            chosen[name] = import_module(f"opsbond.validation.papers.{name.replace('-', '_')}").study
        elif not folder:
            raise ValueError(f"{name} needs --data, the folder that holds its file. It is by {database.source}")
        else:
            try:
                chosen[name] = partial(database.study, folder.select(database))
            except NoFile:
                if names:
                    raise
    if folder and not chosen.keys() & DATABASES.keys():
        advice = "the manual's page on validation says where to download them"
        raise ValueError(f"--data: {data} has no file for any of {', '.join(DATABASES)}; {advice}")
    return chosen


def _study_name(given: str) -> str:
    name = _ALIASES.get(given.lower(), given.lower().replace("_", "-"))
    if name not in (known := [*PAPERS, *DATABASES]):
        raise ValueError(f"there is no study '{given}'; {suggestion(name, known)}")
    return name
