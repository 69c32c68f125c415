"""The national figures that regions are held to."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import random_worlds as world
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import StepRates
from suikei.errors import InputError
from suikei.projection.engine import project
from suikei.runs import control
from suikei.tables.tidy import NO_AGE, to_table

AGES, YEARS, SEXES = list(range(0, 60, 5)), [2025, 2030, 2035], ["male", "female"]
BOTH = ["japanese", "foreign"]


def nation(nationalities=BOTH):
    """Our own projection, its rates, and a base of two regions."""
    rng, n = np.random.default_rng(0), len(nationalities)
    base = Population(2020, nationalities, AGES, ["01", "13"], world.population(rng, 2, 12, n))
    rates = StepRates(
        years=YEARS,
        survival=rng.uniform(0.8, 1, (3, 2, 12, 1)),
        fertility=rng.uniform(0, 0.3, (3, n, 12, 1)),
        japanese_share=np.zeros((3, 12, 1)),
        sex_ratio=1.05,
        net_migration_rate=rng.uniform(-0.02, 0.02, (3, n, 2, 12, 1)),
        inflow=rng.uniform(-20, 60, (3, 2, 12, 1)),
        inflow_share=np.ones(1),
        naturalisation=np.full((3, 2, 12, 1), 0.01),
    )
    own = project(base.counts.sum(-1, keepdims=True), 3, lambda t, _: rates.at(t, rates.inflow[t]))
    return own, rates, base


def official(nationalities=("total",), ages=AGES, **more):
    people = np.random.default_rng(1).uniform(1000, 3000, (3, len(nationalities), 2, len(ages)))
    axes = {"year": YEARS, "nationality": list(nationalities), "sex": SEXES, "age": ages}
    table = to_table(axes, population=people).assign(region="00", **more)
    table.attrs["source"] = "official.csv"
    return table, people[..., None]


def test_our_own_projection_is_the_control_with_its_foreigners_to_share():
    own, rates, base = nation()
    totals = control.build(own, rates, base, None)
    for name in ("end", "births", "deaths", "net_international", "net_naturalisation"):
        assert_allclose(totals[name], getattr(own, name))
    assert_allclose(totals["inflow"][:, 1], rates.inflow)
    assert not totals["inflow"][:, 0].any()


def test_an_official_table_with_all_our_detail_is_the_control():
    own, rates, base = nation()
    table, people = official(BOTH, variant="high")
    totals = control.build(own, rates, base, table)
    assert set(totals) == {"end", "inflow"}
    assert_allclose(totals["end"], people)
    assert_allclose(totals["inflow"][:, 1], rates.inflow)


def test_a_coarser_table_is_split_as_our_own_projection_is():
    own, rates, base = nation()
    table, people = official(ages=AGES[:9])
    end = control.build(own, rates, base, table)["end"]
    for t, s, x in product(range(3), range(2), range(12)):
        ours = own.end[t, :, s, x : x + 1] if x < 8 else own.end[t, :, s, 8:]
        assert_allclose(
            end[t, :, s, x], own.end[t, :, s, x] * people[t, 0, s, min(x, 8)] / ours.sum()
        )


def test_single_ages_are_added_up():
    table, people = official(BOTH, list(range(63)))
    assert_allclose(control.build(*nation(), table)["end"], np.add.reduceat(people, AGES, axis=3))


@pytest.mark.parametrize("has_ages", [True, False])
def test_yearly_totals_of_events_are_shared_among_our_cells(has_ages):
    own, rates, base = nation()
    events = {
        "births": [900.0, 800, 700],
        "deaths": [5000.0, 5100, 5300],
        "net_migrants": [-40.0, 0, 9],
    }
    table = pd.DataFrame({"year": YEARS, "region": "00", "nationality": "total", **events})
    if has_ages:
        table = table.assign(sex="total", age=NO_AGE)
        table = pd.concat([official()[0], table, table.assign(region="13")])
    else:
        table["population"] = 30_000.0
    totals = control.build(own, rates, base, table)
    for t in range(3):
        for name in ("births", "deaths"):
            ours = getattr(own, name)[t]
            assert_allclose(totals[name][t], ours * events[name][t] / ours.sum(), atol=1e-9)
        assert not totals["births"][t, :, :, 1:].any()
        net = own.net_international[t]
        gap = events["net_migrants"][t] - net.sum()
        assert_allclose(
            totals["net_international"][t], net + gap * abs(net) / abs(net).sum(), atol=1e-9
        )


def test_a_cell_that_we_have_empty_still_gets_the_tables_people():
    own, rates, base = nation()
    own.end[:, :, :, 4] = 0
    table, people = official()
    assert_allclose(control.build(own, rates, base, table)["end"].sum(1, keepdims=True), people)


def test_without_nationalities_young_cohorts_gains_are_arrivals_from_abroad():
    own, rates, base = nation(["total"])
    table, people = official()
    inflow = control.build(own, rates, base, table)["inflow"]
    before = [base.counts.sum(axis=-1, keepdims=True), *people]
    for t, s, x in product(range(3), range(2), range(12)):
        cell = (t, 0, s, x, 0)
        stayed = (
            before[t][0, s, x - 1, 0]
            * rates.survival[t, s, x, 0]
            * (1 + rates.net_migration_rate[cell])
        )
        assert inflow[cell] == pytest.approx(
            people[cell] - stayed if AGES[x] in control.ARRIVAL_AGES else 0
        )
    with_migrants = control.build(own, rates, base, table.assign(net_migrants=1.0))
    assert_allclose(with_migrants["inflow"][:, 0], rates.inflow)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (official(variant=["high", "low"] * 36)[0], "holds several variants"),
        (official(["japanese"])[0], "has no population of all nationalities"),
        (official()[0].query("year < 2035"), "does not cover the year 2035"),
    ],
)
def test_a_table_that_cannot_serve_is_refused(table, words):
    with pytest.raises(InputError, match=f"official.csv: {words}"):
        control.build(*nation(), table)
