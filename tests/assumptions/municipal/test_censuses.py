import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from assumptions.tiny import BOTH, by_age, drawn, joined, said, share
from suikei.assumptions.municipal.censuses import censuses
from suikei.assumptions.population import Population
from suikei.errors import InputError

TOWNS, AGES = ["01202", "01303", "13101", "13201", "13303"], [0, 5, 10]
COUNTS = {year: drawn(500, 900, 1, 2, 3, 5, seed=year) for year in (2000, 2010, 2015, 2020)}


def summed(towns):
    return np.add.reduceat(towns, [0, 2], axis=-1)


def prefectures(towns=COUNTS[2020], ages=AGES):
    counts = summed(towns) * np.array([0.9, 0.1])[:, None, None, None]
    return Population(2020, BOTH, ages, ["01", "13"], counts, {"sample": True})


def census(year, towns=TOWNS):
    return by_age(year, AGES, regions=towns, population=COUNTS[year])


def changes(**new_by_old):
    old = [code.removeprefix("_") for code in new_by_old]
    return joined(pd.DataFrame({"old_region": old, "new_region": list(new_by_old.values())}))


INPUTS = {
    "municipal_census": census(2020),
    "municipal_history": joined(*map(census, (2000, 2010, 2015))),
}


@pytest.mark.parametrize(("periods", "years"), [(1, [2020, 2015]), (4, [2020, 2015, 2010])])
def test_censuses_go_back_as_far_as_the_periods_need_and_no_gap_intervenes(periods, years):
    others = (
        by_age(2020, AGES, regions=["00", "13"], population=5),
        census(2020).assign(nationality="foreign"),
    )
    base, past = censuses(
        INPUTS | {"municipal_census": joined(census(2020), *others)}, prefectures(), periods
    )
    assert (base.year, base.nationalities, base.ages, base.regions) == (
        2020,
        ["total"],
        AGES,
        TOWNS,
    )
    assert base.attrs == {"sample": True}
    assert_allclose(base.counts, COUNTS[2020])
    assert_allclose(past, [COUNTS[year] for year in years])
    assert (base.within("01")[1], base.within("13")[1]) == ([0, 1], [2, 3, 4])


def test_old_codes_are_followed_to_the_present_and_merged_towns_added_up():
    old = census(2015, ["01401", *TOWNS[1:]])
    history = joined(
        old.assign(population=old["population"] * np.where(old["region"] == "01401", 0.3, 1)),
        census(2015).query("region == '01202'").eval("population = 0.7 * population"),
    )
    renamed = changes(_01401="01402", _01402="01202", _13101="13101")
    inputs = INPUTS | {"municipal_history": history, "municipal_changes": renamed}
    assert_allclose(censuses(inputs, prefectures(), 1).past[1], COUNTS[2015])


def test_a_towns_unknown_get_the_ages_that_its_prefectures_were_given():
    known = COUNTS[2020]
    unknown = known * drawn(0, 0.2, 2, 3, 1, seed=1)
    rows = joined(
        census(2020),
        by_age(2020, [-1], regions=TOWNS, population=unknown.sum(axis=2, keepdims=True)),
    )
    base, past = censuses(INPUTS | {"municipal_census": rows}, prefectures(known + unknown), 1)
    assert_allclose(base.counts, known + unknown)
    assert_allclose(past[0], share(known, 2) * (known + unknown).sum(axis=2, keepdims=True))


def test_towns_take_their_prefectures_detail_by_age():
    single = np.repeat(COUNTS[2020], 5, axis=2) * np.tile([0.1, 0.3, 0.2, 0.25, 0.15], 3)[:, None]
    base, past = censuses(INPUTS, prefectures(single, list(range(15))), 1)
    assert_allclose(base.counts, single)
    assert_allclose(past[1][:, :, 6], 0.3 * COUNTS[2015][:, :, 1], rtol=1e-4)


def test_towns_may_miss_their_prefecture_by_a_tenth_of_a_per_cent():
    base = censuses(INPUTS, prefectures(1.0009 * COUNTS[2020]), 1).base
    assert_allclose(base.counts, 1.0009 * COUNTS[2020])
    with pytest.raises(
        InputError, match=f"given.csv: .*prefecture 01 add up to {COUNTS[2020][..., :2].sum():,.0f}"
    ):
        censuses(INPUTS, prefectures(1.0011 * COUNTS[2020]), 1)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"municipal_history": census(2010)}, r"census of 2015.*only \[2010, 2020\]"),
        (dict.fromkeys(["municipal_census", "municipal_history"], census(2010)), r"2015.*\[2010\]"),
        (
            {"municipal_history": census(2015, ["01401", *TOWNS[1:]])},
            "given.csv: 01401 of 2015.*municipal_changes",
        ),
        (
            {"municipal_changes": changes(_01202="01401", _01401="01202")},
            "given.csv: the changes of 01202 go in a circle",
        ),
        (
            {"municipal_census": census(2020, [*TOWNS[:4], "47201"])},
            "given.csv: 47201 is in no prefecture",
        ),
    ],
)
def test_censuses_that_cannot_serve_are_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        censuses(INPUTS | inputs, prefectures(), 1)


@pytest.mark.parametrize(
    ("gaps", "is_refused"),
    [
        ([99, 0], False),
        ([101, 0], True),
        ([-101, 0], True),
        ([400, -301], False),  # a village has joined the other prefecture
        ([400, -299], True),
        ([4000, -4000], False),
        ([4500, -4500], True),  # more than 0.5% of the first
    ],
)
def test_an_earlier_census_of_towns_must_add_up_to_its_prefectures(gaps, is_refused):
    towns = np.full((1, 2, 3, 5), 70_000.0)
    whole = summed(towns) - np.divide(gaps, 6)
    inputs = INPUTS | {
        "municipal_history": by_age(2015, AGES, regions=TOWNS, population=towns),
        "history": by_age(2015, AGES, regions=["01", "13"], population=whole),
    }
    if is_refused:
        text = (
            f"given.csv: .* 01 add up to 840,000 in 2015, but its census to {840_000 - gaps[0]:,}"
        )
        with pytest.raises(InputError, match=text):
            censuses(inputs, prefectures(), 1)
    else:
        assert_allclose(censuses(inputs, prefectures(), 1).past[1], towns)


def test_a_town_that_an_earlier_census_lacks_was_empty(notes):
    inputs = INPUTS | {"municipal_history": census(2015).query("region != '01303'")}
    assert_allclose(censuses(inputs, prefectures(), 1).past[1], COUNTS[2015] * [1, 0, 1, 1, 1])
    assert said(notes.fallbacks, "Taken as empty in 2015: 01303.")
