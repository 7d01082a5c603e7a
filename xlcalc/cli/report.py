"""xlcalc report"""

from pathlib import Path
from typing import Any

import click

from xlcalc.cli.reading_options import reading_options


def _pairs(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> list[tuple[str, str]]:
    if lone := [each for each in given if "=" not in each]:
        raise click.BadParameter(f'"{lone[0]}" has no "=".')
    return [(name.strip(), value) for name, _, value in (each.partition("=") for each in given)]


@click.command("report")
@click.argument("template_name", metavar="TEMPLATE")
@click.argument("data", type=Path, required=False)
@click.option("-o", "--output", type=Path, metavar="FILE", help="The .xlsx to write.")
@click.option(
    "--set", "sets", multiple=True, callback=_pairs, metavar="NAME=VALUE", help="An input."
)
@click.option("--inputs", is_flag=True, help="List the template's inputs and column roles.")
@click.option(
    "--settings", type=Path, metavar="FILE", help="Standing inputs. Default: xlcalc.toml."
)
@click.option("--values", is_flag=True, help="Leave no formulas, for a reader with no add-in.")
@click.option("--pdf", is_flag=True, help="Also write a PDF. It needs LibreOffice.")
@click.option("--json", "as_json", is_flag=True, help="Print every named cell.")
@click.option("--run", type=Path, metavar="FILE", help="The hygrometer's long calibration run.")
@click.option("--column", "columns", multiple=True, metavar="ROLE=NAME", help="A role's column.")
@click.option(
    "--unit", "units", multiple=True, callback=_pairs, metavar="ROLE=UNIT", help="Its unit."
)
@reading_options
def command(**given: Any) -> None:
    """Fill a template from a data file, and calculate it.

    TEMPLATE is plastic-tube, hygrometer, max-content or order-statistics. With no DATA the
    example is used. A file with a batch column gives a report for each batch, and -o names
    their summary.
    """
    if not given["output"] and not given["inputs"]:
        raise click.UsageError("Name the report to write with -o.")
    from xlcalc.cli.report_job import Request, run

    own = {name: given.pop(name) for name in Request._fields if name in given}
    raise SystemExit(run(Request(**own, reading_flags=given)))
