"""xlcalc addin"""

from importlib import import_module
from pathlib import Path

import click

from xlcalc.files import write_whole

_HOSTS = {"excel": "xlcalc.hosts.excel.addin", "libreoffice": "xlcalc.hosts.libreoffice.extension"}


@click.command("addin")
@click.argument("action", type=click.Choice(["build", "install", "remove"]))
@click.argument("host", type=click.Choice(list(_HOSTS), case_sensitive=False))
@click.option("-o", "--output", type=Path, metavar="FILE", help="Where build writes the add-in.")
def command(action: str, host: str, output: Path | None) -> None:
    """Build, install or remove the add-in for Excel or LibreOffice.

    The add-in calls this Python, so install it again after moving or upgrading xlcalc.
    """
    if output and action != "build":
        raise click.UsageError("-o goes with build only.")
    addin = import_module(_HOSTS[host])
    if action == "build":
        path = output or Path(addin.FILE_NAME)
        write_whole(path, addin.build())
        click.echo(f"Wrote {path}")
    else:
        click.echo(addin.install() if action == "install" else addin.remove())
