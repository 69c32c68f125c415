import numpy as np
from numpy.testing import assert_allclose

from suikei.methods.joining import between, joined


def test_a_series_is_straight_between_its_years_and_level_beyond():
    series = {2014: np.array([9, 0.0]), 2010: np.array([1, 4.0])}
    assert_allclose([between(series, y) for y in (2000, 2011, 2020)], [[1, 4], [3, 3], [9, 0]])


def test_observed_years_stand_and_the_last_gap_fades_evenly():
    path = joined(np.arange(10.0, 19), range(9), {4: 6.0, 1: 3.0, 3: 7.0}, np.array(-8.0), 4)
    assert_allclose(path[1:], [3, 5, 7, 6, 9, 12, 15, 18])
