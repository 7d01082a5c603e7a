"""A table's readings by role and by batch, with an account of what was used and skipped."""

from dataclasses import dataclass, field
from typing import NamedTuple

from xlcalc.files import RefusalError
from xlcalc.readings import qualifiers, vocabulary
from xlcalc.readings.cells import Row, label_text
from xlcalc.readings.columns import chosen_column, headed, numbers_of
from xlcalc.readings.options import Options
from xlcalc.readings.row_selection import refusal, select_rows
from xlcalc.readings.table import Column, Table
from xlcalc.readings.units import unit_named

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


class Wanted(NamedTuple):
    column: Column
    unit: str | None  # to convert to; None takes the numbers as they stand


def _skipped(what: str, rows: list[Row]) -> list[str]:
    if not rows:
        return []
    named = ", ".join(f'{row.line} ("{row.text[:30]}")' for row in rows[:_MOST_LINES_NAMED])
    more = f" and {len(rows) - _MOST_LINES_NAMED:,} more" if rows[_MOST_LINES_NAMED:] else ""
    return [f"Skipped {what}: line{'s' * (len(rows) > 1)} {named}{more}"]


def _how_read(unit: str, target: str | None) -> str:
    if target and not unit:
        return f", no unit given, taken as {target}"
    known = unit_named(unit)
    return (
        f", converted from {unit} to {target}"
        if target and not (known and known.factor == 1)
        else ""
    )


def read_records(
    table: Table,
    wanted: dict[str, Wanted],
    options: Options,
    *,
    batches: bool,
    label: Column | None = None,
) -> Readings:
    rows, summaries, empty = select_rows(table, [each.column for each in wanted.values()], options)
    if not rows:
        raise RefusalError(f"{next(iter(wanted.values())).column} holds no numbers.")
    result = Readings([], {}, {role: each.column.name for role, each in wanted.items()}, [])
    values = {}
    if "batch" not in options.columns:
        qualifiers.refuse_several_quantities(table, rows, batches)
    for role, (headed_column, target) in wanted.items():
        column = qualifiers.with_unit_beside(table, rows, headed_column)
        qualifiers.refuse_bounds(table, rows, column)
        values[role], result.units[role] = numbers_of(table, rows, column, role, target, options)
        qualifiers.refuse_fault_codes(rows, values[role], options)
        count, how = len(rows) - values[role].count(None), _how_read(result.units[role], target)
        result.notes.append(f"Used {column} as {role}: {count:,} readings{how}")
    named = [c for c in headed(table, vocabulary.BATCH) if any(r.cell(c.index) != "" for r in rows)]
    batch = chosen_column(table, "batch", named, options) if batches else None
    result.batches = _grouped(rows, values, batch, label)
    if batch:
        result.notes.append(f"Used {batch} as batch: {len(result.batches):,} found")
    result.notes += _skipped("as a summary", summaries) + _skipped("for having no reading", empty)
    return result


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
            raise refusal(row, f", {batch}: the batch is missing")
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
