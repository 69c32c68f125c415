"""Tables of assumptions, scenarios' names and a projection's course, against what was observed."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from assumptions import tiny
from assumptions.tiny import REGIONS, SEXES
from checks.figures import Figures, messages, named
from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.checks.assumed_tables import check_levels
from suikei.checks.completeness import check_register
from suikei.checks.continuity import check_first_year, check_main_course
from suikei.checks.migration_ages import check_migration_ages
from suikei.checks.scenario_names import check_inflow_name
from suikei.checks.series import check_series
from suikei.checks.settings import check_added_migrants, check_local_fertility
from suikei.runs.goals import FEWEST_IN_REACH
from suikei.runs.indicators import rows_of

CENSUS = Census(2020, [0, 5], REGIONS, np.ones((2, 2, 3)), np.ones((2, 1, 3)))
AGES = [0, 59, 60]


def figures_of(**inputs):
    return Figures(lambda judge: check_levels(inputs, CENSUS, judge))


def test_a_table_of_fertility_starts_at_the_observed_ages():
    def rates(source, years, values):
        return named(source, {"year": years, "age": [29, 30]}, fertility_rate=values)

    table = rates("a.csv", [2021, 2022], [[1, 3], [1, 0]])
    seen = rates("b.csv", [2015, 2020, 2024], [[0, 1], [4, 1], [0, 1]])
    figures_of(fertility=table, birth_rates=seen)[
        "the first year's mean age at birth less the observed one"
    ].has("a.csv; b.csv", 0.75 - 0.2, year=[2021])


@pytest.mark.parametrize(
    ("role", "column", "what"),
    [
        ("japanese_share", "japanese_share", "share of foreign mothers' babies who are Japanese"),
        ("naturalisation", "naturalisation_rate", "rate of naturalisation"),
    ],
)
def test_the_level_of_a_table_by_age(role, column, what):
    table = named("a.csv", {"age": AGES}, **{column: [0.1, 0.4, 0.9]})
    figures_of(**{role: table})[f"the mean {what}"].has("a.csv", 0.25, measure=[column])
    assert not figures_of(**{role: table.assign(**{column: 0.0})}).cases  # none is meant


@pytest.mark.parametrize(("rates", "count"), [([0, 1, -1], 1), ([2, -0.1, 0], 0), ([0, 0, 1], 0)])
def test_rates_of_migration_that_lost_their_signs(rates, count):
    inputs = {"japanese_migration": named("a.csv", {"age": AGES}, net_migration_rate=rates)}
    lines = messages(lambda judge: check_levels(inputs, CENSUS, judge))
    assert [line[:46] for line in lines] == [
        "japanese_migration: a.csv: no rate is negative"
    ] * count


def test_a_series_of_the_inflow_against_the_register():
    table = named(
        "a.csv", {"year": [2015, 2016, 2017, 2018, 2019]}, net_migrants=[9, 10, 20, 30, 9]
    )
    axes = {"year": [2015, 2016, 2017, 2018], "nationality": ["foreign"], "region": REGIONS}
    net = np.array([4, 4, -4, 1.5])[:, None, None] * [1, 0, 0]  # by September: 4, -2 and 1/8
    figures = figures_of(
        foreign_inflow_series=table, register_flows=named("b", axes, immigrants=net)
    )
    figures["its net inflow over that of the register and the estimates"].has(
        "a.csv", 40 / 4.125, year=["2016-2018"]
    )


def test_life_expectancy_against_the_tables_year_before():
    e0 = 80 + np.array([[[9, 0, 0]] * 2, [[0, 1, 2]] * 2, [[1, 2, 5], [0, 3, 4]]])
    axes = {"year": [2010, 2015, 2020], "sex": SEXES, "region": REGIONS}
    inputs = {"life_expectancy": named("a.csv", axes, life_expectancy=e0)}
    Figures(lambda judge: check_series(inputs, CENSUS, judge))[
        "the change in the gap since the table's year before"
    ].has("a.csv", [[0, 0, 2], [-2, 0, 0]], sex=SEXES, region=REGIONS)


@pytest.mark.parametrize(("earlier", "is_judged"), [(2010, True), (2009, False)])
def test_life_tables_far_apart_are_not_compared(earlier, is_judged):
    axes = {"year": [earlier, 2020], "sex": SEXES, "region": REGIONS}
    inputs = {"life_expectancy": named("a.csv", axes, life_expectancy=80)}
    figures = Figures(lambda judge: check_series(inputs, CENSUS, judge))
    assert ("the change in the gap since the table's year before" in figures) == is_judged


def test_births_that_state_no_nationality_go_on_from_those_of_the_japanese():
    rows = {"year": [2025, 2024, 2024], "nationality": ["total", "japanese", "total"]}
    series = observed.vital_series(pd.DataFrame(rows | {"births": [7.0, 8, 9]}), "births", {})
    assert list(series.items()) == [(2024, 8), (2025, 7)]


@pytest.mark.parametrize(
    ("years", "column", "expected"),
    [
        ({"japanese": [2012, 2013, 2014, 2015], "foreign": [2015]}, "population", "2013, 2014"),
        ({"japanese": [2013, 2014], "foreign": [2013]}, "population", None),
        ({"japanese": [2013]}, "immigrants", "foreign residents in 2013"),
        ({"foreign": [2013]}, "population", "japanese residents in 2013"),
        ({"foreign": [2013]}, "immigrants", None),
        ({"japanese": [2013], "total": [2013]}, "population", None),
        ({"total": [2013, 2014, 2017, 2018]}, "population", "no rows for 2015 to 2016"),
        ({"total": [2015, 2016, 2020, 2021]}, "population", None),
        ({"total": [2015, 2016, 2020, 2021, 2022]}, "population", "no rows for 2017 to 2019"),
    ],
)
def test_files_missing_from_the_register(years, column, expected):
    rows = [(year, whom, 1.0) for whom in years for year in years[whom]]
    table = pd.DataFrame(rows, columns=["year", "nationality", column])
    lines = messages(lambda _: check_register(table, total_serves=True))
    assert [line.startswith("part_of_table") and expected in line for line in lines] == [
        True
    ] * bool(expected)


def test_a_target_of_fertility():
    local = tiny.settings(local={"05": {"tfr": {2040: 0.3, 2030: 1.5}}}).local
    Figures(lambda judge: check_local_fertility(local, judge))["the TFR"].has(
        "local.05.tfr", [1.5, 0.3], year=[2030, 2040]
    )


def inflow(*totals, rates_after=None):
    cube = tiny.international(2020 + len(totals), net_migrants=np.c_[[*totals]][..., None] / 212)
    return replace(cube, attrs=cube.attrs | {"rates_after": rates_after})


@pytest.mark.parametrize(
    ("name", "last", "is_doubted"),
    [
        *[
            ("Inflow_High", 4, True),
            ("internal_migration_high", 5, False),
            ("inflow_high", 5.5, False),
        ],
        *[("外国人低位", 6, True), ("inflow_low", 4, False)],
        *[("inflow", 6, False), ("fertility_low", 6, False), ("low_immigration", 6, True)],
        *[("high_fertility_low_inflow", 6, True), ("inflow_very_low", 6, True)],
        ("foreign_high_fertility", 4, False),
        *[("migration_flows", 6, False), ("slow_migration", 6, False)],
        *[("foreign_tfr_high", 4, False), ("出生高位_外国人半減", 4, False)],
    ],
)
def test_an_inflow_on_the_wrong_side_of_its_name(name, last, is_doubted):
    table, medium = inflow(5, last, 1), inflow(1, 5, 9, 9, rates_after=2022)
    lines = messages(lambda _: check_inflow_name(name, table, medium))
    text = f"scenario_name: The scenario {name} has a net inflow of {last} in 2022, and the main"
    assert [line.startswith(f"{text} projection 5.") for line in lines] == [True] * is_doubted


def indicator(measure, by_year, nationality="japanese", regions=REGIONS):
    values = np.reshape([*by_year.values()], (len(by_year), 1, -1)).astype(float)
    return rows_of(measure, values, year=[*by_year], nationality=[nationality], region=regions)


PEOPLE = indicator("population", {2020: [700, 100, 200, 400]}, "total", ["00", *REGIONS])


@pytest.mark.parametrize("whom", ["japanese", "total"])
@pytest.mark.parametrize(("measure", "section"), [("births", "fertility"), ("deaths", "mortality")])
def test_the_first_years_shares(measure, section, whom):
    def figures_with(year, **settings):
        assumed = pd.concat([PEOPLE, indicator(measure, {2021: [2, 3, 5], 2022: [1, 1, 1]}, whom)])
        seen = indicator(measure, {year - 1: [1, 1, 1], year: [1, 1, 2], 2021: [1, 1, 1]})
        return Figures(
            lambda judge: check_first_year(assumed, seen, tiny.settings(**settings), judge)
        )

    figures_with(2017)[f"the first year's share of {measure} over that of 2017"].has(
        "the projection", [0.8, 1.2, 1], region=REGIONS
    )
    assert not figures_with(2016).cases
    assert not figures_with(2017, **{section: {"gap_measure": "none"}}).cases


@pytest.mark.parametrize(("whom", "gaps"), [("japanese", [1, 0, -1]), ("total", [0.5, 0, -0.5])])
def test_moves_are_set_beside_those_of_the_same_people(whom, gaps):
    assumed = pd.concat([PEOPLE, indicator("net_internal", {2021: [2, 0, -2]}, whom)])
    seen = [
        indicator("net_internal", {2019: [1, 0, -1], 2020: [1, 0, -1]}),
        indicator("net_internal", {2020: [2, 0, -2]}, "total"),
    ]
    Figures(lambda judge: check_main_course(assumed, pd.concat(seen), judge))[
        "the first ten years' net migration rate less that of the last ten observed"
    ].has("the projection", np.divide(gaps, [100, 200, 400]), region=REGIONS)


def test_the_main_projections_long_run():
    def national(measure, by_year, nationality="total"):
        return indicator(measure, by_year, nationality, ["00"])

    assumed = [
        PEOPLE,
        national("tfr_vital", {2020: 1.3, 2050: 1.9}),
        national("net_international", {2029: 1, 2030: 9, 2040: 18, 2041: 1}, "foreign"),
        indicator("net_internal", {2021: [1, 2, -3], 2030: [3, 2, -5], 2031: [9, 9, 9]}),
    ]
    seen = [
        national("tfr_vital", {2019: 1.0, 2020: 1.4, 2021: 1.2}),
        national("net_international", {year: year - 2011 for year in range(2010, 2021)}, "foreign"),
        indicator("net_internal", {2010: [9, 9, 9], 2011: [0, 0, 0], 2020: [2, 0, -2]}),
    ]
    figures = Figures(lambda judge: check_main_course(pd.concat(assumed), pd.concat(seen), judge))
    source = "the projection"
    figures["the main projection's last TFR less the last observed one"].has(
        source, 0.7, year=[2050]
    )
    figures["the main projection's net inflow over the mean of the last ten observed years"].has(
        source, [2, 4], year=[2030, 2040]
    )
    figures["the first ten years' net migration rate less that of the last ten observed"].has(
        source, [0.01, 0.01, -0.0075], region=REGIONS
    )


def test_years_that_were_observed_are_no_break_with_the_past():
    def table(tfr, moves):
        rows = [indicator("tfr_vital", tfr, "total", ["00"]), indicator("net_internal", moves)]
        return pd.concat([PEOPLE, *rows])

    assumed = table({2020: 1.4, 2022: 1.5}, {2021: [9, 0, -9], 2022: [9, 0, -9]})
    seen = table({2022: 1.5, 2030: 1.0}, {2020: [0, 0, 0], 2022: [9, 0, -9]})
    assert not messages(lambda judge: check_main_course(assumed, seen, judge))


@pytest.mark.parametrize(
    ("role", "column"), [("foreign_inflow_ages", "share"), ("moves_by_age", "in_migrants")]
)
def test_the_shares_of_young_and_of_old_migrants(role, column):
    by_age = {-1: 9, 0: 1, 14: 1, 15: 2, 39: -3, 40: 1, 79: 1, 80: 1}
    table = named("a.csv", {"age": [*by_age]}, **{column: [*by_age.values()]})
    figures = Figures(lambda judge: check_migration_ages({role: table}, tiny.settings(), judge))
    for ages, share in (("15 to 39", 0.5), ("80 and over", 0.1)):
        figures[f"the share at ages {ages}"].has("a.csv", share, measure=[column])


@pytest.mark.parametrize(("unit", "size"), [(1000, 60_000), (1, FEWEST_IN_REACH / 0.03)])
def test_added_migrants_against_the_people_of_their_ages(unit, size):
    added = [{"years": [2030, 2031], "ages": [7, 10], "per_year": 90}]
    local = tiny.settings(local={"05": {"added_migrants": added}}).local
    axes = {"age": [0, 5, 10, 15], "region": ["01", "05"]}
    counts = np.tile(unit * np.array([[9, 1], [9, 5], [9, 10], [9, 40]]), (2, 2, 1, 1))
    Figures(lambda judge: check_added_migrants(local, axes, counts, judge))[
        "a year's added migrants over the area's people of those ages"
    ].has("local.05.added_migrants", 90 / size, region=["05"], year=[2030])


@pytest.mark.parametrize(
    ("role", "column", "ages"),
    [("mortality", "qx", [0, 100, 101]), ("fertility", "fertility_rate", [17, 18, 44, 45])],
)
def test_rates_that_were_rounded_to_nothing(role, column, ages):
    inputs = {role: named("a.csv", {"age": ages}, **{column: 0})}
    (line,) = messages(lambda judge: check_levels(inputs, CENSUS, judge))
    assert line.startswith(f"rounded_rates: a.csv: {column} is 0 in 2 cells, the first at age ")
    assert f"age {ages[len(ages) - 3]}. " in line


def test_healthy_life_expectancy_is_not_life_expectancy():
    def figures_in(year):
        axes = {"year": [year], "sex": SEXES, "region": REGIONS}
        table = named("a.csv", axes, life_expectancy=[[71, 72, 74], [75, 76, 76]])
        return Figures(lambda judge: check_series({"life_expectancy": table}, CENSUS, judge))

    figures_in(2000)["the prefectures' median"].has("a.csv", [72, 76], sex=SEXES)
    assert "the prefectures' median" not in figures_in(1999)
