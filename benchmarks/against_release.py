"""Time this checkout against the release ecc93ed, on the same case files.

Every run is a new process, the two take turns, and the least processor time of the rounds counts. Only `ob.run` is
timed. It needs Linux or macOS. Make an environment for the release with the Python that runs this script, so that
both have the same OpenSees:

    git worktree add ../release ecc93ed
    python -m venv ../release/.venv && ../release/.venv/bin/pip install ../release
    python benchmarks/against_release.py --release ../release/.venv/bin/python

A case is a row of `ROWS`, a bundled example or the path of a case file. Without any, all the rows are run.
"""

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from peers.timing import FOLDER, process, table

from opsbond.validation import SPECIMENS

CYCLIC_BEAM = SPECIMENS["cyclic-beam"].text
CORBEL = FOLDER.parent / "examples"
UNBONDED = 'zones = [{ start = 250, end = 2950, bond = { kind = "none" } }]\n'
TIMED = """
import json, sys, time
import opsbond as ob
case = ob.load_case(sys.argv[1])
if sys.argv[2:]:
    finer = {"element_length": float(sys.argv[2]), "step_scale": 0.5}
    case = case.model_copy(update={"analysis": case.analysis.model_copy(update=finer)})
ob.opensees()
run, start = ob.run, time.process_time()
result = run(case)
seconds = time.process_time() - start
print(json.dumps([seconds, result.peak_load, result.dissipated_energy, result.elements, len(result.curve["load_N"])]))
"""


def changed(text: str, *replacements: tuple[str, str]) -> str:
    for old, new in replacements:
        if old not in text:
            sys.exit(f"The example no longer contains {old!r}")
        text = text.replace(old, new)
    return text


ROWS: dict[str, str] = {
    "cyclic-beam": CYCLIC_BEAM,
    "cyclic-bonded": changed(
        CYCLIC_BEAM, (UNBONDED, ""), ('failure = "splitting", stirrups = true, ', ""), (", 32, -32]", "]")
    ),
    "cyclic-one-way": changed(
        SPECIMENS["jnaid-bu24"].text, ('kind = "monotonic"', 'kind = "cyclic"\ntargets = [10, 2, 20, 6, 30, 12, 40]')
    ),
    "continuum-beam": changed(
        SPECIMENS["jnaid-bu28"].text, ('kind = "monotonic"', 'kind = "monotonic"\nmodel = "continuum"')
    ),
    "continuum-corbel": changed(
        (CORBEL / "corbel.toml").read_text(encoding="utf-8"),
        ("fc = 35", "fc = 35, ft = 2.7"),  # the release has another default
        ('"corbel.msh"', json.dumps(str(CORBEL / "corbel.msh"))),
    ),
}


class Run(NamedTuple):
    seconds: float
    peak: float | None
    energy: float | None
    elements: int
    steps: int


def case_file(name: str, folder: Path) -> Path:
    source = ROWS.get(name) or (SPECIMENS[name].text if name in SPECIMENS else Path(name).resolve())
    if isinstance(source, str):
        (folder / f"{name}.toml").write_text(source, encoding="utf-8")
        return folder / f"{name}.toml"
    if not source.is_file():
        sys.exit(f"{name} is neither a case file, a bundled example nor one of {', '.join(ROWS)}")
    return source


def timed(python: str, file: Path, *element_length: str) -> Run:
    return Run(*json.loads(process("-c", TIMED, file, *element_length, python=python).output.splitlines()[-1]))


def cells(old: Run, new: Run) -> list[str]:
    def both(before: float | None, now: float | None, unit: float = 1.0) -> str:
        return " / ".join("none" if value is None else f"{value / unit:.5g}" for value in (before, now))

    return [
        f"{old.seconds:.2f} / {new.seconds:.2f}",
        f"{new.seconds / old.seconds:.3f}",
        both(old.peak, new.peak, 1e3),
        both(old.energy, new.energy, 1e3),
        both(old.elements, new.elements),
        both(old.steps, new.steps),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", default=list(ROWS), help=f"the rows are {', '.join(ROWS)}")
    parser.add_argument("--release", required=True, metavar="PYTHON", help="an interpreter that has ecc93ed installed")
    parser.add_argument("--rounds", type=int, default=1, help="how often each case is run in each interpreter")
    parser.add_argument("--fine", type=float, metavar="MM", help="also run with this element length and half the step")
    arguments = parser.parse_args()
    if not (found := shutil.which(arguments.release)):
        parser.error(f"--release: {arguments.release} is not a program")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    pythons, rows = (str(Path(found).absolute()), sys.executable), []
    with tempfile.TemporaryDirectory() as folder:
        for name, file in [(name, case_file(name, Path(folder))) for name in arguments.cases]:
            rounds = [[timed(python, file) for python in pythons] for _ in range(arguments.rounds)]
            old, new = (min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True))
            rows.append([name, *cells(old, new)])
            if arguments.fine:
                rows.append([f"{name}, fine", *cells(timed(sys.executable, file, str(arguments.fine)), new)])
    header = "Case", "Time, s", "Ratio", "Peak, kN", "Dissipated energy, J", "Elements", "Steps"
    note = "Each pair is the release's figure, or in a fine row that of the fine run, and then this checkout's."
    table("Against the release", header, rows, note)


if __name__ == "__main__":
    main()
