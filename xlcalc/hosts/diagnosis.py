"""Check each link between a spreadsheet's cell and our Python, and say how to mend it."""

import json
import platform
import subprocess
import sys
from collections.abc import Callable, Iterator
from enum import Enum
from importlib import metadata
from typing import NamedTuple

from xlcalc import __version__
from xlcalc.files import RefusalError

_PACKAGES = (
    "numpy",
    "scipy",
    "openpyxl",
    "xlwings",
    "pyOpenVBA",
    "charset-normalizer",
    "defusedxml",
)
_REINSTALL = "Install xlcalc again, as its README describes."


class State(Enum):
    OK = "ok"
    ABSENT = "not set up"  # only a problem for those who want that host
    BROKEN = "PROBLEM"


class Finding(NamedTuple):
    link: str
    state: State
    detail: str


def findings() -> Iterator[Finding]:
    yield Finding("Python", State.OK, f"{platform.python_version()} at {sys.executable}")
    yield _checked("Versions", _versions)
    calculation = _checked("Calculation", _calculation)
    yield calculation
    if calculation.state is State.BROKEN:
        return
    if sys.platform == "win32":
        yield _checked("xlwings DLL", _dll)
        yield _checked("COM server", lambda: _in_python("import xlwings.com_server", "starts"))
    yield _checked("Excel add-in", _excel_addin)
    office = _checked("LibreOffice", _office)
    yield office
    if office.state is State.OK:
        yield _checked("LibreOffice extension", _extension)


def _checked(link: str, check: Callable[[], tuple[State, str]]) -> Finding:
    try:
        return Finding(link, *check())
    except RefusalError as refusal:
        return Finding(link, State.BROKEN, str(refusal))
    except ImportError as error:
        return Finding(link, State.BROKEN, f"{error}. {_REINSTALL}")


def _versions() -> tuple[State, str]:
    listed = ", ".join(f"{name} {metadata.version(name)}" for name in _PACKAGES)
    return State.OK, f"xlcalc {__version__}, {listed}"


def _run_python(command: list[str], request: str = "") -> str:
    try:
        done = subprocess.run(command, input=request, capture_output=True, text=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired):
        raise RefusalError(
            "Python does not start. Ask whether a virus scanner blocks it."
        ) from None
    if done.returncode:
        raise RefusalError(f"{done.stderr.strip().rpartition(chr(10))[2]}. {_REINSTALL}")
    return done.stdout


def _in_python(code: str, success: str) -> tuple[State, str]:
    _run_python([sys.executable, "-P", "-c", code])
    return State.OK, success


def _calculation() -> tuple[State, str]:
    from xlcalc.hosts.libreoffice.extension import worker_command

    reply = json.loads(_run_python(worker_command(), '["KLOW", [5]]\n'))
    if abs(reply["rows"][0][0] + 1.6714) > 1e-4:
        return State.BROKEN, f"KLOW(5) is not the published -1.6714. {_REINSTALL}"
    return State.OK, "a new Python process gives the published KLOW(5)"


def _dll() -> tuple[State, str]:
    from xlcalc.hosts.excel import addin

    return State.OK, str(addin.find_dll())


def _excel_addin() -> tuple[State, str]:
    from xlcalc.hosts.excel import addin

    try:
        path = addin.installed_path()
    except RefusalError as refusal:
        return State.ABSENT, str(refusal)
    cure = "Close Excel and run: xlcalc addin install excel"
    if not path.is_file():
        return State.ABSENT, cure
    if not addin.is_current(path):
        return State.BROKEN, f"{path} was built for another Python, xlwings or xlcalc. {cure}"
    return State.OK, str(path)


def _office() -> tuple[State, str]:
    from xlcalc.hosts.libreoffice import find_office

    try:
        office = find_office()
    except RefusalError as refusal:
        return State.ABSENT, str(refusal)
    return State.OK, f"{office.version[0]}.{office.version[1]} at {office.soffice}"


def _extension() -> tuple[State, str]:
    from xlcalc.hosts.libreoffice import extension, find_office

    cure = "Close LibreOffice and run: xlcalc addin install libreoffice"
    listing = extension.listing(find_office())
    if extension.IDENTIFIER not in listing:
        return State.ABSENT, cure
    if extension.build_stamp() not in listing:
        return State.BROKEN, f"It was built for another Python or xlcalc. {cure}"
    return State.OK, "installed for this Python"
