"""What a cell can hold, as every host hands it to the catalogue."""

from dataclasses import dataclass, field
from typing import TypeAlias

NUM = "#NUM!"
VALUE = "#VALUE!"


@dataclass(frozen=True, slots=True)
class CellError:
    """A true error value, such as #NUM!. The cause is for messages and never goes in a cell."""

    code: str
    cause: str = field(default="", compare=False)


class FunctionError(ValueError):
    """A worksheet function has no result. `code` is the error value that its cell shows."""

    def __init__(self, code: str, cause: str) -> None:
        super().__init__(code, cause)
        self.code = code
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.code} {self.cause}"


# None is a blank cell, and also an argument that was left out.
Cell: TypeAlias = float | str | bool | CellError | None
Result: TypeAlias = float | str | list[list[float | str]]
