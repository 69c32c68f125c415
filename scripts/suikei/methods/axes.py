"""The engine's one axis order: (nationality, sex, age, region).

Axes count from the end, so the same names serve a series with time in front. Nationality is
(Japanese, foreign) or one total; sex is (male, female) or one total; the last age group is open.
Within a step, `age` is the age at its end, so the first group holds those born during the step.
"""

from functools import cache

import numpy as np

from suikei.arrays import Array

NATIONALITY, SEX, AGE, REGION = -4, -3, -2, -1
JAPANESE, FOREIGN = 0, -1
MALE, FEMALE = 0, 1
NEWBORN, OLDER = slice(0, 1), slice(1, None)


def aged(population: Array, out: Array | None = None) -> Array:
    """Everyone one group older. The first group is left empty, and the last two merge."""
    cohorts = np.empty_like(population) if out is None else out
    cohorts[..., 0, :] = 0
    cohorts[..., 1:, :] = population[..., :-1, :]
    cohorts[..., -1, :] += population[..., -1, :]
    return cohorts


def nation(values: Array) -> Array:
    """The sum over regions, kept as a single region."""
    return values @ _column_of_ones(values.shape[REGION])  # far faster than sum() on short rows


@cache
def _column_of_ones(rows: int) -> Array:
    return np.ones((rows, 1))
