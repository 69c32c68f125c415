"""A model's moves, changed by what is stated, damped or fixed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import random_worlds as world
from assumptions.tiny import share
from suikei.methods.axes import NEWBORN, OLDER
from suikei.projection.internal import Fixed, Internal, NetMigrants, with_fixed
from suikei.projection.migration_models import Flows, MigrationRates, Moves, blend, pool

RNG = np.random.default_rng(0)
PEOPLE = world.population(RNG)
RATES = MigrationRates.of(world.flows(RNG, PEOPLE))


def cells(*regions):
    return np.array(regions, float).reshape(1, 1, 1, -1)


def net(moves):
    return moves.arriving - moves.leaving


@pytest.mark.parametrize("ages", [NEWBORN, OLDER])
def test_stated_moves_replace_their_share_of_the_models_and_add_up_to_nobody(ages):
    weight, (newborn, older) = (
        np.reshape([0.6, 1], (2, 1, 1, 1)),
        RNG.uniform(-9, 9, (2, 2, 2, 1, 4)),
    )
    survivors = PEOPLE[:, :, ages]
    usual = pool(survivors, RATES.at(ages))
    moves = Internal(pool, RATES, NetMigrants(weight, newborn, older)).moves(survivors, ages)
    stated = newborn if ages == NEWBORN else older
    turnover = (usual.leaving + usual.arriving).sum(axis=2, keepdims=True)
    expected = stated - stated.sum(axis=-1, keepdims=True) * share(turnover)
    expected += (1 - weight) * net(usual).sum(axis=2, keepdims=True)
    assert_allclose(net(moves).sum(axis=2, keepdims=True), expected, atol=1e-3)
    assert_allclose(net(moves).sum(axis=-1), 0, atol=1e-9)


def test_stated_moves_come_at_the_ages_that_move_half_as_arrivals():
    people = np.full((1, 1, 3, 2), 1000.0)
    moving = people * np.c_[[0, 0.1, 0.3]]
    stated = NetMigrants(np.zeros(1), None, cells(40, -40))
    internal = Internal(pool, MigrationRates.of(Flows(people, moving, moving)), stated)
    leaving, arriving = internal.moves(people[:, :, OLDER], OLDER)
    assert_allclose(
        [leaving[0, 0], arriving[0, 0]], [[[95, 105], [285, 315]], [[105, 95], [315, 285]]]
    )


@pytest.mark.parametrize(
    ("wanted", "leaving", "arriving"),
    [
        (8, [6, 11, 13], [14, 9, 7]),
        (40, [0, 15, 30], [40, 5, 0]),  # nobody leaves or arrives less than not at all
        (-80, [50, 0, 0], [0, 12.5, 37.5]),  # no more leave than live there
    ],
)
def test_the_other_regions_make_up_a_fixed_net_by_their_size(wanted, leaving, arriving):
    is_fixed = np.array([True, False, False])
    fixed = Fixed(is_fixed, cells(wanted, 99, 99), *[cells(0, 0, 0)] * 4, ~is_fixed)
    usual = Moves(cells(10, 10, 10), cells(10, 10, 10))
    moves = with_fixed(usual, fixed, NEWBORN, cells(50, 100, 300))
    assert_allclose(moves, [cells(*leaving), cells(*arriving)])


@pytest.mark.parametrize("size", [0.5, 400])
def test_a_blend_has_the_first_flows_cohorts_however_small(size):
    first = Flows(*(size * cells(*row) for row in ([0.25, 0.75], [0.1, 0], [0, 0.1])))
    second = Flows(cells(50, 50), cells(0, 20), cells(20, 0))
    expected = size * np.array([[0.3125, 0.6875], [0.075, 0.05], [0.05, 0.075]])
    assert_allclose(np.squeeze(blend([first, second], [3, 1])[:3]), expected)
