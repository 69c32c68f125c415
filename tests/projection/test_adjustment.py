from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import random_worlds as world
from suikei.methods.axes import aged, nation
from suikei.projection import adjustment
from suikei.projection.engine import births, project
from suikei.projection.migration_models import MODELS


def a_case(model="pool", seed=0):
    rng = np.random.default_rng(seed)
    people = world.population(rng)
    rates = world.rates(rng, people, model)
    whole = replace(
        rates,
        survival=rates.survival.mean(axis=-1, keepdims=True),
        fertility=rates.fertility.mean(axis=-1, keepdims=True),
        internal=None,
        international=rates.international._replace(inflow_share=np.ones(1)),
    )
    return people, rates, adjustment.control_from(project(nation(people), 6, world.constant(whole)))


@pytest.mark.parametrize(
    ("method", "model"), list(product(["stepwise", "final", "markov"], MODELS))
)
def test_regions_add_up_to_the_control_in_every_component(method, model):
    people, rates, control = a_case(model)
    accounts = adjustment.METHODS[method](people, world.constant(rates), control)
    for name in ("end", "births", "deaths", "net_international"):
        np.testing.assert_allclose(nation(getattr(accounts, name)), control[name], atol=1e-8)
    np.testing.assert_allclose(accounts.unexplained(), accounts.adjustment, atol=1e-8)
    np.testing.assert_allclose(accounts.start[1:], aged(accounts.end[:-1]))
    assert accounts.end.min() >= 0


def test_final_scales_the_free_projection_and_stepwise_feeds_back():
    people, rates, control = a_case()
    control = {"end": control["end"] * 1.1}
    free, final, stepwise = (
        adjustment.METHODS[name](people, world.constant(rates), control).end
        for name in ("none", "final", "stepwise")
    )
    np.testing.assert_allclose(final, free * control["end"] / nation(free))
    np.testing.assert_allclose(stepwise[0, :, :, 1:], final[0, :, :, 1:])
    assert not np.allclose(stepwise[-1], final[-1], rtol=1e-4)


def test_markov_is_inabas_matrix_times_the_national_survival():
    people, rates, control = a_case("rogers")
    moving = rates.internal.rates
    matrix = moving.between + np.eye(4) * (1 - moving.out_migration[..., None, :])
    cohorts = aged(people)[:, :, 1:]
    national_survival = control["end"][0, :, :, 1:] / nation(cohorts)  # (6.3)
    expected = national_survival * np.einsum("nsaij,nsaj->nsai", matrix[:, :, 1:], cohorts)  # (6.4)
    np.testing.assert_allclose(
        adjustment.markov(people, world.constant(rates), control).end[0, :, :, 1:], expected
    )


def test_a_cell_that_only_the_control_has_is_still_placed():
    people, rates, control = a_case()
    people[1, :, 3] = 0
    accounts = adjustment.stepwise(
        people, world.constant(replace(rates, international=None)), {"end": control["end"]}
    )
    np.testing.assert_allclose(nation(accounts.end), control["end"])


def test_other_regions_do_not_pay_for_a_local_rise_in_fertility():
    people, rates, control = a_case()
    usual, local = (
        world.constant(rates),
        world.constant(replace(rates, fertility=rates.fertility * [2, 1, 1, 1])),
    )
    accounts, holds = adjustment.usual_holds(people, usual, control)
    before, after = accounts.births, project(people, len(holds), local, holds).births
    np.testing.assert_allclose(after[0, ..., 0], 2 * before[0, ..., 0])
    assert (after[..., 1:] >= before[..., 1:] - 1e-9).all()


def test_markov_shares_babies_by_fertility_and_the_rest_by_cohort():
    people, rates, control = a_case()
    accounts = adjustment.markov(people, world.constant(rates), control)
    for t, before in enumerate([people, *accounts.end[:-1]]):
        step = accounts.at(t)
        babies = births(before, step.end, rates)
        np.testing.assert_allclose(
            step.births[:, :, :1], control["births"][t, :, :, :1] * babies / nation(babies)
        )
        cohorts = aged(before) + step.births
        np.testing.assert_allclose(step.deaths, control["deaths"][t] * cohorts / nation(cohorts))
        leaving, arriving = rates.internal.moves(cohorts - step.deaths, slice(None))
        np.testing.assert_allclose(
            [step.out_migrants, step.in_migrants, step.net_internal],
            [leaving, arriving, arriving - leaving],
        )
        for name in ("net_international", "net_naturalisation"):
            np.testing.assert_allclose(
                getattr(step, name), control[name][t] * step.end / nation(step.end)
            )


def test_markov_without_national_deaths_takes_the_regions_mean_mortality():
    people, rates, control = a_case()
    step = adjustment.markov(people, world.constant(rates), {"end": control["end"]}).at(0)
    cohorts = step.start + step.births
    dying = nation(cohorts * (1 - rates.survival))
    np.testing.assert_allclose(step.deaths, dying * cohorts / nation(cohorts))


def test_counts_are_scaled_and_a_net_gap_is_shared_by_size():
    def cells(*ages):
        return np.array(ages, float)[None, None]

    totals = cells([20], [8])[None]
    hold = adjustment.ToControl({"deaths": totals, "net_international": totals}, 0)
    np.testing.assert_allclose(
        hold("deaths", slice(0, 2), cells([1, 9], [0, 0])), cells([2, 18], [0.8, 7.2])
    )
    np.testing.assert_allclose(
        hold("net_international", slice(0, 2), cells([-1, 9], [0, 0])), cells([0.2, 19.8], [4, 4])
    )
    again = hold.repeated()
    np.testing.assert_allclose(
        again("deaths", slice(0, 2), cells([3, 4], [5, 6])), cells([6, 8], [5, 6])
    )
    np.testing.assert_allclose(again("births", slice(0, 2), cells([3, 4])), cells([3, 4]))


def test_with_no_change_of_rates_the_nation_is_the_control():
    people, rates, control = a_case()
    control = {name: 1.02 * control[name] for name in ("births", "deaths", "end")}
    usual = world.constant(rates)
    holds = adjustment.usual_holds(people, usual, control)[1]
    regions = project(people, len(holds), usual, holds)
    for name, totals in control.items():
        np.testing.assert_allclose(getattr(regions, name).sum(axis=-1, keepdims=True), totals)


@pytest.mark.parametrize("method", adjustment.METHODS)
def test_each_step_asks_for_its_rates_with_the_population_so_far(method):
    people, rates, control = a_case()
    asked = {}

    def rates_of(t, population):
        asked[t] = population.copy()
        return rates

    accounts = adjustment.METHODS[method](people, rates_of, control)
    assert list(asked) == list(range(6))
    np.testing.assert_allclose(accounts.start[0], aged(asked[0]))
    if method != "final":
        np.testing.assert_allclose(asked[5], accounts.end[4])
