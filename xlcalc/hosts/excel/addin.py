"""Build, install and remove xlcalc.xlam."""

import os
import re
import sys
import tempfile
from pathlib import Path
from zipfile import BadZipFile

import xlwings
from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from xlcalc.files import RefusalError, write_whole
from xlcalc.functions.catalogue import CATALOGUE
from xlcalc.hosts.excel import vba

FILE_NAME = "xlcalc.xlam"
# Each change to xlwings' own module, with the text that it replaces.
_PATCHES = (
    (r'(Attribute VB_Name = "xlwings"\r?\n)', r"\1Option Private Module\r\n"),
    (r'(PROJECT_NAME As String = )"myaddin"', r'\1"xlcalc"'),
    (r"(?ms)^Function GetConfig\(.*?^End Function", ""),
    # The workbook's name is the user's text, and must not go into the command that starts Python.
    (r'ActiveWorkbook\.FullName & ";" & ThisWorkbook\.FullName(?=.*GetConfig)', '";"'),
    # -P keeps a stray file in the current folder from being imported in place of ours.
    (r'(tail = " -B) -c', r"\1 -P -c"),
)


def build(interpreter: str = sys.executable) -> bytes:
    """The add-in, tied to this Python and to the version of xlwings installed in it."""
    modules = {
        "XlcalcSettings": vba.settings(interpreter),
        "XlcalcBridge": vba.BRIDGE,
        "XlcalcHelp": vba.help_registration(CATALOGUE.values()),
        "XlcalcFunctions": vba.wrappers(CATALOGUE.values()),
    }
    with (
        ExcelFile(Path(xlwings.__file__).with_name("quickstart_addin.xlam")) as book,
        tempfile.TemporaryDirectory() as folder,
    ):
        book.set_module("xlwings", _patched(book.get_module("xlwings")))
        book.set_module("ThisWorkbook", vba.WORKBOOK_EVENTS.replace("\n", "\r\n"))
        project = book.vba_project()
        project.delete_module("Module1")
        for name, source in modules.items():
            project.add_module(name, source.replace("\n", "\r\n"))
        book.save(Path(folder, FILE_NAME))
        return Path(folder, FILE_NAME).read_bytes()


def _patched(source: str) -> str:
    for pattern, replacement in _PATCHES:
        source, count = re.subn(pattern, replacement, source)
        if not count:
            raise RefusalError(
                f"The VBA of xlwings {xlwings.__version__} is not as xlcalc expects. Run: "
                f'"{sys.executable}" -m pip install xlwings==0.37.8'
            )
    return source


def installed_path() -> Path:
    """In the folder from which Excel opens this user's add-ins."""
    if sys.platform == "darwin":
        raise RefusalError(
            "Excel for Mac cannot run this kind of add-in. Use xlwings Lite in Excel (see "
            "docs/add-ins.md), or: xlcalc addin install libreoffice"
        )
    if sys.platform != "win32":
        raise RefusalError(
            "The Excel add-in needs Windows. Here, use: xlcalc addin install libreoffice"
        )
    if not os.environ.get("APPDATA"):
        raise RefusalError("APPDATA is not set, so Excel's start-up folder cannot be found.")
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", FILE_NAME)


def find_dll() -> Path:
    """The DLL through which Excel starts Python, where xlwings' VBA will look for it."""
    name, folder = f"xlwings64-{xlwings.__version__}.dll", Path(sys.executable).parent
    for path in (folder / name, folder.parent / name):
        if path.is_file():
            return path
    raise RefusalError(
        f"{name} is neither in {folder} nor one folder up. Install xlcalc in a virtual "
        f'environment, or run: "{sys.executable}" -m pip install --force-reinstall '
        f"xlwings=={xlwings.__version__}"
    )


def install() -> str:
    path = installed_path()
    find_dll()
    write_whole(path, build())
    return f"Installed {path}. Restart Excel."


def remove() -> str:
    path = installed_path()
    if not path.exists():
        return "The Excel add-in is not installed."
    try:
        path.unlink()
    except OSError as error:
        raise RefusalError(
            f"Cannot remove {path} ({error.strerror}). Close Excel and retry."
        ) from None
    return f"Removed {path}."


def is_current(path: Path) -> bool:
    """Whether the add-in there has the code that this installation would build."""
    with tempfile.TemporaryDirectory() as folder:
        fresh = Path(folder, FILE_NAME)
        fresh.write_bytes(build())
        try:
            with ExcelFile(path) as old, ExcelFile(fresh) as new:
                return bool(old.vba_modules() == new.vba_modules())
        except (PyOpenVBAError, BadZipFile, OSError):
            return False
