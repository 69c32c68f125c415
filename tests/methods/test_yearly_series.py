import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.errors import InputError
from suikei.methods.yearly_series import exponential_trend, smooth, trimmed_mean

VALUES, YEARS = np.array([[1, 9], [2, 1], [100, 100], [4, 3], [50, 5.0]]), range(2000, 2005)


def test_the_mean_leaves_out_chosen_years_and_each_ages_extremes():
    assert_allclose(trimmed_mean(VALUES, YEARS, [2002]), [3, 4])
    assert_allclose(trimmed_mean(VALUES, YEARS, [2002, 2003]), [2, 5])
    with pytest.raises(InputError, match="needs three years, and 2 are left"):
        trimmed_mean(VALUES, YEARS, [2000, 2001, 2002])


def test_smoothing_keeps_the_total():
    assert_allclose(smooth(np.array([[0, 4, 0, 8.0], [8, 0, 0, 4]])), [[1, 2, 3, 6], [6, 2, 1, 3]])


def test_the_trend_is_exponential_and_then_level():
    trend = exponential_trend(np.array([0.5, 1, 8.0]), [2000, 2001, 2002], [2003, 2004, 2010], 2004)
    assert_allclose(trend, 4 ** (1 / 3) * np.array([16, 64, 64]))  # the geometric mean, in 2001


@pytest.mark.parametrize("values", [[5.2, 6], [5.2, 0, 6]])
def test_a_trend_needs_three_positive_years(values):
    with pytest.raises(InputError, match=r"three years or more.*2000: 5\.0"):
        exponential_trend(np.array(values), YEARS[: len(values)], [2010], 2010)
