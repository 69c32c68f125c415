"""Slips that look like sound input: each is named with its file or setting, and its cure."""

import numpy as np
import pandas as pd
import pytest

import small_country as country
from slips import NO_MOVES, SHORT, SOUND, of_inflow, of_inputs, said, usual
from suikei.checks.ranges import Judge
from suikei.checks.settings import check_added_migrants, check_size_power, check_weights
from suikei.runs import goals, regional
from suikei.settings.parse import validate
from suikei.settings.vision import Goal


def totals(foreign_factor):
    """The census by nationality and region, with more foreigners and as many fewer Japanese."""
    japanese, foreign = country.truth()[2020]["people"].sum(axis=(1, 2))
    moved = foreign * (foreign_factor - 1)
    return pd.DataFrame(
        {
            "year": 2020,
            "nationality": np.repeat(["japanese", "foreign"], 3),
            "region": country.REGIONS * 2,
            "population": [*(japanese - moved), *(foreign + moved)],
        }
    )


def test_known_foreigners_cannot_outnumber_the_imputed():
    text = of_inputs(census_nationality=totals(1), census_imputed=totals(0.9))
    assert text.startswith("ERROR") and "over the imputed number is 1.111" in text
    assert not of_inputs(census_nationality=totals(0.9), census_imputed=totals(1))


def test_a_base_that_misses_a_margin_is_refused():
    text = of_inputs(census_imputed=totals(1.5))
    assert text.startswith("ERROR") and "the base's foreigners over those of the margin" in text


def test_the_bases_foreigners_are_compared_with_the_register_and_the_census_before():
    register = SOUND["register_ages"].copy()
    register.loc[register.eval("nationality == 'foreign' and region == '47'"), "population"] /= 2
    assert "register_ages.csv: the base's foreigners over" in of_inputs(register_ages=register)
    earlier = SOUND["census"].assign(year=2015)
    earlier.loc[earlier.eval("nationality == 'foreign' and region == '47'"), "population"] /= 4
    text = of_inputs(census=pd.concat([earlier, SOUND["census"]]))
    assert "over those of 2015 is 4.00 (Okinawa)" in text


@pytest.mark.parametrize("shift", [-10, 5])
@pytest.mark.parametrize("role", ["foreign_inflow_ages", "japanese_migration", "moves_by_age"])
def test_a_shifted_age_profile_of_migration(role, shift):
    rates = SOUND["foreign_inflow_ages"].eval("net_migration_rate = -share / 100")
    table = SOUND.get(role, rates)
    assert "migration_ages" not in of_inputs(**{role: table})
    assert "migration_ages" in of_inputs(**{role: table.assign(age=table["age"] + shift)})


@pytest.mark.parametrize("column", ["deaths", "exposure"])
def test_swapped_sexes_are_blamed_on_the_observed_table_alone(column):
    table = SOUND["death_rates"].copy()
    table[column] = table[column].to_numpy().reshape(-1, 2, 106)[:, ::-1].ravel()
    text = of_inputs(death_rates=table, mortality=SOUND["mortality"])
    assert text.startswith("ERROR: death_rates.csv") and "sexes are not swapped" in text
    assert "mortality.csv" not in text


@pytest.mark.parametrize(("role", "last"), [("birth_rates", 49), ("death_rates", 105)])
def test_a_file_cut_off_in_its_last_year(role, last):
    text = of_inputs(**{role: SOUND[role].query("year < 2020 or age < 35")})
    assert text.startswith(f"ERROR: {role}.csv") and f"2020 at ages 35 to {last}" in text


def test_a_missing_part_of_a_download():
    history = SOUND["history"]
    assert "no rows for 2001 to 2003" in of_inputs(history=history.query("not 2000 < year < 2004"))
    assert not of_inputs(history=history.query("year % 5 == 0"))
    part = {"history": history.query("year != 2010 or region != '01' or age < 0")}
    text = said(lambda: country.Run(SHORT, part))
    assert "year 2010" in text and "download the part" in text


