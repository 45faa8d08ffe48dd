"""The code in the manual runs and gives what the pages say. test_docs_commands.py runs their shell commands."""

import json
import math
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from springs import rigid_row

import opsbond as ob
from opsbond.validation import SPECIMENS

ROOT = Path(__file__).parents[2]
PLOTS = runpy.run_path(str(ROOT / "docs" / "tools" / "plots.py"))


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)
    assert found
    return found


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch, ops, figures):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(figures):
    """Run a page as the script that draws its plots does, and check that it opens one figure for each of them."""

    def run_page(page):
        names = PLOTS["run_page"](ROOT / "docs" / page)
        assert len(figures.get_fignums()) == len(PLOTS["pictures"](ROOT / "docs" / page, "plots"))
        return names

    return run_page


def assert_shown(page, printed):
    """Each line of output that the page quotes was really printed."""
    quoted = [line for block in blocks(page, "text") for line in block.splitlines()]
    assert [line for line in quoted if line not in printed] == []


def test_every_page_with_python_is_run_here():
    pages = {page.relative_to(ROOT / "docs").as_posix(): page for page in ROOT.glob("docs/**/*.md")}
    with_python = {name for name, page in pages.items() if "```python" in page.read_text(encoding="utf-8")}
    tested = set(re.findall(r'run\("(.*?)"\)', Path(__file__).read_text(encoding="utf-8")))
    assert with_python - tested <= {"architecture.md", "development.md"}


def test_the_readmes_python_runs(ops):
    names = {}
    exec(blocks("README.md", "python")[0], names)
    assert names["result"].failure_mode == "bond"

    names["nodes"] = rigid_row(ops, [[x] for x in range(0, 81, 5)], 1)
    exec(blocks("README.md", "py")[0], names)
    bar = ob.Pullout(bonded_length=80, diameter=16, material=ob.Steel(fy=500), bond=ob.RibbedBond(fcm=40, cover=25))
    assert names["history"].load.max() == pytest.approx(ob.ExactPullout(bar).peak_load, rel=0.02)


def test_the_readme_shows_what_its_command_prints():
    name = re.search(r"opsbond example (\S+) --run", blocks("README.md", "sh")[0])[1]
    assert_shown("README.md", str(ob.run(SPECIMENS[name].case)))


@pytest.mark.slow
def test_the_tutorial_shows_what_it_says(run, capsys):
    names = run("tutorial.md")
    assert_shown("docs/tutorial.md", capsys.readouterr().out)
    assert names["beam"] == ob.load_case("case.toml").beam == SPECIMENS["beam"].case.beam
    assert round(names["needed"].lengths[0].length) == 926
    assert round(100 * names["checked"].verification.changes["peak_load_N"], 1) == 0.3


@pytest.mark.slow
def test_the_case_files_in_the_guide_run_without_warnings(run):
    run("guides/case-files.md")
    for block in blocks("docs/guides/case-files.md", "toml"):
        Path("case.toml").write_text(block)
        result = ob.run(ob.load_case("case.toml"))
        assert (result.status, result.warnings) == ("finished", ())


@pytest.mark.slow
def test_the_guide_to_service_shows_what_it_says(run, capsys):
    run("guides/service.md")
    assert_shown("docs/guides/service.md", capsys.readouterr().out)


@pytest.mark.slow
def test_the_guide_to_columns_shows_what_it_says(run, capsys):
    run("guides/columns.md")
    assert_shown("docs/guides/columns.md", capsys.readouterr().out)


def test_the_guide_to_running_has_a_closed_form(run):
    result = run("guides/running.md")["result"]
    assert result.failure_mode == "bond"
    assert result.closed_form.values["peak_load_N"] == pytest.approx(result.peak_load, rel=1e-3)


@pytest.mark.slow
def test_the_guide_to_units_runs(run, capsys):
    run("guides/units.md")
    assert " kip" in capsys.readouterr().out
    Path("case.toml").write_text(blocks("docs/guides/units.md", "toml")[0], encoding="utf-8")
    assert ob.load_case("case.toml").beam.length == 17.5 * 12 * 25.4


def test_the_guide_to_bond_laws_runs(run):
    assert run("guides/bond-laws.md")["smooth"].stress(1) == pytest.approx(14 * math.exp(-1 / 3), rel=2e-3)


@pytest.mark.slow
def test_the_guide_to_anchorages_shows_what_it_says(run, capsys):
    names = run("guides/anchorage.md")
    assert_shown("docs/guides/anchorage.md", capsys.readouterr().out)
    splitting = ob.Pullout(bonded_length=100, diameter=16, material=ob.Steel(fy=500), bond=names["splits"])
    assert ob.development_length(splitting).length is None


def test_the_guide_to_a_users_model_runs(run, capsys):
    names = run("guides/own-model.md")
    first, back, again = (float(line.split()[0]) for line in capsys.readouterr().out.splitlines()[:3])
    assert first == pytest.approx(15 * math.pi * 16 * 50, rel=1e-3)
    assert first > -back > again > 0
    assert names["history"].status == "finished"


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::opsbond.RangeWarning")
def test_the_guide_to_a_frame_shows_what_it_says(run, capsys):
    run("guides/frame.md")
    assert_shown("docs/guides/frame.md", capsys.readouterr().out)


def test_the_guide_to_cyclic_loading_degrades(run):
    loads = [half.load for half in run("guides/cyclic.md")["result"].half_cycles]
    assert loads[2] > -loads[3] > loads[4] > -loads[5] > 0


