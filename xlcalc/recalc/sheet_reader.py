"""One worksheet's XML to cells and formulas, noting where each lies in the bytes."""

import datetime
import re
from typing import Any
from xml.parsers import expat

from xlcalc.files import RefusalError
from xlcalc.functions.values import CellError
from xlcalc.recalc.addresses import MAX_COLUMN, MAX_ROW, STRIDE, Box, column_number
from xlcalc.recalc.calendar import serial_of
from xlcalc.recalc.limits import MAX_CELLS, MAX_XML_DEPTH
from xlcalc.recalc.model import Entry, Formula, Sheet, Workbook
from xlcalc.recalc.package import streaming_parser, unescape

TRUE = ("1", "true")
_DIGITS = "0123456789"


def count_cells(xml: bytes) -> int:
    """A quick count, taken before any memory is spent on the cells."""
    closing = xml.count(b"</c>") + xml.count(b":c>") // 2
    return max(closing, sum(map(xml.count, (b"<c ", b"<c>", b"<c/", b":c "))))


def read_sheet(sheet: Sheet, book: Workbook, texts: list[str]) -> None:
    xml = sheet.layout.xml
    declared = re.match(rb"(?:\xef\xbb\xbf)?<\?xml[^>]*encoding=[\"']([^\"']*)", xml[:200])
    if b"\0" in xml[:4] or (
        declared and declared[1].lower() not in (b"utf-8", b"utf8", b"us-ascii")
    ):
        raise ValueError("it is not stored as UTF-8")
    _SheetReader(sheet, book, texts).read()
    # The reader goes by prefixes, for speed. This pass sees that each of them is declared.
    expat.ParserCreate(namespace_separator=" ").Parse(xml, True)
    for formula in sheet.formulas:
        if formula.box:
            _claim_cells(formula, formula.box)


def _claim_cells(formula: Formula, box: Box) -> None:
    """What an array formula's other cells hold is its old result, not input."""
    sheet = formula.sheet
    if (box.top, box.left) != (formula.row, formula.column):
        raise ValueError(f"the array formula in {formula.place} claims the range {box}")
    if box.size + len(sheet.stored) > MAX_CELLS:
        raise RefusalError(f"its array formulas fill more than the limit of {MAX_CELLS:,} cells.")
    sheet.stored_boxes[formula.key] = box
    sheet.arrays[formula.key] = formula
    sheet.cover(box)
    for key in box.cell_keys()[1:]:
        if key in sheet.stored:
            raise ValueError(f"{sheet.place(key)} belongs to two formulas")
        sheet.stored[key] = sheet.cells.pop(key, None)


