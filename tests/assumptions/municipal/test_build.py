"""Towns' shocks, their register, their estimated base, and the checks of their history."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import small_country as country
from suikei.assumptions.municipal import rates, shocks
from suikei.assumptions.municipal.register import Growth, beyond_the_model, read_growth
from suikei.assumptions.municipal.stored import all_towns, as_cube, from_cube
from suikei.errors import InputError
from suikei.notes import collected
from suikei.runs.municipal import Prefectures


def censuses(*towns):
    """From each town's (men, women), the latest census first."""
    return list(np.transpose(towns, (1, 2, 0))[:, None, :, None].astype(float))


STEADY = [(1e6, 1e6)] * 5


def test_a_period_unlike_the_others_is_a_shock_and_a_steady_decline_is_not():
    tsunami = [(n, n) for n in (5800, 6000, 8300, 8700, 9000)]
    dam = [(1500, 1150), (1200, 1250), (1330, 1400), (1450, 1540), (1580, 1680)]
    decline = [(n, n) for n in 1000 / 0.8 ** np.arange(5)]
    left_out = ~shocks.usual(censuses(STEADY, tsunami, dam, decline))
    assert np.argwhere(left_out).tolist() == [[0, 2], [1, 1]]


def test_a_period_left_out_passes_its_weight_back():
    serves = np.array([[1, 0, 1, 0], [1, 1, 0, 0], [1, 1, 1, 0]], bool)
    assert_allclose(
        3 * rates._weights([2, 1], serves).T, [[2, 1, 0], [0, 2, 1], [2, 0, 1], [3, 0, 0]]
    )


def register(years, growth):
    """A huge steady town, and one whose logarithm grows so each year."""
    logs = np.array([np.zeros(len(years)), np.r_[0, np.cumsum(growth)]]).T
    return Growth(np.array(years, float), logs, np.tile([1e9, 1000], (len(years), 1)))


SIZES, BOTH = np.array([1e9, 1000]), np.array([True, True])


def test_the_register_before_the_base_tempers_the_censuses_and_shows_the_latest_pace():
    more = beyond_the_model(
        register(range(2010, 2016), [0, 0, 0, 0.02, 0.02]),
        2015,
        SIZES / [1, np.exp(0.01)],
        SIZES,
        SIZES,
        BOTH,
    )
    assert more[1] == pytest.approx(0.3 * (0.04 - 0.01) + 0.3 * (0.1 - 0.04), rel=1e-4)


def test_the_register_since_the_base_counts_in_full_and_in_part_for_the_years_to_come():
    since, modelled = register([2015, 2016, 2017], [0.01, 0.02]), SIZES * [1, np.exp(-0.05)]
    more = beyond_the_model(since, 2015, SIZES, SIZES, modelled, BOTH)
    assert -0.05 + more[1] == pytest.approx(0.03 + 3 * (0.6 * -0.01 + 0.4 * 0.015), rel=1e-4)
    evacuees = since._replace(people=since.people * [1, 5])
    assert not beyond_the_model(evacuees, 2015, SIZES, SIZES, modelled, BOTH).any()


def test_the_registers_growth_bridges_foreigners_entry_and_a_change_of_boundaries():
    rows = [
        (2012, 3, "japanese", "01401", 100),
        (2013, 3, "japanese", "01202", 101),
        (2013, 3, "foreign", "01202", 9),
        (2014, 1, "japanese", "01202", 101),
        (2014, 1, "foreign", "01202", 12),
        (2015, 1, "japanese", "01202", 202),
    ]
    table = pd.DataFrame(rows, columns=["year", "month", "nationality", "region", "population"])
    read = read_growth(
        {"municipal_register": table, "municipal_changes": country.towns()["municipal_changes"]},
        ["01202"],
    )
    steps = np.log([1.01, 113 / 110])
    assert_allclose(read.dates, [2011.5, 2012.5, 2013.25, 2014.25])
    assert_allclose(np.diff(read.logs[:, 0]), [*steps, steps.sum() / 1.75])  # their years


