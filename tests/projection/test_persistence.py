"""The persistent model against its formula, written as plain loops."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import random_worlds as world
from suikei.projection.migration_models import Flows, MigrationRates, persistent, sized_pool
from suikei.projection.persistence import Persistence, left_after
from suikei.settings.parse import validate

FIVES = list(range(0, 75, 5))
# By age at the step's end: the weight of the own net rate, and the share that never fades.
IN_FIVES = {10: (0, 0), 15: (1, 1), 20: (1, 1), 25: (0, 1), 30: (0, 0), 70: (0, 0)}
IN_YEARS = {10: (0, 0), 12: (0.4, 0.4), 18: (1, 1), 22: (0.6, 1), 27: (0, 0.6), 30: (0, 0)}


def case(ages, seed):
    rng = np.random.default_rng(seed)
    then, now = rng.uniform(500, 2000, (2, 2, 2, len(ages), 4))
    return now, MigrationRates.of(world.flows(rng, then))


@pytest.mark.parametrize(("ages", "weights"), [(FIVES, IN_FIVES), (list(range(40)), IN_YEARS)])
@pytest.mark.parametrize("seed", range(3))
def test_the_net_flows_are_the_formulas(ages, weights, seed):
    now, rates = case(ages, seed)
    left = 0.25 + 0.75 * 0.9**12.5
    persistence = Persistence.of(left_after(12.5, 0.25), ages, 2)
    moves, pooled = persistent(now, rates._replace(persistence=persistence)), sized_pool(now, rates)
    for age, (h, k) in weights.items():
        for sex in range(2):
            cell = 0, sex, ages.index(age)
            n = now[cell] * rates.net_rate[cell]
            n = n - n.sum() * now[cell] / now[cell].sum()
            expected = (k + (1 - k) * left) * (h * n + (1 - h) * pooled.net[cell])
            assert_allclose(moves.net[cell], expected, atol=1e-9)
    assert_allclose(np.array(moves)[:, 1], np.array(pooled)[:, 1], atol=1e-9)  # foreigners
    assert_allclose(moves.net.sum(axis=-1), 0, atol=1e-9)
    assert np.min(moves) >= 0 and (moves.leaving <= now).all()


def test_without_nationality_everyones_flows_fade():
    assert Persistence.of(left_after(100, 0.25), FIVES, 1).kept[0, 0, -1] == pytest.approx(
        0.25, 1e-3
    )


def test_a_towns_old_keep_their_net_rates():
    now, rates = case(FIVES, 0)
    now, rates = now[:1], rates._make([*(each[:1] for each in rates.by_age), *rates[-2:]])
    persistence = Persistence.of(left_after(30, 0), FIVES, 1).in_towns(FIVES, rates.net_rate)
    net = persistent(now, rates._replace(persistence=persistence)).net[0, 0, -1]
    by_rate = (now * rates.net_rate)[0, 0, -1]
    assert_allclose(net, by_rate - by_rate.sum() * now[0, 0, -1] / now[0, 0, -1].sum())


def test_more_children_of_a_towns_own_draw_no_more_students():
    then = np.full((1, 1, 5, 2), 100.0)
    rates = MigrationRates.of(Flows(then, then * [0.1, 0.6], then * [0.6, 0.1]))
    persistence = Persistence.of(left_after(0, 1), FIVES[:5], 1).in_towns(FIVES[:5], rates.net_rate)
    usual, more = (
        persistent(then * [own, 1], rates._replace(persistence=persistence)).net[0, 0, -1, 0]
        for own in (1, 2)
    )
    assert usual == pytest.approx(50) and more <= usual


@pytest.mark.parametrize(
    ("given", "power"),
    [({}, 1), ({"model": "sized_pool"}, 0.75), ({"size_power": 0.5}, 0.5)],
)
def test_each_model_has_its_own_power(given, power):
    assert validate({"migration": given}).migration.power == power


def test_an_earlier_releases_file_may_hold_its_power_with_any_model():
    assert validate({"migration": {"model": "net", "size_power": 0.75}}).migration.model == "net"
