"""Coale and Trussell's marital fertility, r(x) = M n(x) e^(m v(x)).

n is natural fertility, and v the pattern by which birth control departs from it. Both are Coale
and Trussell's (1974), from secondary copies. Those of single ages and of five-year groups differ a
little, so the two sets are never mixed.
"""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array

# By the width of the age groups, and then by a group's first age: (n, v).
STANDARDS = {
    1: {
        12: (0.175, 0.0),
        13: (0.225, 0.0),
        14: (0.275, 0.0),
        15: (0.325, 0.0),
        16: (0.375, 0.0),
        17: (0.421, 0.0),
        18: (0.46, 0.0),
        19: (0.475, 0.0),
        20: (0.477, -0.004),
        21: (0.475, -0.03),
        22: (0.47, -0.06),
        23: (0.465, -0.1),
        24: (0.46, -0.15),
        25: (0.455, -0.2),
        26: (0.449, -0.25),
        27: (0.442, -0.31),
        28: (0.435, -0.37),
        29: (0.428, -0.44),
        30: (0.42, -0.52),
        31: (0.41, -0.6),
        32: (0.4, -0.68),
        33: (0.389, -0.76),
        34: (0.375, -0.83),
        35: (0.36, -0.9),
        36: (0.343, -0.97),
        37: (0.325, -1.04),
        38: (0.305, -1.11),
        39: (0.28, -1.18),
        40: (0.247, -1.25),
        41: (0.207, -1.32),
        42: (0.167, -1.39),
        43: (0.126, -1.46),
        44: (0.087, -1.53),
        45: (0.055, -1.59),
        46: (0.035, -1.64),
        47: (0.021, -1.67),
        48: (0.011, -1.69),
        49: (0.003, -1.7),
    },
    5: {
        20: (0.46, 0.0),
        25: (0.431, -0.279),
        30: (0.395, -0.667),
        35: (0.322, -1.042),
        40: (0.167, -1.414),
        45: (0.024, -1.671),
    },
}
USUAL_AGES = (20, 44)  # before them pregnancy often leads to marriage; after them births are few


class MaritalFits(NamedTuple):
    """One value for each schedule."""

    level: Array  # M
    control: Array  # m
    error: Array  # the sum of the misses, in per cent of the sum of the rates


def standard(ages: list[int], width: int) -> tuple[Array, Array]:
    """n and v of the groups that start at these ages. NaN where none is published."""
    natural, departure = np.array([STANDARDS[width].get(age, (np.nan, np.nan)) for age in ages]).T
    return natural, departure


def marital_rates(level: Array, control: Array, natural: Array, departure: Array) -> Array:
    """r, by (schedule, age)."""
    return level[:, None] * natural * np.exp(control[:, None] * departure)


def fit(rates: Array, natural: Array, departure: Array) -> MaritalFits:
    """The least-squares line ln(r / n) = ln M + m v, for positive rates by (schedule, age)."""
    control, intercept = np.polyfit(departure, np.log(rates / natural).T, 1)
    level = np.exp(intercept)
    misses = np.abs(marital_rates(level, control, natural, departure) - rates)
    return MaritalFits(level, control, 100 * misses.sum(axis=1) / rates.sum(axis=1))
