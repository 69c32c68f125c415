from itertools import product

import numpy as np
import pandas as pd
import pytest

from suikei.errors import InputError
from suikei.tables.cube import Cube

AXES = {"year": [2020, 2025], "sex": ["male", "female"], "age": [0], "region": ["01", "02", "13"]}


def table(**axes):
    """Each figure is made of its own labels."""
    rows = pd.DataFrame(product(*(AXES | axes).values()), columns=list(AXES))
    people = rows["year"] + 0.5 * (rows["sex"] == "female") + rows["region"].astype(int) / 1000
    return rows.assign(people=people)


@pytest.mark.parametrize("as_categories", [False, True])
@pytest.mark.parametrize(
    "rows",
    [
        table(),
        table(year=[2025, 2020]),
        table(sex=["female", "male"]),
        table().iloc[[*range(9), 10, 9, 11]],
        *(table().sample(frac=1, random_state=seed) for seed in range(5)),
    ],
)
def test_the_order_of_the_rows_does_not_matter(rows, as_categories):
    cube = Cube.of(
        rows.astype({"sex": "category", "region": "category"}) if as_categories else rows
    )
    assert cube.axes == AXES
    expected = np.add.outer(np.add.outer([2020, 2025], [0, 0.5]), [[0.001, 0.002, 0.013]])
    np.testing.assert_array_equal(cube["people"], expected)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (table()[:-1], "is missing"),
        (table().assign(people=[np.nan, *range(11)]), "is missing"),
        (table(age=[0, 0]), "more than once"),
        (table(year=[2020, 2025, 2020]), "more than once"),
        (table(region=["01", "01", "13"]), "more than once"),
    ],
)
def test_a_missing_or_doubled_row_is_refused(rows, fault):
    with pytest.raises(InputError, match=fault):
        Cube.of(rows)
