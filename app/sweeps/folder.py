"""A sweep's folder. `rows.jsonl` is the record of the runs, and `sweep.csv` is made from it."""

import codecs
import json
import os
import re
from array import array
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from opsbond.fem.results import atomic
from opsbond.fem.results.fileset import begins_like_ours
from opsbond.sweeps.plan import Plan
from opsbond.sweeps.reliability import COLUMNS
from opsbond.sweeps.solvers import Answer
from opsbond.sweeps.spreadsheet import csv_line
from opsbond.sweeps.statistics import LIVES

FORMAT_VERSION = 1
HEADER, JOURNAL, TABLE, PICTURE, LOCK = "sweep.json", "rows.jsonl", "sweep.csv", "sweep.png", "sweep.lock"
RELIABILITY_TABLE, RELIABILITY_PICTURE = "reliability.csv", "reliability.png"

_IN_SERVICE = "load_N", "deflection_mm", "crack_width_mm", "bar_stress_MPa"


def columns_of(plan: Plan) -> list[str]:
    bends = any(map(plan.base.get, ("beam", "member", "column")))
    extras: dict[str, None] = dict.fromkeys(("capacity_N", "governed_by") * bends)
    for analysis in plan.analyses():
        if analysis.get("targets"):
            extras["dissipated_energy_Nmm"] = None
        if analysis.get("stages"):
            extras |= dict.fromkeys(("cycles_to_failure", "failed_part", "failure_position_mm"))
        if analysis.get("years"):
            demand = ("years_to_demand",) * bool(analysis.get("demand"))
            extras |= dict.fromkeys(("years_to_failure", *demand, "failed_part", "failure_position_mm"))
        if isinstance(loads := analysis.get("service_loads"), list | tuple):
            extras |= dict.fromkeys(f"service[{i}].{name}" for i in range(len(loads)) for name in _IN_SERVICE)
        if analysis.get("residual_capacity"):
            extras["residual_load_N"] = None
    if bends:
        extras |= dict.fromkeys(("failed_part", "failure_position_mm"))
    if plan.base.get("column"):
        extras["slip_share"] = None
    closed = ("name", "failure_mode", "peak_load_N", *(["cycles_to_failure"] * ("cycles_to_failure" in extras)))
    return [
        *("run", *plan.labels, *plan.keys, "status", "failure_mode", "peak_load_N", *extras),
        *(f"closed_form.{name}" for name in closed),
        *("warnings", "error", "elements", "seconds", "versions.opsbond", "versions.opensees"),
    ]


def read_header(folder: Path) -> dict[str, Any]:
    try:
        header = json.loads((folder / HEADER).read_bytes())
        version, _ = header["format_version"], [header[key] for key in ("fingerprint", "runs", "keys", "columns")]
        newer = version > FORMAT_VERSION
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        raise ValueError(f"{folder} holds no sweep, as its {HEADER} is missing or damaged; name another") from error
    if newer:
        raise ValueError(f"{folder} has format {version}, and this opsbond reads up to {FORMAT_VERSION}; upgrade it")
    return dict(header)


