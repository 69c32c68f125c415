"""A worksheet's rates, against the same sums taken one cohort at a time."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.projection.engine import Accounts
from suikei.runs.vision import Path, Vision
from suikei.runs.worksheet_rates import has_steps, worksheet_rates

GROUPS = list(range(0, 60, 5))
each_step = pytest.mark.parametrize("step", [1, 5])


def drawn(step=5, nationalities=1, seed=0, last=2030, top=55):
    """Every figure is drawn by itself, so the accounts need an adjustment."""
    random = np.random.default_rng(seed)
    years, ages = list(range(2020, last + 1, step)), list(range(0, top + 1, step))
    steps, cells = len(years) - 1, (nationalities, 2, len(ages))
    people = random.uniform(50, 90, (steps + 1, *cells))
    events = {name: random.uniform(0, 3, (steps, *cells)) for name in Accounts._fields}
    events["births"] = random.uniform(40, 60, (steps, nationalities, 2, 1))
    accounts = Accounts(**events | {"start": np.roll(people[:-1], 1, -1), "end": people[1:]})
    tfr = random.uniform(1, 2, last - 2019)
    return Path(
        years,
        ages,
        people.sum(axis=1),
        *np.zeros((3, steps)),
        dict(enumerate(tfr, 2020)),
        accounts=accounts,
        births_by_mother=random.uniform(0, 9, (steps, nationalities, len(ages))),
        scaled_tfr=0.9 * tfr,
    )


def rates_of(path, prefecture=None):
    return worksheet_rates(Vision("", "", {"baseline": path}, None, None, None, prefecture))


def grouped(by_age, path):
    return np.bincount([age // 5 for age in path.ages], by_age)


def of_cohorts(events, path, t):
    """From (step of the path, age), by the group in which the five years end."""
    sums = np.zeros(len(GROUPS))
    for (i, year), (a, age) in product(enumerate(path.years[1:]), enumerate(path.ages)):
        if 0 <= (left := 2025 + 5 * t - year) < 5:
            sums[min((age + left) // 5, 11)] += events[i, a]
    return sums


def in_step(values, path, t):
    return sum(values[i] for i, year in enumerate(path.years[1:]) if (year - 2021) // 5 == t)


def by_mother(path, t, nationality):
    births = grouped(in_step(path.births_by_mother[:, nationality], path, t), path)
    return np.array([births[:4].sum(), *births[4:9], births[9:].sum()])


@each_step
@pytest.mark.parametrize("nationalities", [1, 2])
def test_each_cohorts_rates(step, nationalities):
    path = drawn(step, nationalities, last=2034)
    rates, accounts = rates_of(path), path.accounts
    assert rates[:3] == ([2020, 2025, 2030], GROUPS, step == 1)
    assert_allclose(rates.tfr, [path.tfr[year] for year in range(2020, 2031)])
    assert_allclose(rates.scaled_tfr, 0.9 * rates.tfr)
    assert not rates.arrivals.any() and (rates.foreign is None) == (nationalities == 1)
    for t, sex in product(range(2), range(2)):
        first, end = (grouped(path.people[5 * k // step, sex], path) for k in (t, t + 1))
        born = in_step(accounts.births, path, t)
        start = np.array([born[:, sex].sum(), *first[:-2], first[-2] + first[-1]])
        deaths, net = (
            of_cohorts(events[:, :, sex].sum(axis=1), path, t)
            for events in (accounts.deaths, accounts.net_internal + accounts.net_international)
        )
        assert_allclose(rates.people[t : t + 2, sex], [first, end])
        assert_allclose(rates.births[t] * rates.sex_shares[t, sex], start[0])
        assert_allclose(rates.births[t], born.sum())
        assert_allclose(rates.survivors[t, sex], start - deaths)
        assert_allclose(rates.survival[t, sex], (start - deaths) / start)
        assert_allclose(rates.migration[t, sex], net / (start - deaths))
        assert_allclose(rates.adjustment[t, sex], end / (start - deaths + net))


@each_step
def test_foreign_women_and_their_births_are_followed_apart(step):
    path = drawn(step, 2)
    accounts = path.accounts
    accounts.net_internal[0, 1, 1, 20 // step] = 1000  # more than are there at the end
    rates, net = rates_of(path), (accounts.net_internal + accounts.net_international)[:, 1, 1]
    base = np.r_[accounts.start[0, 1, 1, 1:], 0]
    women = [
        grouped(each, path) for each in (base, *accounts.end[5 // step - 1 :: 5 // step, 1, 1])
    ]
    assert_allclose(rates.foreign.people, np.array(women)[:, :10])
    for t in range(2):
        theirs, mean = by_mother(path, t, 1), (women[t] + women[t + 1])[3:10] / 2
        everyone = (rates.people[t, 1, 3:10] + rates.people[t + 1, 1, 3:10]) / 2
        assert_allclose(rates.fertility[t], by_mother(path, t, 0) / (everyone - mean))
        assert_allclose(rates.foreign.fertility[t], theirs / mean)
        assert_allclose(rates.foreign.births[t], theirs.sum())
        start, end = np.r_[theirs.sum(), women[t][:9]], women[t + 1][:10]
        stayed = np.maximum(end - of_cohorts(net, path, t)[:10], 0)
        assert_allclose(rates.foreign.staying[t], stayed / start)
        moved = stayed * (1 + rates.migration[t, 1, :10])
        assert_allclose(rates.foreign.arrivals[t], end - moved)


def emptied():
    """No woman of 20 to 24 and no birth in the first step, and one woman who comes later."""
    town = drawn()
    town.people[:2, 1, 4], town.people[2, 1, 5], town.accounts.births[0] = 0, 0.5, 0
    for events in (town.accounts.deaths, town.accounts.net_internal):
        events[:, 0, 1, 5] = 0
    town.accounts.net_international[:, 0, 1, 5] = [0, 0.25]
    return town


def test_those_who_come_to_an_empty_cohort_are_arrivals():
    town = emptied()
    rates = rates_of(town)
    assert_allclose(rates.adjustment[:, 1, 5], [1, 2])
    assert_allclose(rates.arrivals[:, 1, 5], [town.people[1, 1, 5], 0.25])
    assert rates.adjustment[0, 1, 4] == 1  # its cohort had people, and ends with none
    assert rates.arrivals[0, 1, 4] == pytest.approx(
        -rates.survivors[0, 1, 4] * (1 + rates.migration[0, 1, 4])
    )


@pytest.mark.parametrize("is_group", [False, True])
def test_where_a_town_has_nobody_it_takes_its_prefectures_rates(is_group):
    town, prefecture = emptied(), drawn(1, seed=1, last=2035, top=60)
    town.people[0, 0, 7], town.people[:2, 1, 8], town.accounts.births[1, 0, 0] = 0.5, 0.5, 0
    group = town._replace(members=[(town, prefecture)])
    rates = rates_of(group) if is_group else rates_of(town, prefecture)
    own, above = rates_of(town), rates_of(prefecture)
    survival, fertility = own.survival.copy(), own.fertility.copy()
    for cell in (np.s_[:2, 1, 5], np.s_[0, :, 0], np.s_[1, 0, 0]):
        survival[cell] = above.survival[cell]
    fertility[0, 1] = above.fertility[0, 1] * town.tfr[2025] / prefecture.tfr[2025]
    assert_allclose(rates.survival, survival)
    assert_allclose(rates.fertility, fertility)
    assert_allclose(rates.sex_shares, [above.sex_shares[0], [0, 1]])


@pytest.mark.parametrize(
    ("last", "people", "expected"), [(2025, 0.5, True), (2024, 9, False), (2025, 0.4, False)]
)
def test_a_worksheet_needs_somebody_and_five_years(last, people, expected):
    path = drawn(1, last=last)
    path.people[0] = 0
    path.people[0, 0, 0] = people
    assert has_steps(path) == expected
