from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest

import random_worlds as world
from suikei.methods.axes import aged
from suikei.projection.engine import Rates, project
from suikei.projection.internal import Internal
from suikei.projection.migration_models import MODELS, Flows, MigrationRates, blend
from support import DATA, needs_data


@needs_data
def test_sweden_1993_as_in_prestons_box_6_1():
    book = pd.read_csv(DATA / "textbook/preston_sweden_1993_closed.csv")
    years_lived = book["nLx"].to_numpy(float)
    survival = years_lived / np.r_[5 * 100_000, years_lived[:-1]]
    survival[-1] = years_lived[-1] / years_lived[-2:].sum()
    base = np.zeros((1, 2, len(book), 1))
    base[0, 1, :, 0] = book["females_1993"]
    fertility = 5 * book["asfr"].to_numpy()[None, :, None]
    rates = Rates(np.tile(survival[:, None], (2, 1, 1)), fertility, sex_ratio=1.05)
    women = project(base, 2, world.constant(rates)).end[:, 0, 1, :, 0]
    assert np.abs(women - book[["females_1998", "females_2003"]].to_numpy().T).max() <= 0.5


def one_step_by_hand(people, rates, model):
    """The whole step again, one person-count at a time, with Koike's formulas."""
    _, _, ages, regions = people.shape
    abroad, m = rates.international, rates.internal.rates
    end = np.zeros_like(people)

    def live(age, cohort):
        for sex in range(2):
            present = {}
            for n in range(2):
                alive = [cohort[n][sex][r] * rates.survival[sex, age, r] for r in range(regions)]
                leaving = [alive[r] * m.out_migration[n, sex, age, r] for r in range(regions)]
                for r in range(regions):
                    cell, rest = (n, sex, age, r), sum(alive) - alive[r]
                    if model == "rogers":
                        net = (
                            sum(m.between[cell][o] * alive[o] for o in range(regions)) - leaving[r]
                        )
                    elif model in ("pool", "sized_pool", "persistent"):  # as yet unchanged
                        net = sum(leaving) * m.arrival_share[cell] - leaving[r]
                    elif model == "biregional":
                        net = rest * m.in_migration[cell] - leaving[r]
                    elif model == "net" or m.net_rate[cell] < 0:
                        net = alive[r] * m.net_rate[cell]
                    else:
                        net = rest * m.gain_rate[cell]
                    present[n, r] = alive[r] + net
            count = abroad.inflow[sex, age, 0]
            all_foreigners = sum(present[1, r] for r in range(regions))
            for r in range(regions):
                share = abroad.inflow_share[r] if count > 0 else present[1, r] / all_foreigners
                japanese = present[0, r] * (1 + abroad.rate[0, sex, age, 0])
                foreign = max(present[1, r] * (1 + abroad.rate[1, sex, age, 0]) + count * share, 0)
                naturalised = foreign * abroad.naturalisation[sex, age, 0]
                end[:, sex, age, r] = japanese + naturalised, foreign - naturalised

    for age in range(1, ages):
        live(age, people[:, :, age - 1] + (people[:, :, age] if age == ages - 1 else 0))
    babies = np.zeros((2, 2, regions))
    for n, age, r in product(range(2), range(ages), range(regions)):
        born = rates.fertility[n, age, r] * (people[n, 1, age, r] + end[n, 1, age, r]) / 2
        japanese = born if n == 0 else born * rates.japanese_share[age, 0]
        for sex, part in enumerate([1.05 / 2.05, 1 / 2.05]):
            babies[:, sex, r] += japanese * part, (born - japanese) * part
    live(0, babies)
    return end


@pytest.mark.parametrize("model", MODELS)
def test_the_engine_equals_a_plain_loop(model):
    rng = np.random.default_rng(1)
    people = world.population(rng)
    rates = world.rates(rng, people, model)
    for projected in project(people, 4, world.constant(rates)).end:
        people = one_step_by_hand(people, rates, model)
        np.testing.assert_allclose(projected, people, rtol=1e-11)


@pytest.mark.parametrize(("seed", "model"), list(product(range(4), MODELS)))
def test_accounts_balance_and_nobody_is_negative(seed, model):
    rng = np.random.default_rng(seed)
    people = world.population(rng) * (rng.random((2, 2, 8, 4)) > 0.3)  # with empty cells
    rates = world.rates(rng, people, model)
    exodus = rates.international._replace(inflow=rates.international.inflow * 50)
    accounts = project(people, 10, world.constant(replace(rates, international=exodus)))
    assert np.abs(accounts.unexplained()).max() < 1e-9
    assert accounts.end.min() >= 0
    assert np.abs(accounts.net_naturalisation.sum(axis=1)).max() < 1e-9
    if model in ("rogers", "pool"):
        assert np.abs(accounts.net_internal.sum(axis=-1)).max() < 1e-9


