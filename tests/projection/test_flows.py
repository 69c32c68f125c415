"""Changes to a set of flows, worked by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.projection.adjustment_matrix import adjustment_matrix, carried_on
from suikei.projection.flows import feasible, shifted
from suikei.projection.migration_models import Flows


def cells(*ages):
    return np.array(ages, float)[None, None]


def flows(exposed, between):
    between = cells(between)
    return Flows(cells(exposed), between.sum(axis=-2), between.sum(axis=-1), between)


def assert_same(ours, expected):
    for part, by_hand in zip(ours, expected, strict=True):
        assert part is None if by_hand is None else part == pytest.approx(by_hand)


PEOPLE = [100, 400, 500]
PAST = flows(PEOPLE, [[0, 10, 5], [20, 0, 30], [10, 30, 0]])  # 30, 40, 35 out; 15, 50, 40 in


def test_negative_leavers_are_arrivals_and_a_twentieth_always_stay():
    people = cells([10, 100, 100])
    ours = feasible(people, cells([20, -3, 0.5]), cells([0.5, 12, -5]))
    assert_same(ours, Flows(people, cells([9.5, 0, 5.5]), cells([0.5, 15, 0]) * 15 / 15.5))


def test_more_net_migrants_come_at_the_ages_of_moving_and_from_everywhere():
    people = cells([500, 500], [500, 500])
    usual = Flows(people, cells([10, 20], [40, 10]), cells([10, 20], [20, 30]))
    # The first region's 24 are 6 and 18 by age; it gives back 20/60 and 60/100 of them itself.
    net, by_leavers = cells([4, -4], [7.2, -7.2]), cells([1 / 2, 1 / 2], [2 / 3, 1 / 4])
    assert_same(
        shifted(usual, np.array([[[24.0, 0]]])),
        Flows(people, usual.leaving - net * by_leavers, usual.arriving + net * (1 - by_leavers)),
    )


def test_each_rate_changes_again_as_it_did_but_no_more_than_twofold():
    earlier = flows([200, 400, 500], [[0, 20 / 3, 50], [10, 0, 0], [20, 40, 0]])
    change = adjustment_matrix(earlier, PAST)
    assert_allclose(change.between, cells([[1, 1.5, 0.1], [4, 1, 1], [1, 0.75, 1]]))
    expected = [[0, 10 * 1.5**2, 5 / 4], [20 * 4, 0, 30], [10, 30 * 0.75**2, 0]]
    assert_same(carried_on(PAST, change, 2), flows(PEOPLE, expected))


@pytest.mark.parametrize("has_origins", [False, True])
def test_without_both_periods_origins_leaving_and_shares_of_arrivals_are_carried_on(has_origins):
    earlier = Flows(cells([200, 400, 500]), cells([40, 80, 35]), cells([20, 100, 90]) * 155 / 210)
    later = PAST if has_origins else PAST._replace(between=None)
    arriving = cells([15 * 1.5, 50, 40 * 8 / 9])
    expected = Flows(PAST.exposed, cells([45, 20, 35]), 100 * arriving / arriving.sum())
    assert_same(carried_on(later, adjustment_matrix(earlier, later), 1), expected)
