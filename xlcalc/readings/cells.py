"""Rows of cells, and what kind of thing each cell holds."""

import re
import sys
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from xlcalc.functions.number_text import is_marker, read_with_mark, tidy
from xlcalc.readings.units import is_unit

Cell: TypeAlias = str | float

# A row's signature has one of these for each cell.
BLANK, NUMBER, MOMENT, CODE, WORD = "_", "N", "M", "C", "W"

_PLAIN_NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?", re.ASCII)
_WITH_UNIT = re.compile(r"([-+]?[\d.,' ]*\d)\s*([^\d\s.,:/-].{0,7})")
_MOMENT = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}|\d{1,3}:\d\d|\d{1,2}[- ][^\W\d]{3,9}[- ]\d\d")
_NO_READING = re.compile(r"[-–—=_*.`]+|nan|null|none|n\.a\.", re.IGNORECASE)
_DIGIT = re.compile(r"\d")


class Row(NamedTuple):
    line: int
    cells: list[Cell]
    signature: str  # without the blanks at its end

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def kind(self, column: int) -> str:
        return self.signature[column] if column < len(self.signature) else BLANK

    @property
    def text(self) -> str:
        return " ".join(str(cell) for cell in self.cells if cell != "")[:50]


class Grid(NamedTuple):
    """One sheet, or a whole text file."""

    name: str
    rows: list[Row]
    delimiter: str = ""
    lines: Sequence[str] = ()


def number_and_unit(text: str) -> tuple[str, str]:
    """ "492 N" as its two parts. Any other text is left whole."""
    found = _WITH_UNIT.fullmatch(tidy(text))
    # One small letter after a number is more likely a label, as in specimen 3a.
    if found and is_unit(found[2]) and not re.fullmatch("[a-zA-MO-Z]", found[2]):
        return found[1], found[2]
    return text, ""


def kind_of(cell: Cell) -> str:
    if not isinstance(cell, str) or _PLAIN_NUMBER.fullmatch(cell):
        return NUMBER
    if _MOMENT.match(cell):
        return MOMENT
    if not _DIGIT.search(cell):
        return BLANK if is_marker(cell) or _NO_READING.fullmatch(cell) else WORD
    digits = number_and_unit(cell)[0]
    is_number = read_with_mark(digits, ".") is not None or read_with_mark(digits, ",") is not None
    return NUMBER if is_number else CODE


def row_of(line: int, cells: list[Cell]) -> Row:
    signature = "".join(map(kind_of, cells)).rstrip(BLANK)
    if cells and str(cells[0]).startswith(("#", "//")):  # a comment, though it may be the headings
        signature = (
            signature.replace(NUMBER, CODE)
            if not re.fullmatch(r"#\d+", str(cells[0]))
            else signature
        )
    return Row(line, cells, sys.intern(signature))


def rough_value(cell: Cell) -> float | None:
    """The number under either decimal sign. Good for recognising rows, not for a result."""
    if not isinstance(cell, str):
        return cell
    digits = number_and_unit(cell)[0]
    first, second = (",", ".") if digits.rfind(",") > digits.rfind(".") else (".", ",")
    value = read_with_mark(digits, first)
    return read_with_mark(digits, second) if value is None else value


def label_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def skeleton(cell: Cell) -> str:
    """A label's letters: the same for S1 and S2."""
    return re.sub(r"[\W\d_]", "", label_text(cell)).casefold()
