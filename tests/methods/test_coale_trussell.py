"""Coale and Trussell's marital fertility, and the script that fits it to a user's table."""

from math import exp

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from fit_marital_fertility import fitted
from suikei.errors import InputError
from suikei.methods import coale_trussell
from suikei.sources.read import read_files
from support import ROOT, run_script

AGES = [20, 25, 30, 35, 40, 45]
N = np.array([0.460, 0.431, 0.395, 0.322, 0.167, 0.024])
V = np.array([0, -0.279, -0.667, -1.042, -1.414, -1.671])
RATES = pd.DataFrame({"age": AGES, "fertility_rate": 0.8 * N * np.exp(1.5 * V)})


@pytest.mark.parametrize(("name", "width"), [("single_ages", 1), ("five_year", 5)])
def test_the_constants_are_the_published_ones(name, width):
    published = pd.read_csv(ROOT / "tests/methods/published" / f"coale_trussell_{name}.csv")
    assert list(coale_trussell.STANDARDS[width]) == published["age"].tolist()
    standard = coale_trussell.standard(published["age"].tolist(), width)
    assert_allclose(standard, published[["n", "v"]].T)


def test_the_fit_is_the_regression_of_the_logarithms():
    rates = np.random.default_rng(0).uniform(0.01, 0.4, (3, 6))
    fits = coale_trussell.fit(rates, N, V)
    for own, level, control, error in zip(rates, *fits, strict=True):
        y = np.log(own / N)
        slope = np.cov(V, y)[0, 1] / np.var(V, ddof=1)
        assert (level, control) == pytest.approx((exp(y.mean() - slope * V.mean()), slope))
        assert error == pytest.approx(
            100 * sum(abs(level * N * np.exp(slope * V) - own)) / sum(own)
        )


def test_single_ages_have_their_own_constants():
    rates = 0.5 * np.array([0.42, 0.41, 0.4]) * np.exp(2 * np.array([-0.52, -0.6, -0.68]))
    rows = fitted(pd.DataFrame({"age": [30, 31, 32], "fertility_rate": rates}), 30, 32)
    assert_allclose(rows[["level", "control"]], [[0.5, 2]] * 3)


def test_the_script_fits_each_schedule_on_ages_20_to_44(tmp_path):
    given = pd.concat(
        pd.DataFrame({"year": year, "age": [15, *AGES], "fertility_rate": [0.8, *rates[:5], 0]})
        for year, rates in ((2020, RATES["fertility_rate"].to_numpy()), (1950, N))
    )
    given.to_csv(tmp_path / "rates.csv", index=False, header=["年", "年齢", "有配偶出生率"])
    done = run_script(
        "fit_marital_fertility", "--rates", tmp_path / "rates.csv", "--output", tmp_path / "out.csv"
    )
    assert done.returncode == 0, done.stderr
    rows = pd.read_csv(tmp_path / "out.csv").set_index(["year", "age"])
    assert_allclose(rows.loc[2020, "fitted_rate"], [np.nan, *RATES["fertility_rate"]])
    measures = rows.xs(20, level="age").loc[[1950, 2020], ["level", "control", "e_percent"]]
    assert_allclose(measures, [[1, 0, 0], [0.8, 1.5, 0]], atol=1e-9)


@pytest.mark.parametrize(
    ("table", "ages", "message"),
    [
        (RATES.drop(columns="age"), (20, 44), "needs the columns"),
        (RATES.drop(index=2).assign(year=2020), (20, 44), "year 2020: the rate at age 30"),
        (RATES.assign(fertility_rate=1000 * N), (20, 44), "age 20 .* not per thousand"),
        (RATES.assign(fertility_rate=N * (N > 0.1)), (20, 49), "age 45 must be above 0"),
        (RATES, (20, 33), "three age groups"),
    ],
)
def test_rates_that_cannot_be_fitted_are_refused(table, ages, message):
    with pytest.raises(InputError, match=message):
        fitted(table, *ages)


@pytest.mark.parametrize("last", ["40-49", "40+"])
def test_a_wide_last_group_is_not_taken_for_five_years(last, tmp_path):
    ages = ["20-24", "25-29", "30-34", "35-39", last]
    RATES[:5].assign(age=ages).to_csv(tmp_path / "rates.csv", index=False)
    table = read_files([tmp_path / "rates.csv"])
    with pytest.raises(InputError, match="from age 40 is wider than five years"):
        fitted(table, 20, 44)
    assert_allclose(fitted(table, 20, 39)[["level", "control"]], [[0.8, 1.5]] * 4)
