"""Simulated samples on a lattice: repeatable, and far more even than random draws.

A sample is built from its ends inward and then by halving, so the few order statistics that
decide its shape get the lattice's best coordinates.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from xlcalc.stats import special
from xlcalc.stats.checks import Array
from xlcalc.stats.laws import Law

# F. Kuo's generating vector lattice-39101, good for 2¹⁰ to 2²⁰ points. Its weights fall as 1/j, as
# the importance of our coordinates does.
_GENERATOR = (
    1, 182667, 279195, 223491, 205755, 359329, 198937, 246491, 466233, 379083,
    36369, 64937, 66771, 316939, 133085, 123053, 117393, 150849, 249011,
)  # fmt: skip
_BLOCK = 8192  # samples handled at a time, to stay in the processor's cache


class Samples(NamedTuple):
    """Samples of n, each reduced to what its extremes' statistics need."""

    n: int
    least: Array
    greatest: Array
    inner_sum: Array
    inner_squares: Array
    below_second_least: Array  # the law's probability below the second least reading
    above_second_greatest: Array

    def mean_and_s(self) -> tuple[Array, Array]:
        mean = (self.inner_sum + self.least + self.greatest) / self.n
        squares = self.inner_squares + self.least**2 + self.greatest**2 - self.n * mean**2
        return mean, np.sqrt(np.maximum(squares, 1e-30) / (self.n - 1))


def simulate(law: Law, n: int, count: int) -> Iterator[Samples]:
    """`count` samples, a power of two, in blocks. The same arguments give the same samples."""
    placings, gaps = _plan(n)
    random = np.random.default_rng(n)
    shifts = random.integers(count, size=len(placings))
    levels = (np.arange(count) + 0.5) / count
    probits = special.ndtri(levels)

    @cache
    def beta_quantiles(a: int, b: int) -> Array:
        if a == 1:
            return np.asarray(-np.expm1(np.log1p(-levels) / b))
        if a > b:
            return 1 - beta_quantiles(b, a)[::-1]
        coarse = np.linspace(probits[0], probits[-1], 1025)
        return np.asarray(
            np.interp(probits, coarse, special.betaincinv(a, b, special.ndtr(coarse)))
        )

    for start in range(0, count, _BLOCK):
        points = np.arange(start, start + _BLOCK, dtype=np.int64)
        u = {0: np.zeros(_BLOCK), n + 1: np.ones(_BLOCK)}
        for (k, low, high), stride, shift in zip(placings, _GENERATOR, shifts, strict=False):
            share = beta_quantiles(k - low, high - k).take((points * stride + shift) & (count - 1))
            u[k] = u[low] + (u[high] - u[low]) * share
        total, squares = np.zeros(_BLOCK), np.zeros(_BLOCK)
        for level in _inner_levels(u, n, gaps, random):
            reading = law.quick_ppf(level)
            total += reading
            squares += reading * reading
        yield Samples(
            n, law.quick_ppf(u[1]), law.quick_ppf(u[n]), total, squares, u[2], 1 - u[n - 1]
        )


def _inner_levels(
    u: dict[int, Array], n: int, gaps: list[tuple[int, int]], random: "np.random.Generator"
) -> Iterator[Array]:
    yield from (level for k, level in u.items() if 1 < k < n)
    for low, high in gaps:
        width = u[high] - u[low]
        for _ in range(high - low - 1):
            yield u[low] + width * random.random(_BLOCK)


def _plan(n: int) -> tuple[list[tuple[int, int, int]], list[tuple[int, int]]]:
    """Ranks to place, each between two placed before it; and the gaps left to random draws."""
    placings = []
    low, high = 0, n + 1
    for from_below in (True, False, True, False)[:n]:
        rank = low + 1 if from_below else high - 1
        placings.append((rank, low, high))
        low, high = (rank, high) if from_below else (low, rank)
    gaps = [(low, high)]
    while gaps and len(placings) < len(_GENERATOR):
        low, high = gaps.pop(0)
        if high - low > 1:
            rank = (low + high) // 2
            placings.append((rank, low, high))
            gaps += [(low, rank), (rank, high)]
    return placings, gaps
