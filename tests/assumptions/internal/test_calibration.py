"""Censuses are made from known net migration, which the calibrated flows must give back."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import BOTH, REGIONS, SEXES, by_age, drawn, joined, older, said, share, table
from suikei.assumptions.internal.build import build_internal
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import survival
from suikei.errors import InputError
from suikei.tables.metadata import FlowsMetadata

AGES, DEATHS = list(range(0, 55, 5)), tiny.mortality(drawn(0.001, 0.01, 2, 106, 1))
SURVIVAL = survival(DEATHS, tiny.base(5, top=50), REGIONS)[0]
BIRTHS = drawn(0.9, 1.1, 16, 3) * [1e4, 3e4, 5e3]  # 2005 to 2020
LATEST_ONLY = {"period_weights": [1], "shrinkage": 0}


def in_period(series, end):
    """The mean from October to September, of a series from 2005."""
    i = end - 2005
    return (series[i - 5] / 4 + series[i - 4 : i].sum(axis=0) + 3 * series[i] / 4) / 5


def simulated(split):
    """By year: the census, and the survivors and net migrants of the period before it."""
    people, survivors, net = {2005: tiny.base(5, split, top=50).counts}, {}, {}
    for year in (2010, 2015, 2020):
        last = people[year - 5]
        cohorts = older(last, last[:, :, 0])
        cohorts[0, :, 0] = np.outer([2.3e4, 2.2e4], share(in_period(BIRTHS, year)))
        survivors[year] = cohorts * SURVIVAL
        moved = survivors[year] * (
            drawn(-0.03, 0.03, *last.shape, seed=year) + np.array([0, (year - 2005) / 200, 0])
        )
        net[year] = moved - moved.sum(axis=-1, keepdims=True) * share(survivors[year])
        net[year][1:, :, 0] = 0  # nothing tells where foreign babies were born
        people[year] = survivors[year] + net[year]
        arriving = slice(1, None) if split else slice(3, 9)  # without nationality, at 15 to 44
        people[year][-1, :, arriving] += np.multiply.outer([[300], [200]], tiny.INFLOW_SHARE)
    return people, survivors, net


PEOPLE, SURVIVORS, NET = simulated(split=False)
YEARLY = {"year": list(range(2005, 2021))}
VITAL = table(
    YEARLY | {"nationality": ["total"], "sex": ["total"], "age": [-2], "region": REGIONS},
    births=BIRTHS[:, None, None, None],
)


def censuses(people, first=2005):
    return [by_age(y, AGES, population=n.sum(axis=0)) for y, n in people.items() if y >= first]


def built(history, people=PEOPLE, inputs=None, adjustment=None, **migration):
    base = Population(
        2020, BOTH if len(people[2020]) > 1 else ["total"], AGES, REGIONS, people[2020]
    )
    settings = tiny.settings(migration=migration, adjustment=adjustment or {})
    inputs = {"history": joined(*history)} | (inputs or {})
    return build_internal(inputs, settings, base, DEATHS, tiny.international())


def net_of(flows, stage):
    part = flows.select(stage=[stage])
    return (part["in_migrants"] - part["out_migrants"])[0]


def moves_in(levels, years):
    """Yearly totals whose net is `levels` times a pattern by sex and region."""
    axes = {
        "year": list(years),
        "nationality": ["total"],
        "sex": SEXES,
        "age": [-2],
        "region": REGIONS,
    }
    net = np.reshape(levels, (-1, 1, 1, 1, 1)) * np.array([[-3, 4, -1], [-1, 3, -2]])[:, None]
    return table(
        axes, out_migrants=[3000, 5000, 2000], in_migrants=net + np.array([3000, 5000, 2000])
    )


def test_each_period_gives_back_its_net_migration_and_not_the_inflow_from_abroad(notes):
    flows, between = built([*censuses(PEOPLE), VITAL], **LATEST_ONLY)
    assert (vars(FlowsMetadata.of(flows)), between) == (
        {
            "base_year": 2020,
            "is_gross": False,
            "has_origins": False,
            "has_ages": False,
            "stated_years": [],
        },
        None,
    )
    assert flows.axes["stage"] == ["current", "earlier", "latest"]
    for stage, year in [("current", 2020), ("latest", 2020), ("earlier", 2015)]:
        assert_allclose(net_of(flows, stage)[:, :, 1:], NET[year][:, :, 1:], atol=1e-6)
        assert_allclose(
            net_of(flows, stage)[:, :, 0], NET[year][:, :, 0] * SURVIVAL[:, 0], atol=1e-6
        )
    assert_allclose(flows["exposed"][0, :, :, 1:], SURVIVORS[2020][:, :, 1:])
    assert said(notes, "censuses of 2010 to 2020")
    assert not said(notes, "no births")


@pytest.mark.parametrize("source", ["ages", "totals"])
def test_counted_moves_keep_their_turnover(source):
    history, inputs = [*censuses(PEOPLE, 2015), VITAL], {}
    if source == "ages":
        inputs["moves_by_age"] = by_age(
            2020, AGES, out_migrants=[300, 400, 200], in_migrants=[200, 500, 200]
        )
    else:
        history.append(moves_in([10], [2020]))
    flows = built(history, inputs=inputs, **LATEST_ONLY)[0]
    people = PEOPLE if source == "ages" else {2020: (PEOPLE[2015] + PEOPLE[2020]) / 2}
    plain = built(history, people, inputs, calibrate=False)[0]
    assert flows.attrs["is_gross"]
    assert_allclose(net_of(flows, "current")[:, :, 1:], NET[2020][:, :, 1:], atol=1e-6)
    counted = plain["out_migrants"][0] / plain["exposed"][0] * SURVIVORS[2020]
    leaving = np.maximum(counted, -NET[2020])  # more only where the net loss is greater
    assert_allclose(flows["out_migrants"][0, :, :, 1:], leaving[:, :, 1:])


def test_a_cohort_as_large_as_the_shrinkage_is_calibrated_half_way():
    def end(shrinkage):
        flows = built(censuses(PEOPLE, 2015), shrinkage=shrinkage)[0]
        return (flows["exposed"][0] + net_of(flows, "current"))[0, :, 1:3]

    first, counted = end(1e15), PEOPLE[2020][0, :, 1:3]
    size = (first + counted) / 2
    drawn_back = first + (counted - first) * size / (size + 9000)
    assert_allclose(end(9000), share(drawn_back) * first.sum(axis=-1, keepdims=True))
    assert_allclose(first, SURVIVORS[2020][0, :, 1:3], rtol=1e-4)


@pytest.mark.parametrize(
    ("totals", "ages"),
    [([3, 1], [1]), ([1, 2, 1], [1, 2, 1]), ([1], [0, 0, 1]), ([1, 1, 1, 9], [1])],
)
def test_totals_follow_one_mean_of_the_periods_and_ages_another(totals, ages):
    def mean(weights):  # as if each period's cohorts had the latest one's size
        years = [2020, 2015, 2010][: len(weights)]
        sizes = {year: SURVIVORS[year].sum(axis=-1, keepdims=True) for year in NET}
        return np.average(
            [NET[y] * sizes[2020] / sizes[y] for y in years], axis=0, weights=weights[:3]
        )

    history = [*censuses(PEOPLE), VITAL, moves_in([0], [2020])]
    net = net_of(
        built(history, period_weights=totals, age_pattern_weights=ages, shrinkage=0)[0], "current"
    )
    assert_allclose(net.sum(axis=2), mean(totals).sum(axis=2), rtol=0.02)
    if totals == ages:
        assert_allclose(net[:, :, 1:], mean(ages)[:, :, 1:], atol=1e-6)


@pytest.mark.parametrize(
    ("weight", "sixths"),
    [(0.5, [5, 4, 3, 2, 1]), (0.2, [2, 1.6, 1.2, 0.8, 0.4]), (0.75, [5.5, 5, 4.5, 4, 3.5])],
)
def test_observed_moves_are_stated_and_the_last_of_them_fade(weight, sixths, notes):
    japanese = moves_in([7, 8, 9], [2020, 2021, 2022]).assign(nationality="japanese")
    history = [*censuses(PEOPLE, 2015), japanese, moves_in([10], [2022])]
    stated = built(history, recent_weight=weight)[0].attrs["stated_years"]
    assert [(s["year"], s["nationality"], s["is_observed"]) for s in stated] == [
        (year, 0, year <= 2022) for year in range(2021, 2028)
    ]
    assert_allclose([6 * s["weight"] for s in stated], [6, 6, *sixths])
    assert_allclose(
        [s["net"] for s in stated], np.multiply.outer([8] + [10] * 6, [[-3, 4, -1], [-1, 3, -2]])
    )
    assert said(notes, "(total) up to 2022")
    assert FlowsMetadata.of(built(history, recent_weight=0)[0]).stated_years == []


def test_each_nationality_has_its_own_stated_moves(notes):
    people = simulated(split=True)[0]
    history = [*censuses(people, 2015), moves_in([7], [2021]).assign(nationality="japanese")]
    assert {s["nationality"] for s in built(history, people)[0].attrs["stated_years"]} == {0}
    assert said(notes, "no yearly moves (foreign)")
    stated = built([*history, moves_in([9], [2021])], people)[0].attrs["stated_years"]
    assert [(s["nationality"], s["net"][0]) for s in stated[::6]] == [
        (0, [-21, 28, -7]),
        (1, [-6, 8, -2]),
    ]


def test_a_year_without_births_has_the_nearest_ones(notes):
    flows = built([*censuses(PEOPLE, 2010), VITAL.query("2016 <= year <= 2019")], **LATEST_ONLY)[0]
    born = share(np.array([1.25, 1, 1, 1.75]) @ BIRTHS[11:15])
    assert_allclose(share(flows["exposed"][0, 0, :, 0]), [born] * 2)
    assert said(notes, "births of 2015, 2020 are the nearest")
    assert said(notes, "no births by region up to 2015")


def test_two_censuses_by_nationality_need_no_register(notes):
    people, _, net = simulated(split=True)
    census = joined(*(by_age(y, AGES, BOTH, population=people[y]) for y in (2015, 2020)))
    axes = {"year": [2015], "nationality": ["foreign"], "region": REGIONS}
    inputs = {"census": census, "register_flows": table(axes, births=[2, 7, 1])}
    flows = built([VITAL], people, inputs, **LATEST_ONLY)[0]
    assert_allclose(net_of(flows, "current")[:, :, 1:], net[2020][:, :, 1:], atol=1e-6)
    assert_allclose(share(flows["exposed"][0, 1, 0, 0]), [0.2, 0.7, 0.1])
    assert said(notes, "2015 and 2020 give net migration by nationality")


@pytest.mark.parametrize("lag", [0, 1])
def test_foreigners_change_as_the_registers_stocks_do(lag, notes):
    people, _, net = simulated(split=True)
    stocks = [by_age(y + lag, AGES, BOTH, population=people[y]) for y in (2015, 2020)]
    if lag:  # 1 January after the census is nearer than the one before it
        stocks += [by_age(y, AGES, BOTH, population=500) for y in (2015, 2020)]
    flows = built(
        [*censuses(people), VITAL], people, {"register_ages": joined(*stocks)}, **LATEST_ONLY
    )[0]
    assert_allclose(net_of(flows, "latest")[:, :, 1:], net[2020][:, :, 1:], atol=1e-6)
    assert_allclose(net_of(flows, "earlier")[1], net_of(flows, "latest")[1])
    assert said(notes, "does not span 2010-2015")
    assert not said(notes, "does not span 2015")


def test_without_a_register_foreigners_are_not_calibrated(notes):
    people = simulated(split=True)[0]
    flows = built(censuses(people, 2015), people, **LATEST_ONLY)[0]
    assert_allclose(net_of(flows, "current")[1], 0, atol=1e-6)
    assert net_of(flows, "current")[0, :, :, 1].sum() > 1000
    assert said(notes, "foreigners' moves are not calibrated")


def test_censuses_that_are_not_five_years_apart_calibrate_nothing(notes):
    history = [*censuses({year: PEOPLE[year] for year in (2010, 2020)}), moves_in([5], [2020])]
    assert built(history)[0].axes["stage"] == ["current"]
    assert said(notes, "moves are not calibrated")


def test_weights_that_fall_on_no_period_are_refused():
    with pytest.raises(InputError, match=r"weights \[0.0, 1.0\] fall on no period.*only 1"):
        built(censuses(PEOPLE, 2015), period_weights=[0, 1])


MARKOV = {"method": "markov", "markov_matrix": "populations"}


@pytest.mark.parametrize("has_births", [True, False])
def test_a_markov_matrix_is_recovered_from_the_censuses(has_births, notes):
    matrix = share(np.eye(3) + drawn(0, 0.1, 2, 11, 3, 3), -2)
    people = {2005: tiny.base(5, False, top=50).counts}
    for year in (2010, 2015, 2020):
        cohorts = older(people[year - 5], 5 * in_period(BIRTHS, year))
        people[year] = 0.98 * (matrix @ cohorts[..., None])[..., 0]
    flows, between = built(censuses(people) + [VITAL] * has_births, people, adjustment=MARKOV)
    exposed = older(people[2020], people[2020][:, :, 0]) * SURVIVAL
    moved = matrix * (1 - np.eye(3)) * exposed[..., None, :]
    moved[:, :, 0] *= has_births
    assert_allclose(between["migrants"], moved, atol=1e-3)
    assert_allclose(
        [flows[n][0] for n in ("exposed", "out_migrants", "in_migrants")],
        [exposed, moved.sum(-2), moved.sum(-1)],
        atol=1e-3,
    )
    assert (flows.axes["stage"], flows.attrs) == (
        ["current"],
        {"base_year": 2020, "is_gross": True, "has_origins": True},
    )
    assert said(notes, "babies stay") != has_births


@pytest.mark.parametrize(("first", "step", "periods"), [(2010, 5, 2), (2005, 1, 0)])
def test_a_markov_matrix_needs_as_many_steps_as_regions(first, step, periods):
    inputs, settings = (
        {"history": joined(*censuses(PEOPLE, first))},
        tiny.settings(adjustment=MARKOV),
    )
    with pytest.raises(InputError, match=f"too short.*3 regions.*there are {periods}"):
        build_internal(inputs, settings, tiny.base(step), DEATHS, tiny.international())
