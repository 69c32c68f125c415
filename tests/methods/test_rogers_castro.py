"""The curve and the indicators of the chapter 人口移動モデル, by calculus rather than on a grid."""

from math import exp, log

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from suikei.methods import rogers_castro

FULL = [0.03, 0.14, 0.09, 0.11, 21, 0.35, 0.004, 0.01, 0.25, 63, 0.45, 2e-5, 0.06]
RETIREMENT = ["retirement_peak", "delta_32", "sigma_3"]


def printed(x, a1, al1, a2, al2, mu2, la2, c, a3=0, al3=0, mu3=0, la3=0, a4=0, al4=0):
    labour = a2 * exp(-al2 * (x - mu2) - exp(-la2 * (x - mu2)))
    retirement = a3 * exp(-al3 * (x - mu3) - exp(-la3 * (x - mu3)))
    return a1 * exp(-al1 * x) + labour + retirement + a4 * exp(al4 * x) + c


def indicators(*rows):
    return {name: v[0] for name, v in rogers_castro.indicators(np.array(rows, float)).items()}


@pytest.mark.parametrize("count", [7, 11, 13])
def test_the_curve(count):
    x, rows = np.arange(0, 100, 3.5), np.array([FULL[:count], np.multiply(FULL[:count], 1.1)])
    assert_allclose(rogers_castro.curve(rows, x), [[printed(a, *p) for a in x] for p in rows])


def test_the_standard_is_that_of_1981():
    ages = np.array([[0, 10.5], [23, 70]])
    expected = [[printed(x, 0.02, 0.1, 0.06, 0.1, 20, 0.4, 0.003) for x in row] for row in ages]
    assert_allclose(rogers_castro.standard(ages), expected)


def test_a_steep_hump_does_not_overflow():
    with np.errstate(over="raise"):
        assert rogers_castro.hump(np.zeros(1), 0.1, 75, 20)[0] == 0


@pytest.mark.parametrize("count", [7, 11])
def test_every_indicator(count):
    p = FULL[:count]

    def m(x):
        return printed(x, *p)

    gmr, high = quad(m, 0, 90)[0], 21 - log(0.11 / 0.35) / 0.35
    low = minimize_scalar(m, bounds=(5, 20)).x
    areas_and_ratios = {
        "gmr": gmr,
        "percent_0_14": 100 * quad(m, 0, 15)[0] / gmr,
        "percent_15_64": 100 * quad(m, 15, 65)[0] / gmr,
        "percent_65_plus": 100 * quad(m, 65, 90)[0] / gmr,
        "mean_age": quad(lambda x: x * m(x), 0, 90)[0] / gmr,
        "high_peak": high,
        "jump": m(high) - m(low),
        "delta_1c": 7.5,
        "delta_12": 1 / 3,
        "beta_12": 14 / 11,
        "sigma_2": 35 / 11,
    } | ({"delta_32": 1 / 9, "sigma_3": 1.8} if count > 7 else {})
    children = [x for x in np.arange(0.005, 8, 0.01) if m(x) <= m(high)]
    ages = {
        "low_point": low,
        "labour_force_shift": high - low,
        "retirement_peak": minimize_scalar(lambda x: -m(x), bounds=(61, 70)).x
        if count > 7
        else np.nan,
        "parental_shift": np.mean(
            [brentq(lambda y, x=x: m(y) - m(x), high, 55) - x for x in children]
        ),
    } | ({"third_term_peak": 63 + log(1.8) / 0.45} if count > 7 else {})
    given = indicators(p, np.multiply(p, 0.9))
    assert set(given) == {*areas_and_ratios, *ages}
    assert {name: given[name] for name in areas_and_ratios} == pytest.approx(
        areas_and_ratios, rel=5e-5
    )
    assert {name: given[name] for name in ages} == pytest.approx(ages, abs=0.026, nan_ok=True)


def test_the_parental_shift_is_5_where_both_curves_fall_alike():
    shift = indicators([0.02, 0.1, 0.06, 0.1, 20, 2, 0.003])["parental_shift"]
    assert shift == pytest.approx(20 + log(3) / 0.1, abs=0.5)
    # (5) leaves out what remains of the children's curve at the parents' ages.
    assert shift == pytest.approx(log(3 * exp(0.1 * 20) + 1) / 0.1, abs=1e-3)


def test_only_children_whose_rate_some_adult_has_count_in_the_parental_shift():
    p = [0.2, 0.9, 0.06, 0.1, 20, 0.4, 0.003]
    high = 20 + log(4) / 0.4
    children = [
        x
        for x in np.arange(0.025, 8, 0.05)
        if printed(54.975, *p) < printed(x, *p) < printed(high, *p)
    ]
    gaps = [brentq(lambda y, x=x: printed(y, *p) - printed(x, *p), high, 55) - x for x in children]
    assert indicators(p)["parental_shift"] == pytest.approx(np.mean(gaps), abs=0.01)


def test_what_a_curve_does_not_have_is_nan():
    given = indicators([0.02, 0.1, 0, 0.1, 20, 0.4, 0, 0, 0.1, 65, 0.3])
    lacking = [name for name, value in given.items() if np.isnan(value)]
    assert set(lacking) == {
        "parental_shift",
        "delta_1c",
        "delta_12",
        "third_term_peak",
        *RETIREMENT,
    }


@pytest.mark.parametrize(
    ("third_term", "peak", "is_retirement"),
    [  # the peak is μ3 - ln(α3 / λ3) / λ3
        ([0.002, 0.25, 75, 0.05], 42.81, False),  # as Japan's moves give: 75 - 20 ln 5
        ([0.01, 0.4, 70, 0.1], 56.14, True),  # 70 - 10 ln 4
        ([0.001, 0.4, 67, 0.1], 53.14, False),
        ([0.02, 0.1, 65, 0.2], 68.47, True),  # 65 + 5 ln 2
        ([0.02, 0.1, 75, 0.2], 78.47, False),
    ],
)
def test_the_third_term_is_retirement_only_if_it_peaks_from_55_to_75(
    third_term, peak, is_retirement
):
    given = indicators([*FULL[:7], *third_term])
    assert [not np.isnan(given[name]) for name in RETIREMENT] == [is_retirement] * 3
    assert given["third_term_peak"] == pytest.approx(peak, abs=0.005)


def test_a_retirement_term_too_low_to_turn_the_curve_has_no_peak():
    given = indicators([*FULL[:7], 1e-5, 0.1, 60, 0.2])
    assert np.isnan(given["retirement_peak"])
    assert given["sigma_3"] == pytest.approx(2)


def test_a_third_term_that_is_the_main_hump_gives_the_high_peak():
    p = [0.02, 0.1, 0.01, 0.3, 15, 0.5, 1e-9, 0.02, 0.25, 65, 0.05]
    highest = minimize_scalar(lambda x: -printed(x, *p), bounds=(25, 45)).x
    given = indicators(p)
    assert given["high_peak"] == pytest.approx(highest, abs=0.026)
    assert np.isnan(given["delta_1c"])  # c is on its bound


def test_each_row_has_its_own_indicators():
    rows = [FULL[:11], [0.02, 0.1, 0.01, 0.3, 15, 0.5, 1e-9, 0.02, 0.25, 65, 0.05]]
    rows.append([0.01, 0.2, 0.2, 0.15, 24, 0.3, 1e-5, 0.02, 0.1, 66, 0.2])
    together = rogers_castro.indicators(np.array(rows))
    for i, row in enumerate(rows):
        own = {name: values[i] for name, values in together.items()}
        assert own == pytest.approx(indicators(row), nan_ok=True)
