"""A step's rates from yearly ones, and the nation that they project."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import BOTH, REGIONS, drawn
from suikei.assumptions import step_rates
from suikei.assumptions.nation import project_nation
from suikei.methods.life_table import survival_ratios
from suikei.tables.cube import Cube

MOTHERS = list(range(15, 50))
RATES, SHARES = drawn(0.01, 0.1, 11, 2, 35, 4), drawn(0.1, 0.5, 11, 2, 35, 4, seed=1)
FERTILITY = Cube(
    {
        "year": list(range(2020, 2031)),
        "nationality": BOTH,
        "age": MOTHERS,
        "region": ["00", *REGIONS],
    },
    {"fertility_rate": RATES, "japanese_share": SHARES},
    {"sex_ratio": 1.06},
)
ABROAD = {
    "net_migrants": drawn(1, 50, 10, 2, 106),
    "net_migration_rate": drawn(-0.01, 0.01, 10, 2, 106, seed=1),
    "naturalisation_rate": drawn(0, 0.02, 10, 2, 106, seed=2),
}
DEATHS = tiny.mortality(end_year=2030)


@pytest.mark.parametrize("step", [1, 5])
def test_the_second_steps_rates_by_plain_loops(step):
    base, abroad = tiny.base(step), tiny.international(2030, **ABROAD)
    steps = step_rates.StepRates.of(base, FERTILITY, DEATHS, abroad, ["47", "01"])
    rates, groups, own = steps.at(1, steps.inflow[1]), len(base.ages), [3, 1]
    assert steps.years == list(range(2020 + step, 2031, step))

    def over_the_step(yearly):  # October to September
        return sum(yearly[t] / 4 + 3 * yearly[t + 1] / 4 for t in range(step, 2 * step))

    def by_group(yearly):
        total = np.zeros((2, groups, 4))
        for age in MOTHERS:
            total[:, age // step] += over_the_step(yearly)[:, age - 15] / step
        return total

    def by_cohort(name, is_rate):
        total = np.zeros((2, groups, 1))
        for year, age in np.ndindex(step, 106):
            at_end = age + step - 1 - year
            if not is_rate or at_end < 60 + step:
                total[:, min(at_end, 60) // step, 0] += ABROAD[name][step + year, :, age]
        return total / (step if is_rate else 1)

    qx = over_the_step(DEATHS["qx"])[..., own] / step
    assert_allclose(rates.survival, survival_ratios(qx, step, groups))
    assert_allclose(step_rates.survival(DEATHS, base, ["47", "01"], 2), steps.survival[:2])
    assert_allclose(rates.fertility, by_group(RATES)[..., own])
    babies = rates.japanese_share * by_group(RATES)[1, :, :1]
    assert_allclose(babies, by_group(RATES * SHARES)[1, :, :1])
    assert rates.sex_ratio == 1.06
    net_rate, inflow, placement, naturalised = rates.international
    assert_allclose(net_rate, [by_cohort("net_migration_rate", True), np.zeros((2, groups, 1))])
    assert_allclose(inflow, by_cohort("net_migrants", False))
    assert_allclose(naturalised, by_cohort("naturalisation_rate", True))
    assert placement.tolist() == [0.1, 0.2]


def test_the_nation_takes_the_whole_inflow():
    steps = step_rates.StepRates.of(
        tiny.base(), FERTILITY, DEATHS, tiny.international(2030), ["00"]
    )
    assert steps.inflow_share.tolist() == [1]


@pytest.mark.parametrize("rates_after", [None, 2023])
def test_after_rates_after_the_inflow_keeps_its_ratio_to_each_cohort(rates_after):
    base, inflow = tiny.base(top=105), ABROAD["net_migrants"]
    abroad = tiny.international(2030, rates_after, net_migrants=inflow)
    accounts = project_nation(base, FERTILITY, DEATHS, abroad)
    people = [base.counts.sum(axis=(0, 3))[..., None], *accounts.end.sum(axis=1)]
    cohorts = np.array([tiny.older(start, start[:, 0]) for start in people[:-1]])[..., 0]
    expected = inflow.copy()
    if rates_after:
        expected[3:] = inflow[2] * cohorts[3:] / cohorts[2]
    assert_allclose(accounts.net_international[:, 1, ..., 0], expected)
    assert_allclose(accounts.start[0, ..., 0], tiny.older(base.counts).sum(axis=-1))


def test_the_nation_ends_a_year_that_is_known_as_it_was_observed():
    base = tiny.base()
    known = {2022: 0.99 * base.counts}
    accounts = project_nation(base, FERTILITY, DEATHS, tiny.international(2030), known)
    assert_allclose(accounts.end[1, ..., 0], known[2022].sum(axis=-1))