@pytest.mark.parametrize("model", MODELS)
def test_the_order_of_regions_does_not_matter(model):
    rng = np.random.default_rng(5)
    people, order = world.population(rng), [2, 0, 3, 1]
    rates, flows = world.rates(rng, people, model), world.flows(rng, people)
    shuffled = Flows(
        *(each[..., order] for each in flows[:3]), flows.between[..., order, :][..., order]
    )
    straight = replace(rates, internal=Internal(MODELS[model].moves, MigrationRates.of(flows)))
    turned = replace(
        rates,
        survival=rates.survival[..., order],
        fertility=rates.fertility[..., order],
        internal=Internal(MODELS[model].moves, MigrationRates.of(shuffled)),
        international=rates.international._replace(
            inflow_share=rates.international.inflow_share[order]
        ),
    )
    np.testing.assert_allclose(
        project(people[..., order], 5, world.constant(turned)).end,
        project(people, 5, world.constant(straight)).end[..., order],
    )


@pytest.mark.parametrize("model", MODELS)
def test_every_model_gives_back_the_flows_that_its_rates_came_from(model):
    rng = np.random.default_rng(2)
    people = world.population(rng)
    rates = world.rates(rng, people, abroad=False)
    exposed = aged(people) * rates.survival
    flows = world.flows(rng, exposed)
    rates = replace(rates, internal=Internal(MODELS[model].moves, MigrationRates.of(flows)))
    first = project(people, 1, world.constant(rates)).end[0]
    np.testing.assert_allclose(
        first[:, :, 1:], (exposed - flows.leaving + flows.arriving)[:, :, 1:]
    )


@pytest.mark.parametrize("model", MODELS)
def test_when_nobody_moves_every_model_is_the_closed_projection(model):
    rng = np.random.default_rng(3)
    people = world.population(rng)
    rates = world.rates(rng, people)
    still = Flows(people, 0 * people, 0 * people, np.zeros((*people.shape, 4)))
    moving = replace(rates, internal=Internal(MODELS[model].moves, MigrationRates.of(still)))
    closed = project(people, 6, world.constant(replace(rates, internal=None)))
    np.testing.assert_array_equal(project(people, 6, world.constant(moving)).end, closed.end)


@pytest.mark.parametrize("model", ["rogers", "pool"])
def test_a_closed_region_has_no_net_migration_and_people_are_conserved(model):
    rng = np.random.default_rng(4)
    people = world.population(rng)
    rates = world.rates(rng, people, model)
    usual = project(people, 1, world.constant(rates))
    local = project(people, 1, world.constant(replace(rates, openness=np.array([0, 0.5, 1, 1]))))
    assert np.abs(local.net_internal[..., 0]).max() < 1e-9
    assert np.abs(local.net_international[..., 0]).max() == 0
    np.testing.assert_allclose(local.net_internal[..., 1:, 1], usual.net_internal[..., 1:, 1] / 2)
    assert np.abs(local.net_internal.sum(axis=-1)).max() < 1e-9


def test_a_blend_weighs_rates_and_not_cohort_sizes():
    one = np.ones((1, 1, 1, 2))
    small, large = Flows(100 * one, 10 * one, 10 * one), Flows(900 * one, 360 * one, 360 * one)
    rates = MigrationRates.of(blend([small, large], [2, 1]))
    np.testing.assert_allclose(rates.out_migration, (2 * 0.1 + 0.4) / 3)


def test_the_accounts_name_leavers_arrivals_and_deaths_rightly():
    rng = np.random.default_rng(6)
    people = world.population(rng)
    rates = world.rates(rng, people, "rogers")
    step = project(people, 1, world.constant(rates)).at(0)
    alive = (aged(people) + step.births) * rates.survival
    moves = rates.internal.rates.between * alive[..., None, :]  # (destination, origin)
    np.testing.assert_allclose(step.deaths, aged(people) + step.births - alive)
    np.testing.assert_allclose(step.out_migrants, moves.sum(axis=-2))
    np.testing.assert_allclose(step.in_migrants, moves.sum(axis=-1))
