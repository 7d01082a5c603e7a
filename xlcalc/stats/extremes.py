"""The uncertainty of a sample's minimum or maximum, and its conformity with a specification."""

import math
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from xlcalc.stats import factors
from xlcalc.stats.checks import (
    MAX_LIMIT_SIZE,
    Readings,
    finite,
    not_negative,
    one_of,
    probability,
    whole_number,
)
from xlcalc.stats.deviation import shifted_quantile
from xlcalc.stats.errors import DomainError
from xlcalc.stats.laws import Law, get_law
from xlcalc.stats.order_moments import minimum_moments
from xlcalc.stats.special import normal_quantile
from xlcalc.stats.summary import summary_figures

Rule: TypeAlias = Literal["expanded", "deviation", "guarded", "prediction"]
RULES: tuple[Rule, ...] = get_args(Rule)
# Which way an extreme lies from the mean.
LOWER, UPPER = -1, 1


class Extreme(NamedTuple):
    """A sample's minimum or maximum. Make one with `minimum` or `maximum`."""

    value: float
    n: int
    mean: float
    s: float
    law: Law
    u_b: float
    side: int

    @property
    def expected(self) -> float:
        """Where the extreme of such a sample lies on average: mean + m₀·s, or its mirror."""
        return self.mean - self.side * _moments(self.law, self.n)[0] * self.s

    @property
    def u_a(self) -> float:
        """The type A standard uncertainty, σ₀·s."""
        return _moments(self.law, self.n)[1] * self.s

    @property
    def u_c(self) -> float:
        """The combined standard uncertainty."""
        return math.hypot(self.u_a, self.u_b)

    @property
    def shortcut_holds(self) -> bool:
        """Whether u_B is small enough for U ≈ k_expanded·u_c. No limit here relies on that."""
        return self.u_b <= self.u_a / 3

    def expanded_uncertainty(self, *, p: float = 0.95) -> float:
        """One-sided U, from the law of z convolved with the common shift u_B."""
        if self.u_b > 1e6 * self.s:
            _reach(self.law, self.n, p, 0.0)  # refuses what it would refuse with any scatter
            return normal_quantile(p) * self.u_b
        return self.s * _reach(self.law, self.n, p, self.u_b and self.u_b / self.s)

    def limit(self, *, p: float = 0.95, rule: str = "expanded") -> float:
        """The lower limit of a minimum, or the upper limit of a maximum, under that rule."""
        rule = rule if rule in RULES else one_of(rule, RULES, "rule")
        if rule == "expanded":
            return self.value + self.side * self.expanded_uncertainty(p=p)
        factor = factors.k_prediction if rule == "prediction" else factors.k_low
        scatter = -factor(_limit_size(self.n), p=p, law=self.law) * self.s
        margin = _in_quadrature(scatter, normal_quantile(p) * self.u_b)
        return (self.value if rule == "guarded" else self.mean) + self.side * margin

    def passes(self, spec: float, *, p: float = 0.95, rule: str = "expanded") -> bool:
        """Whether the limit and the extreme itself both meet the specification, unrounded."""
        bound = self.side * finite(spec, "the specification")
        return self.side * self.limit(p=p, rule=rule) <= bound and self.side * self.value <= bound

    def chance(self, value: float, *, m: float | None = None) -> float:
        """The chance that the extreme of m new readings (default n) meets `value`, by scatter."""
        size = _limit_size(self.n)
        if self.s == 0:
            raise DomainError("all readings are equal, so they say nothing about a repeat test")
        k = self.side * (self.mean - finite(value, "the value")) / self.s
        return factors.chance_above(size, k, law=self.law, m=m)


@lru_cache(maxsize=1024)
def _moments(law: Law, n: int) -> tuple[float, float]:
    return minimum_moments(law, whole_number(n, "the number of readings", 2))


