"""Rates to probabilities, fitting, and estimation from made-up data whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

import random_worlds as world
import small_country as country
from suikei.assumptions.internal import over_time
from suikei.errors import InputError
from suikei.methods import markov_matrix, probabilities, rogers_castro
from suikei.methods.flows_by_age import flows_by_age
from suikei.methods.ipf import fit_margins
from suikei.methods.rogers_castro_fit import fit_schedules, rates_from_transitions, split_rates
from suikei.projection import flows as changes
from suikei.projection.migration import MigrationRates
from suikei.tables.tidy import to_table, write_table
from support import run_script

METHODS = list(probabilities.BETWEEN_EXACT_AGES)


def generator(level, regions=3):
    rates = np.random.default_rng(0).uniform(0, level, (4, regions, regions)) * (
        1 - np.eye(regions)
    )
    return rates - np.eye(regions) * rates.sum(axis=1, keepdims=True)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("regions", [2, 3])
def test_probabilities_conserve_people_and_agree_when_rates_are_low(method, regions):
    rates = generator(0.004, regions)
    found = probabilities.transition_matrices(rates, 5, method, str)
    np.testing.assert_allclose(found.sum(axis=1), 1)
    np.testing.assert_allclose(found[2], expm(2.5 * (rates[1] + rates[2])), atol=1e-3)
    np.testing.assert_allclose(found[0], expm(2.5 * rates[0]), atol=1e-3)


def test_one_region_has_the_textbook_formulas():
    rates = -np.array([0.02, 0.06]).reshape(2, 1, 1)
    found = {
        method: probabilities.transition_matrices(rates, 5, method, str)[1, 0, 0]
        for method in METHODS
    }
    expected = {
        "rogers_ledent": 0.95 / 1.15,
        "option1": 0.95 / 1.15,
        "period_cohort": 0.9 / 1.1,
        "exponential": np.exp(-0.2),
    }
    assert found == pytest.approx(expected)


def test_option_1_is_suzukis_note_17():
    rates = np.array([[-0.05, 0.01], [0.03, -0.02]])
    assert probabilities.single_move(rates, 5)[1, 0] == pytest.approx(5 * 0.03 / (1 + 2.5 * 0.05))


def test_a_negative_probability_names_its_cell_and_the_way_out():
    rates = np.tile([[-0.6, 0.01], [0.6, -0.01]], (3, 1, 1))
    with pytest.raises(InputError, match=r"negative probability.*cell \(1, 0, 0\).*exponential"):
        probabilities.transition_matrices(rates, 5, "rogers_ledent", lambda cell: f"cell {cell}")
    np.testing.assert_allclose(
        probabilities.transition_matrices(rates, 5, "exponential", str)[1], expm(5 * rates[0])
    )


def test_proportional_fitting_meets_the_margins_and_keeps_the_odds():
    fitted = fit_margins(np.array([[1, 2], [3, 4.0]]), np.array([10, 20.0]), np.array([18, 12.0]))
    np.testing.assert_allclose([*fitted.sum(axis=1), *fitted.sum(axis=0)], [10, 20, 18, 12])
    assert fitted[0, 0] * fitted[1, 1] / (fitted[0, 1] * fitted[1, 0]) == pytest.approx(4 / 6)


def test_flows_with_no_three_way_pattern_are_recovered_from_their_margins():
    rng = np.random.default_rng(0)
    truth = (
        1000 * rng.random((5, 5)) * (1 - np.eye(5)) * rng.random((4, 5, 1)) * rng.random((4, 1, 5))
    )
    np.testing.assert_allclose(
        flows_by_age(truth.sum(0), truth.sum(1), truth.sum(2)), truth, atol=0.2
    )
    by_age = country.inputs()["moves_by_age"]
    with pytest.raises(InputError, match="same year"):
        country.Run(tables={"moves_by_age": by_age.assign(**by_age.select_dtypes(float) * 1.2)})


def test_the_scripts_that_estimate_flows_and_fit_schedules(tmp_path):
    for role in ("moves_between", "moves_by_age", "census"):
        write_table(country.inputs()[role], tmp_path / f"{role}.csv")
    od, by_age, census, output = (
        tmp_path / f"{name}.csv" for name in ("moves_between", "moves_by_age", "census", "out")
    )
    assert (
        run_script("estimate_flows", "--od", od, "--by-age", by_age, "--output", output).returncode
        == 0
    )
    found = (
        pd.read_csv(output)
        .query("origin == 1 and destination == 13 and age == 20")["migrants"]
        .sum()
    )
    assert found == pytest.approx(
        country.truth()[2020]["moves"][:, :, 20:25, 1, 0].sum(), rel=0.001
    )
    assert (
        run_script(
            "fit_schedules", "--moves", by_age, "--population", census, "--output", output
        ).returncode
        == 0
    )
    assert pd.read_csv(output).query("nationality == 'japanese'")["mu2"].between(19, 21.5).all()


@pytest.mark.parametrize("later", [[], [0.01, 0.3, 63, 0.3], [0.01, 0.3, 63, 0.3, 2e-5, 0.07]])
def test_rogers_castro_parameters_are_recovered(later):
    known, x = np.array([0.03, 0.12, 0.09, 0.11, 21, 0.35, 0.004, *later]), np.arange(90) + 0.5
    rates = (
        0.03 * np.exp(-0.12 * x)
        + 0.09 * np.exp(-0.11 * (x - 21) - np.exp(-0.35 * (x - 21)))
        + 0.004
    )
    rates += 0.01 * np.exp(-0.3 * (x - 63) - np.exp(-0.3 * (x - 63))) * (len(later) > 0)
    rates += 2e-5 * np.exp(0.07 * x) * (len(later) > 4)
    fits = fit_schedules(x, rates[None], len(known))
    assert fits.converged.all()
    np.testing.assert_allclose(fits.parameters[0], known, rtol=0.02)


def test_the_indicators_of_the_standard_schedule():
    found = {
        name: values[0]
        for name, values in rogers_castro.indicators(rogers_castro.STANDARD[None]).items()
    }
    assert found["high_peak"] == pytest.approx(20 + np.log(4) / 0.4)  # (4)
    assert found["gmr"] == pytest.approx(0.2 + 0.06 / 0.4 * 3.62561 + 0.27, abs=2e-3)  # with Γ(1/4)
    assert found["parental_shift"] == pytest.approx(20 + np.log(3) / 0.1, abs=0.6)  # (5)
    assert found["percent_0_14"] + found["percent_15_64"] + found[
        "percent_65_plus"
    ] == pytest.approx(100)
    assert (found["delta_12"], found["sigma_2"], found["beta_12"]) == pytest.approx((1 / 3, 4, 1))
    assert 14 < found["low_point"] < 16
    assert np.isnan(found["retirement_peak"])


def test_rates_from_a_censuss_counts_and_their_split_into_single_ages():
    np.testing.assert_allclose(
        rates_from_transitions(np.array([5, 30.0]), np.array([110, 200]), np.array([90, 100])),
        [0.1, 0.2],
    )
    people, rates = np.random.default_rng(0).uniform(10, 99, 30), np.array([0.1, 0.3, 0.2])
    single = split_rates(rates, people, rogers_castro.standard(np.arange(30.0)), [0, 15, 20])
    np.testing.assert_allclose(
        np.add.reduceat(single * people, [0, 15, 20]), rates * np.add.reduceat(people, [0, 15, 20])
    )
    np.testing.assert_allclose(
        single[19] / single[15], np.divide(*rogers_castro.standard(np.array([19.0, 15])))
    )


def test_a_markov_matrix_is_recovered_from_populations_if_they_are_enough():
    rng = np.random.default_rng(0)
    matrix, before = (
        np.array([[0.9, 0.05, 0], [0.1, 0.9, 0.2], [0, 0.05, 0.8]]),
        rng.uniform(10, 99, (8, 3)),
    )
    np.testing.assert_allclose(
        markov_matrix.from_populations(before, 0.97 * before @ matrix.T), matrix, atol=1e-8
    )
    noisy = markov_matrix.from_populations(
        before, before @ matrix.T * rng.uniform(0.8, 1.2, (8, 3))
    )
    assert noisy.min() >= 0
    np.testing.assert_allclose(noisy.sum(axis=0), 1)
    with pytest.raises(InputError, match="too short"):
        markov_matrix.from_populations(before[:2], before[:2])


def test_damping_halves_the_net_and_suzukis_matrix_repeats_the_change():
    rng = np.random.default_rng(0)
    people = world.population(rng)
    earlier = world.flows(rng, people)
    for flows in (earlier, earlier._replace(between=None)):
        damped = changes.damped(flows, 0.5)
        np.testing.assert_allclose(
            damped.arriving - damped.leaving, (flows.arriving - flows.leaving) / 2
        )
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


@pytest.mark.parametrize("step", [1, 5])
@pytest.mark.parametrize("model", ["pool", "net", "rogers"])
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


def test_the_data_decides_which_models_run():
    history = country.inputs()["history"].drop(columns=["in_migrants", "out_migrants"])
    no_ages = ["moves_by_age", "moves_between"]
    for model in ("net", "net_split"):
        assert country.Run(
            {"migration": {"model": model}}, {"history": history}, no_ages
        ).accounts.net_internal.any()
    with pytest.raises(InputError, match="censuses give only the net"):
        country.Run({"migration": {"model": "pool"}}, {"history": history}, no_ages)
    assert country.Run(
        {"migration": {"model": "biregional"}}, without=no_ages
    ).accounts.in_migrants.any()
    with pytest.raises(InputError, match="origin and destination"):
        country.Run({"migration": {"model": "rogers"}}, without=no_ages)
