"""The EXTMIN_ functions and their EXTMAX_ twins, written once for both sides."""

from xlcalc import stats
from xlcalc.functions import cell_rules
from xlcalc.functions.arguments import CUMULATIVE, DIST, RANGE, M, N, P, single
from xlcalc.functions.declaration import Example, Function, family
from xlcalc.functions.examples import ELONGATION
from xlcalc.functions.values import Rows
from xlcalc.stats import LOWER, UPPER, Extreme, Law
from xlcalc.stats.extremes import extreme

FUNCTIONS: list[Function] = []

U_B = single("u_b", "Type B standard uncertainty, in the readings' unit. Default 0.", 0.0)
RULE = single(
    "rule", "expanded (default), deviation, guarded or prediction.", "expanded", cell_rules.name
)
NOT_AVAILABLE = "not available"


def _verdict(result: Extreme, spec: float, p: float, rule: str) -> str:
    return "PASS" if result.passes(spec, p=p, rule=rule) else "FAIL"


def _table(result: Extreme, spec: float | None, p: float) -> Rows:
    word = "minimum" if result.side == LOWER else "maximum"
    expanded = result.expanded_uncertainty(p=p)
    factor = stats.k_expanded(result.n, p=p, law=result.law)
    caveat = "" if result.shortcut_holds else " (does not hold: u_B > u_A/3)"
    rows: Rows = [
        ["n", float(result.n)],
        [word, result.value],
        ["mean", result.mean],
        ["s", result.s],
        [f"expected {word}", result.expected],
        ["u_A", result.u_a],
        ["u_B", result.u_b],
        ["u_c", result.u_c],
        ["law", result.law.name],
        ["p", p],
        ["KEXP", factor],
        ["U", expanded],
        [f"U by the shortcut KEXP·u_c{caveat}", factor * result.u_c],
    ]
    rows += [[f"limit, {rule}", result.limit(p=p, rule=rule)] for rule in stats.RULES]
    if spec is not None:
        rows.append(["specification", spec])
        rows += [[f"verdict, {rule}", _verdict(result, spec, p, rule)] for rule in stats.RULES]
        chance = result.chance(spec) if result.s else NOT_AVAILABLE
        rows.append(["chance that a repeat test meets the specification", chance])
    return rows


def _declare_side(side: int, prefix: str, word: str, bound: str, meets: str) -> None:
    declare = family(f"The {word} of a sample", FUNCTIONS)

    def mirrored(value: float) -> float:
        """The examples of the maximum are those of the minimum, turned about 600."""
        return value if side == LOWER else round(1200 - value, 6)

    sample = [mirrored(reading) for reading in ELONGATION]
    spec_help = f"The specification: the {word} must be {meets} this."

    @declare(
        f"{prefix}_U",
        f"Standard uncertainty of the {word}: u_A, or the combined u_c where u_b is given.",
        (RANGE, DIST, U_B),
        Example((sample,), 7.274, 5e-4),
    )
    def uncertainty(values: list[float], law: Law, u_b: float) -> float:
        return extreme(values, side, law, u_b).u_c

    @declare(
        f"{prefix}_EXPECTED",
        f"Where the {word} of such a sample lies on average, from the mean and s.",
        (RANGE, DIST),
        Example((sample,), mirrored(569.25), 5e-3),
    )
    def expected(values: list[float], law: Law) -> float:
        return extreme(values, side, law, 0.0).expected

    @declare(
        f"{prefix}_LIMIT",
        f'The {bound} limit under a rule. Only "prediction" bounds a repeat test with chance p.',
        (RANGE, P, DIST, U_B, RULE),
        Example((sample, 0.95, "normal", 0.0, "guarded"), mirrored(545.21), 5e-3),
    )
    def limit(values: list[float], p: float, law: Law, u_b: float, rule: str) -> float:
        return extreme(values, side, law, u_b).limit(p=p, rule=rule)

    @declare(
        f"{prefix}_VERDICT",
        f"PASS where both the limit and the {word} itself are {meets} spec, otherwise FAIL.",
        (RANGE, single("spec", spec_help), P, DIST, U_B, RULE),
        Example((sample, mirrored(350.0)), "PASS"),
    )
    def verdict(values: list[float], spec: float, p: float, law: Law, u_b: float, rule: str) -> str:
        return _verdict(extreme(values, side, law, u_b), spec, p, rule)

    @declare(
        f"{prefix}_CHANCE",
        f"The chance that the {word} of m new readings is {meets} value, from scatter alone.",
        (RANGE, single("value", "The value to be met."), DIST, M),
        Example((sample, mirrored(563.72)), 0.662, 5e-4),
    )
    def chance(values: list[float], value: float, law: Law, m: float | None) -> float:
        return extreme(values, side, law, 0.0).chance(value, m=m)

    @declare(
        f"{prefix}_TABLE",
        "The whole evaluation in two columns, label and value: 17 rows, or 23 with spec.",
        (RANGE, single("spec", f"{spec_help} Without it there is no verdict.", None), P, DIST, U_B),
        Example((sample,), [["n", 5.0], [word, sample[0]]]),
        returns_array=True,
    )
    def table(values: list[float], spec: float | None, p: float, law: Law, u_b: float) -> Rows:
        return _table(extreme(values, side, law, u_b), spec, p)

    @declare(
        f"{prefix}_SIMULATE",
        f"A row, by Monte Carlo: the {word}'s mean, its standard deviation, and the value that "
        f"it is {meets} with probability p.",
        (
            N,
            single("mean", "The population's mean."),
            single("sd", "The population's standard deviation."),
            P,
            DIST,
            single("trials", "The number of simulated samples. Default 100000.", 100_000),
            single("seed", "A whole number that fixes the draws. Default 1.", 1),
        ),
        Example((5.0, mirrored(581.891), 10.873), [[mirrored(569.25), 7.27]], 0.1),
        returns_array=True,
    )
    def simulate(
        n: float, mean: float, sd: float, p: float, law: Law, trials: float, seed: float
    ) -> Rows:
        options = {"p": p, "trials": trials, "seed": seed}
        return [list(stats.simulate_extreme(n, mean, sd, side=side, law=law, **options))]

    @declare(
        f"{prefix}_DIST",
        f"Density or CDF of the {word} of n readings of the unit law (mean 0, variance 1).",
        (single("x", "The value, in standard deviations from the mean."), N, DIST, CUMULATIVE),
        Example((0.0, 5.0, "normal", True), 1 - 0.5**5 if side == LOWER else 0.5**5, 1e-12),
    )
    def distribution(x: float, n: float, law: Law, cumulative: bool) -> float:
        return (stats.extreme_cdf if cumulative else stats.extreme_pdf)(x, n, side=side, law=law)


_declare_side(LOWER, "EXTMIN", "minimum", "lower", "at least")
_declare_side(UPPER, "EXTMAX", "maximum", "upper", "at most")
