"""The posterior of location and scale under the prior 1/σ (Pitman's estimator), by quadrature.

A grid in μ and σ would cut across the sharp edges of a nearly uniform law. Ours runs over where
the least and the greatest reading sit within the unit law, stretched towards its edges, so the
posterior is a smooth hill for every law and the trapezoid rule converges quickly.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcalc.stats import special
from xlcalc.stats.checks import Array, whole_number
from xlcalc.stats.errors import DomainError
from xlcalc.stats.laws import ARCSINE, FlatNormal, Law
from xlcalc.stats.numerics import dot, find_root
from xlcalc.stats.special import normal_pdf

MAX_DISTINCT_READINGS = 10_000
_DEPTH = 17.0  # the grid ends where the log density has fallen by this much
_SEARCH_NODES = 15
_FINAL_NODES = (41, 81, 161, 321)


class Posterior(NamedTuple):
    """One candidate's posterior on a grid, and that candidate's probability."""

    mu: Array
    sigma: Array
    weights: Array
    chance: float
    law: Law
    window: Array

    def moments(self) -> tuple[float, float, float, float]:
        """The mean and the standard deviation of μ, then of σ."""
        return (*_mean_and_sd(self.mu, self.weights), *_mean_and_sd(self.sigma, self.weights))


class _Grid(NamedTuple):
    mu: Array
    sigma: Array
    log_density: Array


def _mean_and_sd(values: Array, weights: Array) -> tuple[float, float]:
    mean = dot(weights, values)
    return mean, math.sqrt(dot(weights, (values - mean) ** 2))


def mixture(values: Array, laws: Sequence[Law]) -> list[Posterior]:
    """Each law's posterior, given sorted readings that run from 0 to 1."""
    levels, counts = np.unique(values, return_counts=True)
    what = 'the number of different readings for method "weighted"'
    whole_number(levels.size, what, 2, MAX_DISTINCT_READINGS)
    fits = [_integrate(law, levels, counts.astype(np.float64)) for law in laws]
    chances = special.softmax([log_evidence for _, log_evidence in fits])
    return [
        part._replace(chance=float(chance)) for (part, _), chance in zip(fits, chances, strict=True)
    ]


def _integrate(law: Law, levels: Array, counts: Array) -> tuple[Posterior, float]:
    """The posterior under one law, and the log of that law's evidence."""
    # A tie at the arcsine's pole, or many ties under Cauchy's tails, leaves no finite variance.
    tied_at_pole = law is ARCSINE and max(counts[0], counts[-1]) > 1
    if tied_at_pole or (not law.has_moments and 2 * counts.max() >= counts.sum()):
        raise DomainError(f"tied readings leave the {law.name} candidate with no posterior")
    window = _find_window(law, levels, counts)
    # Few readings give long tails, which the coarsest grid does not follow.
    for nodes in _FINAL_NODES[1 if counts.sum() < 8 else 0 :]:
        grid = _evaluate(law, levels, counts, window, nodes)
        peak = grid.log_density.max()
        density = np.exp(grid.log_density - peak)
        total = density.sum()
        quarters = [density[i::2, j::2].sum() for i in (0, 1) for j in (0, 1)]
        # A grid of twice the step errs by this much; this one errs far less.
        if np.abs(4 * np.array(quarters) / total - 1).max() < 0.01:
            cell = np.prod(np.diff(window)) / (nodes - 1) ** 2
            part = Posterior(grid.mu, grid.sigma, density / total, 1.0, law, window)
            return part, peak + math.log(total * cell)
    raise _unsettled(law)


def _unsettled(law: Law) -> DomainError:
    return DomainError(f"the {law.name} candidate fits these readings too badly to be weighed")


