"""IPSS's c(x), for step ③: the share of foreign mothers' babies who are Japanese."""

from collections.abc import Callable

import numpy as np

from suikei.arrays import Array


def five_year(x: Array, alpha: float, beta: float, a: float, b: float) -> Array:
    return (alpha + beta * np.exp(a + b * x)) / (1 + np.exp(a + b * x))


def ten_year(x: Array, alpha: float, a: float, b: float) -> Array:
    return alpha / (1 + np.exp(a + b * x))


# The paper's fits to 2001-05 and to 1996-2005. The second's α is printed as 0.544; its table shows
# the limit to one more digit.
PRINTED: dict[str, tuple[Callable[..., Array], tuple[float, ...]]] = {
    "five_year": (five_year, (-0.1262, 0.5545, -8.798, 0.4773)),
    "ten_year": (ten_year, (0.5438, 12.425, -0.646)),
}


def japanese_share(ages: Array, curve: str, observed: Array | None = None) -> Array:
    """At the middle of each age: a logistic curve as printed, or fitted to `observed`."""
    formula, parameters = PRINTED[curve]
    if observed is not None:
        from scipy.optimize import least_squares

        parameters = least_squares(lambda p: formula(ages + 0.5, *p) - observed, parameters).x
    return formula(ages + 0.5, *parameters)
