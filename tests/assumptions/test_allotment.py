"""Unknown ages and nationalities, in a made-up census whose truth is known."""

import numpy as np
import pandas as pd
import pytest

import small_country as country
from small_country import AGES, GROUPS, REGIONS, SEXES
from suikei.assumptions.base.build import build_base
from suikei.assumptions.internal import periods
from suikei.errors import InputError
from suikei.settings.schema import Settings
from suikei.tables.tidy import NO_AGE, to_table

# Who fails to answer: the young, city dwellers, and above all foreigners.
UNKNOWN = (
    np.array([0.02, 0.1])[:, None, None, None]
    * np.where((AGES >= 20) & (AGES < 35), 3, 1)[:, None]
    * [0.5, 1, 0.7]
)


def people(year):
    return country.truth()[year]["people"]


def census(year):
    lost = people(year) * UNKNOWN
    known = people(year) - lost
    total = np.concatenate([lost.sum(axis=(0, 2))[:, None], known.sum(axis=0)], axis=1)
    japanese = np.concatenate([0.3 * lost[0].sum(axis=1, keepdims=True), known[0]], axis=1)
    axes = {
        "year": [year],
        "nationality": ["total", "japanese"],
        "sex": SEXES,
        "age": list(range(-1, 106)),
        "region": REGIONS,
    }
    return to_table(axes, population=np.array([total, japanese]))


def imputed(year):
    everyone = people(year).sum(axis=0)
    keys = {"year": [year], "nationality": ["total"], "sex": SEXES}
    parts = [
        to_table(keys | {"age": GROUPS, "region": REGIONS}, population=country.grouped(everyone)),
        to_table(
            keys | {"age": AGES.tolist(), "region": ["00"]},
            population=everyone.sum(axis=-1, keepdims=True),
        ),
        pd.DataFrame(
            {
                "year": year,
                "nationality": ["total", "foreign"],
                "sex": "total",
                "age": NO_AGE,
                "region": "00",
                "population": [everyone.sum(), people(year)[1].sum()],
            }
        ),
    ]
    return pd.concat(
        [part.astype({"nationality": str, "sex": str, "region": str}) for part in parts],
        ignore_index=True,
    )


def register(*years):
    """It has a twentieth more foreigners than live there, and is dated 1 January."""
    stocks = [
        people(year) * np.array([1, 1.05])[:, None, None, None] for year in years for _ in (0, 1)
    ]
    axes = {
        "year": [year + lag for year in years for lag in (0, 1)],
        "nationality": country.NATIONALITIES,
        "sex": SEXES,
        "age": GROUPS,
        "region": REGIONS,
    }
    return to_table(axes, population=country.grouped(np.array(stocks)))


BOTH = pd.concat([census(2015), census(2020)], ignore_index=True)


def errors(**inputs):
    """Of the nation's foreigners, and the worst of regions' five-year ages."""
    counts = build_base({"census": census(2020)} | inputs, Settings()).counts
    np.testing.assert_allclose(counts.sum(axis=(0, 2)), people(2020).sum(axis=(0, 2)))
    assert counts.min() >= 0
    ours, true = (country.grouped(each.sum(axis=0)) for each in (counts, people(2020)))
    return counts[1].sum() / people(2020)[1].sum() - 1, np.abs(ours / true - 1).max()


def test_the_imputed_tables_are_met():
    assert errors(census_imputed=imputed(2020)) == pytest.approx((0, 0), abs=1e-5)


def test_without_them_the_census_before_shows_who_the_unknown_are():
    pro_rata, learnt = errors(), errors(census=BOTH, census_imputed=imputed(2015))
    assert pro_rata[0] < -0.1 and pro_rata[1] > 0.02
    assert abs(learnt[0]) < 0.01 and learnt[1] < 0.003


def test_or_else_the_register():
    alone = errors(register_ages=register(2020))
    assert alone[0] == pytest.approx(0.05, abs=1e-6) and alone[1] < 0.7 * errors()[1]
    in_proportion = errors(
        census=BOTH, census_imputed=imputed(2015), register_ages=register(2015, 2020)
    )
    assert abs(in_proportion[0]) < 0.005


def test_no_region_has_fewer_than_were_counted():
    counted = people(2020)[1].sum(axis=(0, 1)) * [0.5, 0.5, 1.02]
    table = pd.DataFrame(
        {"year": 2020, "region": REGIONS, "nationality": "foreign", "population": counted}
    )
    inputs = {"census": census(2020), "census_nationality": table}
    assert build_base(inputs, Settings()).counts[1, ..., 2].sum() == pytest.approx(counted[2])
    too_many = imputed(2020)
    too_many.loc[too_many["nationality"] == "foreign", "population"] *= 3
    japanese = (
        build_base(inputs | {"census_imputed": too_many}, Settings()).counts[0].sum(axis=(0, 1))
    )
    in_census = (
        census(2020).query("nationality == 'japanese'").groupby("region")["population"].sum()
    )
    assert (japanese >= in_census.to_numpy() - 1e-6).all()


def test_margins_of_the_census_before_do_not_serve_the_base():
    projected = pd.concat([imputed(2015), imputed(2015).assign(year=2020)]).query(
        "region == '00' and age >= 0"
    )
    assert errors(census=BOTH, margin_ages=projected)[1] < 0.015
    with pytest.raises(InputError, match="both are of the same census"):
        errors(margin_ages=projected)


def test_a_period_has_both_nationalities_and_its_babies_from_two_censuses():
    history = country.inputs()["history"].query("year < 2019")
    inputs = {
        "census": BOTH,
        "census_imputed": imputed(2020),
        "history": history,
        "register_flows": country.inputs()["register_flows"],
    }
    base = build_base(inputs, Settings())
    period = periods.period(inputs, 2020, base, np.ones((2, 106, 3)), country.INFLOW_SHARE)
    assert period.is_observed.all()
    np.testing.assert_allclose(
        period.start.sum(axis=(1, 2)), people(2015).sum(axis=(1, 2)), rtol=0.02
    )
    born = sum(country.truth()[year]["born"] for year in range(2016, 2021))
    shares = period.births.sum(axis=1) / period.births.sum(axis=(1, 2))[:, None]
    np.testing.assert_allclose(shares, born / born.sum(axis=1, keepdims=True), rtol=0.02)
