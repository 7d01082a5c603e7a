"""Find the tables among a file's rows: their headings, their units and their bodies."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from xlcalc.files import RefusalError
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
    rough_value,
    skeleton,
)
from xlcalc.readings.delimited import SPACES
from xlcalc.readings.options import Options
from xlcalc.readings.units import is_unit, split_heading
from xlcalc.readings.vocabulary import plain

_MOST_TABLES = 20


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    name: str  # the heading without its unit
    unit: str
    other_name: str = ""  # from a second row of headings

    def __str__(self) -> str:
        return f'"{self.heading}"' if self.heading else f"column {self.index + 1}"


@dataclass
class Table:
    grid: Grid
    header: Row | None
    above: list[Row]  # the units, or a second row of headings
    body: list[Row]
    typical: Row

    @property
    def place(self) -> str:
        line = (self.header or self.body[0]).line
        return f"sheet {self.grid.name}, row {line}" if self.grid.name else f"line {line}"

    @property
    def first_line(self) -> int:
        return min(row.line for row in (self.header, *self.above, self.body[0]) if row)

    @property
    def is_substantial(self) -> bool:
        return len(self.records) > 2 and (self.header is not None or self.typical.kind(0) != WORD)

    @cached_property
    def records(self) -> list[Row]:
        return [row for row in self.body if row.signature == self.typical.signature]

    def is_key(self, column: int) -> bool:
        """Whether the column names or counts the rows, and so measures nothing."""
        if self.typical.kind(column) != NUMBER:
            return self.typical.kind(column) != BLANK
        values = [rough_value(row.cell(column)) or 0.0 for row in self.records[:200]]
        steps = Counter(b - a for a, b in pairwise(values))
        counts_up = steps[1] >= max(2, 0.6 * len(values)) and all(v.is_integer() for v in values)
        return (
            counts_up
            and (values[0] in (0, 1) or len(steps) == 1)
            and self.typical.signature != NUMBER
        )

    @cached_property
    def columns(self) -> list[Column]:
        rows = [row for row in (self.header, *self.above) if row]
        texts = [self._aligned(row) for row in rows]
        width = max(
            [len(row.signature) for row in self.body if NUMBER in row.signature]
            + [*map(len, texts)]
        )
        columns = []
        for index in range(width):
            heading, *more = [line[index] if index < len(line) else "" for line in texts] or [""]
            name, unit = split_heading(heading)
            other = " ".join(text for text in more if not _is_unit_cell(text))
            for text in filter(_is_unit_cell, more):
                unit = unit or text.strip("()[]{} ")
                heading = f"{heading} {text}".strip()
            columns.append(Column(index, " ".join(heading.split()), name, unit.strip("-"), other))
        return columns

    def _aligned(self, row: Row) -> list[str]:
        """A row of headings, with a text for each column of the body."""
        texts = [
            label_text(cell).removeprefix("#").strip() or label_text(cell) for cell in row.cells
        ]
        while texts and not texts[-1]:
            texts.pop()
        width = len(self.typical.signature)
        if self.grid.delimiter == SPACES and len(texts) != width:
            wide = [
                _unquoted(text)
                for text in re.split(r"\s{2,}|\t", self.grid.lines[row.line - 1].strip(" \t#"))
            ]
            texts = wide if len(wide) in (width, width - 1) and len(texts) != width - 1 else texts
            if len(texts) not in (width, width - 1):
                return []
        if (
            len(texts) == width - 1
            and (len(row.cells) < len(self.typical.cells) or self.grid.delimiter == SPACES)
            and self._has_row_names()
        ):
            return ["", *texts]
        return texts

    def _has_row_names(self) -> bool:
        """With one heading too few, R leaves out the first; a person or a logger, the last."""
        first = plain(split_heading(label_text(self.header.cell(0)))[0]) if self.header else ""
        names_key = vocabulary.COUNTER.fullmatch(first) or vocabulary.TIME.fullmatch(first)
        if self.grid.name or (names_key and not self.is_key(1)):
            return False
        cells = [str(cell) for row in self.records[:50] for cell in row.cells]
        quoted = '"' in self.grid.lines[self.typical.line - 1]
        if (
            self.grid.delimiter == ","
            and not quoted
            and all(
                re.fullmatch(r"-?\d*", c)
                for c in cells[1 :: len(self.typical.cells)]
                + cells[len(self.typical.cells) - 1 :: len(self.typical.cells)]
            )
        ):
            raise RefusalError(
                f"line {self.typical.line} has more fields than there are headings; a decimal comma "
                "may have split a number. Export the file again with semicolons between the columns."
            )
        names = [row.cell(0) for row in self.records]
        if self.is_key(0) or (quoted and len(set(names)) == len(names)):
            return True
        raise RefusalError(
            f"{self.place} has one heading fewer than the rows have fields, so the first column or "
            "the last has none. Add that heading, or give --header-line 0 and name columns by number."
        )


def _unquoted(text: str) -> str:
    return text.strip('"')


def _is_unit_cell(text: str) -> bool:
    return is_unit(text) or re.fullmatch(r"[(\[].*[)\]]", text) is not None


def find_tables(grid: Grid, options: Options) -> list[Table]:
    rows = [row for row in grid.rows if row.line not in options.skip_lines]
    if options.header_line:
        rows = [row for row in rows if row.line >= options.header_line]
    tables = list(_tables(grid, rows, options, first=True))
    if options.header_line:
        return [t for t in tables if t.header and t.header.line == options.header_line] or tables[
            :1
        ]
    return sorted(tables, key=lambda table: table.body[0].line)


def _tables(grid: Grid, rows: list[Row], options: Options, first: bool) -> Iterator[Table]:
    pending = [rows]
    for _ in range(_MOST_TABLES):
        while pending and (anchor := _anchor(pending[-1], any_run=first)) is None:
            pending.pop()
        if not pending or anchor is None:
            return
        rows, first = pending.pop(), False
        typical = rows[anchor]
        top, start = _top(rows, anchor, options)
        heads = [row for row in rows[top:start] if row.signature]
        end = _end(rows, anchor, heads)
        repeated = [row.cells for row in heads]
        body = [row for row in rows[start:end] if row.cells not in repeated]
        header = next(
            (row for row in reversed(heads) if not _is_units_row(row)), heads[0] if heads else None
        )
        if options.header_line == 0:
            header, heads = None, []
        yield Table(grid, header, [row for row in heads if row is not header], body, typical)
        pending += [rows[:top], rows[end:]]


def _anchor(rows: list[Row], any_run: bool) -> int | None:
    """The first row of the run of like rows that is most like a table of readings."""
    runs: list[list[int]] = []  # first index, length
    for index, row in enumerate(rows):
        if runs and row.signature == rows[runs[-1][0]].signature and runs[-1][2]:
            runs[-1][1] += 1
        elif NUMBER in row.signature:
            runs.append([index, 1, True])
        elif runs and row.signature and not row.signature.startswith(MOMENT):
            runs[-1][2] = False

    def weight(run: list[int]) -> float:
        row = rows[run[0]]
        numbers, words = row.signature.count(NUMBER), row.signature.count(WORD)
        # Lines such as "Speed; 100" describe the test, and those such as "Mean; 26.1" sum it up.
        described = row.signature.lstrip(BLANK)[0] in (WORD, CODE) and not _is_series(rows, run[0])
        if not any_run and (run[1] < 3 or described):
            return 0
        return (
            run[1] ** 1.5
            * numbers
            * (0.1 if described else 1)
            * (0.1 if words > 2 * numbers else 1)
        )

    best = max(runs, key=weight, default=None)
    return best[0] if best and weight(best) else None


def _is_series(rows: list[Row], index: int) -> bool:
    """Whether this row's label and the next belong to one series, as S1 and S2 or A and B do."""
    following = next((row for row in rows[index + 1 : index + 4] if row.signature), None)
    column = len(rows[index].signature) - len(rows[index].signature.lstrip(BLANK))
    if following is None:
        return False
    a, b = skeleton(rows[index].cell(column)), skeleton(following.cell(column))
    return a == b or (len(a) == len(b) == 1 and ord(b) - ord(a) == 1)


