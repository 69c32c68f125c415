from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.methods import rogers_castro_fit
from suikei.methods.rogers_castro import curve
from suikei.methods.rogers_castro_fit import fit_schedules, rates_from_transitions, split_rates

KNOWN = np.array([0.03, 0.12, 0.09, 0.11, 21, 0.35, 0.004, 0.01, 0.3, 63, 0.25, 2e-5, 0.07])
X, GROUPS = np.arange(90) + 0.5, np.arange(0, 90, 5) + 2.5


def solver_calls(x, rates, count):
    """What the solver is handed, if it returned each start as the solution."""
    with mock.patch.object(rogers_castro_fit, "least_squares") as solver:
        solver.side_effect = lambda _, start, *a, **k: mock.Mock(x=start, success=False)
        assert not fit_schedules(x, rates[None], count).converged.any()
    return [call.args for call in solver.call_args_list]


@pytest.mark.parametrize("count", [7, 11, 13])
def test_parameters_are_recovered(count):
    fits = fit_schedules(X, curve(KNOWN[:count], X)[None], count)
    assert fits.converged.tolist() == [True]
    assert_allclose(fits.parameters[0], KNOWN[:count], rtol=0.02)
    names = "a1 alpha1 a2 alpha2 mu2 lambda2 c a3 alpha3 mu3 lambda3 a4 alpha4"
    table = fits.table()
    assert_allclose([table[name][0] for name in names.split()[:count]], KNOWN[:count], rtol=0.02)
    assert table["beta_12"] == pytest.approx([12 / 11], rel=0.02)
    assert table["converged"].tolist() == [True]


def test_e_is_the_sum_of_the_misses_in_per_cent_of_the_rates():
    rates = curve(KNOWN[:7], GROUPS) * (1 + 0.1 * np.sin(GROUPS)) * [[1], [30], [0]]
    fits = fit_schedules(GROUPS, rates, 7)
    e = 100 * sum(abs(fits.curve(GROUPS)[0] - rates[0])) / sum(rates[0])
    assert 2 < e < 7
    assert_allclose(fits.table()["e_percent"], [e, e, 0], rtol=1e-6)
    assert_allclose(fits.curve(X), fits.curve(X)[0] * [[1], [30], [0]], rtol=1e-6, atol=1e-11)


@pytest.mark.parametrize(
    ("position", "beyond", "bound"), [(1, 0.02, 0.05), (4, 13, 15), (4, 32, 30), (5, 0.9, 0.5)]
)
def test_the_chapters_bounds_for_japan(position, beyond, bound):
    parameters = np.where(np.arange(7) == position, beyond, KNOWN[:7])
    fits = fit_schedules(X, curve(parameters, X)[None], 7)
    assert fits.parameters[0, position] == pytest.approx(bound, rel=1e-3)


def test_the_later_terms_start_from_the_chapters_values_within_its_bounds():
    seven, (_, start, _, (lower, upper)) = solver_calls(X, curve(KNOWN, X), 13)
    assert_allclose(start[:11], [*seven[1], 0.1, 0.1, 65, 0.05])
    assert (lower[9], upper[9]) == (55, 75)
    assert not lower[[0, 2, 6, 7, 11, 12]].any()  # no term is negative, and each may vanish
    assert lower[[1, 3, 5, 8, 10]].min() > 0  # the indicators divide by these
    assert max(*lower[[3, 5, 8, 10]], upper[12]) < 0.2
    assert upper[[1, 3, 8, 10]].max() <= 1


def test_the_solver_is_given_the_true_derivatives():
    residuals, _, jacobian, _ = solver_calls(X, curve(KNOWN, X), 13)[-1]
    slopes = [(residuals(KNOWN + h) - residuals(KNOWN - h)) / 2e-6 for h in 1e-6 * np.eye(13)]
    assert_allclose(jacobian(KNOWN), np.transpose(slopes), rtol=1e-5, atol=1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_the_start_is_the_best_of_the_chapters_256_sets(seed):
    rng, x = np.random.default_rng(seed), [X, GROUPS, GROUPS - 2.5][seed % 3]
    known = rng.uniform([0, 0.03, 0.05, 0.02, 12, 0.1, 0], [0.04, 0.3, 0.2, 0.3, 33, 0.7, 0.01])
    m = curve(known, x) * rng.uniform(0.9, 1.1, len(x))
    m /= m.max()
    p3 = max((i for i in range(len(x)) if 15 <= x[i] <= 40), key=lambda i: m[i])
    p2 = min(range(1, p3), key=lambda i: m[i])
    p4 = min(range(p3 + 1, len(x)), key=lambda i: abs(m[i] - m[p2]))
    above = np.maximum(m - min(m), 1e-3)
    alpha1 = np.clip(np.log(above[0] / above[p2]) / (x[p2] - x[0]), 0.05, 1)
    alpha2 = np.clip(np.log(above[p3] / above[p4]) / (x[p4] - x[p3]), 0.03, 1)
    sets = []
    for steep in (0.5, 1, 2, 4):
        lambda2 = np.clip(steep * alpha2 * (x[p4] - x[p3]) / (x[p3] - x[p2]), 0.05, 0.5)
        to_peak = -np.log(alpha2 / lambda2) / lambda2  # (4)
        a2 = above[p3] / np.exp(-alpha2 * to_peak - np.exp(-lambda2 * to_peak))
        sets += [
            [above[0] * np.exp(alpha1 * x[0]), alpha1, size * a2, alpha2, mu2, lambda2, min(m)]
            for size in (0.8, 1, 1.2, 1.5)
            for mu2 in range(15, 31)
        ]
    best = sets[((curve(np.array(sets), x) - m) ** 2).sum(axis=1).argmin()]
    assert_allclose(solver_calls(x, m, 7)[0][1], best, atol=2e-6)


def test_rates_from_a_censuss_counts_are_6_and_7():
    start, end = np.array([[110, 200, 50]]), np.array([[90, 100, 30]])
    rates = rates_from_transitions(np.array([[5, 30, 2.0]]), start, end)
    assert_allclose(rates, [[4 * 5 / 200, 2 * 30 / 300, 2 * 2 / 80]])


def test_a_split_follows_the_curve_and_keeps_each_groups_migrants():
    people = np.array([[10, 30, 20, 20, 0, 0.0]])
    single = split_rates(
        np.array([[0.1, 0.3, 0.2]]), people, np.array([[1, 3, 0, 0, 1, 3.0]]), [0, 2, 4]
    )
    assert_allclose(single, [[0.04, 0.12, 0.3, 0.3, 0.1, 0.3]])
