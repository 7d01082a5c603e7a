"""The uncertainty budget of the GUM (JCGM 100): type B, combination, degrees of freedom."""

import math
from collections.abc import Sequence

from xlcalc.stats.checks import finite, not_negative
from xlcalc.stats.errors import DomainError
from xlcalc.stats.laws import Law, get_law


def type_b(half_width: float, *, law: str | Law = "uniform") -> float:
    """The standard uncertainty of a quantity known to lie within ± half_width.

    >>> round(type_b(0.05), 4)
    0.0289
    """
    unit = get_law(law)
    if unit.half_width == math.inf:
        raise DomainError(
            f"the {unit.name} law has no limits, so no half-width; use uniform, triangular or "
            "arcsine, or divide a certificate's U by its coverage factor"
        )
    return not_negative(half_width, "the half-width") / unit.half_width


def _contributions(u: Sequence[float], sensitivities: Sequence[float] | None) -> list[float]:
    if len(u) == 0:
        raise DomainError("no uncertainty is given")
    factors = [1.0] * len(u) if sensitivities is None else sensitivities
    _same_length(u, factors, "sensitivity coefficients")
    return [
        not_negative(each, "an uncertainty") * finite(factor, "a sensitivity coefficient")
        for each, factor in zip(u, factors, strict=True)
    ]


def _same_length(u: Sequence[float], others: Sequence[float], what: str) -> None:
    if len(u) != len(others):
        raise DomainError(f"there are {len(u)} uncertainties but {len(others)} {what}")


def combined(u: Sequence[float], *, sensitivities: Sequence[float] | None = None) -> float:
    """The root sum of squares of uncorrelated contributions.

    >>> combined([3, 2], sensitivities=[1, -2])
    5.0
    """
    return math.hypot(*_contributions(u, sensitivities))


def effective_dof(
    u: Sequence[float], dof: Sequence[float], *, sensitivities: Sequence[float] | None = None
) -> float:
    """The Welch–Satterthwaite degrees of freedom, unrounded. Any `dof` may be `math.inf`.

    >>> effective_dof([1, 1], [4, math.inf])
    16.0
    """
    parts = _contributions(u, sensitivities)
    _same_length(u, dof, "degrees of freedom")
    if not all(each > 0 for each in dof):
        raise DomainError("degrees of freedom must be above zero")
    total = math.hypot(*parts)
    if total == 0:
        raise DomainError("every contribution is zero")
    inverse = math.fsum((part / total) ** 4 / each for part, each in zip(parts, dof, strict=True))
    # T.INV truncates, so a whole number must not come out a hair below itself.
    return float(f"{1 / inverse:.13g}") if inverse else math.inf
