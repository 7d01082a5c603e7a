"""Means, variances and covariances of a unit law's order statistics, by quadrature.

The integrals run over probability, not over the reading, so one rule serves every law and n.
Each is split at the median, where the Laplace and triangular laws have a corner.
"""

import math
from functools import lru_cache

import numpy as np

from xlcalc.stats import special
from xlcalc.stats.checks import Array
from xlcalc.stats.laws import Law
from xlcalc.stats.numerics import tanh_sinh


def _minimum_rule(count: int, below: Array, above: Array, fineness: int) -> tuple[Array, ...]:
    """Nodes u, 1 − u and weights for the least of `count` draws, uniform on (below, 1 − above).

    `below` and `above` are columns, and each row of the result serves one row of theirs.
    """
    x, rest, weight = tanh_sinh(fineness)
    width = np.maximum(1 - below - above, 1e-300)
    # The chance that all the draws lie in the upper half.
    split = np.clip((0.5 - above) / width, 0, 1) ** count
    passed, remaining = (1 - split) * x, split + (1 - split) * rest
    lower = np.where(passed < 0.5, np.log1p(-np.minimum(passed, 0.5)), np.log(remaining))
    upper = np.log(np.maximum(split * x, 1e-300))
    log_share = np.hstack([lower, upper]) / count
    weights = np.hstack([(1 - split) * weight, split * weight])
    return below - width * np.expm1(log_share), above + width * np.exp(log_share), weights


def _whole_minimum_rule(n: int, fineness: int) -> tuple[Array, ...]:
    nothing = np.zeros((1, 1))
    return tuple(part[0] for part in _minimum_rule(n, nothing, nothing, fineness))


def _expected_minimum(law: Law, count: int, below: Array, above: Array) -> Array:
    u, rest, weights = _minimum_rule(count, below[:, None], above[:, None], 12)
    return np.asarray((law.ppf(u, rest) * weights).sum(axis=1))


def minimum_values(law: Law, n: int) -> tuple[Array, Array]:
    """Values of the least of n, with the weights that give its expectations."""
    law.require_moments()
    u, rest, weights = _whole_minimum_rule(n, 32)
    return law.ppf(u, rest), weights


@lru_cache(maxsize=4096)
def minimum_moments(law: Law, n: int) -> tuple[float, float]:
    """m₀ and σ₀."""
    values, weights = minimum_values(law, n)
    mean = float(weights @ values)
    return mean, math.sqrt(weights @ (values - mean) ** 2)


@lru_cache(maxsize=1024)
def midrange_variance(law: Law, n: int) -> float:
    m0, sigma0 = minimum_moments(law, n)
    u, rest, weights = _whole_minimum_rule(n, 24)
    # Given the minimum, the maximum mirrors the least of the others.
    maximum = -_expected_minimum(law, n - 1, np.zeros_like(u), u)
    covariance = float(weights @ ((law.ppf(u, rest) - m0) * (maximum + m0)))
    return (sigma0**2 + covariance) / 2


@lru_cache(maxsize=1024)
def median_variance(law: Law, n: int) -> float:
    law.require_moments()
    k = (n + 1) // 2
    x, _, weight = tanh_sinh(24)
    split = special.betainc(k, n + 1 - k, 0.5)
    u = special.betaincinv(k, n + 1 - k, split * x)
    u_upper = 1 - special.betaincinv(n + 1 - k, k, (1 - split) * x)
    u = np.clip(np.concatenate([u, u_upper]), 1e-300, 1 - 1e-16)
    weights = np.concatenate([split * weight, (1 - split) * weight])
    middle = law.ppf(u)
    if n % 2:
        return float(weights @ middle**2)
    following = _expected_minimum(law, k, u, np.zeros_like(u))
    return float(weights @ (middle * (middle + following))) / 2


@lru_cache(maxsize=128)
def order_statistics(law: Law, n: int) -> tuple[Array, Array]:
    """The means of all n order statistics, and their covariance matrix."""
    law.require_moments()
    x, rest, weight = tanh_sinh(24)
    u, half_weight = x / 2, weight / 2
    value = law.lower_ppf(u)
    exponents = np.arange(n)[:, None]
    log_factorial = special.gammaln(np.arange(1, n + 2))
    scale = np.exp(log_factorial[n] - log_factorial[:n] - log_factorial[:n][::-1])
    lower_density = scale[:, None] * u**exponents * (1 - u) ** exponents[::-1] * half_weight
    first, second = lower_density @ value, lower_density @ value**2
    means = first - first[::-1]

    # E[X_i X_j] for i < j has three parts: both below the median, one each side, both above.
    below, across = np.zeros((n, n)), np.zeros((n, n))
    nested = law.lower_ppf(np.outer(u, x))
    ends = u**exponents * value * half_weight
    between = (rest[:, None] + rest) / 2
    for gap in range(1, n):
        i = np.arange(n - gap)
        j = i + gap
        ratio_density = x ** i[:, None] * rest ** (gap - 1) * weight
        ratio_density /= special.beta(i + 1, gap)[:, None]
        below[i, j] = ((ratio_density @ nested.T) * lower_density[j]) @ value
        ways = log_factorial[n] - log_factorial[[gap - 1]] - log_factorial[i]
        ways = np.exp(ways - log_factorial[n - 1 - j])
        across[i, j] = -ways * ((ends[i] @ between ** (gap - 1)) * ends[n - 1 - j]).sum(axis=1)
    products = below + across + below[::-1, ::-1].T
    products = products + products.T + np.diag(second + second[::-1])
    return means, products - np.outer(means, means)


def c4(n: int, power: int = 1) -> float:
    """E[s^power] for n readings of the unit normal law; the classical c₄ when power is 1."""
    half = (n - 1) / 2
    if power >= 2:
        return c4(n, power - 2) * (half + power / 2 - 1) / half
    if power == 0:
        return 1.0
    if n < 200:
        return math.gamma(half + 0.5) / math.gamma(half) / math.sqrt(half)
    return math.exp(-1 / (8 * half) + 1 / (192 * half**3) - 1 / (640 * half**5))
