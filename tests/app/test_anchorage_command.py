import json
import math
import shutil
from pathlib import Path

import pytest
from pytest import approx
from typer.testing import CliRunner

import opsbond as ob
from opsbond.cli import app

CASE = """
[pullout]
bonded_length = 400
diameter = 16
material = { kind = "steel", fy = 500 }
bond = { kind = "ribbed", fcm = 38, cover = 25 }
"""
AREA = 64 * math.pi


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def anchorage(text, *arguments):
    Path("case.toml").write_text(text)
    return CliRunner().invoke(app, ["anchorage", "case.toml", *arguments])


def lengths(text, *arguments):
    return json.loads(anchorage(text, "--json", *arguments).stdout)["lengths"]


@pytest.mark.slow
def test_the_lengths_are_those_worked_out_by_hand():
    fe, *codes = lengths(CASE, "--out", "out")
    assert (fe["name"], fe["basis"], fe["length_mm"]) == ("FE", "mean", approx(525, rel=0.05))
    assert [row["basis"] for row in codes] == ["mean"] * 2 + ["design"] * 3
    assert [row["length_mm"] for row in codes] == approx([525, 610, 524, 664, 592], abs=1)
    assert codes[2]["lap_mm"] == approx(786, abs=1)
    assert {file.name for file in Path("out").iterdir()} >= {"anchorage.json", "anchorage.png"}


def test_the_design_values_can_be_set():
    Path("case.toml").write_text(CASE)
    found = ob.anchorage(ob.load_case("case.toml"), fck=20, gamma_s=1.0)
    assert found.lengths[3].length == approx(524 * 1.15 * 1.5 ** (2 / 3), abs=1)


@pytest.mark.slow
def test_an_frp_bar_gets_aci_440():
    rows = lengths(CASE.replace('"steel", fy = 500', '"frp", modulus = 50000, strength = 600'))
    assert [row["name"] for row in rows] == ["FE", "ACI 440.1R-15"]
    assert rows[1]["length_mm"] == approx(16 * (600 / 0.083 / 30**0.5 - 340) / (13.6 + 33 / 16))


@pytest.mark.slow
def test_a_beams_bars_take_its_details():
    beam = """
        [beam]
        width = 132
        height = 300
        length = 3200
        span = 3000
        shear_span = 1000
        concrete = { fc = 38 }
        bars = [{ count = 2, diameter = 16, depth = 267, material = { kind = "steel", fy = 500 } }]
    """
    assert lengths(beam)[1]["length_mm"] == approx(525, abs=1)
    assert "--bar: there is no bar 1" in anchorage(beam, "--bar", "1").stderr


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        (CASE, ("--lapped", "50"), "--lapped: 50 is outside"),
        (CASE, ("--at", "100"), "--at: is for a beam"),
        (CASE.replace(", cover = 25", ""), (), "pullout.bond.cover: is missing"),
        (CASE.partition("bond =")[0], (), 'such as bond = { kind = "ribbed"'),
    ],
)
def test_bad_input(text, arguments, message):
    done = anchorage(text, *arguments)
    assert (done.exit_code, message in done.stderr) == (2, True)


def test_a_pull_outs_checks_are_saved():
    Path("case.toml").write_text(CASE)
    result = ob.run(ob.load_case("case.toml"))
    result.save("out", plots=False)
    mean, _, design, *_ = json.loads(Path("out/summary.json").read_text())["checks"]
    assert (mean["basis"], mean["load_N"]) == ("mean", approx(AREA * 500 * (400 / 525) ** 0.55, rel=2e-3))
    assert (design["basis"], design["load_N"]) == ("design", approx(AREA * 435 * 400 / 524, rel=2e-3))
    assert ob.load_result("out").checks == result.checks


@pytest.mark.slow
def test_stored_lengths_are_known_as_ours_and_keep_their_keys():
    file = Path(shutil.copytree(Path(__file__).with_name("format-1") / "anchorage", "out")) / "anchorage.json"
    stored = json.loads(file.read_text())
    assert anchorage(CASE, "--out", "out").exit_code == 0
    now = json.loads(file.read_text())
    assert now != stored and now.keys() >= stored.keys() and now["format_version"] == stored["format_version"]
    assert {each["name"] for each in now["lengths"]} >= {each["name"] for each in stored["lengths"]}
    assert all(each.keys() >= stored["lengths"][0].keys() for each in now["lengths"])
