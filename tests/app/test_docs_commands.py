"""The shell blocks of the docs, each page in a folder of its own. `.ci/run` itself runs those that install and test."""

import runpy
from pathlib import Path

import pytest
from made_up import CORRODED, SHEETED, write
from typer.testing import CliRunner

from opsbond.cli import app
from opsbond.report import studies

ROOT = Path(__file__).parents[2]
PAGES = runpy.run_path(str(ROOT / "docs" / "tools" / "pages.py"))
commands = PAGES["commands"]


@pytest.fixture(autouse=True)
def what_a_reader_brings(tmp_path, monkeypatch, ops):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(studies, "PAPERS", ("wang-liu",))  # all five take minutes
    PAGES["bring_own_files"]()
    Path("DIR").mkdir()
    write(Path("DIR/corroded.csv"), [CORRODED | {"M_max_exp": 18}])
    write(Path("DIR/sheets.csv"), [SHEETED | {"M_u ": 16.5}])


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))) if commands(page)],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_the_commands_on_a_page_run_in_their_order(page):
    for line in commands(page):
        with PAGES["words_of"](line) as (program, *arguments):
            done = CliRunner().invoke(app, arguments)
        assert (program, done.exit_code) == ("opsbond", 0), (line, done.output)
        if "--out" in arguments:
            assert any(Path(arguments[arguments.index("--out") + 1]).iterdir())
