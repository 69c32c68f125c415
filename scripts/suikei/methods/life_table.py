"""Single-region life tables.

qx is (..., age, region), by single age. The last age is open, and its qx is the yearly probability
of dying within it.
"""

import numpy as np

from suikei.arrays import Array, shares
from suikei.errors import InputError
from suikei.methods.axes import AGE, nation

_LIVED_BY_INFANTS_WHO_DIE = 0.15  # years; at other ages, half a year
_HIGHEST_Q = 0.95


def _lived_by_the_dying(ages: int) -> Array:
    return np.r_[_LIVED_BY_INFANTS_WHO_DIE, np.full(ages - 1, 0.5)][:, None]


def death_rates(qx: Array) -> Array:
    """m(x) from q(x)."""
    return qx / (1 - (1 - _lived_by_the_dying(qx.shape[AGE])) * qx)


def death_probabilities(mx: Array) -> Array:
    """q(x) from m(x)."""
    return np.minimum(mx / (1 + (1 - _lived_by_the_dying(mx.shape[AGE])) * mx), _HIGHEST_Q)


def survivors(qx: Array) -> Array:
    """l(x), from a radix of 1."""
    alive = np.ones_like(qx)
    np.cumprod(1 - qx[..., :-1, :], axis=AGE, out=alive[..., 1:, :])
    return alive


def person_years(qx: Array) -> Array:
    """L(x)."""
    lived = survivors(qx) * (1 - (1 - _lived_by_the_dying(qx.shape[AGE])) * qx)
    lived[..., -1, :] /= qx[..., -1, :]
    return lived


def life_expectancy(qx: Array) -> Array:
    """At birth."""
    return person_years(qx).sum(axis=AGE)


def close(qx: Array, top: int) -> Array:
    """A table with `top` as its open age. A shorter one goes on as its last ten years' odds
    grew."""
    if (qx[..., -1, :] >= 1).any():  # the usual way to print an open group
        qx = qx[..., :-1, :]
    qx = np.minimum(qx, _HIGHEST_Q)
    odds = np.maximum(qx, 1e-9) / (1 - qx)
    growth = np.clip((odds[..., -1:, :] / odds[..., -11:-10, :]) ** 0.1, 1, 1.2)
    beyond = odds[..., -1:, :] * growth ** np.arange(1, max(top + 12 - qx.shape[AGE], 2))[:, None]
    longer = np.concatenate([qx, np.minimum(beyond / (1 + beyond), _HIGHEST_Q)], axis=AGE)
    if qx.shape[AGE] == top + 1:
        return qx
    oldest = longer[..., top:, :]
    alive = survivors(oldest)
    alive[..., -1, :] /= oldest[..., -1, :]
    open_q = 1 / alive.sum(axis=AGE, keepdims=True)  # the constant q with the same years of life
    return np.concatenate([longer[..., :top, :], open_q], axis=AGE)


def survival_ratios(qx: Array, step: int, groups: int) -> Array:
    """By age group at the end of a step. The first is for its births; the last two groups survive
    together."""
    by_age = person_years(qx)
    lived = np.add.reduceat(by_age, np.arange(groups) * step, axis=AGE)
    ratios = lived.copy()
    ratios[..., 0, :] /= step
    ratios[..., 1:, :] /= lived[..., :-1, :]
    ratios[..., -1, :] = lived[..., -1, :] / (lived[..., -2, :] + lived[..., -1, :])
    return ratios


def brass_shift(qx: Array, e0: Array) -> Array:
    """Brass's relational model with β = 1: Y(x) = α + Y_standard(x), with α set to give e0.

    `qx` is the standard, (..., age, 1), and `e0` is (..., region). Adding α to the logit of 1 - l
    multiplies the odds of having died by e^α.
    """
    alive = survivors(qx)
    odds, next_odds = 1 / alive - 1, 1 / (alive * (1 - qx)) - 1

    def shifted(alpha: Array) -> Array:
        factor = np.exp(alpha)[..., None, :]
        return 1 - (1 + factor * odds) / (1 + factor * next_odds)

    slope = -(alive * (1 - alive)).sum(axis=AGE)  # de0/dα at the standard
    before, gap_before = np.zeros_like(e0), life_expectancy(qx) - e0
    alpha = -gap_before / slope
    for __ in range(30):
        table = shifted(alpha)
        gap = life_expectancy(table) - e0
        if np.abs(gap).max() < 1e-6:
            return table
        moved = np.abs(alpha - before) > 1e-9
        slope = np.where(moved, (gap - gap_before) / np.where(moved, alpha - before, 1), slope)
        before, gap_before, alpha = alpha, gap, alpha - np.clip(gap / slope, -1, 1)
    raise InputError(
        "No life table reaches the life expectancies asked for ({lowest:.1f} to "
        "{highest:.1f}). Check the regions' life expectancy.",
        lowest=e0.min(),
        highest=e0.max(),
    )


def level_of_deaths(qx: Array, people: Array, deaths: Array) -> Array:
    """The life expectancy at which the standard `qx` gives each region's share of the deaths."""
    expected = (people * death_rates(qx)).sum(axis=AGE)
    deaths = nation(expected) * shares(deaths)
    e0 = life_expectancy(qx) + np.zeros_like(deaths)
    for __ in range(30):
        expected = (people * death_rates(brass_shift(qx, e0))).sum(axis=AGE)
        e0 += 8 * np.log(expected / deaths)  # a year of life is worth about a tenth of the deaths
    return e0
