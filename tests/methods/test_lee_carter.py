import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.errors import InputError
from suikei.methods import lee_carter

K = np.array([5, 2, 1, -3, -5.0])  # steps of -3, -1, -4 and -2
A = np.log([0.01, 0.002, 0.2])


def test_b_and_k_are_recovered_and_the_error_is_of_what_is_left():
    b = np.array([0.5, 0.3, 0.2])
    noise = 0.02 * np.outer(
        [1, -1, -3, 5, -2] - np.dot([1, -1, -3, 5, -2], K) / (K @ K) * K, [0, 2, -3]
    )
    fitted = lee_carter.fit(np.exp(A + np.outer(K, b) + noise))
    assert_allclose(fitted.b, b)
    assert_allclose(fitted.k, K)
    assert fitted.error == pytest.approx(100 * np.abs(np.exp(-noise) - 1).mean())


def test_a_rising_age_is_held():
    fitted = lee_carter.fit(np.exp(A + np.outer(K, [0.7, -0.1, 0.4])))
    assert_allclose(fitted.b, [0.7, 0, 0.4])


def test_a_forecast_starts_from_the_last_rates():
    rates = lee_carter.forecast(np.array([0.1, 0.4]), np.array([1, 2]), np.log([1, 0.5, 2]))
    assert_allclose(rates, [[0.1, 0.4], [0.05, 0.1], [0.2, 1.6]])


def test_the_drift_goes_on_or_slows():
    ahead = np.array([0, 1, 3])
    assert_allclose(lee_carter.by_drift(K, ahead), [0, -2.5, -7.5])
    assert_allclose(lee_carter.by_drift(K, ahead, 0.1), [0, -2.25, -2.5 * (0.9 + 0.81 + 0.729)])


@pytest.mark.parametrize(("total", "power"), [(-50, 1), (-20, 1.25), (-5, 2), (10, 1)])
def test_a_path_to_a_target_starts_at_the_past_pace_if_it_has_to_slow(total, power):
    path = lee_carter.toward(total, K, np.array([0, 4, 10, 15]), 10)
    assert_allclose(path, [0, total * (1 - 0.6**power), total, total])


def test_the_interval_is_that_of_a_random_walk_with_an_uncertain_drift():
    expected = 1.2815516 * (5 / 3) ** 0.5 * np.sqrt([0, 1 + 1 / 4, 6 + 36 / 4])
    half = lee_carter.half_interval(K, np.array([0, 1, 6]), 0.8, np.zeros(5, bool))
    assert_allclose(half, expected, rtol=1e-6)


@pytest.mark.parametrize("shock", [0, 30])
def test_a_shock_does_not_widen_the_interval(shock):
    is_shock = np.arange(5) == 2  # the steps of -3 and -2 are left
    half = lee_carter.half_interval(K + shock * is_shock, np.array([4]), 0.8, is_shock)
    assert_allclose(half, 1.2815516 * (0.5 * (4 + 16 / 4)) ** 0.5, rtol=1e-6)


@pytest.mark.parametrize("years", [3, 80, 5000])
def test_the_change_that_turns_a_constant_hazard_into_a_life_expectancy(years):
    last, b = np.full(4, 0.02), np.full(4, 0.01)
    change = lee_carter.change_for(years, last, b)
    m = 0.02 * np.exp(0.01 * change)
    infants = m / (1 + 0.85 * m)
    assert 1 - 0.85 * infants + (1 - infants) / m == pytest.approx(years, rel=1e-4)


@pytest.mark.parametrize("years", [2, 30000])
def test_a_life_expectancy_out_of_reach_is_refused(years):
    with pytest.raises(InputError, match=f"mortality.target.*{years}"):
        lee_carter.change_for(years, np.full(4, 0.02), np.full(4, 0.01))