def test_a_register_of_the_japanese_alone():
    flows = SOUND["register_flows"].assign(nationality="japanese")
    assert "register_flows.csv: has no rows for foreign" in of_inputs(register_flows=flows)
    stated = SHORT | {"international": {"foreign_inflow": {2030: 1000}}}
    text = said(lambda: country.Run(stated, {"register_flows": flows}, NO_MOVES))
    assert "register_flows.csv: has no births of foreign residents" in text


def test_life_expectancy_that_the_settings_pass_over():
    settings = {"mortality": {"gap_measure": "deaths"}}
    assert "unused_input" in of_inputs(settings, life_expectancy=SOUND["life_expectancy"])


@pytest.mark.parametrize(  # about 2,000 a year were observed
    ("international", "expected"),
    [
        ({"foreign_inflow": {2030: 200}}, "inflow_level: international.foreign_inflow"),
        ({"foreign_inflow": {2025: 2000, 2030: 200, 2035: 2000}}, "(2030)"),
        ({"scale": 0.1}, "international.scale"),
        ({"scale": 20, "foreign_inflow": {2030: 9000}}, "ERROR: international.foreign_inflow, in"),
    ],
)
def test_an_inflow_with_a_digit_slipped(international, expected):
    assert expected in of_inflow(**international)


@pytest.mark.parametrize("path", [{2030: 0}, {2030: 600}, {2025: 1000, 2030: 400, 2035: 150}])
def test_a_bold_inflow_is_not_doubted(path):
    assert not of_inflow(foreign_inflow=path)


@pytest.mark.parametrize(
    "name",
    ["migration.period_weights", "migration.age_pattern_weights", "municipalities.period_weights"],
)
def test_weights_that_rise(name):
    def of(weights):
        section, key = name.split(".")
        return said(lambda: check_weights(validate({section: {key: weights}})))

    assert f"weights_order: {name}" in of([1, 2, 4]) and "latest period first" in of([1, 2])
    assert not of([4, 2, 1]) and not of([1, 1, 1])


@pytest.mark.parametrize("model", ["persistent", "sized_pool"])
def test_a_power_above_one_is_named(model):
    def of(power):
        migration = {"model": model, "size_power": power}
        return said(lambda: check_size_power(validate({"migration": migration})))

    assert "migration.size_power is 2" in of(2) and not of(1) and not of(None)


@pytest.mark.parametrize("code", ["31", "31201"])
def test_added_migrants_are_judged_by_the_areas_size(code):
    def of(*per_year):
        added = [{"years": [2030, 2040], "ages": [20, 39], "per_year": n} for n in per_year]
        local = validate({"local": {code: {"added_migrants": added}}}).local
        base = {"age": [0], "region": [code]}, np.full((1, 1, 1, 1), 100_000)
        return said(lambda: check_added_migrants(local, *base, Judge()))

    assert f"local.{code}.added_migrants" in of(5000) and "+3.0%" in of(1500, 1500)
    assert of(-5000) and not of(1900)


@pytest.mark.parametrize("population", [70, 700])
def test_a_goal_in_another_unit(population):
    areas = regional.prefectures(usual().assumed, usual().settings)
    text = said(
        lambda: goals.solve([areas], "01", {"01": 1}, Goal(population=population, year=2040), 2030)
    )
    assert text.startswith("ERROR: vision.goals") and "in persons" in text


@pytest.mark.parametrize("year", [17, "令和17年", "R17"])
def test_a_year_of_an_era(year):
    for own in ({"net_migration_zero_by": year}, {"tfr": {year: 1.8}}):
        assert "Western year" in said(lambda own=own: validate({"local": {"05": own}}))


def test_a_goals_fault_names_its_town():
    areas, goal = (
        regional.prefectures(usual().assumed, usual().settings),
        Goal(population=70, year=2040),
    )
    text = said(lambda: goals.solve([areas], "05201", {"01": 1}, goal, 2030, "秋田市"))
    assert "秋田市 (05201)" in text
