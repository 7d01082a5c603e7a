"""xlcalc functions"""

import click


@click.command("functions")
@click.option("--markdown", is_flag=True, help="Print the full reference, as in the docs.")
@click.option(
    "--excel", is_flag=True, help="List the Excel functions that recalc supports instead."
)
def command(markdown: bool, excel: bool) -> None:
    """List the worksheet functions."""
    from xlcalc.cli import reference

    if excel:
        click.echo(reference.supported_page(), nl=False)
    else:
        click.echo(reference.function_page() if markdown else reference.function_list(), nl=False)
