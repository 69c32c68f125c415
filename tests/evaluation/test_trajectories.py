from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import small_country as country
from suikei.errors import InputError
from suikei.evaluation.past import Past
from suikei.evaluation.trajectories import coverage, past_series, ranges
from suikei.evaluation.trajectories.central import Central
from suikei.evaluation.trajectories.variation import Shocks, Variation
from suikei.methods.random_paths import Walk
from suikei.runs import results
from suikei.settings.parse import validate
from suikei.settings.schema import Ranges

FEW = {"trajectories": 100}
STILL = Variation(*[None] * len(Variation._fields))


@cache
def usual():
    return country.Run({"end_year": 2032})


def central_of(run, step=5):
    return Central.of(
        run.base, run.accounts, run.assumed.fertility, run.assumed.international, step
    )


def fitted(inputs=None, first_year=1975, is_closed=False):
    how = Ranges(first_year=first_year)
    return Variation.fit(inputs or country.inputs(), country.REGIONS, how, is_closed)


def shocked(**shocks):
    """The first step without shocks, and with these in each year."""
    central, none = central_of(usual()), Shocks.none(15, 3)
    own = none._replace(**{name: getattr(none, name) + size for name, size in shocks.items()})
    return central.project(none).at(0), central.project(own).at(0)


def table_of(settings=None, **marks):
    run = usual()
    base = replace(run.base, attrs=marks)
    return ranges.of_scenario(
        results.population_cube(base, run.accounts.end),
        results.components_cube(base, run.accounts),
        run.assumed.fertility,
        run.assumed.international,
        country.inputs(),
        validate({"ranges": FEW} | (settings or {})),
    )


