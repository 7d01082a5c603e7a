"""The flags that settle how a data file is read, shared by `eval` and `report`."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

_Command = TypeVar("_Command", bound=Callable[..., Any])
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|", "none": ""}
_DECIMALS = {"point": ".", "comma": ","}
_MOST_LINES = 2_000_000


def _named(names: dict[str, str]) -> Callable[..., str | None]:
    def convert(_: click.Context, __: click.Parameter, given: str | None) -> str | None:
        if given is not None and given.lower() not in names and given not in names.values():
            raise click.BadParameter(f"use one of {', '.join(names)}.")
        return given and names.get(given.lower(), given)

    return convert


def _lines(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> frozenset[int]:
    lines: set[int] = set()
    for part in (part for each in given for part in each.split(",")):
        found = re.fullmatch(r"\s*(\d{1,7})(?:-(\d{1,7}))?\s*", part)
        if not found or int(found[2] or 0) > _MOST_LINES:
            raise click.BadParameter("give line numbers, such as 7 or 7,9-11.")
        lines.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return frozenset(lines)


def reading_options(command: _Command) -> _Command:
    lines: dict[str, Any] = {"multiple": True, "callback": _lines, "metavar": "LINES"}
    for option in reversed(
        [
            click.option("--sheet", metavar="NAME", help="The sheet of an .xlsx data file."),
            click.option("--encoding", metavar="NAME", help="Such as utf-8, cp1250 or cp1251."),
            click.option(
                "--delimiter",
                callback=_named(_DELIMITERS),
                metavar="NAME",
                help=f"{', '.join(_DELIMITERS)}.",
            ),
            click.option(
                "--decimal", callback=_named(_DECIMALS), metavar="SIGN", help="point or comma."
            ),
            click.option(
                "--header-line",
                type=click.IntRange(0),
                metavar="N",
                help="The line of the headings; 0 for none.",
            ),
            click.option("--skip-lines", help="Lines to leave out, such as 7,9-11.", **lines),
            click.option("--keep-lines", help="Lines that are readings, not summaries.", **lines),
        ]
    ):
        command = option(command)
    return command
