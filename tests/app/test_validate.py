import json
from html.parser import HTMLParser
from pathlib import Path

import pytest
from made_up import CORRODED, SHEETED, write
from pytest import approx
from typer.testing import CliRunner

from opsbond.cli import app


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()


def validate(*arguments):
    return CliRunner().invoke(app, ["validate", "--jobs", "1", *arguments])


@pytest.mark.slow
def test_a_paper_gives_a_page_that_needs_nothing_else_and_its_data():
    done = validate("wang-liu", "--out", "out", "--json")
    report = json.loads(done.stdout)
    assert (done.exit_code, report) == (0, json.loads(Path("out/report.json").read_text()))
    (study,) = report["studies"]
    assert (report["passed"], study["kind"], study["runs"]) == (True, "reproduction", {"finished": 12})
    assert study["sections"][1]["tables"][0][4]["FE, MPa"] == approx(3.6627, rel=2e-3)  # from the paper's equations
    page = Page(Path("out/report.html"))
    assert sum(link.startswith("data:image/png") for link in page.links) == 3
    assert all(link.startswith(("data:", "#")) for link in page.links)
    assert study["not_reproduced"][0] in page.texts


def test_a_study_out_of_tolerance_exits_with_one_and_names_stay_text():
    write(Path("data/beams.xlsx"), [SHEETED, SHEETED | {"d ": 219}])
    write(Path("data/other.csv"), [CORRODED])
    done = validate("frp-beams", "--data", "data", "--out", "out")
    assert (done.exit_code, "FAILED Runs that finished: 50.0%" in done.stdout) == (1, True)
    report = json.loads(Path("out/report.json").read_text(), parse_constant=pytest.fail)
    good, bad = report["studies"][0]["sections"][-1]["tables"][0]
    assert (good["FE mode"], good["FE, kN m"]) == ("sheet rupture", approx(good["ACI 440.2R, kN m"], rel=0.05))
    assert (bad["FE mode"], bad["FE, kN m"], "outside the section" in bad["Warnings"]) == ("bad input", None, True)
    page = Page(Path("out/report.html"))
    assert "script" not in page.tags
    tables = Path("out/report.md").read_text(encoding="utf-8")
    assert ("| Of those, bad input | 1 |" in tables, "<script>" in tables) == (True, False)
    assert Path("out/validation.png").read_bytes().startswith(b"\x89PNG")
    assert {SHEETED["Specimen ID"], "OUT OF TOLERANCE"} <= set(page.texts)


@pytest.mark.parametrize(
    ("files", "arguments", "message"),
    [
        ({}, ("jnad",), "did you mean 'jnaid'"),
        ({}, ("corroded-beams",), "needs --data"),
        ({}, ("jnaid", "--data", "data"), "is only for"),
        ({}, ("--data", "absent"), "cannot read absent"),
        ({"a.csv": CORRODED}, ("frp-beams", "--data", "data"), "no file for frp-beams. It is by Department"),
        ({}, ("--data", "data"), "no file for any of corroded-beams, "),
        ({"a.csv": CORRODED, "b.xlsx": CORRODED}, ("corroded-beams", "--data", "data"), "both hold"),
        ({"a.csv": dict(list(CORRODED.items())[:-1])}, ("corroded-beams", "--data", "data"), "lacks the column 'M_max"),
        ({"a.csv": CORRODED | {"D (mm)": ""}}, ("corroded-beams", "--data", "data"), "no number in 'D (mm)'"),
    ],
)
def test_bad_input(files, arguments, message):
    for name, row in files.items():
        write(Path("data", name), [row])
    done = validate(*arguments)
    assert (done.exit_code, message in done.stderr, done.stdout) == (2, True, "")