@pytest.mark.parametrize(
    ("settings", "step"),
    [
        ({}, 5),
        ({"migration": {"model": "rogers"}}, 1),
        ({"step": 5, "migration": {"model": "net"}, "adjustment": {"method": "none"}}, 5),
    ],
)
def test_without_shocks_the_engine_repeats_the_scenario(settings, step):
    run = (
        country.Run(settings | {"end_year": 2030})
        if "step" in settings
        else usual().under(settings)
    )
    central = central_of(run, step)
    years = central.years[-1] - 2020
    end = central.project(Shocks.none(years, 3)).end[central.years.index(2030), 0]
    expected = run.accounts.end[10 // run.base.step - 1].sum(axis=0)
    if step > run.base.step:
        expected = np.add.reduceat(expected, range(0, len(run.base.ages), 5), axis=1)
    assert_allclose(end, expected, rtol=1e-4, atol=1e-6)


def test_each_shock_does_what_it_says():
    before, after = shocked(fertility=np.log([1.1, 1, 0.5]))
    assert_allclose(after.births.sum((0, 1, 2)), before.births.sum((0, 1, 2)) * [1.1, 1, 0.5])

    before, after = shocked(mortality=np.log(2))
    alive = [1 - s.deaths[:, :, 1:15] / s.start[:, :, 1:15] for s in (before, after)]
    assert_allclose(alive[1], alive[0] ** 2)

    before, after = shocked(inflow=100)
    share = list(usual().assumed.international.attrs["inflow_share"].values())
    more = (after.end - before.end)[:, :, 1:]
    assert_allclose(more.sum(axis=(0, 1, 2)), np.multiply(500, share))
    assert more[:, :, 2:9].sum() == pytest.approx(500)

    survivors = (before.start + before.births - before.deaths).sum(axis=(0, 1, 2))
    before, after = shocked(migration=np.array([-1000, 1000, 0]) / survivors)
    more = after.net_internal - before.net_internal
    assert_allclose(more.sum(axis=(0, 1, 2)), [-5000, 5000, 0], atol=100)
    assert more[0, 0, 4, 1] > 3 * more[0, 0, 12, 1]

    before, after = shocked(old_ages=np.array([0.001, 0, 0]))
    gained = (after.net_internal - before.net_internal)[0, 0, :, 0]
    assert not gained[:13].any() and (gained[13:20] > 0).all()


@pytest.mark.parametrize("seed", range(3))
def test_wild_shocks_conserve_people_and_leave_nobody_negative(seed):
    rng, none = np.random.default_rng(seed), Shocks.none(15, 3)
    sizes = (0.5, 0.5, 1e5, 0.05, 0.05)
    shocks = Shocks._make(rng.normal(x, size) for x, size in zip(none, sizes, strict=True))
    accounts = central_of(usual()).project(shocks)
    assert accounts.end.min() >= 0
    assert_allclose(accounts.net_internal.sum(axis=-1), 0, atol=1e-7)
    assert_allclose(accounts.unexplained(), 0, atol=1e-7)


def test_the_nation_is_the_sum_of_its_regions():
    counts = np.arange(24.0).reshape(1, 2, 4, 3)
    measures = ranges.measures(counts, [0, 15, 65, 75])
    assert measures["total"].tolist() == [[276, 84, 92, 100]]
    assert_allclose(measures["percent_65+"], [[17400 / 276, 5400 / 84, 5800 / 92, 62]])


def test_the_ends_are_the_quantiles_of_a_known_law():
    """With fertility alone varying, those born in the first step are lognormal."""
    run, variation = usual(), STILL._replace(fertility=Walk(0.1, 0, ()))
    first_step = run.accounts._make(values[:5] for values in run.accounts)
    central = Central.of(run.base, first_step, run.assumed.fertility, run.assumed.international, 5)
    table = ranges.ranges(central, variation, Ranges(trajectories=2000), run.base, first_step.end)
    ends = table.query("year == 2025 and region == '00' and group == 'total'").iloc[0]
    people = first_step.end[-1]
    spread = 0.1 * np.sqrt(1 + 4 + 9 + 16 + 25) / 5  # of a walk's mean over five years
    scores = np.log1p(
        (ends[list(ranges.QUANTILES)] - people.sum()).astype(float) / people[:, :, :5].sum()
    )
    assert_allclose(scores / spread, [-1.282, 1.282, -1.96, 1.96], rtol=0.07)


def test_ranges_are_nested_and_reach_the_last_year():
    table = table_of()
    assert table["year"].unique().tolist() == list(range(2021, 2033))
    assert (np.diff(table[["lower_95", "lower", "upper", "upper_95"]]) > 0).all()
    totals = table.query("group == 'total' and region != '00'")
    own = usual().accounts.end.sum(axis=(1, 2, 3)).ravel()
    assert ((totals["lower"] < own) & (own < totals["upper"])).all()
    assert list(table.index) == list(range(12 * 4 * 6))
    varied = dict.fromkeys(["fertility", "mortality", "international", "migration"], True)
    assert table.attrs == {"trajectories": 100, "start": 2020, "tested_years": 20, "varied": varied}


def test_the_same_settings_give_the_same_ranges_and_others_do_not():
    table = table_of(updated_to=2030)
    assert table["year"].unique().tolist() == [2031, 2032]
    assert table.equals(table_of(updated_to=2030))
    for change in ({"seed": 1}, {"trajectories": 101}, {"first_year": 2000}, {"widened": False}):
        assert not table.equals(table_of({"ranges": FEW | change}, updated_to=2030))


def test_settings_of_trajectories_are_refused_with_the_other_method():
    with pytest.raises(InputError, match="`seed` has effect only with method: trajectories"):
        validate({"ranges": {"method": "past_errors", "seed": 1}})


def test_aims_and_observed_years_get_no_ranges():
    aimed, seen = table_of({"local": {"13": {"tfr": {2030: 2.0}}}}), table_of(updated_to=2032)
    assert aimed.empty and aimed.attrs == {"withheld": "local"}
    assert seen.empty and seen.attrs == {"withheld": "observed"}
    assert [(name, dtype.kind) for name, dtype in seen.dtypes.items()] == [
        *zip(["year", "region", "group"], "iOO", strict=True),
        *((name, "f") for name in ("lower", "upper", "lower_95", "upper_95")),
    ]


def test_closed_nobody_moves():
    run = country.Run({"end_year": 2030, "migration": {"closed": True}})
    shocks = fitted(is_closed=True).draw(10, 3, np.random.default_rng(0))
    assert shocks.fertility.all() and shocks.mortality.all()
    assert not (shocks.inflow.any() or shocks.migration.any() or shocks.old_ages.any())
    assert not central_of(run).project(shocks).net_internal.any()


def test_what_has_no_past_does_not_vary():
    inputs = country.inputs()
    assert all(fitted().varied.values())
    varied = fitted({"birth_rates": inputs["birth_rates"]}).varied
    assert [name for name in varied if varied[name]] == ["fertility"]
    history = inputs["history"].drop(columns=["in_migrants", "out_migrants"])
    assert fitted({"history": history}).census_noise.spread > fitted().census_noise.spread
    with pytest.raises(InputError, match="yearly series from 2019 on"):
        fitted(first_year=2019)


def test_disasters_are_left_out():
    inputs = dict(country.inputs())
    for role, column in (("death_rates", "deaths"), ("history", "out_migrants")):
        table = inputs[role]
        inputs[role] = table.assign(
            **{column: table[column] * (1 + table["year"].isin([1995, 2011]))}
        )
    doubled, sound = fitted(inputs), fitted()
    assert doubled.mortality == sound.mortality
    assert_allclose(doubled.migration.residuals, sound.migration.residuals)


def test_the_series_of_two_regions_by_hand():
    yearly = pd.DataFrame(
        [(y, r, "japanese", 3.0, 1.0) for y in range(2000, 2011) for r in ("01", "02")],
        columns=["year", "region", "nationality", "births", "deaths"],
    )
    inputs, regions = {"history": yearly}, ["01", "02"]
    censuses = {
        2000: np.array([100.0, 100]),
        2005: np.array([125.0, 125]),
        2010: np.array([150.0, 130]),
    }
    inflow = past_series.inflow(inputs, regions, censuses)
    assert inflow == dict.fromkeys(range(2001, 2006), 6) | dict.fromkeys(range(2006, 2011), 2)
    seen = {"foreign_inflow_series": pd.DataFrame({"year": [2003, 2004], "net_migrants": [9.0, 8]})}
    inflow = past_series.inflow(inputs | seen, regions, censuses)
    assert inflow == {2001: 6, 2002: 6, 2003: 9, 2004: 8}  # and no mean after the observed years
    moves = dict.fromkeys(range(2001, 2011), np.array([1.0, -1]))
    gaps = past_series.census_gaps(inputs, regions, censuses, moves)
    assert_allclose(list(gaps.values()), [[0, 0], [-0.05, 0.05], [-0.01, 0.01]])
    assert_allclose(past_series.per_head(moves, censuses)[2007], [1 / 135, -1 / 127])
    by_age = {
        2000: np.array([[9.0, 9], [4, 4], [6, 6]]),
        2005: np.array([[1.0, 1], [1, 1], [9, 4]]),
    }
    assert_allclose(past_series.old_age_gaps(by_age)[2005], np.log([1.5, 1 / 1.5]))


def test_ranges_from_an_origin_know_nothing_later():
    settings = validate({"ranges": FEW, "backtest": {"origins": [2010]}})
    inputs = dict(country.inputs())
    honest = coverage.outcomes(Past(inputs), settings)
    for role in ("history", "birth_rates", "death_rates", "register_flows"):
        table = inputs[role] = inputs[role].copy()
        figures = table.select_dtypes(float).columns
        table[figures] = table[figures].mul(1 + (table["year"] == 2015), axis=0)
    changed = coverage.outcomes(Past(inputs), settings)
    assert changed.drop(columns="actual").equals(honest.drop(columns="actual"))
    actual = honest.query("year == 2020 and group == 'total' and region != '00'")["actual"]
    assert_allclose(actual, country.truth()[2020]["people"].sum(axis=(0, 1, 2)))
    dates = honest[["origin", "horizon", "year"]].drop_duplicates().to_numpy().tolist()
    assert dates == [[2010, 5, 2015], [2010, 10, 2020]]


def test_misses_are_counted_on_each_side():
    table = pd.DataFrame(
        {"region": ["00", "01", "01", "13", "13"], "actual": [9, 2, 5, 0, 9], "origin": 2000}
    ).assign(group="total", horizon=[5, 5, 10, 5, 10], lower_95=1, lower=3, upper=7, upper_95=10)
    rows = {row[:4]: row[4:] for row in coverage.by_horizon(table)}
    assert rows[80, "prefectures", "total", "all"] == (25, 50, 25, 4)
    assert rows[95, "prefectures", "total", 5] == (50, 50, 0, 2)
    assert rows[80, "00", "total", 5] == (0, 0, 100, 1)
    assert rows[80, "01", "total", "all"] == (50, 50, 0, 2)
    assert coverage.by_origin(table) == [(2000, "total", 25, 4), ("all", "total", 25, 4)]


def test_an_outcome_at_an_end_is_held_and_rows_keep_the_order_of_areas_and_groups():
    table = pd.DataFrame(
        {"region": ["00", "13", "13"], "group": ["total", "total", "0-14"], "actual": [0, 3, 7]}
    ).assign(origin=2000, horizon=5, lower_95=3, lower=3, upper=7, upper_95=6)
    rows = pd.DataFrame(coverage.by_horizon(table), columns=coverage.COLUMNS)
    assert rows.query("level == 80 and horizon == 5")[
        ["area", "group", "coverage"]
    ].to_numpy().tolist() == [
        ["prefectures", "total", 100],
        ["prefectures", "0-14", 100],
        ["00", "total", 0],
        ["13", "total", 100],
    ]
    assert rows.query("level == 95 and horizon == 5")[
        ["too_high", "too_low", "cases"]
    ].to_numpy().tolist() == [[0, 0, 1], [0, 100, 1], [100, 0, 1], [0, 0, 1]]
    assert [row[1] for row in coverage.by_origin(table)] == ["total", "total", "0-14", "0-14"]
