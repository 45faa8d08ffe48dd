"""Running a contender in a fresh process, and printing what it cost."""

import os
import resource
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).resolve().parents[1]
ENVIRONMENT = os.environ | dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
ENVIRONMENT.pop("PYTHONDONTWRITEBYTECODE", None)  # or an editable install would be compiled at every start


class Finished(NamedTuple):
    """`seconds` is the processor time of the whole process."""

    output: str
    errors: str
    seconds: float


def process(*arguments: str | Path, python: str = sys.executable, text: str = "") -> Finished:
    """Run Python in the folder of the benchmarks, with `text` as its input. A failure ends the benchmark."""
    start = _spent_by_children()
    done = subprocess.run([python, *arguments], input=text, capture_output=True, text=True, cwd=FOLDER, env=ENVIRONMENT)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, arguments))} ended with status {done.returncode}:\n{done.stderr}")
    return Finished(done.stdout, done.stderr, _spent_by_children() - start)


def _spent_by_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]], note: str) -> None:
    """Short rows are padded."""
    print(f"## {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join([*map(str, row), *[""] * (len(header) - len(row))]), "|")
    print(f"\n{note}\n", flush=True)
