import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.errors import InputError
from suikei.methods.ipf import fit_margins


def test_matrices_scaled_by_row_and_column_are_recovered_however_slowly_each_converges():
    rng = np.random.default_rng(0)
    seed = rng.uniform(1, 9, (2, 2, 3, 4))
    seed[1, 0] = np.eye(3, 4) + 0.01
    truth = seed * rng.uniform(1, 9, (2, 2, 3, 1)) * rng.uniform(1, 9, (2, 2, 1, 4))
    assert_allclose(fit_margins(seed, truth.sum(-1), truth.sum(-2)), truth, rtol=1e-6)


def test_columns_are_exact_and_rows_within_the_tolerance_of_the_total():
    seed, rows, columns = np.eye(2) + 0.01, np.array([1e4, 2e4]), np.array([1.1e4, 1.9e4])
    fitted = fit_margins(seed, rows, columns, tolerance=0.01)
    assert_allclose(fitted.sum(axis=0), columns)
    assert 30 < np.abs(fitted.sum(axis=1) - rows).max() <= 300


def test_empty_margins_give_an_empty_matrix():
    assert not fit_margins(np.ones((2, 2)), np.zeros(2), np.zeros(2)).any()


def test_margins_that_cannot_be_met_are_refused():
    with pytest.raises(InputError, match="cannot be met together"):
        fit_margins(np.eye(2), np.array([1, 1.01]), np.array([1.01, 1]))
