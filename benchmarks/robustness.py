"""Run seeded cases over every feature, check each, repeat it with a finer mesh and step, and print what went wrong.

It needs the `test` extra, and Linux or macOS. With --log it keeps each finding, and goes on from there next time;
a case that timed out is run again if --patience is greater.
"""

import argparse
import importlib
import json
import multiprocessing
import os
import resource
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

import numpy as np
from accuracy import table

import opsbond as ob

audit, members = importlib.import_module("audit"), importlib.import_module("members")
MOST_CHANGE = 0.03
FINER = 3  # times the patience: what the finer run may take
Row = dict[str, Any]


class OutOfTime(BaseException):
    """No handler of errors in the product can take it for one of its own."""


def _expire(*_: object) -> None:
    raise OutOfTime


def limited(seconds: float, job: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    """Return what the job returns, and its processor time. The system ends a process that hangs inside OpenSees."""
    start = time.process_time()
    resource.setrlimit(resource.RLIMIT_CPU, (round(start + seconds) + 10, resource.getrlimit(resource.RLIMIT_CPU)[1]))
    signal.signal(signal.SIGPROF, _expire)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        return job(*arguments), round(time.process_time() - start, 3)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def examine(seed: int, kind: str, options: argparse.Namespace) -> Iterator[Row]:
    """Yield what is found, step by step. `status` and `finer` say "running" until their run has ended."""
    case, _ = limited(options.patience, audit.case, seed, kind)
    result, seconds = limited(options.patience, audit.run, case)
    yield {"status": result.status, "seconds": seconds, "mode": result.failure_mode}
    if result.status != "finished":
        return
    yield {"faults": list(audit.faults(result)), "warned": audit.warns_of_mesh_or_step(result)}
    if options.once:
        return
    yield {"finer": "running"}
    finer, seconds = limited(FINER * options.patience, audit.run, audit.finer(result))
    yield {"finer": finer.status, "finer_seconds": seconds, "finer_mode": finer.failure_mode}
    if finer.status == "finished":
        yield {"changes": (changes := audit.changes(result, finer))}
        if kind == "member" and result.peak_load:
            mirrored, _ = limited(FINER * options.patience, ob.run, members.mirrored(case.member))
            yield {"changes": changes | {"mirrored_peak": (mirrored.peak_load or np.inf) / result.peak_load - 1}}


def _ended(row: Row, how: str) -> Row:
    if running := [key for key in ("status", "finer") if row.get(key) == "running"]:
        return row | {running[0]: how}
    return row | {"faults": [*row["faults"], f"a check {how}"]}


def _work(row: Row, options: argparse.Namespace, pipe: Connection) -> None:
    try:
        for found in examine(row["seed"], row["kind"], options):
            pipe.send(row := row | found)
    except OutOfTime:
        row = _ended(row, "timed out")
    except Exception:
        row = _ended(row, "crashed") | {"error": traceback.format_exc(-2)}
    pipe.send(row | {"all_seconds": round(time.process_time(), 3)})


def examined(todo: list[tuple[int, str]], options: argparse.Namespace) -> Iterator[Row]:
    """Give each case a process of its own, so that it cannot end the others or leave anything for them."""
    context, todo = multiprocessing.get_context("fork"), todo[::-1]
    live: dict[Any, tuple[Any, Row]] = {}
    while todo or live:
        while todo and len(live) < options.jobs:
            (seed, kind), (ours, theirs) = todo.pop(), context.Pipe(duplex=False)
            row: Row = {"seed": seed, "kind": kind, "status": "running", "faults": [], "patience": options.patience}
            live[ours] = context.Process(target=_work, args=(row, options, theirs), daemon=True), row
            live[ours][0].start()
            theirs.close()
        pipe: Any
        for pipe in wait(list(live)):
            process, row = live[pipe]
            try:
                row |= pipe.recv()
            except EOFError:
                del live[pipe]
                process.join()
                how = "timed out" if process.exitcode == -signal.SIGXCPU else "crashed"
                yield _ended(row, how) | {"error": f"exit code {process.exitcode}"} if process.exitcode else row


def is_off(row: Row) -> bool:
    return any(abs(change) > MOST_CHANGE for change in row.get("changes", {}).values())


def _counts(rows: list[Row]) -> list[object]:
    ends = [[row["status"] for row in rows].count(end) for end in ("finished", "not converged", "timed out", "crashed")]
    off, seconds = [row for row in rows if is_off(row)], [row["seconds"] for row in rows if "seconds" in row] or [0]
    checked = sum(bool(row["faults"]) for row in rows), sum("changes" in row for row in rows)
    times = f"{np.median(seconds):.2g}", f"{max(seconds):.1f}", f"{sum(row.get('all_seconds', 0) for row in rows):.0f}"
    return [len(rows), *ends, *checked, len(off), sum(not row["warned"] for row in off), *times]


def _line(row: Row) -> str:
    changes = [f"{key} {100 * change:+.1f} %" for key, change in row.get("changes", {}).items() if abs(change) > 0.01]
    finer = [f"the finer run: {row['finer']}"] if row.get("finer", "finished") != "finished" else []
    parts = row["status"], row.get("mode"), *finer, *changes, *row["faults"], row.get("error")
    return f"- {row['seed']}, {row['kind']}: " + "; ".join(filter(None, parts))


def report(rows: list[Row], *, once: bool) -> None:
    kinds = {kind: these for kind in audit.KINDS if (these := [row for row in rows if row["kind"] == kind])}
    ends = ["Cases", "Finished", "Not converged", "Timed out", "Crashed", "Fail a check", "Repeated"]
    header = ["Kind", *ends, "Change over 3 %", "Of those, silently", "Median, s", "Longest, s", "With repeats, s"]
    table(header, [[kind, *_counts(these)] for kind, these in (kinds | {"all": rows}).items()])
    lists: dict[str, Callable[[Row], object]] = {
        "Not finished, and so not repeated": lambda row: row["status"] != "finished",
        "Finished, but not repeated": lambda row: not once and row["status"] == "finished" and "changes" not in row,
        "Fail a check": lambda row: row["faults"],
        "Change silently": lambda row: is_off(row) and not row["warned"],
        "Change, and warn of the mesh or the step": lambda row: is_off(row) and row["warned"],
    }
    for title, applies in lists.items():
        if these := sorted(filter(applies, rows), key=lambda row: row["seed"]):
            print(f"\n{title}:", *map(_line, these), sep="\n")


def _is_settled(row: Row, options: argparse.Namespace) -> bool:
    if "timed out" in (row["status"], row.get("finer")):
        return bool(row["patience"] >= options.patience)
    return options.once or row["status"] != "finished" or "finer" in row


def _logged(log: Path | None) -> Iterator[Row]:
    """A line that an interruption cut short is dropped, and its case is run again."""
    if log and log.exists():
        if not (text := log.read_text()).endswith("\n"):
            log.write_text(text := text[: text.rfind("\n") + 1])
        yield from map(json.loads, text.splitlines())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1000, metavar="SEED", help="the first seed")
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--kind", nargs="+", choices=audit.KINDS, help="draw each seed as these kinds, not by the mix")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--log", type=Path)
    parser.add_argument("--once", action="store_true", help="leave out the run with a finer mesh and step")
    parser.add_argument("--patience", type=float, default=60, help="seconds of processor time for a run")
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.cases)
    wanted = [(seed, kind) for seed in seeds for kind in options.kind or [audit.kind_of(seed)]]
    latest = {(row["seed"], row["kind"]): row for row in _logged(options.log)}
    todo = [key for key in wanted if key not in latest or not _is_settled(latest[key], options)]
    warnings.simplefilter("ignore", ob.RangeWarning)
    ob.run(audit.case(0, "ribbed pull-out"))  # so that no case pays for loading OpenSees
    for done, row in enumerate(examined(todo, options), start=1):
        latest[row["seed"], row["kind"]] = row
        if options.log:
            with options.log.open("a") as log:
                print(json.dumps(row), file=log)
        if sys.stderr.isatty():
            print(f"{done} of {len(todo)}", end="\r", file=sys.stderr)
    report([latest[key] for key in wanted], once=options.once)


if __name__ == "__main__":
    main()
