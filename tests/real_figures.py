"""Sums and gaps of results, and the published figures to set beside them."""

import pandas as pd

from support import JAPAN, ROOT

KEYS = ["year", "nationality", "sex", "age"]


def official(name):
    return pd.read_csv(JAPAN / f"tidy/ipss2023_{name}.csv", dtype={"region": str})


def summed(table, *keys):
    table = pd.read_parquet(table) if not isinstance(table, pd.DataFrame) else table
    return table.groupby(list(keys))["population"].sum()


def gap(ours, theirs):
    return (100 * (ours / theirs - 1)).dropna().abs()


def census2025():
    counted = pd.read_csv(JAPAN / "tidy/census2025_known_nationality.csv", dtype={"region": str})
    return counted.pivot(index="region", columns="nationality", values="population")


def households2025():
    counted = pd.read_csv(ROOT / "resources/household_counts.csv", dtype={"region": str})
    return counted.query("year == 2025").set_index("region")["households"]
