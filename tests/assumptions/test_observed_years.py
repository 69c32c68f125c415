"""Observed years come before assumptions, which carry on from the last of them."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import small_country as country
from small_country import AGES, MOTHERS, REGIONS, SEXES
from suikei.assumptions.base.build import build_base
from suikei.assumptions.fertility.build import build_fertility
from suikei.assumptions.international.build import build_international
from suikei.assumptions.mortality.build import build_mortality
from suikei.errors import InputError
from suikei.methods.joining import joined
from suikei.settings.parse import validate
from suikei.tables.tidy import to_table

AHEAD = list(range(2015, 2041))
NO_MOVES = ["moves_by_age", "moves_between"]


@cache
def from_2015():
    """Tables made in 2015, which the years up to 2020 have proved wrong."""
    census = to_table(
        {
            "year": [2015],
            "nationality": country.NATIONALITIES,
            "sex": SEXES,
            "age": AGES.tolist(),
            "region": REGIONS,
        },
        population=country.truth()[2015]["people"],
    )
    fertility = to_table(
        {"year": AHEAD, "age": MOTHERS.tolist()},
        fertility_rate=1.2 * country.births_per_woman(2020),
    )
    mortality = to_table(
        {"year": AHEAD, "sex": SEXES, "age": AGES.tolist()},
        qx=1 - np.exp(-0.8 * country.hazard(2020)),
    )
    return country.inputs() | {"census": census, "fertility": fertility, "mortality": mortality}


def built(settings=None, without=(), **tables):
    inputs = {role: table for role, table in (from_2015() | tables).items() if role not in without}
    settings = validate({"end_year": 2040, "base": {"by_nationality": False}} | (settings or {}))
    base = build_base(inputs, settings)
    deaths = build_mortality(inputs, settings, base)
    abroad = build_international(inputs, settings, base, deaths)
    births = build_fertility(inputs, settings, base, deaths, abroad)
    tfr = pd.DataFrame(births["fertility_rate"][:, 0].sum(axis=1), AHEAD, ["00", *REGIONS])
    odds = deaths["qx"][:, 0, 70, 0] / (1 - deaths["qx"][:, 0, 70, 0])
    return (
        tfr,
        pd.Series(odds, AHEAD),
        pd.Series(abroad["net_migrants"].sum(axis=(1, 2)), AHEAD[1:]),
    )


def test_joining_by_hand():
    path = joined(np.full(8, 10.0), range(8), {1: 3.0, 3: 6.0}, np.array(-4.0), 2)
    assert path[1:].tolist() == [3, 4.5, 6, 8, 10, 10, 10]


def test_a_table_gives_way_to_observed_years_and_is_rejoined():
    tfr, odds, _ = built({"observed": {"rejoin_years": 10}})
    np.testing.assert_allclose(
        tfr["00"][[2016, 2020, 2025, 2030, 2040]], [1.44, 1.4, 1.54, 1.68, 1.68]
    )
    hazard = country.hazard(2020)[0, 70]
    seen, assumed = hazard / (1 - hazard / 2), np.expm1(0.8 * hazard)
    np.testing.assert_allclose(odds[[2020, 2025, 2030]], [seen, (seen * assumed) ** 0.5, assumed])


def test_a_replay_keeps_its_tables():
    tfr, odds, inflow = built(
        {"observed": {"rates": False}, "international": {"foreign_inflow": {2016: 50}}}
    )
    np.testing.assert_allclose(tfr["00"], 1.68)
    np.testing.assert_allclose(odds, np.expm1(0.8 * country.hazard(2020)[0, 70]))
    np.testing.assert_allclose(inflow, 50)


@pytest.mark.parametrize("source", ["table", "hold"])
def test_counts_give_the_level_of_years_that_have_no_ages_yet(source):
    """The true rates fall by 0.01 and about 1% a year, and only the counts tell."""
    known = {
        role: from_2015()[role].query("year <= 2016") for role in ("birth_rates", "death_rates")
    }
    history = from_2015()["history"].drop(columns="tfr")
    settings = {"fertility": {"source": source}, "mortality": {"source": source}}
    tfr, odds, _ = built(
        settings | {"base": {}, "fertility": {"source": source, "foreign_tfr": 1e-6}},
        history=history,
        **known,
    )
    gap = np.average(
        country.FERTILITY_GAP, weights=country.truth()[2018]["people"][0, 1, 25:35].sum(axis=0)
    )
    assert tfr["00"][2019] == pytest.approx(1.41 * gap, rel=0.015)
    hazard = country.hazard(2019)[0, 70]
    assert odds[2019] == pytest.approx(np.expm1(hazard), rel=0.04)


def test_a_published_tfr_serves_where_births_cannot():
    later = pd.DataFrame({"year": [2022], "region": "00", "tfr": 1.0})
    tfr = built(
        {"fertility": {"source": "hold", "long_run_tfr": {"medium": 1.5}, "long_run_year": 2032}},
        vital_statistics=later,
    )[0]
    np.testing.assert_allclose(tfr["00"][[2020, 2021, 2022, 2027, 2040]], [1.4, 1.2, 1, 1.25, 1.5])


def test_regions_follow_their_observed_tfr_and_then_narrow():
    later = pd.DataFrame({"year": 2022, "region": REGIONS, "tfr": [1.0, 1.0, 2.0]})
    tfr = built({"fertility": {"gap_years": 10}}, vital_statistics=later)[0]
    assert (tfr["47"] / tfr["01"])[[2020, 2022]].tolist() == pytest.approx([1.3, 2])
    gap = tfr["47"] / tfr["00"] - 1
    assert gap[2032] == pytest.approx(0.8 * gap[2022])


def test_the_inflow_goes_straight_from_the_last_observed_year_to_the_next_stated_one():
    def to_september(year):
        return 300 * 1.04 ** (year - 1970) * (0.75 + 0.25 / 1.04)

    last = to_september(2020)
    inflow = built({"international": {"foreign_inflow": {2016: 9, 2030: 1000}, "scale": 2}})[2]
    np.testing.assert_allclose(
        inflow[[2017, 2020, 2025, 2035]], [to_september(2017), last, last + 1000, 2000]
    )
    inflow = built({"international": {"foreign_inflow": {2016: 0}}})[2]
    np.testing.assert_allclose(inflow[[2021, 2024, 2025]], [0.8 * last, 0.2 * last, 0], atol=1e-9)


def test_the_estimates_give_the_inflow_less_natural_change():
    estimates = to_table(
        {
            "year": [2021, 2022],
            "nationality": ["total", "japanese"],
            "sex": SEXES,
            "region": REGIONS,
        },
        population=np.array([[9000, 8000], [9100, 7950.0]])[..., None, None],
    )
    natural = country.truth()[2020]["born"][1].sum() - 55
    assert built(estimates=estimates)[2][2022] == pytest.approx(6 * 150 - natural)


def test_paths_reasoned_from_later_years_are_hidden():
    def settings(cutoff):
        return {
            "data_cutoff": cutoff,
            "observed": {"paths_as_of": 2025},
            "fertility": {
                "source": "hold",
                "variant": "high",
                "long_run_tfr": {"high": 2},
                "long_run_year": 2030,
            },
            "international": {"foreign_inflow": {2030: 7}},
        }

    (tfr, _, inflow), (hidden_tfr, _, hidden_inflow) = built(settings(2025)), built(settings(2024))
    assert (tfr["00"][2040], inflow[2040]) == pytest.approx((2, 7))
    mean = np.mean([country.truth()[year]["inflow"] for year in range(2014, 2020)])
    assert (hidden_tfr["00"][2040], hidden_inflow[2040]) == pytest.approx((1.4, mean))


def test_a_local_target_starts_after_the_last_observed_year():
    run = country.Run({"migration": {"calibrate": False}}, start=from_2015(), without=NO_MOVES)

    def births(local):
        return run.under({"local": local}).accounts.births[..., 0].sum(axis=(1, 2, 3))

    rise = births({"01": {"tfr": {2030: 3}, "net_migration_zero_by": 2030}}) / births({})
    np.testing.assert_allclose(rise[:5], 1)
    assert rise[5] > 1.05
    with pytest.raises(InputError, match="after 2020, the last that is observed"):
        births({"01": {"tfr": {2019: 3}}})


@cache
def up_to_2020(step):
    return country.Run({"step": step, "end_year": 2020}, start=from_2015(), without=NO_MOVES)


@pytest.mark.parametrize("model", ["pool", "net", "biregional"])
@pytest.mark.parametrize("step", [1, 5])
def test_observed_moves_are_the_projections_own(model, step):
    run = up_to_2020(step).under({"migration": {"model": model}})
    moves = sum(country.truth()[year]["moves"][0].sum(axis=1) for year in range(2016, 2021))
    net = run.accounts.net_internal[:, 0].sum(axis=(0, 2))
    np.testing.assert_allclose(
        net, moves.sum(axis=-1) - moves.sum(axis=-2), rtol=0.02 if model != "pool" else 1e-4
    )


def test_an_old_series_gives_way_to_the_growth_between_the_censuses():
    inputs = country.inputs()
    census = pd.concat([from_2015()["census"], inputs["census"]], ignore_index=True)
    old = inputs["register_flows"].query("year <= 2017")
    settings = {"base": {}, "end_year": 2040, "international": {"foreign_inflow": {2030: 0}}}
    inputs, settings = inputs | {"census": census, "register_flows": old}, validate(settings)
    base = build_base(inputs, settings)
    abroad = build_international(inputs, settings, base, build_mortality(inputs, settings, base))
    growth = np.diff([country.truth()[year]["people"][1].sum() for year in (2015, 2020)]).item()
    assert abroad["net_migrants"][0].sum() == pytest.approx(0.9 * growth / 5)


def test_the_inflow_settles_where_the_censuses_show_it_beyond_moves_at_home():
    inputs, truth = country.inputs(), country.truth()
    years = list(range(2016, 2021))
    moves = np.array([truth[year]["moves"][1].sum(axis=(0, 1)) for year in years])
    axes = {"year": years, "nationality": ["foreign"], "region": REGIONS}
    history = to_table(
        axes, in_migrants=moves.sum(-1)[:, None], out_migrants=moves.sum(-2)[:, None]
    )
    census = pd.concat([from_2015()["census"], inputs["census"]], ignore_index=True)
    inputs, settings = inputs | {"census": census, "history": history}, validate({"end_year": 2025})
    base = build_base(inputs, settings)
    abroad = build_international(inputs, settings, base, build_mortality(inputs, settings, base))
    inflow = (truth[2020]["people"] - truth[2015]["people"])[1].sum(axis=(0, 1)) - (
        moves.sum(-1) - moves.sum(-2)
    ).sum(0)
    register = (
        inputs["register_flows"]
        .query("year >= 2016")
        .groupby("region", observed=True)
        .sum(numeric_only=True)
    )
    inflow -= (register["births"] - register["naturalisations"]).to_numpy()
    past = abroad.attrs["past_inflow_share"]
    np.testing.assert_allclose(list(past.values()), inflow / inflow.sum())
