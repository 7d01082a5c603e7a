"""xlcalc eval"""

import json
from pathlib import Path
from typing import Any

import click

from xlcalc.cli import status
from xlcalc.cli.reading_options import reading_options


@click.command("eval", context_settings={"ignore_unknown_options": True})
@click.argument("formula")
@click.option("--data", type=Path, metavar="FILE", help="A CSV, text or .xlsx file of readings.")
@click.option("--column", metavar="NAME", help="A heading, a part of one, or a column's number.")
@click.option("--json", "as_json", is_flag=True, help="Print the bare value, or a list of rows.")
@reading_options
def command(
    formula: str,
    data: Path | None,
    column: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Calculate one formula. In it, the name data is a column of the file.

    \b
    xlcalc eval "KLOW(5,0.95)"
    xlcalc eval "EXTMIN_U(data)" --data results.csv --column strength
    """
    from xlcalc.cli.display import for_json, shown
    from xlcalc.functions.values import CellError
    from xlcalc.recalc import evaluate

    if column and not data:
        raise click.UsageError("--column needs --data.")
    readings = None
    if data:
        from xlcalc.readings import Options, read_file, read_series

        found = read_file(data, read_series, Options({"data": column} if column else {}, **flags))
        click.echo("\n".join(found.notes), err=True)
        readings = found.batches[0].numbers("data")
    result, failures = evaluate(formula, readings)
    if as_json:
        click.echo(json.dumps(for_json(result)))
    else:
        for row in result if isinstance(result, list) else [[result]]:
            click.echo("\t".join(map(shown, row)))
    for failure in failures:
        click.echo(f"xlcalc: {failure.code} {failure.cause}", err=True)
    raise SystemExit(status.PROBLEMS if failures or isinstance(result, CellError) else status.DONE)
