"""Each curve against its formula as the IPSS paper prints it."""

from math import gamma

import numpy as np
from numpy.testing import assert_allclose
from scipy.stats import norm

from suikei.methods.fertility_curves import coale_mcneil, hernes, relational_gompertz

X = np.arange(15, 50) + 0.5


def test_coale_mcneil_is_6_1():
    alpha, beta, mu = 0.174, 0.288, 24.0
    printed = beta / gamma(alpha / beta) * np.exp(-alpha * (X - mu) - np.exp(-beta * (X - mu)))
    shape, mode = -((beta / alpha) ** 0.5), mu - np.log(alpha / beta) / beta
    assert_allclose(coale_mcneil(X, None, 0.9, mode, -shape / beta, shape), 0.9 * printed)


def test_the_log_gamma_mirrors_with_its_shape_and_is_normal_without_one():
    leaning = coale_mcneil(X, None, 1.3, 32.5, 4, -0.6)
    assert_allclose(coale_mcneil(X, None, 1.3, 32.5, 4, 0.6), leaning[::-1])
    assert_allclose(coale_mcneil(X, None, 1.3, 31, 4, 0), 1.3 * norm.pdf(X, 31, 4), atol=1e-4)


def test_a_very_narrow_log_gamma_does_not_overflow():
    with np.errstate(over="raise"):
        assert coale_mcneil(X, None, 1, 15, 0.01, 2)[-1] == 0


def test_hernes():
    p0, a, b, t = 0.002, 0.6, 0.95, np.arange(36)
    ever = 1 / (1 + (1 - p0) * np.exp(a / np.log(b)) / (p0 * np.exp(a * b**t / np.log(b))))
    assert_allclose(hernes(X, None, 1.4, np.log(p0 / (1 - p0)), a, b), 1.4 * np.diff(ever))


def test_the_relational_gompertz_is_a_line_between_double_logarithms():
    rates = relational_gompertz(X[:5], np.array([0, 0.2, 0.8, 0.6, 0.4]), 1.2, -0.3, 1.1)
    own, standard = (-np.log(-np.log(f)) for f in (rates.cumsum()[1:4] / 1.2, [0.1, 0.5, 0.8]))
    assert_allclose(own, -0.3 + 1.1 * standard)
    assert_allclose([rates[0], rates.sum()], [0, 1.2], atol=1e-9)
