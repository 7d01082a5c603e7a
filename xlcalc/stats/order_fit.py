"""Location and scale from the sorted readings, with the law chosen among candidates."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from xlcalc.stats import posterior, special
from xlcalc.stats.checks import (
    Array,
    Readings,
    as_array,
    one_of,
    probability,
    require_scatter,
    whole_number,
)
from xlcalc.stats.errors import DomainError
from xlcalc.stats.laws import FlatNormal, Law, get_law
from xlcalc.stats.numerics import dot
from xlcalc.stats.order_moments import order_statistics

Method: TypeAlias = Literal["asymptotic", "exact", "weighted"]
METHODS: tuple[Method, ...] = get_args(Method)
Candidate: TypeAlias = float | str
DEFAULT_CANDIDATES = (20.0, 1.0, 0.5, 0.05)
MAX_LLOYD_SIZE = 60
_MAX_CANDIDATES = 100
_LARGEST_CACHED_SIZE = 2000


class Fit(NamedTuple):
    """Location and scale with their standard uncertainties, and the candidate behind them.

    `score` is S² (the least wins), or for the weighted method the candidate's probability.
    """

    mu: float
    u_mu: float
    sigma: float
    u_sigma: float
    candidate: Candidate
    score: float


class _Sample(NamedTuple):
    """Sorted readings mapped onto [0, 1], so that no offset or unit costs a digit."""

    unit: Array
    origin: float
    span: float

    @classmethod
    def of(cls, readings: Readings, method: Method) -> "_Sample":
        # With three readings the posterior has no variance.
        values = np.sort(as_array(readings, 4 if method == "weighted" else 3))
        require_scatter(values)
        origin, span = float(values[0]), float(values[-1] - values[0])
        return cls((values - origin) / span, origin, span)

    def restore(self, fit: Fit, method: Method) -> Fit:
        span = self.span
        score = fit.score if method == "weighted" else fit.score * span * span
        mu = self.origin + span * fit.mu
        return Fit(mu, span * fit.u_mu, span * fit.sigma, span * fit.u_sigma, fit.candidate, score)


def _law_of(candidate: Candidate) -> Law:
    return get_law(candidate if isinstance(candidate, str) else FlatNormal(float(candidate)))


def _distinct(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The candidates, each law once, with names as we spell them."""
    by_law: dict[Law, Candidate] = {}
    for candidate in [candidates] if isinstance(candidates, str) else candidates:
        law = _law_of(candidate)
        by_law.setdefault(law, law.name if isinstance(candidate, str) else float(candidate))
    whole_number(len(by_law), "the number of candidates", 1, _MAX_CANDIDATES)
    return list(by_law.values())


