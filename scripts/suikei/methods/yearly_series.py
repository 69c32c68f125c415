"""Assumptions from a yearly series, as IPSS makes them for international migration."""

from collections.abc import Sequence

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError

FEWEST_YEARS = 3


def trimmed_mean(values: Array, years: Sequence[int], without: Sequence[int]) -> Array:
    """The mean over the first axis, without the chosen years and each cell's highest and lowest."""
    kept = values[~np.isin(years, without)]
    if len(kept) < FEWEST_YEARS:
        raise InputError(
            "A mean without the highest and lowest year needs three years, and {count} are "
            "left. Widen international.observed_years, or shorten international.without_years.",
            count=len(kept),
        )
    return np.sort(kept, axis=0)[1:-1].mean(axis=0)


def smooth(values: Array) -> Array:
    """Weights of ¼, ½ and ¼ along the last axis. The ends mirror, so the total is kept."""
    padded = np.concatenate([values[..., :1], values, values[..., -1:]], axis=-1)
    return (padded[..., :-2] + 2 * values + padded[..., 2:]) / 4


def exponential_trend(
    values: Array, years: Sequence[int], horizon: Sequence[int], until: int
) -> Array:
    """The least-squares line through the logarithms, which is level after `until`."""
    if len(values) < FEWEST_YEARS or (values <= 0).any():
        raise InputError(
            "An exponential trend needs three years or more, all with a positive net inflow, "
            "and {series} are given. Change international.observed_years or "
            "international.without_years.",
            series=dict(zip(years, values.round().tolist(), strict=True)),
        )
    growth, level = np.polyfit(np.subtract(years, years[-1]), np.log(values), 1)
    return np.exp(level + growth * (np.minimum(horizon, until) - years[-1]))
