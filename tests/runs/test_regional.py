"""Prefectures' rates, and towns within their prefectures."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small_country as country
from suikei.arrays import ratio, shares
from suikei.assumptions.municipal import censuses as municipal
from suikei.assumptions.municipal.rates import relative_rates
from suikei.errors import InputError
from suikei.projection.migration import MigrationRates, pool
from suikei.runs import regional
from suikei.runs.municipal import Prefectures


@pytest.fixture(scope="module")
def run():
    return country.Run({"step": 5})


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


def test_towns_live_at_their_own_prefectures_rates(run):
    censuses, rates = (
        municipal.censuses(country.towns(), run.base, 2),
        run.assumed.step_rates(country.REGIONS),
    )
    rates = replace(
        rates, fertility=rates.fertility * np.array([1, 1.1, 1.3, 1.2])[:, None, None, None]
    )
    prefectures = Prefectures(run.assumed, run.settings, run.accounts)
    prefectures.rates = rates
    towns = prefectures.project(prefectures.build_towns(country.towns()), "none")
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
    prefectures = Prefectures(run.assumed, run.settings, run.accounts)
    towns = prefectures.project(prefectures.build_towns(country.towns()), "stepwise")
    net = (run.accounts.net_internal + run.accounts.net_international).sum(axis=1)
    assert_allclose(np.add.reduceat(towns.net_internal[:, 0], [0, 2, 5], axis=-1), net, atol=1e-6)
    assert not towns.net_international.any()
    for name in ("end", "births", "deaths"):
        sums = np.add.reduceat(getattr(towns, name)[:, 0], [0, 2, 5], axis=-1)
        assert_allclose(sums, getattr(run.accounts, name).sum(axis=1), atol=1e-6)
    assert_allclose(towns.unexplained(), towns.adjustment, atol=1e-6)
