"""A figure that a file lacks never counts as zero unnoticed."""

import numpy as np
import pytest

import small_country as country
from small_country import REGIONS, SEXES, Run
from suikei.assumptions import observed
from suikei.errors import InputError
from suikei.notes import collected
from suikei.sources.requirements import read_as
from suikei.tables.tidy import to_table, write_table

AGES = country.AGES.tolist()


def as_read(role, table, folder):
    write_table(table, folder / f"{role}.csv")
    return {role: read_as(role, [folder / f"{role}.csv"])}


def emptied(table, column, cell):
    return table.assign(**{column: table[column].mask(table.eval(cell))})


@pytest.mark.parametrize(
    ("role", "column"),
    [
        ("foreign_inflow_ages", "share"),
        ("japanese_migration", "net_migration_rate"),
        ("naturalisation", "naturalisation_rate"),
    ],
)
def test_a_table_by_age_needs_both_sexes(role, column, tmp_path):
    table = to_table({"sex": ["male"], "age": AGES}, **{column: np.array(1 / len(AGES))})
    with pytest.raises(InputError, match=f"{role}.csv: {column} is missing for sex female"):
        as_read(role, table, tmp_path)
    with pytest.raises(InputError, match=f"{column} is missing for sex female"):
        Run(tables={role: table})


def test_rates_are_zero_beyond_the_tables_ages():
    table = to_table({"sex": SEXES, "age": AGES[20:60]}, naturalisation_rate=np.array(0.01))
    rates = Run(tables={"naturalisation": table}).assumed.international["naturalisation_rate"]
    assert rates[0, 1].tolist() == [0] * 20 + [0.01] * 40 + [0] * 46


@pytest.mark.parametrize("column", ["immigrants", "emigrants"])
@pytest.mark.parametrize("cells", ["year == 2016 and region == '13'", "year == 2016"])
def test_an_empty_cell_of_the_register_is_refused(column, cells, tmp_path):
    table = emptied(country.inputs()["register_flows"].assign(emigrants=5.0), column, cells)
    with pytest.raises(InputError, match=f"register_flows.csv: {column} is missing for year 2016"):
        Run(tables=as_read("register_flows", table, tmp_path))


def test_one_sex_does_not_stand_for_both():
    axes = {"year": [2019, 2020], "nationality": ["total"], "sex": SEXES, "region": REGIONS}
    table = to_table(axes, births=np.array(10.0))
    table = emptied(table, "births", "year == 2020 and region == '13' and sex == 'male'")
    series = observed.by_year(table, "births", "total", {"region": REGIONS})
    assert {year: each.tolist() for year, each in series.items()} == {2019: [20, 20, 20]}


def test_a_death_rate_may_be_empty_only_where_nobody_lived():
    table = country.inputs()["death_rates"]
    table = table.assign(death_rate=table["deaths"] / table["exposure"]).drop(columns="deaths")
    cell, settings = "year == 2020 and age == 104", {"mortality": {"source": "hold"}}
    table = emptied(table, "death_rate", cell)
    with pytest.raises(InputError, match="death_rate is missing for year 2020, sex male, age 104"):
        Run(settings, {"death_rates": table})
    nobody = table.assign(exposure=table["exposure"].mask(table.eval(cell), 0))
    assert np.isfinite(Run(settings, {"death_rates": nobody}).accounts.end).all()


@pytest.mark.parametrize("role", country.inputs())
def test_an_emptied_cell_is_refused_or_noted_or_changes_nothing(role, tmp_path):
    def outcome(table):
        with collected() as notes:
            run = Run({"step": 5, "migration": {"model": "rogers"}}, as_read(role, table, tmp_path))
        return run.accounts.end, set(notes)

    table, rng = country.inputs()[role], np.random.default_rng(0)
    usual, usual_notes = outcome(table)
    latest = table[table["year"] == 2020] if "year" in table else table
    for column in table.select_dtypes(float):
        damaged = table.copy()
        damaged.loc[rng.choice(latest.index[latest[column] > 0]), column] = np.nan
        try:
            end, notes = outcome(damaged)
        except InputError as error:
            assert f"{role}.csv" in str(error)
        else:
            assert notes - usual_notes or np.array_equal(end, usual), column
