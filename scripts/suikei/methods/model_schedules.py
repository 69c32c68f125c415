"""Model schedules of mortality and fertility, all fitted by one function.

The formulas are those of the IPSS paper's section on life-schedule models.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit, gammaln

from suikei.arrays import Array
from suikei.methods import life_table

_INF = np.inf
ADULT_LAWS = ("gompertz_makeham", "beard", "perks")
FIRST_ADULT_AGE = 40


def _senescence(x: Array, level: float, slope: float) -> Array:
    return np.exp(level + slope * (x - 80))


def gompertz_makeham(x: Array, _: Array, level: float, slope: float, accidents: float) -> Array:
    return _senescence(x, level, slope) + np.exp(accidents)


def beard(x: Array, _: Array, level: float, slope: float, plateau: float) -> Array:
    return _senescence(x, level, slope) / (1 + plateau * _senescence(x, level, slope))


def perks(
    x: Array, _: Array, level: float, slope: float, accidents: float, plateau: float
) -> Array:
    return gompertz_makeham(x, _, level, slope, accidents) / (
        1 + plateau * _senescence(x, level, slope)
    )


def heligman_pollard(x: Array, _: Array, *p: float) -> Array:
    """The odds of dying: A^((x + B)^C) + D e^(-E ln²(x / F)) + G H^x, with A, D and G in
    logarithms."""
    age = x - 0.5
    accidents = np.exp(p[3] - p[4] * np.log(np.maximum(age, 1e-3) / p[5]) ** 2)
    odds = np.exp(p[0] * (age + p[1]) ** p[2]) + accidents + np.exp(p[6] + p[7] * age)
    return life_table.death_rates((odds / (1 + odds))[:, None])[:, 0]


def brass(x: Array, standard: Array, alpha: float, beta: float) -> Array:
    """Y(x) = α + β Y_standard(x), where Y is the logit of 1 - l."""
    alive = np.cumprod(1 - life_table.death_probabilities(standard[:, None])[:, 0])
    moved = np.r_[1, expit(-alpha - beta * np.log((1 - alive) / alive))]
    return life_table.death_rates((1 - moved[1:] / moved[:-1])[:, None])[:, 0]


def coale_mcneil(
    x: Array, _: Array, level: float, mode: float, scale: float, shape: float
) -> Array:
    """The generalised log-gamma density. With a negative shape it is (6-1), where
    β = -shape / scale and α / β = shape⁻². A positive one leans the other way, as late
    childbearing does."""
    shape = shape if abs(shape) > 1e-3 else 1e-3
    k, z = shape**-2, np.clip(shape * (x - mode) / scale, -50, 50)
    return level * abs(shape) / scale * np.exp(k * (np.log(k) + z - np.exp(z)) - gammaln(k))


def hernes(x: Array, _: Array, level: float, start: float, aptitude: float, decay: float) -> Array:
    """The yearly rise of P, whose logit is logit(P0) + A (b^t - 1) / ln b, t years after 15."""

    def ever(t: Array) -> Array:
        return expit(start + aptitude * (decay**t - 1) / np.log(decay))

    return level * (ever(x - 14.5) - ever(x - 15.5))


def relational_gompertz(
    x: Array, standard: Array, level: float, alpha: float, beta: float
) -> Array:
    """Y(x) = α + β Y_standard(x), where Y = -ln(-ln(F / TFR))."""
    so_far = np.clip(np.cumsum(standard) / standard.sum(), 1e-12, 1 - 1e-12)
    return level * np.diff(np.exp(-np.exp(-alpha + beta * np.log(-np.log(so_far)))), prepend=0)


class Model(NamedTuple):
    formula: Callable[..., Array]
    start: list[float]
    lower: list[float]
    upper: list[float]
    is_mortality: bool


MODELS = {
    model.formula.__name__: model
    for model in (
        Model(gompertz_makeham, [-3, 0.1, -7], [-9, 0, -20], [1, 0.3, -2], True),
        Model(beard, [-3, 0.1, 0.5], [-9, 0, 0], [1, 0.3, 5], True),
        Model(perks, [-3, 0.1, -7, 0.5], [-9, 0, -20, 0], [1, 0.3, -2, 5], True),
        Model(
            heligman_pollard,
            [-7.5, 0.05, 0.1, -8.5, 4, 22, -11, 0.1],
            [-15, 1e-4, 0.01, -20, 0.1, 15, -20, 0],
            [-1, 1, 1, -3, 50, 60, -5, 0.3],
            True,
        ),
        Model(brass, [0, 1], [-5, 0.3], [5, 3], True),
        Model(coale_mcneil, [1.3, 30, 5, -0.1], [0, 15, 1, -2], [_INF, 45, 15, 2], False),
        Model(hernes, [1.5, -6, 0.5, 0.96], [0, -15, 0, 0.5], [_INF, 0, 5, 0.9999], False),
        Model(relational_gompertz, [1.3, 0, 1], [0, -5, 0.3], [_INF, 5, 3], False),
    )
}


class Fit(NamedTuple):
    parameters: Array
    curve: Array  # at every age, those without weight too
    error: float  # per cent: of the total for fertility, and the mean over ages for mortality


def fit(
    model: str, x: Array, values: Array, standard: Array, weights: Array, start: Array | None = None
) -> Fit:
    """Weighted least squares at the exact ages `x`; of the logarithms, for death rates."""
    formula, usual, lower, upper, is_mortality = MODELS[model]
    used = (weights > 0) & ((values > 0) | (not is_mortality))

    def scaled(rates: Array) -> Array:
        return np.log(np.maximum(rates[used], 1e-12)) if is_mortality else rates[used]

    def residuals(parameters: Array) -> Array:
        return np.sqrt(weights[used]) * (scaled(formula(x, standard, *parameters)) - scaled(values))

    parameters = least_squares(
        residuals,
        usual if start is None else start,
        bounds=(lower, upper),
        x_scale="jac",
        ftol=1e-7,
    ).x
    curve = formula(x, standard, *parameters)
    gaps = np.abs(curve - values)[used]
    error = (
        (gaps / values[used]).mean()
        if is_mortality
        else gaps.sum() / max(values[used].sum(), 1e-12)
    )
    return Fit(parameters, curve, 100 * float(error))


def smooth_mortality(
    mx: Array, exposure: Array, model: str, standard: Array
) -> tuple[Array, float]:
    """The adult laws take over from 40, and close the table; the others replace every age."""
    ages = np.arange(len(mx))
    replaced = ages >= (FIRST_ADULT_AGE if model in ADULT_LAWS else 0)
    # By the root of the deaths: sparse ages count less, without the old ones deciding all.
    weights = np.sqrt(mx * exposure) * replaced * (ages < ages[-1])
    found = fit(model, ages + 0.5, mx, standard, weights / weights.sum())
    return np.where(replaced, found.curve, mx), found.error
