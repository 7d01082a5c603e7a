"""xlcalc doctor"""

import click

from xlcalc.cli import status


@click.command("doctor")
def command() -> None:
    """Check the set-up, and say how to mend what is broken."""
    from xlcalc.hosts.diagnosis import State, findings

    broken = False
    for link, state, detail in findings():
        click.echo(f"{link:<22}{state.value:<12}{detail}")
        broken |= state is State.BROKEN
    raise SystemExit(status.PROBLEMS if broken else status.DONE)
