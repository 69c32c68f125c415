import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import REGIONS, SEXES, by_age, drawn, in_fives, joined, table
from suikei.assumptions.stocks import foreigners, in_october

FIRST, SECOND = drawn(10, 99, 2, 10, 3), drawn(10, 99, 2, 2, 3, seed=1)
TWO_YEARS = joined(
    by_age(2020, range(10), population=FIRST), by_age(2021, [0, 5], population=SECOND)
)


@pytest.mark.parametrize(
    ("role", "month", "year", "done"),
    [
        ("register_ages", None, 2020, 0.75),
        ("municipal_register", None, 2020, 0.75),
        ("register_ages", 3, 2020, 0.5),  # 31 March
        ("estimates", 11, 2021, 11 / 12),
        ("estimates", None, 2021, 1),
    ],
)
def test_october_lies_on_the_line_between_the_dates_around_it(role, month, year, done):
    rows = TWO_YEARS.assign(month=month) if month else TWO_YEARS
    stock = in_october({role: rows}, role, year, "total", REGIONS)
    assert stock.groups == [0, 5]
    assert_allclose(stock.counts, (1 - done) * in_fives(FIRST) + done * SECOND)


@pytest.mark.parametrize(
    "rows",
    [
        TWO_YEARS.query("year == 2020"),
        TWO_YEARS.query("year == 2021"),
        TWO_YEARS.assign(month=TWO_YEARS["year"] - 2019),  # thirteen months apart
        TWO_YEARS.query("year == 2020 or region != '47'"),
        TWO_YEARS.query("year == 2021 or region != '47'"),
        TWO_YEARS.assign(nationality="japanese"),
    ],
)
def test_a_stock_that_the_table_does_not_give_is_none(rows):
    assert in_october({"register_ages": rows}, "register_ages", 2020, "total", REGIONS) is None


@pytest.mark.usefixtures("as_if_japan")
def test_a_table_without_ages_is_one_group_and_japans_own_row_comes_first():
    axes = {"year": [2020], "nationality": ["foreign"], "sex": SEXES, "region": ["00", *REGIONS]}
    rows = table(axes | {"age": [-2]}, population=[[70], [10], [20], [30]])
    stock = in_october({"estimates": rows}, "estimates", 2020, "foreign", REGIONS)
    assert (stock.groups, stock.counts.tolist()) == ([0], [[[10, 20, 30]]] * 2)
    assert foreigners({"estimates": rows}, "estimates", 2020, REGIONS) == 140
    assert (
        foreigners({"estimates": rows.query("region != '00'")}, "estimates", 2020, REGIONS) == 120
    )
    assert foreigners({}, "estimates", 2020, REGIONS) is None


@pytest.mark.usefixtures("as_if_japan")
def test_a_table_without_regions_is_japans():
    rows = table({"year": [2020], "nationality": ["foreign"], "sex": SEXES}, population=[70, 50])
    assert foreigners({"estimates": rows}, "estimates", 2020, REGIONS) == 120
