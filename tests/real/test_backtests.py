"""Projections from past censuses, scored against the later ones."""

import numpy as np
import pandas as pd
import pytest

from real_figures import census2025, gap, summed
from suikei.sources.read import read_files
from support import JAPAN, needs_data, write_settings

pytestmark = needs_data


@pytest.mark.parametrize("step", [1, 5])
def test_rates_calibrated_on_2015_to_2020_give_back_the_2020_census(real, step, tmp_path):
    future = ["fertility", "mortality", "foreign_inflow_ages", "japanese_migration"]
    hidden = dict.fromkeys(["margin_ages", "margin_nationality_ages", *future])
    settings = {
        "extends": "japan2020.yaml",
        "base_year": 2015,
        "end_year": 2020,
        "step": step,
        "inputs": hidden,
    }
    settings |= {
        "migration": {"period_weights": [1], "recent_weight": 0},
        "international": {"foreign_inflow": {}},
    }
    results = real(write_settings(tmp_path / "own.yaml", settings), "medium/checks.json")
    ours = pd.read_parquet(results / "medium/population.parquet").query("year == 2020")
    census = read_files([JAPAN / "published/census2020_table2-1.xlsx"]).query(
        "nationality == 'total' and region != '00'"
    )
    known = census.query("age >= 0").assign(
        population=lambda rows: (
            rows["population"]
            * census.groupby(["region", "sex"])["population"].transform("sum")
            / rows.groupby(["region", "sex"])["population"].transform("sum")
        )
    )
    cohorts = [
        summed(each.assign(age=np.minimum(each["age"] // 5, 18)), "region", "sex", "age")
        for each in (ours, known)
    ]
    shares = [each / each.groupby(["sex", "age"]).transform("sum") for each in cohorts]
    assert gap(*shares).mean() < gap(*cohorts).mean() < 1.2
    # Past 60 a cohort's gap is left as an error of mortality, so only the others are calibrated.
    assert gap(*shares).loc[:, :, 1:12].mean() < 0.4


def test_backtest(real):
    results = real("backtest.yaml", "backtest/backtest.xlsx")
    errors = pd.read_csv(results / "backtest/errors.csv").query(
        "origin == 'all' and basis == 'share' and by == 'total'"
    )
    mape = errors.set_index(["model", "horizon"])["mape"]
    assert mape["baseline"][[5, 10]].tolist() == pytest.approx([0.80, 1.77], rel=0.03)
    assert (mape["default"][[5, 10]] < 0.85 * mape["baseline"][[5, 10]]).all()
    assert (mape["default"][[5, 10, 20]] <= [0.605, 1.25, 2.80]).all()
    assert errors.set_index(["model", "horizon"])["mean_error"]["default", 20] <= 1.25
    beside = pd.read_csv(results / "backtest/official.csv").set_index(["model", "by"])["mape"]
    assert beside["official"][["total", "cell"]].tolist() == pytest.approx([0.50, 1.8], rel=0.02)
    assert (beside["default"] < beside["official"])[["share", "cell"]].all()
    ranges = pd.read_csv(results / "backtest/ranges.csv").query("level == 80")
    held = ranges.set_index(["horizon", "area", "group"])["coverage"]
    assert 76 <= held["all", "prefectures", "total"] <= 91
    assert held[:, "prefectures", "total"][["5", "10", "20"]].between(76, 93).all()
    assert held["all", "13", "total"] >= 45
    assert held["all", "prefectures", "65+"] >= 76
    assert held["all", "00", "15-64"] >= 66


def test_the_2025_census_is_a_test_beside_ipss(real):
    results = real("backtest2025.yaml", "backtest/backtest.xlsx")
    assert pd.read_csv(results / "backtest/errors.csv")["horizon"].max() == 2020 - 1990
    test = pd.read_csv(results / "backtest/test.csv").query("by == 'share' and origin == 2020")
    mape = test.set_index("model")["mape"]
    assert mape["official"] == pytest.approx(0.48, abs=0.005)
    assert mape["default"] <= 0.45
    homes = pd.read_csv(results / "backtest/test.csv").query("by == 'households_prefecture'")
    mape = homes.query("origin == 2020").set_index("key")["mape"]
    assert 0.1 < mape["households"] <= 1.2 and 0.1 < mape["one_person"] <= 2.8


@pytest.mark.parametrize(("cutoff", "most"), [(2020, 0.45), (2023, 0.40), (2024, 0.30)])
def test_updates_at_the_2025_census(real, cutoff, most):
    results = real("japan2025.yaml", "medium/checks.json", config=[f"data_cutoff={cutoff}"])
    totals = summed(results / "medium/population.parquet", "year", "region")
    assert totals[2020].sum() == pytest.approx(126_146_099)
    ours, counted = totals[2025], census2025()["total"]
    assert gap(ours / ours.sum(), counted / counted.sum()).mean() <= most
