"""The array type, and the divisions that demography needs everywhere."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def ratio(top: Array, bottom: Array, otherwise: float = 0.0) -> Array:
    """top / bottom, and `otherwise` where the bottom is zero."""
    if np.count_nonzero(bottom) == np.size(bottom):
        return top / bottom
    result = np.full(np.broadcast_shapes(np.shape(top), np.shape(bottom)), otherwise, float)
    return np.divide(top, bottom, out=result, where=bottom != 0)


def shares(values: Array, axis: int = -1) -> Array:
    """Each value's share of the sum along an axis; equal shares where that sum is zero."""
    return ratio(values, values.sum(axis=axis, keepdims=True), 1 / values.shape[axis])