@lru_cache(maxsize=1024)
def _reach(law: Law, n: int, p: float, shift: float) -> float:
    """U over s."""
    law.require_moments()
    deviation = factors.deviation_law(_limit_size(n), law)
    return shifted_quantile(deviation, probability(p), shift) - deviation.shape().mean


def _limit_size(n: int) -> int:
    return whole_number(n, "the number of readings", 3, MAX_LIMIT_SIZE)


def _in_quadrature(a: float, b: float) -> float:
    """√(a² + b²) where both are positive. Signs are kept, so that limits stay monotone in p."""
    if (a < 0) == (b < 0) or b == 0:
        return math.copysign(math.hypot(a, b), a if a else b)
    larger, smaller = max(abs(a), abs(b)), min(abs(a), abs(b))
    return math.copysign(math.sqrt(larger - smaller) * math.sqrt(larger + smaller), a + b)


def extreme(readings: Readings, side: int, law: str | Law, u_b: float) -> Extreme:
    n, mean, s, least, most = summary_figures(readings)
    value = least if side == LOWER else most
    return Extreme(value, n, mean, s, get_law(law), not_negative(u_b, "u_b"), side)


def minimum(readings: Readings, *, law: str | Law = "normal", u_b: float = 0.0) -> Extreme:
    """Evaluate the smallest reading. `u_b` is a shift common to all, in the readings' unit.

    >>> weakest = minimum([563.38, 581.68, 585.73, 587.80, 590.865])
    >>> round(weakest.u_a, 2), round(weakest.limit(), 1), weakest.passes(350)
    (7.27, 558.7, True)
    """
    return extreme(readings, LOWER, law, u_b)


def maximum(readings: Readings, *, law: str | Law = "normal", u_b: float = 0.0) -> Extreme:
    """Evaluate the largest reading, as the mirror image of `minimum`."""
    return extreme(readings, UPPER, law, u_b)


class Simulation(NamedTuple):
    """An extreme's mean and standard deviation, and the value that it clears with chance p."""

    mean: float
    sd: float
    quantile: float


def simulate_extreme(
    n: float,
    mean: float,
    sd: float,
    *,
    side: int = LOWER,
    p: float = 0.95,
    law: str | Law = "normal",
    trials: float = 100_000,
    seed: float = 1,
) -> Simulation:
    """Monte Carlo for the minimum (or with side=UPPER the maximum) of n readings."""
    unit, size = get_law(law), whole_number(n, "n", 2)
    unit.require_moments()
    count = whole_number(trials, "trials", 100, 10_000_000)
    if count * min(probability(p), 1 - p) < 1:
        raise DomainError(f"{count:,} trials are too few to reach the quantile for p = {p:.15g}")
    random = np.random.default_rng(whole_number(seed, "seed", 0, 2**53))
    minima = unit.quick_ppf(-np.expm1(-random.standard_exponential(count) / size))
    centre, step = finite(mean, "mean"), -side * not_negative(sd, "sd")
    return Simulation(
        centre + step * float(minima.mean()),
        sd * float(minima.std(ddof=1)),
        centre + step * float(np.quantile(minima, 1 - p)),
    )


def extreme_cdf(x: float, n: float, *, side: int = LOWER, law: str | Law = "normal") -> float:
    """The CDF of the minimum (or with side=UPPER the maximum) of n readings of the unit law."""
    log_all_inside = whole_number(n, "n", 2) * _log_survival(-side * x, get_law(law))
    return -math.expm1(log_all_inside) if side == LOWER else math.exp(log_all_inside)


def extreme_pdf(x: float, n: float, *, side: int = LOWER, law: str | Law = "normal") -> float:
    """The density that goes with `extreme_cdf`."""
    size, unit = whole_number(n, "n", 2), get_law(law)
    others_inside = math.exp((size - 1) * _log_survival(-side * x, unit))
    return size * others_inside * float(unit.pdf(np.clip([x], -1e150, 1e150))[0])


def _log_survival(x: float, law: Law) -> float:
    return float(law.log_survival(np.array([min(max(finite(x, "x"), -1e150), 1e150)]))[0])
