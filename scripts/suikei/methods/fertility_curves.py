"""Curves of fertility (the IPSS paper's life-schedule models): births at the exact ages x.

The second argument is a standard schedule, which only the relational model uses.
"""

import numpy as np
from scipy.special import expit, gammaln

from suikei.arrays import Array


def coale_mcneil(
    x: Array, _: Array, level: float, mode: float, scale: float, shape: float
) -> Array:
    """The generalised log-gamma density. With a negative shape it is (6-1), where
    β = -shape / scale and α / β = shape⁻². A positive one leans the other way, as late
    childbearing does."""
    shape = shape if abs(shape) > 1e-3 else 1e-3
    k, z = shape**-2, np.clip(shape * (x - mode) / scale, -50, 50)
    return level * abs(shape) / scale * np.exp(k * (np.log(k) + z - np.exp(z)) - gammaln(k))


def hernes(x: Array, _: Array, level: float, start: float, aptitude: float, decay: float) -> Array:
    """The yearly rise of P, whose logit is logit(P0) + A (b^t - 1) / ln b, t years after 15."""

    def ever(t: Array) -> Array:
        return expit(start + aptitude * (decay**t - 1) / np.log(decay))

    return level * (ever(x - 14.5) - ever(x - 15.5))


def relational_gompertz(
    x: Array, standard: Array, level: float, alpha: float, beta: float
) -> Array:
    """Y(x) = α + β Y_standard(x), where Y = -ln(-ln(F / TFR))."""
    so_far = np.clip(np.cumsum(standard) / standard.sum(), 1e-12, 1 - 1e-12)
    return level * np.diff(np.exp(-np.exp(-alpha + beta * np.log(-np.log(so_far)))), prepend=0)
