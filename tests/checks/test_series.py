"""The checks of observed series and of assumed tables: each figure and its place."""

import numpy as np
import pandas as pd
import pytest

from assumptions.tiny import REGIONS, SEXES, drawn, settings
from checks.figures import Figures, messages, named
from checks.test_bounds import SERIES
from suikei.assumptions.base.census import Census
from suikei.checks.assumed_tables import check_assumed_tables
from suikei.checks.series import check_series

CENSUS = Census(2020, [0, 5], REGIONS, np.full((2, 2, 3), 900.0), np.full((2, 1, 3), 200.0))
SPLIT = CENSUS._replace(japanese=CENSUS.known)


def figures_of(**inputs):
    return Figures(lambda judge: check_series(inputs, CENSUS, judge))


@pytest.mark.parametrize(("role", "column"), SERIES)
def test_the_yearly_change_of_japan_and_of_each_prefecture(role, column):
    counts = drawn(80, 120, 2, 4)
    table = named("a.csv", {"year": [2019, 2020], "region": ["00", *REGIONS]}, **{column: counts})
    japan, regions = figures_of(**{role: table}).cases[f"the yearly change in {column}"]
    change = counts[1] / counts[0] - 1
    japan.has("a.csv", change[0], year=[2020], region=["00"])
    regions.has("a.csv", change[1:], year=[2020], region=REGIONS)


def test_the_last_six_changes_count_but_not_a_prefectures_around_an_earthquake():
    births = drawn(80, 120, 9, 3)
    axes = {"year": [*range(2009, 2017), 2018], "region": REGIONS}
    table = named("a.csv", axes, births=births, tfr=1.3)
    cases = figures_of(history=table).cases
    japan, regions = cases["the yearly change in births"]
    sums = births.sum(axis=1, keepdims=True)
    japan.has("a.csv", sums[2:8] / sums[1:7] - 1, year=list(range(2011, 2017)), region=["00"])
    regions.has(
        "a.csv", births[4:8] / births[3:7] - 1, year=list(range(2013, 2017)), region=REGIONS
    )
    assert cases["the yearly change in tfr"][0].axes["year"] == []  # rates do not add up


def test_vital_statistics_go_on_from_the_history():
    history = named("a.csv", {"year": [2018, 2019, 2020, 2021]}, births=[7, 50, 40, 9])
    later = named("b.csv", {"year": [2021, 2022]}, births=[30, 33])
    cases = figures_of(history=history, vital_statistics=later).cases["the yearly change in births"]
    cases[2].has("b.csv", [[-0.25], [0.1]], year=[2021, 2022], region=["00"])


@pytest.mark.parametrize("role", ["estimates", "estimates_ages"])
def test_the_estimates_of_october_are_compared(role):
    table = named("a.csv", {"year": [2019, 2020], "month": [4, 10]}, population=[[7, 50], [9, 51]])
    case = figures_of(**{role: table}).cases["the yearly change in population"][0]
    case.has("a.csv", 0.02, year=[2020], region=["00"])


@pytest.mark.parametrize("role", ["estimates", "estimates_ages"])
def test_the_japanese_share_is_of_the_cells_that_have_both(role):
    axes = {"year": [2019, 2020], "month": [4, 10], "region": ["01", "13"], "sex": SEXES}
    people = drawn(50, 90, 2, 2, 2, 2, 2, 2)
    axes = {"nationality": ["japanese", "total"], **axes, "age": [0, 5]}
    table = named("a.csv", axes, population=people).drop(index=0)
    people[:, 0, 0, 0, 0, 0] = 0
    japanese, everyone = people.reshape(2, 2, -1).sum(axis=2)
    figures_of(**{role: table})["the share who are Japanese"].has(
        "a.csv", japanese / everyone, year=[2019, 2020]
    )


def test_the_last_life_expectancies_against_each_other():
    e0 = [np.full((2, 3), 70), [[80, 81, 85], [88, 86, 87.5]]]
    axes = {"year": [2015, 2020], "sex": SEXES, "region": REGIONS}
    figures = figures_of(life_expectancy=named("a.csv", axes, life_expectancy=e0))
    figures["the gap to the median"].has(
        "a.csv", [[-1, 0, 4], [0.5, -1.5, 0]], sex=SEXES, region=REGIONS
    )
    figures["women's lead in life expectancy"].has("a.csv", [8, 5, 2.5], region=REGIONS)


def of_assumed(inputs, census=SPLIT, **chosen):
    return messages(lambda judge: check_assumed_tables(inputs, settings(**chosen), census, judge))


@pytest.mark.parametrize(
    "role",
    [
        *("fertility", "mortality", "foreign_fertility", "japanese_share", "foreign_inflow"),
        *("foreign_inflow_ages", "japanese_migration", "naturalisation"),
    ],
)
def test_a_national_table_with_a_prefectures_rows(role):
    table = named("a.csv", {"region": ["00", "13", "47"]}, value=1)
    (text,) = of_assumed({role: table})
    assert text.startswith(f"a.csv: has rows for region 13, but inputs.{role} is for Japan alone.")
    assert not of_assumed({role: table[:1]})


@pytest.mark.parametrize(
    ("role", "census", "chosen"),
    [
        ("fertility", SPLIT, {"fertility": {"source": "hold"}}),
        ("mortality", SPLIT, {"mortality": {"source": "hold"}}),
        ("life_expectancy", SPLIT, {"mortality": {"gap_measure": "deaths"}}),
        ("life_expectancy", SPLIT, {"mortality": {"gap_measure": "none"}}),
        ("regional_life_tables", SPLIT, {"mortality": {"gap_measure": "none"}}),
        ("foreign_fertility", CENSUS, {}),
        ("japanese_share", CENSUS, {}),
        ("naturalisation", CENSUS, {}),
    ],
)
def test_an_input_without_effect(role, census, chosen):
    (text,) = of_assumed({role: pd.DataFrame()}, census, **chosen)
    assert text.startswith(f"unused_input: inputs.{role} is not used")
    assert not of_assumed({role: pd.DataFrame()}) + of_assumed({}, census, **chosen)


@pytest.mark.parametrize("pair", [["low", "medium"], ["medium", "high"], ["low", "high"]])
def test_any_two_variants_must_be_in_order(pair):
    table = named("a.csv", {"variant": ["low", "medium", "high"]}, qx=[0.3, 0.2, 0.1])
    (text,) = of_assumed({"mortality": table[table["variant"].isin(pair)]})
    assert text.startswith("a.csv: the variants low, medium and high are not in that order.")
    levels = {"medium": 1.5} | dict(zip(pair, [1.6, 1.4], strict=True))
    (text,) = of_assumed({}, fertility={"source": "cohort", "long_run_tfr": levels})
    assert text.startswith("fertility.long_run_tfr: the variants")


def test_a_change_from_nothing_is_no_jump():
    table = named("a.csv", {"year": [2019, 2020]}, births=[0, 7])
    case = figures_of(history=table).cases["the yearly change in births"][0]
    case.has("a.csv", 0, year=[2020], region=["00"])
