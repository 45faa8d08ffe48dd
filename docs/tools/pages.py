"""The code on a page of the manual, for the tests, for the plots and for the trial of an installed opsbond."""

import re
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

CLUSTER = "tcp://HOST:8786"

_OTHER_TOOLS = "python3 -m venv ", ". .venv/", "pip install ", "pytest", "bash .ci/", "dask "
_DEVELOPERS_TOOLS = "mkdocs ", "python docs/", "python benchmarks/", "ruff ", "mypy ", "pyright"


def blocks(page: Path) -> list[tuple[str, str]]:
    """Return the language and the code of each block."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def _commands(code: str) -> list[str]:
    lines = [part for line in code.splitlines() for part in line.split(" && ")]
    return [line for line in lines if not line.startswith(_OTHER_TOOLS + _DEVELOPERS_TOOLS)]


def commands(page: Path) -> list[str]:
    """Return the shell commands of a page, apart from those that install, test or start other programs."""
    return [line for language, code in blocks(page) if language == "sh" for line in _commands(code)]


@contextmanager
def words_of(command: str) -> Iterator[list[str]]:
    """Yield the words of a command. If it names a Dask cluster, it gets one on this machine."""
    if CLUSTER not in command:
        yield shlex.split(command, comments=True)
        return
    from distributed import LocalCluster

    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        yield shlex.split(command.replace(CLUSTER, cluster.scheduler_address), comments=True)


def bring_own_files() -> None:
    """Write the files that the manual takes to be the reader's own: a pull-out case and a measured curve."""
    import numpy as np

    import opsbond as ob
    from opsbond.validation import SPECIMENS

    Path("case.toml").write_text(SPECIMENS["gfrp-3"].text, encoding="utf-8")
    curve = ob.closed_form(SPECIMENS["gfrp-3"].case).curve
    np.savetxt("test.csv", np.c_[curve["loaded_slip_mm"], curve["load_N"]], delimiter=",", header="Slip (mm),Force (N)")


def _write_examples(command: str) -> None:
    """Do no more of a command than to write the files of an example."""
    from opsbond.commands.example import write_example
    from opsbond.validation import EXAMPLES

    if named := re.match(r"opsbond example ([\w-]+)", command):
        write_example(EXAMPLES[named[1]])


def run_page(page: Path, shell: Callable[[str], None] = _write_examples) -> dict[str, Any]:
    """Run a page in the current folder, and return its variables.

    Each TOML block is saved as case.toml, and each command is given to `shell`.
    """
    names: dict[str, Any] = {}
    for language, code in blocks(page):
        if language == "toml":
            Path("case.toml").write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            for command in _commands(code):
                shell(command)
    return names
