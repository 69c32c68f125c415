"""Changes of boundary and breaks, on registers small enough to work out by hand."""

import re
from datetime import date

import numpy as np
import pytest
from numpy.testing import assert_allclose

from small_register import by_hand, changes, of_totals
from suikei.assumptions.districts.boundaries import apply_changes, find_changes, some
from suikei.assumptions.districts.continuity import check_years, find_breaks
from suikei.assumptions.districts.register import years_after, years_between
from suikei.errors import InputError
from suikei.language import localised

DAY, BLANK = "2016-04-01", np.nan


def totals(register):
    return register.counts.sum(axis=(1, 2))


def test_a_long_list_is_cut_short():
    assert localised(some("ABCDEFGH")) == "A, B, C, D, E, F, G, H"
    assert localised(some("ABCDEFGHI")) == "A, B, C, D, E, F, G, H and 1 more"


@pytest.mark.parametrize(
    ("before", "after", "rows", "expected"),
    [
        ([100, 0, 0], [75, 25, 0], [("A", "B", 0.3)], [70, 30, 0]),
        ([100, 0, 0], [60, 20, 0], [("A", "B", BLANK)], [75, 25, 0]),
        ([100, 50, 0], [0, 70, 60], [("A", "B", BLANK), ("A", "C", BLANK)], [0, 75, 75]),
        ([100, 0, 0], [60, 20, 0], [("A", "A", BLANK), ("A", "B", BLANK)], [75, 25, 0]),
        ([100, 0, 0], [0, 45, 45], [("A", "B", 0.4), ("A", "C", BLANK)], [0, 40, 60]),
        ([100, 0, 0], [70, 30, 0], [("A", "A", 0.7), ("A", "B", BLANK)], [70, 30, 0]),
        ([100, 50, 0], [0, 49, 90], [("A", "B", BLANK), ("A", "C", BLANK)], [0, 50, 100]),
        ([6, 900, 0], [0, 890, 0], [("A", "B", BLANK)], [0, 906, 0]),
        ([100, 300, 0], [0, 100, 300], [("A", "B", 1), ("B", "C", 1)], [0, 100, 300]),
        ([100, 300, 0], [0, 390, 0], [("A", "B", BLANK), ("B", "B", BLANK)], [0, 400, 0]),
        ([100, 300, 0], [300, 100, 0], [("A", "B", 1), ("B", "A", 1)], [300, 100, 0]),
        ([100, 300, 0], [80, 320, 0], [("A", "B", 0.5), ("B", "A", 0.1)], [80, 320, 0]),
    ],
)
def test_each_share_is_of_the_people_that_the_old_district_had(before, after, rows, expected):
    register = of_totals([*before, 7], [*after, 7])
    apply_changes(register, changes(*((DAY, *row) for row in rows)))
    assert_allclose(totals(register), [[*expected, 7], [*after, 7]])
    assert register.is_known[0].tolist() == [*np.greater(expected, 0), False]


@pytest.mark.parametrize("shares", [(1, BLANK), (BLANK, 1)])
def test_a_district_that_gives_and_receives_on_one_day_needs_shares(shares):
    rows = changes((DAY, "A", "B", shares[0]), (DAY, "B", "C", shares[1]))
    with pytest.raises(InputError, match="B both gives and receives people on 2016-04-01"):
        apply_changes(of_totals([100, 300, 0, 0], [0, 100, 300, 0]), rows)


def test_changes_of_different_days_follow_each_other(notes):
    register = of_totals([0, 0, 100, 0], [100, 0, 0, 0])
    apply_changes(register, changes(("2016-01-01", "B", "A", 1), ("2015-06-01", "C", "B", 1)))
    assert_allclose(totals(register)[0], [100, 0, 0, 0])
    assert "C before 2015-06-01 is counted in B (100%)" in notes[0]
    assert not register.boundary.any()


