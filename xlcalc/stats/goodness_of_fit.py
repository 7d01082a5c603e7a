"""A histogram that respects the readings' resolution, and Pearson's χ² test on it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlcalc.stats import special
from xlcalc.stats.checks import Array, Readings, as_array, probability, whole_number
from xlcalc.stats.errors import DomainError
from xlcalc.stats.laws import NORMAL, Law, get_law, plain_name
from xlcalc.stats.screening import resolution

_LEAST_EXPECTED = 5


class Histogram(NamedTuple):
    edges: Array
    counts: Array


class ChiSquare(NamedTuple):
    """The law is rejected where the statistic exceeds the critical value."""

    statistic: float
    dof: int
    critical: float
    p_value: float


def histogram(readings: Readings, *, bins: float | None = None) -> Histogram:
    """Equal bins, each a whole number of resolution steps wide. Outer ones may stay empty."""
    values = as_array(readings, 2)
    step, least = resolution(values), float(values.min())
    span = float(values.max()) - least
    by_sturges = max(4, math.ceil(math.log2(values.size)) + 1)
    count = by_sturges if bins is None else whole_number(bins, "bins", 2, 1000)
    if step:
        levels = round(span / step) + 1
        step = span / (levels - 1)
        per_bin = math.ceil(levels / count)
        count = math.ceil(levels / per_bin) if bins is None else count
        spare = (count * per_bin - levels) // 2
        offsets = (per_bin * np.arange(count + 1) - spare - 0.5) * step
    else:
        offsets = np.linspace(0, span, count + 1)
    counts, _ = np.histogram(values - least, offsets)
    return Histogram(least + offsets, counts.astype(np.float64))


def chi_square(
    readings: Readings, *, law: str | Law = "normal", bins: float | None = None, p: float = 0.95
) -> ChiSquare:
    """Pearson's test against a law, or "lognormal", with two parameters fitted to the bins.

    Bins that expect fewer than five readings are joined with their neighbours.
    """
    values = as_array(readings, 4 * _LEAST_EXPECTED)
    significance = 1 - probability(p)
    edges, counts = histogram(values, bins=bins)
    inner = edges[1:-1]
    if isinstance(law, str) and plain_name(law) == "lognormal":
        if values.min() <= 0:
            raise DomainError("the lognormal law needs readings above zero")
        unit: Law = NORMAL
        values, inner = np.log(values), np.log(np.maximum(inner, 1e-300))
    else:
        unit = get_law(law)
    if unit.has_moments:
        centre, scale = values.mean(), values.std(ddof=1)
    else:
        centre, scale = np.median(values), np.diff(np.quantile(values, [0.25, 0.75]))[0] / 2
    cuts, observed = _join_thin_bins(unit, (inner - centre) / (scale or values.std()), counts)
    dof = observed.size - 3
    if dof < 1:
        raise DomainError(
            f"only {observed.size} bins expect five readings or more, and the test needs four; "
            "it needs more readings, more bins or a finer resolution"
        )

    def pearson(shift: float, log_stretch: float) -> float:
        below = unit.cdf((cuts - shift) * math.exp(-log_stretch))
        expected = np.maximum(values.size * np.diff(below, prepend=0, append=1), 1e-100)
        return float(((observed - expected) ** 2 / expected).sum())

    # With the plain mean and s the statistic would run high for every law but the normal.
    statistic = _least(pearson)
    critical, p_value = special.chdtri(dof, significance), special.chdtrc(dof, statistic)
    return ChiSquare(statistic, dof, float(critical), float(p_value))


def _join_thin_bins(law: Law, cuts: Array, counts: Array) -> tuple[Array, Array]:
    total = counts.sum()
    expected_below, seen_below = total * law.cdf(cuts), np.cumsum(counts)[:-1]
    kept, last = [], 0.0
    for index, below in enumerate(expected_below):
        if min(below - last, total - below) >= _LEAST_EXPECTED:
            kept.append(index)
            last = below
    return cuts[kept], np.diff(seen_below[kept], prepend=0, append=total)


def _least(f: Callable[[float, float], float]) -> float:
    """The minimum of f near (0, 0), by a pattern search, which corners do not trouble."""
    x = y = 0.0
    best, step = f(x, y), 0.25
    for _ in range(1000):
        moves = [(x + i * step, y + j * step) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]
        value, move = min((f(*move), move) for move in moves)
        if value < best:
            best, (x, y) = value, move
        elif (step := step / 2) < 1e-8:
            break
    return best
