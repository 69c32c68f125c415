import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.errors import InputError
from suikei.methods.markov_matrix import from_populations

MATRIX = np.array([[0.9, 0.05, 0], [0.1, 0.9, 0.2], [0, 0.05, 0.8]])
BEFORE = np.random.default_rng(0).uniform(10, 99, (8, 3))


@pytest.mark.parametrize("periods", [3, 8])
def test_the_matrix_is_recovered_whatever_the_survival(periods):
    before = BEFORE[:periods]
    assert_allclose(from_populations(before, 0.97 * before @ MATRIX.T), MATRIX, atol=1e-8)


def test_two_regions_have_the_ordinary_regression():
    x, y = np.array([0.2, 0.4, 0.5, 0.8]), np.array([0.27, 0.38, 0.51, 0.7])
    slope, intercept = np.polyfit(x, y, 1)
    stays, comes = intercept + slope, intercept
    assert_allclose(
        from_populations(np.c_[x, 1 - x], np.c_[y, 1 - y]), [[stays, comes], [1 - stays, 1 - comes]]
    )


def test_where_least_squares_would_be_negative_the_constraint_holds():
    x, y = np.array([0.2, 0.4, 0.6]), np.array([0.1, 0.35, 0.5])
    stays = x @ y / (x @ x)  # the line through the origin
    assert_allclose(
        from_populations(np.c_[x, 1 - x], np.c_[y, 1 - y]), [[stays, 0], [1 - stays, 1]], atol=1e-5
    )


def test_periods_that_hardly_differ_count_as_one():
    before = BEFORE[[0, 1, 1, 1]] + [[0], [0], [1e-8], [0]]
    with pytest.raises(InputError, match=r"3 regions need 3 periods.*these 4 amount to 2"):
        from_populations(before, before)
