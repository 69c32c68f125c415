from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.methods.random_paths import Autoregression, Walk


def draws(process, years, count=4000):
    rng = np.random.default_rng(1)
    return np.array([process.draw(years, rng) for _ in range(count)])


def test_an_autoregression_is_recovered_whatever_each_figures_mean():
    rng, values = np.random.default_rng(0), [np.zeros(3)]
    for _ in range(3000):
        values.append(0.8 * values[-1] + rng.normal(size=3) * [1, 2, 3])
    fitted = Autoregression.fit(dict(enumerate(np.add(values, [50, -50, 0]))))
    assert fitted.persistence == pytest.approx(0.8, abs=0.02)
    assert_allclose(fitted.residuals.std(axis=0), [1, 2, 3], rtol=0.05)


def test_no_change_is_taken_across_a_missing_year():
    series = {year: np.array(x) for year, x in {1: 0.0, 2: 1, 3: 2, 5: 90, 6: 91}.items()}
    assert_allclose(Autoregression.fit(series).residuals, 0, atol=1e-12)
    del series[1]
    assert Autoregression.fit(series) is None


def test_whole_years_are_drawn_and_the_mean_is_uncertain():
    paths = draws(Autoregression(0.5, np.array([[1.0, -2], [-1, 2]] * 2)), 3)
    assert_allclose(paths[..., 1], -2 * paths[..., 0])
    of_shocks, of_mean = np.cumsum([1, 0.25, 0.0625]), np.cumsum([1, 0.5, 0.25]) ** 2 / 4
    assert_allclose(paths[..., 0].var(axis=0), of_shocks + of_mean, rtol=0.06)


def test_a_trend_is_variation_unless_it_is_a_drift():
    series = {year: np.array(-0.02 * year) for year in range(12)}
    assert Walk.fit(series, 5, has_drift=False)[:2] == pytest.approx((0.1 / 5**0.5, 0))
    assert Walk.fit(series, 5, has_drift=True).spread == pytest.approx(0, abs=1e-12)
    assert Walk.fit(series, 10, has_drift=False) is None


def test_a_short_past_gives_a_walks_spread_without_bias():
    steps = np.random.default_rng(0).normal(np.arange(20_000) % 7, 2, (16, 20_000))
    walk = Walk.fit(dict(enumerate(steps.cumsum(axis=0))), 5, has_drift=True)
    assert walk[:2] == pytest.approx((2, 2 / 15**0.5), rel=0.01)


def test_a_walk_spreads_with_its_steps_and_its_drift():
    ahead = np.arange(1, 11)
    assert_allclose(draws(Walk(2, 0.5, ()), 10).var(axis=0), 4 * ahead + ahead**2 / 4, rtol=0.07)


@pytest.mark.parametrize(("values", "persistence"), [([1, 2, 4, 8], 1), ([1, -1, 1, -1], 0)])
def test_persistence_lies_between_0_and_1(values, persistence):
    assert Autoregression.fit(dict(enumerate(np.array(values, float)))).persistence == persistence


def test_a_walk_by_hand_and_the_fewest_changes_that_give_one():
    series = dict(zip([10, 12, 14], np.array([[0.0, 1], [4, 1], [4, 5]]), strict=True))
    assert Walk.fit(series, 2, has_drift=False) == (2, 0, (2,), 0)
    assert Walk.fit(series, 2, has_drift=True) == (2, 1, (2,), 0)  # 4 / 2 / (1 - 2 / 4) = 2²
    one_change = {0: np.zeros(3), 2: np.full(3, 2.0)}
    assert Walk.fit(one_change, 2, has_drift=False) == (2**0.5, 0, (3,), 0)
    assert Walk.fit(one_change, 2, has_drift=True) is None


def test_draws_by_hand():
    rng = mock.Mock()
    rng.integers.return_value = np.array([1, 1, 0, 1])
    assert Autoregression(0.5, np.array([1.0, 3])).draw(2, rng).tolist() == [4, 8]
    rng.standard_normal.side_effect = np.array([1.0, -1]), np.array([[1.0, 2], [3, 4]])
    assert Walk(2, 0.5, (2,)).draw(2, rng).tolist() == [[2.5, 3.5], [9, 11]]
    assert rng.standard_normal.call_args_list == [mock.call((2,)), mock.call((2, 2))]
