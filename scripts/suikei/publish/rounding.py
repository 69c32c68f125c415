"""Whole persons that add up in every direction.

Totals are rounded first and then handed down, so that every figure is its own value rounded up or
down. What one row's rounding takes from a column, the next rows give back.
"""

import numpy as np
from numpy.typing import NDArray

from suikei.arrays import Array

Whole = NDArray[np.int64]
_DIGITS = 5  # what differs from a whole number by less is one


def split(totals: Whole, values: Array) -> Whole:
    """Round `values` (..., row, column), so that the rows add up to `totals` (..., row) and the
    columns' sums stay within one of their own."""
    values = np.round(values, _DIGITS)
    result, carried = np.floor(values), np.zeros_like(values[..., 0, :])
    fractions = values - result
    for row in range(values.shape[-2]):
        row_fractions = fractions[..., row, :]
        last_resort = np.where(values[..., row, :] > 0, -1e6, -2e6)
        claim = np.where(row_fractions > 0, row_fractions + carried, last_resort)
        rank = (-claim).argsort(axis=-1, kind="stable").argsort(axis=-1)
        lacking = totals[..., row, None] - result[..., row, :].sum(axis=-1, keepdims=True)
        # A total from elsewhere may lie beyond the fractions' reach; the largest takes the rest.
        added = (rank < lacking).astype(float)
        largest = np.arange(values.shape[-1]) == values[..., row, :].argmax(axis=-1)[..., None]
        added += largest * (lacking - added.sum(axis=-1, keepdims=True))
        result[..., row, :] += added
        carried += row_fractions - added
    for batch in map(tuple, np.argwhere((np.abs(carried) > 0.999).any(axis=-1))):
        _even_out(result[batch], values[batch])
    return result.astype(np.int64)


def _even_out(result: Array, values: Array) -> None:
    """Move ones within rows, from columns that got a whole person too many to those with too
    few."""
    for _ in range(result.size):
        errors = result - values
        excess = errors.sum(axis=0)
        if np.abs(excess).max() <= 0.999:
            return
        can_move = (errors > 0).T.astype(int) @ (errors < 0)
        gain = np.where(can_move, excess[:, None] - excess, 0)
        if gain.max() <= 1.001:
            return
        giver, taker = np.unravel_index(gain.argmax(), gain.shape)
        row = np.argmax((errors[:, giver] > 0) & (errors[:, taker] < 0))
        result[row, giver] -= 1
        result[row, taker] += 1


def across(values: Array) -> Whole:
    """Round along the last axis, keeping the rounded sum."""
    return split(np.round(values.sum(axis=-1))[..., None].astype(np.int64), values[..., None, :])[
        ..., 0, :
    ]


def within_groups(totals: Whole, values: Array, starts: list[int]) -> Whole:
    """Round along the last axis, so that the groups that begin at `starts` add up to `totals`."""
    parts = np.split(values, starts[1:], axis=-1)
    return np.concatenate(
        [
            split(totals[..., i, None], part[..., None, :])[..., 0, :]
            for i, part in enumerate(parts)
        ],
        axis=-1,
    )


def population(counts: Array, broad_groups: list[int]) -> Whole:
    """(year, nationality, sex, age, region). `broad_groups` are the positions at which they
    start."""
    cells = counts.transpose(0, 2, 4, 3, 1)  # year, sex, region, age, nationality
    by_age = cells.sum(axis=-1)
    by_sex = by_age.sum(axis=-1).swapaxes(1, 2)
    sexes = split(across(by_sex.sum(axis=-1)), by_sex).swapaxes(1, 2)
    broad = split(sexes, np.add.reduceat(by_age, broad_groups, axis=-1))
    parts = np.split(by_age, broad_groups[1:], axis=-1)
    ages = np.concatenate([split(broad[..., i], part) for i, part in enumerate(parts)], axis=-1)
    years, _, regions, groups, nationalities = cells.shape
    in_turn = cells.transpose(0, 2, 1, 3, 4).reshape(years, regions, -1, nationalities)
    whole = split(ages.swapaxes(1, 2).reshape(years, regions, -1), in_turn)
    return whole.reshape(years, regions, -1, groups, nationalities).transpose(0, 4, 2, 3, 1)