@pytest.mark.slow
def test_the_guide_to_repair_shows_what_it_says(run):
    names = run("guides/repair.md")
    found, wrapped, strengthened = (names[name] for name in ("found", "wrapped", "result"))
    assert (found.failure_mode, wrapped.failure_mode) == ("bond", "flexure")
    assert found.peak_load < wrapped.peak_load < strengthened.peak_load / 1.5
    page = (ROOT / "docs" / "guides" / "repair.md").read_text(encoding="utf-8")
    for value in ("0.203", "382", "445.4", "0.784"):
        assert value in page
        assert value in " ".join(found.notes)


@pytest.mark.slow
def test_the_guide_to_a_girder_shows_what_it_says(run, capsys):
    names = run("guides/girder.md")
    assert_shown("docs/guides/girder.md", capsys.readouterr().out)
    assert (names["girder"], names["found"].warnings) == (SPECIMENS["girder"].case.member, ())
    assert "2094 mm2 with fy = 444.1 MPa" in " ".join(names["found"].notes)


def test_the_guide_to_the_capacity_shows_what_it_says(run, capsys):
    run("guides/capacity.md")
    assert_shown("docs/guides/capacity.md", capsys.readouterr().out)


@pytest.mark.slow
def test_the_guide_to_members_forms_two_hinges(run):
    moments = run("guides/members.md")["result"].moments
    assert moments["moment_Nmm"][0] == pytest.approx(moments["hogging_resistance_Nmm"][0], rel=0.05)
    span = moments["moment_Nmm"].argmax()
    assert moments["moment_Nmm"][span] == pytest.approx(moments["sagging_resistance_Nmm"][span], rel=0.05)


@pytest.mark.slow
def test_the_guide_to_fatigue_shows_what_it_says(run):
    names = run("guides/fatigue.md")
    assert_shown("docs/guides/fatigue.md", f"{names['result']}\n{names['lap']}")
    assert 62e3 < names["aged"].residual_load < ob.run(names["beam"]).peak_load
    lives = list(names["curve"].cycles_to_failure)
    assert lives == sorted(lives, reverse=True)
    assert names["history"].failure_mode == "bond"


@pytest.mark.slow
def test_the_guide_to_traffic_shows_what_it_says(run, capsys):
    run("guides/traffic.md")
    assert_shown("docs/guides/traffic.md", capsys.readouterr().out)


@pytest.mark.slow
def test_the_guide_to_remaining_life_shows_what_it_says(run, capsys):
    names = run("guides/remaining-life.md")
    assert_shown("docs/guides/remaining-life.md", capsys.readouterr().out)
    assert names["case"] == SPECIMENS["girder-life"].case


@pytest.mark.slow
def test_the_guide_to_reliability_shows_what_it_says(run, capsys):
    run("guides/reliability.md")
    assert_shown("docs/guides/reliability.md", capsys.readouterr().out)


@pytest.mark.slow
def test_the_guide_to_the_continuum_runs(run):
    names = run("guides/continuum.md")
    assert (names["result"].failure_mode, names["result"].warnings) == ("bond", ())
    assert names["corbel"].status == "finished"


def test_the_guide_to_fitting_finds_the_law(run):
    assert run("guides/fitting.md")["found"].law.peak_stress == pytest.approx(14.3, rel=0.02)


@pytest.mark.slow
def test_the_guide_to_sweeps_runs(run):
    names = run("guides/sweeps.md")
    assert len(set(names["sampled"].column("peak_load_N"))) == 10
    rows = names["found"].rows
    wanted = [2.5 * row["pullout.bond.fcm"] ** 0.5 * math.pi * 16 * row["pullout.bonded_length"] for row in rows]
    assert (len(rows), [row["peak_load_N"] for row in rows]) == (9, pytest.approx(wanted, rel=1e-3))


def test_the_page_on_corrosion_runs(run):
    assert run("theory/corrosion.md")["model"].cracking_penetration == pytest.approx(0.0108, abs=5e-5)


def test_the_page_on_closed_forms_runs(run):
    names = run("theory/closed-forms.md")
    assert names["solution"].values["peak_load_N"] == pytest.approx(names["exact"].peak_load)


def test_the_overview_of_the_api_runs(run, capsys):
    run("reference/api.md")
    assert "slipping_bar" in capsys.readouterr().out


@pytest.mark.slow
def test_the_notebook_runs():
    names = {}
    for cell in json.loads((ROOT / "examples" / "tour.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert {names[name].failure_mode for name in ("pullout", "sections", "cracked", "fatigued")} == {"bond"}


@pytest.mark.slow
def test_the_girder_in_python_is_the_bundled_one():
    assert runpy.run_path(str(ROOT / "examples" / "girder.py"))["girder"] == SPECIMENS["girder"].case.member


def test_a_new_law_is_one_file(tmp_path):
    package = tmp_path / "opsbond"
    for folder in ("app", "materials", "models", "fem", "validation"):
        shutil.copytree(ROOT / folder, package / folder.replace("app", ""))
    (package / "materials" / "bond" / "exponential.py").write_text(blocks("docs/architecture.md", "python")[0])
    bond = re.search(r"`(bond = .*?)`", (ROOT / "docs" / "architecture.md").read_text())[1]
    steel = 'material = { kind = "steel", fy = 500 }'
    Path("case.toml").write_text(f"[pullout]\nbonded_length = 20\ndiameter = 16\n{steel}\n{bond}")
    done = subprocess.run([sys.executable, "-m", "opsbond", "run", "case.toml", "--json"], capture_output=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["peak_load_N"] == pytest.approx(9 * math.pi * 16 * 20, rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda script: script.name)
def test_an_example_script_runs(script, capsys):
    runpy.run_path(str(script))
    printed = capsys.readouterr().out
    assert len(printed.splitlines()) >= 5
    assert "not converged" not in printed
