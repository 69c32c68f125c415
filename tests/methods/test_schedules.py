"""Life tables, model schedules and the means of series."""

import numpy as np
import pandas as pd
import pytest

import small_country as country
from suikei.assumptions.mortality import national
from suikei.errors import InputError
from suikei.methods import cohort_fertility, life_table, schedule_fit, yearly_series
from suikei.methods.age_groups import regroup
from suikei.methods.fertility_by_nationality import foreign_rates
from suikei.methods.japanese_share import japanese_share
from suikei.settings.assumptions import Mortality
from support import ROOT

MOTHERS, YEARS = country.MOTHERS, country.YEARS
X = np.arange(106) + 0.5


def e0(mx):
    return life_table.life_expectancy(life_table.death_probabilities(mx[..., None]))[..., 0]


def test_a_constant_hazard_gives_its_inverse_as_life_expectancy():
    assert e0(np.full(106, 0.02)) == pytest.approx(50, abs=0.02)
    ratios = life_table.survival_ratios(np.full((106, 1), 0.02), 5, 18)[:, 0]
    np.testing.assert_allclose(ratios[2:], 0.98**5)


def test_brass_reaches_each_life_expectancy_by_one_shift_of_the_logits():
    standard = 1 - np.exp(-country.hazard(2020))[..., None]
    targets = np.array([[78.0, 81, 85]] * 2)
    moved = life_table.brass_shift(standard, targets)
    np.testing.assert_allclose(life_table.life_expectancy(moved), targets, atol=1e-6)
    logits = [np.log(1 / np.cumprod(1 - qx, axis=1) - 1) for qx in (moved, standard)]
    assert np.ptp(logits[0] - logits[1], axis=1).max() < 1e-8


def test_regrouping_keeps_every_group():
    counts = np.random.default_rng(0).uniform(0, 100, (2, 18, 3))
    single = regroup(counts, range(0, 90, 5), range(101))
    assert single.min() >= 0
    np.testing.assert_allclose(regroup(single, range(101), range(0, 90, 5)), counts)


@pytest.mark.parametrize(
    ("curve", "column"), [("five_year", "model_5_years"), ("ten_year", "model_10_years")]
)
def test_both_curves_of_c_reproduce_the_papers_table_2(curve, column):
    printed = pd.read_csv(ROOT / "resources/ipss2006_table2_japanese_share_of_births.csv")[
        column
    ].to_numpy()[:35]
    assert np.abs(japanese_share(MOTHERS, curve) - printed).max() <= 0.0005
    assert np.abs(japanese_share(MOTHERS, curve, printed / 2) - printed / 2).max() <= 0.0001


def test_the_foreign_schedule_moves_as_the_japanese_one_does():
    def moments(rates):
        mean = np.average(MOTHERS, weights=rates)
        return np.array(
            [mean, np.average((MOTHERS - mean) ** 2, weights=rates) ** 0.5, rates.sum()]
        )

    foreign, before = 0.5 * country.births_per_woman(1950), country.births_per_woman(1990)
    after = country.births_per_woman(2020) ** 0.8
    moved = moments(foreign_rates(foreign, before, after[None], MOTHERS)[0])
    assert moved[0] - moments(foreign)[0] == pytest.approx(
        moments(after)[0] - moments(before)[0], abs=1e-6
    )
    np.testing.assert_allclose(
        (moved / moments(foreign))[1:], (moments(after) / moments(before))[1:], rtol=1e-6
    )


def published_formula(model):
    """Each law as the paper prints it, with made-up parameters."""
    growth, x = 3e-5 * np.exp(0.1 * X), MOTHERS + 0.5
    odds = (
        5e-4 ** ((X - 0.49) ** 0.1)
        + 4e-4 * np.exp(-8 * np.log(np.maximum(X - 0.5, 1e-3) / 21) ** 2)
        + 2e-5 * 1.1 ** (X - 0.5)
    )
    hernes = 1 / (
        1
        + (1 - 0.002)
        * np.exp(0.6 / np.log(0.95))
        / (0.002 * np.exp(0.6 * 0.95 ** np.arange(36) / np.log(0.95)))
    )
    return {
        "gompertz_makeham": growth + 5e-4,
        "beard": growth / (1 + 0.8 * growth),
        "perks": (growth + 5e-4) / (1 + 0.8 * growth),
        "heligman_pollard": life_table.death_rates((odds / (1 + odds))[:, None])[:, 0],
        "coale_mcneil": 1.4 * 0.2 * np.exp(-0.4 * (x - 31) - np.exp(-0.2 * (x - 31))),  # Γ(2) = 1
        "hernes": 1.4 * np.diff(hernes),
    }[model]


