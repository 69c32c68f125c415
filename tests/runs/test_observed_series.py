"""Observed populations, and the observed series beside a projection's."""

import numpy as np
import pandas as pd
import pytest

from assumptions.tiny import SEXES, by_age, joined, table
from suikei.runs.indicators import rows_of, series
from suikei.runs.observed_series import beside_observed, observed_series

REGIONS = ["05", "13"]


def test_the_censuses_come_first_and_the_estimates_after_the_last_one():
    def census(year, *people):
        return by_age(year, [0, 5], regions=REGIONS, population=np.divide(people, 4))

    estimates = table(
        {"year": [2019, 2020, 2021], "sex": SEXES, "region": REGIONS}, population=[4, 45]
    )
    inputs = {
        "history": joined(census(2015, 12, 80), census(2017, 1, 1), census(2020, 2, 2)),
        "census": census(2020, 10, 85),
        "estimates": estimates,
    }
    observed = observed_series(inputs)
    assert series(observed, "population").to_dict() == {2015: 92, 2020: 95, 2021: 98}
    assert series(observed, "population", "05").to_dict() == {2015: 12, 2020: 10, 2021: 8}


def test_the_register_alone_names_the_regions():
    axes = {"year": [2015], "nationality": ["foreign"], "region": REGIONS}
    observed = observed_series({"register_flows": table(axes, deaths=[3, 40])})
    assert observed.to_numpy().tolist() == [
        ["deaths", 2015, region, "foreign", "total", deaths]
        for region, deaths in (("00", 43), ("05", 3), ("13", 40))
    ]


COMPARED = [
    ("population", "total", "total"),
    ("births", "japanese", "total"),
    ("deaths", "japanese", "total"),
    ("net_international", "foreign", "total"),
    ("tfr_vital", "total", "total"),
    ("life_expectancy", "total", "male"),
    ("life_expectancy", "total", "female"),
]


def everything(years, level):
    """Each figure is the level times the years since 2000, and differs by nationality and sex."""
    axes = {"nationality": ["total", "japanese", "foreign"], "sex": ["total", *SEXES]}
    values = level * np.subtract(years, 2000.0) * np.arange(1, 10).reshape(3, 3, 1, 1)
    measures = dict.fromkeys(measure for measure, *_ in COMPARED)
    return pd.concat(rows_of(m, values, **axes, region=["00"], year=years) for m in measures)


@pytest.mark.parametrize("step", [1, 5])
def test_events_are_compared_by_the_year_to_september_and_only_in_single_years(step):
    assumed = everything([2020, 2020 + step, 2020 + 2 * step], 2)
    both = beside_observed(assumed, everything(list(range(2019, 2021 + step)), 1))
    expected = {
        key: {2020 + step: {"assumed": 2 * n * (20 + step), "observed": n * (20 + step - lag)}}
        for key, n, lag in zip(
            COMPARED, [1, 4, 4, 7, 1, 2, 3], [0, 0.25, 0.25, 0, 0, 0, 0], strict=True
        )
        if step == 1 or key[1] == "total"
    }
    assert {key: rows.to_dict("index") for key, rows in both.items()} == expected
    assert not beside_observed(assumed, everything([2019, 2020], 1))
