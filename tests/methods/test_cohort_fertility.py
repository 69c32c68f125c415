from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.methods import cohort_fertility, curve_fitting

AGES, YEARS = np.arange(15, 50), np.arange(1990, 2021)


def bell(mean, level, spread=4.0):
    shape = np.exp(-(((AGES + 0.5 - mean) / spread) ** 2) / 2)
    return level * shape / shape.sum()


def of_cohort(born):
    return bell(30 + 0.05 * (born - 1980), 1.5 - 0.01 * (born - 1980))


OBSERVED = np.array([[of_cohort(year - age)[age - 15] for age in AGES] for year in YEARS])


def test_the_six_youngest_cohorts_seen_up_to_37_are_completed():
    curves, error = cohort_fertility.fit_cohorts(OBSERVED, AGES, "coale_mcneil")
    assert_allclose(curves, [of_cohort(born) for born in range(1983, 1977, -1)], atol=3e-4)
    assert error < 1


def test_what_each_cohort_is_fitted_to_and_the_correction_for_what_the_curves_miss():
    observed, calls = np.random.default_rng(0).uniform(0.01, 0.05, (31, 35)), []
    observed[:, 3], observed[:, 4] = 0.5, 1e-4

    def flat(curve, x, values, standard, weights, start):
        calls.append((x, values, standard, weights, start))
        return curve_fitting.Fit(len(calls), np.full(35, 0.02 + 0.002 * len(calls)), len(calls))

    with mock.patch.object(curve_fitting, "fit", flat):
        curves, error = cohort_fertility.fit_cohorts(observed, AGES, "hernes")
    seen, expected = np.full((2, 35), 1e-4)
    for n, (x, values, standard, weights, start) in enumerate(calls):
        years = 1978 + n + AGES
        assert_allclose(x, AGES + 0.5)
        assert_allclose(values, observed[np.minimum(years, 2020) - 1990, AGES - 15])
        assert_allclose(standard, observed[21:].mean(axis=0))
        assert_allclose(weights, np.where(years <= 2020, 1, 0.2))
        assert start == (n or None)
        seen, expected = (
            seen + values * (years <= 2020),
            expected + (0.022 + 0.002 * n) * (years <= 2020),
        )
    levels = [0.032, 0.03, 0.028, 0.026, 0.024, 0.022]
    assert_allclose(curves, np.outer(levels, np.clip(seen / expected, 0.5, 2)))
    assert error == 3.5


def test_cohorts_move_evenly_to_the_long_run_and_are_laid_out_by_period():
    fitted, long_run = np.array([[10, 20, 30, 40, 50.0], [1, 2, 3, 4, 5]]), np.full(5, 100.0)
    assert cohort_fertility.period_rates(fitted, long_run, 2, np.array([0, 1, 4])).tolist() == [
        [100, 60, 30, 4, 5],
        [100, 100, 65, 40, 5],
        [100] * 5,
    ]


def test_the_gap_to_the_last_observed_rates_fades_by_15_per_cent_a_year():
    model, gap = bell(31, 1.4), np.ones(35)
    gap[[10, 12, 14]] = 1.3, 0.01, 12
    last = model * gap
    with (
        mock.patch.object(cohort_fertility, "fit_cohorts", return_value=(model[None], 2.5)),
        mock.patch.object(cohort_fertility, "with_moments", return_value=model[None]),
    ):
        future, errors = cohort_fertility.forecast(
            np.array([[model, last]]), AGES, np.array([-1, 0, 1, 3]), "hernes"
        )
    kept = np.array([1, 1, 0.85, 0.85**3])[:, None]
    assert_allclose(future, model * np.clip(gap, 0.1, 10) ** kept, rtol=1e-3)
    assert errors == [2.5]


@pytest.mark.parametrize(
    ("curve", "orders", "tfr", "mean_age"),
    [
        ("coale_mcneil", [0.6, 0.4], 1.6, 32.0),
        ("hernes", [1.0], None, 30.0),
        ("relational_gompertz", [1.0], 1.1, None),
    ],
)
def test_the_long_run_is_reached_without_a_jump(curve, orders, tfr, mean_age):
    last, rates = OBSERVED[-1], np.multiply.outer(orders, OBSERVED)
    future, errors = cohort_fertility.forecast(
        rates, AGES, np.array([0, 1, 90]), curve, tfr, mean_age
    )
    assert len(errors) == len(orders)
    assert_allclose(future[0], last, atol=1e-3)
    assert future[1].sum() == pytest.approx(last.sum(), abs=0.03)
    assert future[2].sum() == pytest.approx(tfr or last.sum(), abs=1e-4)
    assert np.average(AGES + 0.5, weights=future[2]) == pytest.approx(
        mean_age or np.average(AGES + 0.5, weights=last), abs=0.001
    )


def test_the_cohort_aged_15_is_the_first_to_have_the_long_run():
    steady = np.tile(bell(31, 1.4), (31, 1))
    with mock.patch.object(cohort_fertility, "fit_cohorts", return_value=(steady[:6], 0)):
        future = cohort_fertility.forecast(steady[None], AGES, np.array([5]), "hernes", 2.1)[0][0]
    done = np.clip((37 - (AGES - 5)) / (37 - 15), 0, 1)
    at_start = np.clip((37 - AGES) / (37 - 15), 0, 1)
    gap = (steady[0] + 1e-5) / (steady[0] * (1 + 0.5 * at_start) + 1e-5)
    assert_allclose(future, steady[0] * (1 + 0.5 * done) * gap ** (0.85**5), rtol=1e-6)
