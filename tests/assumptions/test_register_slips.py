"""A planner's slips in a town's register, its changes and its estates."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from small_register import changes, in_five_years, register, split
from suikei.assumptions.districts.boundaries import check_unapplied
from suikei.assumptions.districts.build import build_register
from suikei.assumptions.districts.estates import Estate, check_estates
from suikei.language import localised
from suikei.runs.districts import DistrictRun
from suikei.settings.districts import Districts

TIDY = register(range(2018, 2024), [*"ABCDEFGHIJKLMNOPQRSTUVWXYZ"])


def told(notes):
    return "\n".join(f"{w['name']}: {localised(w['message'], 'en')}" for w in notes.warnings)


def block(table, name, year):
    return (table["district"] == name) & (table["date"] == f"{year}-04-01")


def people(name, year):
    return TIDY.loc[block(TIDY, name, year), "population"].to_numpy().reshape(2, -1)


def with_block(counts, year, table=TIDY):
    table = table.copy()
    table.loc[block(table, "A", year), "population"] = counts.ravel()
    return table


@pytest.mark.parametrize("year", [2021, 2023])
@pytest.mark.parametrize(
    ("slip", "said"),
    [
        (lambda own, year: np.roll(own, 1, axis=1), "ages too high"),
        (lambda own, year: np.c_[own[:, :30], own[:, 31:], own[:, -1:]], "ages too low"),
        (lambda own, year: np.array([np.roll(own[0], 2), own[1]]), "ages too high"),
        (lambda own, year: own[::-1], "sexes swapped"),
        (lambda own, year: own * (np.arange(101) > 9), "ages without anybody"),
        (lambda own, year: people("A", year - 1), "the same figures again"),
        (lambda own, year: people("K", year), "another district's figures"),
        (lambda own, year: own * 0.45, ""),
    ],
)
def test_a_block_that_does_not_follow_from_the_year_before_is_named(slip, said, year, notes):
    build_register(with_block(slip(people("A", year), year), year))
    assert f"A from {year - 1}-04-01 to {year}-04-01 ({said}" in told(notes)
    assert {warning["name"] for warning in notes.warnings} == {"register_cohorts"}


@pytest.mark.parametrize(("years", "is_told"), [([2023], True), ([2022, 2023], False)])
def test_a_district_that_doubles_is_named_only_in_the_latest_step(years, is_told, notes):
    is_doubled = np.any([block(TIDY, "A", year) for year in years], axis=0)
    build_register(TIDY.assign(population=TIDY["population"] * (1 + is_doubled)))
    assert ("people change greatly: A from 2022" in told(notes)) == is_told


def with_more(age, years, more=300):
    is_cell = np.any([block(TIDY, "A", year) for year in years], axis=0)
    is_cell &= (TIDY["age"] == age) & (TIDY["sex"] == "female")
    return TIDY.assign(population=TIDY["population"] + more * is_cell)


@pytest.mark.parametrize("age", [0, 4, 95])
@pytest.mark.parametrize("grouped", [lambda table: table, in_five_years])
def test_one_wrong_cell_is_named(age, grouped, notes):
    build_register(grouped(with_more(age, [2023], 900)))
    assert [warning["name"] for warning in notes.warnings] == ["register_cell"]
    assert "before: A, female, age" in told(notes) and "the town" not in told(notes)


@pytest.mark.parametrize("grouped", [lambda table: table, in_five_years])
def test_a_dormitory_that_fills_every_year_is_no_slip(grouped, notes):
    build_register(grouped(with_more(18, range(2018, 2024))))
    assert not notes.warnings


def gained(table):
    ours, usual = (DistrictRun(build_register(each)[0], 10).project() for each in (table, TIDY))
    return (ours.districts - usual.districts)[-1].sum(axis=(0, 1))


@pytest.mark.parametrize("age", [0, 4])
def test_a_one_off_grows_older_but_does_not_come_again(age):
    found = gained(with_more(age, [2023]))
    assert_allclose([found.sum(), found[0]], 300 * 0.995**10, rtol=0.1)
    assert abs(gained(with_more(age, [2021]))).sum() < 15


def test_a_dormitory_goes_on_filling():
    assert gained(with_more(18, range(2018, 2024))).sum() > 150


def test_files_that_all_lack_their_babies_are_warned_of(notes):
    build_register(TIDY.assign(population=TIDY["population"] * (TIDY["age"] > 0)))
    assert "only 0 people in its first age group" in told(notes)


@pytest.mark.parametrize(("share", "is_told"), [(0.4, False), (0.6, True)])
def test_the_share_of_those_who_stay_is_warned_of(share, is_told, notes):
    build_register(split(TIDY, "A", "新", 0.4, "2021"), changes(("2021-01-01", "A", "新", share)))
    assert told(notes).startswith("change_misfit") == is_told


@pytest.mark.parametrize(
    ("row", "is_told"),
    [
        (("2025-04-01", "A", "団地", np.nan), False),
        (("2025-04-01", "A", "団地", 0.3), True),
        (("2025-04-01", "A", "別", np.nan), True),
        (("2012-01-01", "A", "新", 0.4), True),
        (("2012-01-01", "旧", "A", 1), False),
        (("2021-01-01", "A", "新", 0.4), False),
    ],
)
def test_a_change_that_moves_nobody_is_warned_of(row, is_told, notes):
    check_unapplied(changes(row), split(TIDY, "A", "新", 0.4, "2021"), ["団地"])
    assert told(notes).startswith("change_not_applied") == is_told


@pytest.mark.parametrize(
    ("sizes", "town", "each", "names"),
    [
        ([2400], 100_000, 2.8, []),
        ([1300, 1300], 1_000_000, 2.8, ["estate_size"]),
        ([400], 10_000, 2.8, ["estate_size"]),
        ([90], 1000, 0.28, ["district_setting"]),
    ],
)
def test_an_estate_of_an_unusual_size_is_warned_of(sizes, town, each, names, notes):
    estates = [Estate("A", 2030, size) for size in sizes]
    check_estates(estates, town, Districts(people_per_dwelling=each), "x")
    assert [warning["name"] for warning in notes.warnings] == names


def test_a_town_without_districts_is_checked_and_spared_its_one_offs(notes):
    town = with_more(4, [2023], 900).groupby(["date", "sex", "age"], observed=True, as_index=False)
    table = pd.DataFrame(town["population"].sum()).assign(district="")
    run = DistrictRun(build_register(table)[0], 1)
    assert "the town, female, age 4 on 2023" in told(notes) and run.ratios[:, 1:].max() < 1.02
