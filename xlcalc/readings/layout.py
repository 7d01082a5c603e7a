"""Find the tables among a file's rows.

The longest run of like rows is taken for the heart of a table, which then reaches up to its
headings and down to the next ones. What is left above and below is searched in the same way.
"""

import math
import re
from dataclasses import dataclass

from xlcalc.functions.values import ERROR_CODES
from xlcalc.readings import vocabulary
from xlcalc.readings.cells import (
    BLANK,
    CODE,
    MOMENT,
    NUMBER,
    WORD,
    Grid,
    Row,
    label_text,
    skeleton,
)
from xlcalc.readings.options import Options
from xlcalc.readings.table import Table
from xlcalc.readings.units import is_unit_cell
from xlcalc.readings.vocabulary import plain

_MOST_TABLES = 20
# A bound such as <0.05, or a garbled number, stands for a reading and heads nothing.
_FAILED_READING = re.compile(r"[<>≤≥].*|[-+]?[\d.,]+\w?|[-+]?\d[\W\d]*|[^\W\d]* ?~?\d+[.,]\d+\S?")


def find_tables(grid: Grid, options: Options) -> list[Table]:
    start = options.header_line or 0
    pending = [[r for r in grid.rows if r.line not in options.skip_lines and r.line >= start]]
    tables: list[Table] = []
    while pending and len(tables) < _MOST_TABLES:
        rows = pending.pop()
        heart = _heart(rows, is_first=not tables)
        if heart is None:
            continue
        top, first = _top(rows, heart, options.header_line)
        heads = [row for row in rows[top:first] if row.signature]
        repeated = [row.cells for row in heads]
        end = _end(rows, heart, repeated)
        body = [row for row in rows[first:end] if row.cells not in repeated]
        heads = _names_first(heads)
        heads = [] if options.header_line == 0 else heads
        tables.append(Table(grid, heads[0] if heads else None, heads[1:], body, rows[heart]))
        pending += [rows[:top], rows[end:]]
    tables.sort(key=lambda table: table.first_line)
    return tables[:1] if start else tables


@dataclass
class _Run:
    start: int
    length: int = 1
    is_open: bool = True


def _heart(rows: list[Row], is_first: bool) -> int | None:
    """The first row of the run that is most like a table of readings."""
    runs: list[_Run] = []
    for index, row in enumerate(rows):
        if runs and runs[-1].is_open and row.signature == rows[runs[-1].start].signature:
            runs[-1].length += 1
        elif NUMBER in row.signature:
            runs.append(_Run(index))
        elif runs and row.signature and not row.signature.startswith(MOMENT):
            runs[-1].is_open = False

    def weight(run: _Run) -> float:
        signature = rows[run.start].signature
        # Lines such as "Speed; 100" describe the test, and those such as "Mean; 26.1" sum it up.
        describes = signature.lstrip(BLANK)[0] in (WORD, CODE) and not _is_series(rows, run.start)
        is_prose = signature.count(WORD) > 2 * signature.count(NUMBER)
        if not is_first and (run.length < 3 or describes):
            return 0
        return float(run.length**1.5 * signature.count(NUMBER) / 10 ** (describes + is_prose))

    best = max(runs, key=weight, default=None)
    return best.start if best and weight(best) else None


def _is_series(rows: list[Row], index: int) -> bool:
    """Whether this row's label and the next belong to one series, as S1 and S2 or A and B do."""
    following = next((row for row in rows[index + 1 : index + 4] if row.signature), None)
    if following is None:
        return False
    column = len(rows[index].signature) - len(rows[index].signature.lstrip(BLANK))
    a, b = skeleton(rows[index].cell(column)), skeleton(following.cell(column))
    return a == b or (len(a) == len(b) == 1 and ord(b) - ord(a) == 1)


def _is_units_row(row: Row) -> bool:
    texts = [label_text(row.cell(c)) for c, kind in enumerate(row.signature) if kind != BLANK]
    units = sum(map(is_unit_cell, texts))
    return NUMBER not in row.signature and units > 0 and 2 * units >= len(texts)


def _names_first(heads: list[Row]) -> list[Row]:
    """The names are in the lowest row of words that stands above the units."""
    units = min((row.line for row in heads if _is_units_row(row)), default=math.inf)
    return sorted(heads, key=lambda row: (row.line >= units, NUMBER in row.signature, -row.line))


