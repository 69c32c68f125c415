"""Calibrating one period, in which nobody dies and everyone moves alike."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import INFLOW_SHARE, drawn, in_fives, older, share
from suikei.assumptions.internal import stages
from suikei.assumptions.internal.calibration import Period, _with_foreigners_pooled, calibrate
from suikei.errors import InputError
from suikei.projection.migration_models import Flows
from suikei.settings.migration import Migration

SIZES = np.array([1000, 3000, 500.0])


def calibrated(step, change, arrives=False):
    """`change` is by (sex, age at the end, region)."""
    ages = list(range(0, 86, step))
    start = np.ones((1, 2, len(ages), 1)) * SIZES
    births, end = start[:, :, 0], start
    for _ in range(5 // step):
        end = older(end, births)
    end += change
    period = Period(
        2020,
        ages,
        start,
        end,
        births,
        1.0,
        INFLOW_SHARE,
        np.array(arrives),
        np.array(True),
        start[0],
    )
    return calibrate(Flows(start, 0.1 * start, 0.1 * start), period, 0)


def net(flows):
    return flows.arriving - flows.leaving


def test_calibration_fades_from_60_to_75():
    change = np.ones((2, 18, 1)) * [-30, 20, 10]
    trusted = np.c_[[1] * 13 + [2 / 3, 1 / 3, 0, 0, 0]]
    assert_allclose(net(calibrated(5, change))[0], change * trusted, atol=1e-9)


@pytest.mark.parametrize("step", [1, 5])
@pytest.mark.parametrize("arrives", [True, False])
def test_a_national_gain_is_from_abroad_only_at_the_ages_of_arrival(step, arrives):
    """A gain that is placed as the inflow is needs no moves at home. Nor does one pro rata."""
    change = np.zeros((2, 85 // step + 1, 3))
    change[:, 30 // step : 55 // step] = 90 * (INFLOW_SHARE if arrives else share(SIZES))
    moved = net(calibrated(step, change, arrives=arrives))[0].sum(axis=1)
    if arrives and step == 1:  # those who came early move on, and that is made up for
        assert_allclose(moved, 0, atol=1)
    else:
        assert_allclose(moved, 0, atol=1e-6)


def test_single_years_share_a_cohorts_gap_among_the_ages_that_it_passed():
    change = np.zeros((2, 86, 3))
    change[1, 40:45] = -10, 6, 4
    moved = net(calibrated(1, change))[0]
    assert_allclose(moved.sum(axis=1), [[0, 0, 0], [-10, 6, 4]], atol=0.2)
    assert in_fives(moved)[1, 7:9, 0].sum() < -10 and moved[1, :, 0].argmin() == 40


def test_foreigners_chances_of_leaving_are_pooled_and_their_net_totals_kept():
    exposed = drawn(20, 90, 2, 2, 4, 3)
    leaving = exposed * drawn(0.1, 0.4, 2, 2, 4, 3, seed=1)
    arriving = leaving.sum(axis=-1, keepdims=True) * share(drawn(1, 2, 2, 2, 4, 3, seed=2))
    flows = Flows(exposed, leaving, arriving)
    pooled = _with_foreigners_pooled(flows, 1e9)
    assert_allclose(np.array(pooled[:3])[:, 0], np.array(flows[:3])[:, 0])
    assert_allclose(net(pooled).sum(axis=2), net(flows).sum(axis=2), atol=0.05)
    rates = (pooled.leaving / exposed)[1]
    assert np.ptp(share(rates), axis=1).max() < 0.02


@pytest.mark.parametrize(
    ("serves", "leavers"), [([0, 1, 1], 20), ([0, 0, 1], 30), ([1, 1, 1], 10), ([0, 0, 0], 5)]
)
def test_where_no_weighted_period_serves_the_latest_that_does_takes_its_place(serves, leavers):
    exposed = np.full((1, 1, 1, 2), 1000.0)
    *periods, counted = (
        Flows(exposed, exposed * n / 1000, exposed * n / 1000) for n in (10, 20, 30, 5)
    )
    mask = np.reshape(serves, (3, 1, 1, 1, 1)) * np.ones(2) > 0
    latest_only = Migration(period_weights=[1], age_pattern_weights=[1])
    assert_allclose(
        stages.from_periods(periods, counted, mask, latest_only)["current"].leaving, leavers
    )
    with pytest.raises(InputError, match=r"weights \[0.0, 0.0, 0.0, 1.0\] .* give only 3"):
        stages.from_periods(periods, counted, mask, Migration(period_weights=[0, 0, 0, 1]))
