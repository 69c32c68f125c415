"""Nothing in a user's table is lost, and Suzuki's lesser figures are published."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from published_findings import published, summary
from suikei.analysis import cases
from suikei.analysis.findings.regions import analyse
from suikei.errors import InputError
from suikei.settings.schema import Analysis


def counts(nationality="total", size=1):
    table = pd.DataFrame(product("ab", range(0, 50, 5)), columns=["region", "age"])
    is_a, bears = table["region"] == "a", table["age"].between(20, 30)
    people = size * np.where(is_a, 1000.0, 3000)
    table = table.assign(
        population=people,
        births=people * bears * np.where(is_a, 0.08, 0.06),
        deaths=people * np.where(table["age"] < 45, 0.002, 0.1),
        to_a=people * ~is_a * 0.01,
        to_b=people * is_a * 0.02,
    )
    table.attrs["source"] = "mine.csv"
    return table.assign(sex="female", nationality=nationality)


def test_events_where_nobody_lives_are_refused():
    table = counts()
    table.loc[14, "population"] = 0
    with pytest.raises(
        InputError, match=r"mine\.csv: region b, age 20 \(total, female\) has births"
    ):
        cases.from_table(table)
    table.loc[14, ["births", "deaths", "to_a"]] = 0
    assert cases.from_table(table)["total"]["female"].population[4, 1] == 0


def test_a_stray_death_where_nobody_lives_is_only_warned_of(caplog):
    table = counts()
    table.loc[14, ["population", "births", "deaths", "to_a"]] = 0
    table.loc[14, "deaths"] = 0.0009 * table["deaths"].sum()
    assert cases.from_table(table)["total"]["female"].population[4, 1] == 0
    assert "region b, age 20" in caplog.text
    table.loc[14, "deaths"] *= 1.2
    with pytest.raises(InputError, match="region b, age 20"):
        cases.from_table(table)


def test_moves_to_no_region_are_refused():
    with pytest.raises(InputError, match=r"mine\.csv: the column to_abroad names no region"):
        cases.from_table(counts().assign(to_abroad=1.0))


def test_two_nationalities_get_their_total():
    foreign = counts("foreign", 0.25).assign(births=0.0)
    total = cases.from_table(pd.concat([counts("japanese"), foreign]))["total"]["female"]
    assert_allclose(total.population[4], [1250, 3750])
    assert_allclose(total.fertility[4], [0.064, 0.048])


def test_crude_births_growth_at_the_horizon_and_the_stable_moves():
    findings = analyse(cases.from_table(counts()), Analysis(horizon=5))
    figures = summary(findings)
    assert figures["crude_birth_rate"] == pytest.approx({"00": 0.0195, "a": 0.024, "b": 0.018})
    now, later = (
        published(findings, name).loc["all_ages"] for name in ("present", "constant_rates")
    )
    assert figures["growth_rate_at_horizon"] == pytest.approx(dict(np.log(later / now) / 5))
    women, moves = figures["stable_equivalent_women"], published(findings, "stable_moves")
    assert_allclose(moves, [[0, 0.02 * women["a"]], [0.01 * women["b"], 0]], rtol=0.03)
