"""What is imported, and what is kept in memory."""

import re
import subprocess
import sys

from tests.conftest import PROJECT


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    listing = subprocess.run(
        command, capture_output=True, text=True, check=True, cwd=PROJECT
    ).stderr
    return set(re.findall(r"\| +(\w+)", listing))


def test_help_imports_no_numpy():
    imported = imported_by("-m", "xlcalc", "--help")
    assert "click" in imported
    assert not imported & {"numpy", "openpyxl", "xlwings"}


def test_the_tube_template_needs_no_scipy():
    imported = imported_by("-m", "xlcalc", "recalc", "workbooks/plastic_tube.xlsx", "--check")
    assert "numpy" in imported
    assert "scipy" not in imported


def test_the_statistics_stand_alone():
    assert not imported_by("-c", "import xlcalc.stats") & {"click", "openpyxl", "xlwings"}


def test_caches_that_live_as_long_as_a_spreadsheet_are_bounded():
    sources = [
        path
        for layer in ("stats", "functions")
        for path in (PROJECT / "xlcalc" / layer).glob("*.py")
    ]
    text = "\n".join(path.read_text(encoding="utf-8") for path in sources)
    caches = re.findall(r"(?m)^(?:@|\w+ = )((?:lru_)?cache\b.*)", text)
    assert len(caches) > 10
    assert all(re.match(r"lru_cache\(maxsize=\d+\)", cache) for cache in caches)
