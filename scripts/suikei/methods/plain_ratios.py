"""The yardstick for districts: each area's own ratios of the last five years, pooled and held."""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.axes import AGE, aged
from suikei.methods.shrunk_ratios import Steps

YEARS = 5


def plain_projection(past: Steps, base: Array, ages: list[int], steps: int) -> Array:
    """(step, sex, age, area), by summed cohort change ratios and child-woman ratios."""

    def women(counts: Array) -> Array:
        return counts[..., -1:, np.isin(ages, range(15, 50)), :].sum(axis=AGE)

    def summed(values: Array) -> Array:
        return past.pooled(values * (past.years_ago < YEARS).reshape(-1, 1, 1, 1), 1)

    change = ratio(summed(past.after), summed(aged(past.before)), 1)
    children = ratio(summed(past.after[:, :, :1]), summed(women(past.after)[:, None]))[:, 0]
    path = [base]
    for _ in range(steps):
        path.append(aged(path[-1]) * change)
        path[-1][:, 0] = children * women(path[-1])
    return np.array(path[1:])
