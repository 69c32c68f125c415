"""Iterative proportional fitting."""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.errors import InputError

_MOST_ROUNDS = 5000


def fit_margins(seed: Array, rows: Array, columns: Array, tolerance: float = 1e-10) -> Array:
    """Matrices (..., row, column) with the seed's cross-ratios and these sums.

    The columns' sums are exact. Each matrix is worked on only until its rows' are within
    `tolerance` of its total.
    """
    matrices = seed.reshape(-1, *seed.shape[-2:])
    row_sums, column_sums = (
        rows.reshape(len(matrices), -1, 1),
        columns.reshape(len(matrices), 1, -1),
    )
    row_factor, column_factor = np.ones_like(row_sums), np.ones_like(column_sums)
    unfinished = np.arange(len(matrices))
    for __ in range(0, _MOST_ROUNDS, 10):
        part, wanted, across = matrices[unfinished], row_sums[unfinished], column_factor[unfinished]
        for __ in range(10):
            down = ratio(wanted, part @ across.swapaxes(1, 2))
            across = ratio(column_sums[unfinished], down.swapaxes(1, 2) @ part)
        row_factor[unfinished], column_factor[unfinished] = down, across
        gap = np.abs(down * (part @ across.swapaxes(1, 2)) - wanted).max(axis=(1, 2))
        unfinished = unfinished[~(gap <= tolerance * wanted.sum(axis=(1, 2)))]
        if not unfinished.size:
            return (row_factor * matrices * column_factor).reshape(seed.shape)
    raise InputError(
        "The margins cannot be met together: they have different totals, or need people in "
        "cells that are empty. Check that the tables are of the same year and regions."
    )
