"""Rounding as on paper: on the 15 decimal digits that a spreadsheet shows, halves away from 0."""

from decimal import ROUND_HALF_UP, Context, Decimal

from xlcalc.stats.checks import finite, whole_number
from xlcalc.stats.errors import DomainError

_ANY_DOUBLE = Context(prec=700, rounding=ROUND_HALF_UP)


def _significant(x: float, digits: float) -> Decimal:
    count = whole_number(digits, "digits", 1, 15)
    return Context(prec=count, rounding=ROUND_HALF_UP).create_decimal(f"{x:.14e}")


def round_significant(x: float, digits: float) -> float:
    """x to that many significant digits.

    >>> round_significant(2.675, 3), round_significant(563.38, 2)
    (2.68, 560.0)
    """
    return float(_significant(finite(x, "x"), digits))


def format_result(value: float, u: float, *, digits: float = 2) -> str:
    """The uncertainty to that many significant digits, and the value to the same place.

    >>> format_result(563.38, 7.632)
    '563.4 ± 7.6'
    """
    if not finite(u, "u") > 0:
        raise DomainError(f"u must be above zero to set the last digit, not {u:.15g}")
    rounded_u = _significant(u, digits)
    rounded = _ANY_DOUBLE.quantize(Decimal(f"{finite(value, 'value'):.14e}"), rounded_u)
    return f"{rounded if rounded else abs(rounded):f} ± {rounded_u:f}"
