"""The checks of moves by age: each figure, its place and its range."""

import numpy as np
import pytest

from assumptions.tiny import REGIONS, drawn
from checks.hearing import Hearing, named
from suikei.assumptions.base.census import Census
from suikei.checks.moves import check_moves

CENSUS = Census(2020, [0, 5], REGIONS, np.full((2, 2, 3), 900.0), np.full((2, 1, 3), 200.0))
SHARE, CURE = "the share of people who move", "the right way round"


def heard(counts, **inputs):
    return Hearing(lambda judge: check_moves(inputs, CENSUS, counts, judge))


def moves(source, years, nationalities, seed):
    out, into = drawn(20, 90, 2, len(years), len(nationalities), 3, seed=seed)
    axes = {"year": years, "nationality": nationalities, "region": REGIONS}
    return named(source, axes, out_migrants=out, in_migrants=into), out, into


@pytest.mark.parametrize(
    ("whom", "counts", "usual", "possible"),
    [
        (["total", "japanese"], "moves", "0.80 to 1.25", (0.5, 2)),
        (["japanese"], "transitions", "1.80 to 5.00", (1.3, 8)),
    ],
)
def test_the_last_years_moves_against_those_in_the_history(whom, counts, usual, possible):
    table, *counted = moves("a.csv", [2017, 2018, 2020], whom, 0)
    history, *yearly = moves("b.csv", [2010, 2015, 2021], whom, 1)
    hearing = heard(counts, moves_by_age=table, history=history)
    for column, now, then in zip(["out_migrants", "in_migrants"], counted, yearly, strict=True):
        hearing[f"{column} over those in inputs.history"].has(
            "a.csv; b.csv", now[2, 0] / then[1, 0], year=[2020], region=REGIONS
        ).is_judged("moves_level", usual, CURE, possible)
    assert SHARE not in hearing


@pytest.mark.parametrize(
    ("counts", "usual", "possible"),
    [("moves", "1.20% to 4.00%", (0.005, 0.5)), ("transitions", "3.50% to 20.00%", (0.01, 0.9))],
)
def test_without_a_recent_history_moves_are_compared_with_the_people(counts, usual, possible):
    table, out, _ = moves("a.csv", [2020], ["total"], 0)
    hearing = heard(counts, moves_by_age=table, history=moves("b.csv", [2014], ["total"], 1)[0])
    hearing[SHARE].has("a.csv", out.sum() / 12_000, year=[2020]).is_judged(
        "moves_level", usual, CURE, possible
    )
    assert SHARE not in heard(counts, moves_by_age=table.assign(nationality="foreign"))
