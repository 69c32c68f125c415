"""The tables of moves by age and between regions: joined, or refused."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions.internal.made_up import (
    BASE,
    BY_AGE,
    GIVEN,
    MOVES,
    PAIRS,
    TOTAL,
    built,
    made_up_moves,
    tables,
)
from assumptions.tiny import (
    REGIONS,
    SEXES,
    joined,
    said,
)
from suikei.assumptions.internal.published_moves import estimate_flows
from suikei.errors import InputError
from suikei.tables.tidy import to_array


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({}, "Migration between regions is unknown"),
        ({"moves_between": PAIRS}, "Migration between regions is unknown"),
        (
            {"moves_by_age": BY_AGE.drop(columns="in_migrants")},
            "given.csv: needs .* japanese and foreign",
        ),
        (
            {"moves_by_age": BY_AGE.assign(in_migrants=BY_AGE["in_migrants"] * 1.011)},
            "given.csv: .* people leave regions but",
        ),
        (GIVEN | {"moves_between": PAIRS.assign(year=2019)}, "given.csv: has no flows of 2020"),
        (
            GIVEN | {"moves_between": PAIRS.query("nationality == 'japanese'")},
            "given.csv: does not tell Japanese",
        ),
    ],
)
def test_what_cannot_be_built_says_why(inputs, message):
    with pytest.raises(InputError, match=message):
        built(inputs)


def test_the_two_tables_may_differ_by_ten_persons_and_one_per_cent():
    counted = MOVES[0, 1, :, :, 2].sum()
    cell = PAIRS.eval(
        "nationality == 'japanese' and sex == 'female' and origin == '47' and destination == '13'"
    )
    allowed = (counted + 10) / 0.99 - counted
    assert built(
        GIVEN | {"moves_between": PAIRS.assign(migrants=PAIRS["migrants"] + cell * (allowed - 0.3))}
    )[1]
    total = counted + allowed + 0.3
    message = f"given.csv: {total:,.0f} japanese females leave region 47, but {counted:,.0f}"
    with pytest.raises(InputError, match=message):
        built(
            GIVEN
            | {"moves_between": PAIRS.assign(migrants=PAIRS["migrants"] + cell * (allowed + 0.3))}
        )
    with pytest.raises(InputError, match="japanese males enter region 01"):
        estimate_flows(PAIRS, BY_AGE.assign(in_migrants=BY_AGE["in_migrants"] * 1.1))


@pytest.mark.parametrize("base", [BASE, TOTAL])
def test_estimated_flows_by_origin_and_age(base, notes):
    moves = made_up_moves(base)
    now, before = tables(moves, base, origins=True), tables(2 * moves, base, 2019, origins=True)
    pairs = joined(before["moves_between"], now["moves_between"])
    within = pairs["origin"] == pairs["destination"]  # moves within a region do not count
    pairs.loc[within, "migrants"] = np.where(pairs.loc[within, "origin"] == "13", np.nan, 500)
    rows = estimate_flows(pairs, joined(before["moves_by_age"], now["moves_by_age"]))
    axes = {"year": [2020], "nationality": base.nationalities, "sex": SEXES, "age": base.ages}
    flows = to_array(rows, "migrants", axes | {"destination": REGIONS, "origin": REGIONS}, 0)
    assert_allclose(flows[0], moves, atol=0.05)
    assert len(rows) == moves.size * 2 // 3
    assert said(notes, f"{2 * len(moves)} flows between regions are empty")


def test_flows_are_estimated_for_everyone_unless_both_tables_have_nationalities():
    everyone = tables(MOVES.sum(axis=0, keepdims=True), TOTAL, origins=True)["moves_between"]
    rows = estimate_flows(everyone.drop(columns="nationality"), BY_AGE)
    assert set(rows["nationality"]) == {"total"}
    assert rows["migrants"].sum() == pytest.approx(MOVES.sum())
    with pytest.raises(
        InputError, match=r"given\.csv: needs in_migrants and out_migrants of everyone"
    ):
        estimate_flows(everyone, BY_AGE.query("nationality == 'foreign'"))
