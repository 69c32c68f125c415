"""Regional migration that does not lean: size, damping, shocks, small cells, old ages, students."""

from functools import cache

import numpy as np
import pytest

import small_country as country
from suikei.assumptions.internal import calibration, shocks, stages
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.pooled_rates import pooled
from suikei.projection.migration_models import Flows, MigrationRates, pull_of, sized_pool
from suikei.settings.migration import Migration
from suikei.tables.tidy import to_table

TOTALS_ALONE = ["moves_by_age", "moves_between"]


def cells(*regions):
    return np.array(regions, float).reshape(1, 1, 1, -1)


def run(migration, **options):
    return country.Run({"step": 5, "migration": migration}, without=TOTALS_ALONE, **options)


@cache
def usual():
    return run({})


def projected(migration):
    return usual().under({"migration": migration}).accounts


def test_arrivals_follow_the_destinations_size_by_hand():
    then, now = cells(100, 300), cells(40, 360)
    rates = MigrationRates.of(Flows(then, cells(20, 30), cells(25, 25)))
    moves = sized_pool(now, rates._replace(pull=pull_of(now, then, 0.5)))
    first, second = (0.1 / 0.25) ** 0.5, (0.9 / 0.75) ** 0.5
    np.testing.assert_allclose(moves.leaving, cells(8, 36))
    np.testing.assert_allclose(moves.arriving, 44 * cells(first, second) / (first + second))


def test_with_no_power_it_is_koikes_pool_and_with_one_a_shrinking_region_keeps_losing():
    pool, flat, sized = (
        projected(m)
        for m in ({"model": "pool"}, *({"model": "sized_pool", "size_power": p} for p in (0, 1)))
    )
    np.testing.assert_allclose(flat.end, pool.end)
    assert sized.net_internal[-1, ..., 0].sum() < pool.net_internal[-1, ..., 0].sum()


def test_closed_nobody_moves():
    closed = run({"closed": True})
    for accounts in (closed.accounts, closed.national):
        assert not (accounts.net_internal.any() or accounts.net_international.any())
    np.testing.assert_allclose(closed.accounts.end.sum(axis=-1), closed.national.end[..., 0])
    assert np.abs(closed.accounts.adjustment).max() < 1e-6


@pytest.mark.parametrize("model", ["sized_pool", "biregional", "net_split"])
def test_damping_acts_on_each_steps_flows_and_zero_is_zero(model):
    def net(trend):
        return projected({"model": model, "trend": trend}).net_internal[:, :, :, 1:]

    np.testing.assert_allclose(
        net({"method": "damp", "factor": 0.4})[0], 0.4 * net({})[0], atol=1e-9
    )
    to_zero = net({"method": "target", "factor": 0, "year": 2030})
    np.testing.assert_allclose(to_zero[0], 0.5 * net({})[0], atol=1e-9)
    assert np.abs(to_zero[1:]).max() < 1e-9


def test_a_period_left_out_for_one_area_gives_its_weight_to_the_others():
    exposed = cells(1000, 1000, 1000)
    latest, earlier, counted = (
        Flows(exposed, cells(*leaving), cells(*leaving[::-1]))
        for leaving in ([90, 50, 10], [20, 50, 30], [5, 5, 5])
    )

    def leavers(*serves):
        mask = np.reshape(serves, (2, 1, 1, 1, 3)).astype(bool)
        weights = Migration(period_weights=[3, 1], age_pattern_weights=[3, 1])
        return stages.from_periods([latest, earlier], counted, mask, weights)[
            "current"
        ].leaving.ravel()

    np.testing.assert_allclose(leavers([1, 1, 1], [1, 1, 1]), [72.5, 50, 15])
    np.testing.assert_allclose(leavers([0, 1, 0], [1, 1, 0]), [20, 50, 5])


def test_known_shocks_are_left_out_unless_that_is_turned_off():
    base = Population(2020, ["japanese", "foreign"], [0, 5], ["07", "13", "42"], np.zeros(0))

    def left_out(**settings):
        serves = shocks.usual(Migration(**settings), base, [2020, 2015, 2010])
        return np.argwhere(~serves[:, :, 0, 0]).tolist()

    assert left_out() == [[0, 1, 2], [1, 0, 0], [1, 1, 0], [1, 1, 2]]
    assert left_out(without_shocks=False, without_periods={"東京": [2010]}) == [
        [2, 0, 1],
        [2, 1, 1],
    ]
    with pytest.raises(InputError, match="census years"):
        left_out(without_periods={"東京": [2011]})
    net = {2010: np.array([[1.0, 2, 3]]), 2011: np.array([[-50.0, 20, 30]])}
    assert shocks.before_shocks(net, Migration(), base.regions).tolist() == [[1, 20, 30]]


def test_few_people_get_nearly_the_nations_rate_and_many_their_own():
    people, leavers = np.array([[5.0, 1e5], [1000, 1e5]]), np.array([[5.0, 1e4], [50, 1e4]])
    national = np.array([10_005 / 100_005, 10_050 / 101_000])
    level = 55 / (national @ people[:, 0])
    rates = pooled(leavers, people, 200)
    assert rates[0, 0] == pytest.approx((5 + 200 * national[0] * level) / 205)
    np.testing.assert_allclose(rates[:, 1], 0.1, rtol=1e-4)


def test_higher_mortality_is_not_made_up_for_by_migrants():
    qx = 1 - np.exp(-country.hazard(2020))
    axes = {"year": [2020], "region": ["47"], "sex": country.SEXES, "age": country.AGES.tolist()}
    usual, raised = (
        run({}, tables={"regional_life_tables": to_table(axes, qx=f * qx)}).accounts
        for f in (1, 1.2)
    )
    assert raised.end[-1, ..., 2].sum() < 0.99 * usual.end[-1, ..., 2].sum()
    old = np.s_[0, :, :, 16:, 2]
    assert (
        abs(raised.net_internal[old].sum() - usual.net_internal[old].sum())
        < 0.01 * usual.deaths[old].sum()
    )


def test_students_leave_at_18_and_22_whatever_the_sizes_of_birth_cohorts():
    rng, ages = np.random.default_rng(0), np.arange(40)[:, None]
    school, college = rng.normal(0, 0.1, (2, 47))
    true = np.ones((2, 1, 1)) * (1 + school * (ages >= 18) + college * (ages >= 22))
    profile = true * rng.normal(1, 0.005, true.shape)
    nobody = np.zeros((1, *true.shape))
    net = calibration._beyond_the_curve(profile, Flows(profile[None], nobody, nobody))
    spread = net.std(axis=(0, 2))
    assert np.delete(spread, [3, 7]).max() < 0.003 and spread[[3, 7]].min() > 0.07


def test_foreigners_follow_other_foreigners():
    then = np.concatenate([cells(90, 290), cells(10, 10)])
    now = np.concatenate([cells(70, 290), cells(30, 10)])
    np.testing.assert_allclose(pull_of(now, then, 1), [cells(1, 1)[0], cells(1.5, 0.5)[0]])
