"""Cohort change ratios and rates of birth for a town, and for districts that borrow the town's.

Counts are (past step, sex, age, district), and `ages` are the groups' lower bounds.
"""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.axes import OLDER, aged, nation

# The weight that a step keeps for each year that it lies in the past.
TOWN_MEMORY, TOWN_BIRTHS_MEMORY, DISTRICT_MEMORY, DISTRICT_BIRTHS_MEMORY = 0.7, 0.5, 0.9, 0.7
# With this many people, or babies, an area's own figure counts for half.
TOWN_PRIOR, DISTRICT_PRIOR, BIRTHS_PRIOR = 500, 300, 60
USUAL_GROWTH = 0.01  # a year, beyond the town's. More is a boom, and counts as this much.
LEAVING_HOME = range(17, 26)  # ages whose ratios really differ from their neighbours'


class Steps(NamedTuple):
    """Past steps: the counts at both ends, and how much each counts for."""

    before: Array
    after: Array
    years_ago: Array  # (step,)
    weights: Array  # (step, district): 0 where the two counts cannot be compared

    def pooled(self, values: Array, memory: float) -> Array:
        """The weighted sum over the steps, of values by (step, ..., district)."""
        return np.einsum("t...d,td->...d", values, self.weights * memory ** self.years_ago[:, None])


def childbearing(ages: list[int]) -> Array:
    """(age, 1): the weight of a woman of each age as a mother."""
    middle = np.array(ages) + (ages[1] - 1) / 2
    return (np.exp(-0.5 * ((middle - 32) / 7) ** 2) * (middle >= 15) * (middle < 50))[:, None]


def town_ratios(town: Steps, ages: list[int]) -> Array:
    """(sex, age, 1): each age's own ratio, drawn toward that of the ages around it."""
    cohorts, counts = (town.pooled(each, TOWN_MEMORY) for each in (aged(town.before), town.after))
    smooth = ratio(_around(counts, ages, 2), _around(cohorts, ages, 2), 1)
    shrunk = (counts + TOWN_PRIOR * smooth) / (cohorts + TOWN_PRIOR)
    return np.where(np.isin(ages, LEAVING_HOME)[:, None], ratio(counts, cohorts, 1), shrunk)


def town_birth_rate(town: Steps, ages: list[int]) -> Array:
    """(1,): children of the first age group, for each weighted woman."""
    babies, mothers = _babies_and_mothers(town, ages)
    return ratio(town.pooled(babies, TOWN_BIRTHS_MEMORY), town.pooled(mothers, TOWN_BIRTHS_MEMORY))


def beyond_the_town(districts: Steps) -> tuple[Array, Array]:
    """What each cohort would have come to at the town's ratio of that step, and its excess."""
    cohorts = aged(districts.before)
    expected = cohorts * ratio(nation(districts.after), nation(cohorts))
    excess = districts.after - expected
    excess[:, :, 0] = 0
    return expected, excess


def district_deviations(districts: Steps, ages: list[int]) -> tuple[Array, Array]:
    """Relative gaps from the town's ratios: a broad one by (age, district), and what is left of
    it by (sex, age, district)."""
    expected, excess = beyond_the_town(districts)
    growth = np.abs(ratio(excess.sum(axis=(1, 2)), expected.sum(axis=(1, 2)), np.inf))
    excess *= np.minimum(1, ratio(np.array(USUAL_GROWTH * ages[1]), growth, 1))[:, None, None]
    expected, excess = (districts.pooled(each, DISTRICT_MEMORY) for each in (expected, excess))
    broad = _around(excess.sum(0), ages, 3) / (_around(expected.sum(0), ages, 3) + DISTRICT_PRIOR)
    return broad, (excess - broad * expected) / (expected + DISTRICT_PRIOR)


def district_factors(broad: Array, fine: Array, ages: list[int], years_on: int) -> Array:
    """On the town's ratios. From age 65 the broad gap fades, as a care home fills only once."""
    lasting = np.where(np.less(ages, 65), 1, 0.9**years_on)[:, None]
    return np.maximum(0, 1 + broad * lasting + fine)


def district_birth_factors(districts: Steps, ages: list[int]) -> Array:
    """(district,): on the town's rate of birth."""
    babies, mothers = _babies_and_mothers(districts, ages)
    expected = mothers * ratio(nation(babies), nation(mothers))
    found, usual = (districts.pooled(each, DISTRICT_BIRTHS_MEMORY) for each in (babies, expected))
    return (found + BIRTHS_PRIOR) / (usual + BIRTHS_PRIOR)


def _babies_and_mothers(steps: Steps, ages: list[int]) -> tuple[Array, Array]:
    """By (step, district). Mothers are the step's mean, and without sexes are people of either."""
    women = (steps.before[:, -1] + steps.after[:, -1]) / 2
    return steps.after[:, :, 0].sum(axis=1), (women * childbearing(ages)).sum(axis=1)


def _around(values: Array, ages: list[int], spread: float) -> Array:
    """Sums across ages with Gaussian weights that peak at 1. The newborn are no cohort."""
    kernel = np.exp(-0.5 * (np.subtract.outer(ages, ages) / spread) ** 2)
    return kernel[:, OLDER] @ values[..., OLDER, :]
