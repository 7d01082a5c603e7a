"""Whole commands, beside LibreOffice and beside themselves at a tenth of the work."""

import random
import shutil
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from openpyxl import Workbook

from benchmarks.measuring import XLCALC, Cost, Ratio, process
from xlcalc.hosts.libreoffice import find_office
from xlcalc.hosts.libreoffice.session import Session

TUBE = Path(__file__).parent.parent / "workbooks" / "plastic_tube.xlsx"
_NATIVE = ("=MIN({0})", "=AVERAGE({0})", "=STDEV({0})")
_OURS = ("=EXTMIN_U({0})", "=EXTMIN_LIMIT({0})", "=EXTMIN_VERDICT({0},350)")
_TWINS = (
    "=0.66898*STDEV({0})",
    "=MIN({0})-0.43417*STDEV({0})",
    '=IF(MIN({0})-0.43417*STDEV({0})>=350,"PASS","FAIL")',
)


def _filled_down(path: Path, rows: int, formulas: tuple[str, ...]) -> Path:
    draws, book = random.Random(0), Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in range(1, rows + 1):
        readings = [round(draws.gauss(580, 11), 2) for _ in range(5)]
        sheet.append([*readings, *(formula.format(f"A{row}:E{row}") for formula in formulas)])
    book.save(path)
    return path


def _recalc(source: Path, folder: Path, runs: int = 3) -> Cost:
    return process(*XLCALC, "recalc", source, "-o", folder / "out.xlsx", runs=runs)


def _pair(work: str, ours: Cost, beside: Cost, target: float) -> Iterator[Ratio]:
    yield Ratio(f"{work}: time", ours.seconds, beside.seconds, "s", target)
    yield Ratio("The same: memory", ours.megabytes, beside.megabytes, "MB", target)


def beside_libreoffice(folder: Path) -> Iterator[Ratio]:
    office = Session(find_office(), folder / "office")
    office.calculate(TUBE.read_bytes())  # installs the add-in and warms the profile, untimed
    ours = _recalc(_filled_down(folder / "rows.xlsx", 10_000, _OURS + _NATIVE), folder)
    twin = process(
        *office.command(_filled_down(folder / "twin.xlsx", 10_000, _TWINS + _NATIVE), "xlsx")
    )
    yield from _pair(
        "`recalc` of 10,000 rows, beside LibreOffice on the native twin", ours, twin, 1
    )
    tube, theirs = _recalc(TUBE, folder), process(*office.command(TUBE, "xlsx"))
    work = "`recalc` of the tube template, beside LibreOffice with our add-in"
    yield Ratio(work, tube.seconds, theirs.seconds, "s", 0.5)
    tenfold = _recalc(_filled_down(folder / "more.xlsx", 100_000, _OURS + _NATIVE), folder, runs=1)
    yield from _pair("`recalc`, 100,000 rows beside 10,000", tenfold, ours, 12)


def two_jobs(folder: Path) -> Iterator[Ratio]:
    (folder / "tubes").mkdir()
    for number in range(200):
        shutil.copy(TUBE, folder / "tubes" / f"{number}.xlsx")
    command = (*XLCALC, "recalc", folder / "tubes", "-o", folder / "done", "--jobs")
    two, one = (process(*command, jobs, runs=2).seconds for jobs in "21")
    yield Ratio("200 tube workbooks, `--jobs 2` beside `--jobs 1`", two, one, "s", 0.65)


def logger_file(folder: Path) -> Iterator[Ratio]:
    def cost(lines: int) -> Cost:
        draws = random.Random(0)
        with (folder / "log.csv").open("w") as stream:
            stream.write("Time;T (C);RH (%)\n")
            for second in range(lines):
                moment = datetime(2026, 3, 1) + timedelta(seconds=second)
                stream.write(f"{moment};{draws.gauss(23, 0.1):.2f};{draws.gauss(25, 0.05):.2f}\n")
        formula = ("eval", "SERIES_LAG1(data)", "--data", folder / "log.csv", "--column", "RH")
        return process(*XLCALC, *formula, runs=2)

    yield from _pair("`eval --data`, 1,000,000 lines beside 100,000", cost(10**6), cost(10**5), 12)
