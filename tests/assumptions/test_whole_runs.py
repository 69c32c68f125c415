"""Whole runs of a made-up country, against its known truth."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import random_worlds as world
import small_country as country
from small_country import Run
from suikei.assumptions.internal import over_time
from suikei.errors import InputError
from suikei.notes import collected
from suikei.projection import adjustment_matrix as changes
from suikei.projection.migration_models import MigrationRates
from suikei.runs import indicators, results
from suikei.sources.requirements import read_as
from suikei.tables.tidy import to_table, write_table

usual_run = cache(Run)


def indicator(run, measure):
    population = results.population_cube(run.base, run.accounts.end)
    table = indicators.assumed(run.assumed, run.settings, population, run.accounts)
    return (
        table[table["measure"] == measure]
        .set_index(["nationality", "sex", "region", "year"])["value"]
        .sort_index()
    )


def test_the_vital_statistics_tfr_comes_back_as_it_was_given():
    run = usual_run()
    np.testing.assert_allclose(indicator(run, "tfr_vital")["total", "total", "00"], 1.4, rtol=1e-4)
    assert (indicator(run, "tfr")["japanese", "total", "00"] < 1.399).all()


def test_foreign_births_and_arrivals_follow_the_register():
    accounts, truth = Run({"observed": {"rates": False}}).accounts, country.truth()
    assert accounts.births[0, 1].sum() == pytest.approx(truth[2020]["born"][1].sum(), rel=0.03)
    mean = np.mean([truth[year]["inflow"] for year in range(2014, 2020)])
    np.testing.assert_allclose(
        accounts.net_international[0, 1].sum(axis=(0, 1)), mean * country.INFLOW_SHARE, rtol=1e-3
    )


@pytest.mark.parametrize("keys", [["year", "sex", "age"], ["year", "nationality", "sex", "age"]])
def test_an_official_control_with_or_without_nationality(keys):
    own = usual_run()
    table = results.population_cube(own.base, own.accounts.end * 1.02).table()
    official = (
        table.assign(age=table["age"] // 5 * 5).groupby(keys, as_index=False)["population"].sum()
    )
    run = own.under(official=official)
    ours = results.population_cube(run.base, run.accounts.end).table()
    np.testing.assert_allclose(
        ours.assign(age=ours["age"] // 5 * 5).groupby(keys)["population"].sum(),
        official["population"],
    )


def test_an_official_controls_births_are_held_too():
    own = usual_run()
    people = (
        results.population_cube(own.base, own.accounts.end)
        .table()
        .groupby(["year", "sex", "age"], as_index=False)["population"]
        .sum()
    )
    births = pd.DataFrame(
        {"year": range(2021, 2041), "sex": "total", "age": -2, "births": 20_000.0}
    )
    run = own.under(official=pd.concat([people.astype({"sex": str}), births]))
    np.testing.assert_allclose(run.accounts.births.sum(axis=(1, 2, 3, 4)), 20_000)


def test_a_local_vision_is_reached_and_others_do_not_pay():
    modelled = {"migration": {"recent_weight": 0, "model": "pool"}}
    usual = Run(modelled)
    run = usual.under({"local": {"北海道": {"tfr": {2030: 2.1}}}})
    assert indicator(run, "tfr_vital")["total", "total", "01", 2030] == pytest.approx(2.1)
    assert (run.accounts.births[..., 1:] >= usual.accounts.births[..., 1:] - 1e-9).all()
    np.testing.assert_allclose(run.accounts.end.sum(axis=-1), run.national.end[..., 0])
    closed = usual_run().under({"local": {1: {"net_migration_zero_by": 2030}}}).accounts
    assert np.abs((closed.net_internal + closed.net_international)[9:, ..., 0]).max() < 1e-6
    assert np.abs(closed.net_internal[0, ..., 0]).max() > 1


@pytest.mark.parametrize("cutoff", [2005, 2015])
def test_nothing_after_the_cutoff_is_seen(cutoff):
    def damaged(table):
        later = table["year"] > cutoff if "year" in table else pd.Series(True, table.index)
        figures = table.select_dtypes(float)
        return table.assign(
            **figures.mask(
                later, figures * np.random.default_rng(0).uniform(0.2, 0.9, figures.shape), axis=0
            )
        )

    settings = {
        "data_cutoff": cutoff,
        "international": {"foreign_inflow": {2021: 9999}, "as_of": 2020},
    }
    clean = Run(settings)
    settings["international"]["foreign_inflow"] = {2021: 1}
    spoilt = Run(settings, start={role: damaged(table) for role, table in country.inputs().items()})
    assert (clean.base.year, clean.base.nationalities) == (cutoff, ["total"])
    np.testing.assert_array_equal(spoilt.accounts, clean.accounts)


def test_an_official_projection_for_the_base_stays_visible():
    settings = {"step": 5, "data_cutoff": 2020, "fertility": {"variant": "high"}}
    fertility = Run(settings | {"migration": {"calibrate": False}}).assumed.fertility
    assert fertility.attrs["method"] == "table"


def test_suzukis_matrix_repeats_the_change():
    rng = np.random.default_rng(0)
    people = world.population(rng)
    earlier = world.flows(rng, people)
    between = earlier.between * rng.uniform(0.8, 1.2, earlier.between.shape)
    later = earlier._replace(leaving=between.sum(-2), arriving=between.sum(-1), between=between)
    change = changes.adjustment_matrix(earlier, later)
    np.testing.assert_allclose(changes.carried_on(earlier, change, 1).between, between)


def cohort_errors(run, year):
    projected = (
        country.grouped(run.accounts.end[(year - run.base.year) // run.base.step - 1].sum(axis=0))[
            :, :17
        ]
        if run.base.step == 1
        else run.accounts.end[0].sum(axis=0)[:, :17]
    )
    actual = country.grouped(country.truth()[year]["people"].sum(axis=0))[:, :17]
    return np.abs(
        projected / projected.sum(-1, keepdims=True) / (actual / actual.sum(-1, keepdims=True)) - 1
    )


@pytest.mark.parametrize(("step", "model"), [(1, "pool"), (1, "rogers"), (5, "net")])
def test_rates_calibrated_on_a_period_give_it_back(step, model):
    settings = {
        "base_year": 2015,
        "step": step,
        "migration": {"model": model, "period_weights": [1], "recent_weight": 0, "shrinkage": 0},
    }
    run = country.Run(settings, without=["census", "fertility", "mortality"])
    assert cohort_errors(run, 2020).mean() < 0.005


def test_uncalibrated_rates_are_the_true_ones():
    run = country.Run({"migration": {"calibrate": False}})
    found = MigrationRates.of(over_time.stage(run.assumed.flows, "current")).out_migration[0, 0]
    true = country.move_rates(2020).sum(axis=1)
    np.testing.assert_allclose(found[1:90].sum(axis=0), true[:89].sum(axis=0), rtol=0.05)


@pytest.mark.parametrize("step", [1, 5])
def test_transitions_and_moves_lead_to_much_the_same_rates(step):
    """The census's five-year transitions are made from the true yearly rates."""
    rates = country.move_rates(2020)
    yearly = np.eye(3) + rates - np.eye(3) * rates.sum(axis=1)[:, None]
    five = np.array(
        [
            np.linalg.multi_dot([*yearly[max(age - 4, 0) : age + 1][::-1], np.eye(3)])
            for age in range(106)
        ]
    )
    origins = np.linalg.solve(five, country.truth()[2020]["people"][..., None])[..., 0]
    moved = np.add.reduceat(
        five * (1 - np.eye(3)) * origins[..., None, :], country.GROUPS[:-2], axis=2
    )
    axes = {
        "year": [2020],
        "nationality": country.NATIONALITIES,
        "sex": country.SEXES,
        "age": country.GROUPS[:-2],
        "region": country.REGIONS,
    }
    table = to_table(axes, in_migrants=np.abs(moved).sum(-1), out_migrants=np.abs(moved).sum(-2))
    runs = [
        country.Run(
            {"step": step, "migration": {"calibrate": False, "counts": counts}},
            tables,
            without=["moves_between"],
        )
        for counts, tables in (("moves", None), ("transitions", {"moves_by_age": table}))
    ]
    moves, transitions = (run.accounts.out_migrants[0, 0].sum(axis=(0, 1)) for run in runs)
    np.testing.assert_allclose(transitions, moves, rtol=0.08)


