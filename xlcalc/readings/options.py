"""What a user can say to settle a file that could be read in two ways."""

from dataclasses import dataclass, field

from xlcalc.files import RefusalError


@dataclass(frozen=True)
class Options:
    columns: dict[str, str] = field(default_factory=dict)  # by role: a heading, a number or "none"
    units: dict[str, str] = field(default_factory=dict)  # by role
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    skip_lines: frozenset[int] = frozenset()
    keep_lines: frozenset[int] = frozenset()


class NoSuchColumnError(RefusalError):
    """This table lacks a column that is needed. Another table of the file may have it."""
