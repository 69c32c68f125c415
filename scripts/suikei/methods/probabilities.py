"""From yearly rates of moving and dying to a step's probabilities (Inaba, section 4).

A generator is Inaba's R, (..., age, destination, origin): the rates between regions, with minus
each region's out-migration and death rate on the diagonal. It is Suzuki's -M.
"""

from collections.abc import Callable

import numpy as np

from suikei.arrays import Array
from suikei.errors import InputError

CellName = Callable[[tuple[int, ...]], str]
_ROUNDING = 1e-12


def _identity(generator: Array) -> Array:
    return np.eye(generator.shape[-1])


def _younger(matrices: Array) -> Array:
    return matrices[..., :-1, :, :]


def _older(matrices: Array) -> Array:
    return matrices[..., 1:, :, :]


def right_divide(top: Array, bottom: Array) -> Array:
    """top × bottom⁻¹"""
    return np.linalg.solve(bottom.swapaxes(-1, -2), top.swapaxes(-1, -2)).swapaxes(-1, -2)


def linear(generator: Array, step: int) -> Array:
    """(4.19), Suzuki's option 3: any number of moves, spread evenly over the step."""
    half = step / 2 * generator
    return np.linalg.solve(_identity(generator) - half, _identity(generator) + half)


def single_move(generator: Array, step: int) -> Array:
    """Suzuki's option 1 (note 17): at most one move in a step."""
    half = step / 2 * generator
    leaving = -np.diagonal(half, axis1=-2, axis2=-1)[..., None, :]
    return (2 * half + _identity(generator) * (1 + leaving)) / (1 + leaving)


def exponential(generator: Array, step: float) -> Array:
    """(4.30): rates that are constant within the age group. It is never negative."""
    if generator.shape[-1] == 2:  # in closed form: SciPy would go through thousands one by one
        mean = np.trace(generator, axis1=-2, axis2=-1)[..., None, None] / 2
        rest = step * (generator - mean * _identity(generator))
        root = np.sqrt(
            np.maximum(rest[..., :1, :1] ** 2 + rest[..., :1, 1:] * rest[..., 1:, :1], 1e-300)
        )
        return np.exp(step * mean) * (
            np.cosh(root) * _identity(generator) + np.sinh(root) / root * rest
        )
    from scipy.linalg import expm

    return expm(step * generator)


# P(x): from one exact age to the next. Period-cohort rates have no such matrix of their own.
BETWEEN_EXACT_AGES = {
    "rogers_ledent": linear,
    "period_cohort": linear,
    "option1": single_move,
    "exponential": exponential,
}


def years_lived(generator: Array, step: int, method: str) -> Array:
    """L(x) l(x)⁻¹: the years lived in an age group, for each person at its start."""
    identity = _identity(generator)
    if method != "exponential":
        return step / 2 * (identity + BETWEEN_EXACT_AGES[method](generator, step))  # (4.18)
    # The integral in (4.31). A corner of a larger exponential gives it even where R is singular.
    regions = len(identity)
    larger = np.zeros((*generator.shape[:-2], 2 * regions, 2 * regions))
    larger[..., :regions, :regions], larger[..., :regions, regions:] = generator, identity
    return exponential(larger, step)[..., :regions, regions:]


def transition_matrices(generator: Array, step: int, method: str, name_cell: CellName) -> Array:
    """S, by the age group at the end of the step; the first carries the step's births.

    The last group is taken as closed. With the exponential method, a cohort spends half the step
    at each group's rates. That is (4.31) taken at the cohort's middle, and unlike (4.31) it cannot
    be negative.
    """
    identity, half = _identity(generator), step / 2 * generator
    first: Array
    if method == "exponential":
        halves = exponential(generator, step / 2)
        later = _older(halves) @ _younger(halves)
        first = years_lived(generator[..., :1, :, :], step, method) / step
    elif method == "option1":
        lived = years_lived(generator, step, method)
        later = right_divide(
            _older(lived) @ _younger(single_move(generator, step)), _younger(lived)
        )  # (I.4.9)
        # Ruling out second moves leaves a trace below zero between regions that trade nobody.
        below = np.minimum(later, 0) * (1 - identity)
        later = later - below + identity * below.sum(axis=-2, keepdims=True)
        first = lived[..., :1, :, :] / step
    else:
        if method == "rogers_ledent":
            later = np.linalg.solve(identity - _older(half), identity + _younger(half))  # (4.20)
        else:  # (4.25); a cohort's rates are the mean of the two groups that it passes through
            later = linear((_older(generator) + _younger(generator)) / 2, step)
        first = np.linalg.inv(identity - half[..., :1, :, :])
    return non_negative(np.concatenate([first, later], axis=-3), method, name_cell)


def non_negative(matrices: Array, method: str, name_cell: CellName) -> Array:
    """The matrices, unless a probability is below zero by more than rounding."""
    if matrices.min() < -_ROUNDING:
        worst = tuple(int(i) for i in np.unravel_index(matrices.argmin(), matrices.shape))
        raise InputError(
            "The method {method} gives a negative probability ({value:.3g}) for {cell}, and "
            "in {count} more cells: the rates are too high for it. Use `probabilities: "
            "exponential`, which is never negative.",
            method=method,
            value=matrices.min(),
            cell=name_cell(worst),
            count=(matrices < -_ROUNDING).sum() - 1,
        )
    return np.maximum(matrices, 0)
