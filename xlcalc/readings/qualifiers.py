"""Signs that a number is not a plain reading: another unit or quantity, a bound, a fault code."""

import re
from dataclasses import replace
from statistics import median

from xlcalc.files import RefusalError
from xlcalc.readings import vocabulary
from xlcalc.readings.cells import NUMBER, WORD, Row, label_text
from xlcalc.readings.columns import headed
from xlcalc.readings.options import Options
from xlcalc.readings.row_selection import refusal
from xlcalc.readings.table import Column, Table
from xlcalc.readings.units import is_unit
from xlcalc.readings.vocabulary import plain

_BOUND = re.compile(r"[<>≤≥]=?(?: ?[A-Za-z]{2,3})?")
# What loggers and meters write where they have no reading.
_FAULT_CODE = re.compile(r"-?(?:[679]?9{3,}(?:\.9+)?|3276[78]|65535|9\.91?e\+37)")


def with_unit_beside(table: Table, rows: list[Row], column: Column) -> Column:
    """The column, with its unit taken from a column of units at its right."""
    index = column.index + 1
    if index >= len(table.columns) or table.typical.kind(index) == NUMBER:
        return column
    heading = plain(table.columns[index].heading)
    is_bare_unit = not heading and is_unit(label_text(table.typical.cell(index)).strip("-"))
    if not (is_bare_unit or vocabulary.UNIT.fullmatch(heading)):
        return column
    unit = column.unit
    for row in rows:
        given = label_text(row.cell(index)) if row.kind(column.index) == NUMBER else ""
        unit = unit or given
        if given and given.replace(" ", "") != unit.replace(" ", ""):
            raise refusal(row, f', {column}: this reading is in "{given}", and others in "{unit}"')
    return replace(column, unit=unit)


def refuse_bounds(table: Table, rows: list[Row], column: Column) -> None:
    """A "<" in the cell before makes the number a detection limit."""
    before = column.index - 1
    if before < 0 or not any(each[before : column.index] == WORD for each in table.signatures):
        return
    for row in rows:
        if _BOUND.fullmatch(sign := label_text(row.cell(before))):
            raise refusal(row, f', {column}: "{sign}" makes this a bound, not a reading')


def refuse_fault_codes(rows: list[Row], values: list[float | None], options: Options) -> None:
    numbers = [value for value in values if value is not None]
    for extreme in (min(numbers), max(numbers)) if numbers else ():
        if not _FAULT_CODE.fullmatch(f"{extreme:.15g}"):
            continue
        usual = median([abs(number) for number in numbers if number != extreme] or [abs(extreme)])
        lines = (row.line for row, value in zip(rows, values, strict=True) if value == extreme)
        line = next((line for line in lines if line not in options.keep_lines), None)
        if line and abs(extreme) > 5 * usual:
            raise RefusalError(
                f"line {line}: {extreme:.15g} may be the instrument's code for no reading. Say "
                f"which: --skip-lines {line}, or --keep-lines {line}."
            )


def refuse_several_quantities(table: Table, rows: list[Row], batches: bool) -> None:
    for column in headed(table, vocabulary.QUANTITY):
        names = list(dict.fromkeys(filter(None, (row.cell(column.index) for row in rows))))
        if len(names) > 1:
            first, second = map(label_text, names[:2])
            apart = f", or report each with --column batch={column.index + 1}" * batches
            raise RefusalError(
                f'{column} names several quantities, such as "{first}" and "{second}". Keep the '
                f"rows of only one{apart}."
            )
