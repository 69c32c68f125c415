"""The sample keeps the published headline figures, and models the rest as it says."""

from functools import cache

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from assumptions.tiny import AGES, BOTH, SEXES, in_fives, share, standard_schedule
from suikei.assumptions import sample
from suikei.methods.life_table import life_expectancy
from suikei.tables.tidy import axes_of, to_array
from support import ROOT

PREFECTURES = pd.read_csv(ROOT / "resources/headline_prefectures.csv", dtype={"region": str})
NATION = pd.read_csv(ROOT / "resources/headline_national_ages.csv")
REGIONS, YEARS = PREFECTURES["region"].tolist(), list(range(2020, 2101))
PEOPLE = {"nationality": BOTH, "sex": SEXES}
VARIANTS = {"variant": ["medium", "high", "low"], "year": YEARS}
DONE = np.minimum(np.arange(81) / 50, 1)  # everything is reached in 2070


@cache
def tables():
    return sample.build(PREFECTURES, NATION)


def figures(role, column, axes, fill=None):
    """A column, once the table is seen to have just these keys and labels."""
    rows = tables()[role]
    assert [name for name in rows if rows[name].dtype.kind != "f"] == list(axes)
    assert {k: set(v) for k, v in axes_of(rows, *axes).items()} == {
        k: set(v) for k, v in axes.items()
    }
    return to_array(rows, column, axes, fill)


def published(*columns, table=PREFECTURES):
    return table[list(columns)].to_numpy(float).T


@cache
def census():
    return figures(
        "census", "population", {"year": [2020], **PEOPLE, "age": AGES, "region": REGIONS}
    )[0]


def test_the_census_has_whole_persons_and_the_published_totals():
    people, by_sex = census(), published("males_2020", "females_2020")
    assert people.min() >= 0
    assert (people == people.round()).all()
    assert people.sum(axis=(0, 2)).tolist() == by_sex.tolist()
    broad = 100 * share(np.add.reduceat(people.sum(axis=(0, 1)), [0, 15, 65]), 0)
    assert_allclose(broad[[0, 2]], published("percent_under_15", "percent_65_plus"), atol=0.3)
    everyone = 1000 * published("males_thousands", "females_thousands", table=NATION)
    japanese = 1000 * published(
        "japanese_males_thousands", "japanese_females_thousands", table=NATION
    )
    groups = np.add.reduceat(people.sum(axis=-1), NATION["age"], axis=-1)
    assert_allclose(groups, [japanese, everyone - japanese], rtol=0.02, atol=100)
    foreigners = share(published("foreign_residents_2020")[0]) * (everyone - japanese).sum()
    assert_allclose(people[1].sum(axis=(0, 1)), foreigners, rtol=0.002)


def test_the_prefectures_own_figures_are_passed_on():
    tfr = figures("history", "tfr", {"year": [2020], "region": REGIONS})
    assert_allclose(tfr, published("tfr_2020"))
    e0 = figures(
        "life_expectancy", "life_expectancy", {"year": [2020], "sex": SEXES, "region": REGIONS}
    )
    assert_allclose(e0[0], published("e0_male_2020", "e0_female_2020"))


def test_the_registers_flows_are_in_proportion_to_foreigners():
    axes = {"year": [2019], "nationality": ["foreign"], "region": REGIONS}
    for name, rate in [("immigrants", 0.06), ("births", 0.0067), ("naturalisations", 0.0035)]:
        assert_allclose(
            figures("register_flows", name, axes)[0, 0],
            rate * census()[1].sum(axis=(0, 1)),
            atol=0.5,
        )


def test_fertility_goes_from_the_prefectures_mean_to_ipsss_levels():
    rates = figures("fertility", "fertility_rate", VARIANTS | {"age": AGES[15:50]})
    start = np.average(PREFECTURES["tfr_2020"], weights=census()[0, 1, 20:40].sum(axis=0))
    levels = start + np.outer(np.array([1.36, 1.64, 1.13]) - start, DONE)
    shape = share(np.exp(-((np.arange(15.5, 50) - 31.8) ** 2) / (2 * 5.2**2)))
    assert_allclose(rates, levels[..., None] * shape, rtol=0, atol=6e-8)


def test_life_expectancy_rises_from_the_prefectures_mean_on_one_standard():
    qx = figures("mortality", "qx", VARIANTS | {"sex": SEXES, "age": AGES})
    e0 = published("e0_male_2020", "e0_female_2020")
    start = np.average(e0, axis=1, weights=published("males_2020", "females_2020"))
    gained = np.outer([4.25, 2.9, 5.6], DONE)[..., None]
    assert_allclose(life_expectancy(qx[..., None])[..., 0], start + gained, rtol=0, atol=1e-4)
    x = np.arange(106)
    mx = 2e-3 * np.exp(-2 * x) + 1.5e-4 + [9e-6 * np.exp(0.107 * x), 2e-6 * np.exp(0.117 * x)]
    standard = mx / (1 + np.where(x, 0.5, 0.85) * mx)
    own, usual = (np.log(1 / np.cumprod(1 - q, axis=-1) - 1) for q in (qx[0, 0], standard))
    assert np.ptp(own - usual, axis=-1).max() < 1e-4


def test_moves_have_the_published_totals_the_standard_ages_and_fall_with_distance():
    keys = {"year": [2019], **PEOPLE}
    leaving, arriving = (
        figures("moves_by_age", name, keys | {"age": list(range(0, 95, 5)), "region": REGIONS})[0]
        for name in ("out_migrants", "in_migrants")
    )
    between = figures(
        "moves_between", "migrants", keys | {"destination": REGIONS, "origin": REGIONS}, 0
    )[0]
    assert len(tables()["moves_between"]) == 4 * 47 * 46
    assert_allclose(
        [between.sum(axis=2), between.sum(axis=3)], [leaving.sum(axis=2), arriving.sum(axis=2)]
    )
    totals = published("out_migrants_2019", "in_migrants_2019")
    assert_allclose([leaving.sum(axis=(0, 1, 2)), arriving.sum(axis=(0, 1, 2))], totals, rtol=0.03)
    movers = in_fives(census() * standard_schedule(np.arange(0.5, 106))[:, None] ** 1.5)[..., 12]
    assert_allclose(
        leaving[:, :, :18, 12], (movers / movers.sum() * totals[0, 12])[..., :18], atol=12
    )
    flows = between.sum(axis=(0, 1))  # the pull of a code at distance d is 1 / (2 + d)
    odds = flows[12, 13] * flows[26, 27] / (flows[12, 27] * flows[26, 13])
    assert_allclose(odds, 17 * 15 / (3 * 3), rtol=0.01)
