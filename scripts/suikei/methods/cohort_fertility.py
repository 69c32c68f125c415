"""IPSS's step ①: future period fertility, from curves fitted to cohorts.

Rates are by (year, age). A cohort is named by the position of its age in the last observed year.
"""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.fertility_by_nationality import moments, with_moments

FITTED_FROM = 37  # a cohort seen up to this age determines its own curve
COHORTS_FITTED = 6
_GAP_KEPT = 0.85  # a year: what is left of the gap between the last observed rates and the model


def forecast(
    by_order: Array,
    ages: Array,
    ahead: Array,
    curve: str,
    tfr: float | None = None,
    mean_age: float | None = None,
) -> tuple[Array, list[float]]:
    """Rates for the years `ahead` of those observed by (order, year, age); and each fit's error.

    Cohorts seen up to 37 are completed by their own curve. The cohort that is 15 in the last year,
    and all later ones, have the long-run TFR and mean age; those between move evenly toward it.
    Where either is not stated, the last observed year's serves.
    """
    last_mean_age, _, last_tfr = moments(by_order[:, -1].sum(axis=0), ages)
    scale, delay = (tfr or last_tfr) / last_tfr, (mean_age or last_mean_age) - last_mean_age
    future, errors = np.zeros((len(ahead), len(ages))), []
    for observed in by_order:
        fitted, error = fit_cohorts(observed, ages, curve)
        mean, spread, level = (moment[None] for moment in moments(observed[-1], ages))
        long_run = with_moments(fitted[0], ages, mean + delay, spread, level * scale)[0]
        modelled = period_rates(fitted, long_run, FITTED_FROM - ages[0], np.r_[0, ahead])
        gap = np.clip(ratio(observed[-1] + 1e-5, modelled[0] + 1e-5), 0.1, 10)
        future += modelled[1:] * gap ** (_GAP_KEPT ** np.maximum(ahead, 0)[:, None])
        errors.append(error)
    return future, errors


def fit_cohorts(observed: Array, ages: Array, curve: str) -> tuple[Array, float]:
    """(cohort, age), the youngest first: each one's curve, with the empirical correction for what
    the curves miss at each age."""
    from suikei.methods.curve_fitting import fit

    position = np.arange(len(ages))
    cohorts = (FITTED_FROM - ages[0] + np.arange(COHORTS_FITTED))[:, None]
    is_seen = position <= cohorts
    # The last period's rates stand in, with little weight, for the ages still to come.
    rates = observed[np.minimum(position - cohorts - 1, -1), position]
    standard, fits, start = observed[-10:].mean(axis=0), [], None
    for cohort_rates, weights in zip(rates[::-1], np.where(is_seen, 1, 0.2)[::-1], strict=True):
        fits.append(fit(curve, ages + 0.5, cohort_rates, standard, weights, start))
        start = fits[-1].parameters
    curves = np.array([cohort.curve for cohort in fits[::-1]])
    seen, expected = ((values * is_seen).sum(axis=0) + 1e-4 for values in (rates, curves))
    return curves * np.clip(seen / expected, 0.5, 2), float(np.mean([f.error for f in fits]))


def period_rates(fitted: Array, long_run: Array, youngest: int, ahead: Array) -> Array:
    """Cohort schedules laid out by period. `youngest` names the first of the fitted cohorts."""
    position = np.arange(len(long_run))
    cohorts = position - ahead[:, None]
    completed = fitted[np.clip(cohorts - youngest, 0, len(fitted) - 1), position]
    done = np.clip((youngest - cohorts) / youngest, 0, 1)
    return completed * (1 - done) + long_run * done
