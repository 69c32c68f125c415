"""Carrying an assumption on from the last observed year, with no jump."""

from collections.abc import Mapping, Sequence

import numpy as np

from suikei.arrays import Array


def gap_left(years: Sequence[int], last_observed: int, rejoin_years: int) -> Array:
    """1 up to the last observed year, and then evenly down to 0."""
    return np.interp(years, [last_observed, last_observed + rejoin_years], [1.0, 0.0])


def joined(
    assumed: Array,
    years: Sequence[int],
    observed: Mapping[int, Array],
    gap: Array,
    rejoin_years: int,
) -> Array:
    """(year, ...): what was observed; then what is assumed, with the last `gap` fading away.

    A year that is missing between two observed ones lies on the line between them.
    """
    known = sorted(observed)
    path = assumed + np.multiply.outer(gap_left(years, known[-1], rejoin_years), gap)
    for i, year in enumerate(years):
        if known[0] <= year <= known[-1]:
            path[i] = between(observed, year)
    return path


def between(series: Mapping[int, Array | float], year: int) -> Array:
    """The series in that year, in a straight line between the nearest years that it has."""
    known = sorted(series)
    weights = [np.interp(year, known, row) for row in np.eye(len(known))]
    return np.tensordot(weights, np.array([series[each] for each in known]), axes=1)
