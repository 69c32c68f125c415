"""Without official margins: how a tiny census's unknown follow its neighbour or the register."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import BOTH, REGIONS, by_age, drawn, in_fives, joined, said, share, table
from suikei.assumptions.base.allotment import Allotted, allot
from suikei.assumptions.base.census import Census

AGES, GROUPS = list(range(15)), [0, 5, 10]
KNOWN, UNKNOWN = drawn(800, 1200, 2, 15, 3), drawn(300, 600, 2, 1, 3)
FOREIGN = KNOWN * drawn(0.02, 0.1, 2, 15, 3, seed=1)
CENSUS = Census(2020, AGES, REGIONS, KNOWN, UNKNOWN, KNOWN - FOREIGN, 0.25 * UNKNOWN)
GIVEN = drawn(5, 90, 2, 15, 3, seed=2)
EARLIER = np.array([0.9, 0.1])[:, None, None, None] * (KNOWN + GIVEN)
NEIGHBOUR = Allotted(CENSUS._replace(year=2015), EARLIER, True, 3.0)


def with_odds(of_unknown_age, odds):
    """A quarter of the unknown are known to be Japanese."""
    return FOREIGN + 0.75 * of_unknown_age * odds * FOREIGN / (KNOWN + (odds - 1) * FOREIGN)


def test_alone_they_are_spread_pro_rata(notes):
    found, spread = allot({}, CENSUS), UNKNOWN * share(KNOWN, 1)
    assert_allclose(found.counts, [KNOWN + spread - with_odds(spread, 1), with_odds(spread, 1)])
    assert (found.has_official_ages, found.odds) == (False, 1)
    for what in ("age", "nationality"):
        assert said(notes.fallbacks, f"unknown {what} in 2020 are spread ", "pro rata")


@pytest.mark.parametrize("is_official", [True, False])
def test_a_neighbour_gives_its_odds_and_if_they_are_official_its_ages(is_official, notes):
    found = allot({}, CENSUS, NEIGHBOUR._replace(has_official_ages=is_official))
    propensity = np.repeat(in_fives(GIVEN) / in_fives(KNOWN), 5, axis=1) if is_official else 1
    spread = UNKNOWN * share(KNOWN * propensity, 1)
    assert_allclose(found.counts.sum(axis=0), KNOWN + spread)
    assert_allclose(found.counts[1], with_odds(spread, 3))
    assert found.has_official_ages == is_official
    assert said(notes.fallbacks, "neighbouring census shows") == is_official
    assert said(notes.fallbacks, "nationality in 2020", "as in the neighbouring census")


def test_a_neighbour_in_single_ages_serves_a_census_in_groups():
    assert_allclose(
        NEIGHBOUR.propensity([0, 5]),
        np.add.reduceat(GIVEN, [0, 5], 1) / np.add.reduceat(KNOWN, [0, 5], 1),
    )


def test_the_unknown_have_the_ages_at_which_the_register_has_more_than_the_census():
    counted = in_fives(KNOWN)
    registered = 1.2 * counted * np.array([[0.9, 1.1, 1.05], [1, 1.15, 0.85]])[..., None]
    rows = by_age(2020, GROUPS, population=registered).assign(month=10)
    scaled = registered.sum(axis=-1) * (KNOWN.sum() + UNKNOWN.sum()) / registered.sum()
    missed = np.maximum(scaled / counted.sum(axis=-1) - 1, 0.001)
    assert missed.min() == 0.001
    spread = UNKNOWN * share(KNOWN * np.repeat(missed, 5, axis=1)[..., None], 1)
    assert_allclose(allot({"register_ages": rows}, CENSUS).counts.sum(axis=0), KNOWN + spread)
    total = CENSUS._replace(japanese=None)
    assert_allclose(
        allot({"register_ages": rows}, total).counts, [KNOWN + UNKNOWN * share(KNOWN, 1)]
    )


@pytest.mark.parametrize("neighbour", [None, NEIGHBOUR])
def test_foreigners_are_the_registers_or_in_proportion_to_it(neighbour, notes):
    now = (FOREIGN.sum(axis=1) + 0.2 * UNKNOWN[:, 0]) * 1.02
    then = EARLIER[1].sum(axis=1) * 1.02
    rows = [
        by_age(year, [-2], ["foreign"], population=people[:, None]).assign(month=10)
        for year, people in ((2015, then), (2020, now))
    ]
    counts = allot({"register_ages": joined(*rows)}, CENSUS, neighbour).counts
    assert_allclose(counts[1].sum(axis=1), now / 1.02 if neighbour else now)
    assert said(notes.fallbacks, "nationality in 2020", "as the register shows")


def test_without_unknowns_nothing_is_spread_or_said(notes):
    whole = CENSUS._replace(unknown=0 * UNKNOWN, japanese_unknown=0 * UNKNOWN)
    assert_allclose(allot({}, whole).counts, [KNOWN - FOREIGN, FOREIGN])
    assert not notes


def test_a_margin_of_foreigners_sets_the_odds():
    spread = UNKNOWN * share(KNOWN, 1)
    foreign = with_odds(spread, 10)
    totals = [(KNOWN + spread - foreign).sum(), foreign.sum()]
    imputed = table({"year": [2020], "nationality": BOTH}, population=totals)
    found = allot({"census_imputed": imputed}, CENSUS)
    assert found.odds == pytest.approx(10)
    assert_allclose(found.counts[1], foreign)
