from dataclasses import FrozenInstanceError, replace

import pytest

from assumptions import tiny
from suikei.assumptions.population import Population
from suikei.errors import InputError


def test_calendar_years_run_from_the_base_to_the_end():
    assert tiny.base(1).calendar_years(2021) == [2020, 2021]
    assert tiny.base(5).calendar_years(2025) == [2020, 2021, 2022, 2023, 2024, 2025]


@pytest.mark.parametrize("end", [2015, 2020, 2033])
def test_an_end_that_the_steps_do_not_reach_is_refused(end):
    with pytest.raises(InputError, match=f"end_year is {end}.*2020 and moves 5 year"):
        tiny.base(5).calendar_years(end)


@pytest.mark.parametrize("split", [True, False])
def test_a_population_comes_back_from_its_cube(split):
    base = replace(tiny.base(5, split), attrs={"notes": ["one"]})
    assert list(base.cube().axes) == ["year", "nationality", "sex", "age", "region"]
    back = Population.of(base.cube())
    assert (back.year, back.axes, back.attrs) == (2020, base.axes, {"notes": ["one"]})
    assert (back.step, back.by_nationality, tiny.base().attrs) == (5, split, {})
    assert back.counts.tolist() == base.counts.tolist()
    with pytest.raises(FrozenInstanceError):
        back.year = 2025
