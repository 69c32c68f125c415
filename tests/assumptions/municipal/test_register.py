"""What the register tells of a town's growth, by hand."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import SEXES, table
from suikei import notes
from suikei.assumptions.municipal.register import (
    Growth,
    beyond_the_model,
    carried_on,
    read_growth,
    yearly_changes,
)

NOW, SERVES = np.array([3000.0, 1000, 500]), np.array([True, True, False])


def more(first, last, pace, before=NOW, modelled=NOW, registered=1.0):
    """The second town grows at this pace, and the third does not serve."""
    dates = np.linspace(first, last, 9)
    logs = np.outer(dates - first, [0.01, 0.01 + pace, 0.3])
    people = np.where(np.abs(dates - 2015)[:, None] < 1, NOW * [1, registered, 1], 9 * NOW)
    return beyond_the_model(Growth(dates, logs, people), 2015, before, NOW, modelled, SERVES)


def beside_the_other(gain):
    """A gain of the second town, which has a quarter of the people who serve."""
    return [-gain / 4, 3 * gain / 4, 0]


@pytest.mark.parametrize(
    ("first", "last", "gain"),
    [
        (2010, 2015, 0.3 * (0.1 - 0.03)),
        (2010.5, 2015, 0.3 * (0.09 - 0.03) + 0.3 * (0.1 - 0.09)),
        (2010.75, 2015, 0),
        (2009, 2014.25, 0.3 * (0.1 - 0.03)),
    ],
)
def test_the_register_must_nearly_span_the_period_before_the_base(first, last, gain):
    before = NOW / [1, np.exp(0.03), 2]
    assert_allclose(more(first, last, 0.02, before), beside_the_other(gain), atol=1e-9)


@pytest.mark.parametrize(
    ("first", "last", "gain"),
    [  # 0.03 a year beyond the model; for the years to come 0.4 of that, once two are seen
        (2015, 2016, 0.03 * (1 + 0.2 * 4)),
        (2015, 2018, 0.03 * (3 + 0.4 * 2)),
        (2015, 2023, 0.03 * 5),
        (2015.25, 2018, 0),
    ],
)
def test_the_pace_since_the_base(first, last, gain):
    modelled = NOW * [1, np.exp(-0.05), 2]
    assert_allclose(more(first, last, 0.02, modelled=modelled), beside_the_other(gain), atol=1e-9)


def test_what_the_years_before_the_base_add_is_no_surprise_afterwards():
    earlier = 0.3 * 0.1
    gain = earlier + (0.06 - 0.6 * earlier) * (1 + 0.4 * 2 / 3)
    assert_allclose(more(2010, 2018, 0.02), beside_the_other(gain), atol=1e-9)


@pytest.mark.parametrize(("factor", "serves"), [(0.59, 0), (0.61, 1), (1.39, 1), (1.41, 0)])
def test_a_register_far_from_the_census_is_of_other_people(factor, serves):
    assert_allclose(
        more(2015, 2020, 0.02, registered=factor), beside_the_other(0.1 * serves), atol=1e-9
    )


def test_sexes_add_up_and_a_year_that_cannot_be_used_goes_at_the_pace_of_the_others():
    people = np.array([[100, 200], [110, 196], [112, 218], [113, 217.0]])
    axes = {"year": [2016, 2017, 2018, 2019], "sex": SEXES, "region": ["05201", "05202"]}
    rows = table(axes, population=people[:, None] * [[0.4], [0.6]])
    read = read_growth({"municipal_register": rows}, ["05202", "05203", "05201"])
    steps = np.diff(np.log(people), axis=0)
    steps[1, 1] = steps[[0, 2], 1].mean()  # ln (218 / 196) is above 0.1
    assert_allclose(read.dates, [2015.25, 2016.25, 2017.25, 2018.25])
    assert_allclose(read.of([2, 0]).logs, [[0, 0], *steps.cumsum(axis=0)])
    assert_allclose(read.of([2, 0]).people, people)
    assert np.isnan(read.logs[-1, 1])
    assert read_growth({"municipal_register": rows.query("year < 2018")}, ["05201"])
    assert read_growth({"municipal_register": rows.query("year == 2016")}, ["05201"]) is None


TOWNS, PACES = ["37201", "37202", "37203"], np.array([-0.004, -0.002, -0.01])


def registered(years, levels=1.0, month=1, towns=3):
    """Each town at its own pace, with a little noise."""
    times = np.array(years) + (month - 1) / 12 - 2015
    noise = 2e-4 * np.random.default_rng(0).standard_normal((len(years), 3))
    people = 1e5 * np.exp(np.outer(times, PACES) + noise) * levels
    axes = {"year": years, "month": [month], "region": TOWNS[:towns]}
    return table(axes, population=people[:, None, :towns])


def read_and_warned(*tables):
    with notes.collected() as noted:
        read = read_growth({"municipal_register": pd.concat(tables)}, TOWNS, 2020)
    return read, [(warning["name"], warning["regions"]) for warning in noted.warnings]


@pytest.mark.parametrize("level", [0.97, 0.99, 1.0, 1.03])
@pytest.mark.parametrize(("years", "month"), [([2024, 2025], 1), ([2021, 2022, 2023, 2024], 10)])
def test_a_towns_own_series_at_another_level_moves_no_towns_growth(level, years, month):
    own = registered(years, level, month, towns=1)
    read, warned = read_and_warned(registered([*range(2010, 2024)]), own)
    assert_allclose(read.growth(2020, 2024), 4 * PACES, atol=2e-3)
    assert warned == [("register_break", ["37201"])] * (level != 1)


def test_a_break_within_the_register_is_kept_and_warned_of():
    years = np.arange(2015, 2024)
    levels = np.where(years[:, None] > 2021, [1, 0.97, 1], 1)
    read, warned = read_and_warned(registered(years.tolist(), levels))
    assert_allclose(read.growth(2020, 2022), 2 * PACES + np.log([1, 0.97, 1]), atol=2e-3)
    assert warned == [("register_break", ["37202"])]


@pytest.mark.parametrize("nationalities", [["total"], ["japanese", "foreign"]])
def test_later_flows_carry_the_register_on_and_a_year_between_goes_at_its_pace(nationalities):
    people = np.array([[1000.0, 1000], [990, 1000]])
    register = Growth(np.array([2021.25, 2022.25]), np.log(people / 1000), people)
    of_each = {"births": 10, "deaths": 30, "in_migrants": 20, "out_migrants": 100}
    rows = [
        {"year": year, "region": "01202", "nationality": nationality}
        | {name: count / len(nationalities) for name, count in of_each.items()}
        for year in (2021, 2024)
        for nationality in nationalities
    ]
    changes = yearly_changes({"municipal_flows": pd.DataFrame(rows)}, ["01202", "01303"])
    later = carried_on(register, changes)
    assert_allclose(later.dates, [2021.25, 2022.25, 2023.25, 2024.25])
    assert_allclose(later.people[2:], [[980.1, 1000], [880.1, 1000]])
    assert_allclose(np.exp(later.logs[-1]), [0.8801, 1])


def test_a_towns_own_count_on_the_day_of_the_census_leaves_the_others_their_register():
    everyone = registered([*range(2015, 2024)])
    now = 1e5 * np.exp(5.75 * PACES)

    def added(*tables):
        return beyond_the_model(read_and_warned(*tables)[0], 2020, now, now, now, now > 0)

    alone = added(everyone)
    assert np.abs(alone[1:]).min() > 0.01
    assert_allclose(added(everyone, registered([2020], month=10, towns=1)), alone, atol=1e-3)


def test_a_towns_own_later_count_is_no_date_of_other_prefectures():
    everyone, own = registered([*range(2015, 2024)]), registered([2024, 2025], towns=1)
    alone, beside = (read_and_warned(*each)[0].of([1, 2]) for each in ([everyone], [everyone, own]))
    for found, expected in zip(beside, alone, strict=True):
        assert_allclose(found, expected)


def test_flows_carry_on_a_town_that_lacks_the_last_count():
    people = np.array([[1000.0, 1000], [1000, np.nan]])
    register = Growth(np.array([2021.25, 2022.25]), np.zeros((2, 2)), people)
    later = carried_on(register, {2023: np.array([-10, -100])})
    assert_allclose(np.exp(later.logs[-1]), [0.99, 0.9])
