"""Special functions: scipy's, imported only when one of them is first asked for.

Importing scipy.special takes as long as calculating a report. So what the normal law needs is
defined here, and any other name falls through to scipy.
"""

import math
from importlib import import_module
from statistics import NormalDist
from typing import Any

import numpy as np

from xlcalc.stats.checks import Array
from xlcalc.stats.numerics import tanh_sinh

ROOT_TWO_PI = math.sqrt(2 * math.pi)
_LONG = 30_000  # from this many values on, scipy's speed repays its import

normal_quantile = NormalDist().inv_cdf


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    return getattr(import_module("scipy.special"), name)


def normal_pdf(x: Array) -> Array:
    return np.exp(-0.5 * np.square(np.clip(x, -40, 40))) / ROOT_TWO_PI


def normal_cdf(x: Array) -> Array:
    if x.size > _LONG:
        return np.asarray(__getattr__("ndtr")(x))
    scaled = (x * -math.sqrt(0.5)).ravel().tolist()
    return np.fromiter(map(math.erfc, scaled), np.float64, x.size).reshape(x.shape) / 2


def normal_ppf(u: Array) -> Array:
    if u.size > _LONG:
        return np.asarray(__getattr__("ndtri")(u))
    return np.fromiter(map(normal_quantile, u.ravel().tolist()), np.float64, u.size).reshape(
        u.shape
    )


def half_beta(a: float) -> float:
    """B(a, ½)."""
    return math.sqrt(math.pi) * math.exp(math.lgamma(a) - math.lgamma(a + 0.5))


def one_reading_beyond(t: Array, n: int) -> Array:
    """The chance that one given reading of n normal ones lies t·s or more below their mean.

    It is Student's tail, as an incomplete beta function, and exact where it is small.
    """
    a = n / 2 - 1
    cos_squared = np.clip(1 - t * t * n / (n - 1) ** 2, 0, 1 - 1e-16)
    v, _, weights = tanh_sinh(12)
    integral = (weights / np.sqrt(1 - np.multiply.outer(cos_squared, v ** (1 / a)))).sum(axis=-1)
    return np.asarray(cos_squared**a * integral / (2 * a * half_beta(a)))
