"""The published TFR, life expectancy and net migration, against plain sums."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

import small_country as country
from suikei.methods.life_table import life_expectancy
from suikei.runs import indicators, results
from suikei.runs.observed_series import observed_series
from suikei.settings.parse import validate
from suikei.tables.cube import Cube
from suikei.tables.tidy import to_table

REGIONS, BOTH = country.REGIONS, country.NATIONALITIES
KEYS = ["measure", "year", "region", "nationality", "sex"]


def by_key(table):
    assert list(table) == [*KEYS, "value"]
    assert not table.duplicated(KEYS).any()
    return {tuple(row[:-1]): row[-1] for row in table.itertuples(index=False)}


@pytest.fixture(scope="module")
def run():
    run, rng = country.Run({"step": 5, "end_year": 2030}), np.random.default_rng(0)
    births = run.assumed.fertility
    values = {name: rng.uniform(0.01, 0.1, each.shape) for name, each in births.values.items()}
    run.assumed = replace(run.assumed, fertility=replace(births, values=values))
    return run


@pytest.mark.parametrize("local", [{}, {"13": {"tfr": {2030: 2.5}}}])
def test_the_assumptions_as_indicators(run, local):
    population, settings = (
        results.population_cube(run.base, run.accounts.end),
        validate({"local": local}),
    )
    usual = run.assumed.fertility
    targeted = replace(usual, values={name: values.copy() for name, values in usual.values.items()})
    if local:  # Japanese women make up what foreign mothers leave of Tokyo's straight line
        japanese, foreign = np.moveaxis(targeted["fertility_rate"][::5, ..., 2], 1, 0)
        women = population["population"][:, :, 1, :, 1][..., country.MOTHERS // 5]
        others = (foreign * usual["japanese_share"][::5, 1, :, 2] * women[:, 1] / women[:, 0]).sum(
            1
        )
        line = np.linspace(japanese[0].sum() + others[0], 2.5, 3)
        japanese *= ((line - others) / japanese.sum(1))[:, None]
    expected = {}
    for (t, year), region in product(enumerate([2020, 2025, 2030]), ["00", *REGIONS]):
        own = slice(None) if region == "00" else [REGIONS.index(region)]

        def of(cube, name, region=region, year=year):
            return cube.select(year=[year], region=[region])[name][0, ..., 0]

        rates = of(targeted, "fertility_rate").copy()
        women = population["population"][t, :, 1][:, country.MOTHERS // 5]
        if region == "00":  # Tokyo's rise, by its share of the women
            rise = of(targeted, "fertility_rate", "13") - of(usual, "fertility_rate", "13")
            rates += rise * women[..., 1] / women.sum(axis=-1)
        japanese, foreign = women[..., own].sum(axis=-1)
        babies = rates[0] * japanese + rates[1] * foreign * of(usual, "japanese_share")[1]
        expected["tfr_vital", year, region, "total", "total"] = sum(babies / japanese)
        for s, sex in enumerate(country.SEXES):
            qx = of(run.assumed.mortality, "qx")[s]
            expected["life_expectancy", year, region, "total", sex] = life_expectancy(qx[:, None])[
                0
            ]
        people = population["population"][t][..., own].sum()
        expected["population", year, region, "total", "total"] = people
        for n, nationality in enumerate(BOTH):
            expected["tfr", year, region, nationality, "total"] = sum(rates[n])
            for name in ("births", "deaths", "net_international", "net_internal") if t else ():
                net = getattr(run.accounts, name)[t - 1, n][..., own].sum()
                expected[name, year, region, nationality, "total"] = net / 5
    table = indicators.assumed(run.assumed, settings, population, run.accounts)
    assert by_key(table) == pytest.approx(expected, abs=1e-8)


def test_the_observed_series_are_the_countrys_true_ones():
    figures, truth = by_key(observed_series(country.inputs())), country.truth()
    expected = {}
    for year in country.YEARS:
        tfr, moves = country.births_per_woman(year).sum(), truth[year]["moves"][0].sum(axis=(0, 1))
        expected["tfr_vital", year, "00", "total", "total"] = tfr
        for r, region in enumerate(REGIONS):
            expected["tfr_vital", year, region, "total", "total"] = tfr * country.FERTILITY_GAP[r]
            expected["net_internal", year, region, "japanese", "total"] = sum(moves[r]) - sum(
                moves[:, r]
            )
        people = truth[year]["people"].sum(axis=(0, 1, 2))
        for r, region in enumerate(["00", *REGIONS]):
            if year >= 1980 and year % 5 == 0:
                expected["population", year, region, "total", "total"] = [sum(people), *people][r]
            if year >= 2013:
                inflow = truth[year]["inflow"] * [1, *country.INFLOW_SHARE][r]
                if r == 0 and year > 2013:  # the year to September
                    inflow = 0.75 * inflow + 0.25 * truth[year - 1]["inflow"]
                expected["net_international", year, region, "foreign", "total"] = inflow
            own = slice(None) if r == 0 else [r - 1]
            born, dead = truth[year]["born"][:, own], truth[year]["dead"][0][..., own]
            expected["births", year, region, "japanese", "total"] = born[0].sum()
            expected["deaths", year, region, "japanese", "total"] = dead.sum()
            if year >= 2013:
                expected["births", year, region, "foreign", "total"] = born[1].sum()
        for s, sex in enumerate(country.SEXES):
            hazard = np.pad(country.hazard(year)[s], (0, 30), "edge")
            e0 = np.exp(-np.cumsum(hazard)).sum() + 0.5
            assert figures.pop(("life_expectancy", year, "00", "total", sex)) == pytest.approx(
                e0, abs=0.03
            )
    for row in country.inputs()["life_expectancy"].itertuples():
        expected["life_expectancy", 2020, row.region, "total", row.sex] = row.life_expectancy
    assert figures == pytest.approx(expected)


def test_published_figures_come_first_and_the_register_of_2012_is_left_out():
    places = {"year": [2012, 2013], "nationality": ["total"], "region": ["00", "05"]}
    history = to_table(
        places,
        tfr=np.array([1.4, 1.3]),
        in_migrants=np.array([0.0, 5]),
        out_migrants=np.array([np.nan, 8])[:, None, None],
    )
    register = to_table(places | {"nationality": ["japanese"]}, immigrants=np.array([9.0, 7]))
    births = pd.DataFrame(
        {"year": [2013, 2011, 2011], "age": [30, 30, 31], "fertility_rate": [0.9, 0.5, 0.25]}
    )
    history.attrs["source"] = "history.csv"
    table = observed_series({"history": history, "register_flows": register, "birth_rates": births})
    assert table.attrs == {}
    assert list(table.index) == list(range(8))
    assert table.drop(columns="sex").to_numpy().tolist() == [
        ["net_internal", 2013, "05", "total", -3],
        ["net_international", 2013, "00", "japanese", 7],
        ["net_international", 2013, "05", "japanese", 7],
        ["tfr_vital", 2011, "00", "total", 0.75],
        ["tfr_vital", 2012, "00", "total", 1.4],
        ["tfr_vital", 2012, "05", "total", 1.3],
        ["tfr_vital", 2013, "00", "total", 1.4],
        ["tfr_vital", 2013, "05", "total", 1.3],
    ]
    assert by_key(observed_series({})) == {}


def test_the_size_of_the_adjustment_passes_over_cells_under_100():
    def cube(*regions):
        cells = np.array(regions).T.reshape(1, 2, 1, 2, 3)
        return Cube({"year": [2030], "region": REGIONS}, {"population": cells})

    before = cube([100.0, 99, 300, 501.04], [10, 20, 30, 700], [0, 0, 0, 0])
    after = cube([90.0, 198, 306, 501.04], [10, 20, 30, 600], [0, 0, 0, 0])
    assert indicators.size_of_adjustment(before, after).to_dict("list") == {
        "year": [2030] * 4,
        "region": ["00", *REGIONS],
        "unadjusted": [1760, 1000, 760, 0],
        "adjusted": [1755, 1095, 660, 0],
        "gap_percent": [-0.2841, 9.4996, -13.1579, 0],  # -5 / 1760.04, 95 / 1000.04, -100 / 760
        "largest_cell_gap_percent": [83.1933, 10, 14.2857, 0],  # 99 / 119, 10 / 100, 100 / 700
    }


def test_the_methods_are_those_that_were_used(run):
    assumed = replace(
        run.assumed,
        fertility=Cube(
            {},
            {},
            {
                "method": "cohort",
                "variant": "high",
                "observed_until": 2024,
                "long_run_year": 2045,
                "tables": {"fertility": "ipss", "mortality": "other"},
            },
        ),
        mortality=Cube(
            {},
            {},
            {
                "method": "lee_carter",
                "variant": "low",
                "last_observed": 2023,
                "tables": {"mortality": "own"},
            },
        ),
        international=Cube(
            {}, {}, {"rates_after": 2040, "observed_inflow": [[2022, 5.0]], "stated_years": [2035]}
        ),
    )
    target = {"tfr": {2030: 2.0}}
    settings = validate(
        {
            "migration": {"model": "net"},
            "adjustment": {"method": "final"},
            "local": {"47": target, "01": target},
        }
    )
    methods = indicators.methods(assumed, settings, Cube({}, {}, {"control": "official"}))
    assert methods.stored()["method"] == {
        "fertility_source": "cohort",
        "fertility_variant": "high",
        "mortality_source": "lee_carter",
        "mortality_variant": "low",
        "migration_model": "net",
        "closed": False,
        "migration_trend": settings.migration.trend.method,
        "adjustment": "final",
        "control": "official",
        "local": ["01", "47"],
        "targets": {
            code: {"tfr": {"2030": 2}, "net_migration_zero_by": None, "added_migrants": []}
            for code in ("01", "47")
        },
        "fertility_table": "ipss",
        "mortality_table": "own",
        "fertility_observed": 2024,
        "fertility_long_run_year": 2045,
        "mortality_observed": 2023,
        "observed_inflow": [[2022, 5.0]],
        "inflow_years": [2035],
        "rates_after": 2040,
    }
