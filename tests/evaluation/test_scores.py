"""The rows that a backtest publishes, against plain loops over made-up trials."""

from collections import defaultdict
from itertools import product
from statistics import mean, median

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.evaluation import backtest, intervals
from suikei.tables.cube import Cube

AGES, REGIONS = list(range(0, 105, 5)), ["01", "13", "47"]


def trial(origin, steps, seed=0):
    rng = np.random.default_rng([origin, seed])
    actual = rng.uniform(0.2, 30, (steps, 2, 21, 3))
    projected = actual * rng.uniform(0.8, 1.3, actual.shape)
    actual[0, :, 2] = actual[0, 1, 4, 1] = 0
    return backtest.Trial(
        Population(origin, ["total"], AGES, REGIONS, actual[:1]), projected, actual
    )


TRIALS = [trial(2000, 4), trial(2005, 3), trial(2010, 2)]


def test_every_row_of_errors():
    cases = defaultdict(list)
    for base, projected, actual in TRIALS:
        for t, r, x in product(range(len(actual)), range(3), [None, *range(19)]):
            if x is None:
                parts = [("total", "", np.s_[:, :]), ("region", REGIONS[r], np.s_[:, :])]
            else:
                ages = slice(x, x + 1 if x < 18 else None)
                parts = [
                    ("age", 5 * x, np.s_[:, ages]),
                    ("cell", "", (0, ages)),
                    ("cell", "", (1, ages)),
                ]
            for by, key, cells in parts:
                ours, true = projected[t, ..., r][cells].sum(), actual[t, ..., r][cells].sum()
                for origin in ["all"] if by == "region" else ["all", base.year]:
                    if true:
                        cases[origin, 5 * t + 5, by, key].append(100 * (ours - true) / true)
        for t, x in product(range(len(actual)), [None, *range(19)]):
            ages = slice(x, x + 1 if x is not None and x < 18 else None)
            ours, true = projected[t, :, ages].sum(), actual[t, :, ages].sum()
            by, key = ("nation", "") if x is None else ("nation_age", 5 * x)
            for origin in ["all", base.year] if true else []:
                cases[origin, 5 * t + 5, by, key].append(100 * (ours - true) / true)
    rows = [
        dict(zip(backtest.ERROR_COLUMNS, row, strict=True))
        for row in backtest.errors("pool", "count", TRIALS)
    ]
    assert len(rows) == len(cases)
    for row in rows:
        errors = cases[row["origin"], row["horizon"], row["by"], row["key"]]
        assert (row["model"], row["basis"], row["cases"]) == ("pool", "count", len(errors))
        assert [row["mape"], row["mean_error"], row["median_error"]] == pytest.approx(
            [mean(map(abs, errors)), mean(errors), median(map(abs, errors))]
        )


def test_municipalities_are_scored_on_their_totals():
    _, projected, actual = one = trial(2015, 1)
    errors = [100 * (projected[..., r].sum() / actual[..., r].sum() - 1) for r in range(3)]
    scores = [mean(map(abs, errors)), mean(errors), median(map(abs, errors))]
    assert backtest.municipal_errors("net", [one]) == [
        ("net", origin, "share", 5, "municipality", "", *map(pytest.approx, scores), 3)
        for origin in ("all", 2015)
    ]


def test_the_average_is_of_models_at_each_origin():
    others = [trial(2000, 4, 1), trial(2005, 3, 1), trial(2010, 2, 1)]
    for average, a, b in zip(
        backtest.averaged([TRIALS, others, others]), TRIALS, others, strict=True
    ):
        assert_allclose(average.projected, (a.projected + 2 * b.projected) / 3)
        assert average.actual is a.actual


def test_past_errors_are_kept_by_broad_age_group():
    groups = {
        "total": np.s_[:],
        "0-14": np.s_[:3],
        "15-64": np.s_[3:13],
        "65+": np.s_[13:],
        "75+": np.s_[15:],
    }
    errors = backtest.errors_by_group(TRIALS)
    assert list(errors) == list(groups)
    for name, ages in groups.items():
        expected = [
            (base.year, 5 * t + 5, size, np.log(actual[t, :, ages, r].sum() / size))
            for base, projected, actual in TRIALS
            for t, r in product(range(len(actual)), range(3))
            for size in [projected[t, :, ages, r].sum()]
        ]
        assert_allclose(np.transpose(errors[name]), expected)
    assert list(intervals.in_groups(TRIALS[0].actual[:, :, :14], AGES[:14])) == list(groups)[:4]


def test_a_range_recovers_an_exact_law_and_holds_four_errors_in_five():
    horizon, size, level = np.array(
        list(product([5, 10, 20], [1, 300, 4e4], [1, -2, 3, -4, 5, 6, 7]))
    ).T
    errors = intervals.Errors(0 * size, horizon, size, 0.1 * level * horizon**0.8 * size**-0.25)
    width = intervals.fit(errors)
    assert width == pytest.approx((0.6, 0.8, -0.25, 20), rel=1e-4)
    assert width.at(np.array([32, 1]), np.array([16, 0])) == pytest.approx([4.8, 0.6], rel=1e-4)
    with pytest.raises(InputError, match="two horizons"):
        intervals.fit(errors._replace(horizon=0 * horizon + 5))


def test_coverage_leaves_out_the_origin_and_horizons_beyond_the_others():
    rows = [
        dict(zip(backtest.COVERAGE_COLUMNS, row, strict=True)) for row in backtest.coverage(TRIALS)
    ]
    inside = {}
    for own in TRIALS:
        others = [each for each in TRIALS if each is not own]
        width = intervals.fit(backtest.errors_by_group(others)["65+"])
        inside[own.base.year] = [
            abs(error) <= width.at(horizon, size)
            for _, horizon, size, error in np.transpose(backtest.errors_by_group([own])["65+"])
            if horizon <= 5 * max(len(each.actual) for each in others)
        ]
    inside["all"] = [case for cases in inside.values() for case in cases]
    assert [row for row in rows if row["group"] == "65+"] == [
        {
            "origin": origin,
            "group": "65+",
            "coverage": pytest.approx(100 * np.mean(cases)),
            "cases": len(cases),
        }
        for origin, cases in inside.items()
    ]
    assert backtest.coverage(TRIALS[:1]) == []
    assert {row[0] for row in backtest.coverage([trial(2010, 2), trial(2015, 1)])} == {2015, "all"}


def test_ranges_from_past_errors_reach_from_five_years_to_the_longest_horizon():
    years, people = (
        [2020, 2024, 2025, 2030, 2031],
        np.random.default_rng(0).uniform(5, 9, (5, 2, 2, 21, 3)),
    )
    axes = {"year": years, "nationality": ["a", "b"], "sex": ["c", "d"], "age": AGES}
    widths = dict.fromkeys(intervals.GROUPS, intervals.Width(0.01, 1, 0, 5))
    widths["65+"] = intervals.Width(0.1, 0.5, -0.25, 10)
    table = intervals.ranges(Cube(axes | {"region": REGIONS}, {"population": people}), widths)
    assert list(table) == ["year", "region", "group", "lower", "upper"]
    assert list(table.index) == list(range(18))
    rows, size = table.query("group == '65+'"), people[2:4, :, :, 13:].sum(axis=(1, 2, 3))
    factor = np.exp(0.1 * np.sqrt([[5], [10]]) / size**0.25)
    assert rows[["year", "region"]].to_numpy().tolist() == [
        [y, r] for y in years[2:4] for r in REGIONS
    ]
    assert_allclose(rows[["lower", "upper"]].T, [(size / factor).ravel(), (size * factor).ravel()])
