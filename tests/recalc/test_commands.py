"""xlcalc recalc and xlcalc eval."""

import json

import pytest

from tests.recalc.books import new_book, opened, saved


@pytest.fixture(autouse=True)
def books(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in" / "deeper").mkdir(parents=True)
    for name, formula in (
        ("good", "=KLOW(5)"),
        ("deeper/also", "=1+1"),
        ("error", "=KLOW(5,95)"),
        ("odd", "=RAND()"),
    ):
        (tmp_path / "in" / f"{name}.xlsx").write_bytes(saved(new_book({"A1": formula})))
    (tmp_path / "in" / "~$good.xlsx").write_bytes(b"lock")


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("good", 0, ""),
        ("error", 1, "Sheet!A1: #NUM!"),
        ("odd", 2, "RAND"),
        ("none", 2, "no such file"),
    ],
)
def test_one_workbook(xlcalc, tmp_path, name, status, words):
    result = xlcalc("recalc", f"in/{name}.xlsx", "-o", "out.xlsx")
    assert (result.exit_code, (tmp_path / "out.xlsx").exists()) == (status, status < 2)
    assert words in result.stderr


def test_check_writes_nothing(xlcalc, tmp_path):
    before = (tmp_path / "in/good.xlsx").read_bytes()
    result = xlcalc("recalc", "in/good.xlsx", "--check")
    assert (result.exit_code, (tmp_path / "in/good.xlsx").read_bytes()) == (1, before)
    assert "Sheet!A1: stored nothing, calculated -1.671" in result.stdout
    xlcalc("recalc", "in/good.xlsx", "-o", "in/good.xlsx")
    assert xlcalc("recalc", "in/good.xlsx", "--check").exit_code == 0


def test_an_output_that_excel_would_not_open(xlcalc):
    assert "must end in .xlsx" in xlcalc("recalc", "in/good.xlsx", "-o", "out.xlsm").stderr


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder(xlcalc, tmp_path, jobs):
    for _ in range(2):  # the second run must not take the first's output for input
        result = xlcalc("recalc", "in", "-o", "in/out", "--jobs", jobs)
        assert result.exit_code == 1
        assert "4 workbooks: 2 ok, 1 with errors or differences, 1 refused" in result.stdout
    assert "[4/4]" in result.stderr
    assert opened((tmp_path / "in/out/deeper/also.xlsx").read_bytes()).active["A1"].value == 2


def test_eval(xlcalc, tmp_path):
    (tmp_path / "d.csv").write_text("No;Force (N)\n1;-1\n2;0\n3;1\n")
    result = xlcalc("eval", "=EXTMIN_U(data)", "--data", "d.csv", "--column", "force", "--json")
    assert json.loads(result.stdout) == pytest.approx(0.74798, abs=5e-6)
    assert "3 readings" in result.stderr
    assert json.loads(xlcalc("eval", '{1,"a";TRUE,2}', "--json").stdout) == [[1, "a"], [True, 2]]
    assert xlcalc("eval", "-2^2").stdout == "4\n"


@pytest.mark.parametrize(
    ("formula", "status", "words"),
    [
        ("KLOW(5,95)", 1, "0.95"),
        ("SUM(data)", 2, "data"),
        ("A1", 2, "no cells"),
        ("KLOW(5", 2, "ends too early"),
        ("", 2, "ends too early"),
    ],
)
def test_eval_errors(xlcalc, formula, status, words):
    result = xlcalc("eval", formula)
    assert result.exit_code == status
    assert words in result.stderr