def test_empty_shares_wait_for_a_register_with_names():
    register = of_totals([100, 0, 0], [0, 0, 100], [80, 20, 0])
    apply_changes(register, changes((DAY, "A", "B", BLANK)))
    assert_allclose(totals(register)[0], [80, 20, 0])


def test_a_new_name_inherits_the_earlier_changes_of_its_boundary():
    register = of_totals([100, 0, 0, 0], [60, 40, 0, 0], [60, 0, 40, 0], [60, 0, 40, 0])
    apply_changes(register, changes((DAY, "A", "B", 0.4), ("2017-04-01", "B", "C", 1)))
    assert register.boundary.T.tolist() == [[0, 1, 1, 1]] * 3 + [[0] * 4]
    assert_allclose(totals(register), [[60, 0, 40, 0]] * 4)


@pytest.mark.parametrize("day", ["2015-04-01", "2016-04-02"])
def test_a_change_outside_the_registers_is_not_applied(day, notes):
    register = of_totals([100, 50, 0], [100, 50, 0])
    apply_changes(register, changes((day, "A", "B", 1), (day, "B", "A", 0.5)))
    assert_allclose(totals(register), [[100, 50, 0]] * 2)
    for name, note in zip("AB", notes, strict=True):
        assert f"{name} on {day} is not between" in note


def test_shares_add_up_to_one_at_most_and_a_change_may_double_the_jump_and_add_fifty():
    def apply(*shares):
        register = of_totals([1000, 1000, 0, 0], [990, 1010, 0, 0])
        apply_changes(register, changes(*((DAY, "A", new, part) for new, part in shares)))

    apply(("B", 0.0549))
    with pytest.raises(InputError, match="A, B do not fit the registers of 2015-04-01 and 2016"):
        apply(("B", 0.0551))
    with pytest.raises(InputError, match="A has nobody before 2016-04-01, or its shares add up"):
        apply(("B", 0.5), ("C", 0.501))


def found(register, hidden=()):
    is_hidden = np.zeros(register.boundary.shape, bool)
    for cell in hidden:
        is_hidden[cell] = True
    find_changes(register, [0, 1], is_hidden)
    assert not register.boundary[0].any()
    return "".join(np.array(register.districts)[register.boundary[1] == 1])


@pytest.mark.parametrize(
    ("before", "after", "changed", "said"),
    [
        ([0, 500, 2000, 0], [50, 470, 1940, 0], "A", "A: new by 2016-04-01"),
        ([0, 500, 2000, 0], [50, 469, 2061, 0], "AB", "from B into A."),
        ([0, 500, 2000, 99], [50, 500, 1939, 0], "AC", "from C into A."),
        ([0, 500, 2000, 0], [49, 400, 2000, 0], "A", "small districts come or go: A."),
        ([50, 500, 2000, 0], [0, 531, 1900, 99], "AB", "from A into B."),
        ([0, 500, 2000, 0], [500, 469, 2000, 0], "A", "A: new by 2016-04-01"),
        ([1, 0, 2000, 0], [0, 1, 2100, 0], "AB", "small districts come or go: A, B."),
    ],
)
def test_who_took_part_in_a_change_that_is_not_listed(before, after, changed, said, notes):
    assert found(of_totals(before, after)) == changed
    (note,) = notes
    assert said in note


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        ([50, 500, 2000, 0], [0, 530, 2060, 0], "2016-04-01 lacks A, with 50 .* No other district"),
        ([500, 500, 2000, 0], [0, 540, 2070, 0], "lacks A, with 500 people on 2015.* No other"),
        ([500, 500, 2000, 9], [0, 540, 2070, 499], "2016-04-01 lacks A, .* 490 more people in no"),
        ([0, 540, 2000, 499], [500, 500, 2000, 9], "2015-04-01 lacks A, .* 490 more people in no"),
    ],
)
def test_a_district_that_no_other_accounts_for_is_missing_and_not_split(before, after, said, notes):
    assert found(of_totals(before, after)) == "A" and not notes
    (warning,) = notes.warnings
    assert warning["name"] == "district_missing" and re.search(said, warning["message"])


