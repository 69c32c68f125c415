"""A tiny scenario as rates, what each shock does to it, and the ranges that follow, by hand."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import random_worlds as world
from assumptions import tiny
from assumptions.tiny import BOTH, REGIONS, drawn, in_fives, share
from suikei.assumptions.population import Population
from suikei.evaluation.trajectories import ranges
from suikei.evaluation.trajectories.central import COMPONENTS, Central
from suikei.evaluation.trajectories.variation import Shocks
from suikei.projection.engine import project
from suikei.runs.results import accounts_of, components_cube
from suikei.tables.cube import Cube

SCHEDULES = drawn(0, 0.1, 2, 2, 35, 2)
FERTILITY = Cube(
    {"year": [2020, 2021], "nationality": BOTH, "age": list(range(15, 50)), "region": ["13", "00"]},
    {"fertility_rate": SCHEDULES},
)


def scenario(step, steps):
    base, rng = tiny.base(step, top=75), np.random.default_rng(0)
    rates = world.rates(rng, base.counts)
    rates = replace(rates, survival=rates.survival ** (step / 5))
    accounts = project(base.counts, steps, world.constant(rates))
    return base, accounts, Central.of(base, accounts, FERTILITY, tiny.international(), 5)


BASE, ACCOUNTS, CENTRAL = scenario(5, 2)
FIRST = ACCOUNTS._make(values[0].sum(axis=0, keepdims=True) for values in ACCOUNTS)
SURVIVORS = FIRST.start + FIRST.births - FIRST.deaths


def shocked(**shocks):
    """The first step, with these in each of its years."""
    none = Shocks.none(10, 3)
    for name, size in shocks.items():
        getattr(none, name)[:5] += size
    return CENTRAL.project(none).at(0)


def test_without_shocks_each_component_is_the_scenarios():
    step = shocked()
    for name in ("start", "births", "deaths", "net_internal", "end"):
        assert_allclose(getattr(step, name), getattr(FIRST, name), rtol=1e-9, atol=1e-7)
    assert (CENTRAL.years, CENTRAL.start.nationalities) == ([2025, 2030], ["total"])


def test_mothers_have_the_mean_ages_of_japanese_women_in_the_nation():
    ages = in_fives(np.r_[[0] * 15, SCHEDULES[:, 0, :, 1].mean(axis=0), [0] * 30][:, None])
    assert_allclose(share(CENTRAL.steps[1].fertility, 0), share(ages, 0) * [1, 1, 1])


def test_fertility_and_mortality_are_shocked_in_logarithms():
    assert_allclose(shocked(fertility=np.log([1.1, 1, 0.5])).births, FIRST.births * [1.1, 1, 0.5])
    alive = 1 - FIRST.deaths[:, :, 1:] / FIRST.start[:, :, 1:]
    assert_allclose(
        shocked(mortality=np.log(2)).deaths[:, :, 1:], FIRST.start[:, :, 1:] * (1 - alive**2)
    )


def test_arrivals_are_two_years_older_at_the_steps_end():
    x = np.arange(-2, 78)
    ages = in_fives(share(tiny.standard_schedule(x) * (x >= 15) * (x < 45))[:, None])
    more = shocked(inflow=100).end - FIRST.end
    assert_allclose(more[0, :, 1:], [250 * ages[1:] * tiny.INFLOW_SHARE] * 2, atol=1e-7)


@pytest.mark.parametrize("shock", ["migration", "old_ages"])
def test_more_migrants_are_of_the_ages_that_move_or_old_and_come_from_all_regions(shock):
    movers = np.maximum(FIRST.out_migrants, np.abs(FIRST.net_internal))
    movers = SURVIVORS * (movers.sum(axis=-1) / SURVIVORS.sum(axis=-1))[..., None]
    more = movers / movers.sum(axis=(0, 1, 2)) * SURVIVORS.sum(axis=(0, 1, 2))
    if shock == "old_ages":
        more = SURVIVORS * np.c_[np.array(BASE.ages) >= 65]
    more = more * [0.01, 0, -0.005]
    more -= more.sum(axis=-1, keepdims=True) * share(SURVIVORS)
    found = shocked(**{shock: np.array([0.002, 0, -0.001])}).net_internal - FIRST.net_internal
    assert_allclose(found[:, :, 1:], more[:, :, 1:], atol=1e-7)


def test_no_shock_takes_more_than_everyone():
    net = shocked(old_ages=np.array([-9, 0, 0])).net_internal[0, 0, 14]
    wanted = np.r_[-SURVIVORS[0, 0, 14, 0], FIRST.net_internal[0, 0, 14, 1:]]
    assert_allclose(net, wanted - wanted.sum() * share(SURVIVORS[0, 0, 14]))


@pytest.mark.parametrize(("steps", "years"), [(4, [2021, 2022, 2023, 2024]), (5, [2025])])
def test_fewer_years_than_a_step_are_run_one_by_one(steps, years):
    assert scenario(1, steps)[2].years == years


def test_a_last_step_that_is_not_whole_has_the_rates_of_the_last_five_years():
    _, accounts, central = scenario(1, 7)
    before, after = (in_fives(accounts.end[t].sum(axis=0, keepdims=True)) for t in (1, 6))
    last = Central(Population(2022, ["total"], BASE.ages, REGIONS, before), central.steps[1:])
    assert central.years == [2025, 2030]
    assert_allclose(last.project(Shocks.none(5, 3)).end[0], after, rtol=1e-9)


def test_a_range_opens_in_a_straight_line_within_each_step():
    """Trajectory n of 41 lies n - 20 per cent off after five years, and thrice that after ten."""
    base, accounts, central = scenario(1, 10)
    levels = iter([0, *range(-20, 21)])
    unshocked = drawn(50, 90, 2, 1, 2, 16, 3)

    def project(shocks):
        factors = 1 + np.multiply([0.01, 0.03], next(levels))
        return SimpleNamespace(end=unshocked * factors.reshape(2, 1, 1, 1, 1))

    table = ranges.ranges(
        SimpleNamespace(start=central.start, years=central.years, project=project),
        SimpleNamespace(draw=lambda years, regions, rng: None),
        SimpleNamespace(trajectories=41, seed=0),
        base,
        accounts.end,
    )
    rows = table.query("region == '13' and group == '0-14'")
    own = accounts.end[:, :, :, :15, 1].sum(axis=(1, 2, 3))
    opened = np.interp(range(1, 11), [0, 5, 10], [0, 0.01, 0.03])
    assert rows["year"].tolist() == list(range(2021, 2031))
    for end, level in {"lower": -16, "upper": 16, "lower_95": -19, "upper_95": 19}.items():
        assert_allclose(rows[end], own * (1 + level * opened))


def test_the_components_that_are_read_are_enough():
    stored = components_cube(BASE, ACCOUNTS, is_gross=True)
    accounts = accounts_of(replace(stored, values={name: stored[name] for name in COMPONENTS}))
    central = Central.of(BASE, accounts, FERTILITY, tiny.international(), 5)
    shocks = Shocks._make(
        values + 0.001 * np.arange(values.shape[-1]) for values in Shocks.none(10, 3)
    )
    assert_allclose(central.project(shocks), CENTRAL.project(shocks))
