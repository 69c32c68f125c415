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
from suikei.projection.migration_models import MigrationRates, pool
from suikei.runs import regional, results
from suikei.runs.municipal import Prefectures
from suikei.settings.parse import overridden
from suikei.tables.cube import Cube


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
        assert rates.internal.model.__name__ == "persistent"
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
    pooled = {"migration": {"model": "sized_pool"}, "municipalities": {"lasting_fertility_gap": 1}}
    prefectures = Prefectures(run.assumed, overridden(run.settings, pooled, ""), run.accounts)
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


@pytest.fixture(scope="module")
def towns(run):
    return Prefectures(run.assumed, run.settings, run.accounts).build_towns(country.towns())


def within(run, **settings):
    return Prefectures(run.assumed, overridden(run.settings, settings, "test"), run.accounts)


def test_what_the_register_adds_comes_in_the_first_step_half_to_each_sex(run, towns):
    more = towns["01"]._replace(first_step=np.array([-600.0, 600]))
    usual, told = (within(run).project({"01": own}, "none") for own in (towns["01"], more))
    gain = (told.in_migrants - told.out_migrants) - (usual.in_migrants - usual.out_migrants)
    assert_allclose(gain[0, 0, :, 1:].sum(axis=1), [[-300, 300]] * 2, rtol=1e-4)
    assert np.abs(gain[1:].sum(axis=(1, 2, 3))).max() < 150


def test_a_towns_tfr_is_its_prefectures_times_its_gap(run, towns):
    own = towns["13"]._replace(fertility_gap=np.array([0.5, 2, 1]), register_until=2023)
    areas = within(run, local={"13": {"tfr": {2021: 1.6}}}).areas("13", own)
    expected = [[1.6 * gap ** (0.5 + 0.5 * 0.9**y) for gap in (0.5, 2, 1)] for y in range(1, 11)]
    assert_allclose(areas.tfr({}, run.accounts.end[:2])[1:], expected)
    assert (areas.births_observed_to, areas.moves_observed_to, areas.method) == (
        2020,
        2023,
        "stepwise",
    )


@pytest.mark.parametrize("method", ["stepwise", "none"])
def test_a_towns_targets_touch_no_other_town_and_can_be_left_out(run, towns, method):
    added = {"years": [2021, 2025], "ages": [60, 64], "per_year": 100}
    aimed = within(run, local={"13201": {"added_migrants": [added]}})
    usual = within(run).project(towns, method)
    gain = aimed.project(towns, method).end[0] - usual.end[0]
    assert_allclose(gain.sum(axis=(0, 1, 2)), [0, 0, 0, 500, 0, 0], atol=1)
    assert_allclose(aimed.project(towns, method, with_targets=False).end, usual.end)


def test_closed_no_town_trades_with_another(run, towns):
    assert not within(run, migration={"closed": True}).project(towns, "none").in_migrants.any()


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"migration": {"model": "rogers"}}, "no flows by origin"),
        ({"local": {"13999": {"tfr": {2030: 2}}}}, "region 13999 is not in the base"),
    ],
)
def test_towns_that_cannot_be_projected(run, towns, settings, words):
    with pytest.raises(InputError, match=words):
        within(run, **settings).project(towns, "none")


def test_results_inherit_what_the_base_says_of_its_standing(run):
    kept = ["sample", "observed_to", "updated_to", "updated_with", "is_estimate", "doubts"]
    base = replace(run.base, attrs=dict.fromkeys([*kept, "source"], 1))
    assert results.population_cube(base, run.accounts.end).attrs == dict.fromkeys(kept, 1)


@pytest.mark.parametrize(
    ("home", "abroad", "updated"), [(9, 2, 5), (2, 9, 5), (2, 3, 10), (0, 0, 0)]
)
def test_moves_are_observed_as_far_as_any_source_goes(run, home, abroad, updated):
    stated = [{"year": 2020 + home, "is_observed": True}]
    assumed = replace(
        run.assumed,
        flows=Cube({}, {}, {"stated_years": stated}),
        international=Cube({}, {}, {"last_observed": 2020 + abroad}),
        update=Cube({"year": [2020, 2020 + updated]}, {"population": np.ones(2)}),
    )
    assert regional.last_observed_moves(assumed) == 2020 + max(home, abroad, updated)


def test_what_an_update_carries_on_is_added_to_the_steps_moves(run):
    net = np.array([0, 1])[:, None, None] * [[-5.0, 5, 0], [-7, 3, 4]]
    marks = {"carried": {"2027": net.tolist()}}
    update = Cube({"year": [2020]}, {"population": run.base.counts[None]}, marks)
    usual, told = (
        regional.rates_of(assumed, run.settings, run.control)(1, run.base.counts).internal.stated
        for assumed in (run.assumed, replace(run.assumed, update=update))
    )
    assert usual is None
    assert_allclose(told.older[:, :, 0], net)
