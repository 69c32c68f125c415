"""Periods that say nothing of a town's future: a disaster, a dam being built, a barracks."""

from collections.abc import Iterable

import numpy as np

from suikei.arrays import Array
from suikei.methods.axes import AGE, nation

PERIODS = 4  # as many are compared with each other
# A town that grew or shrank by more than this factor in five years was evacuated or resettled.
UPHEAVAL = 1.5
_UNLIKE_THE_OTHERS = 0.1  # in growth beyond the prefecture's, over five years
_UNLIKE_THE_WOMEN = 0.1  # in men's


def is_evacuated(caveats: Iterable[str]) -> bool:
    """By a town's caveats. No past says who returns to it, so it has no range either."""
    return not {"empty", "evacuated"}.isdisjoint(caveats)


def upheavals(past: list[Array]) -> Array:
    """(period, town), the latest first."""
    totals = np.array(past).sum(axis=(1, 2, 3))
    return ~((totals[:-1] < UPHEAVAL * totals[1:]) & (totals[1:] < UPHEAVAL * totals[:-1]))


def usual(past: list[Array]) -> Array:
    """(period, town): whether it is like the town's other periods, and alike for both sexes."""
    by_sex = np.array(past)[:, 0].sum(axis=AGE) + 0.5
    totals = by_sex.sum(axis=1)
    chance = 1.5 / np.sqrt(np.minimum(totals[:-1], totals[1:]))
    men, women = -np.diff(np.log(by_sex), axis=0).swapaxes(0, 1)
    is_usual = ~upheavals(past) & (np.abs(men - women) < _UNLIKE_THE_WOMEN + 2 * chance)
    growth = -np.diff(np.log(totals / nation(totals)), axis=0)
    if len(growth) > 2:
        others = np.array([np.median(np.delete(growth, p, 0), axis=0) for p in range(len(growth))])
        is_usual &= np.abs(growth - others) < _UNLIKE_THE_OTHERS + chance
    return is_usual
