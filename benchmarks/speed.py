"""Time and memory of opsbond against a plain script, OOFEM and BMCS, and against itself at ten times the size.

Every run is a new process, the contenders take turns, and the least processor time of the rounds counts.
It needs Linux or macOS. OOFEM and BMCS are optional, and may each have an environment of their own:

    python3.11 -m venv oofem && oofem/bin/pip install oofem==2.6.0.dev1
    python3.8 -m venv bmcs && bmcs/bin/pip install bmcs==0.0.2a46 "numpy<1.19" "scipy<1.8" "matplotlib<3.4" \\
        "traits<6.2" "traitsui<7.2" "pyface<7.3" "sympy<1.6" ipywidgets
    python benchmarks/speed.py --oofem oofem/bin/python --bmcs bmcs/bin/python
"""

import argparse
import json
import os
import re
import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from peers.timing import FOLDER, process, table

Cost = dict[str, float]
PARTS = ("beams", "share", "scaling", "start", "peers")
BEAMS, PULLOUTS, PLAIN = "Jnaid's 11 beams", "The 13 GFRP pull-outs", "Plain script: the 11 beams"
SHARED = (BEAMS, PULLOUTS, "A pull-out in fatigue", "A continuum beam")
SCALED = [
    (f"{kind}, 10 times the {size}", f"{kind} in stages" if size == "stages" else kind, size)
    for kind in ("Pull-out", "Beam")
    for size in ("elements", "steps", "stages")
]
STARTS = {
    "Python alone": ("-c", "pass"),
    "`import opsbond`": ("-c", "import opsbond"),
    "`opsbond --help`": ("-m", "opsbond", "--help"),
}


def workload(name: str) -> Cost:
    done = process("-m", "peers.workloads", name)
    return dict(json.loads(done.output), process=done.seconds)


def script(path: Path) -> Cost:
    done = process("-B", path)
    times = [float(found) for found in re.findall(r"([\d.]+) s$", done.output, re.MULTILINE)]
    if len(times) != 11:
        sys.exit(f"{path} must print 11 lines that end in a time such as '0.35 s'; it printed {len(times)}")
    return {"analyses": sum(times), "slowest": max(times), "process": done.seconds}


def best(rounds: int, runs: dict[str, Callable[[], Cost]]) -> dict[str, Cost]:
    """The quickest run of each, so that the figures of a row belong together."""
    found = [{name: run() for name, run in runs.items()} for _ in range(rounds)]
    return {name: min((costs[name] for costs in found), key=lambda cost: cost["analyses"]) for name in runs}


def beams(costs: dict[str, Cost], scripts: list[str]) -> None:
    rows = []
    for name in (BEAMS, PULLOUTS, *scripts):
        cost = costs[name]
        row = [name, *(f"{cost[key]:.2f} s" for key in ("analyses", "slowest", "process"))]
        if name in scripts:
            rows.append([*row, "", *(f"{costs[BEAMS][key] / cost[key]:.2f}" for key in ("analyses", "process"))])
        else:
            rows.append([*row, f"{cost['megabytes']:.0f} MB"])
    header = ["", "Analyses", "Slowest one", "Whole process", "Peak memory", "opsbond / script", "With start-up"]
    mean = (costs[PULLOUTS]["analyses"] / 13) / (costs[PLAIN]["analyses"] / 11)
    note = f"Only the whole process counts imports. The mean pull-out takes {mean:.2f} of the plain script's mean beam."
    table("Against a plain OpenSeesPy script", header, rows, note)


def share(costs: dict[str, Cost]) -> None:
    rows = []
    for name in SHARED:
        whole, solving, imports = (costs[name][key] for key in ("analyses", "solving", "imports"))
        rows.append([name, f"{whole:.2f} s", f"{solving:.2f} s", f"{1 - solving / whole:.0%}", f"{imports:.2f} s"])
    header = ["", "In `run`", "In `analyze`", "Share outside", "Late imports"]
    note = "A stopwatch is put around each call of `analyze`. What the first run imports is counted apart."
    table("Time outside OpenSees's solve", header, rows, note)


def scaling(costs: dict[str, Cost]) -> None:
    rows = []
    for name, usual, size in SCALED:
        rows.append([name])
        for key, form in ((size, "{:.0f}"), ("analyses", "{:.2f} s"), ("megabytes", "{:.0f} MB")):
            small, large = costs[usual][key], costs[name][key]
            rows[-1] += [f"{form.format(small)} to {form.format(large)}", f"{large / small:.2f}"]
    header = ["", "Count", "Ratio", "Time", "Ratio", "Peak memory", "Ratio"]
    note = "Growth is linear where a ratio equals that of the count. Memory is that of the whole process."
    table("At ten times the size", header, rows, note)


def start(rounds: int) -> None:
    found = [{name: process(*command).seconds for name, command in STARTS.items()} for _ in range(3 * rounds)]
    rows = []
    for name, command in STARTS.items():
        loaded = set(re.findall(r"^import '(\w+)", process("-v", *command).errors, re.MULTILINE))
        loads = ["yes" if package in loaded else "no" for package in ("numpy", "openseespy", "matplotlib")]
        rows.append([name, f"{min(times[name] for times in found):.2f} s", *loads])
    header = ["", "Time", "Loads numpy", "Loads openseespy", "Loads matplotlib"]
    table("Start-up", header, rows, "Each time is that of a whole process.")


def interpreter(name: str) -> str:
    """Links are not followed, as that would leave a virtual environment."""
    return os.path.abspath(shutil.which(name) or name)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("reference", nargs="?", type=Path, help="a script that runs the 11 beams and prints each time")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--only", action="append", choices=PARTS, help="print just this table; may be repeated")
    parser.add_argument("--accuracy", type=float, default=0.005, help="of the peers' pull-out, as a share of its peak")
    for peer in ("oofem", "bmcs"):
        parser.add_argument(f"--{peer}", type=interpreter, default=sys.executable, metavar="PYTHON")
    options = parser.parse_args()
    if options.rounds < 1 or not 0 < options.accuracy < 1:
        parser.error("give at least one round, and an accuracy between 0 and 1")
    return options


def main() -> None:
    options = arguments()
    parts = options.only or PARTS
    process("-c", "import opsbond.cli, opsbond.validation")  # so that no timed run has to compile them
    scripts = {PLAIN: FOLDER / "peers" / "plain_beam.py"}
    if options.reference:
        scripts[f"{options.reference.name}, by its own clock"] = options.reference.resolve()
    needs = {
        "beams": [BEAMS, *scripts, PULLOUTS],
        "share": list(SHARED),
        "scaling": [name for large, usual, _ in SCALED for name in (usual, large)],
    }
    names = [name for part in parts for name in needs.get(part, [])]
    costs = best(
        options.rounds, {n: partial(script, scripts[n]) if n in scripts else partial(workload, n) for n in names}
    )
    if "beams" in parts:
        beams(costs, list(scripts))
    if "share" in parts:
        share(costs)
    if "scaling" in parts:
        scaling(costs)
    if "start" in parts:
        start(options.rounds)
    if "peers" in parts:
        from peers.race import race  # last, since on Linux a process inherits its parent's peak memory

        race(options.oofem, options.bmcs, options.accuracy, options.rounds)


if __name__ == "__main__":
    main()
