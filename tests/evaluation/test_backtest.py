import numpy as np
import pytest

import small_country as country
from suikei.errors import InputError
from suikei.evaluation import backtest, intervals
from suikei.evaluation.past import Past
from suikei.methods.cohort_change_ratios import cohort_change_ratios
from suikei.settings.parse import validate


def test_the_baseline_holds_cohort_ratios_and_children_per_woman():
    before = np.tile([[100.0], [100], [100], [100], [50]], (2, 1, 1))
    start = np.tile([[80.0], [110], [90], [100], [120]], (2, 1, 1))
    found = cohort_change_ratios(before, start, [0, 5, 10, 15, 20], 1, None)[0, 1, :, 0]
    np.testing.assert_allclose(found, [80 / 220 * (90 + 176), 88, 99, 90, 176])


def test_errors_are_in_per_cent_of_what_came_about():
    base = country.Run({"step": 5}).base
    actual = np.ones((1, 2, 21, 3))
    rows = backtest.errors(
        "m", "share", [backtest.Trial(base, actual * [1.01, 0.98, 1.06], actual)]
    )
    found = {row[1:6]: row[6:] for row in rows}
    assert found["all", "share", 5, "total", ""] == pytest.approx((3, 5 / 3, 2, 3))
    assert found["all", "share", 5, "region", "13"] == pytest.approx((2, -2, 2, 1))


def test_a_backtest_is_the_run_that_the_cutoff_gives():
    settings = validate(
        {
            "backtest": {
                "origins": [2005],
                "candidates": {"mine": {"migration": {"recent_weight": 0}}},
            }
        }
    )
    past = Past(country.inputs())
    models = backtest.candidates(past, settings)
    assert list(models) == ["default", "pool", "biregional", "net", "net_split", "mine"]
    (trial,) = backtest.trials(past, models["mine"], "count")
    run = country.Run({"data_cutoff": 2005, "end_year": 2020, "migration": {"recent_weight": 0}})
    np.testing.assert_array_equal(trial.projected, run.accounts.end[:, 0])
    np.testing.assert_allclose(
        trial.actual[-1], country.grouped(country.truth()[2020]["people"].sum(axis=0))
    )
    (shares,) = backtest.trials(past, settings, "share")
    np.testing.assert_allclose(shares.projected.sum(axis=-1), trial.actual.sum(axis=-1))
    with pytest.raises(InputError, match="the one before it"):
        past.origins(validate({"backtest": {"origins": [1980]}}))


def test_ranges_recover_a_known_law_of_errors():
    rng = np.random.default_rng(0)
    horizon, size = rng.choice([5.0, 10, 20], 6000), 10 ** rng.uniform(4, 7, 6000)
    errors = intervals.Errors(
        rng.choice([1, 2, 3], 6000),
        horizon,
        size,
        rng.normal(size=6000) * 0.01 * horizon * size**-0.2,
    )
    assert intervals.fit(errors).at(10, 1e5) == pytest.approx(1.2816 * 0.01, rel=0.05)
    assert all(
        0.77 < each.mean() < 0.83 for each in intervals.covered_when_left_out(errors).values()
    )


def test_fits_over_later_years_do_not_stop_a_backtest():
    late = {
        "mortality": {"source": "lee_carter", "first_year": 2010},
        "international": {"trend_until": 2030},
    }
    early = {"mortality": {"source": "lee_carter", "first_year": 1995}}
    past = Past(country.inputs())
    found, expected = (past.project(validate(each), 2005, None).end for each in (late, early))
    np.testing.assert_array_equal(found, expected)
