"""The exact law of t = −z for normal readings: Grubbs' recursion on n.

Take each reading's distance y from the minimum, and g = Σy²/(Σy)² = 1/n + (n − 1)/(n t)².
Dropping the minimum, whose y is 0, leaves g as it is. So the recursion for Fₙ(g) = P(G ≥ g),

    Fₙ(g) = ∫ from g to 1 of n·kₙ(x)·Fₙ₋₁(x) dx,    kₙ the density for one given reading,

runs on one grid with no interpolation. Its pieces meet at g = 1/k, and are smooth in τ where
g = 1/(k + 1) + τ²/(k(k + 1)). Every term is positive, so both tails keep their digits.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from xlcalc.stats import special
from xlcalc.stats.checks import Array
from xlcalc.stats.deviation import Deviation, Shape
from xlcalc.stats.errors import DomainError
from xlcalc.stats.laws import NORMAL
from xlcalc.stats.numerics import find_root, gauss_legendre
from xlcalc.stats.order_moments import c4, minimum_values

_NODES = 24
# Below this tail, two readings are so seldom both beyond t that Student's formula is exact.
_STUDENT_TAIL = 1e-9


class NormalDeviation(Deviation):
    def __init__(self, n: int) -> None:
        super().__init__(n)
        tau, weights = gauss_legendre(_NODES)
        to_series, to_integral = _spectral_matrices()
        k = np.arange(1.0, n - 1)[:, None]
        width = 1 / (k * (k + 1))
        above_edge, slope = width * tau**2, 2 * width * tau
        cdf = np.ones((n - 2, _NODES))
        for size in range(3, n + 1):
            rows = slice(size - 2)
            integrand = _kernel(size, k[rows], above_edge[rows]) * slope[rows] * cdf[rows]
            mass = integrand @ weights
            before = np.cumsum(mass) - mass
            cdf[rows] = np.maximum(before[:, None] + integrand @ to_integral, 0)
        self._before = np.concatenate([[0], np.cumsum(mass)[:-1]])
        self._after = np.concatenate([np.cumsum(mass[::-1])[::-1][1:], [0]])
        self._series = integrand @ to_series
        self._integral_series = legendre.legint(self._series, lbnd=-1, scl=0.5, axis=1)
        self._mass = mass

    def _locate(self, t: Array) -> tuple[np.ndarray[tuple[int, ...], np.dtype[np.intp]], Array]:
        """The piece that holds each t, counted from 0, and τ within it."""
        n = self.n
        g = 1 / n + (n - 1) / (n * np.clip(t, self.least, self.most)) ** 2
        k = np.clip(np.floor(1 / g), 1, n - 2)
        return k.astype(np.intp) - 1, np.sqrt(np.clip((g * (k + 1) - 1) * k, 0, 1))

    def _tails(self, t: Array) -> tuple[Array, Array]:
        piece, tau = self._locate(t)
        basis = np.asarray(legendre.legvander(2 * tau - 1, _NODES))
        above = (basis * self._integral_series[piece]).sum(axis=1)
        return self._before[piece] + self._mass[piece] - above, self._after[piece] + above

    def _student_survival(self, t: Array) -> Array:
        return self.n * special.one_reading_beyond(np.clip(t, self.least, self.most), self.n)

    def _student_is_exact(self, t: Array) -> np.ndarray[tuple[int, ...], np.dtype[np.bool_]]:
        only_one_can_exceed = t >= math.sqrt((self.n - 1) * (self.n - 2) / (2 * self.n))
        return only_one_can_exceed | (self._student_survival(t) < _STUDENT_TAIL)

    def survival(self, t: Array) -> Array:
        tail = np.where(self._student_is_exact(t), self._student_survival(t), self._tails(t)[1])
        return np.where(t <= self.least, 1, np.clip(tail, 0, 1))

    def density(self, t: float) -> float:
        n = self.n
        if not self.least <= t < self.most:
            return 0.0
        if self._student_is_exact(np.array([t]))[0]:
            cos_squared = 1 - (t / self.most) ** 2
            return float(n * cos_squared ** (n / 2 - 2) / special.half_beta(n / 2 - 1) / self.most)
        pieces, taus = self._locate(np.array([t]))
        k, tau = pieces[0] + 1, max(taus[0], 1e-6)
        per_g = legendre.legval(2 * tau - 1, self._series[k - 1]) * k * (k + 1) / (2 * tau)
        return max(float(per_g) * 2 * (n - 1) / (n * n * t**3), 0.0)

    def quantile(self, p: float) -> float:
        if p < 1e-12:
            raise DomainError("p must be at least 1e-12 here")

        def excess(t: float) -> float:
            at = np.array([t])
            if p < 0.5:
                return float(self._tails(at)[0][0]) - p
            return math.log((1 - p) / max(float(self.survival(at)[0]), 1e-300))

        return find_root(excess, self.least, self.most, 1e-14)

    def shape(self) -> Shape:
        return normal_shape(self.n)


def _kernel(n: int, k: Array, above_edge: Array) -> Array:
    """n·kₙ(g), at g = 1/(k + 1) + above_edge."""
    from_centre = (n - 1 - k) / (n * (k + 1)) + above_edge
    from_end = (n - 2 - k) / ((n - 1) * (k + 1)) + above_edge
    constant = n / (2 * special.half_beta(n / 2 - 1) * math.sqrt(n * (n - 1)))
    cos_power = np.exp((n / 2 - 2) * np.log(from_end / from_centre))
    return np.asarray(constant * cos_power / (from_centre * np.sqrt(from_centre)))


@lru_cache(maxsize=1)
def _spectral_matrices() -> tuple[Array, Array]:
    """From values at the nodes to a Legendre series, and to the integrals from each node to 1."""
    tau, weights = gauss_legendre(_NODES)
    basis = legendre.legvander(2 * tau - 1, _NODES)
    to_series = basis[:, :-1] * weights[:, None] * (2 * np.arange(_NODES) + 1)
    return to_series, -legendre.legint(to_series, lbnd=1, scl=0.5, axis=1) @ basis.T


@lru_cache(maxsize=1024)
def normal_shape(n: int) -> Shape:
    """Moments of t. For normal readings t is independent of s, and mean − minimum of the mean."""
    values, weights = minimum_values(NORMAL, n)
    d1, d2, d3, d4 = (float(weights @ (-values) ** power) for power in (1, 2, 3, 4))
    # Take the mean's own scatter, normal with variance 1/n, out of the minimum's moments.
    d2 -= 1 / n
    d3 -= 3 * d1 / n
    d4 -= 6 * d2 / n + 3 / n**2
    t1, t2, t3, t4 = (d / c4(n, power) for power, d in enumerate((d1, d2, d3, d4), 1))
    third = t3 - 3 * t1 * t2 + 2 * t1**3
    fourth = t4 - 4 * t1 * t3 + 6 * t1**2 * t2 - 3 * t1**4
    return Shape.from_central(t1, t2 - t1**2, third, fourth)
