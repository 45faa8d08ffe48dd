"""Finding the studies and their files, and running them."""

import time
import warnings
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from opsbond.materials.description import RangeWarning, suggestion
from opsbond.models import Beam, Case, Pullout
from opsbond.models.case import as_case
from opsbond.progress import progress_bar
from opsbond.records import NoHeader, read_records
from opsbond.report.data import Outcome
from opsbond.sweeps.dispatch import answers
from opsbond.sweeps.keys import plain
from opsbond.validation.databases import scores
from opsbond.validation.databases.beams import Database
from opsbond.validation.databases.corroded import CORRODED
from opsbond.validation.databases.sheets import SHEETS
from opsbond.validation.study import Run, Runner, Study

PAPERS = "jnaid", "mazaheripour", "song-hou", "wang-liu", "abbas"
DATABASES = {database.name: database for database in (CORRODED, SHEETS)}

_ALIASES = {"rteil": "abbas", "gfrp": "mazaheripour"}  # as the examples are called
_SUFFIXES = ".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"


def choose(names: Sequence[str], data: Path | None) -> dict[str, Callable[[Runner], Study]]:
    """By default the papers, and with `data` the databases too. A `ValueError` comes before anything is run."""
    chosen: dict[str, Callable[[Runner], Study]] = {}
    for given in names or (*PAPERS, *(DATABASES if data else ())):
        name = _ALIASES.get(given.lower(), given.lower().replace("_", "-"))
        if name in PAPERS:
            chosen[name] = import_module(f"opsbond.validation.papers.{name.replace('-', '_')}").study
        elif name in DATABASES:
            chosen[name] = partial(scores.study, _selection(DATABASES[name], data))
        else:
            raise ValueError(f"there is no study '{given}'; {suggestion(name, [*PAPERS, *DATABASES])}")
    if data and chosen.keys().isdisjoint(DATABASES):
        raise ValueError(f"--data: is only for {' and '.join(DATABASES)}; name one of those, or leave it out")
    return chosen


def _selection(database: Database, data: Path | None) -> scores.Selection:
    """The file is known by its columns, whatever it is called."""
    where = f"It is by {database.source}"
    if data is None:
        raise ValueError(f"{database.name} needs --data, the folder that holds its file. {where}")
    try:
        files = [data] if data.is_file() else sorted(f for f in data.iterdir() if f.suffix.lower() in _SUFFIXES)
    except OSError as error:
        raise ValueError(f"--data: cannot read {data}: {error.strerror}; name a folder") from None
    found, problems = {}, []
    for file in files:
        try:
            records = read_records(file, database.columns.__contains__, "", database.words.__contains__, least=8)
        except NoHeader:
            continue
        except ValueError as error:
            problems.append(str(error))
            continue
        if missing := [name for name in database.columns if name not in next(iter(records.values()), {})]:
            problems.append(f"{file} lacks the column '{missing[0]}'" if records else f"{file} has no rows")
        else:
            found[file] = records
    if len(found) > 1:
        raise ValueError(f"--data: {' and '.join(map(str, found))} both hold {database.name}; keep one there")
    if not found:
        cure = "Put it there, or name the studies to run"
        raise ValueError("\n".join([f"--data: {data} has no file for {database.name}. {where}. {cure}", *problems]))
    ((file, records),) = found.items()
    if not (selection := scores.select(database, records)).rows:
        raise ValueError(f"--data: no row of {file} can be used: {', '.join(selection.left_out)}")
    return selection


class Batches:
    """A `Runner` that keeps count of its runs by their status."""

    def __init__(self, title: str, executor: Executor | None, jobs: int | None, timeout: float | None) -> None:
        self._title, self._where = title, (executor, jobs, timeout)
        self._statuses, self._solvers = Counter[str](), set[str]()

    def __call__(self, cases: Sequence[Case | Beam | Pullout | Mapping[str, Any]]) -> list[Run]:
        tables = (case if isinstance(case, Mapping) else plain(as_case(case)) for case in cases)
        tasks = enumerate({"case": case, "curve": True} for case in tables)
        found: dict[int, Run] = {}
        with (
            progress_bar(self._title, len(cases), keep=False) as advance,
            closing(answers(tasks, *self._where)) as each,
        ):
            for i, answer in each:
                found[i] = Run(answer)
                advance(found[i].finished)
                self._statuses[answer["status"]] += 1
                self._solvers |= {answer["versions"]["opensees"]} if "versions" in answer else set()
        return [found[i] for i in range(len(cases))]

    def outcome(self, study: Callable[[Runner], Study]) -> Outcome:
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore", category=RangeWarning):  # the studies say so in their own words
            found = study(self)
        seconds = time.perf_counter() - start
        return Outcome(self._title, found, self._statuses, self._solvers, seconds, self._title in DATABASES)
