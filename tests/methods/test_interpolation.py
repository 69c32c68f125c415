import numpy as np
import pytest

from suikei.methods.interpolation import along_cohorts, smooth_pattern

YEARS, GROUPS = [2025, 2030, 2035], list(range(0, 30, 5))


def grouped(people):
    return np.add.reduceat(people[::5], GROUPS, axis=-1)


@pytest.mark.parametrize("seed", range(5))
def test_single_ages_are_not_negative_and_add_up_to_their_groups(seed):
    random = np.random.default_rng(seed)
    people = random.uniform(0, 50, (3, 2, 6)) * (random.random((3, 2, 6)) > 0.3)
    ragged = random.uniform(0, 900, (11, 2, 33)) * (random.random((11, 2, 33)) > 0.1)
    for pattern in (ragged, smooth_pattern(people, YEARS, GROUPS)):
        fine = along_cohorts(people, YEARS, GROUPS, pattern)
        assert fine.shape == pattern.shape and fine.min() >= 0
        np.testing.assert_allclose(grouped(fine), people, atol=1e-6)


def test_a_town_that_is_a_tenth_of_its_pattern_is_so_in_every_cell():
    pattern = np.random.default_rng(0).uniform(100, 900, (11, 2, 28))
    fine = along_cohorts(grouped(pattern) / 10, YEARS, GROUPS, pattern)
    np.testing.assert_allclose(fine, pattern / 10)


def test_a_large_cohort_grows_a_year_older_each_year():
    people = np.full((3, 2, 6), 50.0)
    people[[0, 1, 2], :, [1, 2, 3]] = 150
    fine = along_cohorts(people, YEARS, GROUPS, np.ones((11, 2, 30)))
    expected = np.full((11, 30), 10.0)
    for t in range(11):
        expected[t, 5 + t : 10 + t] = 30
    np.testing.assert_allclose(fine[:, 0], expected)


def test_an_empty_town_stays_empty():
    assert not along_cohorts(np.zeros((3, 2, 6)), YEARS, GROUPS, np.ones((11, 2, 30))).any()


def test_between_two_dates_each_cohorts_ratio_and_each_sexs_total_go_straight():
    rng = np.random.default_rng(0)
    people, pattern = rng.uniform(10, 50, (3, 2, 6)), rng.uniform(100, 900, (11, 2, 30))
    ratios, year = np.repeat(people / grouped(pattern), 5, axis=-1), 7
    cells = pattern[year] * np.transpose(
        [0.6 * ratios[1, :, max(x - 2, 0)] + 0.4 * ratios[2, :, min(x + 3, 29)] for x in range(30)]
    )
    totals = [0, 0.6, 0.4] @ (people.sum(-1) / pattern[::5].sum(-1)) * pattern[year].sum(-1)
    np.testing.assert_allclose(
        along_cohorts(people, YEARS, GROUPS, pattern)[year],
        cells * (totals / cells.sum(-1))[:, None],
    )


def test_a_level_path_gives_a_level_pattern_up_to_its_open_age():
    people = np.array([50.0, 100, 75])[:, None, None] * np.ones((2, 6))
    levels = np.interp(range(11), [0, 5, 10], [10, 20, 15])
    np.testing.assert_allclose(
        smooth_pattern(people, YEARS, GROUPS)[:, 1], np.outer(levels, [1] * 25 + [5])
    )
