"""Run seeded cases over every feature, check each, repeat it with half the step, and print what went wrong.

It needs the `test` extra, and Linux or macOS. With --log it keeps each finding, and goes on from there next time;
a case that timed out is run again if --patience is greater.
"""

import argparse
import importlib
import json
import signal
import time
import traceback
import warnings
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import numpy as np
from accuracy import table

import opsbond as ob
from opsbond.fem.results.verification import compared

audit = importlib.import_module("audit")
MOST_CHANGE = 0.03
SLOW = 40  # seconds of processor time: a run that takes longer is not repeated


def _expire(*_: object) -> None:
    raise TimeoutError


def limited(case: ob.Case, seconds: float) -> ob.Result:
    signal.signal(signal.SIGVTALRM, _expire)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        return ob.run(case)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def examine(seed: int, halve: bool, patience: float) -> dict[str, Any]:
    warnings.simplefilter("ignore", ob.RangeWarning)
    found: dict[str, Any] = {"seed": seed, "kind": audit.kind_of(seed), "status": "crashed", "faults": []}
    found["patience"] = patience
    try:
        case, start = audit.case(seed), time.process_time()
        result = limited(case, patience)
        found |= {"status": result.status, "seconds": time.process_time() - start, "mode": result.failure_mode}
        if result.status != "finished":
            return found
        found["faults"] = list(audit.faults(result))
        found["warned"] = any(
            word in text for text in result.warnings for word in ("mesh", "step", "max_block", "unstable")
        )
        if halve and found["seconds"] < SLOW:
            settings = {"step_scale": 0.5} | ({"tolerance": 0.0025} if case.analysis.kind == "fatigue" else {})
            found["finer"] = "timed out"
            finer = limited(case.model_copy(update={"analysis": case.analysis.model_copy(update=settings)}), patience)
            changes = compared(result, finer, settings).changes
            found |= {"finer": finer.status, "changes": changes, "finer_mode": finer.failure_mode}
    except TimeoutError:
        found["status"] = "finished" if "finer" in found else "timed out"
    except Exception:
        found |= {"status": "crashed", "faults": [traceback.format_exc(-2)]}
    return found


def change(row: dict[str, Any]) -> float:
    """Infinite if one run fails in fatigue and the other does not."""
    return max(map(abs, row["changes"].values()), default=np.inf if row["mode"] != row["finer_mode"] else 0.0)


def report(rows: list[dict[str, Any]]) -> None:
    lines = []
    for kind in (*audit.KINDS, "all"):
        these = [row for row in rows if kind in (row["kind"], "all")]
        twice = [row for row in these if row.get("finer") == "finished"]
        off = [row for row in twice if change(row) > MOST_CHANGE]
        counts = [
            sum(row["status"] == status for row in these)
            for status in ("finished", "not converged", "timed out", "crashed")
        ]
        seconds = np.median([row["seconds"] for row in these if "seconds" in row] or [np.nan])
        silent = sum(not row["warned"] for row in off)
        lines.append(
            [
                kind,
                len(these),
                *counts,
                sum(bool(row["faults"]) for row in these),
                len(twice),
                len(off),
                silent,
                f"{seconds:.2g}",
            ]
        )
    ends = ["Finished", "Not converged", "Timed out", "Crashed", "Fail a check"]
    table(["Kind", "Cases", *ends, "Finished twice", "Change over 3 %", "Of those, silently", "Median seconds"], lines)
    for row in sorted(rows, key=lambda row: row["seed"]):
        if row["faults"] or row["status"] != "finished" or ("changes" in row and change(row) > MOST_CHANGE):
            print(row)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--log", type=Path)
    parser.add_argument("--once", action="store_true", help="leave out the run with half the step")
    parser.add_argument("--patience", type=float, default=300, help="seconds of processor time for a run")
    options = parser.parse_args()
    lines = options.log.read_text().splitlines() if options.log and options.log.exists() else []
    latest = {row["seed"]: row for row in map(json.loads, lines)}
    rows = [row for row in latest.values() if row["status"] != "timed out" or row["patience"] >= options.patience]
    seeds = sorted(set(range(options.cases)).difference(row["seed"] for row in rows))
    with ProcessPoolExecutor(options.jobs) as pool:
        for done in as_completed([pool.submit(examine, seed, not options.once, options.patience) for seed in seeds]):
            rows.append(done.result())
            if options.log:
                with options.log.open("a") as log:
                    print(json.dumps(rows[-1]), file=log)
    report(rows)


if __name__ == "__main__":
    main()
