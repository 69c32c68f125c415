"""Towns with one census, and the register in place of the one before."""

import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import BOTH, by_age, drawn, joined
from suikei import notes
from suikei.assumptions.municipal.censuses import censuses
from suikei.assumptions.population import Population
from suikei.errors import InputError

TOWNS, AGES = ["13101", "13201", "13303"], [0, 5, 10]
TRUTH = {year: drawn(5e4, 9e4, 1, 2, 3, 3, seed=year) for year in (2015, 2020)}
WHOLE = {year: counts.sum(axis=-1, keepdims=True) for year, counts in TRUTH.items()}
BASE = Population(2020, BOTH, AGES, ["13"], WHOLE[2020].repeat(2, axis=0) / 2)


def given(*register_years):
    coverage = drawn(0.8, 1.2, 1, 2, 3, 3, seed=1)
    registers = [
        by_age(year, AGES, regions=TOWNS, population=TRUTH[year] * coverage).assign(month=10)
        for year in register_years
    ]
    return {
        "municipal_census": by_age(2020, AGES, regions=TOWNS, population=TRUTH[2020]),
        "municipal_register": joined(*registers),
        "history": by_age(2015, AGES, regions=["13"], population=WHOLE[2015]),
    }


def test_a_register_of_steady_coverage_gives_the_census_before():
    with notes.collected() as said:
        past = censuses(given(2015, 2020), BASE, 2).past
    assert_allclose(past, [TRUTH[2020], TRUTH[2015]], rtol=1e-4)
    assert "With no 2015 census of municipalities" in said.fallbacks[0]


def test_a_register_of_one_date_does_not():
    with pytest.raises(InputError, match="census of 2015"):
        censuses(given(2020), BASE, 2)