@pytest.mark.parametrize("day", [0, 1])
def test_a_hidden_district_takes_no_part(day):
    assert found(of_totals([0, 0, 500, 0], [90, 90, 400, 0]), [(day, 1), (day, 2)]) == "A"


@pytest.mark.parametrize(
    ("later", "is_renamed"),
    [
        ([0, 0, 500, 500], True),
        ([49, 0, 500, 500], True),
        ([51, 0, 500, 500], False),
        ([0, 0, 500, 449], False),
        ([40, 0, 401, 599], True),
        ([0, 0, 400, 600], False),
    ],
)
@pytest.mark.parametrize("step", [1, 5])
def test_a_renamed_district_has_nearly_the_same_total_and_cohorts(later, is_renamed, step, notes):
    counts = np.zeros((2, 1, 4, 3))
    counts[0, 0, :, 0], counts[1, 0, :, 1] = [0, 500, 500, 0], later
    register = by_hand(counts, step=step)
    assert found(register) == ("" if is_renamed else "AB")
    assert_allclose(totals(register)[0], [0, 1000, 0] if is_renamed else [1000, 0, 0])
    assert (f"A goes and B comes by {2015 + step}-04-01" in notes[0]) == is_renamed


@pytest.mark.parametrize("rows", [([99, 0, 0, 0], [0, 99, 99, 0]), ([99, 99, 0, 0], [0, 0, 99, 0])])
def test_twins_are_not_taken_as_renamed(rows):
    assert found(of_totals(*rows)) == "ABC"


def breaks(*rows, dates=None):
    register = of_totals(*rows, dates=dates)
    find_breaks(register)
    assert not register.boundary[:, :-1].any()
    return register.boundary[:, -1].tolist()


@pytest.mark.parametrize(
    ("after", "year", "expected"),
    [
        ([10_590, 0, 0], 2016, 0),
        ([10_610, 0, 0], 2016, 1),
        ([9_390, 0, 0], 2016, 1),
        ([11_090, 0, 0], 2017, 0),
        ([11_110, 0, 0], 2017, 1),
        ([10_000, 190, 0], 2016, 0),
        ([10_000, 210, 0], 2016, 1),
        ([9_760, 500, 0], 2016, 1),
        ([9_740, 500, 0], 2016, 0),
    ],
)
def test_a_town_may_jump_by_chance_and_five_per_cent_a_year_or_one_with_new_names(
    after, year, expected
):
    """Chance is 1% in a town of 10,000."""
    assert breaks([10_000, 0, 0], after, dates=["2015-04-01", f"{year}-04-01"]) == [0, expected]


def test_a_jump_is_beyond_the_usual_growth_of_three_steps_or_more(notes):
    rows = [[1e6, 0], [1.1e6, 0], [1.21e6, 0], [1.21e6, 0], [1.331e6, 0]]
    assert breaks(*rows[:4]) == [0, 0, 0, 1] and breaks(*rows) == [0, 0, 0, 1, 1]
    (warning,) = notes.warnings
    assert warning["name"] == "register_break"
    assert "From 2017-04-01 to 2018-04-01 the town changes by +0.0%" in warning["message"]
    assert breaks(*rows[:3]) == [0, 1, 2]


def test_foreigners_joining_is_no_break_but_a_new_name_then_is():
    dates = ["2012-04-01", "2013-04-01", "2014-04-01"]
    assert breaks([1e4, 0, 0], [1.1e4, 0, 0], [1.3e4, 0, 0], dates=dates) == [0, 0, 1]
    assert breaks([1e4, 0, 0], [1e4, 1e3, 0], dates=dates[:2]) == [0, 1]


