"""Towns' ranges and their backtest, on made-up errors whose law is known."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.evaluation import backtest, town_backtest, town_ranges
from suikei.evaluation.intervals import Errors
from suikei.evaluation.town_ranges import PastErrors
from suikei.settings.parse import validate
from suikei.tables.cube import Cube
from suikei.tables.metadata import Provenance
from support import ROOT

PAST = PastErrors(*np.array([[100, 10_000], [-2, -1], [1, 0.5], [10, 10]], float))
TOWNS = ["05201", "05202", "07546", "13101"]


def drawn_errors(seed=0):
    """Per year they are even from -3 to +1 per cent in villages, and half that in cities."""
    rng, count = np.random.default_rng(seed), 12_000
    origin, size = rng.choice([2005, 2010, 2015], count), rng.choice([500.0, 50_000], count)
    horizon = 5 * rng.integers(1, (2020 - origin) // 5 + 1)
    yearly = rng.uniform(-0.03, 0.01, count) * np.where(size > 500, 0.5, 1)
    return Errors(origin, horizon, size, horizon * yearly)


def test_each_size_has_its_own_quantiles():
    expected = [[500, 50_000], [-2.6, -1.3], [0.6, 0.3], [15, 15]]
    assert_allclose(PastErrors.fit(drawn_errors()), expected, atol=0.05)
    assert not PastErrors.fit(Errors._make(each[:19] for each in drawn_errors())).size.size


def test_ends_by_hand():
    totals, ahead = np.array([10, 1000, 1e6, 1000, 0.5]), np.array([5, 10, 5, 15, 5])
    lower, upper = PAST.ends(totals, ahead)
    assert_allclose(lower / totals, np.exp([-0.1, -0.15, -0.05, np.nan, np.nan]))
    assert_allclose(upper / totals, np.exp([0.05, 0.075, 0.025, np.nan, np.nan]))


def test_the_shipped_ranges_hold_the_projection_and_grow_with_it():
    past, totals = PastErrors.read(ROOT / "resources/town_errors.csv"), np.geomspace(1, 4e6, 500)
    lower, upper = past.ends(totals, np.c_[[5, past.reach]])
    assert (lower < totals).all() and (totals < upper).all()
    assert (np.diff([lower, upper]) > 0).all()


@pytest.mark.parametrize(
    "rows", ["", "9,-1,1,x", "9,-1,,15", "9,1,-1,15", "9,-1,1,15\n8,-1,1,15", "0,-1,1,15"]
)
def test_a_bad_table_of_errors_is_refused(rows, tmp_path):
    (tmp_path / "own.csv").write_text(f"size,lower,upper,years\n{rows}\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"own\.csv: is no table of towns' past errors"):
        PastErrors.read(tmp_path / "own.csv")


def test_who_has_a_range():
    axes = {"year": [2020, 2025, 2030, 2035], "nationality": ["total"], "sex": ["male", "female"]}
    people = np.ones((4, 1, 2, 1, 4)) * [50, 0, 50, 5000]
    caveats = Provenance(caveats={"07546": ["evacuated"], "05201": ["few_people"]}).stored()
    population = Cube(axes | {"age": [0], "region": TOWNS}, {"population": people}, attrs=caveats)
    table = town_ranges.of_scenario(population, PAST, validate({}))
    assert table[["year", "region"]].to_numpy().tolist() == [
        [year, town] for year in (2025, 2030) for town in ("05201", "13101")
    ]
    assert_allclose(table["lower"], [100, 1e4, 100, 1e4] * np.exp([-0.1, -0.05, -0.2, -0.1]))
    assert table.attrs == {"start": 2020, "tested_years": 10}
    for reason, settings in {
        "closed": {"migration": {"closed": True}},
        "local": {"local": {"13": {"tfr": {2030: 2.0}}}},
    }.items():
        table = town_ranges.of_scenario(population, PAST, validate(settings))
        assert table.empty and table.attrs == {"withheld": reason}


def test_an_origin_is_scored_by_the_others_errors_and_no_farther_than_they_reach():
    found = drawn_errors()
    table = town_backtest.outcomes(found)
    rows = {row[3]: row[4:7] for row in town_backtest.held_by_horizon(table)}
    assert list(rows) == [5, 10, "all"]
    assert_allclose(rows["all"], [80, 10, 10], atol=1)
    shifted = found._replace(log_error=found.log_error - (found.origin == 2015))
    rows = town_backtest.held_by_origin(town_backtest.outcomes(shifted))
    assert rows[2] == (2015, "municipalities", 0, (found.origin == 2015).sum())


def test_the_lean_is_of_shares_with_fukushima_apart():
    def cells(*totals):
        return np.ones((1, 2, 2, 1)) * np.array(totals) / 4

    base = Population(2015, ["total"], [0, 5], TOWNS, cells(999, 1000, 50, 2999))
    trial = backtest.Trial(base, cells(220, 180, 600, 1600), cells(100, 100, 100, 800))
    rows = pd.DataFrame(town_backtest.errors("default", [trial]), columns=backtest.ERROR_COLUMNS)
    rows = rows[rows["origin"] == 2015].set_index(["by", "key"])
    expected = {
        ("town_area", "others"): [20 / 3, 0, 3],
        ("town_area", "07"): [200, 200, 1],
        ("town_size", 0): [10, 10, 1],
        ("town_size", 1000): [5, -5, 2],
        ("town_age", 0): [20 / 3, 0, 3],
        ("town_age", 5): [20 / 3, 0, 3],
    }
    assert list(rows.index) == list(expected)
    assert_allclose(rows[["mape", "mean_error", "cases"]], list(expected.values()), atol=1e-9)
    found = town_backtest.errors_of_totals([trial])
    assert_allclose(found[2:], [[220, 180, 1600], np.log([100 / 220, 100 / 180, 0.5])])
