"""Future period fertility from observed series (IPSS's step ①): by cohorts, or held."""

from collections.abc import Sequence

import numpy as np

from suikei.arrays import Array, ratio
from suikei.errors import InputError
from suikei.methods.fertility_by_nationality import moments, with_moments

_FITTED_FROM = 37  # a cohort seen up to this age determines its own curve
_COHORTS_FITTED = 6
_CORRECTION_FADES = (
    0.85  # a year: what is left of the gap between the last observed rates and the model
)


def hold(
    rates: Array,
    years: Sequence[int],
    ages: Array,
    horizon: Sequence[int],
    target: tuple[int, float] | None,
    model: str | None,
) -> tuple[Array, dict[str, float]]:
    """The last schedule, smoothed if asked, with its level moved straight to (year, TFR)."""
    period = rates.sum(axis=0)
    last, errors = period[-1], {}
    if model:
        from suikei.methods.model_schedules import fit

        found = fit(model, ages + 0.5, last, period[-10:].mean(axis=0), np.ones(len(ages)))
        last, errors[f"{model} misses the last rates by"] = (
            found.curve * last.sum() / found.curve.sum(),
            found.error,
        )
    levels = np.full(len(horizon), last.sum())
    if target:
        if target[0] <= years[-1]:
            raise InputError(
                f"fertility.long_run_year must be after {years[-1]}, the last observed year."
            )
        levels = np.interp(horizon, [years[-1], target[0]], [last.sum(), target[1]])
    return _with_observed(np.outer(levels / last.sum(), last), period, years, horizon), errors


def forecast(
    rates: Array,
    years: Sequence[int],
    ages: Array,
    horizon: Sequence[int],
    level: float | None,
    mean_age: float | None,
    model: str,
) -> tuple[Array, dict[str, float]]:
    """Period rates (horizon, age) from observed ones (order, year, age), and the fits' errors.

    Cohorts seen up to 37 are completed by their own curve. The cohort that is 15 in the last year,
    and all later ones, have the long-run level and mean age; those between move evenly toward it.
    Without a stated level or mean age, those of the last observed year serve.
    """
    if len(years) < _FITTED_FROM - ages[0] + _COHORTS_FITTED:
        raise InputError(
            f"Cohort fertility needs {_FITTED_FROM - ages[0] + _COHORTS_FITTED} observed years, and"
            f" has {len(years)}. Give a longer inputs.birth_rates, or use source: hold."
        )
    usual_mean, _, usual_level = moments(rates[:, -1].sum(axis=0), ages)
    scale, delay = (level or usual_level) / usual_level, (mean_age or usual_mean) - usual_mean
    future, errors = np.zeros((len(horizon), len(ages))), {}
    for order, observed in enumerate(rates, 1):
        by_order, error = _one_order(
            observed, ages, np.subtract(horizon, years[-1]), float(scale), float(delay), model
        )
        future += by_order
        errors[f"{model} misses the cohorts{f' of order {order}' if len(rates) > 1 else ''} by"] = (
            error
        )
    return _with_observed(future, rates.sum(axis=0), years, horizon), errors


def _one_order(
    observed: Array, ages: Array, ahead: Array, scale: float, delay: float, model: str
) -> tuple[Array, float]:
    from suikei.methods.model_schedules import fit

    # A cohort is named by its position in `ages` in the last observed year.
    position, youngest = np.arange(len(ages)), _FITTED_FROM - ages[0]
    standard = observed[-10:].mean(axis=0)
    curves, seen, errors, start = {}, {}, [], None
    for cohort in range(youngest + _COHORTS_FITTED - 1, youngest - 1, -1):
        own = np.where(
            position <= cohort, observed[np.minimum(position - cohort - 1, -1), position], 0
        )
        # The last period's rates stand in, with little weight, for the ages still to come.
        found = fit(
            model,
            ages + 0.5,
            np.where(position <= cohort, own, observed[-1]),
            standard,
            np.where(position <= cohort, 1, 0.2),
            start,
        )
        curves[cohort], seen[cohort], start = found.curve, own, found.parameters
        errors.append(found.error)

    # The empirical correction: what the curves usually miss at each age.
    fitted = sum(curve * (position <= cohort) for cohort, curve in curves.items())
    correction = np.clip(ratio(sum(seen.values()) + 1e-4, fitted + 1e-4), 0.5, 2)  # type: ignore[arg-type]
    known = curves[youngest] * correction

    mean, spread, level = moments(observed[-1], ages)
    long_run = with_moments(
        known, ages, np.array([mean + delay]), np.array([spread]), np.array([level * scale])
    )[0]
    cohorts = position - np.r_[0, ahead][:, None]  # of each cell, from the last observed year on
    done = np.clip((youngest - cohorts) / youngest, 0, 1)
    modelled = known * (1 - done) + long_run * done
    for cohort in sorted(curves):
        modelled = np.where(cohorts >= cohort, curves[cohort] * correction, modelled)
    jump = np.clip(ratio(observed[-1] + 1e-5, modelled[0] + 1e-5), 0.1, 10)
    return modelled[1:] * jump ** (_CORRECTION_FADES ** np.maximum(ahead, 0)[:, None]), float(
        np.mean(errors)
    )


def _with_observed(
    future: Array, period: Array, years: Sequence[int], horizon: Sequence[int]
) -> Array:
    return np.array(
        [
            period[list(years).index(y)] if y in years else row
            for y, row in zip(horizon, future, strict=True)
        ]
    )
