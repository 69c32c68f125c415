"""A period's foreigners, where the censuses do not tell them apart."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import by_age, drawn, in_fives, joined, said, share
from suikei.assumptions.internal.periods import period

BASE, TOTALS = tiny.base(top=14), drawn(5e3, 9e3, 2, 2, 15, 3)
HISTORY = joined(*(by_age(y, BASE.ages, population=TOTALS[t]) for t, y in enumerate((2015, 2020))))


def of_register(stocks, nationality="foreign"):
    rows = [by_age(year, [0, 5, 10], [nationality], population=n) for year, n in stocks.items()]
    return period({"history": HISTORY, "register_ages": joined(*rows)}, 2020, BASE, None, None)


def test_the_nearest_stocks_serve_in_the_bases_ages_and_leave_a_tenth_to_the_japanese(notes):
    found = of_register({2014: 50, 2017: 400, 2019: 70, 2022: 1e6})
    ages = share(BASE.counts[1].reshape(2, 3, 5, 3), 2).reshape(2, 15, 3)
    assert_allclose(found.start, [TOTALS[0] - 400 * ages, 400 * ages], rtol=1e-4)
    assert_allclose(found.end, [0.1 * TOTALS[1], 0.9 * TOTALS[1]])
    assert_allclose(found.births, in_fives(found.end)[:, :, 0] / 5)
    assert (found.year, found.is_observed.ravel().tolist()) == (2020, [True, False])
    assert found.arrives[:, 0, :, 0].tolist() == [[False] * 15, [True] * 15]
    assert said(notes.fallbacks, "does not span 2015-2020")
    assert said(notes.fallbacks, "no births by region up to 2020")


@pytest.mark.parametrize("nationality", ["japanese", "total"])
def test_a_register_without_foreigners_leaves_them_as_in_the_base(nationality, notes):
    found = of_register({2016: 50, 2021: 70}, nationality)
    assert_allclose([found.start[1], found.end[1]], np.array([BASE.counts[1]] * 2))
    assert said(notes.fallbacks, "foreigners' moves are not calibrated")