def _find_window(law: Law, levels: Array, counts: Array) -> Array:
    """Widen and narrow a rectangle until it just holds the posterior and its second moments."""
    window = np.array([[-20.0, 8.0], [-20.0, 8.0]])
    for _ in range(200):
        grid = _evaluate(law, levels, counts, window, _SEARCH_NODES)
        density = grid.log_density
        tilted = density + 2 * np.log(grid.sigma)
        held = (density > density.max() - _DEPTH) | (tilted > tilted.max() - _DEPTH)
        if not held.any():
            break
        settled = True
        for axis in (0, 1):
            first, last = np.flatnonzero(held.any(axis=1 - axis))[[0, -1]]
            start, step = window[axis, 0], np.diff(window[axis])[0] / (_SEARCH_NODES - 1)
            low = first - 1 if first > 0 else -7
            high = last + 1 if last < _SEARCH_NODES - 1 else last + 7
            window[axis] = start + step * low, start + step * high
            settled &= bool(low >= 0 and high < _SEARCH_NODES and high - low >= 8)
        if settled:
            return window
    raise _unsettled(law)


def _position(law: Law, logit: Array) -> tuple[Array, Array]:
    """A stand-in for the quantile at that logit, with its slope. Any rising map would be exact."""
    if not law.has_moments:
        logit = np.clip(logit, -300, 300)
        return np.sinh(logit), np.cosh(logit)
    if isinstance(law, FlatNormal):
        edge, tail = law.parts
    else:
        edge, tail = (law.half_width, 0.0) if law.half_width < math.inf else (0.0, 1.0)
    slope = 2 * edge * special.expit(logit) * special.expit(-logit) + tail / 2
    return edge * np.tanh(logit / 2) + tail * logit / 2, slope


def _evaluate(law: Law, levels: Array, counts: Array, window: Array, nodes: int) -> _Grid:
    axes = np.linspace(window[:, 0], window[:, 1], nodes)
    a, b = axes[:, :1], axes[:, 1]
    # These two logits are in order for every a and b, so the grid has no forbidden corner.
    low, low_slope = _position(law, a - np.logaddexp(0, b))
    high, high_slope = _position(law, np.logaddexp(0, a) - b)
    spread = np.maximum(high - low, 1e-100)
    order_slope = -np.expm1(-np.logaddexp(0, -a) - np.logaddexp(0, -b))
    with np.errstate(divide="ignore"):
        log_density = np.log(low_slope * high_slope * order_slope)
    log_density += (counts.sum() - 2) * np.log(spread)
    batch = max(1, 2**16 // spread.size)
    for start in range(0, levels.size, batch):
        part = slice(start, start + batch)
        log_density += law.log_pdf(low[..., None] + spread[..., None] * levels[part]) @ counts[part]
    return _Grid(-low / spread, 1 / spread, log_density)


def _twice_as_fine(part: Posterior) -> tuple[Array, Array]:
    """μ and the weights on a finer grid, which a quantile needs and the moments do not."""
    nodes = len(part.weights)
    between = np.sinc(np.arange(2 * nodes - 1)[:, None] / 2 - np.arange(nodes))
    weights = np.einsum("ij,kj->ik", np.einsum("ij,jk->ik", between, part.weights), between)
    no_readings = np.zeros(0)
    mu = _evaluate(part.law, no_readings, no_readings, part.window, 2 * nodes - 1).mu
    return mu, weights * (part.chance / weights.sum())


def location_quantiles(parts: Sequence[Posterior], levels: Sequence[float]) -> list[float]:
    """Quantiles of μ over all the candidates."""
    columns = []
    for part in parts:
        mu, weights = _twice_as_fine(part)
        kept = np.abs(weights) > 1e-10
        # Each node is spread over its own cell, by a kernel that adds no variance.
        width = 0.7 * np.hypot(*np.gradient(mu))
        columns.append([mu[kept], width[kept] + 1e-300, weights[kept]])
    mu, width, weights = np.hstack(columns)
    mean, sd = _mean_and_sd(mu, np.abs(weights))

    def quantile(level: float) -> float:
        def excess(x: float) -> float:
            t = (x - mu) / width
            return dot(weights, special.ndtr(t) + t * normal_pdf(t) / 2) - level

        reach = 2 * sd / math.sqrt(min(level, 1 - level))
        return find_root(excess, mean - reach, mean + reach, 1e-9 * sd)

    return [quantile(level) for level in levels]
