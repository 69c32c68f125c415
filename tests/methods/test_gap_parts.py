import numpy as np
from numpy.testing import assert_allclose

from suikei.methods.gap_parts import split_gap


def test_the_parts_worked_out_on_paper():
    """The census turns 80 and 200 into 72 and 220. Our 438 in all make those 108 and 330."""
    ours, official = np.array([[90, 220], [100, 338]]), np.array([[100, 200], [80, 200]])
    parts = split_gap(ours, official, np.array([0.9, 1.1]))
    assert_allclose(parts.census, [[-10, 20], [-8, 20]])
    assert_allclose(parts.total, [[0, 0], [36, 110]], atol=1e-9)
    assert_allclose(parts.share, [[0, 0], [-8, 8]], atol=1e-9)
