"""Shrunk and plain ratios, against the same sums taken one cell at a time."""

from itertools import product
from math import exp

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.methods import shrunk_ratios
from suikei.methods.plain_ratios import plain_projection
from suikei.methods.shrunk_ratios import Steps

SINGLE, FIVES = list(range(53)), list(range(0, 80, 5))
each_width = pytest.mark.parametrize("ages", [SINGLE, FIVES], ids=["single", "fives"])
YEARS_AGO = [0, 4, 5]


def past(ages, districts):
    """The last district grows much faster than the rest, which stay near the town."""
    random = np.random.default_rng(0)
    before = random.uniform(20, 60, (3, 2, len(ages), districts))
    before[..., -1] /= 20
    after = np.array([[older(cells) for cells in step] for step in before])
    after = after * random.uniform(0.97, 1.03, after.shape)
    after[..., -1] *= 1.1
    after[:, :, 0] = random.uniform(10, 30, (3, 2, districts))
    return Steps(before, after, np.array(YEARS_AGO), random.uniform(0.3, 1, (3, districts)))


def older(by_age):
    return np.array([0 * by_age[0], *by_age[:-2], by_age[-2] + by_age[-1]])


def pooled(steps, memory, d, of_step):
    return sum(steps.weights[t, d] * memory**ago * of_step(t) for t, ago in enumerate(YEARS_AGO))


def around(values, ages, age, spread):
    pairs = zip(ages[1:], values[1:], strict=True)
    return sum(value * exp(-(((other - age) / spread) ** 2) / 2) for other, value in pairs)


def mothers(steps, ages, t, d):
    middles = ages if ages is SINGLE else [age + 2 for age in ages]
    return sum(
        (steps.before[t, 1, a, d] + steps.after[t, 1, a, d]) / 2 * exp(-((middle - 32) ** 2) / 98)
        for a, middle in enumerate(middles)
        if 15 <= middle <= 49
    )


@each_width
@pytest.mark.parametrize("sex", [0, 1])
def test_a_towns_ratios_are_drawn_to_their_neighbours_but_for_leaving_home(ages, sex):
    town = past(ages, 1)
    start = pooled(town, 0.7, 0, lambda t: older(town.before[t, sex, :, 0]))
    end = pooled(town, 0.7, 0, lambda t: town.after[t, sex, :, 0])
    found = shrunk_ratios.town_ratios(town, ages)[sex, :, 0]
    for a, age in enumerate(ages):
        prior = 0 if 17 <= age <= 25 else 500
        smooth = around(end, ages, age, 2) / around(start, ages, age, 2)
        assert found[a] == pytest.approx((end[a] + prior * smooth) / (start[a] + prior))


@each_width
def test_a_towns_rate_of_birth(ages):
    town = past(ages, 1)
    babies = pooled(town, 0.5, 0, lambda t: town.after[t, :, 0, 0].sum())
    women = pooled(town, 0.5, 0, lambda t: mothers(town, ages, t, 0))
    assert_allclose(shrunk_ratios.town_birth_rate(town, ages), [babies / women])


@each_width
def test_a_districts_births_against_those_at_the_towns_rate(ages):
    steps = past(ages, 3)
    women = np.array([[mothers(steps, ages, t, d) for d in range(3)] for t in range(3)])
    babies = steps.after[:, 0, 0] + steps.after[:, 1, 0]
    found = shrunk_ratios.district_birth_factors(steps, ages)
    for d in range(3):
        usual = [women[t, d] * babies[t].sum() / women[t].sum() for t in range(3)]
        own, usual = (pooled(steps, 0.7, d, each.__getitem__) for each in (babies[:, d], usual))
        assert found[d] == pytest.approx((own + 60) / (usual + 60))


@each_width
@pytest.mark.parametrize("d", [0, 2])
def test_a_districts_gaps_from_its_town_with_a_boom_cut_to_one_per_cent_a_year(ages, d):
    steps = past(ages, 3)
    expected, excess = np.zeros((2, 3, 2, len(ages)))
    for t, sex, a in product(range(3), range(2), range(1, len(ages))):
        cohorts, counts = older(steps.before[t, sex])[a], steps.after[t, sex, a]
        expected[t, sex, a] = cohorts[d] * counts.sum() / cohorts.sum()
        excess[t, sex, a] = counts[d] - expected[t, sex, a]
    for t in range(3):
        growth, most = abs(excess[t].sum() / expected[t].sum()), 0.01 if ages is SINGLE else 0.05
        assert (growth > most) == (d == 2)
        excess[t] *= min(1, most / growth)
    expected, excess = (pooled(steps, 0.9, d, each.__getitem__) for each in (expected, excess))
    broad, fine = shrunk_ratios.district_deviations(steps, ages)
    for a, age in enumerate(ages):
        gap = around(sum(excess), ages, age, 3) / (around(sum(expected), ages, age, 3) + 300)
        left = (excess[:, a] - gap * expected[:, a]) / (expected[:, a] + 300)
        assert_allclose([broad[a, d], *fine[:, a, d]], [gap, *left])


def test_the_broad_gap_fades_from_65_and_no_factor_is_negative():
    broad, fine = np.array([[0.1], [0.1], [-2]]), np.full((1, 3, 1), 0.02)
    factors = shrunk_ratios.district_factors(broad, fine, [64, 65, 66], 2)
    assert_allclose(factors.ravel(), [1.12, 1.101, 0])


def test_where_nobody_was_the_ratios_are_one_and_nobody_is_born():
    nobody = np.zeros((1, 2, len(SINGLE), 1))
    steps = Steps(nobody, nobody, np.zeros(1), np.ones((1, 1)))
    assert_allclose(shrunk_ratios.town_ratios(steps, SINGLE), 1)
    assert_allclose(shrunk_ratios.district_deviations(steps, SINGLE)[1], 0)
    (later,) = plain_projection(steps, nobody[0] + 3, SINGLE, 1)
    assert_allclose(later[0, :, 0], [0] + [3] * 51 + [6])


@each_width
def test_plain_ratios_are_the_sums_of_the_last_five_years(ages):
    steps, fertile = past(ages, 2), [a for a, age in enumerate(ages) if 15 <= age <= 49]
    path = plain_projection(steps, steps.after[0], ages, 2)
    assert len(path) == 2
    for d in range(2):
        start, end = (
            steps.weights[0, d] * each[0, ..., d] + steps.weights[1, d] * each[1, ..., d]
            for each in (steps.before, steps.after)
        )
        people = steps.after[0, ..., d].copy()
        for found in path:
            for sex in range(2):
                people[sex, 1:] = older(people[sex])[1:] * end[sex, 1:] / older(start[sex])[1:]
            people[:, 0] = end[:, 0] * people[1, fertile].sum() / end[1, fertile].sum()
            assert_allclose(found[..., d], people)
