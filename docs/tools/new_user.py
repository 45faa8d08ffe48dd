"""Follow the manual with the installed opsbond: `python docs/tools/new_user.py [PAGE.md ...]`. `.ci/install` runs it.

Each page has a new process and an empty folder. Its commands, case files and Python run in their order.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from pages import CLUSTER, blocks, bring_own_files, commands, run_page, words_of

DOCS = Path(__file__).resolve().parents[1]
_FOR_DEVELOPERS = "architecture.md", "development.md", "manual.md"
_VALIDATION = "opsbond validate wang-liu --out report"  # in place of that page's commands, which take over an hour


def shell(command: str) -> None:
    print(f"$ {command}", flush=True)
    with words_of(command) as (program, *arguments):
        subprocess.run([Path(sys.executable).with_name(program), *arguments], check=True)


def follow(page: Path) -> None:
    import opsbond

    if not Path(opsbond.__file__).is_relative_to(sys.prefix):
        sys.exit(f"opsbond is imported from {opsbond.__file__}, which is outside this environment")
    if page == DOCS / "validation" / "index.md":
        return shell(_VALIDATION)
    if any(name in command for command in commands(page) for name in ("case.toml", "test.csv")):
        bring_own_files()
    run_page(page, shell)


def passes(page: Path) -> bool:
    """Follow a page in a process of its own, and print its output if it fails."""
    if needs_dask(page):
        subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "opsbond[dask]"], check=True)
    command, before = [sys.executable, __file__, "--here", page], os.times()
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {"MPLBACKEND": "Agg"}
        done = subprocess.run(command, cwd=empty, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    seconds = sum(os.times()[2:4]) - sum(before[2:4])
    print(f"{'FAILED' if done.returncode else 'ok':7}{seconds:4.0f} s  {page.relative_to(DOCS.parent)}", flush=True)
    if done.returncode:
        print(done.stdout.decode(errors="replace")[-4000:], flush=True)
    return not done.returncode


def needs_dask(page: Path) -> bool:
    return any(CLUSTER in command for command in commands(page))


def has_code(page: Path) -> bool:
    return page.name not in _FOR_DEVELOPERS and bool(commands(page) or "python" in dict(blocks(page)))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--here"]:
        follow(Path(sys.argv[2]))
    else:
        named = [Path(name).resolve() for name in sys.argv[1:]]
        chosen = named or filter(has_code, [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))])
        results = [passes(page) for page in sorted(chosen, key=needs_dask)]  # the others run before Dask is installed
        sys.exit(f"{results.count(False)} of {len(results)} pages failed" if not all(results) else 0)
