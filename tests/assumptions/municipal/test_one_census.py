"""Towns with one census, and the register in place of the one before."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import BOTH, by_age, drawn, joined, share
from suikei import notes
from suikei.assumptions.municipal.censuses import censuses
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import localised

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


def test_a_register_of_january_on_old_codes_is_held_to_the_prefecture():
    """October is three quarters of the way to the next January. One is added against zeros."""
    counts = {year: drawn(5, 90, 1, 2, 3, 3, seed=year) for year in (2015, 2016, 2020, 2021)}
    codes = {year: ["13400" if year == 2015 else "13101", *TOWNS[1:]] for year in counts}
    inputs = given(2020) | {
        "municipal_register": joined(
            *(by_age(y, AGES, regions=codes[y], population=counts[y]) for y in counts)
        ),
        "municipal_changes": pd.DataFrame({"old_region": ["13400"], "new_region": ["13101"]}),
    }
    then, now = (counts[year] / 4 + 3 * counts[year + 1] / 4 for year in (2015, 2020))
    with notes.collected() as said:
        before = censuses(inputs, BASE, 1).past[1]
    assert_allclose(before, WHOLE[2015] * share(TRUTH[2020] * (then + 1) / (now + 1)))
    assert "by age from 2015 to 2020" in localised(said.fallbacks[0])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda inputs: inputs.pop("history"),
        lambda inputs: inputs["municipal_register"].pop("age"),
        lambda inputs: inputs.update(municipal_register=inputs["municipal_register"].assign(age=0)),
    ],
)
def test_it_needs_the_prefectures_census_and_the_registers_ages(spoil):
    spoil(inputs := given(2015, 2020))
    with pytest.raises(InputError, match="census of 2015"):
        censuses(inputs, BASE, 2)
