"""Cells as COM carries them, both ways."""

from typing import Any

from xlcalc.functions.values import ERROR_CODES, CellError

_FIRST_HRESULT = -2146828288  # 0x800A0000, to which COM adds Excel's number for an error
_CODES = {number: code for code, number in ERROR_CODES.items()}


def from_com(value: Any) -> Any:
    """Value2 holds every number as a float, so a whole number in this span is an error."""
    if isinstance(value, list | tuple):
        return [cell if type(cell) is float else from_com(cell) for cell in value]
    if type(value) is int and 2000 <= value - _FIRST_HRESULT < 2100:
        return CellError(_CODES.get(value - _FIRST_HRESULT, "#UNKNOWN!"))
    return value


def error_number(error: CellError) -> int:
    """What our VBA wrapper gives to CVErr. The errors of newer Excel versions become #VALUE!."""
    number = ERROR_CODES.get(error.code, 9999)
    return number if number <= ERROR_CODES["#N/A"] else ERROR_CODES["#VALUE!"]