def _is_units_row(row: Row) -> bool:
    texts = [
        label_text(cell)
        for cell, kind in zip(row.cells, row.signature, strict=False)
        if kind != BLANK
    ]
    return NUMBER not in row.signature and 2 * sum(map(_is_unit_cell, texts)) > len(texts) - (
        len(texts) == 2
    )


def _is_heading_row(row: Row, typical: Row) -> bool:
    """Whether it has text where the body has numbers, and is not itself a row of the body."""
    measured = [index for index, kind in enumerate(typical.signature) if kind == NUMBER]
    if not row.signature or (MOMENT in row.signature and row.kind(0) == typical.kind(0)):
        return False
    if row.kind(0) == typical.kind(0) == CODE and skeleton(row.cell(0)) == skeleton(
        typical.cell(0)
    ):
        return False
    if NUMBER in row.signature:
        return False
    # One place to the left too, for the headings that R writes.
    texts = [label_text(row.cell(i)) for i in measured if row.kind(i) != BLANK]
    shifted = len(row.signature) == len(typical.signature) - 1 and len(row.cells) < len(
        typical.cells
    )
    if any(
        re.match(r"[<>≤≥]|[-+]?[\d.,]+\w?$", text) or vocabulary.FAULT.fullmatch(plain(text))
        for text in texts
    ):
        return False
    return 2 * len(texts) > len(measured) or (shifted and BLANK not in row.signature)


