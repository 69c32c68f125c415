"""Lee and Carter's model, ln m(x, t) = a(x) + b(x) k(t), with k a random walk with drift.

A forecast starts from the last observed rates, so it needs only b and the change in k. `ahead` is
the years since then.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError
from suikei.methods import life_table

FEWEST_YEARS = 5


class LeeCarter(NamedTuple):
    b: Array  # (age,), adding up to 1
    k: Array  # (year,)
    error: float  # the mean absolute error of the fitted rates, in per cent


def fit(rates: Array) -> LeeCarter:
    """From death rates by (year, age)."""
    logs = np.log(rates)
    a = logs.mean(axis=0)
    left, sizes, right = np.linalg.svd(logs - a, full_matrices=False)
    b, k = right[0] / right[0].sum(), left[:, 0] * sizes[0] * right[0].sum()
    error = 100 * float(np.abs(np.exp(a + np.outer(k, b) - logs) - 1).mean())
    # An age whose noise points upward does not rise for ever.
    return LeeCarter(np.maximum(b, 0), k, error)


def forecast(last: Array, b: Array, change_in_k: Array) -> Array:
    """Death rates by (year, age)."""
    return last * np.exp(np.outer(change_in_k, b))


def by_drift(k: Array, ahead: Array, slowdown: float = 0.0) -> Array:
    """The change in k at its past pace, which loses the share `slowdown` each year."""
    pace = (1 - slowdown) ** np.arange(1, ahead.max() + 1)
    return np.diff(k).mean() * np.r_[0, np.cumsum(pace)][ahead]


def toward(total: float, k: Array, ahead: Array, years: int) -> Array:
    """A change that reaches `total` in `years`. If it has to slow, it starts at the past pace."""
    done = np.minimum(ahead / years, 1)
    return total * (1 - (1 - done) ** np.clip(np.diff(k).mean() * years / total, 1, 2))


def half_interval(k: Array, ahead: Array, probability: float, is_shock: Array) -> Array:
    """Of the change in k. The drift is uncertain too. The steps into and out of a year that
    `is_shock` say nothing of the trend, and are left out of the variance."""
    steps = np.diff(k)
    usual = steps[~(is_shock[:-1] | is_shock[1:])]
    spread = usual.std(ddof=1) * np.sqrt(ahead + ahead**2 / len(steps))
    return NormalDist().inv_cdf((1 + probability) / 2) * spread


def change_for(life_expectancy: float, last: Array, b: Array) -> float:
    """The change in k that gives this life expectancy."""
    changes = np.linspace(300, -600, 901)
    qx = life_table.death_probabilities(forecast(last, b, changes).T)
    reached = life_table.life_expectancy(qx)
    if not reached[0] < life_expectancy < reached[-1]:
        raise InputError(
            "mortality.target: no change along Lee-Carter's age pattern reaches "
            "{life_expectancy}. Choose a nearer one.",
            life_expectancy=life_expectancy,
        )
    return float(np.interp(life_expectancy, reached, changes))
