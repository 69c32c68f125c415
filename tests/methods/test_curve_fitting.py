from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

from suikei import notes
from suikei.methods import curve_fitting, fertility_curves, mortality_laws
from suikei.methods.curve_fitting import fit, smooth_mortality

X, MOTHERS = np.arange(106) + 0.5, np.arange(15, 50) + 0.5
DEATHS = 4e-3 * np.exp(-2 * X) + 3e-4 + 2e-5 * np.exp(0.098 * X)
BIRTHS = 0.1 * np.exp(-(((MOTHERS - 30) / 5) ** 2) / 2)


def case(model):
    if hasattr(mortality_laws, model):
        return getattr(mortality_laws, model), X, DEATHS
    return getattr(fertility_curves, model), MOTHERS, BIRTHS


@pytest.mark.parametrize(
    ("model", "parameters"),
    [  # for each model, a set near either end of what it allows
        ("gompertz_makeham", [-8.5, 0.2, -19.5]),
        ("gompertz_makeham", [0.5, 0.05, -2.5]),
        ("beard", [-8.5, 0.2, 0.3]),
        ("beard", [0.5, 0.05, 4.5]),
        ("perks", [-8.5, 0.2, -19.5, 0.3]),
        ("perks", [0.5, 0.05, -2.5, 4.5]),
        ("heligman_pollard", [-7.6, 0.01, 0.11, -7.8, 8, 21, -10.8, 0.095]),
        ("heligman_pollard", [-1.5, 0.3, 0.4, -3.5, 0.8, 25, -5.5, 0.05]),
        ("brass", [-4.5, 0.6]),
        ("brass", [4.5, 0.9]),
        ("brass", [0.2, 1.2]),
        ("coale_mcneil", [0.4, 15.5, 1.5, -1.5]),
        ("coale_mcneil", [2.4, 44.5, 8, 1.5]),
        ("hernes", [0.6, -0.5, 0.4, 0.7]),
        ("hernes", [1.4, -14.5, 1.5, 0.93]),
        ("relational_gompertz", [0.6, -0.3, 0.6]),
        ("relational_gompertz", [2.2, 4.5, 2.5]),
        ("relational_gompertz", [1.2, -4.5, 1.1]),
    ],
)
def test_parameters_are_recovered(model, parameters):
    formula, x, standard = case(model)
    fitted = fit(model, x, formula(x, standard, *parameters), standard, np.ones(len(x)))
    assert_allclose(fitted.parameters, parameters, rtol=0.01)
    assert fitted.error < 0.05


@pytest.mark.parametrize(
    ("model", "beyond", "position", "bound"),
    [
        ("gompertz_makeham", [-9.5, 0.1, -12], 0, -9),
        ("gompertz_makeham", [1.5, 0.1, -7], 0, 1),
        ("gompertz_makeham", [-3, 0.35, -7], 1, 0.3),
        ("gompertz_makeham", [-3, 0.1, -1.5], 2, -2),
        ("beard", [-9.5, 0.1, 0.5], 0, -9),
        ("beard", [1.5, 0.1, 0.5], 0, 1),
        ("beard", [-3, 0.31, 0.5], 1, 0.3),
        ("beard", [-3, 0.1, 5.5], 2, 5),
        ("perks", [-9.5, 0.1, -12, 0.5], 0, -9),
        ("perks", [1.5, 0.1, -7, 0.5], 0, 1),
        ("perks", [-3, 0.35, -7, 0.5], 1, 0.3),
        ("perks", [-3, 0.1, -1.5, 0.5], 2, -2),
        ("perks", [-3, 0.1, -7, 5.5], 3, 5),
        ("heligman_pollard", [-15.5, 0.01, 0.11, -7.8, 8, 21, -10.8, 0.095], 0, -15),
        ("heligman_pollard", [-0.8, 0.3, 0.4, -3.5, 0.8, 25, -5.5, 0.05], 0, -1),
        ("heligman_pollard", [-4, 1.3, 0.2, -7.8, 8, 21, -10.8, 0.095], 1, 1),
        ("heligman_pollard", [-2, 0.3, 1.2, -7.8, 8, 21, -10.8, 0.095], 2, 1),
        ("heligman_pollard", [-7.6, 0.01, 0.11, -2.7, 8, 21, -10.8, 0.095], 3, -3),
        ("heligman_pollard", [-7.6, 0.01, 0.11, -7.8, 55, 21, -10.8, 0.095], 4, 50),
        ("heligman_pollard", [-7.6, 0.01, 0.11, -7.8, 8, 14, -10.8, 0.095], 5, 15),
        ("heligman_pollard", [-7.6, 0.01, 0.11, -7.8, 8, 21, -4.7, 0.05], 6, -5),
        ("gompertz_makeham", [-8, 0.29, -20.5], 2, -20),
        ("perks", [-8, 0.29, -20.5, 0.5], 2, -20),
        ("brass", [0, 0.25], 1, 0.3),
        ("coale_mcneil", [1, 14, 5, -0.3], 1, 15),
        ("relational_gompertz", [1, 0, 0.25], 2, 0.3),
        ("brass", [-5.5, 1], 0, -5),
        ("brass", [5.5, 1], 0, 5),
        ("brass", [0, 3.2], 1, 3),
        ("coale_mcneil", [1, 45.5, 5, 0.3], 1, 45),
        ("coale_mcneil", [1, 30, 15.5, 0.3], 2, 15),
        ("coale_mcneil", [1, 30, 5, 2.3], 3, 2),
        ("coale_mcneil", [1, 30, 5, -2.3], 3, -2),
        ("hernes", [1, 0.5, 0.3, 0.9], 1, 0),
        ("hernes", [1, -15.5, 1.5, 0.93], 1, -15),
        ("hernes", [1, -6, 0.3, 1.02], 3, 0.9999),
        ("relational_gompertz", [1, 5.5, 1.5], 1, 5),
        ("relational_gompertz", [1, -5.5, 1], 1, -5),
        ("relational_gompertz", [1, 0, 3.5], 2, 3),
    ],
)
def test_a_parameter_stops_at_its_bound(model, beyond, position, bound):
    formula, x, standard = case(model)
    fitted = fit(model, x, formula(x, standard, *beyond), standard, np.ones(len(x)))
    assert fitted.parameters[position] == pytest.approx(bound, abs=2e-3)


