"""Allotting a census's people of unknown age or nationality. Arrays are (sex, age, region)."""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.age_groups import group_of, regroup
from suikei.methods.axes import AGE, nation

_ROUNDS = 200


class ByAge(NamedTuple):
    """The nation's counts by (sex, age group, 1)."""

    groups: list[int]
    counts: Array


def trusted(published: Array, estimate: Array, rounding_error: float) -> Array:
    """A published figure, drawn toward our estimate where its rounding swamps it."""
    doubt = (0.3 * estimate) ** 2
    weight = ratio(doubt, doubt + rounding_error**2, 1)
    return np.maximum(estimate + (published - estimate) * weight, 0)


def allot_ages(unknown: Array, seed: Array, ages: list[int], target: ByAge) -> Array:
    """The `unknown` (sex, 1, region) by age: like `seed`, but with the nation's as `target`."""
    for _ in range(_ROUNDS):
        seed = unknown * shares(_scaled(seed, ages, target), AGE)
    return seed


def fit_foreigners(
    seed: Array, everyone: Array, ages: list[int], by_age: ByAge | None, by_region: Array | None
) -> Array:
    """Foreigners like `seed`, with these sums, and in no cell more than `everyone`."""
    for _ in range(_ROUNDS):
        if by_age is not None:
            seed = _scaled(seed, ages, by_age)
        if by_region is not None:
            seed = by_region * shares(seed, AGE)
        seed = np.minimum(seed, everyone)
    return seed


def _scaled(values: Array, ages: list[int], target: ByAge) -> Array:
    factor = ratio(target.counts, nation(regroup(values, ages, target.groups)), 1)
    return values * factor[:, group_of(ages, target.groups)]
