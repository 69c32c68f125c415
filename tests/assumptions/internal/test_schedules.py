"""The rates that `fit_schedules.py` fits, and when a fit gets no class."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import BOTH, by_age, drawn, in_fives, table
from suikei.assumptions.internal.schedules import Schedules, choose_schedules, fitted
from suikei.errors import InputError
from suikei.methods import rogers_castro
from suikei.methods.rogers_castro_families import family_rates
from suikei.tables.tidy import SEXES, to_table

AXES = {"sex": SEXES, "age": list(range(15)), "region": ["01", "13"]}
AGE = np.arange(15.0)[:, None]
MOVES = to_table(
    {"year": [2020]} | AXES,
    out_migrants=np.ones((2, 15, 1)) * [10, 4],
    in_migrants=np.ones((2, 15, 1)) * [4, 10],
)
NOW, BEFORE = np.tile(100 + AGE, (2, 1, 2)), np.tile(200 + 2 * AGE, (2, 1, 2))
CENSUSES = to_table({"year": [2015, 2020]} | AXES, population=[BEFORE, NOW])


@pytest.mark.parametrize(("direction", "movers"), [("out", [10, 4]), ("in", [4, 10])])
def test_moves_sit_in_the_middle_of_their_group(direction, movers):
    found = choose_schedules(MOVES, CENSUSES, "moves", direction)
    assert list(found.ages[:2]) == [0.5, 1.5]
    assert_allclose(found.rates[:, 3], np.tile(movers, 2) / 103)


def test_transitions_follow_6_and_7_in_five_year_groups(caplog):
    found = choose_schedules(MOVES, CENSUSES, "transitions", "out")
    assert list(found.ages) == [0, 5, 10] and not caplog.text
    # Now 510, 535 and 560 people; before, 1,020 aged 0-4 and 1,070 + 1,120 aged 5 and over.
    assert_allclose(found.rates[0], [200 / (540 + 510), 100 / (1020 + 535), 100 / (2190 + 560)])
    alone = choose_schedules(MOVES, CENSUSES.query("year == 2020"), "transitions", "out")
    assert alone.rates[0, 1] == pytest.approx(100 / (565 + 535))
    assert "census five years before" in caplog.text


def test_few_movers_give_no_class():
    ages = np.arange(2.5, 90, 5)
    rates = rogers_castro.curve(np.r_[rogers_castro.STANDARD, 0.01, 0.2, 62, 0.4], ages)
    retiring = rates[(ages > 55) & (ages < 75)].sum()
    people = np.array([101 / retiring, 99 / retiring, 101 / rates.sum(), 99 / rates.sum()])
    axes = {"nationality": ["total"], "sex": SEXES, "region": ["01", "13"]}
    given = Schedules(axes, ages, np.outer(people, rates), np.tile(rates, (4, 1)))
    rows = fitted(given, 11)[1]
    assert list(rows["retirement"]) == ["peak", "", "", ""]
    assert list(rows["peaking"]) == ["normal", "normal", "normal", ""]


def test_each_nationality_of_the_last_year_in_the_groups_that_both_tables_have():
    axes = {"year": [2019, 2020], "nationality": BOTH, "sex": SEXES, "age": [0, 5, 10]}
    out, people = drawn(5, 9, 2, 2, 2, 3, 2), drawn(100, 200, 2, 2, 15, 2)
    moves = table(axes | {"region": ["01", "13"]}, out_migrants=out, in_migrants=out[..., ::-1])
    census = by_age(2020, range(15), BOTH, ["01", "13"], population=people)
    found = choose_schedules(moves, census, "moves", "out")
    assert found.axes == {"nationality": BOTH, "sex": SEXES, "region": ["01", "13"]}
    assert list(found.ages) == [2.5, 7.5, 12.5]
    assert_allclose(found.movers.reshape(2, 2, 2, 3), out[1].swapaxes(2, 3))
    assert_allclose(found.rates.reshape(2, 2, 2, 3), (out[1] / in_fives(people)).swapaxes(2, 3))
    text = (
        "given.csv needs migrants in and out, and given.csv the population of 2020 for japanese, f"
    )
    for tables in (
        (moves, census.query("nationality == 'japanese'")),
        (moves.drop(columns="in_migrants"), census),
    ):
        with pytest.raises(InputError, match=text):
            choose_schedules(*tables, "moves", "out")


def test_each_sex_is_matched_with_its_own_families():
    ages = np.arange(2.5, 90, 5)
    rates = np.repeat(family_rates("western", ages), 2, axis=0)
    axes = {"nationality": ["total"], "sex": SEXES, "region": ["01", "13"]}
    assert set(fitted(Schedules(axes, ages, 1e4 * rates, rates), 7)[1]["family"]) == {"western"}
