import numpy as np
from numpy.testing import assert_allclose

from suikei.methods.age_groups import cohort_steps, group_of, regroup


def column(*values):
    return np.array(values, float)[:, None]


def test_a_group_holds_its_first_age_and_the_last_is_open():
    assert group_of([0, 4, 5, 9, 10, 99], [0, 5, 10]).tolist() == [0, 0, 1, 1, 2, 2]


def test_ages_are_added_into_groups():
    assert regroup(column(1, 2, 4, 8, 16), range(5), [0, 2, 3]).ravel().tolist() == [3, 4, 24]


def test_a_group_is_split_as_the_pattern_is_and_evenly_where_that_is_empty():
    single = regroup(column(8, 6, 10), [0, 2, 4], range(6), column(1, 3, 0, 0, 4, 1))
    assert_allclose(single, column(2, 6, 3, 3, 8, 2), rtol=1e-7)


def test_without_a_pattern_neighbours_are_averaged_and_the_open_group_thins_out():
    counts, ages = [50, 100, 30], [10.0] * 5 + [20.0] * 5 + [6.0] * 5
    for _ in range(20):
        means = [ages[max(x - 1, 0)] + ages[x] + ages[min(x + 1, 14)] for x in range(15)]
        ages = [counts[x // 5] * means[x] / sum(means[x // 5 * 5 :][:5]) for x in range(15)]
    single = regroup(column(*counts, 244), [0, 5, 10, 15], range(18))
    assert_allclose(single, column(*ages, 100, 80, 64), rtol=1e-7)


def test_regrouping_keeps_every_group():
    counts = np.random.default_rng(0).uniform(0, 100, (2, 18, 3))
    single = regroup(counts, range(0, 90, 5), range(101))
    assert single.min() >= 0
    assert_allclose(regroup(single, range(101), range(0, 90, 5)), counts)


def test_the_ages_that_a_cohort_passes_between_censuses():
    assert cohort_steps(range(12), [0, 5, 10]).tolist() == [
        [5, 4, 3, 2, 1, 0, 0, 0, 0, 0, 0, 0],
        [0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0, 0],
        [0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 5],
    ]
    assert cohort_steps([0, 5, 10], [0, 5, 10]).tolist() == np.eye(3).tolist()
