"""The one run takes any level: here a town's districts, by single age and in yearly steps."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.assumptions.population import Population
from suikei.projection.engine import InternationalRates, Rates
from suikei.runs import results
from suikei.runs.subareas import Subareas
from suikei.settings.local import Local
from suikei.tables.geography import district_code

DISTRICTS = [district_code("05201", name) for name in ("山王", "中通", "千秋")]
AGES, YEARS = list(range(40)), 4


def districts(sexes, method):
    rng = np.random.default_rng(sexes)
    people = rng.uniform(20, 80, (1, sexes, len(AGES), 3))
    fertility, nobody = np.zeros((1, len(AGES), 3)), np.zeros((sexes, len(AGES), 1))
    fertility[:, 25:35] = rng.uniform(0.05, 0.1, (10, 3))
    rates = Rates(
        rng.uniform(0.95, 1, people.shape[1:]),
        fertility,
        sex_ratio=1.05,
        international=InternationalRates(nobody[None], nobody, np.ones(3), nobody),
    )
    town = {"end": rng.uniform(120, 180, (YEARS, 1, sexes, len(AGES), 1))}

    def tfr_parts(end):
        tfr = np.tile(fertility.sum(axis=(0, 1)), (len(end) + 1, 1))
        return tfr, 0 * tfr

    base = Population(2025, ["total"], AGES, DISTRICTS, people)
    return Subareas(base, lambda t, now: rates, town, tfr_parts, 2025, 2025, method, True), rates


@pytest.mark.parametrize("sexes", [1, 2])
@pytest.mark.parametrize("method", ["stepwise", "final", "markov"])
def test_districts_add_up_to_their_town(sexes, method):
    areas, __ = districts(sexes, method)
    population = results.population_cube(areas.base, areas.project({}).end)
    assert_allclose(population["population"][1:].sum(axis=-1), areas.control["end"][..., 0])
    assert population.axes["year"] == [2025, 2026, 2027, 2028, 2029]
    assert population.axes["sex"] == [["total"], ["male", "female"]][sexes - 1]


def test_without_sex_a_year_is_as_plain_loops_give_it():
    areas, rates = districts(1, "none")
    end = areas.project({}).end[0, 0, 0]
    for d in range(3):
        start, survival = areas.base.counts[0, 0, :, d], rates.survival[0, :, d]
        older = {age: start[age - 1] * survival[age] for age in AGES[1:]}
        older[39] += start[39] * survival[39]
        born = sum(rates.fertility[0, age, d] * (start[age] + older[age]) / 2 for age in older)
        assert_allclose(end[:, d], [born * survival[0], *older.values()])


@pytest.mark.parametrize("sexes", [1, 2])
@pytest.mark.parametrize("sex", [None, "female"])
def test_a_district_gets_all_of_its_added_migrants(sexes, sex):
    added = {"years": [2027, 2028], "ages": [20, 29], "per_year": 30, "sex": sex}
    accounts = districts(sexes, "stepwise")[0].project(
        {DISTRICTS[1]: Local(added_migrants=[added])}
    )
    by_year = accounts.net_international.sum(axis=(1, 2, 3))
    assert_allclose(by_year, np.outer([0, 30, 30, 0], [0, 1, 0]))