def _top(rows: list[Row], anchor: int, options: Options) -> tuple[int, int]:
    """Where the headings start, and where the body does."""
    typical = rows[anchor]
    if options.header_line and rows[0].line == options.header_line:
        header = 0
    else:
        header = _header_above(rows, anchor)
    if header < 0:
        first = min(i for i in range(anchor + 1) if _fits(rows[i], typical))
        above = next((i for i in range(first - 1, -1, -1) if rows[i].signature), -1)
        # Headings may be numbers, such as set points, beside a word that heads the times or labels.
        if (
            above >= 0
            and rows[above].kind(0) == WORD
            and len(rows[above].signature) == len(typical.signature) > 2
        ):
            return above, above + 1
        return first, first
    start = header + 1
    following = next((i for i in range(start, anchor) if rows[i].signature), None)
    if following is not None and _is_units_row(rows[following]):
        start = following + 1
    before = next((i for i in range(header - 1, max(header - 3, -1), -1) if rows[i].signature), -1)
    if before >= 0 and _is_heading_row(rows[before], typical):
        same_width = len(rows[before].signature) == len(typical.signature) > 1
        if _is_units_row(rows[header]) or (same_width and before == header - 1):
            return before, start
    return header, start


def _header_above(rows: list[Row], anchor: int) -> int:
    typical = rows[anchor]
    for index in range(anchor - 1, -1, -1):
        if not _is_heading_row(rows[index], typical):
            continue
        # Text straight under a reading, such as "broke", is one more row of the same table.
        inside = (
            index > 0 and rows[index - 1].signature == typical.signature and typical.kind(0) != WORD
        )
        inside |= (
            index > 0
            and rows[index - 1].signature == typical.signature
            and _is_series(rows, index - 1)
        )
        first = next(i for i in range(index + 1) if rows[i].cells == rows[index].cells)
        if first < index and any(row.signature == typical.signature for row in rows[first:index]):
            return first
        if not inside:
            return index
    return -1


def _fits(row: Row, typical: Row) -> bool:
    """Whether it is a row of a table that has no headings."""
    if row.kind(0) != typical.kind(0):
        return len(typical.signature) == 1 and bool(re.fullmatch(r"[<>≤≥]\s*[\d.,]+", row.text))
    return NUMBER in row.signature or row.kind(0) == MOMENT


def _end(rows: list[Row], anchor: int, heads: list[Row]) -> int:
    """The body ends where other headings start, set off by a gap or by another width."""
    typical, repeated = rows[anchor], [row.cells for row in heads]
    for index in range(anchor + 1, len(rows)):
        row, before = rows[index], rows[index - 1]
        if NUMBER in row.signature or row.cells in repeated or not _is_heading_row(row, typical):
            continue
        set_off = NUMBER not in before.signature and MOMENT not in before.signature
        if set_off and (len(row.signature) > 1 or len(typical.signature) == 1):
            return index
    return len(rows)
