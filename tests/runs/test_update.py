"""Following the register or the estimates since the census."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import small_country as country
from small_country import GROUPS, REGIONS, SEXES
from suikei.assumptions.since_census import Target
from suikei.assumptions.stocks import in_october
from suikei.methods.unknowns import Sums
from suikei.runs import regional
from suikei.runs.update import build_update, fitted
from suikei.tables.tidy import to_table

YEARS = [2020, 2021, 2022]
GROWTH = np.array([[1, 1, 1], [0.99, 1.02, 1], [0.97, 1.05, 0.995]])


@cache
def usual(step=1):
    return country.Run({"step": step, "end_year": 2030}, without=["moves_by_age", "moves_between"])


def estimates(level=1.0):
    """By (year, nationality, sex, region). Foreigners grow by a tenth a year more."""
    people = usual().base.counts.sum(axis=2) * GROWTH[:, None, None] * level
    people[:, 1] *= np.array([1, 1.1, 1.2])[:, None, None]
    axes = {"year": YEARS, "nationality": country.NATIONALITIES, "sex": SEXES, "region": REGIONS}
    return people, to_table(axes, population=people)


def updated(inputs, step=1, **settings):
    run = usual(step)
    assumed = replace(run.assumed, update=build_update(inputs, run.assumed))
    changed = run.settings.adjustment.model_copy(update=settings)
    return assumed, regional.project(
        assumed, run.settings.model_copy(update={"adjustment": changed})
    )


@pytest.mark.parametrize("method", ["stepwise", "final", "markov", "none"])
def test_the_census_grows_as_the_estimates_do_and_the_accounts_balance(method):
    assumed, accounts = updated({"estimates": estimates(level=1.03)[1]}, method=method)
    np.testing.assert_allclose(accounts.end[:2].sum(axis=3), estimates()[0][1:], rtol=1e-5)
    np.testing.assert_allclose(accounts.unexplained(), accounts.adjustment, atol=1e-6)
    assert accounts.end.min() >= 0
    assert (assumed.update.attrs["updated_to"], assumed.update.attrs["updated_with"]) == (
        2022,
        "estimates",
    )


def test_a_gap_goes_to_the_ages_that_move():
    adjustment = updated({"estimates": estimates()[1]})[1].adjustment[0, 0, 0, :, 1]
    relative = adjustment / usual().accounts.end[0, 0, 0, :, 1]
    assert relative[23] > 10 * relative[70] > 0


def test_only_foreigners_last_correction_is_carried_on_and_it_fades():
    assumed, accounts = updated({"estimates": estimates()[1]})
    carried, last = assumed.update.attrs["carried"], accounts.adjustment[1].sum(axis=2)
    assert list(carried) == ["2023", "2024", "2025", "2026", "2027"]
    np.testing.assert_allclose(carried["2023"], [0 * last[0], last[1] * 5 / 6], rtol=0.02)
    np.testing.assert_allclose(carried["2027"][1], last[1] / 6, rtol=0.02)


def test_the_register_is_read_between_its_dates_and_followed_by_age():
    counts = country.grouped(usual().base.counts)
    stocks = np.array([counts] * 3)
    stocks[2, 0, 1, 4, 2] += 400  # women of 20-24 in the last region, by 1 January 2022
    axes = {
        "year": YEARS,
        "nationality": country.NATIONALITIES,
        "sex": SEXES,
        "age": GROUPS,
        "region": REGIONS,
    }
    assumed, accounts = updated({"register_ages": to_table(axes, population=stocks)})
    counts[0, 1, 4, 2] += 300
    np.testing.assert_allclose(country.grouped(accounts.end[0]), counts, rtol=1e-6)
    assert assumed.update.attrs["updated_to"] == 2021


def test_a_stock_of_31_march_is_half_a_year_from_october():
    axes = {"year": [2000, 2001], "month": [3], "sex": SEXES, "region": ["05"]}
    inputs = {
        "register_ages": to_table(axes, population=np.array([100.0, 140])[:, None, None, None])
    }
    assert in_october(inputs, "register_ages", 2000, "total", ["05"]).counts.ravel().tolist() == [
        120,
        120,
    ]
    assert in_october(inputs, "register_ages", 2001, "total", ["05"]) is None
    assert in_october(inputs, "register_ages", 2000, "total", ["05", "06"]) is None


def test_a_five_year_step_keeps_the_gap_of_its_last_observed_year():
    people, table = estimates()
    start, end = (each.sum(axis=2) for each in (usual(5).base.counts, usual(5).accounts.end[0]))
    found = updated({"estimates": table}, step=5)[1].end[0].sum(axis=2)
    np.testing.assert_allclose(found, people[2] + 0.6 * (end - start), rtol=1e-3)


def test_with_nothing_observed_nothing_changes():
    assumed, accounts = updated({"register_ages": country.inputs()["register_ages"]})
    assert "updated_to" not in assumed.update.attrs
    np.testing.assert_array_equal(accounts, usual().accounts)


@pytest.mark.parametrize(("part", "doubt"), [(slice(None), 0.02), (slice(1, 2), 0.1)])
def test_a_rounded_figure_is_weighed_against_the_projections_own_doubt(part, doubt):
    """With a rounding error as large as that doubt, they meet half way."""
    projected = np.array([3000.0, 1000])[:, None, None, None] * np.full((2, 2, 1), 0.25)
    mobility, ours = np.array([[0.1], [0.3]]) * np.ones_like(projected), projected[part].sum()
    target = Target(part, Sums([0], np.full((1, 1, 1), ours + 80)), doubt * ours)
    change = fitted(projected, [target], mobility, [0, 5]) - projected
    np.testing.assert_allclose(change[part].sum(axis=(0, 1, 3)), [10, 30])
    assert change.sum() == pytest.approx(40)


def test_nobody_is_fitted_below_zero_and_an_empty_region_can_gain():
    projected = np.array([[100.0, 0], [100, 0]]) * np.ones((1, 2, 1, 1))
    target = Target(slice(None), Sums([0], np.array([[[80.0, 8]]])), 0)
    people = fitted(projected, [target], np.array([[[[0.1], [0.3]]]]), [0, 5])
    np.testing.assert_allclose(people[0], [[[40, 1], [0, 3]]] * 2)


def test_a_register_of_the_japanese_alone_carries_nothing_on():
    counts = country.grouped(usual().base.counts[:1]) * GROWTH[:, None, None, None]
    axes = {"year": YEARS, "nationality": ["japanese"], "sex": SEXES, "age": GROUPS}
    register = to_table(axes | {"region": REGIONS}, population=counts).assign(month=10)
    marks = build_update({"register_ages": register}, usual().assumed).attrs
    assert marks["updated_to"] == 2022 and not np.any(list(marks["carried"].values()))
