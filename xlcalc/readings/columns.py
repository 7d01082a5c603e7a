"""Choosing a table's columns, and reading one as numbers."""

import re
from collections.abc import Iterable
from decimal import Decimal

from xlcalc.files import RefusalError
from xlcalc.functions.number_text import read_with_mark
from xlcalc.readings import vocabulary
from xlcalc.readings.cells import BLANK, NUMBER, Row, number_and_unit
from xlcalc.readings.options import NoSuchColumnError, Options
from xlcalc.readings.table import Column, Table
from xlcalc.readings.units import unit_named
from xlcalc.readings.vocabulary import plain

NO_COLUMN = "none"


def listed(columns: Iterable[Column]) -> str:
    return ", ".join(
        f'{c.index + 1} "{c.heading}"' if c.heading else f"{c.index + 1}" for c in columns
    )


def flag_for(role: str) -> str:
    return "--column NAME" if role == "data" else f"--column {role}=NAME"


def _squeezed(text: str) -> str:
    return plain(text).replace(" ", "") or text.strip()


def named_column(table: Table, name: str, role: str) -> Column:
    """By heading, by number, or by a part of a heading that only one has."""
    wanted, columns = _squeezed(name), table.columns
    for fits in (
        lambda c: " ".join(name.split()).casefold() == c.heading.casefold(),
        lambda c: wanted in map(_squeezed, (c.heading, c.name, c.other_name)),
        lambda c: wanted == str(c.index + 1),
        lambda c: not wanted.isdigit() and wanted in _squeezed(c.heading) + c.unit,
    ):
        found = [column for column in columns if wanted and fits(column)]
        if len(found) == 1:
            return found[0]
        if found:
            raise RefusalError(
                f'"{name}" fits several columns: {listed(found)}. Give the whole heading, or its '
                f"number, with {flag_for(role)}."
            )
    raise NoSuchColumnError(f'no column is called "{name}". The columns are {listed(columns)}.')


def chosen_column(
    table: Table, role: str, candidates: list[Column], options: Options
) -> Column | None:
    """The column that the user gave for the role, or else the one candidate."""
    if (name := options.columns.get(role)) is not None:
        return None if name.casefold() == NO_COLUMN else named_column(table, name, role)
    if len(candidates) > 1:
        what = "the readings" if role == "data" else f"the {role}"
        raise RefusalError(
            f"several columns could hold {what}: {listed(candidates)}. Choose one with "
            f"{flag_for(role)}."
        )
    return candidates[0] if candidates else None


def headed(table: Table, pattern: re.Pattern[str]) -> list[Column]:
    return [column for column in table.columns if pattern.fullmatch(plain(column.name))]


def numeric_columns(table: Table) -> list[Column]:
    places = {
        index for each in table.signatures for index, kind in enumerate(each) if kind == NUMBER
    }
    return [column for column in table.columns if column.index in places]


def measured_columns(table: Table) -> list[Column]:
    """The columns of numbers, without those that count or label the rows or tell the time."""

    def is_bookkeeping(column: Column) -> bool:
        name, index = plain(column.name), column.index
        if vocabulary.TIME.fullmatch(name) or vocabulary.BATCH.fullmatch(name):
            return True
        if table.typical.kind(index) != NUMBER:
            return table.typical.kind(index) != BLANK
        if vocabulary.COUNTER.fullmatch(name):
            return table.counts_up(index)
        return (not name or index == 0) and table.is_key(index)

    return [column for column in numeric_columns(table) if not is_bookkeeping(column)]


def _marks_shown(texts: Iterable[str]) -> set[str]:
    """The decimal signs under which alone some of the texts are numbers."""
    marks = set()
    for text in texts:
        with_point, with_comma = (read_with_mark(text, mark) is not None for mark in ".,")
        if with_point != with_comma:
            marks.add("." if with_point else ",")
    return marks


def _texts(rows: Iterable[Row], column: int) -> set[str]:
    cells = {row.cell(column) for row in rows if row.kind(column) == NUMBER}
    return {number_and_unit(cell)[0] for cell in cells if isinstance(cell, str)}


def _mark_for_doubtful(table: Table, rows: list[Row], column: Column, doubtful: str) -> str | None:
    """What settles a number such as 1,234: the column's other numbers, or else the table's."""
    own = _texts(rows, column.index)
    if marks := _marks_shown(own):
        return marks.pop() if len(marks) == 1 else None
    sign = "," if "," in doubtful else "."
    marks = _marks_shown(text for c in table.columns for text in _texts(rows[:1000], c.index))
    all_have_it = all(sign in text for text in own)
    if marks == {sign}:
        return sign
    if marks:
        return "." if marks == {"."} and not all_have_it else None
    delimiter = table.grid.delimiter
    if sign == ".":
        return "." if all_have_it or delimiter == "," else None
    return "," if all_have_it and delimiter == ";" else None


def numbers_of(
    table: Table, rows: list[Row], column: Column, role: str, base: str | None, options: Options
) -> tuple[list[float | None], str]:
    """Each row's number in the unit `base`, or None where it has none; and the unit in the file."""
    known: dict[object, float] = {}
    units: set[str] = set()
    mark = options.decimal
    for row in rows:
        cell = row.cell(column.index)
        if cell in known or row.kind(column.index) != NUMBER:
            continue
        value, unit = cell, ""
        if isinstance(cell, str):
            digits, unit = number_and_unit(cell)
            readings = {m: read_with_mark(digits, m) for m in options.decimal or ".,"}
            values = {x for x in readings.values() if x is not None}
            if len(values) > 1:
                mark = mark or _mark_for_doubtful(table, rows, column, digits)
                values = {readings[mark] or 0.0} if mark else set()
            if not values:
                raise RefusalError(
                    f'line {row.line}, {column}: "{cell}" is one number with a decimal point and '
                    "another with a decimal comma. Say which: --decimal point, or --decimal comma."
                    if not options.decimal
                    else f'line {row.line}, {column}: "{cell}" does not fit the --decimal given.'
                )
            value = values.pop()
        unit = options.units.get(role) or unit or column.unit
        units.add(unit)
        known[cell] = _converted(float(value), unit, base, column, role)
    if len(units) > 1 and (base is None or ("" in units and units != {"", base})):
        raise RefusalError(
            f"{column} mixes units ({', '.join(sorted(u or 'none' for u in units))})."
        )
    return [known.get(row.cell(column.index)) for row in rows], "/".join(
        sorted(filter(None, units))
    )


def _converted(value: float, name: str, base: str | None, column: Column, role: str) -> float:
    if base is None or not name:
        return value
    unit = unit_named(name)
    if unit is None or unit.base != base:
        raise RefusalError(
            f'{column} is in "{name}", which xlcalc cannot convert to {base}. Choose another '
            "column "
            f"with {flag_for(role)}, or state its unit with --unit {role}=UNIT."
        )
    # In decimal, so that 0.4869 kN is exactly the 486.9 N that a person would type.
    return value if unit.factor == 1 else float(Decimal(repr(value)) * Decimal(repr(unit.factor)))
