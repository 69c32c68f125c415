"""Towns' censuses against their prefectures'."""

import numpy as np
import pandas as pd
import pytest

from checks.figures import messages
from suikei.assumptions.municipal.agreement import check_sums
from suikei.assumptions.population import Population
from suikei.errors import InputError

AGES, TOWNS = [0, 75, 80], ["01202", "13101", "13201", "13303"]
COUNTS = np.ones((1, 2, 3, 1)) * [1000, 10_000, 4000, 6000]
CENSUS = np.ones((2, 3, 1)) * [1000, 20_000]


def checked(counts):
    towns = Population(2020, ["total"], AGES, TOWNS, counts)
    prefectures = Population(2020, ["total"], AGES, ["01", "13"], CENSUS[None])
    table = pd.DataFrame({"year": [2015]})
    return messages(
        lambda _: check_sums(table, towns, CENSUS, prefectures, [COUNTS, counts, COUNTS])
    )


@pytest.mark.parametrize(
    ("factors", "town"),
    [([9, 1, 1.5, 0.9], "01202"), ([1, 1, 1.5, 0.9], "13201"), ([1, 1, 1.1, 0], "13303")],
)
def test_the_town_to_blame_is_named(factors, town):
    with pytest.raises(InputError, match=f"in 2015, but its census to .* Look first at {town}"):
        checked(COUNTS * factors)


@pytest.mark.parametrize(
    ("age", "town", "moved", "expected"),
    [
        (1, 2, 1400, "13 are +7% from its census (male, age 75)"),
        (1, 2, 1100, ""),
        (2, 2, 1400, ""),
        (0, 0, 90, ""),
    ],
)
def test_people_beside_the_wrong_sex_or_age(age, town, moved, expected):
    counts = COUNTS.copy()
    counts[0, 0, age, town] += moved
    counts[0, 1, 2, town] -= moved
    lines = checked(counts)
    assert [line.startswith("census_tables") and expected in line for line in lines] == [
        True
    ] * bool(expected)
