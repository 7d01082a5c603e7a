"""xlcalc doctor"""

import click

from xlcalc.cli import status


@click.command("doctor")
@click.pass_context
def command(context: click.Context) -> None:
    """Check the set-up, and say how to mend what is broken."""
    from xlcalc.hosts.diagnosis import State, findings

    broken = False
    for link, state, detail in findings():
        click.echo(f"{link:<22}{state.value:<12}{detail}")
        broken |= state is State.BROKEN
    context.exit(status.PROBLEMS if broken else status.DONE)
