"""Print the tables on members in docs/validation/. It needs the `test` extra, and Linux or macOS.

Case files on the command line are timed too.
"""

import argparse
import importlib
import itertools
import resource
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from accuracy import table

import opsbond as ob
from opsbond.validation import SPECIMENS

members = importlib.import_module("members")
REFERENCE = "jnaid-bu28"


def sections(options: argparse.Namespace) -> None:
    check = importlib.import_module("sections")
    rows = [[name, f"{100 * (check.over_section_analysis(name) - 1):+.2f} %"] for name in check.MEMBERS]
    table(["Section, with perfect bond", "Peak against concreteproperties"], rows)


def laps(options: argparse.Namespace) -> None:
    details = itertools.product((10, 20, 40), (12, 20, 32), (1, 2), (25, 60), (None, 200))
    runs = [
        members.lap_ratio(length, size, size * cover, fc, stirrups) for length, size, cover, fc, stirrups in details
    ]
    ratios = np.array([ratio for ratio, result in runs if result.failure_mode == "bond"])
    spread = (f"{value:.2f}" for value in np.percentile(ratios, [0, 50, 100]))
    table(["Laps", "That fail in bond", "Least", "Median", "Greatest"], [[len(runs), len(ratios), *spread]])


def redistribution(options: argparse.Namespace) -> None:
    rows = []
    for name, top in (("Equal bars top and bottom", 3), ("A third as many at the top", 1), ("Twice as many", 6)):
        spans = members.two_spans(members.bars(anchored="both"), members.bars(50, count=top, anchored="both"))
        results = [ob.run(ob.Case(member=spans, analysis=ob.Monotonic(element_length=x))) for x in (None, 330, 83)]
        first, *others = (result.peak_load or np.nan for result in results)
        rows.append([name, f"{first / 1e3:.1f} kN", *(f"{100 * (peak / first - 1):+.2f} %" for peak in others)])
    table(["Two spans", "Peak", "Elements twice as long", "Half as long"], rows)


def _cost(name: str) -> tuple[float, float]:
    """Return the least processor time of three runs over that of the reference between them, and the peak MB."""
    warnings.simplefilter("ignore", ob.RangeWarning)
    cases = SPECIMENS[REFERENCE].case, SPECIMENS[name].case if name in SPECIMENS else ob.load_case(name)
    seconds = np.zeros((3, 2))
    for i, j in np.ndindex(*seconds.shape):
        start = time.process_time()
        ob.run(cases[j])
        seconds[i, j] = time.process_time() - start
    most = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return float(seconds[:, 1].min() / seconds[:, 0].min()), most


def speed(options: argparse.Namespace) -> None:
    names = [
        *(
            name
            for name, specimen in SPECIMENS.items()
            if specimen.case.member and specimen.case.analysis.kind != "fatigue"
        ),
        *options.files,
    ]
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        costs = list(pool.map(_cost, names))
    rows = [[Path(name).stem, f"{ratio:.1f}", f"{most:.0f}"] for name, (ratio, most) in zip(names, costs, strict=True)]
    table(["Member", f"Time over that of {REFERENCE}", "Peak memory, MB"], rows)


def main() -> None:
    parts: dict[str, Callable[[argparse.Namespace], None]] = {
        part.__name__: part for part in (sections, laps, redistribution, speed)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    warnings.simplefilter("ignore", ob.RangeWarning)
    for name in [options.only] if options.only else parts:
        parts[name](options)


if __name__ == "__main__":
    main()
