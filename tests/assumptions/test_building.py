"""The assumptions of a made-up country, against its known truth."""

import numpy as np
import pandas as pd
import pytest

import small_country as country
from small_country import REGIONS, SEXES, Run
from suikei.assumptions.base.build import build_base
from suikei.errors import InputError
from suikei.methods import life_table
from suikei.runs import indicators, results
from suikei.settings.schema import Settings
from suikei.tables.tidy import to_table


def census_with_unknowns():
    """A tenth of the young lose their age and nationality."""
    people = country.truth()[2020]["people"]
    lost = 0.1 * people * ((country.AGES >= 20) & (country.AGES < 30))[:, None]
    known = people - lost
    total = np.concatenate([lost.sum(axis=(0, 2))[:, None], known.sum(axis=0)], axis=1)
    japanese = np.concatenate([np.zeros((2, 1, 3)), known[0]], axis=1)
    axes = {
        "year": [2020],
        "nationality": ["total", "japanese"],
        "sex": SEXES,
        "age": list(range(-1, 106)),
        "region": REGIONS,
    }
    return people, to_table(axes, population=np.array([total, japanese]))


def test_unknowns_are_spread_pro_rata_and_nobody_is_lost():
    people, census = census_with_unknowns()
    counts = build_base({"census": census}, Settings()).counts
    np.testing.assert_allclose(counts.sum(axis=(0, 2)), people.sum(axis=(0, 2)))
    np.testing.assert_allclose(
        counts[:, :, 0] / counts[:, :, 60], people[:, :, 0] / people[:, :, 60]
    )


def test_unknowns_are_fitted_to_official_margins():
    people, census = census_with_unknowns()
    keys = {"year": [2020], "nationality": country.NATIONALITIES, "sex": SEXES}
    margins = {
        "margin_nationality_ages": to_table(
            keys | {"age": country.AGES.tolist()}, population=people.sum(axis=-1)
        ),
        "margin_nationality_regions": to_table(
            keys | {"region": REGIONS}, population=people.sum(axis=2)
        ),
    }
    counts = build_base({"census": census, **margins}, Settings()).counts
    np.testing.assert_allclose(counts.sum(axis=-1), people.sum(axis=-1), atol=0.01)
    np.testing.assert_allclose(counts.sum(axis=2), people.sum(axis=2), atol=0.01)


def indicator(run, measure):
    population = results.population_cube(run.base, run.accounts.end)
    table = indicators.assumed(run.assumed, run.settings, population, run.accounts)
    return (
        table[table["measure"] == measure]
        .set_index(["nationality", "sex", "region", "year"])["value"]
        .sort_index()
    )


def test_the_vital_statistics_tfr_comes_back_as_it_was_given():
    run = Run()
    np.testing.assert_allclose(indicator(run, "tfr_vital")["total", "total", "00"], 1.4, rtol=1e-4)
    assert (indicator(run, "tfr")["japanese", "total", "00"] < 1.399).all()


def test_prefectures_keep_their_observed_gaps():
    run = Run()
    tfr = indicator(run, "tfr").xs(2020, level="year")["japanese", "total"][REGIONS]
    np.testing.assert_allclose(tfr / tfr.iloc[0], country.FERTILITY_GAP)
    given = country.inputs()["life_expectancy"].query("sex == 'male'")["life_expectancy"]
    e0 = indicator(run, "life_expectancy").xs(2020, level="year")["total", "male"][REGIONS]
    np.testing.assert_allclose(np.diff(e0), np.diff(given), atol=1e-4)
    by_deaths = indicator(Run(without=["life_expectancy"]), "life_expectancy").xs(
        2020, level="year"
    )["total", "male"][REGIONS]
    np.testing.assert_allclose(np.diff(by_deaths), np.diff(given), atol=0.6)


def test_a_prefectures_own_life_table_is_used():
    qx = 1 - np.exp(-1.5 * country.hazard(2020))
    table = to_table(
        {"year": [2020], "region": ["47"], "sex": SEXES, "age": country.AGES.tolist()}, qx=qx
    )
    found = Run(tables={"regional_life_tables": table}).assumed.mortality.select(
        year=[2020], region=["47"]
    )["qx"]
    np.testing.assert_allclose(found[0, ..., 0], qx)


def test_foreign_births_and_arrivals_follow_the_register():
    accounts, truth = Run({"observed": {"rates": False}}).accounts, country.truth()
    assert accounts.births[0, 1].sum() == pytest.approx(truth[2020]["born"][1].sum(), rel=0.03)
    mean = np.mean([truth[year]["inflow"] for year in range(2014, 2020)])
    np.testing.assert_allclose(
        accounts.net_international[0, 1].sum(axis=(0, 1)), mean * country.INFLOW_SHARE, rtol=1e-3
    )


def test_the_inflows_ages_come_from_the_registers_stocks_when_no_table_gives_them():
    inflow = Run(without=["foreign_inflow_ages"]).assumed.international["net_migrants"][0, 0]
    assert np.average(country.AGES, weights=inflow) == pytest.approx(24, abs=1)