def as_read(role, table, folder):
    write_table(table, folder / f"{role}.csv")
    return {role: read_as(role, [folder / f"{role}.csv"])}


def outcome(tables):
    with collected() as notes:
        run = Run({"step": 5, "end_year": 2025, "migration": {"model": "rogers"}}, tables)
    return run.accounts.end, set(notes)


@cache
def usual_outcome():
    return outcome({})


@pytest.mark.parametrize("role", country.inputs())
def test_an_emptied_cell_is_refused_or_noted_or_changes_nothing(role, tmp_path):
    table, rng = country.inputs()[role], np.random.default_rng(0)
    usual, usual_notes = usual_outcome()
    latest = table[table["year"] == 2020] if "year" in table else table
    for column in table.select_dtypes(float):
        damaged = table.copy()
        damaged.loc[rng.choice(latest.index[latest[column] > 0]), column] = np.nan
        try:
            end, notes = outcome(as_read(role, damaged, tmp_path))
        except InputError as error:
            assert f"{role}.csv" in str(error)
        else:
            assert notes - usual_notes or np.allclose(end, usual, rtol=1e-10, atol=1e-9), column


@pytest.mark.parametrize(
    ("role", "column"),
    [
        ("foreign_inflow_ages", "share"),
        ("japanese_migration", "net_migration_rate"),
        ("naturalisation", "naturalisation_rate"),
    ],
)
def test_a_file_that_lacks_one_sex_is_refused_as_it_is_read(role, column, tmp_path):
    table = to_table({"sex": ["male"], "age": country.AGES.tolist()}, **{column: np.array(1 / 106)})
    with pytest.raises(InputError, match=f"{role}.csv: {column} is missing for sex female"):
        as_read(role, table, tmp_path)