def aged_by(*years, dates=None):
    """Registers whose people are that many years older than on the first date."""
    people = np.random.default_rng(0).uniform(50, 150, 101)
    return by_hand([np.roll(people, by)[None, :, None] for by in (0, *years)], dates)


@pytest.mark.parametrize("years", [-4, 0, 2, 6])
def test_a_files_year_is_told_up_to_five_years_off(years):
    with pytest.raises(InputError, match=f"x: from 2016-04-01 to 2017-04-01 .* grow {years} year"):
        check_years(aged_by(1, 1 + years), "x")


def test_ages_that_show_nothing_or_suit_half_a_year_are_let_pass(notes):
    check_years(aged_by(1, 8), "x")
    check_years(aged_by(1, 2, dates=["2015-04-01", "2016-04-01", "2016-06-01"]), "x")
    assert not notes.warnings
    check_years(aged_by(20, 40, 42, dates=[f"{y}-04-01" for y in (1970, 1990, 2010, 2012)]), "x")
    check_years(aged_by(2, 5), "x")
    (warning,) = notes.warnings
    assert warning["name"] == "register_break" and "grow 3 year" in warning["message"]


@pytest.mark.parametrize(("blend", "is_told"), [(0.3, True), (0.36, False)])
def test_a_year_is_told_if_it_fits_twice_as_well_as_the_next(blend, is_told, notes):
    register = aged_by(3)
    register.counts[1] += blend * (aged_by(4).counts[1] - register.counts[1])
    check_years(register, "x")
    assert bool(notes.warnings) == is_told


def test_dates():
    assert years_between(date(2016, 4, 1), date(2020, 4, 1)) == 4
    assert years_after(date(2016, 2, 29), 1) == date(2017, 2, 28)
    assert years_after(date(2016, 3, 29), 2) == date(2018, 3, 29)
    register = of_totals(*[[1, 0]] * 3, dates=["2015-04-01", "2016-05-17", "2017-05-19"])
    assert [register.later(0, years) for years in range(3)] == [0, 1, None]


@pytest.mark.parametrize(("day", "gains"), [("08", [False, True]), ("09", [True, False])])
def test_foreigners_joined_on_9_july_2012(day, gains):
    register = of_totals(*[[1, 0]] * 3, dates=["2011-07-09", f"2012-07-{day}", "2013-07-09"])
    assert [register.gains_foreigners(t, t + 1) for t in (0, 1)] == gains


def test_the_steps_are_the_last_ten_and_one_a_year():
    assert of_totals(*[[1, 0]] * 13).pairs() == [(t, t + 1) for t in range(11, 1, -1)]
    dates = [f"{year}-{month}-01" for year in (2015, 2016, 2017) for month in ("04", "10")]
    assert of_totals(*[[1, 0]] * 6, dates=dates).pairs() == [(3, 5), (1, 3)]


@pytest.mark.parametrize(
    ("years", "years_ago", "weight"),
    [((2015, 2016, 2020, 2021), [0, 1], 0.6), ((2015, 2020, 2022, 2027), [0, 7], 1)],
)
def test_five_year_steps_that_overlap_count_for_the_years_they_cover(years, years_ago, weight):
    counts = np.arange(1, 5).reshape(4, 1, 1, 1) * np.ones((1, 2, 2))
    town, districts = by_hand(counts, [f"{year}-04-01" for year in years], 5).steps()
    assert town.years_ago.tolist() == districts.years_ago.tolist() == years_ago
    assert_allclose(town.weights, [[weight]] * 2)
    assert_allclose(districts.weights, [[weight, 0]] * 2)
    assert town.after[0, 0, 0] == 8 and districts.before[-1, 0, 0, 0] == 1


def test_a_town_uses_the_step_in_which_foreigners_joined_if_it_has_no_other():
    assert of_totals([1, 0], [1, 0], dates=["2012-04-01", "2013-04-01"]).steps()[0].weights == 1