def test_a_series_of_rates_is_averaged_as_in_the_paper():
    yearly = np.array([0.001, 0.009, 0.002, 0.5, 0.004, 0.0])[:, None, None]
    table = to_table(
        {"year": list(range(2014, 2020)), "sex": SEXES, "age": country.AGES.tolist()},
        naturalisation_rate=yearly,
    )
    run = Run({"international": {"without_years": [2017]}}, {"naturalisation": table})
    np.testing.assert_allclose(run.assumed.international["naturalisation_rate"], 0.007 / 3)


def test_after_rates_after_the_inflow_keeps_its_ratio_to_each_cohort():
    national = Run({"international": {"rates_after": 2030}}).national
    ratios = national.net_international[9:, 1, :, 24] / national.start[9:, :, :, 24].sum(axis=1)
    np.testing.assert_allclose(ratios, np.broadcast_to(ratios[0], ratios.shape))


@pytest.mark.parametrize("keys", [["year", "sex", "age"], ["year", "nationality", "sex", "age"]])
def test_an_official_control_with_or_without_nationality(keys):
    own = Run()
    table = results.population_cube(own.base, own.accounts.end * 1.02).table()
    official = (
        table.assign(age=table["age"] // 5 * 5).groupby(keys, as_index=False)["population"].sum()
    )
    run = Run(tables={"control": official})
    ours = results.population_cube(run.base, run.accounts.end).table()
    np.testing.assert_allclose(
        ours.assign(age=ours["age"] // 5 * 5).groupby(keys)["population"].sum(),
        official["population"],
    )


def test_an_official_controls_births_are_held_too():
    own = Run()
    people = (
        results.population_cube(own.base, own.accounts.end)
        .table()
        .groupby(["year", "sex", "age"], as_index=False)["population"]
        .sum()
    )
    births = pd.DataFrame(
        {"year": range(2021, 2041), "sex": "total", "age": -2, "births": 20_000.0}
    )
    run = Run(tables={"control": pd.concat([people.astype({"sex": str}), births])})
    np.testing.assert_allclose(run.accounts.births.sum(axis=(1, 2, 3, 4)), 20_000)


def test_a_local_vision_is_reached_and_others_do_not_pay():
    modelled = {"migration": {"recent_weight": 0}}
    usual, run = Run(modelled), Run(modelled | {"local": {"北海道": {"tfr": {2030: 2.1}}}})
    assert indicator(run, "tfr")["japanese", "total", "01", 2030] == pytest.approx(2.1)
    assert (run.accounts.births[..., 1:] >= usual.accounts.births[..., 1:] - 1e-9).all()
    np.testing.assert_allclose(run.accounts.end.sum(axis=-1), run.national.end[..., 0])
    closed = Run({"local": {1: {"net_migration_zero_by": 2030}}}).accounts
    assert np.abs((closed.net_internal + closed.net_international)[9:, ..., 0]).max() < 1e-6
    assert np.abs(closed.net_internal[0, ..., 0]).max() > 1


@pytest.mark.parametrize("cutoff", [2005, 2015])
def test_nothing_after_the_cutoff_is_seen(cutoff):
    def damaged(table):
        later = table["year"] > cutoff if "year" in table else pd.Series(True, table.index)
        figures = table.select_dtypes(float)
        return table.assign(
            **figures.mask(
                later, figures * np.random.default_rng(0).uniform(0.2, 0.9, figures.shape), axis=0
            )
        )

    settings = {
        "data_cutoff": cutoff,
        "international": {"foreign_inflow": {2021: 9999}, "as_of": 2020},
    }
    clean = Run(settings)
    settings["international"]["foreign_inflow"] = {2021: 1}
    spoilt = Run(settings, start={role: damaged(table) for role, table in country.inputs().items()})
    assert (clean.base.year, clean.base.nationalities) == (cutoff, ["total"])
    np.testing.assert_array_equal(spoilt.accounts, clean.accounts)


def test_an_official_projection_for_the_base_stays_visible():
    fertility = Run({"data_cutoff": 2020, "fertility": {"variant": "high"}}).assumed.fertility
    assert fertility.attrs["method"] == "table"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"end_year": 2060}, "mortality.csv: does not cover the year 2051"),
        ({"end_year": 2033, "step": 5}, "moves 5 year"),
        ({"base_year": 2019}, "no census of 2019"),
        ({"fertility": {"source": "cohort", "variant": "high"}}, "no table or level"),
        ({"step": 5, "migration": {"probabilities": "option1"}}, None),
        ({"adjustment": {"method": "markov", "markov_matrix": "populations"}}, "too short"),
    ],
)
def test_what_cannot_be_built_says_why(settings, message):
    tables = {}
    if message is None:
        moves = country.inputs()
        tables = {
            role: moves[role].assign(**moves[role].select_dtypes(float) * 12)
            for role in ("moves_by_age", "moves_between")
        }
        message = r"negative probability .* reach age \d+ in region \d+.*exponential"
    with pytest.raises(InputError, match=message):
        Run(settings, tables)


def test_open_age_tables_close_to_the_same_life_expectancy():
    qx = 1 - np.exp(-country.hazard(2020))[..., None]
    shorter = np.concatenate([qx[:, :95], np.ones((2, 1, 1))], axis=1)
    np.testing.assert_allclose(
        life_table.life_expectancy(life_table.close(shorter, 105)),
        life_table.life_expectancy(qx),
        atol=0.03,
    )
