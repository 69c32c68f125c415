"""Where the checks of shown tables and of swapped towns draw their lines."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from checks.test_shown_tables import TOWNS, census
from suikei.assumptions.municipal.swaps import crossed
from suikei.checks.shown_tables import check_shown_tables
from suikei.language import localised
from suikei.tables.tidy import NO_AGE, to_table


class Listener(list):
    """Keeps what would be judged."""

    faults = ()

    def __call__(self, limits, source, values, **axes):
        assert limits.warning == "shown_table" and limits.what and limits.cure and source
        self.append((limits, values, axes))


def heard(counted, **tables):
    role = "municipal_census" if len(next(iter(counted))) == 5 else "census"
    inputs = {role: census([*counted], np.array([*counted.values()], float))}
    check_shown_tables(inputs | tables, judge := Listener())
    return judge


def official(years, regions, totals):
    return to_table({"year": years, "region": regions}, population=np.array(totals, float))


@pytest.mark.parametrize(
    ("area", "years", "nearest", "usual", "possible"),
    [
        ("05", [2020, 2025], 2020, 0.03, 0.1),
        ("05", [2015, 2020], 2020, 0.08, 0.2),
        ("05", [2030, 2035], 2030, 0.13, 0.3),
        ("05201", [2010, 2015], 2015, 0.6, 1.5),
    ],
)
def test_a_projection_may_be_farther_from_the_census_with_each_year(
    area, years, nearest, usual, possible
):
    table = official(years, [area], [[1100 if year == nearest else 1000] for year in years])
    (limits, over, axes), _ = heard({area: 1000}, official_latest=table)
    assert_allclose(np.log([*limits.usual, *limits.possible]), [-usual, usual, -possible, possible])
    assert_allclose(over, [1.1])
    assert axes == {"year": [nearest], "region": [area]} and limits.shown == ".4g"


def test_steps_are_judged_by_five_years_and_tiny_towns_only_by_their_unit():
    counted = dict(zip(TOWNS, [304, 285, 285, 285, 0], strict=False))
    totals = np.outer([1, 0.9, 0.9 * 0.64], [608, 570, 28, 2900, 50])
    table = official([2020, 2021, 2031], [*counted], totals)
    (_, over, _), (limits, steps, axes) = heard(counted, official_latest=table)
    assert_allclose(over, [2, 1, 28 / 285, 2900 / 285])
    assert_allclose(steps, np.outer([0.9, 0.8], [1, 1, np.nan, 1]))
    assert (limits.usual, limits.possible) == ((0.5, 1.5), (0.3, 3))
    assert axes == {"year": [2021, 2031], "region": TOWNS[:4]}


@pytest.mark.parametrize(
    ("factor", "cure"),
    [(14, "by 10."), (15, "Check the codes"), (1.1, "Check the codes"), (0, "Check the codes")],
)
def test_a_unit_is_blamed_only_near_a_power_of_ten(factor, cure):
    table = official([2020], ["05", "13"], [[1000 * factor, 0]])
    assert cure in localised(heard({"05": 1000, "13": 1000}, official_latest=table)[0][0].cure)


def test_a_total_is_the_medium_variants_whole_row_or_else_its_parts():
    rows = [
        ("05", "medium", "total", NO_AGE, 900),
        ("05", "high", "total", NO_AGE, 7),
        ("05", "medium", "male", NO_AGE, 7),
        ("05", "medium", "total", 0, 7),
        ("13", "low", "male", 0, 500),
        ("13", "low", "female", 5, 600),
    ]
    table = pd.DataFrame(rows, columns=["region", "variant", "sex", "age", "population"])
    found = heard({"05": 1000, "13": 1000}, official_latest=table.assign(year=2020))
    assert_allclose(found[0][1], [0.9, 1.1])


def test_the_latest_census_of_the_history_serves():
    history = official([2010, 2015], ["05"], [[500], [1000]])
    inputs = {"history": history, "official_latest": official([2015], ["05"], [[900]])}
    check_shown_tables(inputs, judge := Listener())
    assert_allclose(judge[0][1], [0.9])
    assert "census of 2015" in localised(judge[0][0].what)


@pytest.mark.parametrize(
    ("measure", "usual"),
    [
        ("births", (0.0005, 0.03)),
        ("deaths", (0.002, 0.08)),
        ("in_migrants", (0.003, 0.4)),
        ("out_migrants", (0.003, 0.4)),
    ],
)
def test_events_are_judged_by_the_middle_town(measure, usual):
    axes = {"year": [2021, 2022], "region": TOWNS[:4]}
    flows = to_table(axes, **{measure: np.array([[10, 20, 900, 999], [40, 5, 30, 999]])})
    ((limits, rates, axes),) = heard(dict.fromkeys(TOWNS[:3], 1000), municipal_flows=flows)
    assert (limits.usual, limits.possible, limits.shown) == (usual, (0, 1), ".2g")
    assert_allclose(rates, [0.02, 0.03])
    assert axes == {"year": [2021, 2022]}


def swapped(first, second):
    """Five towns, whose cohorts halve. Two differ by these logarithms, before and after."""
    before = 1e7 * np.ones((2, 16, 1)) * np.exp([0, 0, 2, 4, 6])
    after = before / 2
    before[:, 7:14, :2] *= np.exp(first)
    after[:, 8:15, :2] *= np.exp(second)
    return before, after


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ([0, 0.021], [0.021, 0], [[0, 1]]),
        ([0, 0.019], [0.019, 0], []),
        ([0, 1], [0.63, 0.37], [[0, 1]]),
        ([0, 1], [0.62, 0.38], []),
        ([0, 1], [1, 1.1], []),
    ],
)
def test_towns_are_swapped_if_each_fits_the_other_clearly_better(first, second, expected):
    before, after = swapped(first, second)
    before[:, [6, 14], 0] *= 50  # the younger and the older say nothing
    after[:, [7, 15], 1] *= 50
    assert crossed(before, after) == expected
