import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.methods.cohort_change_ratios import cohort_change_ratios


@pytest.mark.parametrize("is_held", [False, True])
@pytest.mark.parametrize("width", [1, 5])
def test_hamilton_and_perry_by_plain_loops(is_held, width):
    rng, ages = np.random.default_rng(0), list(range(0, 60, width))
    before, start = rng.uniform(50, 150, (2, 2, len(ages), 3))
    before[0, 2, 1] = 0  # an empty cohort gives no ratio
    totals = rng.uniform(200, 400, (2, 2, len(ages), 1)) if is_held else None

    def cohort(people, x):
        return people[:, x - 1] + (people[:, x] if x == len(ages) - 1 else 0)

    def women(people):
        return sum(people[1, x] for x, age in enumerate(ages) if 15 <= age <= 49)

    people = start
    for t, projected in enumerate(cohort_change_ratios(before, start, ages, 2, totals)):
        last, people = people, np.zeros_like(people)
        for x in range(1, len(ages)):
            earlier = np.where(cohort(before, x) > 0, cohort(before, x), start[:, x])
            people[:, x] = cohort(last, x) * start[:, x] / earlier
        people[:, 0] = start[:, 0] / women(start) * women(people)
        if is_held:
            people *= totals[t] / people.sum(axis=-1, keepdims=True)
        assert_allclose(projected, people)
    assert t == 1
