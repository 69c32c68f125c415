"""Fitting Rogers-Castro curves, with the start values and bounds of the chapter 人口移動モデル."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from suikei.arrays import Array, ratio
from suikei.methods.rogers_castro import NAMES, curve, hump, indicators

# The chapter's bounds for Japan: α1 ≥ 0.05, 15 ≤ μ2 ≤ 30, λ2 ≤ 0.5, c ≥ 0 and 55 ≤ μ3 ≤ 75. The
# rest only keep each part of the curve from turning into another. Its three further bounds (α1 at
# least half its start, a1 at most twice its start and at most 0.5) are for Korea, whose data lack
# the first age group. It drops them for Japan, and so do we.
_LOWER = np.array([0, 0.05, 0, 0.01, 15, 0.01, 0, 0, 0.01, 55, 0.01, 0, 0])
_UPPER = np.array([np.inf, 1, np.inf, 1, 30, 0.5, np.inf, np.inf, 1, 75, 1, np.inf, 0.15])
_LEVELS = [0, 2, 6, 7, 11]
_LATER_START = np.array([0.1, 0.1, 65, 0.05, 1e-3, 0.04])  # a3 to λ3 as in the chapter; a4, α4


class Fits(NamedTuple):
    parameters: Array  # (schedule, parameter)
    error: Array  # E, in per cent
    converged: np.ndarray

    def curve(self, ages: Array) -> Array:
        return curve(self.parameters, ages)

    def table(self) -> dict[str, Array]:
        named = dict(zip(NAMES, self.parameters.T, strict=False))
        return (
            named
            | {"e_percent": self.error, "converged": self.converged}
            | indicators(self.parameters)
        )


def rates_from_transitions(migrants: Array, start: Array, end: Array) -> Array:
    """The chapter's (6) and (7), by age at the end. The first of `start` is the period's births."""
    rates = ratio(2 * migrants, start + end)
    rates[..., 0] *= 2  # babies have lived half the period
    return rates


def fit_schedules(ages: Array, rates: Array, parameters: int) -> Fits:
    """`rates` is (schedule, group), and `ages` are the exact ages at which they sit."""
    peak = np.maximum(rates.max(axis=1, keepdims=True), 1e-12)
    fits = [_fit(ages, schedule, parameters) for schedule in rates / peak]
    found = np.array([each[0] for each in fits])
    found[:, [i for i in _LEVELS if i < parameters]] *= peak
    error = 100 * ratio(np.abs(curve(found, ages) - rates).sum(axis=1), rates.sum(axis=1))
    return Fits(found, error, np.array([each[1] for each in fits]))


def _fit(x: Array, rates: Array, count: int) -> tuple[Array, bool]:
    """The larger curves start from the seven-parameter fit."""
    found = _start(x, rates)
    for size in sorted({7, count}):
        lower, upper = _LOWER[:size], _UPPER[:size]
        start = np.clip(np.r_[found, _LATER_START][:size], lower + 1e-6, upper - 1e-6)
        result = least_squares(
            lambda p: curve(p, x) - rates,
            start,
            lambda p: _jacobian(p, x),
            (lower, upper),
            x_scale="jac",
            ftol=1e-5,
            max_nfev=500,
        )
        found = result.x
    return found, bool(result.success)


def _start(x: Array, rates: Array) -> Array:
    """The best of 4 × 4 × 16 sets, from five points: age 0, the dip, the peak, the age at which the
    fall has come back to the dip's level, and the lowest."""
    young = np.flatnonzero((x >= 15) & (x <= 40))
    peak = young[rates[young].argmax()]
    dip = 1 + rates[1:peak].argmin()
    back = peak + 1 + np.abs(rates[peak + 1 :] - rates[dip]).argmin()
    c = rates.min()
    above = np.maximum(rates - c, 1e-3)
    alpha1 = np.clip(np.log(above[0] / above[dip]) / (x[dip] - x[0]), 0.05, 1)
    alpha2 = np.clip(np.log(above[peak] / above[back]) / (x[back] - x[peak]), 0.03, 1)
    asymmetry = (x[back] - x[peak]) / (x[peak] - x[dip])  # (3)
    size, steep, mu2 = np.meshgrid(
        [0.8, 1, 1.2, 1.5], [0.5, 1, 2, 4], np.arange(15.0, 31), indexing="ij"
    )
    lambda2 = np.clip(alpha2 * asymmetry * steep, 0.05, 0.5)
    height = (alpha2 / lambda2) ** (alpha2 / lambda2) * np.exp(
        -alpha2 / lambda2
    )  # of the hump at its peak
    a1 = above[0] * np.exp(alpha1 * x[0])
    sets = np.stack(
        np.broadcast_arrays(a1, alpha1, size * above[peak] / height, alpha2, mu2, lambda2, c), -1
    ).reshape(-1, 7)
    return sets[((curve(sets, x) - rates) ** 2).sum(axis=1).argmin()]


def _jacobian(p: Array, x: Array) -> Array:
    def of_hump(a: Array, alpha: Array, mu: Array, steepness: Array) -> list[Array]:
        shape, inner = hump(x, alpha, mu, steepness)
        return [
            shape,
            -a * shape * (x - mu),
            a * shape * (alpha - steepness * inner),
            a * shape * inner * (x - mu),
        ]

    children = np.exp(-p[1] * x)
    columns = [children, -p[0] * x * children, *of_hump(*p[2:6]), np.ones_like(x)]
    if len(p) > 7:
        columns += of_hump(*p[7:11])
    if len(p) > 11:
        columns += [np.exp(p[12] * x), p[11] * x * np.exp(p[12] * x)]
    return np.array(columns).T


def split_rates(rates: Array, population: Array, curves: Array, first_ages: Sequence[int]) -> Array:
    """Single ages along the curves, with each group's number of migrants kept. Age is the last
    axis."""
    group = np.searchsorted(first_ages, np.arange(population.shape[-1]), side="right") - 1
    people, shape = population + 1e-9, curves + 1e-12
    mean = np.add.reduceat(people * shape, first_ages, axis=-1) / np.add.reduceat(
        people, first_ages, axis=-1
    )
    return shape * (rates / mean)[..., group]
