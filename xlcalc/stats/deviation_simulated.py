"""The law of t = −z for readings that are not normal.

Given the other readings of a sample, the chance that its extreme lies beyond t has a closed
form. Averaging that chance over lattice samples, at both ends, is a hundred or more times as
efficient as counting random samples.
"""

import math
from functools import cached_property

import numpy as np

from xlcalc.stats import special
from xlcalc.stats.checks import Array
from xlcalc.stats.deviation import Deviation, Shape
from xlcalc.stats.errors import DomainError
from xlcalc.stats.lattice import Samples, simulate
from xlcalc.stats.laws import ARCSINE, Law
from xlcalc.stats.numerics import dot

_TAIL_PROBITS = np.array([2.8, 3.1, 3.5, 4.0])


def require_simulated_range(law: Law, p: float) -> None:
    if not 0.01 - 1e-12 <= p <= 0.99 + 1e-12:
        raise DomainError(f"for the {law.name} law p must be from 0.01 to 0.99, not {p:.15g}")


class SimulatedDeviation(Deviation):
    def __init__(self, law: Law, n: int, effort: int = 1) -> None:
        super().__init__(n)
        self._law, self._effort = law, effort
        # The arcsine law's extreme hardly varies given the rest, so it needs more samples.
        count = effort * (2**17 if n <= 100 else 2**16) * (2 if law is ARCSINE else 1)
        blocks = list(simulate(law, n, min(count, 2**20)))
        drawn = np.concatenate([_both_deviations(block) for block in blocks])
        mean = float(drawn.mean())
        centred = drawn - mean
        square = centred * centred
        moments = (float(np.mean(power)) for power in (square, square * centred, square * square))
        self._shape = Shape.from_central(mean, *moments)

        knots = self._knots(np.sort(drawn.astype(np.float32)).astype(np.float64))
        survival = sum(_chances_beyond(law, block, knots) for block in blocks) / drawn.size
        probits = -special.ndtri(np.clip(survival, 1e-9, 1 - 1e-9))
        # In the angle whose sine is t/most, the density stays finite at the upper end.
        angles, probits = _refine(np.arcsin(knots / self.most), probits)
        self._t = np.concatenate([[self.least], self.most * np.sin(angles), [self.most]])
        self._cdf = np.concatenate([[0], special.ndtr(np.maximum.accumulate(probits)), [1]])

    @cached_property
    def _with_more_samples(self) -> "SimulatedDeviation":
        """For a small t, which says little about the extreme and is seldom asked for."""
        return SimulatedDeviation(self._law, self.n, effort=8)

    def _knots(self, ordered: Array) -> Array:
        bulk = np.linspace(-2.5, 2.5, 51 if self.n < 8 else 26)
        if self._effort > 1:
            bulk = np.linspace(-2.5, -0.5, 101)
        levels = special.ndtr(np.concatenate([-_TAIL_PROBITS[::-1], bulk, _TAIL_PROBITS]))
        knots = ordered[(levels * ordered.size).astype(np.intp)]
        if self.n < 8 or not self._law.has_moments:  # where the corners are sharp
            spread = np.array([[0.96], [0.99], [1.0], [1.01]])
            knots = np.concatenate([knots, (self.corners()[:4] * spread).ravel()])
        knots = np.unique(knots)
        inside = (knots > self.least * (1 + 1e-6)) & (knots < self.most * (1 - 1e-6))
        return np.asarray(knots[inside])

    def survival(self, t: Array) -> Array:
        return np.asarray(1 - np.interp(t, self._t, self._cdf))

    def density(self, t: float) -> float:
        if not self.least <= t < self.most:
            return 0.0
        step = 0.01 * self._shape.sd
        ends = np.clip([t - step, t + step], self.least, self.most)
        return float(-np.diff(self.survival(ends))[0] / np.diff(ends)[0])

    def quantile(self, p: float) -> float:
        require_simulated_range(self._law, p)
        if p < 0.25 and self._effort == 1:
            return self._with_more_samples.quantile(p)
        return float(np.interp(p, self._cdf, self._t))

    def shape(self) -> Shape:
        return self._shape


def mean_deviation(law: Law, n: int) -> float:
    """E[t] alone, which needs far fewer samples than the tails do."""
    return float(np.mean([_both_deviations(block).mean() for block in simulate(law, n, 2**15)]))


def _both_deviations(block: Samples) -> Array:
    mean, s = block.mean_and_s()
    return np.concatenate([(mean - block.least) / s, (block.greatest - mean) / s])


def _chances_beyond(law: Law, block: Samples, knots: Array) -> Array:
    """For each knot, the sum over samples and both their ends of P(t > knot | the others)."""
    n = block.n
    others_sum = np.concatenate([block.inner_sum + block.greatest, -block.inner_sum - block.least])
    far_end = np.concatenate([block.greatest, block.least])
    mean = others_sum / (n - 1)
    squares = np.tile(block.inner_squares, 2) + far_end**2 - others_sum * mean
    room = np.concatenate([block.below_second_least, block.above_second_greatest])
    # Single precision doubles the speed, and its rounding is far below the sampling error.
    mean, spread, room = (x.astype(np.float32) for x in (mean, np.sqrt(np.abs(squares)), room))
    per_room = 1 / room
    sine = knots * math.sqrt(n) / (n - 1)
    distances = (sine / np.sqrt(1 - sine**2) * math.sqrt(n / (n - 1))).tolist()
    return np.array(
        [dot(np.minimum(law.quick_cdf(mean - d * spread), room), per_room) for d in distances]
    )


def _refine(x: Array, y: Array) -> tuple[Array, Array]:
    """A smooth curve through the points, at 32 places between each two."""
    widths, rises = np.diff(x), np.diff(y)
    slopes = np.gradient(y, x, edge_order=2)
    t = np.arange(32)[:, None] / 32
    bend = (1 - t) * (slopes[:-1] * widths - rises) - t * (slopes[1:] * widths - rises)
    fine_x, fine_y = x[:-1] + t * widths, y[:-1] + t * rises + t * (1 - t) * bend
    return np.append(fine_x.T, x[-1]), np.append(fine_y.T, y[-1])
