"""The checks of moves by age: each figure and its place."""

import numpy as np
import pytest

from assumptions.tiny import REGIONS, drawn
from checks.figures import Figures, named
from suikei.assumptions.base.census import Census
from suikei.checks.moves import check_moves

CENSUS = Census(2020, [0, 5], REGIONS, np.full((2, 2, 3), 900.0), np.full((2, 1, 3), 200.0))
SHARE = "the share of people who move"


def figures_of(counts, **inputs):
    return Figures(lambda judge: check_moves(inputs, CENSUS, counts, judge))


def moves(source, years, nationalities, seed):
    out, into = drawn(20, 90, 2, len(years), len(nationalities), 3, seed=seed)
    axes = {"year": years, "nationality": nationalities, "region": REGIONS}
    return named(source, axes, out_migrants=out, in_migrants=into), out, into


@pytest.mark.parametrize(
    ("whom", "counts"), [(["total", "japanese"], "moves"), (["japanese"], "transitions")]
)
def test_the_last_years_moves_against_those_in_the_history(whom, counts):
    table, *counted = moves("a.csv", [2017, 2018, 2020], whom, 0)
    history, *yearly = moves("b.csv", [2010, 2015, 2021], whom, 1)
    figures = figures_of(counts, moves_by_age=table, history=history)
    for column, now, then in zip(["out_migrants", "in_migrants"], counted, yearly, strict=True):
        figures[f"{column} over those in inputs.history"].has(
            "a.csv; b.csv", now[2, 0] / then[1, 0], year=[2020], region=REGIONS
        )
    assert SHARE not in figures


@pytest.mark.parametrize("counts", ["moves", "transitions"])
def test_without_a_recent_history_moves_are_compared_with_the_people(counts):
    table, out, _ = moves("a.csv", [2020], ["total"], 0)
    figures = figures_of(
        counts, moves_by_age=table, history=moves("b.csv", [2014], ["total"], 1)[0]
    )
    figures[SHARE].has("a.csv", out.sum() / 12_000, year=[2020])
    assert SHARE not in figures_of(counts, moves_by_age=table.assign(nationality="foreign"))
