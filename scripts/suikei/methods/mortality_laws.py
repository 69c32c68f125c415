"""Laws of mortality (the IPSS paper's life-schedule models): death rates at the exact ages x.

The second argument is a standard schedule, which only Brass's relational model uses.
"""

import numpy as np
from scipy.special import expit

from suikei.arrays import Array
from suikei.methods import life_table


def _senescence(x: Array, level: float, slope: float) -> Array:
    return np.exp(level + slope * (x - 80))


def gompertz_makeham(x: Array, _: Array, level: float, slope: float, accidents: float) -> Array:
    return _senescence(x, level, slope) + np.exp(accidents)


def beard(x: Array, _: Array, level: float, slope: float, plateau: float) -> Array:
    return _senescence(x, level, slope) / (1 + plateau * _senescence(x, level, slope))


def perks(
    x: Array, _: Array, level: float, slope: float, accidents: float, plateau: float
) -> Array:
    return gompertz_makeham(x, _, level, slope, accidents) / (
        1 + plateau * _senescence(x, level, slope)
    )


def heligman_pollard(x: Array, _: Array, *p: float) -> Array:
    """The odds of dying: A^((x + B)^C) + D e^(-E ln²(x / F)) + G H^x, with A, D, G and H in
    logarithms."""
    log_a, b, c, log_d, e, f, log_g, log_h = p
    age = x - 0.5
    childhood = np.exp(log_a * (age + b) ** c)
    accidents = np.exp(log_d - e * np.log(np.maximum(age, 1e-3) / f) ** 2)
    odds = childhood + accidents + np.exp(log_g + log_h * age)
    return life_table.death_rates((odds / (1 + odds))[:, None])[:, 0]


def brass(x: Array, standard: Array, alpha: float, beta: float) -> Array:
    """Y(x) = α + β Y_standard(x), where Y is the logit of 1 - l."""
    alive = np.cumprod(1 - life_table.death_probabilities(standard[:, None])[:, 0])
    moved = np.r_[1, expit(-alpha - beta * np.log((1 - alive) / alive))]
    return life_table.death_rates((1 - moved[1:] / moved[:-1])[:, None])[:, 0]
