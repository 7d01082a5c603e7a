"""The few figures that describe a sample."""

import math
from typing import NamedTuple

from xlcalc.stats.checks import Readings, enough_readings
from xlcalc.stats.errors import DomainError


class Summary(NamedTuple):
    """A sample's size, mean, standard deviation (divisor n − 1) and extremes."""

    n: int
    mean: float
    s: float
    minimum: float
    maximum: float


def summarise(readings: Readings) -> Summary:
    """Summarise two or more readings. Their order never changes a digit.

    >>> summarise([2.0, 4.0, 6.0])
    Summary(n=3, mean=4.0, s=2.0, minimum=2.0, maximum=6.0)
    """
    return Summary(*summary_figures(readings))


def summary_figures(readings: Readings) -> tuple[int, float, float, float, float]:
    # Plain Python, because on a handful of readings it is several times quicker than numpy.
    ordered = sorted(map(float, readings))
    n = len(ordered)
    enough_readings(n, 2)
    try:
        mean = math.fsum(ordered) / n
    except (OverflowError, ValueError):
        mean = math.nan
    s = math.dist(ordered, [mean] * n) / math.sqrt(n - 1)
    if not math.isfinite(s):
        raise DomainError("every reading must be a finite number, and so must their sum")
    if ordered[0] == ordered[-1]:
        mean, s = ordered[0], 0.0
    return n, mean, s, ordered[0], ordered[-1]