class _SheetReader:
    """Two sets of handlers: quick ones for sheetData, and general ones for all around it."""

    def __init__(self, sheet: Sheet, book: Workbook, texts: list[str]) -> None:
        self.sheet, self.book, self.texts = sheet, book, texts
        self.parser = streaming_parser()
        self.depth = 0
        self.shared: dict[str, Formula] = {}

    def read(self) -> None:
        self._listen_outside()
        self.parser.Parse(self.sheet.layout.xml, True)
        if not self.sheet.layout.data_end:
            raise ValueError("it has no sheetData")

    def _listen_outside(self) -> None:
        self.parser.StartElementHandler = self._start_outside
        self.parser.EndElementHandler = self._end_outside
        self.parser.CharacterDataHandler = None

    def _start_outside(self, tag: str, attributes: dict[str, str]) -> None:
        sheet, name = self.sheet, tag.rpartition(":")[2]
        if name == "sheetData" and self.depth == 1:
            if sheet.layout.data_end:
                raise ValueError("it has sheetData twice")
            sheet.layout.prefix = tag.removesuffix(name)
            sheet.layout.data_start = self.parser.CurrentByteIndex
            self._listen_to_cells()
            return
        self.depth += 1
        if self.depth > MAX_XML_DEPTH:
            raise RefusalError(f"sheet {sheet.name} is past the limit on nested XML elements.")
        if name == "mergeCell":
            sheet.no_spill.append(Box.parse(attributes["ref"]))
        elif name == "filterColumn" or attributes.get("filterMode") in TRUE:
            sheet.is_filtered = True
        elif attributes.get("transitionEvaluation") in TRUE:
            self.book.obstacles.append(f"{sheet.name}: Lotus 1-2-3 formula evaluation is on")

    def _end_outside(self, _: str) -> None:
        self.depth -= 1

    def _listen_to_cells(self) -> None:
        # Closures over locals, because these handlers run for every cell of the workbook.
        sheet, parser, layout = self.sheet, self.parser, self.sheet.layout
        c, v, f, t, row_tag, aid, data = (
            layout.prefix + name for name in ("c", "v", "f", "t", "row", "rPh", "sheetData")
        )
        cells, note_key, note_start = (
            sheet.cells,
            layout.cell_keys.append,
            layout.cell_starts.append,
        )
        pieces: list[str] = []
        row = column = depth = 0
        row_digits = ""
        cell: dict[str, str] | None = None
        formula: dict[str, str] | None = None
        formula_text = ""
        value: str | None = None
        in_aid = False

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal row, column, row_digits, cell, formula, value, in_aid, depth
            pieces.clear()
            depth += 1
            if tag == v:
                return
            if tag == c:
                previous, name = column, attributes.get("r")
                letters = name.rstrip(_DIGITS) if name else ""
                column = column_number(letters) if name else column + 1
                if depth != 2 or not previous < column <= MAX_COLUMN or not row:
                    raise ValueError(f"cell {name} is out of order")
                if name and name != letters + row_digits:
                    raise ValueError(f"cell {name} stands in row {row}")
                cell, formula, value = attributes, None, None
                note_key(row * STRIDE + column)
                note_start(parser.CurrentByteIndex)
            elif tag == f:
                formula = attributes
            elif tag == row_tag:
                previous, row, column = row, int(attributes.get("r", row + 1)), 0
                if depth != 1 or not previous < row <= MAX_ROW:
                    raise ValueError(f"row {row} is out of order")
                row_digits = str(row)
                layout.rows[row] = parser.CurrentByteIndex
                if attributes.get("hidden") in TRUE:
                    sheet.hidden_rows.add(row)
            elif tag == aid:
                in_aid = True
            elif depth == 1 or depth > MAX_XML_DEPTH:
                raise ValueError(f"the element {tag} has no place there")

        def end(tag: str) -> None:
            nonlocal value, formula_text, in_aid, depth
            depth -= 1
            if tag == v:
                value = "".join(pieces)
            elif tag == c and cell is not None:
                key, kind = row * STRIDE + column, cell.get("t", "n")
                content = float(value) if kind == "n" and value else self._value(kind, value)
                if kind == "n" and value and content - content != 0:
                    raise ValueError(f"{sheet.place(key)} holds {value}")
                if formula is not None and (formula_text or "t" in formula):
                    self._add_formula(row, column, formula_text, formula, "cm" in cell)
                    sheet.stored[key] = content
                elif content is not None:
                    cells[key] = content
                else:
                    return
                sheet.last_row = row
                if column > sheet.last_column:
                    sheet.last_column = column
            elif tag == f:
                formula_text = "".join(pieces)
            elif tag == t and not in_aid:
                value = (value or "") + "".join(pieces)
            elif tag == aid:
                in_aid = False
            elif tag == data and depth < 0:
                layout.data_end = parser.CurrentByteIndex
                self._listen_outside()

        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = pieces.append

    def _value(self, kind: str, text: str | None) -> Any:
        if text is None or (not text and kind not in ("str", "inlineStr")):
            return None
        if kind == "s":
            if not 0 <= int(text) < len(self.texts):
                raise ValueError(f"shared text {text} is missing")
            return self.texts[int(text)]
        if kind in ("str", "inlineStr"):
            return unescape(text)
        if kind == "b":
            return text.strip() in TRUE
        if kind == "e":
            return CellError(text.strip())
        if kind == "d":
            if "-" not in text[:5]:
                return serial_of(datetime.time.fromisoformat(text), False)
            return serial_of(datetime.datetime.fromisoformat(text), self.book.dates_from_1904)
        raise ValueError(f'"{kind}" is not a type of cell')

    def _add_formula(
        self, row: int, column: int, text: str, attributes: dict[str, str], has_metadata: bool
    ) -> None:
        formula = Formula(self.sheet, row, column, unescape(text))
        kind = attributes.get("t")
        if kind == "array":
            formula.entry = Entry.SPILL if has_metadata else Entry.ARRAY
            formula.box = Box.parse(attributes["ref"])
        elif kind == "shared" and text:
            self.shared[attributes["si"]] = formula
        elif kind == "shared":
            formula.shares = self.shared[attributes["si"]]
            formula.text = formula.shares.text
        elif kind == "dataTable":
            formula.box = Box.parse(attributes["ref"])
            self.book.obstacles.append(f"{formula.place}: a data table (What-If Analysis)")
        self.sheet.formulas.append(formula)
