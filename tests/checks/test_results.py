"""The checks of results and settings: each figure and its place."""

import numpy as np
import pandas as pd
import pytest

from assumptions.tiny import BOTH, REGIONS, SEXES, drawn, settings
from checks.figures import Figures, messages
from suikei.checks import results
from suikei.checks.ranges import Range
from suikei.checks.settings import check_added_migrants, check_weights
from suikei.runs.indicators import rows_of
from suikei.tables.cube import Cube

YEARS = [2020, 2025, 2030]
AXES = {"year": YEARS, "nationality": BOTH, "sex": SEXES, "age": [0, 5, 10, 15], "region": REGIONS}
PEOPLE = drawn(50, 90, 3, 2, 2, 4, 3)
SOURCE = "the projection"


def test_growth_is_by_the_year_and_the_sexes_are_of_the_last_one():
    cube, totals = Cube(AXES, {"population": PEOPLE}), np.einsum("ynsar->yr", PEOPLE)
    figures, japan = Figures(lambda judge: results.check_results(cube, judge)), totals.sum(axis=1)
    figures["the nation's growth in a year"].has(
        SOURCE, np.c_[japan[1:] / japan[:-1]] ** 0.2 - 1, year=YEARS[1:], region=["00"]
    )
    figures["the growth in a year"].has(
        SOURCE, (totals[1:] / totals[:-1]) ** 0.2 - 1, year=YEARS[1:], region=REGIONS
    )
    figures["foreigners' share of the nation"].has(
        SOURCE, np.einsum("ysar->y", PEOPLE[:, 1]) / japan, year=YEARS
    )
    men, women = np.einsum("nsar->sr", PEOPLE[2])
    figures["the number of men per 100 women"].has(
        SOURCE, 100 * men / women, year=[2030], region=REGIONS
    )


def test_an_empty_region_and_a_total_without_nationalities_are_not_doubted():
    people = np.ones((3, 1, 2, 4, 3)) * [1, 0, 2]
    cube = Cube(AXES | {"nationality": ["total"]}, {"population": people})
    assert not messages(lambda judge: results.check_results(cube, judge))


def test_the_corrections_of_the_updated_years():
    change = drawn(-3, 5, *PEOPLE.shape, seed=1)
    cube = Cube(AXES, {"adjustment": change, "end": PEOPLE}, {"updated_to": 2025})
    expected = np.einsum("ynsar->yr", change[:2]) / np.einsum("ynsar->yr", PEOPLE[:2])
    figures = Figures(lambda judge: results.check_update(cube, judge))
    figures["a year's correction to the observed population"].has(
        "the update", expected, year=YEARS[:2], region=REGIONS
    )
    assert not messages(lambda judge: results.check_update(Cube(AXES, cube.values), judge))


def test_the_size_of_the_adjustment():
    size = pd.DataFrame({"year": [2025, 2030] * 2, "region": ["00", "00", "05", "05"]})
    size["gap_percent"] = [1.0, 2, 3, -4]
    Figures(lambda judge: results.check_adjustment(size, 2.5, judge))[
        "the change, in per cent,"
    ].has("the adjustment", [[1, 3], [2, -4]], year=[2025, 2030], region=["00", "05"])


@pytest.mark.parametrize(
    ("measure", "whom", "what", "seen"),
    [  # a year to September has three quarters of its calendar year's events
        ("population", "total", "the population's gap to what was observed", [80, 120]),
        ("births", "japanese", "the gap of births to those observed", [70, 110]),
        ("deaths", "japanese", "the gap of deaths to those observed", [70, 110]),
    ],
)
def test_the_gap_to_what_was_observed(measure, whom, what, seen):
    axes = {"region": ["00"], "nationality": [whom], "year": [2020, 2021, 2022]}
    assumed, observed = (rows_of(measure, row, **axes) for row in ([9, 77, 99], [40, 80, 120]))
    Figures(lambda judge: results.check_against_observed(assumed, observed, judge))[what].has(
        SOURCE, np.divide([77, 99], seen) - 1, year=[2021, 2022]
    )


@pytest.mark.parametrize(("people", "size"), [(2000, 2000), (80, 500)])
def test_added_migrants_add_up_by_year_and_ten_are_always_in_reach(people, size):
    added = [
        {"years": years, "ages": [20, 39], "per_year": count}
        for years, count in (([2030, 2032], 10), ([2032, 2033], 25))
    ]
    local = settings(2040, local={code: {"added_migrants": added} for code in ("05", "13")}).local
    base = {"age": [0], "region": ["05"]}, np.full((1, 1, 1, 1), people)
    figures = Figures(lambda judge: check_added_migrants(local, *base, judge))
    figures["a year's added migrants over the area's base population"].has(
        "local.05.added_migrants",
        np.divide([10, 10, 35, 25], size),
        region=["05"],
        year=[2030, 2031, 2032, 2033],
    )


def test_rising_weights_are_shown():
    (text,) = messages(lambda _: check_weights(settings(migration={"period_weights": [1.5, 2.5]})))
    assert text.startswith("weights_order: migration.period_weights is [1.5, 2.5], so")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0, 1.5, 2], "growth: a.csv: it is 0.00 (2020), where 1.00 to 2.00 is usual. Mend it."),
        ([1, 9, 2], "growth: a.csv: it is 9.00 (2021), where 1.00 to 2.00 is usual. Mend it."),
        ([1, 2, 9.5], "a.csv: it is 9.50 (2022), where 1.00 to 2.00 is usual. Mend it."),
        (
            [8, 0.9, -0.01],
            "a.csv: it is -0.01 (2022), where 1.00 to 2.00 is usual. 2 more are beyond that. "
            "Mend it.",
        ),
    ],
)
def test_a_bound_is_inside_its_range_and_the_impossible_is_named_first(values, expected):
    limits = Range("growth", "it", (1, 2), (0, 9), "Mend it.")
    assert messages(lambda judge: judge(limits, "a.csv", values, year=[2020, 2021, 2022])) == [
        expected
    ]
