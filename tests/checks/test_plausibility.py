"""Ordinary mistakes in a made-up country: each is refused or warned of, and sound input is not."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import small_country as country
from suikei import notes
from suikei.checks import results as plausible
from suikei.checks.assumptions import check_assumptions
from suikei.checks.inputs import check_inputs
from suikei.checks.ranges import ANY, Judge, Range, spikes
from suikei.checks.scenario_names import check_scenario_name
from suikei.errors import InputError
from suikei.language import localised
from suikei.runs import results
from suikei.settings.parse import validate
from suikei.settings.warnings import WARNINGS
from suikei.tables.cube import Cube
from suikei.tables.tidy import to_table
from support import ROOT


def outcome(check):
    """The error's text; or else the warnings' names."""
    with notes.collected() as said:
        try:
            check()
        except InputError as error:
            return str(error)
    return {warning["name"] for warning in said.warnings}


def assert_found(found, usual, expected):
    if expected in WARNINGS:
        assert expected in found - usual
    else:
        assert isinstance(found, str) and re.search(expected, found), found


def test_a_range_names_its_worst_figure_and_counts_the_others():
    limits, judge = Range("growth", "the rate", (1, 2), (0, 9), "Mend it.", ".1f"), Judge()
    with notes.collected() as said:
        judge(limits, "a.csv", [[1, 2], [np.nan, 1.5]], age=[0, 5], region=["05", "13"])
        judge(limits, "a.csv", [[0.5, 2], [1, 8]], age=[0, 5], region=["05", "13"])
        judge.stop_if_impossible()
    text = (
        "a.csv: the rate is 8.0 (age 5, Tokyo), where 1.0 to 2.0 is usual. 1 more are beyond "
        "that. Mend it."
    )
    assert [(w["name"], localised(w["message"])) for w in said.warnings] == [("growth", text)]
    judge(limits, "b.csv", [8, -0.1], year=[2020, 2021])
    judge(limits._replace(possible=ANY), "c.csv", [-99], year=[2020])
    assert re.fullmatch(
        r"b.csv: the rate is -0.1 \(2021\).*Mend it.", outcome(judge.stop_if_impossible)
    )


def test_a_spike_is_measured_from_the_nearer_neighbour():
    np.testing.assert_allclose(spikes(np.array([1.0, 2, 9, 3, 1, 4])), [0.5, 1, 3, 1, 1 / 3, 4])


def times(role, factor, rows="index == index", columns=None):
    table = country.inputs()[role].copy()
    table.loc[table.eval(rows), columns or list(table.select_dtypes(float))] *= factor
    return {role: table}


def swapped(role, key, one, other):
    table = country.inputs()[role].astype({key: str})
    return {role: table.replace({key: {one: other, other: one}})}


def of_inputs(tables, **settings):
    """With the census, and no other input: each takes time to check."""
    return outcome(lambda: check_inputs(sound("census") | tables, validate(settings)))


def sound(*roles):
    return {role: country.inputs()[role] for role in roles}


CELL = "region == '47' and sex == 'male' and age == 40"
census, moves = country.inputs()["census"], country.inputs()["moves_by_age"]
qx, deaths, births = (country.inputs()[r] for r in ("mortality", "death_rates", "birth_rates"))
foreigners = census.query("nationality == 'foreign'").drop(columns=["sex", "age"])
foreigners = (
    foreigners.groupby(["year", "nationality", "region"], observed=True).sum().reset_index()
)

LAST_CENSUSES = {"history": country.inputs()["history"].query("year >= 2015 and age >= 0")}
DEATHS_SEEN = sound("death_rates")


def estimates(japanese, total):
    return {
        "estimates": pd.DataFrame(
            {"year": 2010, "region": "00", "nationality": ["japanese", "total"]}
        ).assign(population=[japanese, total])
    }


def imputed(change):
    return {"census_imputed": change(census.astype({"sex": str}))}


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (times("census", 10, CELL), r"census.csv: .*\(male, age 40, Okinawa\)"),
        (times("census", 1.6, CELL), "census_cell"),
        (swapped("census", "region", "01", "47") | LAST_CENSUSES, "change since the census before"),
        (times("census", 1.005, "region == '01'") | LAST_CENSUSES, "census_against_series"),
        (times("census", 0.9, "region == '01'") | LAST_CENSUSES, "gap between them"),
        (swapped("census", "sex", "male", "female"), "sexes are not swapped"),
        (swapped("census", "nationality", "japanese", "foreign"), "not Japanese"),
        ({"census": census.query("age < 85")}, "cut short"),
        ({"census": census.query("region == '13'")}, "one prefecture alone"),
        ({"census": census.assign(year=2019)}, "census_year"),
        (times("history", 1e-3, "year == 2005", ["population"]), r"history.csv: .*2010"),
        (times("history", 2, "year == 2005 and age == 40 and region == '01'"), "census_cohort"),
        (times("history", 0.75, "year == 2020", ["births"]), "change in births is -2"),
        (times("history", 1.4, "year == 2019 and region == '47'", ["deaths"]), "series_jump"),
        (times("birth_rates", 0.75, "year == 2020"), "birth_rates.csv.*whole year"),
        (times("register_ages", 1.1, "year == 2018 and region == '01'"), "series_jump"),
        (times("moves_by_age", 1 / 12) | sound("history"), "whole year's moves"),
        (times("moves_by_age", 1 / 12), "share of people who move"),
        (
            {
                "moves_by_age": moves.assign(
                    in_migrants=moves["out_migrants"], out_migrants=moves["in_migrants"]
                )
            }
            | sound("history"),
            "moves_level",
        ),
        (imputed(lambda t: t.assign(sex=t["sex"].to_numpy()[::-1])), "allotted total's gap"),
        (imputed(lambda t: t.assign(age=(t["age"] + 1) % 106)), "people over those of the margin"),
        (
            {"census_nationality": foreigners.assign(region=["13", "01", "47"])},
            r"known foreigners .*\(Hokkaido\)",
        ),
        ({"census_nationality": foreigners.eval("population = population / 1e3")}, "census_tables"),
        (estimates(100.0, 98.0), r"who are Japanese is 102.0% \(2010\)"),
        ({"birth_rates": births.assign(age=births["age"] + 3)}, "fertility_ages"),
        (
            {"death_rates": deaths.rename(columns={"deaths": "exposure", "exposure": "deaths"})},
            "deaths and exposures are not swapped",
        ),
        (times("death_rates", 0.01), "observed_mortality"),
        (
            {"mortality": qx.assign(year=qx["year"] - 10)} | DEATHS_SEEN,
            "mortality_against_observed",
        ),
        (
            {"mortality": qx.assign(age=(qx["age"] + 1) % 106)} | DEATHS_SEEN,
            "mortality_against_observed",
        ),
        (
            {"mortality": qx.assign(qx=-np.log(1 - qx["qx"]))} | DEATHS_SEEN,
            "mortality_against_observed",
        ),
        (swapped("life_expectancy", "sex", "male", "female"), "women's lead"),
        (times("life_expectancy", 1.05, "region == '47'"), "regional_life_expectancy"),
        (swapped("fertility", "variant", "high", "low"), "fertility.csv: the variants"),
        (swapped("mortality", "variant", "high", "medium"), "mortality.csv: the variants"),
        ({"fertility": country.inputs()["fertility"].assign(region="13")}, "for Japan alone"),
        (
            {"vital_statistics": pd.DataFrame({"year": [2021], "region": "00", "births": 9.0})}
            | sound("history"),
            "change in births",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_in_the_inputs(tables, expected):
    assert_found(of_inputs(tables), {"not_all_prefectures"}, expected)


def test_sound_inputs_are_doubted_only_for_being_three_prefectures():
    assert of_inputs(country.inputs()) == of_inputs(LAST_CENSUSES) == {"not_all_prefectures"}
    agreeing = {"census_imputed": census, "census_nationality": foreigners} | estimates(98.0, 100.0)
    assert of_inputs(agreeing) == {"not_all_prefectures"}
    assert "unused_input" in of_inputs(sound("fertility"), fertility={"source": "hold"})
    levels = {"source": "cohort", "long_run_tfr": {"medium": 1.3, "low": 1.4}}
    assert "long_run_tfr: the variants" in of_inputs({}, fertility=levels)


@cache
def run():
    return country.Run({"step": 5, "end_year": 2030}, without=["moves_by_age", "moves_between"])


@pytest.mark.parametrize("subject", ["fertility", "mortality"])
def test_a_scenario_named_for_the_opposite_variant(subject):
    cube = getattr(run().assumed, subject)
    high = replace(run().assumed, **{subject: replace(cube, attrs={"variant": "high"})})
    assert outcome(lambda: check_scenario_name(f"{subject}_low", high)) == {"scenario_name"}
    for name in (f"{subject}_high", "inflow_low", "high_low"):
        assert not outcome(lambda name=name: check_scenario_name(name, high))


def of_assumptions(name=None, measure=None, change=None):
    assumed, judge = run().assumed, Judge()
    if name:
        cube = getattr(assumed, name)
        assumed = replace(
            assumed,
            **{name: replace(cube, values=cube.values | {measure: change(cube[measure].copy())})},
        )
    return outcome(lambda: (check_assumptions(assumed, judge), judge.stop_if_impossible()))


def at(index, factor):
    def change(values):
        values[index] *= factor
        return values

    return change


BIRTHS, DEATHS, INFLOW = (
    ("fertility", "fertility_rate"),
    ("mortality", "qx"),
    ("international", "net_migrants"),
)


@pytest.mark.parametrize(
    ("where", "change", "expected"),
    [
        (BIRTHS, at(..., 0.488), "fertility_level"),
        (BIRTHS, at(..., 5), "the TFR is"),
        (BIRTHS, at(np.s_[5:], 1.2), "fertility_jump"),
        (BIRTHS, at(np.s_[:, :, 9], 2), "fertility_ages"),
        (BIRTHS, lambda rates: np.roll(rates, 5, axis=2), "fertility_ages"),
        (DEATHS, lambda qx: qx * np.cumprod(1 - qx, axis=2), "holds qx"),
        (DEATHS, lambda qx: qx[:, ::-1], "women's lead"),
        (DEATHS, at(np.s_[5:, :, :95], 1.3), "life_expectancy_jump"),
        (DEATHS, at(np.s_[:, :, 50], 3), "mortality_ages"),
        (DEATHS, at(np.s_[:, :, :95, 2], 1.7), "regional_life_expectancy"),
        (INFLOW, at(..., 1e-4), "inflow_level"),
        (INFLOW, at(..., 20), "inflow_level"),
        (INFLOW, at(..., 100), "net inflow's share"),
        (INFLOW, at(np.s_[5:], 10), "inflow_jump"),
        (INFLOW, at(np.s_[:, 0], 0.2), "inflow_pattern"),
        (INFLOW, lambda net: np.roll(net, 20, axis=2), "inflow_pattern"),
        (("international", "net_migration_rate"), lambda rates: rates - 0.05, "japanese_migration"),
        (("international", "naturalisation_rate"), at(..., 100), "naturalisation"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_in_an_assumption(where, change, expected):
    assert_found(of_assumptions(*where, change), of_assumptions(), expected)


def test_a_merely_bold_assumption_is_not_even_doubted():
    assert (
        of_assumptions()
        == of_assumptions(*BIRTHS, at(..., 2.07 / 1.4))
        == of_assumptions(*INFLOW, at(..., 0))
        == set()
    )


@pytest.mark.parametrize(
    ("index", "factor", "expected"),
    [
        (np.s_[-1], 1.4, "nation's growth"),
        (np.s_[-1, ..., 2], 1.15, "growth"),
        (np.s_[:, 1], 20, "foreign_share"),
        (np.s_[:, :, 0, :, 2], 1.3, "sex_ratio"),
    ],
)
def test_an_implausible_result(index, factor, expected):
    def of(factor):
        cube, judge = results.population_cube(run().base, run().accounts.end), Judge()
        cube["population"][index] *= factor
        return outcome(lambda: (plausible.check_results(cube, judge), judge.stop_if_impossible()))

    assert_found(of(factor), of(1), expected)


def test_large_corrections_are_doubted():
    axes = {
        "year": [2021, 2022],
        "nationality": ["total"],
        "sex": ["total"],
        "age": [0],
        "region": ["05"],
    }
    values = {
        "adjustment": np.reshape([1.0, 5], (2, 1, 1, 1, 1)),
        "end": np.full((2, 1, 1, 1, 1), 200.0),
    }
    found = [
        outcome(lambda y=y: plausible.check_update(Cube(axes, values, {"updated_to": y}), Judge()))
        for y in (2021, 2022)
    ]
    assert found == [set(), {"large_update"}]
    size = pd.DataFrame({"year": 2030, "region": ["00", "05"], "gap_percent": [0.1, -2.5]})
    found = [
        outcome(lambda most=most: plausible.check_adjustment(size, most, Judge()))
        for most in (3, 2)
    ]
    assert found == [set(), {"large_adjustment"}]


AHEAD, BY_AGE = list(range(2021, 2031)), {"sex": country.SEXES, "age": country.AGES.tolist()}


@pytest.mark.parametrize(
    ("settings", "tables", "message"),
    [
        (
            {"international": {"rates_after": 2025}},
            {"foreign_inflow": to_table({"year": AHEAD}, net_migrants=np.arange(10.0))},
            "changes the inflow after 2025",
        ),
        (
            {},
            {
                "naturalisation": to_table(
                    {"year": list(range(2014, 2031))} | BY_AGE, naturalisation_rate=np.array(0.01)
                )
            },
            "has rows up to 2030",
        ),
        (
            {"fertility": {"foreign_tfr": 1}},
            {
                "fertility": to_table(
                    {
                        "year": [2020, *AHEAD],
                        "nationality": country.NATIONALITIES,
                        "age": country.MOTHERS.tolist(),
                    },
                    fertility_rate=np.array(0.04),
                )
            },
            "foreign_tfr .* no effect",
        ),
    ],
)
def test_what_would_have_no_effect_is_refused(settings, tables, message):
    with pytest.raises(InputError, match=message):
        country.Run(settings | {"step": 5, "end_year": 2030}, tables)


def test_every_warning_in_the_code_can_be_accepted_and_every_name_is_in_use():
    files = [path for path in (ROOT / "scripts").rglob("*.py") if path.name != "warnings.py"]
    code = "".join(path.read_text(encoding="utf-8") for path in files)
    raised = set(re.findall(r'\b(?:warn|leave_out_and_warn|Range)\(\s*"(\w+)"', code))
    assert raised == set(WARNINGS)


@pytest.mark.parametrize("role", ["birth_rates", "death_rates"])
def test_rates_that_are_only_shown_are_refused_before_any_projection(role):
    of_tokyo = {role: country.inputs()[role].assign(region="13")}
    assert "for Japan as a whole" in of_inputs(of_tokyo, observed={"rates": False})