class Journal:
    """The file with one line for each run, in order of finishing. Only the lines' offsets are held in memory."""

    def __init__(self, folder: Path, runs: int) -> None:
        self._file, self._places = folder / JOURNAL, array("q", [-1]) * runs
        self.size = 0  # up to the end of the last whole line
        if self._file.exists():
            with self._file.open("rb") as lines:
                for line in lines:
                    if line.endswith(b"\n"):
                        self._note(line)

    def _note(self, line: bytes) -> None:
        """Index a line. It replaces any earlier line of its run. A damaged line is skipped, so its run is redone."""
        try:
            entry = json.loads(line)
            if entry["run"] >= 1 and entry["summary"]["status"] and "inputs" in entry:
                self._places[entry["run"] - 1] = self.size
        except (ValueError, KeyError, TypeError, IndexError):
            pass
        self.size += len(line)

    def add(self, entry: dict[str, Any], stream: IO[bytes]) -> None:
        stream.write(line := f"{json.dumps(entry)}\n".encode())
        stream.flush()
        os.fsync(stream.fileno())
        self._note(line)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Yield the entries in the order of the run numbers."""
        if self.size:
            with self._file.open("rb") as lines:
                for place in self._places:
                    if place >= 0:
                        lines.seek(place)
                        yield json.loads(lines.readline())


def flat(entry: dict[str, Any], columns: list[str]) -> dict[str, Any]:
    """Flatten an entry of the journal into a row of the table."""
    summary = entry["summary"]
    closed = summary.get("closed_form", {})
    warnings = [*summary.get("warnings", ()), *(f"closed form: {text}" for text in closed.get("warnings", ()))]
    found = summary | {"run": entry["run"], "warnings": " | ".join(warnings) or None} | entry["inputs"]
    for group in ("closed_form", "versions"):
        found |= {f"{group}.{name}": value for name, value in summary.get(group, {}).items()}
    for i, state in enumerate(summary.get("service", ())):
        found |= {f"service[{i}].{name}": state.get(name) for name in _IN_SERVICE}
    return {column: found.get(column) for column in columns}


class Writer:
    """The writer of rows to a folder that `opened` has checked and locked."""

    def __init__(self, folder: Path, header: dict[str, Any], plan: Plan, stream: IO[bytes]) -> None:
        self._folder, self._columns, self._plan, self._stream = folder, header["columns"], plan, stream
        self._mark = codecs.BOM_UTF8 * (not plan.is_ascii())  # tells Excel the encoding
        self.journal = Journal(folder, plan.total)
        stream.truncate(self.journal.size)  # a kill may have torn the last line

    def add(self, run: int, answer: Answer) -> None:
        self.journal.add(entry := {"run": run, "inputs": self._plan.shown(run), "summary": answer}, self._stream)
        with suppress(PermissionError):  # a spreadsheet has it open; the journal has the row
            if (self._folder / TABLE).exists() and not self._table_is_changed():
                with (self._folder / TABLE).open("ab") as table:
                    table.write(csv_line(flat(entry, self._columns).values()))

    def _table_is_changed(self) -> bool:
        """Return True if a user has replaced the table or changed its columns. Mere damage does not count."""
        if not (file := self._folder / TABLE).exists():
            return False
        with file.open("rb") as table:
            first = table.readline().removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n")
            more = bool(table.read(1))
        header = csv_line(self._columns).rstrip()
        return first != header and (more or (bool(re.search(rb"[,;\t]", first)) and not header.startswith(first)))

    def tidy(self) -> str | None:
        """Rewrite the table with each run once and in order. Return a warning if that is not possible."""
        again = f"the rows are safe in {JOURNAL}, and running the same sweep again rewrites it"
        try:
            if self._table_is_changed():
                return f"{TABLE} has been changed since opsbond wrote it, so it is left alone; rename it, as {again}"
            with atomic.replacing(self._folder / TABLE) as table:
                table.write(self._mark + csv_line(self._columns))
                table.writelines(csv_line(flat(entry, self._columns).values()) for entry in self.journal)
        except PermissionError:
            return f"{TABLE} could not be rewritten and may lack rows; close any program that has it open, as {again}"
        return None

    def replace(self, name: str, content: bytes | None) -> str | None:
        """Replace or remove a plot or the table of reliability. Return a warning if that is not possible."""
        if os.path.lexists(file := self._folder / name) and not _is_ours(file):
            return f"{name} is not as opsbond wrote it, so it is left alone" if content else None
        try:
            if content:
                atomic.write(file, self._mark * (file.suffix == ".csv") + content)
            else:
                file.unlink(missing_ok=True)
        except PermissionError:
            return f"{name} could not be rewritten, and may be out of date; close any program that has it open"
        return None


def _is_ours(file: Path) -> bool:
    if file.suffix != ".csv":
        return begins_like_ours(file)
    with suppress(OSError), file.open("rb") as table:
        return not file.is_symlink() and table.readline(100_000).rstrip().endswith(csv_line(COLUMNS).rstrip())
    return False


@contextmanager
def opened(folder: Path, plan: Plan) -> Iterator[Writer]:
    """Lock a new folder, or one that holds this same sweep. Any other folder raises `ValueError`."""
    from filelock import FileLock, Timeout

    folder.mkdir(parents=True, exist_ok=True)
    if (folder / LOCK).is_file() and (folder / LOCK).stat().st_size:  # locking would empty it
        raise ValueError(f"{folder} has a {LOCK} that no sweep wrote; name another folder, or move that file")
    try:
        lock = FileLock(folder / LOCK).acquire(blocking=False)
    except Timeout:
        raise ValueError(f"a sweep is running in {folder}; wait for it, or name another folder") from None
    with lock:
        header = _claim(folder, plan)
        with (folder / JOURNAL).open("ab") as stream:
            writer = Writer(folder, header, plan, stream)
            for name in (PICTURE, *_reliability_files(header)):
                writer.replace(name, None)
            writer.tidy()
            try:
                yield writer
            except BaseException:
                writer.tidy()
                raise


def _reliability_files(header: dict[str, Any]) -> tuple[str, ...]:
    has_them = header.get("sampled") and set(LIVES).intersection(header["columns"])
    return (RELIABILITY_TABLE, RELIABILITY_PICTURE) if has_them else ()


def _claim(folder: Path, plan: Plan) -> dict[str, Any]:
    header = {
        "format_version": FORMAT_VERSION,
        "fingerprint": plan.fingerprint(),
        "runs": plan.total,
        "keys": plan.keys,
        "seed": plan.seed,
        "sampled": plan.sampled,
        "fixed": plan.fixed,
        "columns": columns_of(plan),
        "warnings": list(plan.all_warnings()),
        "case": plan.base,
    }
    if (folder / HEADER).exists():
        if (found := read_header(folder))["fingerprint"] != header["fingerprint"]:
            words = {"case": "case", "keys": "set of keys", "seed": "seed", "runs": "number of runs"}
            what = next(
                (word for key, word in words.items() if found.get(key) != header[key]), "set of values, or mesh"
            )
            raise ValueError(f"{folder} holds another sweep, with a different {what}; name a new folder, or delete it")
        return found
    for name in (JOURNAL, TABLE, PICTURE):
        if (folder / name).exists():
            raise ValueError(f"{folder} has a {name} that this sweep did not write; move it, or name another folder")
    atomic.write(folder / HEADER, f"{json.dumps(header, indent=2)}\n".encode())
    return header
