import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import BOTH, REGIONS, by_age, drawn, in_fives, joined, said
from suikei.assumptions.since_census import choose_observations

BASE, TOTAL = tiny.base(top=14), tiny.base(split=False, top=14)
CENSUS = in_fives(BASE.counts)
GROWN = CENSUS * drawn(0.9, 1.2, *CENSUS.shape)
ALL, JAPANESE, FOREIGN = slice(None), slice(0, 1), slice(1, 2)


def series(*years, ages=(0, 5, 10), nationalities=BOTH, regions=REGIONS):
    """On 1 October of 2020 and the years after."""
    parts = (
        by_age(2020 + t, ages, nationalities, regions, population=n) for t, n in enumerate(years)
    )
    return joined(*parts).assign(month=10)


def estimates(*years):
    return series(*(people.sum(axis=2, keepdims=True) for people in years), ages=[-2])


def test_the_registers_change_is_added_to_the_census_in_proportion(notes):
    start = CENSUS * drawn(1, 1.3, *CENSUS.shape, seed=1)
    later = start + GROWN - CENSUS
    later[1, 0, 0, 0] = 0
    source, by_year = choose_observations({"register_ages": series(start, start, later)}, BASE)
    assert (source, list(by_year)) == ("register", [2021, 2022])
    scale = CENSUS.sum(axis=2, keepdims=True) / start.sum(axis=2, keepdims=True)
    assert_allclose(
        [t.sums.counts for t in by_year[2022]], np.maximum(CENSUS + (later - start) * scale, 0)
    )
    assert [(t.nationalities, t.sums.groups, *t[2:]) for t in by_year[2022]] == [
        (JAPANESE, [0, 5, 10], 0, False),
        (FOREIGN, [0, 5, 10], 0, True),
    ]
    assert said(notes, "register up to 1 October 2022")


@pytest.mark.parametrize("nationality", ["total", "japanese"])
def test_a_base_of_everyone_follows_the_japanese_only_for_want_of_the_total(nationality):
    rows = series(CENSUS[0], GROWN[0], nationalities=[nationality])
    if nationality == "total":
        rows = joined(rows, series(1, 2, nationalities=["japanese"]))
    (target,) = choose_observations({"register_ages": rows}, TOTAL).by_year[2021]
    assert_allclose(target.sums.counts, GROWN[0])
    assert target.has_foreigners == (nationality == "total")


def test_some_prefectures_do_not_follow_japans_ages():
    japan = series(*(n.sum(axis=-1, keepdims=True) for n in (CENSUS, GROWN)), regions=["00"])
    inputs = {"estimates": estimates(CENSUS, GROWN), "estimates_ages": japan}
    targets = choose_observations(inputs, BASE).by_year[2021]
    assert [target.sums.groups for target in targets] == [[0], [0]]


@pytest.mark.usefixtures("as_if_japan")
def test_estimates_come_with_their_finer_tables_and_the_most_trusted_last():
    inputs = {
        "estimates": estimates(CENSUS, GROWN),
        "estimates_ages": series(
            *(n.sum(axis=-1, keepdims=True) for n in (CENSUS, GROWN)), regions=["00"]
        ),
        "history": series(0, GROWN.round(-3)),
        "register_ages": series(CENSUS, CENSUS),
    }
    source, by_year = choose_observations(inputs, BASE)
    assert source == "estimates"
    assert [t.nationalities for t in by_year[2021]] == [ALL, FOREIGN, ALL, FOREIGN, ALL]
    assert_allclose([t.rounding_error for t in by_year[2021]], [1000 / 12**0.5, 0, 0, 0, 0])
    assert by_year[2021][0].sums.groups == [0, 5, 10]
    expected = [GROWN.round(-3).sum(axis=0)] + [
        people.sum(axis=axis, keepdims=True)
        for axis in (2, 1)
        for people in (GROWN[1], GROWN.sum(axis=0))
    ]
    for target, counts in zip(by_year[2021], expected, strict=True):
        assert_allclose(target.sums.counts, counts)
    assert (
        len(choose_observations(inputs | {"history": series(0, 1.1 * GROWN)}, BASE).by_year[2021])
        == 4
    )
    longer = inputs | {"register_ages": series(CENSUS, CENSUS, CENSUS)}
    assert choose_observations(longer, BASE).source == "register"


def test_estimates_that_start_within_their_rounding_of_the_census_serve_as_they_stand():
    census, now = TOTAL.counts.sum(axis=2, keepdims=True), np.array([150e3, 460e3, 80e3])
    start = census + np.array([1100, 1200, -1100])  # four standard errors are 1,155
    rows = series(start, now, ages=[-2], nationalities=["total"])
    (target,) = choose_observations({"estimates": rows}, TOTAL).by_year[2021]
    assert_allclose(
        target.sums.counts, (now * np.where([False, True, False], census / start, 1))[0]
    )


def test_a_series_that_does_not_start_at_the_census_shows_nothing():
    assert (
        choose_observations({"estimates": estimates(CENSUS, GROWN).query("year > 2020")}, BASE)
        is None
    )


def test_a_register_whose_groups_change_is_followed_in_those_that_both_dates_have():
    later = np.add.reduceat(GROWN, [0, 1], axis=2)
    rows = joined(series(CENSUS), series(later, ages=[0, 5]).assign(year=2021))
    targets = choose_observations({"register_ages": rows}, BASE).by_year[2021]
    assert_allclose([target.sums.counts for target in targets], later)


@pytest.mark.parametrize(("gap", "targets"), [(5000, 2), (5500, 1)])
def test_the_historys_ages_serve_if_its_totals_are_the_estimates(gap, targets):
    """They may differ by 5,000 people and 0.2%."""
    people = np.full((1, 2, 3, 3), 50_000.0)
    inputs = {
        "estimates": series(
            TOTAL.counts.sum(axis=2, keepdims=True), 150_000, ages=[-2], nationalities=["total"]
        ),
        "history": series(0, people + (gap + 200) / 3, nationalities=["total"]),
    }
    assert len(choose_observations(inputs, TOTAL).by_year[2021]) == targets
