from dataclasses import replace

import numpy as np
import pytest

import small_country as country
from suikei.publish import range_tables
from suikei.publish.figures import Figures
from suikei.publish.labels import Words
from suikei.runs import results
from suikei.settings.parse import validate
from suikei.tables.tidy import to_table

WORDS = Words(validate({"language": "en"}))


@pytest.fixture(scope="module")
def figures():
    run = country.Run({"end_year": 2030, "step": 5})
    population = results.population_cube(run.base, run.accounts.end)
    return Figures.of(population, results.components_cube(run.base, run.accounts), None)


def made_up(regions, groups, **offsets):
    """Each figure spells out its year, region and group, and its end."""
    axes = {"year": [2025, 2030], "region": regions, "group": groups}
    cells = np.tensordot([1000.0, 100, 10], np.indices([len(v) for v in axes.values()]), 1)
    return to_table(axes, **{end: cells + offset for end, offset in offsets.items()})


def test_trajectories_give_tables_and_fans(figures):
    intervals = made_up(
        ["00", *country.REGIONS], ["total", "percent_65+"], lower=2, upper=5, lower_95=1, upper_95=9
    )
    varied = {"fertility": True, "migration": False}
    intervals.attrs = {"trajectories": 100, "start": 2020, "tested_years": 20, "varied": varied}
    inner, outer, share, fan, _ = range_tables.tables(figures, intervals, WORDS)
    assert inner.rows[2] == ["All ages", "13", "Tokyo", 202, 205, 1202, 1205]
    assert outer.rows[0][3:] == [1, 9, 1001, 1009]
    assert share.rows[5][0] == "95% range" and share.rows[5][3:] == [111, 119, 1111, 1119]
    totals = figures.counts.sum(axis=(1, 2, 3, 4))
    assert fan.rows[0] == ["2020", *[totals[0]] * 5, 0, 0, 0]
    assert fan.rows[2] == ["2030", totals[2], 1001, 1002, 1005, 1009, 1, 3, 4]
    assert "past: fertility. " in inner.notes[0] and "which here is 2040" in inner.notes[0]


def test_past_errors_give_one_table(figures):
    intervals = made_up(country.REGIONS, ["total"], lower=2, upper=5)
    (table,) = range_tables.tables(figures, intervals, WORDS)
    assert table.rows[1][2:] == ["Tokyo", 102, 105, 1102, 1105]
    assert "given the national path, and only up to 2030" in table.notes[0]
    np.testing.assert_array_equal(
        range_tables.fan(figures, intervals, "total")[1:, 1, 2], [np.nan, 102, 105, np.nan]
    )


def test_towns_ranges_say_how_far_they_reach_and_a_prefecture_may_have_none(figures):
    intervals = made_up(["05201", "13101"], ["total"], lower=2, upper=5)
    intervals.attrs = {"start": 2020, "tested_years": 15}
    towns = replace(figures, whole="13", regions=["13101", "13102"])
    (table,) = range_tables.tables(towns, intervals, WORDS)
    assert [row[3:] for row in table.rows] == [[102, 105, 1102, 1105]]
    assert "15 years ahead, to 2035" in table.notes[0]
    assert range_tables.tables(replace(towns, regions=["13102"]), intervals, WORDS) == []


def test_an_area_published_as_empty_has_no_median_age(figures):
    ages = replace(figures, counts=figures.counts * [1, 0, 1]).median_age()
    assert np.isnan(ages).all(axis=0).tolist() == [False, False, True, False]


def test_withheld_ranges_say_why(figures):
    intervals = made_up(country.REGIONS, ["total"], lower=2, upper=5)[:0]
    intervals.attrs = {"withheld": "local"}
    assert range_tables.tables(figures, intervals, WORDS) == []
    assert "local targets" in range_tables.statement(intervals, WORDS)
