"""A base of some prefectures never takes Japan's counts for its own."""

import pandas as pd
import pytest

from suikei.assumptions import observed, stocks
from suikei.tables.geography import PREFECTURES
from suikei.tables.tidy import SEXES, to_table

ALL = list(PREFECTURES)


@pytest.mark.parametrize(
    ("regions", "births"), [(ALL, {2023: 500, 2024: 600}), (ALL[:4], {2023: 40})]
)
def test_births(regions, births):
    own = to_table({"year": [2023], "region": ALL}, births=10.0)
    japan = to_table({"year": [2023, 2024], "region": ["00"]}, births=[[500.0], [600]], tfr=1.2)
    inputs = {"vital_statistics": pd.concat([own, japan], ignore_index=True)}
    assert observed.national_events(inputs, "births", regions) == births
    assert observed.national_events(inputs, "tfr", regions) == {2023: 1.2, 2024: 1.2}


@pytest.mark.parametrize(("regions", "count"), [(ALL, 1000), (ALL[:4], 80)])
def test_foreigners(regions, count):
    axes = {"year": [2023], "nationality": ["foreign"], "sex": SEXES, "region": ["00", *ALL]}
    inputs = {"estimates": to_table(axes, population=[500.0, *[10] * 47])}
    assert stocks.foreigners(inputs, "estimates", 2023, regions) == count
