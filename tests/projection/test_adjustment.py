from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import random_worlds as world
from suikei.methods.axes import aged, nation
from suikei.projection import adjustment
from suikei.projection.engine import project
from suikei.projection.migration import MODELS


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
    raised = adjustment.nation_with_local_targets(people, usual, local, control)
    before = adjustment.stepwise(people, usual, control).births
    after = adjustment.stepwise(people, local, adjustment.control_from(raised)).births
    np.testing.assert_allclose(after[0, ..., 0], 2 * before[0, ..., 0])
    assert (after[..., 1:] >= before[..., 1:] - 1e-9).all()
