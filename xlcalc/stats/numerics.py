"""Quadrature rules and a root finder. Importing scipy's would treble the start-up time."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from xlcalc.stats.checks import Array
from xlcalc.stats.errors import DomainError


def dot(a: Array, b: Array) -> float:
    """Σ a·b. On long arrays the last digits of `a @ b` depend on the number of threads."""
    return float((a * b).sum())


@lru_cache(maxsize=4)
def tanh_sinh(per_unit: int) -> tuple[Array, Array, Array]:
    """Nodes x in (0, 1), 1 − x without rounding, and weights. The ends may be singular."""
    reach = round(3.3 * per_unit)
    t = np.arange(-reach, reach + 1) / per_unit
    x, rest = (1 / (1 + np.exp(sign * np.pi * np.sinh(t))) for sign in (-1, 1))
    return x, rest, np.pi * np.cosh(t) * x * rest / per_unit


@lru_cache(maxsize=4)
def gauss_legendre(count: int) -> tuple[Array, Array]:
    """Nodes in (0, 1), and weights that sum to 1."""
    x, w = np.polynomial.legendre.leggauss(count)
    return (x + 1) / 2, w / 2


def find_root(f: Callable[[float], float], a: float, b: float, tolerance: float) -> float:
    """The zero of f between a and b, by Chandrupatla's method."""
    fa, fb = f(a), f(b)
    if fa == 0 or fb == 0:
        return a if fa == 0 else b
    if (fa > 0) == (fb > 0):
        raise DomainError("p is too close to 0 or 1 for this to be computed")
    fraction = 0.5
    while True:
        x = a + fraction * (b - a)
        fx = f(x)
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        best = a if abs(fa) < abs(fb) else b
        width = abs(b - a)
        margin = tolerance + 4e-16 * abs(best)
        if fa == 0 or width <= 2 * margin:
            return best
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        if phi * phi < xi and (1 - phi) ** 2 < 1 - xi:
            fraction = fa / (fb - fa) * fc / (fb - fc)
            fraction += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        else:
            fraction = 0.5
        fraction = min(max(fraction, margin / width), 1 - margin / width)
