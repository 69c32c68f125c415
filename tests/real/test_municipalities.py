"""The municipalities on the real data, against the censuses and IPSS."""

import re

import numpy as np
import pandas as pd
import pytest

from real_figures import KEYS, gap, summed
from suikei.sources.read import read_files
from support import JAPAN, ROOT, needs_data
from workbooks import sheets

pytestmark = needs_data


def test_municipalities(real):
    results = real("municipalities.yaml", "medium/municipalities", "backtest/errors.csv")
    towns = pd.read_parquet(results / "medium/population.parquet")
    assert towns["region"].nunique() == 1741 and towns["year"].max() == 2050
    by_prefecture = summed(towns.assign(region=towns["region"].str[:2]), "region", *KEYS)
    np.testing.assert_allclose(
        by_prefecture,
        summed(results / "medium/prefectures.parquet", "region", *KEYS),
        rtol=0,
        atol=1e-6,
    )
    census = summed(
        read_files([JAPAN / "published/census2020_table2-7-1.csv"]).query("region.str.len() == 5"),
        "region",
    )
    np.testing.assert_allclose(summed(towns, "year", "region")[2020], census, rtol=0, atol=1e-4)
    books = sorted((results / "medium/municipalities").glob("*.xlsx"))
    printed = {
        row[0]: row[2]
        for book in books
        for row in list(sheets(book).values())[1]
        if re.fullmatch(r"\d{5}", str(row[0]))
    }
    assert len(books) == 47 and printed == census.to_dict()
    beside = (
        pd.read_csv(results / "backtest/official.csv")
        .query("level == 'municipality' and by == 'total'")
        .set_index("model")
    )
    assert (beside["cases"] == 1659).all()
    assert beside["mape"]["official"] == pytest.approx(1.71, abs=0.005)


def test_towns_backtest_and_the_errors_that_ship(real):
    results = real("backtest_towns.yaml", "backtest/backtest.xlsx") / "backtest"
    errors = pd.read_csv(results / "errors.csv", dtype={"origin": str, "key": str})
    mape = errors.query("by == 'town_area' and key == 'others'").set_index(["origin", "horizon"])
    for origin, most in {2005: 6.5, 2010: 3.45, 2015: 1.60}.items():
        assert mape["mape"][str(origin), 2020 - origin] <= most
    homes = errors.query("by == 'households_municipality' and origin == '2015'").set_index("key")
    assert (homes["mape"][["households", "one_person"]] <= [2.8, 7]).all()
    held = pd.read_csv(results / "coverage.csv").query("group == 'municipalities'")
    assert len(held) == 4 and held["coverage"].between(70, 90).all()
    # After a change of method, copy the backtest's file to resources/.
    fitted, shipped = (pd.read_csv(f / "town_errors.csv") for f in (results, ROOT / "resources"))
    np.testing.assert_allclose(shipped, fitted, rtol=0.03, atol=0.01)


def towns_error(results):
    """At the 2020 census, over IPSS's cities, towns and villages, from the publishers' files."""
    official = read_files([JAPAN / "published/ipss2018_regional.csv"])
    codes = set(official[official["class"].astype(str).isin(["1", "2", "3"])]["region"])
    counted = summed(read_files([JAPAN / "published/census2020_table2-7-1.csv"]), "region")
    ours = summed(results / "medium/population.parquet", "year", "region")[2020]
    errors = gap(ours[ours.index.isin(codes)], counted)
    assert len(errors) >= 1657
    return errors.mean()


@pytest.mark.parametrize(("cutoff", "most"), [(2015, 1.65), (2018, 1.30)])
def test_towns_from_2015_at_the_2020_census(real, cutoff, most):
    config = [f"data_cutoff={cutoff}", "end_year=2020"]
    assert towns_error(real("municipalities2025.yaml", "medium/checks.json", config=config)) <= most
