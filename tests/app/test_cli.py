import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import opsbond as ob
from opsbond.cli import app
from opsbond.fem.drivers.equilibrium import Equilibrium
from opsbond.fem.fatigue.block_solver import BlockSolver
from opsbond.validation import SPECIMENS

BEAM, PULLOUT, CYCLIC = (SPECIMENS[name].text for name in ("jnaid-bu28", "gfrp-3", "cyclic-pullout"))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.toml").write_text(PULLOUT)
    return tmp_path


def opsbond(*arguments):
    return CliRunner().invoke(app, arguments)


@pytest.mark.slow
def test_json_is_all_that_a_real_process_prints(folder):
    command = [sys.executable, "-m", "opsbond", "run", "case.toml", "--json", "--out", "out"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    summary = json.loads(done.stdout)
    assert summary == json.loads((folder / "out" / "summary.json").read_text())
    assert summary["peak_load_N"] == pytest.approx(70425, rel=1e-3)
    assert (folder / "out" / "curve.csv").read_text().startswith("load_N,loaded_slip_mm,free_slip_mm\n")


def test_an_example_is_listed_written_and_run(folder):
    assert [line.split()[0] for line in opsbond("example").stdout.splitlines()] == [*SPECIMENS, "corbel"]
    done = opsbond("example", "jnaid-bu28", "--run", "--out", "results")
    assert done.exit_code == 0
    assert "Failure mode  bond" in done.stdout
    assert ob.load_result("results").case == ob.load_case("jnaid-bu28.toml")
    assert (folder / "results" / "curve.csv").read_text().startswith("load_N,deflection_mm\n")


def test_an_example_brings_its_mesh_and_replaces_no_other(folder):
    Path("corbel.msh").write_text("mine")
    assert (opsbond("example", "corbel").exit_code, Path("corbel.toml").exists()) == (2, False)
    Path("corbel.msh").unlink()
    assert opsbond("example", "corbel").exit_code == 0
    assert ob.load_case("corbel.toml").panel.thickness == 300


def test_an_edited_example_is_not_overwritten(folder):
    (folder / "gfrp-3.toml").write_text("# mine")
    assert opsbond("example", "gfrp-3").exit_code == 2
    assert (folder / "gfrp-3.toml").read_text() == "# mine"


SECOND_ZONE = '{ start = 2900, end = 3100, bond = { kind = "perfect" } }]'


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (PULLOUT, "0.09, 0.5", "0.5, 0.09", "pullout.bond.slips[2]: 0.09 follows 0.5"),
        (PULLOUT, "[1.0, 14.3", "[1.0, nan", "pullout.bond.stresses[1]: nan is not a finite number"),
        (PULLOUT, "bonded_length", "bonded_lenght", "pullout.bonded_lenght: unknown key; did you mean 'bonded_length'"),
        (PULLOUT, '"multilinear"', '"multilnear"', "pullout.bond.kind: 'multilnear' is not known; did you mean"),
        (PULLOUT, 'kind = "frp", ', "", "pullout.material.kind: is missing"),
        (PULLOUT, "13.08", "13,08", "decimal point"),
        (PULLOUT, "= 120", "=\u00a0120", "holds a no-break space"),
        (PULLOUT, '"frp"', "\u201cfrp\u201d", "holds a left double quotation mark"),
        (PULLOUT, "diameter = 13.08", "", "pullout.diameter: is missing"),
        (PULLOUT, '"monotonic"', '"seismic"\nrecord = 1', "analysis.kind: 'seismic' is not known"),
        (BEAM, "depth = 213", "depth = 260", "beam.bars[0].depth: 260 puts the bars outside the section"),
        (BEAM, "} }]", "} }, " + SECOND_ZONE, "beam.bars[0].zones[1].start: overlaps zones[0]"),
        (BEAM, "fc = 40", "fc = 40e6", "beam.concrete.fc: 4e+07 is outside 5 to 200 MPa; if it is in Pa, write 40"),
        (BEAM, "fy = 450", "fy = 450e6", "beam.bars[1].material.fy"),
        (BEAM, "span = 3000", "span = 3", "beam.span: 3 is outside 50 to 100000 mm; if it is in metres, write 3000"),
        (BEAM, "count = 2", "count = 2.5", "beam.bars[0].count: must be a whole number"),
        (CYCLIC, "targets = [0.5, -0.5,", "targets = [0.5, nan,", "analysis.targets[1]: nan is not a finite number"),
        (CYCLIC, "targets =", "# targets =", "analysis.targets: is missing"),
        (CYCLIC, '"cyclic"', '"monotonic"', "analysis.targets: "),
        (CYCLIC, "friction = 0.1", "friction = 10", "pullout.bond.hysteresis.friction: 10 is outside 0 to 0.5"),
    ],
    ids=lambda value: value[:24],
)
def test_bad_input_exits_with_2_and_names_the_field(folder, text, old, new, message):
    (folder / "case.toml").write_text(text.replace(old, new), encoding="utf-8")
    done = opsbond("run", "case.toml", "--json", "--out", "out")
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert not (folder / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.toml"], "cannot read absent.toml"),
        (["run", "."], "cannot read"),
        (["run", "case.toml", "--out", "case.toml"], "--out"),
        (["example", "jnaid-bu82"], "did you mean"),
        (["example", "--run"], "NAME"),
        (["export", "absent.toml"], "cannot read absent.toml"),
        (["export", "case.toml", "--out", "case.toml", "--force"], "the case itself"),
        (["export", "case.toml", "--out", "."], "is a folder"),
    ],
)
def test_bad_arguments_exit_with_2(arguments, message):
    done = opsbond(*arguments)
    assert done.exit_code == 2
    assert message in done.stderr