@cache
def prefectures():
    run = country.Run(without=["moves_by_age", "moves_between"])
    return Prefectures(run.assumed, run.settings, run.accounts)


def test_towns_in_five_year_steps_add_up_to_prefectures_in_single_years():
    towns = from_cube(as_cube(prefectures().build_towns(country.towns()), {}))
    accounts = prefectures().project(towns, "stepwise")
    yearly = prefectures().as_projected
    assert_allclose(
        np.add.reduceat(accounts.end[:, 0], [0, 2, 5], axis=-1),
        country.grouped(yearly.end[4::5].sum(axis=1)),
    )
    assert_allclose(
        accounts.deaths.sum(axis=(1, 2, 3, 4)), yearly.deaths.reshape(4, -1).sum(axis=1)
    )
    assert towns["13"].caveats == {"13303": ["empty", "evacuated"]}


def test_without_their_census_the_base_is_an_estimate_that_follows_the_register():
    tables = country.towns()
    history = tables["municipal_history"]
    earlier = {
        "municipal_census": history.query("year == 2015"),
        "municipal_history": history.query("year == 2010"),
    }
    counted = history.query("year == 2015").groupby("region")["population"].sum()

    def estimate(**more):
        run = prefectures()
        with collected() as notes:
            base = all_towns(run.build_towns(tables | earlier | more))
        assert (
            base.year == 2020 and base.attrs["is_estimate"] and "an estimate" in notes.fallbacks[0]
        )
        assert_allclose(
            np.add.reduceat(base.counts[0], [0, 2, 5], axis=-1),
            prefectures().base.counts.sum(axis=0),
            atol=0.01,
        )
        totals = base.counts.sum(axis=(0, 1, 2))
        return totals[1] / totals[:2].sum()

    assert 0.078 < estimate() < 0.088  # its share had gone from 0.1 to 0.09
    growing = pd.concat(
        (counted * np.where(counted.index == "01303", 1.04**k, 1))
        .reset_index()
        .assign(year=2015 + k, month=10)
        for k in range(6)
    )
    assert estimate(municipal_register=growing) == pytest.approx(
        0.09 * 1.04**5 / (0.91 + 0.09 * 1.04**5), rel=1e-3
    )


def test_an_estimate_puts_nobody_in_a_town_that_the_last_census_found_empty():
    tables = country.towns()
    census, earlier = (tables["municipal_history"].query(f"year == {y}") for y in (2015, 2010))
    history = pd.concat([earlier.assign(year=2005), earlier])
    towns = prefectures().build_towns(
        tables | {"municipal_census": census, "municipal_history": history}
    )
    assert towns["13"].base.counts[..., -1].sum() < 0.01
    assert "empty" in towns["13"].caveats["13303"]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda table: table.query("not (region == '01303' and year == 2010)"),
        lambda table: pd.concat([table, table.query("region == '01401'").assign(region="01202")]),
        lambda table: table.query("region != '47201'"),
    ],
    ids=["a town left out", "a town counted twice", "a prefecture absent"],
)
def test_a_history_that_misses_its_prefecture_is_refused(spoil):
    tables = country.towns() | {"history": country.inputs()["history"]}
    with pytest.raises(InputError, match=r"municipalities of prefecture \d+ add up to"):
        prefectures().build_towns(
            tables | {"municipal_history": spoil(tables["municipal_history"])}
        )


def test_a_wrong_code_among_the_changes_is_warned_of():
    wrong = pd.DataFrame({"old_region": ["01401"], "new_region": ["01303"]})
    with collected() as notes:
        prefectures().build_towns(country.towns() | {"municipal_changes": wrong})
    assert "=町01202 (01202), =町01303 (01303)" in notes.warnings[0]["message"]
