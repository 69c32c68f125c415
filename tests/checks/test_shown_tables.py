"""Tables that are only shown, and towns' censuses, against the other censuses."""

import numpy as np
import pytest

from suikei import notes
from suikei.assumptions.municipal.swaps import warn_of_swaps
from suikei.checks.ranges import Judge
from suikei.checks.shown_tables import check_shown_tables
from suikei.language import localised
from suikei.tables.geography import PREFECTURES
from suikei.tables.tidy import SEXES, to_table

AGES, YEARS = list(range(0, 95, 5)), [2020, 2025, 2030]
TOWNS = [f"05{200 + n}" for n in range(1, 9)]
PEOPLE = np.linspace(5e5, 9e6, 47)


def census(regions, totals):
    axes = {"year": [2020], "sex": SEXES, "age": AGES, "region": regions}
    return to_table(axes, population=totals / (2 * len(AGES)))


def judged(role, regions, totals, areas=None):
    inputs = {
        "census": census(PREFECTURES, PEOPLE),
        "municipal_census": census(TOWNS, np.full(len(TOWNS), 5e4)),
        role: to_table({"year": YEARS, "region": regions}, population=totals),
    }
    with notes.collected() as noted:
        check_shown_tables(inputs, judge := Judge(), areas)
    return localised(" ".join(judge.faults)), noted.warnings


@pytest.mark.parametrize("role", ["official_latest", "official_regional", "official_national"])
@pytest.mark.parametrize(
    ("factor", "cure"),
    [
        (1000, "multiplied by 1,000"),
        (1e-3, "`unit: 千人`"),
        (1e-4, "`unit: 万人`"),
        (0.01, "1/100"),
    ],
)
def test_a_wrong_unit_is_refused_and_named(role, factor, cure):
    regions, people = (["00"], [PEOPLE.sum()]) if "national" in role else (PREFECTURES, PEOPLE)
    totals = np.outer([1, 0.96, 0.9], people)
    assert judged(role, regions, totals) == ("", [])
    assert cure in judged(role, regions, factor * totals)[0]


def test_one_later_year_in_another_unit_is_refused():
    faults, _ = judged("official_latest", PREFECTURES, np.outer([1, 0.96, 0.0009], PEOPLE))
    assert "2030" in faults


def test_only_the_towns_that_are_shown_are_judged():
    totals = np.outer([1, 0.9, 0.8], [50, *[5e4] * 7])
    assert "千人" in judged("official_latest", TOWNS, totals, TOWNS[:1])[0]
    assert judged("official_latest", TOWNS, totals, TOWNS[1:]) == ("", [])


def test_towns_births_times_a_thousand_are_refused():
    def faults(births):
        flows = to_table({"year": [2020], "region": TOWNS}, births=np.array(births))
        inputs = {"municipal_census": census(TOWNS, np.full(8, 5e4)), "municipal_flows": flows}
        check_shown_tables(inputs, judge := Judge())
        return judge.faults

    assert (len(faults(300.0)), len(faults(3e5))) == (0, 1)


def swaps(seed, wrong_years=(), order=()):
    random = np.random.default_rng(seed)
    people = random.uniform(0.8, 1.2, (2, len(AGES), 8)) * np.linspace(2000, 3000, 8)
    tables = {}
    for year in range(2000, 2025, 5):
        people = np.roll(people, 1, axis=1) * random.normal(0.97, 0.015, people.shape)
        given = people.copy()
        if year in wrong_years:
            given[..., sorted(order)] = people[..., order]
        axes = {"year": [year], "sex": SEXES, "age": AGES, "region": TOWNS}
        tables[year] = to_table(axes, population=given[None])
    with notes.collected() as noted:
        warn_of_swaps(tables, {"05203": "横手市"})
    return [(w["regions"], localised(w["message"])) for w in noted.warnings]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("order", [[3, 2], [3, 7, 2]])
@pytest.mark.parametrize("years", [[2015], [2000], [2020], [2005, 2010]])
def test_swapped_towns_are_named_with_the_year(seed, order, years):
    ((regions, message),) = swaps(seed, years, order)
    assert regions == [TOWNS[i] for i in sorted(order)]
    assert "横手市 (05203)" in message
    assert f"swapped in {', '.join(map(str, years))}:" in message


def test_sound_censuses_draw_no_warning():
    assert not any(swaps(seed) for seed in range(5))