def _reference(law: Law, n: int) -> tuple[Array, Array]:
    """F⁻¹(k/(n + 1)), and the density there."""
    lower = law.lower_ppf(np.arange(1, n // 2 + 1) / (n + 1))
    values = np.concatenate([lower, np.zeros(n % 2), -lower[::-1]])
    return values, law.pdf(values)


_cached_reference = lru_cache(maxsize=256)(_reference)


def _whitened(law: Law, values: Array, method: Method) -> Array:
    """The rows 1, r and the readings, transformed so that ordinary least squares applies."""
    n = values.size
    if method == "exact":
        whole_number(n, 'the number of readings for method "exact"', 3, MAX_LLOYD_SIZE)
        means, covariance = order_statistics(law, n)
        columns = np.column_stack([np.ones(n), means, values])
        return np.asarray(np.linalg.solve(np.linalg.cholesky(covariance), columns).T)
    # Scaled by the density, the order statistics form a Brownian bridge: its steps are white.
    reference, density = (_cached_reference if n <= _LARGEST_CACHED_SIZE else _reference)(law, n)
    scaled = np.zeros((3, n + 2))
    scaled[:, 1:-1] = density, density * reference, density * values
    return np.diff(scaled) * math.sqrt(n * (n + 1))


def _least_squares(values: Array, candidate: Candidate, method: Method) -> Fit:
    # The laws are symmetric, so the two rows of the design are orthogonal.
    ones, reference, readings = _whitened(_law_of(candidate), values, method)
    d_mu, d_sigma = 1 / dot(ones, ones), 1 / dot(reference, reference)
    mu, sigma = d_mu * dot(ones, readings), d_sigma * dot(reference, readings)
    residuals = readings - mu * ones - sigma * reference
    variance = dot(residuals, residuals) / (values.size - 2)
    return Fit(
        mu, math.sqrt(d_mu * variance), sigma, math.sqrt(d_sigma * variance), candidate, variance
    )


def _unit_fits(values: Array, candidates: list[Candidate], method: Method) -> list[Fit]:
    if method != "weighted":
        return [_least_squares(values, candidate, method) for candidate in candidates]
    parts = posterior.mixture(values, [_law_of(candidate) for candidate in candidates])
    return [
        Fit(*part.moments(), candidate, part.chance)
        for part, candidate in zip(parts, candidates, strict=True)
    ]


def fit_candidates(
    readings: Readings,
    *,
    candidates: Iterable[Candidate] = DEFAULT_CANDIDATES,
    method: str = "asymptotic",
) -> list[Fit]:
    """Each candidate's own fit. A candidate is a law's name, or the b of a flat-normal law."""
    chosen = one_of(method, METHODS, "method")
    sample = _Sample.of(readings, chosen)
    fits = _unit_fits(sample.unit, _distinct(candidates), chosen)
    return [sample.restore(fit, chosen) for fit in fits]


def estimate(
    readings: Readings,
    *,
    candidates: Iterable[Candidate] = DEFAULT_CANDIDATES,
    method: str = "asymptotic",
) -> Fit:
    """The best candidate's fit, or with method="weighted" the average over all of them.

    For the uniform law the location is the mid-range:

    >>> fit = estimate([4.0, 4.1, 4.2, 4.4, 5.0], candidates=["uniform"])
    >>> round(fit.mu, 12), fit.candidate
    (4.5, 'uniform')
    """
    chosen = one_of(method, METHODS, "method")
    sample = _Sample.of(readings, chosen)
    fits = _unit_fits(sample.unit, _distinct(candidates), chosen)
    return sample.restore(_averaged(fits) if chosen == "weighted" else _best(fits), chosen)


def _best(fits: list[Fit]) -> Fit:
    # Scores that differ by rounding alone are a tie, and the first candidate takes it.
    threshold = min(fit.score for fit in fits) * (1 + 1e-9) + 1e-16
    best = next(fit for fit in fits if fit.score <= threshold)
    if best.sigma < 1e-12:
        raise DomainError(f"the best candidate, {best.candidate}, gives no positive scale")
    return best


def _averaged(fits: list[Fit]) -> Fit:
    mu = sum(fit.score * fit.mu for fit in fits)
    sigma = sum(fit.score * fit.sigma for fit in fits)
    u_mu = math.sqrt(sum(fit.score * (fit.u_mu**2 + (fit.mu - mu) ** 2) for fit in fits))
    u_sigma = math.sqrt(sum(f.score * (f.u_sigma**2 + (f.sigma - sigma) ** 2) for f in fits))
    likeliest = max(fits, key=lambda fit: round(fit.score, 9))
    return Fit(mu, u_mu, sigma, u_sigma, likeliest.candidate, likeliest.score)


def interval(
    readings: Readings,
    *,
    p: float = 0.95,
    candidates: Iterable[Candidate] = DEFAULT_CANDIDATES,
    method: str = "weighted",
) -> tuple[float, float]:
    """A two-sided interval for the location. Only the weighted one covers about p."""
    chosen, tail = one_of(method, METHODS, "method"), (1 - probability(p)) / 2
    sample = _Sample.of(readings, chosen)
    if chosen == "weighted":
        if p > 0.9999:
            raise DomainError(f"for the weighted method p must be at most 0.9999, not {p:.15g}")
        parts = posterior.mixture(sample.unit, [_law_of(c) for c in _distinct(candidates)])
        low, high = posterior.location_quantiles(parts, (tail, 1 - tail))
    else:
        fit = _best(_unit_fits(sample.unit, _distinct(candidates), chosen))
        half_width = -float(special.stdtrit(sample.unit.size - 2, tail)) * fit.u_mu
        low, high = fit.mu - half_width, fit.mu + half_width
    return sample.origin + sample.span * low, sample.origin + sample.span * high


def probability_plot(readings: Readings, fit: Fit, *, points: float) -> Array:
    """Rows of reference value, reading and fitted reading, at evenly spread ranks."""
    values = np.sort(as_array(readings, 3))
    count = whole_number(points, "points", 2)
    ranks = np.rint(np.linspace(0, values.size - 1, count)).astype(np.intp)
    reference = _law_of(fit.candidate).ppf((ranks + 1) / (values.size + 1))
    return np.column_stack([reference, values[ranks], fit.mu + fit.sigma * reference])
