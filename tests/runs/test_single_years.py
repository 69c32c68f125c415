"""Five-year paths in single years, from a town of ten people in every cell."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.runs.single_years import in_single_years
from suikei.runs.vision import Path
from suikei.settings.local import Local

LEVEL = np.full((11, 2, 21), 10.0)


def path_of(yearly, step=5, first=2020, **more):
    ages = list(range(0, 21, step))
    people = np.add.reduceat(yearly[::step], ages, axis=-1)
    years = list(range(first, first + len(yearly), step))
    return Path(years, ages, people, *np.zeros((3, len(years) - 1)), {}, **more)


def with_added(yearly, *entries):
    targets = Local(added_migrants=entries)
    path = path_of(yearly, targets=targets, without_added=path_of(LEVEL).people)
    return in_single_years(path, path_of(LEVEL, 1))


def test_a_town_takes_the_pattern_of_a_prefecture_that_has_its_years_and_single_ages():
    yearly = np.random.default_rng(0).uniform(50, 90, (13, 2, 21))
    town, prefecture = path_of(yearly[1:12] / 10), path_of(yearly, 1, 2019)
    assert_allclose(in_single_years(town, prefecture), yearly[1:12] / 10)
    assert_allclose(in_single_years(prefecture, None), yearly)
    group = town._replace(members=[(town, prefecture), (path_of(LEVEL), None)])
    assert_allclose(in_single_years(group, None), yearly[1:12] / 10 + LEVEL)
    assert in_single_years(path_of(LEVEL), path_of(yearly[:11], 1)).std() > 1
    for unfit in (path_of(yearly[:10], 1), path_of(yearly[:11])):
        assert_allclose(in_single_years(path_of(LEVEL), unfit), LEVEL)


@pytest.mark.parametrize(("sex", "each"), [("male", [4, 0]), ("female", [0, 4]), (None, [2, 2])])
@pytest.mark.parametrize("per_year", [8, -8])
def test_added_migrants_come_in_their_years_and_grow_older(sex, each, per_year):
    expected = LEVEL.copy()
    for came in (2027, 2028):
        for year in range(came, 2031):
            for age in (17, 18):
                expected[year - 2020, :, min(age + year - came, 20)] += (
                    np.multiply(each, np.sign(per_year)) / 2
                )
    entry = {"years": [2027, 2028], "ages": [17, 18], "per_year": per_year / 2, "sex": sex}
    assert_allclose(with_added(expected, entry)[:10], expected[:10])


def test_their_children_follow_by_the_years_that_they_have_been_there():
    """Four people come in 2022, and there are 6 girls more by 2025: after 0, 1, 2 of 3 years."""
    yearly = LEVEL.copy()
    yearly[5, :, 13] += 2
    yearly[5, 1, 0] += 6
    found = with_added(yearly, {"years": [2022, 2022], "ages": [10, 10], "per_year": 4})
    assert_allclose(found[:5, :, 0], [[10, 10], [10, 10], [10, 10], [10, 12], [10, 14]])


def test_a_later_step_is_filled_in_without_its_own_newcomers_alone():
    earlier = LEVEL.copy()
    earlier[5, :, 5:10] += 1
    earlier[10, :, 10:15] += 1
    both = earlier.copy()
    both[10, :, 4] += 3
    first = {"years": [2025, 2025], "ages": [5, 9], "per_year": 10}
    found = with_added(both, first, {"years": [2026, 2026], "ages": [0, 0], "per_year": 6})
    expected = LEVEL.copy()
    for t in range(5, 10):
        expected[t, :, t : t + 5] += 1
        expected[t, :, t - 6] += 3 * (t > 5)
    assert_allclose(found[:10], expected[:10])


def test_more_cannot_leave_than_are_there():
    found = with_added(LEVEL, {"years": [2021, 2021], "ages": [10, 10], "per_year": -50})
    assert_allclose(found[1, :, 10], 0)
