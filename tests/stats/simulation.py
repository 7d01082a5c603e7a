"""Plain random sampling, written apart from the library, as an independent reference."""

import numpy as np

LAWS = ("normal", "uniform", "laplace", "arcsine", "triangular", "flat:0.5", "cauchy")
LAWS_WITH_MOMENTS = LAWS[:-1]


def draw(law, shape, seed):
    random = np.random.default_rng(seed)
    if law.startswith("flat:"):
        b = float(law[5:])
        mixed = b * random.standard_normal(shape) + random.uniform(-(3**0.5), 3**0.5, shape)
        return mixed / np.hypot(1, b)
    return {
        "normal": lambda: random.standard_normal(shape),
        "uniform": lambda: random.uniform(-(3**0.5), 3**0.5, shape),
        "laplace": lambda: random.laplace(0, 0.5**0.5, shape),
        "arcsine": lambda: 2**0.5 * np.sin(random.uniform(0, 2 * np.pi, shape)),
        "triangular": lambda: random.triangular(-(6**0.5), 0, 6**0.5, shape),
        "cauchy": lambda: random.standard_cauchy(shape),
    }[law]()


def deviations(law, n, trials, seed=0):
    """(mean − minimum)/s of that many samples."""
    x = draw(law, (n, trials), seed)
    return (x.mean(axis=0) - x.min(axis=0)) / x.std(axis=0, ddof=1)
