"""Prefectures with targets of their own, and towns within their prefectures."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small_country as country
from suikei.arrays import ratio, shares
from suikei.assumptions.municipal import censuses as municipal
from suikei.assumptions.municipal.rates import relative_rates
from suikei.errors import InputError
from suikei.projection.adjustment import stepwise
from suikei.projection.migration import MigrationRates, pool
from suikei.runs import control, regional
from suikei.runs.municipal import project
from suikei.settings.parse import validate


@pytest.fixture(scope="module")
def run():
    return country.Run({"step": 5})


def with_targets(run, local):
    settings = validate({"local": local})
    totals = control.build(
        regional.national(run.assumed, settings), run.assumed.step_rates(["00"]), run.base, None
    )
    return stepwise(run.base.counts, regional.rates_of(run.assumed, settings, totals), totals)


def test_each_step_has_its_own_rates_and_the_controls_inflow(run):
    rates_of, steps = (
        regional.rates_of(run.assumed, run.settings, run.control),
        run.assumed.step_rates(country.REGIONS),
    )
    for t in range(4):
        rates = rates_of(t, run.base.counts)
        assert_allclose(rates.fertility, steps.fertility[t])
        assert_allclose(rates.international.inflow, steps.inflow[t], atol=1e-8)
        assert rates.internal.model.__name__ == "sized_pool"
        assert rates.openness is None
    with pytest.raises(InputError, match="needs the flows"):
        regional.rates_of(replace(run.assumed, flows=None), run.settings, run.control)


def test_fertility_goes_straight_from_one_target_to_the_next_and_stays(run):
    usual = run.assumed.fertility
    local = validate({"local": {"13": {"tfr": {2035: 2.0, 2025: 1.5}}}}).local
    before, after = (
        usual["fertility_rate"],
        regional.with_local_fertility(usual, local, run.base)["fertility_rate"],
    )
    tokyo = usual.axes["region"].index("13")
    tfr = after[:, 0, :, tokyo].sum(axis=1)
    assert_allclose(tfr[[5, 7, 15, 20]], [1.5, 1.6, 2, 2])
    assert_allclose(after[0], before[0])
    assert_allclose(
        after[20, 0, :, tokyo], 2 * before[20, 0, :, tokyo] / sum(before[20, 0, :, tokyo])
    )
    assert_allclose(np.delete(after, tokyo, -1), np.delete(before, tokyo, -1))


def test_a_regions_extra_babies_are_added_to_the_nation(run):
    births = with_targets(run, {"47": {"tfr": {2021: 3.0}}}).births[0, 0].sum(axis=(0, 1))
    usual = run.accounts.births[0, 0].sum(axis=(0, 1))
    assert_allclose(births[:2], usual[:2], rtol=1e-3)
    assert births[2] > 1.4 * usual[2]


def test_net_migration_closes_in_a_straight_line(run):
    local = {"13": {"net_migration_zero_by": 2035}, "01": {"tfr": {2030: 1.5}}}
    rates_of = regional.rates_of(run.assumed, validate({"local": local}), run.control)
    openness = [rates_of(t, run.base.counts).openness for t in range(4)]
    assert_allclose(openness, [[1, 2 / 3, 1], [1, 1 / 3, 1], [1, 0, 1], [1, 0, 1]])
    accounts = with_targets(run, local)
    assert_allclose((accounts.net_internal + accounts.net_international)[2:, ..., 1], 0, atol=1e-6)


@pytest.mark.parametrize(
    ("local", "words"),
    [
        ({"05": {"tfr": {2030: 2.0}}}, "05 is not in the base"),
        ({"13": {"tfr": {2020: 2.0, 2030: 2.0}}}, "after 2020"),
        ({"13": {"net_migration_zero_by": 2020}}, "after 2020"),
        ({code: {"net_migration_zero_by": 2030} for code in country.REGIONS}, "no region is left"),
    ],
)
def test_targets_that_cannot_be_met_are_refused(run, local, words):
    with pytest.raises(InputError, match=words):
        regional.rates_of(run.assumed, validate({"local": local}), run.control)


def test_towns_live_at_their_own_prefectures_rates(run):
    censuses, rates = (
        municipal.censuses(country.towns(), run.base, 2),
        run.assumed.step_rates(country.REGIONS),
    )
    rates = replace(
        rates, fertility=rates.fertility * np.array([1, 1.1, 1.3, 1.2])[:, None, None, None]
    )
    towns = project(censuses, run.accounts, rates, country.REGIONS, run.settings, "none")
    for p, own in enumerate([slice(0, 2), slice(2, 5), slice(5, 6)]):
        past = [census[..., own] for census in censuses.past]
        flows, gap = relative_rates(
            past, rates.fertility[0, 0, :, p : p + 1], censuses.base, run.settings.municipalities
        )
        people = censuses.base.counts[..., own]
        for t in range(4):
            step, whole = towns.at(np.s_[t, ..., own]), run.accounts.at(np.s_[t, ..., p : p + 1])
            entering = step.start + step.births
            assert_allclose(step.deaths[0], entering[0] * (1 - rates.survival[t, ..., p : p + 1]))
            babies = gap * (rates.fertility[t, 0, :, p] @ (people + step.end)[0, 1]) / 2
            assert_allclose(
                step.births[0, :, 0], np.outer([rates.sex_ratio, 1], babies) / (1 + rates.sex_ratio)
            )
            leaving, arriving = pool(entering - step.deaths, MigrationRates.of(flows))
            now, then = (each.sum(axis=(0, 1, 2)) / each.sum() for each in (people, flows.exposed))
            drawn = arriving * ratio(now, then, 1) ** 0.75
            arriving = leaving.sum(axis=-1, keepdims=True) * shares(drawn)
            across = sum(whole.net_internal + whole.net_international) / sum(
                whole.start + whole.births - whole.deaths
            )
            assert_allclose(
                step.end, (entering - step.deaths + arriving - leaving) * (1 + across), atol=1e-8
            )
            people = step.end


def test_adjusted_towns_add_up_in_every_component(run):
    censuses, rates = (
        municipal.censuses(country.towns(), run.base, 2),
        run.assumed.step_rates(country.REGIONS),
    )
    towns = project(censuses, run.accounts, rates, country.REGIONS, run.settings, "stepwise")
    for name in ("end", "births", "deaths", "net_internal", "net_international"):
        sums = np.add.reduceat(getattr(towns, name)[:, 0], [0, 2, 5], axis=-1)
        assert_allclose(sums, getattr(run.accounts, name).sum(axis=1), atol=1e-6)
    assert_allclose(towns.unexplained(), towns.adjustment, atol=1e-6)
