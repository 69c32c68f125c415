"""Allotting a census's people of unknown age or nationality. Arrays are (sex, age, region)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.methods.age_groups import group_of, regroup
from suikei.methods.axes import AGE

_ROUNDS = 200


class Sums(NamedTuple):
    """Counts by (sex, age group, region). An axis of length 1 is added up."""

    groups: list[int]
    counts: Array

    def of(self, values: Array, ages: list[int]) -> Array:
        """The same sums of other values."""
        added = tuple(axis for axis in (0, 2) if self.counts.shape[axis] == 1)
        return regroup(values, ages, self.groups).sum(axis=added, keepdims=True)

    def scaling(self, values: Array, ages: list[int]) -> Array:
        """`values`, scaled to have these sums."""
        return values * ratio(self.counts, self.of(values, ages), 1)[:, group_of(ages, self.groups)]


def trusted(
    published: Array, estimate: Array, rounding_error: float, estimate_error: float = 0.3
) -> Array:
    """A published figure, drawn toward our estimate where its rounding swamps it.

    `estimate_error` is the relative standard error of the estimate.
    """
    variance = (estimate_error * estimate) ** 2
    weight = ratio(variance, variance + rounding_error**2, 1)
    return np.maximum(estimate + (published - estimate) * weight, 0)


def allot_ages(unknown: Array, seed: Array, ages: list[int], margins: Sequence[Sums]) -> Array:
    """The `unknown` (sex, 1, region) by age: like `seed`, and as near the margins as can be."""
    seed = unknown * shares(seed, AGE)
    for _ in range(_ROUNDS if margins else 0):
        for margin in margins:
            seed = unknown * shares(margin.scaling(seed, ages), AGE)
    return seed


def foreign_by_odds(sure: Array, doubtful: Array, foreign_share: Array, odds: float) -> Array:
    """Foreigners, if the `doubtful` have `odds` times the odds of their peers of being foreign."""
    return sure + doubtful * ratio(odds * foreign_share, 1 + (odds - 1) * foreign_share)


def odds_for(total: float, sure: Array, doubtful: Array, foreign_share: Array) -> float:
    """The odds that come nearest to giving this many foreigners."""
    odds = np.geomspace(1e-2, 1e3, 51)
    sums = [foreign_by_odds(sure, doubtful, foreign_share, each).sum() for each in odds]
    return float(np.exp(np.interp(total, sums, np.log(odds))))


def fit_foreigners(
    seed: Array, most: Array, fewest: Array, ages: list[int], margins: Sequence[Sums]
) -> Array:
    """Foreigners like `seed`, as near the margins as can be with no cell over `most` and no region
    under `fewest`."""
    for _ in range(_ROUNDS):
        for margin in margins:
            seed = margin.scaling(seed, ages)
        seed = np.minimum(seed, most)
        lacking = np.maximum(fewest - seed.sum(axis=(0, 1)), 0)
        room = (most - seed) * ratio(seed + 1e-9, most + 1e-9)
        seed = np.minimum(seed + room * ratio(lacking, room.sum(axis=(0, 1))), most)
    return seed
