"""Counts moved between age groupings, and the ages that a cohort passes between two censuses."""

from collections.abc import Sequence

import numpy as np

from suikei.arrays import Array
from suikei.methods.axes import AGE

CENSUS_INTERVAL = 5
# The broad ones: each one's first age, and the first that is beyond it.
AGE_GROUPS = {"0-14": (0, 15), "15-64": (15, 65), "65+": (65, 200), "75+": (75, 200)}


def group_of(ages: Sequence[int], groups: Sequence[int]) -> Array:
    """For each age, the position of the group that holds it."""
    return np.searchsorted(groups, ages, side="right") - 1


def regroup(
    counts: Array, ages: Sequence[int], to_ages: Sequence[int], pattern: Array | None = None
) -> Array:
    """Counts in other age groups. A group is split as `pattern` (by `to_ages`) is, or smoothly."""
    ages, to_ages = list(ages), list(to_ages)
    common = sorted(set(ages) & set(to_ages))
    grouped = np.add.reduceat(counts, [ages.index(age) for age in common], axis=AGE)
    if common == to_ages:
        return grouped
    group = group_of(to_ages, common)

    def split(weights: Array) -> Array:
        weights = weights + 1e-9
        sums = np.add.reduceat(weights, [to_ages.index(age) for age in common], axis=AGE)
        return grouped[..., group, :] * weights / sums[..., group, :]

    if pattern is not None:
        return split(pattern)
    # Within a long open group people thin out; elsewhere neighbours are averaged until smooth.
    thinning = 0.8 ** np.maximum(np.array(to_ages) - common[-1], 0)[:, None]
    result, closed = split(thinning), to_ages.index(common[-1])
    for _ in range(20):
        padded = result[..., np.r_[0, :closed, closed - 1], :]
        result[..., :closed, :] = (
            padded[..., :-2, :] + padded[..., 1:-1, :] + padded[..., 2:, :]
        ) / 3
        result = split(result)
    return result


def cohort_steps(ages: Sequence[int], groups: Sequence[int]) -> Array:
    """(group, age): how many of a 5-year period's steps its cohorts end at that age.

    A cohort is named by its age group at the end of the period.
    """
    step = ages[1] - ages[0]
    kernel = np.zeros((len(groups), len(ages)))
    for years_left in range(0, CENSUS_INTERVAL, step):
        group = group_of([age + years_left for age in ages], groups)
        kernel[group, np.arange(len(ages))] += 1
    return kernel
