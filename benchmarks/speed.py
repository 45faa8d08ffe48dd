"""Time and memory of the bundled beams and pull-outs, as ratios to a reference script run in turn with them.

Every run is a new process, and the best of the rounds counts. It needs Linux or macOS.
"""

import argparse
import json
import re
import resource
import subprocess
import sys
import time
from pathlib import Path


def analyse(group: str) -> None:
    """Run one group in this process, and print what it cost."""
    import opsbond as ob
    from opsbond.validation import jnaid, mazaheripour

    specimens = jnaid.BEAMS if group == "beams" else (*mazaheripour.TESTS, mazaheripour.SNAP_BACK)
    ob.opensees()
    seconds = []
    for specimen in specimens:
        start = time.perf_counter()
        if ob.run(specimen.case).status != "finished":
            sys.exit(f"{specimen.name} did not finish")
        seconds.append(time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps({"analyses": sum(seconds), "slowest": max(seconds), "megabytes": peak / 1e6}))


def process(*arguments: str | Path) -> tuple[str, float]:
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-B", *arguments], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout, time.perf_counter() - start


def measure(group: str) -> dict[str, float]:
    output, seconds = process(__file__, "--group", group)
    return dict(json.loads(output), process=seconds)


def measure_reference(script: Path) -> dict[str, float]:
    output, seconds = process(script)
    times = [float(found) for found in re.findall(r"([\d.]+) s$", output, re.MULTILINE)]
    if len(times) != 11:
        sys.exit(f"{script} must print 11 lines that end in a time such as '0.35 s'; it printed {len(times)}")
    return {"analyses": sum(times), "slowest": max(times), "process": seconds}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", nargs="?", type=Path, help="a script that runs the 11 beams and prints each time")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--group", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.group:
        return analyse(options.group)

    rounds = []
    for _ in range(options.rounds):
        rounds.append({"11 beams": measure("beams"), "13 pull-outs": measure("pull-outs")})
        if options.reference:
            rounds[-1]["reference"] = measure_reference(options.reference)
    best = {name: {key: min(r[name][key] for r in rounds) for key in costs} for name, costs in rounds[0].items()}

    print(f"{'':14}{'analyses':>10}{'slowest':>10}{'process':>10}{'memory':>10}")
    for name, costs in best.items():
        memory = f"{max(r[name]['megabytes'] for r in rounds):7.0f} MB" if "megabytes" in costs else ""
        print(f"{name:14}{costs['analyses']:8.2f} s{costs['slowest']:8.2f} s{costs['process']:8.2f} s{memory}")
    if reference := best.get("reference"):
        for key in ("analyses", "process"):
            print(f"11 beams / reference, {key}: {best['11 beams'][key] / reference[key]:.2f}")
        share = (best["13 pull-outs"]["analyses"] / 13) / (reference["analyses"] / 11)
        print(f"mean pull-out / mean reference beam: {share:.2f}")


if __name__ == "__main__":
    main()
