"""Load histories as loggers and people save them. Each gives the clean record's cycles, or says why not."""

import datetime
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from pytest import approx

import opsbond as ob
from opsbond.readers import historyfile, textfile

KN = np.round(60 + 40 * np.sin(np.arange(60) ** 2), 2)
CYCLES = np.array(ob.LoadHistory(loads=1e3 * KN, days=1).cycles)


def write(tmp_path, head, row, *, tail="", comma=False, encoding="utf-8"):
    texts = (f"{value:g}".replace(".", "," if comma else ".") for value in KN)
    lines = (row.format(i=i, load=text) for i, text in enumerate(texts))
    (file := tmp_path / "log.csv").write_text("\n".join([head, *lines, tail]), encoding=encoding)
    return file


def cycles(file, **options):
    return np.array(ob.read_history(file, days=1, **options).cycles)


@pytest.mark.parametrize(
    ("head", "row", "options"),
    [
        ("Time (s),Load (kN)", "{i},{load}", {}),
        ("Time (s),Load (kN)", "{i},{load}", {"tail": "Total,3600\nMax,100"}),
        ("Load (kN)", "{load}", {}),
        ("Load (kN)", "{load}", {"comma": True}),
        ("Load (kN)", '"{load}"', {"comma": True}),
        ("Load, kN", "{load}", {"comma": True}),
        ("Girder 3, north\n\nLoad\nkN", "{load}", {}),
        ("Time,Load\ns,kN", "{i},{load}", {}),
        ("Time,Load\n,kN", "2024-03-01T08:00:{i:02}Z,{load}", {}),
        ("Date,Load [kN]", "01.03.2024 08:00:{i:02},{load}", {"tail": "Sum,3600"}),
        ("Zeit;Kraft [kN]", "01.03.2024 08:00:{i:02},5;{load}", {"comma": True, "encoding": "utf-16"}),
        ("Date\tTime\tForce (kN)\tTemp (°C)", "1/3/24\t8:{i:02} AM\t{load}\t12.5", {"encoding": "cp1252"}),
        ("Time Load(kN)", "2024-03-01 08:00:{i:02} {load}", {}),
        ("Time, Load (kN), Temp (C)", "2024-03-01 08:00:{i:02}, {load}, 12.5", {}),
        ("Date,Load (kN)", "1 March 2024,{load}", {}),
        ("Time,s Load,kN", "{i},5 {load}", {"comma": True}),
        ("Sensor,Load (kN)", "north,{load}", {}),
        ("Load (kN),Status", "{load},OK", {}),
        ("Time (s),Load (kN)", "{i},{load}\n{i}.5,{load}", {"tail": "61,-9999\n62,NaN\n63,9.9e37\n64,"}),
    ],
)
def test_a_history_in_any_common_form(tmp_path, head, row, options):
    assert cycles(write(tmp_path, head, row, **options)) == approx(CYCLES)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_long_file_is_read_in_blocks_without_cutting_a_row(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(textfile, "_BLOCK", 250)
    file = write(tmp_path, "Zeit;Kraft (kN)\r", "{i};{load}\r", tail="Summe;3600", comma=True, encoding=encoding)
    history = ob.read_history(file, days=1)
    assert np.array(history.cycles) == approx(CYCLES)
    assert "60 readings" in history.notes[0]
    assert history.notes[1].endswith("left out: 1")


def test_a_workbook_with_dates_and_a_choice_of_sheets(tmp_path):
    book = openpyxl.Workbook()
    for sheet, rows in (
        (book.active, [("When", "Load (kN)"), *((datetime.datetime(2024, 3, 1, 8, i), x) for i, x in enumerate(KN))]),
        (book.create_sheet("Alone"), [("Load (N)",), *((1e3 * x,) for x in KN)]),
    ):
        for row in rows:
            sheet.append(row)
    book.save(file := tmp_path / "log.xlsx")
    assert (cycles(file, sheet="Sheet"), cycles(file, sheet="alone")) == (approx(CYCLES), approx(CYCLES))
    with pytest.raises(ValueError, match="name one of Sheet, Alone with sheet"):
        cycles(file)


@pytest.mark.parametrize(
    ("head", "row", "message", "cure"),
    [
        ("Time (s),Load", "{i},{load}", "gives no unit", {"unit": "kN"}),
        ("Time (s),Load (t)", "{i},{load}", "in 't', which is not known", {"unit": "kN"}),
        ("Time (s),Load (tons)", "{i},{load}", "give unit one of", {"unit": "kN"}),
        ("Load x100 (N)", "{load}", "give unit one of", {"unit": "kN"}),
        ("", "{load}", "gives no unit", {"unit": "kN"}),
        ("Load A (kN),Load B (kN)", "{i},{load}", "several columns", {"column": "load b"}),
        ("", "{i},{load}", "give column one of: 1, 2", {"column": 2, "unit": "kN"}),
    ],
)
def test_what_is_ambiguous_is_asked_for(tmp_path, head, row, message, cure):
    with pytest.raises(ValueError, match=message):
        cycles(file := write(tmp_path, head, row))
    assert cycles(file, **cure) == approx(CYCLES)


@pytest.mark.parametrize(("decimal", "size"), [(",", 1), (".", 1000)])
def test_a_comma_that_may_set_off_thousands_is_asked_about(tmp_path, decimal, size):
    (file := tmp_path / "log.txt").write_text("Load (kN)\n" + "12,345\n67,890\n" * 5)
    with pytest.raises(ValueError, match="two ways"):
        cycles(file)
    assert cycles(file, decimal=decimal) == approx(np.array([[12_345 * size, 67_890 * size, 5]]))


def test_a_record_with_many_gaps_is_refused(tmp_path):
    with pytest.raises(ValueError, match="no load in 60 of its 120 rows"):
        cycles(write(tmp_path, "Time (s),Load (kN)", "{i},{load}\n{i}.5,#N/A"))


def test_the_counting_library_is_imported_only_to_count():
    code = (
        "import sys, opsbond as ob; ob.LoadHistory(cycles=[(0, 1e4, 1)], days=1); sys.exit('rainflow' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


SERVICE = """
[pullout]
bonded_length = 400
diameter = 20
material = { kind = "steel", fy = 500, fatigue = { kind = "s-n", stress_range = 162.5 } }
bond = { kind = "mc2010", fcm = 60, rib_spacing = 10 }

[analysis]
years = 100
capacity_by_year = false
history = { file = "Logs\\Week.csv", days = 7, column = "Load B" }
"""


def test_a_case_file_reads_its_history_and_the_result_opens_without_it(tmp_path):
    (file := tmp_path / "Logs" / "Week.csv").parent.mkdir()
    file.write_text("Load A (kN),Load B (kN)\n" + "1,10\n2,70\n" * 200)
    (tmp_path / "case.toml").write_text(SERVICE)
    result = ob.run(ob.load_case(tmp_path / "case.toml"))
    life = 1e6 * (162.5 / (60e3 / (100 * np.pi))) ** 5
    assert result.years_to_failure == approx(life / 200 * 7 / 365.25, rel=0.01)
    file.unlink()
    stored = ob.load_result(result.save(tmp_path / "out", plots=False, fields=False))
    assert (stored.case.analysis.history, str(stored)) == (result.case.analysis.history, str(result))
    assert "'Load B (kN)' of Week.csv" in str(stored)
    with pytest.raises(ob.CaseError, match=r"analysis\.history: cannot read .*Week\.csv"):
        ob.load_case(tmp_path / "case.toml")


@pytest.mark.parametrize(("least_rows", "is_shown"), [(400, True), (401, False)])
def test_only_a_long_history_shows_its_progress(least_rows, is_shown, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(historyfile, "_LONG", least_rows)
    monkeypatch.setenv("FORCE_COLOR", "1")  # rich then takes any stream for a terminal
    monkeypatch.setenv("TERM", "xterm")
    (file := tmp_path / "week.csv").write_text("Load (kN)\n" + "10\n70\n" * 200)
    assert ob.read_history(file, days=7).cycles == ((10e3, 70e3, 200),)
    assert ("counting the cycles in 400 rows" in capsys.readouterr().err) == is_shown