def test_death_rates_are_fitted_in_logarithms_without_empty_or_unweighted_ages():
    x, weights = X[40:60], np.r_[0, np.linspace(0.1, 3, 19)]
    rates = 1e-4 * np.exp(0.08 * x + 0.003 * (x - 50) ** 2)  # curves upward: no plateau helps
    rates[0], rates[5] = 9, 0
    used = ~np.isin(np.arange(20), [0, 5])
    line = np.exp(
        np.polyval(np.polyfit(x[used], np.log(rates[used]), 1, w=weights[used] ** 0.5), x)
    )
    fitted = fit("beard", x, rates, rates, weights)
    assert_allclose(fitted.curve, line, rtol=1e-3)
    assert fitted.error == pytest.approx(
        100 * np.abs(line[used] / rates[used] - 1).mean(), rel=5e-3
    )


def test_births_are_fitted_as_they_are_and_the_error_is_a_share_of_their_total():
    rates = 0.5 * BIRTHS * (1 + 0.1 * np.sin(MOTHERS)) * (MOTHERS != 24.5)
    fitted = fit("coale_mcneil", MOTHERS, rates, rates, np.ones(35))
    assert fitted.curve @ (fitted.curve - rates) == pytest.approx(0, abs=1e-7)  # the best level
    assert fitted.error == pytest.approx(100 * np.abs(fitted.curve - rates).sum() / rates.sum())


@pytest.mark.parametrize(
    ("model", "first"), [("gompertz_makeham", 40), ("beard", 40), ("perks", 40), ("brass", 0)]
)
def test_smoothing_weighs_by_the_root_of_the_deaths_and_leaves_out_the_open_age(model, first):
    mx, exposure = DEATHS * (1 + 0.1 * np.sin(X)), np.linspace(9e4, 100, 106)
    weights = np.array([(mx[x] * exposure[x]) ** 0.5 * (first <= x < 105) for x in range(106)])
    expected = fit(model, X, mx, DEATHS, weights)
    smooth, error = smooth_mortality(mx, exposure, model, DEATHS)
    assert_allclose(smooth, np.r_[mx[:first], expected.curve[first:]], rtol=2e-4)
    assert error == pytest.approx(expected.error, rel=1e-3)


@pytest.mark.parametrize(("tries", "warnings"), [(2, ["fit_not_converged"]), (None, [])])
def test_a_fit_that_stops_short_is_warned_of(monkeypatch, tries, warnings):
    monkeypatch.setattr(curve_fitting, "least_squares", partial(least_squares, max_nfev=tries))
    with notes.collected() as said:
        fit("hernes", MOTHERS, BIRTHS, BIRTHS, np.ones(35))
    assert [warning["name"] for warning in said.warnings] == warnings


@pytest.mark.parametrize("model", curve_fitting.MODELS)
def test_a_search_starts_from_a_schedule_like_japans(model):
    formula, x, standard = case(model)
    curve = formula(x, standard, *curve_fitting.MODELS[model].start)
    if x is X:
        assert_allclose(np.log(curve[[60, 80, 90]] / standard[[60, 80, 90]]), 0, atol=0.3)
    else:
        mean = np.average(x, weights=curve)
        assert 1.2 < curve.sum() < 1.5 and 29.5 < mean < 32.5
        assert 4 < np.average((x - mean) ** 2, weights=curve) ** 0.5 < 7.5


def test_a_search_can_start_elsewhere(monkeypatch):
    monkeypatch.setattr(curve_fitting, "least_squares", partial(least_squares, max_nfev=1))
    start = np.array([1.1, 28, 4, 0.3])
    assert_allclose(
        fit("coale_mcneil", MOTHERS, BIRTHS, BIRTHS, np.ones(35), start).parameters, start
    )