def test_a_stall_exits_with_1_and_is_saved(monkeypatch):
    monkeypatch.setattr(Equilibrium, "_solve", lambda *step: False)
    done = opsbond("run", "case.toml", "--out", "out")
    assert done.exit_code == 1
    assert "not converged" in done.stdout
    assert ob.load_result("out").peak_load is None


def test_export_replaces_a_script_only_when_forced(folder):
    (folder / "case.py").write_text("# mine")
    refused = opsbond("export", "case.toml")
    assert (refused.exit_code, (folder / "case.py").read_text()) == (2, "# mine")
    assert "--force" in refused.stderr
    assert opsbond("export", "case.toml", "--force").exit_code == 0
    assert (folder / "case.py").read_text(encoding="utf-8") == ob.export(ob.load_case("case.toml"))


def test_exporting_a_case_that_stalls_exits_with_1(monkeypatch):
    solve, allowed = Equilibrium._solve, iter(range(8))
    monkeypatch.setattr(Equilibrium, "_solve", lambda *step: next(allowed, None) is not None and solve(*step))
    done = opsbond("export", "case.toml")
    assert done.exit_code == 1
    assert "converge" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", ["cyclic-pullout", "cyclic-beam"])
def test_a_cyclic_example_reaches_its_targets(name):
    summary = json.loads(opsbond("example", name, "--run", "--json").stdout)
    assert (summary["status"], summary["failure_mode"], summary["warnings"]) == ("finished", "bond", [])
    assert [half["target_mm"] for half in summary["half_cycles"]] == summary["case"]["analysis"]["targets"]


def test_range_warnings_reach_the_summary(folder):
    (folder / "case.toml").write_text(BEAM.replace("fcm = 40", "fcm = 120"))
    assert json.loads(opsbond("run", "case.toml", "--json").stdout)["warnings"][0].startswith("beam.bars[0].bond: fcm")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_from_windows_editors_read_the_same(folder, encoding):
    text = PULLOUT.replace("deformed", "\N{LATIN CAPITAL LETTER O WITH STROKE}12")
    (folder / "plain.toml").write_text(text, encoding="utf-8")
    (folder / "windows.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert ob.load_case("windows.toml") == ob.load_case("plain.toml")


FATIGUE = SPECIMENS["fatigue-pullout"].text


def test_a_fatigue_case_reports_its_life_and_cannot_be_exported(folder):
    (folder / "case.toml").write_text(FATIGUE)
    done = opsbond("run", "case.toml", "--json", "--out", "out")
    summary = json.loads(done.stdout)
    assert (done.exit_code, summary["failure_mode"]) == (0, "bond")
    assert 1e5 < summary["cycles_to_failure"] < 1e7
    assert "cycles" in (folder / "out" / "curve.csv").read_text().splitlines()[0].split(",")
    refused = opsbond("export", "case.toml")
    assert (refused.exit_code, "cannot be exported" in refused.stderr) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('fatigue = { kind = "slip-growth" }', "", "analysis.kind: is 'fatigue', but nothing has a fatigue law"),
        ('"slip-growth"', '"slip_growth"', "pullout.bond.fatigue.kind: 'slip_growth' is not known; did you mean"),
        ('"slip-growth"', '"slip-growth", exponent = 10.7', "pullout.bond.fatigue.exponent: 10.7 is outside"),
        ("max_load = 54000", "max_load = 54", "analysis.stages[1].max_load: must lie above min_load"),
        ("cycles = 1e5", "cycle = 1e5", "analysis.stages[0].cycle: unknown key; did you mean 'cycles'"),
    ],
)
def test_a_bad_fatigue_case_names_the_field(folder, old, new, message):
    (folder / "case.toml").write_text(FATIGUE.replace(old, new))
    done = opsbond("run", "case.toml")
    assert (done.exit_code, message in done.stderr) == (2, True), done.stderr


def test_ctrl_c_in_a_fatigue_run_saves_the_history(folder, monkeypatch):
    advance = BlockSolver.advance

    def interrupt(self, cycles, *others):
        if cycles > 100:
            signal.raise_signal(signal.SIGINT)
        return advance(self, cycles, *others)

    monkeypatch.setattr(BlockSolver, "advance", interrupt)
    (folder / "case.toml").write_text(FATIGUE)
    done = opsbond("run", "case.toml", "--out", "out")
    assert (done.exit_code, "interrupted" in done.stdout) == (1, True)
    assert 10 < ob.load_result("out").curve["cycles"][-1] < 1000


def test_verify_reports_the_change(folder):
    opsbond("example", "gfrp-3")
    found = json.loads(opsbond("run", "gfrp-3.toml", "--verify", "--json").stdout)["verification"]
    assert 0 < abs(found["changes"]["peak_load_N"]) < 1e-3


def test_a_result_never_replaces_its_case(folder):
    (folder / "curve.csv").write_text(FATIGUE)
    done = opsbond("run", "curve.csv", "--out", ".")
    assert (done.exit_code, "which is an input" in done.stderr) == (2, True)
    assert (folder / "curve.csv").read_text() == FATIGUE


def test_a_continuum_cannot_be_exported(folder):
    opsbond("example", "jnaid-bu28")
    (folder / "case.toml").write_text((folder / "jnaid-bu28.toml").read_text() + 'model = "continuum"')
    done = opsbond("export", "case.toml")
    assert (done.exit_code, "analysis.model" in done.stderr) == (2, True)
