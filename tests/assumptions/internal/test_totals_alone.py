"""Flows from yearly totals of moves, on a standard age schedule."""

import numpy as np
import pytest

from assumptions import tiny
from assumptions.internal.made_up import (
    BASE,
    TOTAL,
    assert_each_region_trades_with_the_rest,
    built,
)
from assumptions.tiny import (
    REGIONS,
    SEXES,
    drawn,
    in_fives,
    joined,
    said,
    share,
    table,
)
from suikei.methods.rogers_castro import curve

pytestmark = pytest.mark.usefixtures("without_pooling")


OUT = drawn(500, 900, 2, 3)
INTO = share(drawn(1, 2, 2, 3, seed=1)) * OUT.sum(axis=1, keepdims=True)


def yearly_totals(nationality, levels):
    axes = {"year": list(levels), "nationality": [nationality], "sex": SEXES, "region": REGIONS}
    level = np.reshape(list(levels.values()), (-1, 1, 1, 1))
    return table(axes, out_migrants=level * OUT, in_migrants=level * INTO)


@pytest.mark.parametrize(
    ("base", "history", "levels"),
    [
        (TOTAL, {"total": {2015: 9, 2016: 1, 2017: 2, 2018: 3, 2019: 4, 2020: 6, 2021: 9}}, [3.2]),
        (TOTAL, {"japanese": {2019: 1, 2020: 2}, "total": {2020: 3}}, [2]),
        (TOTAL, {"total": {2022: 2, 2023: 5}}, [2]),
        (BASE, {"japanese": {2020: 2}, "foreign": {2020: 0.3}, "total": {2020: 9}}, [2, 0.3]),
        (BASE, {"japanese": {2019: 2, 2020: 2}, "total": {2018: 9, 2019: 1, 2020: 2.5}}, [2, 0.25]),
        (BASE, {"japanese": {2020: 2}}, [2, None]),
    ],
)
def test_totals_alone_get_the_standard_ages(base, history, levels, notes):
    rows = joined(*(yearly_totals(*part) for part in history.items()))
    flows = built({"history": rows}, base, concentration=1.5)[0]
    pattern = in_fives(tiny.standard_schedule(np.arange(0.5, 65))[:, None] ** 1.5)
    movers = base.counts * pattern
    by_sex = movers.sum(axis=2)
    scales = np.array([np.full((2, 3), n) if n else 2 * by_sex[1] / by_sex[0] for n in levels])
    leaving = (scales * OUT)[:, :, None] * share(movers, 2)
    arriving = leaving.sum(axis=-1, keepdims=True) * share(scales * INTO)[:, :, None]
    assert_each_region_trades_with_the_rest(flows, leaving, arriving, base.counts, base)
    assert flows.attrs == {
        "base_year": 2020,
        "is_gross": True,
        "has_origins": False,
        "has_ages": False,
    }
    assert said(notes, "Moves have no ages")
    assert said(notes, "rates of the Japanese") == (None in levels)


def test_a_family_gives_each_sex_its_own_ages(notes):
    rows = yearly_totals("total", {2020: 1})
    flows = built({"history": rows}, TOTAL, schedule_family="old_entry", concentration=1)[0]
    published = [  # United Nations, 1992
        [0.0215, 0.105, 0.0691, 0.112, 23.99, 0.391, 0.0028],
        [0.0233, 0.107, 0.0766, 0.1436, 24.132, 0.4003, 0.0036],
    ]
    pattern = curve(np.array(published), np.arange(0.5, 65)).reshape(2, 13, 5).mean(axis=-1)
    leaving = OUT[None, :, None] * share(TOTAL.counts * pattern[..., None], 2)
    arriving = leaving.sum(axis=-1, keepdims=True) * share(INTO)[:, None]
    assert_each_region_trades_with_the_rest(flows, leaving, arriving, TOTAL.counts, TOTAL)
    assert said(notes.fallbacks, "Moves have no ages")
