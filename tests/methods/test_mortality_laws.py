"""Each law against its formula as the IPSS paper prints it."""

import numpy as np
from numpy.testing import assert_allclose

from suikei.methods import mortality_laws as laws

AGES = np.arange(106)
X = AGES + 0.5
GOMPERTZ = 3e-5 * np.exp(0.1 * X)
LEVEL = np.log(3e-5) + 0.1 * 80


def probabilities(mx):
    return mx / (1 + np.where(AGES == 0, 0.85, 0.5) * mx)


def test_the_adult_laws():
    makeham, plateau = GOMPERTZ + 5e-4, 1 + 0.8 * GOMPERTZ
    assert_allclose(laws.gompertz_makeham(X, None, LEVEL, 0.1, np.log(5e-4)), makeham)
    assert_allclose(laws.beard(X, None, LEVEL, 0.1, 0.8), GOMPERTZ / plateau)
    assert_allclose(laws.perks(X, None, LEVEL, 0.1, np.log(5e-4), 0.8), makeham / plateau)


def test_heligman_pollard():
    a, b, c, d, e, f, g, h = 5e-4, 0.01, 0.11, 4e-4, 0.9, 21, 2e-5, 1.1
    accidents = np.r_[0, d * np.exp(-e * np.log(AGES[1:] / f) ** 2)]
    mx = laws.heligman_pollard(X, None, np.log(a), b, c, np.log(d), e, f, np.log(g), np.log(h))
    qx = probabilities(mx)
    assert_allclose(qx / (1 - qx), a ** ((AGES + b) ** c) + accidents + g * h**AGES)


def test_brass_is_a_line_between_logits():
    def logit(mx):
        alive = np.cumprod(1 - probabilities(mx))
        return np.log((1 - alive) / alive)

    standard = GOMPERTZ / 2 + 2e-3
    assert_allclose(logit(laws.brass(X, standard, 0.2, 0.9)), 0.2 + 0.9 * logit(standard))
