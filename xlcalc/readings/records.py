"""The rows of a table that hold readings, and an account of the rest."""

import re
from dataclasses import dataclass, field

from xlcalc.files import RefusalError
from xlcalc.functions.number_text import looks_numeric
from xlcalc.readings import vocabulary
from xlcalc.readings.cells import BLANK, MOMENT, NUMBER, Row, label_text
from xlcalc.readings.columns import chosen_column, headed, measured_columns, numbers_of
from xlcalc.readings.delimited import SPACES
from xlcalc.readings.layout import Column, Table
from xlcalc.readings.options import Options
from xlcalc.readings.summaries import is_summary_word, without_summaries
from xlcalc.readings.units import unit_named
from xlcalc.readings.vocabulary import plain

_MOST_LINES_NAMED = 6


@dataclass
class Batch:
    """Readings that belong together. Each list has an entry for each of its rows."""

    name: str
    lines: list[int] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    values: dict[str, list[float | None]] = field(default_factory=dict)  # by role

    def numbers(self, role: str) -> list[float]:
        return [value for value in self.values[role] if value is not None]


@dataclass
class Readings:
    batches: list[Batch]
    units: dict[str, str]  # by role, as in the file
    headings: dict[str, str]
    notes: list[str]  # what was used and what was skipped, for the user to check
    sha256: str = ""


@dataclass(frozen=True)
class Wanted:
    column: Column
    unit: str | None  # to convert to; None takes the numbers as they stand


def _skipped(what: str, rows: list[Row]) -> list[str]:
    if not rows:
        return []
    named = ", ".join(f'{row.line} ("{row.text[:30]}")' for row in rows[:_MOST_LINES_NAMED])
    more = f" and {len(rows) - _MOST_LINES_NAMED:,} more" if rows[_MOST_LINES_NAMED:] else ""
    return [f"Skipped {what}: line{'s' * (len(rows) > 1)} {named}{more}"]


def _refusal(row: Row, problem: str) -> RefusalError:
    return RefusalError(
        f"line {row.line}{problem}. Correct it, or leave the line out with --skip-lines {row.line}."
    )


def _is_event(row: Row, table: Table, used: list[Column], is_after_data: bool) -> bool:
    """Whether a row with text where a reading belongs is only a message, a title or a footer."""
    texts = [
        label_text(row.cell(c.index)) for c in used if row.kind(c.index) not in (BLANK, NUMBER)
    ]
    if any(row.kind(column.index) == NUMBER for column in measured_columns(table)):
        return False
    if row.text.startswith(("#", "//")) and not re.match(r"#[A-Z]{3}|#N/A", row.text):
        return True
    if any(looks_numeric(text) or vocabulary.FAULT.search(plain(text)) for text in texts):
        return is_after_data and len(row.text.split()) > 3
    if MOMENT in table.typical.signature:
        return True
    is_prose = (
        len(row.text.split()) > 2 or is_summary_word(row.text) or plain(row.text).startswith("end")
    )
    if len(table.typical.signature) == 1:
        return is_after_data and is_prose
    return row.kind(0) != table.typical.kind(0) and (len(row.signature) == 1 or is_prose)


def _check_alignment(row: Row, table: Table) -> None:
    usual, own = table.typical.signature, row.signature
    if table.grid.delimiter == SPACES and len(row.cells) < len(usual.rstrip("WC")):
        raise _refusal(row, " has too few values, and spaces do not show which is missing")
    width = max(
        len(usual),
        sum(bool(c.heading) and c.index + 1 for c in table.columns[-1:]),
        *(c.index + 1 for c in table.columns if c.heading),
    )
    if (
        not table.grid.name
        and len(own) > width
        and (NUMBER in own[width:] or not own.startswith(usual))
    ):
        raise _refusal(row, " has more fields than the table has columns")


def _reading_rows(
    table: Table, used: list[Column], options: Options
) -> tuple[list[Row], list[str]]:
    rows, summaries = without_summaries(table, options)
    last = max(
        (row.line for row in rows if any(row.kind(c.index) == NUMBER for c in used)), default=0
    )
    kept, empty = [], []
    aligned = {table.typical.signature}
    for row in rows:
        kinds = {row.kind(column.index) for column in used}
        has_numbers = NUMBER in kinds or (
            table.grid.delimiter == SPACES
            and row.kind(0) == table.typical.kind(0)
            and NUMBER in row.signature
        )
        if has_numbers and row.signature not in aligned:
            _check_alignment(row, table)
        if kinds == {BLANK} or (
            NUMBER not in kinds and _is_event(row, table, used, row.line > last)
        ):
            empty += [row] * bool(row.text.strip("-=_* "))
        elif kinds <= {NUMBER, BLANK}:
            kept.append(row)
        else:
            column = next(c for c in used if row.kind(c.index) not in (NUMBER, BLANK))
            raise _refusal(
                row, f', {column}: "{label_text(row.cell(column.index))[:40]}" is not a number'
            )
    notes = _skipped("as a summary", summaries) + _skipped("for having no reading", empty)
    return kept, notes


def read_records(
    table: Table,
    wanted: dict[str, Wanted],
    options: Options,
    *,
    batches: bool,
    label: Column | None = None,
) -> Readings:
    rows, skipped = _reading_rows(table, [each.column for each in wanted.values()], options)
    if not rows:
        raise RefusalError(f"{next(iter(wanted.values())).column} holds no numbers.")
    result = Readings([], {}, {role: each.column.name for role, each in wanted.items()}, [])
    values = {}
    for role, each in wanted.items():
        values[role], unit = numbers_of(table, rows, each.column, role, each.unit, options)
        result.units[role] = unit
        count = sum(value is not None for value in values[role])
        if each.unit and not unit:
            how = f", no unit given, taken as {each.unit}"
        else:
            how = (
                f", converted from {unit} to {each.unit}"
                if each.unit and is_converted(unit)
                else ""
            )
        result.notes.append(f"Used {each.column} as {role}: {count:,} readings{how}")
    batch = (
        chosen_column(table, "batch", headed(table, vocabulary.BATCH), options) if batches else None
    )
    result.batches = _grouped(rows, values, batch, label)
    if batch:
        result.notes.append(f"Used {batch} as batch: {len(result.batches):,} batches")
    result.notes += skipped
    return result


def is_converted(unit: str) -> bool:
    known = unit_named(unit)
    return known is None or known.factor != 1


def _grouped(
    rows: list[Row],
    values: dict[str, list[float | None]],
    batch: Column | None,
    label: Column | None,
) -> list[Batch]:
    groups: dict[str, list[int]] = {}
    names: dict[str, str] = {}
    key = ""
    for index, row in enumerate(rows):
        # A blank carries the batch above on, as under merged cells.
        if batch and (name := " ".join(label_text(row.cell(batch.index)).split())):
            key = name.casefold()
            names.setdefault(key, name)
        elif batch and not key:
            raise _refusal(row, f", {batch}: the batch is missing")
        groups.setdefault(key, []).append(index)
    return [
        Batch(
            names.get(key, ""),
            [rows[index].line for index in members],
            [label_text(rows[index].cell(label.index)) for index in members] if label else [],
            {role: [column[index] for index in members] for role, column in values.items()},
        )
        for key, members in groups.items()
    ]
