"""One column of readings."""

import re

from xlcalc.readings.columns import chosen_column, listed, measured_columns
from xlcalc.readings.options import NoSuchColumnError, Options
from xlcalc.readings.records import Readings, Wanted, read_records
from xlcalc.readings.table import Table
from xlcalc.readings.vocabulary import THRESHOLD, plain


def read_series(
    table: Table,
    options: Options,
    *,
    role: str = "data",
    hint: re.Pattern[str] | None = None,
    unit: str | None = None,
    batches: bool = False,
) -> Readings:
    """The column that the user names, or the one that fits the hint, or the only measured one."""
    measured = measured_columns(table)
    hinted = [
        column
        for column in measured
        if hint and hint.search(name := plain(column.heading)) and not THRESHOLD.search(name)
    ]
    column = chosen_column(table, role, hinted or measured, options)
    if column is None:
        raise NoSuchColumnError(
            f"no column of readings was recognised. The columns are {listed(table.columns)}; "
            "name one with --column."
        )
    return read_records(table, {role: Wanted(column, unit)}, options, batches=batches)
