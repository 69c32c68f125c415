"""Inaba's section 4 and Suzuki's note 17, written out with inverses, one age at a time."""

import numpy as np
import pytest
from numpy.linalg import inv
from numpy.testing import assert_allclose
from scipy.linalg import expm

from suikei.errors import InputError
from suikei.methods import probabilities

METHODS = ["rogers_ledent", "period_cohort", "option1", "exponential"]


def generator(regions, deaths=0.02):
    rng, one = np.random.default_rng(0), np.eye(regions)
    rates = rng.uniform(0.01, 0.05, (2, 4, regions, regions)) * (1 - one)
    return rates - one * (
        rates.sum(axis=-2, keepdims=True) + deaths * rng.random((2, 4, 1, regions))
    )


def between_exact_ages(r, h, method):
    one = np.eye(len(r))
    if method == "exponential":
        return expm(h * r)  # (4.30)
    if method != "option1":
        return inv(one - h / 2 * r) @ (one + h / 2 * r)  # (4.19)
    p = np.empty_like(r)
    for to, origin in np.ndindex(r.shape):
        lost = -r[origin, origin]
        p[to, origin] = (1 - h / 2 * lost if to == origin else h * r[to, origin]) / (
            1 + h / 2 * lost
        )
    return p


def lived(r, h, method):
    one, p = np.eye(len(r)), between_exact_ages(r, h, method)
    return inv(r) @ (p - one) if method == "exponential" else h / 2 * (one + p)


def survivorship(young, old, h, method):
    if method == "exponential":
        return expm(h / 2 * old) @ expm(h / 2 * young)
    if method == "period_cohort":
        return between_exact_ages((young + old) / 2, h, method)  # (4.25)
    # L(x + h) L(x)⁻¹, from which Inaba derives (4.20)
    return (
        lived(old, h, method) @ between_exact_ages(young, h, method) @ inv(lived(young, h, method))
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("regions", [1, 2, 3])
@pytest.mark.parametrize("h", [1, 5])
def test_each_method_is_its_formula(method, regions, h):
    rates = generator(regions)
    p = probabilities.BETWEEN_EXACT_AGES[method](rates, h)
    years = probabilities.years_lived(rates, h, method)
    s = probabilities.transition_matrices(rates, h, method, str)
    assert s.shape == rates.shape
    for sex, age in np.ndindex(2, 4):
        r = rates[sex, age]
        assert_allclose(p[sex, age], between_exact_ages(r, h, method))
        assert_allclose(years[sex, age], lived(r, h, method))
        expected = survivorship(rates[sex, age - 1], r, h, method) if age else years[sex, 0] / h
        assert_allclose(s[sex, age], expected)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("regions", [2, 3])
def test_without_deaths_people_are_conserved(method, regions):
    rates = generator(regions, deaths=0)
    assert_allclose(probabilities.transition_matrices(rates, 5, method, str).sum(axis=-2), 1)
    still = probabilities.transition_matrices(0 * rates, 5, method, str)
    assert_allclose(still, np.broadcast_to(np.eye(regions), still.shape), atol=1e-15)


def test_a_negative_probability_names_its_cell_and_the_way_out():
    rates = np.tile([[-0.6, 0.01], [0.6, -0.01]], (3, 1, 1))
    message = (
        r"rogers_ledent gives a negative .*-0\.188.*cell \(1, 0, 0\), and in 1 more.*exponential"
    )
    with pytest.raises(InputError, match=message):
        probabilities.transition_matrices(rates, 5, "rogers_ledent", lambda cell: f"cell {cell}")
    assert probabilities.transition_matrices(rates, 5, "exponential", str).min() > 0


def test_rounding_is_not_a_negative_probability():
    assert probabilities.non_negative(np.array([-1e-13, 0.5]), "option1", str).tolist() == [0, 0.5]


def test_option_1_keeps_everyone_where_two_regions_trade_nobody():
    rates = generator(3, deaths=0)
    rates[..., 0, 0] += rates[..., 2, 0]
    rates[..., 2, 0] = 0
    matrices = probabilities.transition_matrices(rates, 5, "option1", str)
    assert matrices.min() >= 0
    assert_allclose(matrices.sum(axis=-2), 1)