@pytest.mark.parametrize(
    "model", ["gompertz_makeham", "beard", "perks", "heligman_pollard", "coale_mcneil", "hernes"]
)
def test_each_law_fits_its_own_formula(model):
    values = published_formula(model)
    found = schedule_fit.fit(
        model, X if len(values) == 106 else MOTHERS + 0.5, values, values, np.ones(len(values))
    )
    assert found.error < 0.05


def test_the_relational_models_recover_their_line():
    standard = country.births_per_woman(2000)
    so_far = np.minimum(standard.cumsum() / standard.sum(), 1 - 1e-12)
    moved = 1.2 * np.diff(np.exp(-np.exp(-(-0.3 + 1.1 * -np.log(-np.log(so_far))))), prepend=0)
    found = schedule_fit.fit("relational_gompertz", MOTHERS + 0.5, moved, standard, np.ones(35))
    np.testing.assert_allclose(found.parameters, [1.2, -0.3, 1.1], atol=1e-3)

    qx = life_table.death_probabilities(country.hazard(2020)[0, :, None])
    alive = np.r_[1, 1 / (1 + np.exp(0.2 + 0.9 * np.log(1 / np.cumprod(1 - qx) - 1)))]
    rates = life_table.death_rates((1 - alive[1:] / alive[:-1])[:, None])[:, 0]
    found = schedule_fit.fit("brass", X, rates, country.hazard(2020)[0], np.ones(106))
    np.testing.assert_allclose(found.parameters, [0.2, 0.9], atol=1e-3)


def lee_carter_path(noise=0.0, **settings):
    pace = np.linspace(0.03, 0.005, 106)
    k = np.arange(51) + noise * np.random.default_rng(0).normal(size=51)
    rates = country.hazard(1970)[0] * np.exp(-np.outer(k, pace))
    chosen = Mortality(source="lee_carter", **settings)
    found = national.forecast(
        rates * 1e7, np.full_like(rates, 1e7), YEARS, [2019, 2030, 2050, 2060], chosen, "male"
    )
    return found, rates, pace, k


def test_lee_carter_carries_on_a_steady_decline_or_slows_it():
    found, rates, pace, _ = lee_carter_path()
    np.testing.assert_allclose(found[:2], [rates[-2], rates[-1] * np.exp(-10 * pace)], rtol=1e-8)
    slowed = lee_carter_path(slowdown=0.1)[0]
    np.testing.assert_allclose(slowed[1], rates[-1] * np.exp(-pace * 9 * (1 - 0.9**10)), rtol=1e-8)


def test_lee_carters_interval_is_that_of_a_random_walk_with_drift():
    central, _, pace, k = lee_carter_path(noise=0.5)
    high = lee_carter_path(noise=0.5, variant="high")[0]
    spread = 1.959964 * np.diff(k).std(ddof=1) * (10 + 100 / 50) ** 0.5
    np.testing.assert_allclose(np.log(high[1] / central[1]), pace * spread, rtol=1e-5)


def test_lee_carter_reaches_a_stated_life_expectancy_and_stays():
    found = lee_carter_path(target={"year": 2050, "male": 83, "female": 90})[0]
    np.testing.assert_allclose(e0(found[2:]), 83, atol=0.005)


@pytest.mark.parametrize("curve", ["coale_mcneil", "hernes", "relational_gompertz"])
@pytest.mark.parametrize("orders", [[1.0], [0.6, 0.4]])
def test_cohort_fertility_reaches_its_long_run_without_a_jump(curve, orders):
    rates = np.multiply.outer(orders, [country.births_per_woman(year) for year in YEARS])
    future = cohort_fertility.forecast(rates, MOTHERS, np.array([0, 1, 70]), curve, 1.6, 32.0)[0]
    np.testing.assert_allclose(future[0], rates[:, -1].sum(axis=0), atol=1e-3)
    assert future[1].sum() == pytest.approx(future[0].sum(), abs=0.02)
    assert future[2].sum() == pytest.approx(1.6, abs=1e-3)
    assert np.average(MOTHERS + 0.5, weights=future[2]) == pytest.approx(32, abs=0.01)


def test_the_mean_leaves_out_chosen_years_and_each_ages_extremes():
    values = np.array([[1, 9], [2, 1], [100, 100], [4, 3], [50, 5.0]])
    np.testing.assert_allclose(
        yearly_series.trimmed_mean(values, range(2000, 2005), [2002]), [3, 4]
    )
    np.testing.assert_allclose(yearly_series.smooth(np.array([0, 4, 0, 8.0])), [1, 2, 3, 6])
    with pytest.raises(InputError, match="needs three years"):
        yearly_series.trimmed_mean(values, range(2000, 2005), [2000, 2001, 2002])


def test_the_trend_is_exponential_and_then_level():
    found = yearly_series.exponential_trend(
        np.array([100, 110, 121.0]), [2000, 2001, 2002], [2003, 2004, 2010], 2004
    )
    np.testing.assert_allclose(found, [133.1, 146.41, 146.41])
