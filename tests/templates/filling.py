"""Change a committed template's inputs with openpyxl, as a user's script would, and recalculate."""

import openpyxl

from tests.conftest import PROJECT
from tests.recalc.books import opened, saved
from xlcalc.recalc import recalculate


def cells_named(book, name):
    ((title, place),) = book.defined_names[name].destinations
    found = book[title][place]
    return [cell for row in found for cell in row] if isinstance(found, tuple) else [found]


class Result:
    def __init__(self, content):
        self.book = opened(content)

    def __getitem__(self, name):
        return cells_named(self.book, name)[0].value

    def all(self, *names):
        return [self[name] for name in names]

    def shown(self):
        """Every value on a visible sheet."""
        sheets = (sheet for sheet in self.book if sheet.sheet_state == "visible")
        return [
            value for sheet in sheets for row in sheet.values for value in row if value is not None
        ]


def filled(template, **inputs):
    """A list fills a range and clears the rest of it; a dict changes single cells of a range."""
    book = openpyxl.load_workbook(PROJECT / "workbooks" / f"{template}.xlsx")
    for name, given in inputs.items():
        cells = cells_named(book, name)
        if not isinstance(given, dict):
            given = given if isinstance(given, list) else [given]
            given = dict(enumerate(given + [None] * (len(cells) - len(given))))
        for index, value in given.items():
            cells[index].value = value
    return Result(recalculate(saved(book)).to_bytes())