def _is_failed_reading(text: str) -> bool:
    is_fault = vocabulary.FAULT.fullmatch(plain(text)) or text.removeprefix("error ") in ERROR_CODES
    return bool(is_fault or _FAILED_READING.fullmatch(text))


def _is_heading_row(row: Row, typical: Row) -> bool:
    """Whether it has text where the body has numbers, and is not itself a row of the body."""
    same_key = row.kind(0) == typical.kind(0) and (
        MOMENT in row.signature
        or (row.kind(0) == CODE and skeleton(row.cell(0)) == skeleton(typical.cell(0)))
    )
    if not row.signature or NUMBER in row.signature or same_key:
        return False
    measured = [column for column, kind in enumerate(typical.signature) if kind == NUMBER]
    texts = [label_text(row.cell(column)) for column in measured if row.kind(column) != BLANK]
    if any(map(_is_failed_reading, texts)):
        return False
    is_one_short = len(row.signature) == len(row.cells) == len(typical.signature) - 1
    return 2 * len(texts) > len(measured) or (is_one_short and BLANK not in row.signature)


def _filled_above(rows: list[Row], index: int) -> int:
    return next((above for above in range(index - 1, -1, -1) if rows[above].signature), -1)


def _top(rows: list[Row], heart: int, header_line: int | None) -> tuple[int, int]:
    """Where the headings start, and where the body does."""
    typical = rows[heart]
    header = 0 if heart and rows[0].line == header_line else _header_above(rows, heart)
    if header < 0:
        first = next(index for index in range(heart + 1) if _fits(rows[index], typical))
        above = _filled_above(rows, first)
        # Headings may be numbers, such as set points, beside a word that heads the labels.
        as_wide = len(rows[above].signature) == len(typical.signature) > 2
        return (above, above + 1) if above >= 0 and as_wide else (first, first)
    below = next((index for index in range(header + 1, heart) if rows[index].signature), header)
    first = below + 1 if _is_units_row(rows[below]) else header + 1
    if (top := _top_of_three(rows, first, typical)) >= 0:
        return top, first
    above = _filled_above(rows, header)
    if above >= max(header - 2, 0) and _is_heading_row(rows[above], typical):
        is_second_row = above == header - 1 and len(rows[above].signature) == len(typical.signature)
        if _is_units_row(rows[header]) or is_second_row:
            return above, first
    return header, first


def _top_of_three(rows: list[Row], first: int, typical: Row) -> int:
    """Names, then units and a row of settings in either order; -1 if the body has no such head."""
    head = rows[max(first - 3, 0) : first]
    if len(head) < 3 or {len(row.signature) for row in head} != {len(typical.signature)}:
        return -1
    has_units = any(map(_is_units_row, head[1:]))
    is_named = typical.signature != NUMBER and _is_heading_row(head[0], typical)
    return first - 3 if has_units and is_named else -1


def _header_above(rows: list[Row], heart: int) -> int:
    typical = rows[heart]
    for index in range(heart - 1, -1, -1):
        if not _is_heading_row(rows[index], typical):
            continue
        first_time = next(i for i in range(index + 1) if rows[i].cells == rows[index].cells)
        if any(row.signature == typical.signature for row in rows[first_time:index]):
            return first_time
        # Text straight under a reading, such as "slipped", is one more row of the same table.
        under_reading = index > 0 and rows[index - 1].signature == typical.signature
        if not under_reading or (typical.kind(0) == WORD and not _is_series(rows, index - 1)):
            return index
    return -1


def _fits(row: Row, typical: Row) -> bool:
    """Whether it is a row of a table that has no headings."""
    if row.kind(0) != typical.kind(0):
        return typical.signature == NUMBER and _is_failed_reading(row.text)
    return NUMBER in row.signature or row.kind(0) == MOMENT


def _end(rows: list[Row], heart: int, repeated: list[list[str | float]]) -> int:
    """The body ends where other headings start, set off from the readings above."""
    typical = rows[heart]
    for index in range(heart + 1, len(rows)):
        row, before = rows[index], rows[index - 1].signature
        if NUMBER in before or MOMENT in before or row.cells in repeated:
            continue
        if _is_heading_row(row, typical) and (row.signature[1:] or typical.signature == NUMBER):
            return index
    return len(rows)
