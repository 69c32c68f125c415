"""Each mending of a town's register, on figures that can be followed by hand."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from small_register import by_hand, changes, in_five_years, of_totals, register, renamed, summed
from suikei.assumptions.districts import build
from suikei.assumptions.districts.build import build_register, with_planned
from suikei.errors import InputError
from suikei.language import localised
from suikei.tables.geography import REMAINDER
from suikei.tables.metadata import RegisterMetadata
from suikei.tables.tidy import SEXES, UNKNOWN_AGE, with_metadata

TIDY = register(range(2020, 2024), ["A", "B"])
DAY = date(2020, 4, 1)


def as_array(sexes, *rows):
    table = pd.DataFrame(rows, columns=["district", "sex", "age", "population"])
    return build._as_array({DAY: table}, sexes, [0, 5], ["A", "B"])


def test_people_without_an_age_get_their_districts_ages_or_the_towns(notes):
    found = as_array(
        SEXES,
        *[("A", "male", 4, 10), ("A", "male", 5, 20), ("A", "male", 12, 10)],
        *[("A", "female", 0, 30), ("A", "female", 5, 30)],
        *[("A", "male", UNKNOWN_AGE, 4), ("A", "total", UNKNOWN_AGE, 10)],
        *[("B", "female", 5, 20), ("B", "total", UNKNOWN_AGE, 20)],
        *[("", "male", 0, 30), (REMAINDER, "male", 0, 50)],
    )
    assert_allclose(found.counts[0, ..., 0], [[12, 36], [33, 33]])
    assert_allclose(found.counts[0, ..., 1], [[9, 3], [3, 25]])
    assert_allclose(found.counts[0, ..., 2], [[80, 0], [0, 0]])
    assert found.is_known.tolist() == [[True, False, False]] and not found.boundary.any()
    assert "ages of B are suppressed" in notes[0] and "34 people" in notes[1]
    assert (found.dates, found.ages, found.sexes) == ([DAY], [0, 5], SEXES)


def test_without_sexes_everyone_is_taken_together(notes):
    found = as_array(
        ["total"],
        *[("A", "total", 0, 10), ("A", "male", 5, 20), ("A", "female", 5, 10)],
        *[("A", "male", UNKNOWN_AGE, 3), ("A", "total", UNKNOWN_AGE, 1)],
        ("", "total", UNKNOWN_AGE, 8),
    )
    assert_allclose(found.counts, [[[[11, 0, 2], [33, 0, 6]]]])
    assert found.sexes == ["total"] and len(notes) == 1


def sexless(table):
    return summed(table.assign(sex="total"))


@pytest.mark.parametrize(
    ("coarse", "shape", "said"),
    [(in_five_years, (2, 86), "five-year ages, so"), (sexless, (1, 101), "are not by sex")],
)
def test_coarser_registers_are_dropped_while_two_finer_ones_are_left(coarse, shape, said, notes):
    def built(is_coarse):
        return build_register(pd.concat([coarse(TIDY[is_coarse]), TIDY[~is_coarse]]))[0]

    assert built(TIDY["date"] < "2022").counts.shape == (2, 2, 101, 3)
    assert "2020-04-01, 2021-04-01 have less detail" in localised(notes.fallbacks[0])
    assert len(notes.fallbacks) == 1
    for is_coarse in (TIDY["date"] < "2023", TIDY["date"] > "2023"):
        assert built(is_coarse).counts.shape == (4, *shape, 3)
    assert said in notes.fallbacks[1]


@pytest.mark.parametrize(
    ("top", "missing", "is_read"),
    [(75, 0, True), (74, 0, False), (90, 22, True), (90, 23, False)],
)
def test_ages_must_reach_75_and_seven_in_ten_be_listed(top, missing, is_read, notes):
    table = summed(TIDY.assign(age=np.minimum(TIDY["age"], top))).query(f"age >= {missing}")
    if is_read:
        assert build_register(table)[0].ages == list(range(top + 1)) and not notes
    else:
        with pytest.raises(InputError, match="2020-04-01 needs single or five-year ages, up to 75"):
            build_register(table)


def test_ages_from_100_are_one_group(notes):
    assert build_register(TIDY.replace({"age": {100: 104}}))[0].ages[-1] == 100
    assert "Ages from 100" in notes[0]


def test_a_sex_that_is_listed_with_nobody_is_missing():
    with pytest.raises(InputError, match="counts one sex alone"):
        build_register(TIDY.assign(population=0.5 * (TIDY["sex"] == "male")))


def test_the_names_are_the_latest_files_with_those_counted_in_a_neighbour(notes):
    metadata = RegisterMetadata(counted_in={"2023-04-01": {"C": "B"}, "2022-04-01": {"D": "B"}})
    table = renamed(TIDY, "A", REMAINDER, "2023")
    found, names = build_register(with_metadata(table, metadata))
    assert names == ["B", "C"] and found.districts == ["B", "C", "A", REMAINDER]
    assert "C → B" in notes[0]


def test_a_name_may_pass_between_two_registers_but_one_that_stays_must_be_in_them():
    table = renamed(TIDY, "A", "C", "2022")
    found, _ = build_register(
        table, changes(("2021-06-01", "A", "X", 1), ("2021-09-01", "X", "C", 1))
    )
    totals = dict(zip(found.districts, found.counts[0].sum(axis=(0, 1)), strict=True))
    assert totals["C"] == pytest.approx(
        TIDY.query("district == 'A' and date < '2021'").population.sum()
    )
    with pytest.raises(InputError, match="no district `X`"):
        build_register(table, changes(("2021-06-01", "X", "X", 1)))


def test_a_planned_district_is_one_that_a_later_change_makes_and_an_estate_fills():
    town = of_totals([1, 2, 3], [4, 0, 6])
    rows = [("2016-04-02", "A", name, 0) for name in "ABCD"] + [("2016-04-01", "A", "E", 0)]
    estates = pd.DataFrame({"district": [*"ABCEF"]})
    found, names = with_planned(town, ["A"], changes(*rows), estates)
    assert names == [*"ABC"] and found.districts == [*"CAB", REMAINDER]
    assert found.counts.sum(axis=(1, 2)).tolist() == [[0, 1, 2, 3], [0, 4, 0, 6]]
    assert found.is_known[0].tolist() == [False, True, True, False]
    assert found.boundary.tolist() == [[0] * 4] * 2
    assert with_planned(town, [], changes(*rows), estates)[1] == []
    assert with_planned(town, ["A"], None, estates)[0] is town


@pytest.mark.parametrize(
    ("rest", "own", "said"),
    [
        ([20, 20, 160], [10, 10, 80], "A: suppressed in some years. Their people are then an"),
        ([20, 20, 27], [20, 20, 27], "an estimate"),
        ([20, 20, 26], [0, 0, 0], "A: suppressed in the latest register"),
        ([0, 0, 0], [0, 0, 0], "A: without figures"),
    ],
)
def test_a_hidden_district_takes_its_cohorts_from_a_remainder_that_could_hold_them(
    rest, own, said, notes
):
    """Its cohorts would by now be 10, 10 and 80."""
    counts = np.ones((2, 1, 3, 3))
    counts[0, 0, :, 0], counts[1, 0, :, 0], counts[1, 0, :, 2] = [10, 30, 50], 0, rest
    town = by_hand(counts)
    build._mend_hidden(town, [0, 1], np.array([[False] * 3, [True, False, False]]))
    assert_allclose(town.counts[1, 0].T, [own, [1] * 3, np.subtract(rest, own)], atol=1e-5)
    assert said in notes[-1] and len(notes) == 1 + ("latest" in said)


def test_a_last_register_without_names_is_shared_as_the_cohorts_were(notes):
    counts = np.zeros((2, 1, 5, 3))
    counts[0, 0, :, :2], counts[1, 0, :, 2] = [[1, 3], [2, 3], [4, 1], [0, 2], [0, 3]], 20
    town = by_hand(counts, ["2015-04-01", "2017-04-01"])
    build._mend_nameless(town, [0])
    assert_allclose(town.counts[1, 0], [[a, 20 - a, 0] for a in (5, 5, 5, 8, 8)], atol=1e-5)
    assert [warning["name"] for warning in notes.warnings] == ["garbled_register"] * 2
    assert (
        "of 2017-04-01 are an estimate: the town's count, shared as on 2015"
        in (notes.warnings[1]["message"])
    )


def test_a_gap_is_filled_at_a_steady_rate_along_cohorts_and_the_oldest_by_age():
    before, after = [[1, 2, 3, 4, 5, 0]], [[7, 9, 11, 8, 16, 40]]
    town = by_hand(np.array([before, after])[..., None] * [1, 0], ["2015-04-01", "2018-04-01"])
    town.boundary[1, 0] = 1
    found = build._with_missing_years(town)
    assert [day.year for day in found.dates] == [2015, 2016, 2017, 2018]
    assert_allclose(found.counts[1, 0, :, 0], [11, 2, 4, 128 ** (1 / 3), 400 ** (1 / 3), 40 / 3])
    assert_allclose(found.counts[2, 0, :, 0], [9, 11, 4, 8, 1280 ** (1 / 3), 80 / 3])
    assert found.is_counted.tolist() == [True, False, False, True]
    assert found.is_known[:, 0].tolist() == [True, False, False, True]
    assert found.boundary[:, 0].tolist() == [0, 0, 0, 1]


@pytest.mark.parametrize(("last", "dates"), [("2017-05-17", 3), ("2017-05-19", 2)])
def test_only_a_gap_of_whole_years_in_one_town_is_filled(last, dates):
    town = of_totals([1, 0], [1, 0], dates=["2015-04-01", last])
    assert len(build._with_missing_years(town).dates) == dates
    town.boundary[1, -1] = 1
    assert len(build._with_missing_years(town).dates) == 2


@pytest.mark.parametrize(
    ("years", "warnings"),
    [
        (range(2012, 2014), ["register_break", "short_register"]),
        (range(2012, 2015), ["short_register"]),
        (range(2012, 2016), []),
    ],
)
def test_few_steps_are_warned_of(years, warnings, notes):
    town = of_totals(*[[1, 0]] * len(years), dates=[f"{year}-04-01" for year in years])
    build._judge_steps(town, "x")
    assert [warning["name"] for warning in notes.warnings] == warnings


def test_registers_without_a_step_are_refused():
    with pytest.raises(InputError, match=r"no two registers .*\(2020-04-01, 2020-10-01\)"):
        build_register(TIDY.query("date < '2022'").replace("2021-04-01", "2020-10-01"))
