"""Fitting the laws of mortality and the curves of fertility, all by one function."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from suikei.arrays import Array
from suikei.methods.fertility_curves import coale_mcneil, hernes, relational_gompertz
from suikei.methods.mortality_laws import beard, brass, gompertz_makeham, heligman_pollard, perks
from suikei.notes import warn

_INF = np.inf
ADULT_LAWS = ("gompertz_makeham", "beard", "perks")
FIRST_ADULT_AGE = 40


class Curve(NamedTuple):
    formula: Callable[..., Array]
    start: list[float]
    lower: list[float]
    upper: list[float]
    is_mortality: bool


MODELS = {
    model.formula.__name__: model
    for model in (
        Curve(gompertz_makeham, [-3, 0.1, -7], [-9, 0, -20], [1, 0.3, -2], True),
        Curve(beard, [-3, 0.1, 0.5], [-9, 0, 0], [1, 0.3, 5], True),
        Curve(perks, [-3, 0.1, -7, 0.5], [-9, 0, -20, 0], [1, 0.3, -2, 5], True),
        Curve(
            heligman_pollard,
            [-7.5, 0.05, 0.1, -8.5, 4, 22, -11, 0.1],
            [-15, 1e-4, 0.01, -20, 0.1, 15, -20, 0],
            [-1, 1, 1, -3, 50, 60, -5, 0.3],
            True,
        ),
        Curve(brass, [0, 1], [-5, 0.3], [5, 3], True),
        Curve(coale_mcneil, [1.3, 30, 5, -0.1], [0, 15, 1, -2], [_INF, 45, 15, 2], False),
        Curve(hernes, [1.5, -6, 0.5, 0.96], [0, -15, 0, 0.5], [_INF, 0, 5, 0.9999], False),
        Curve(relational_gompertz, [1.3, 0, 1], [0, -5, 0.3], [_INF, 5, 3], False),
    )
}


class Fit(NamedTuple):
    parameters: Array
    curve: Array  # at every age, those without weight too
    error: float  # per cent: of the total for fertility, and the mean over ages for mortality


def fit(
    model: str, x: Array, values: Array, standard: Array, weights: Array, start: Array | None = None
) -> Fit:
    """Weighted least squares at the exact ages `x`; of the logarithms, for death rates.

    A search that stops before it converges gives its last curve, with a warning.
    """
    formula, usual, lower, upper, is_mortality = MODELS[model]
    used = (weights > 0) & ((values > 0) | (not is_mortality))

    def scaled(rates: Array) -> Array:
        return np.log(np.maximum(rates[used], 1e-12)) if is_mortality else rates[used]

    def residuals(parameters: Array) -> Array:
        return np.sqrt(weights[used]) * (scaled(formula(x, standard, *parameters)) - scaled(values))

    solution = least_squares(
        residuals,
        usual if start is None else start,
        bounds=(lower, upper),
        x_scale="jac",
        ftol=1e-7,
    )
    if not solution.success:
        warn(
            "fit_not_converged",
            "The fit of {model} did not converge, so its curve may be far from the best."
            " Check the observed rates, or choose another curve.",
            model=model,
        )
    parameters = solution.x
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
