"""Two ways to scale fertility to zero growth, and their momentum (Suzuki, I.9 and I.10)."""

from dataclasses import replace

import numpy as np

from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.stable import Stable, dominant
from suikei.arrays import Array, ratio


def replacement_factors(leslie: Leslie) -> Array:
    """(I.9.7): every woman has one daughter, wherever she was born. Some may be negative."""
    return np.linalg.lstsq(leslie.net_reproduction.T, np.ones(len(leslie.newborn)))[0]


def proportional_factor(leslie: Leslie) -> float:
    """(I.9.10): one factor for all regions."""
    return 1 / dominant(leslie.net_reproduction)[0]


def momentum(leslie: Leslie, factors: Array | float, population: Array) -> Array:
    """(I.10.3), of the whole and of each region: the stationary population over today's."""
    stationary = Stable(replace(leslie, fertility=leslie.fertility * factors))
    final, today = stationary.equivalent(population).sum(axis=0), population.sum(axis=0)
    return ratio(np.r_[final.sum(), final], np.r_[today.sum(), today])
