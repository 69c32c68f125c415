"""An untidy register is made fit to project from, and what was done is said."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from small_register import changes, in_five_years, register, renamed, split, summed
from suikei import notes
from suikei.assumptions.districts.build import build_register
from suikei.errors import InputError
from suikei.language import localised
from suikei.tables.tidy import UNKNOWN_AGE

TIDY = register()
WHOLE = build_register(TIDY)[0]


def built(table, *arguments):
    """The register, and all that was said. Nobody is ever lost."""
    with notes.collected() as noted:
        result, _ = build_register(table, *arguments)
    published = table.groupby("date")["population"].sum()
    days = [str(day) for day in np.array(result.dates)[result.is_counted]]
    assert_allclose(result.counts[result.is_counted].sum(axis=(1, 2, 3)), published[days])
    return result, localised(" ".join([*noted, *(w["message"] for w in noted.warnings)]), "en")


def of(result, name):
    return result.counts[..., result.districts.index(name)]


def left_out(result):
    weights = result.steps()[1].weights
    return {
        (result.dates[last].year, name)
        for (_, last), row in zip(result.pairs(), weights, strict=True)
        for name, weight in zip(result.districts[:-1], row, strict=False)
        if not weight and of(result, name)[last].any()
    }


def test_a_tidy_register_needs_nothing():
    result, said = built(TIDY)
    assert not said and not left_out(result) and len(result.pairs()) == 8


def test_a_renamed_district_keeps_its_past():
    result, said = built(renamed(TIDY, "山王", "新町", "2020"))
    assert "山王 goes and 新町 comes by 2020-04-01" in said and not left_out(result)
    assert_allclose(of(result, "新町"), of(WHOLE, "山王"))


def test_another_district_of_the_same_size_is_no_renaming():
    other = register(names=["新町"], seed=5).query("date >= '2020'")
    size = TIDY.query("district == '山王' and date == '2020-04-01'")["population"].sum()
    other["population"] *= size / other.query("date == '2020-04-01'")["population"].sum()
    result, said = built(pd.concat([TIDY.query("district != '山王' or date < '2020'"), other]))
    assert "renamed" not in said and not of(result, "新町")[0].any()


@pytest.mark.parametrize(
    ("table", "words", "names"),
    [
        (split(TIDY, "山王", "新町", 0.3, "2020"), "from 山王 into 新町", ["山王", "新町"]),
        (renamed(TIDY, "山王", "中通", "2020"), "from 山王 into 中通", ["中通"]),
    ],
)
def test_the_step_of_a_split_or_a_merger_is_left_out(table, words, names):
    result, said = built(table)
    assert words in said and left_out(result) == {(2020, name) for name in names}


@pytest.mark.parametrize("share", [0.3, np.nan])
def test_a_table_of_changes_gives_a_split_its_past(share):
    table = split(TIDY, "山王", "新町", 0.3, "2020")
    result, said = built(table, changes(("2019-10-01", "山王", "新町", share)))
    assert_allclose(of(result, "新町"), 0.3 * of(WHOLE, "山王"))
    assert "(30%)" in said and "seem" not in said
    assert left_out(result) == {(2020, "山王"), (2020, "新町")}


def test_a_table_of_changes_joins_a_merger():
    table = renamed(TIDY, "山王", "中通", "2020")
    result, _ = built(table, changes(("2020-04-01", "山王", "中通", np.nan)))
    assert_allclose(of(result, "中通"), of(WHOLE, "山王") + of(WHOLE, "中通"))
    assert not left_out(result)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("2020-04-01", "山王町", "新町", 1), "no district `山王町`. Did you mean `山王`"),
        (("2020-04-01", "新町", "山王", 1), "which name is the old one"),
    ],
)
def test_a_wrong_change_is_refused(row, message):
    with pytest.raises(InputError, match=message):
        build_register(renamed(TIDY, "山王", "新町", "2020"), changes(row))


@pytest.mark.parametrize("has_total", [True, False])
def test_a_suppressed_district_has_not_changed_its_boundary(has_total):
    is_hidden = (TIDY["district"] == "山王") & (TIDY["date"] == "2020-04-01")
    hidden = TIDY[is_hidden].assign(age=UNKNOWN_AGE, sex="total")
    if not has_total:
        hidden = pd.concat([hidden.assign(district=""), hidden.assign(population=0.0)])
    result, said = built(summed(pd.concat([TIDY[~is_hidden], hidden])))
    assert "suppressed" in said and "gone" not in said and "new by" not in said
    assert_allclose(of(result, "山王")[5].sum(), of(WHOLE, "山王")[5].sum())
    assert left_out(result) - {(2020, "山王")} == {(2021, "山王")}


def suppressed(table, names, since):
    is_hidden = table["district"].isin(names) & (table["date"] >= since)
    listed = table[is_hidden].assign(age=UNKNOWN_AGE, sex="total", population=0.0)
    return summed(pd.concat([table[~is_hidden], table[is_hidden].assign(district=""), listed]))


@pytest.mark.parametrize("names", [["山王"], ["山王", "中通"]])
def test_a_district_that_is_suppressed_of_late_keeps_its_people(names):
    result, said = built(suppressed(TIDY, names, "2022"))
    assert "an estimate" in said and "show nobody" not in said
    for name in names:
        found, true = (of(each, name)[-1] for each in (result, WHOLE))
        assert_allclose(found[:, 6:12].sum(), true[:, 6:12].sum(), rtol=0.02)
        assert_allclose(found.sum(), true.sum(), rtol=0.02)


def test_a_suppressed_district_leaves_the_remainder_its_own():
    table = suppressed(suppressed(TIDY, ["中通"], "2015"), ["山王"], "2023")
    result, said = built(table)
    assert "中通: suppressed in the latest" in said and not of(result, "中通").any()
    assert_allclose(of(result, "山王")[-1].sum(), of(WHOLE, "山王")[-1].sum(), rtol=0.02)


def test_a_district_that_is_suppressed_for_having_emptied_takes_nobody():
    table = split(TIDY, "山王", "新町", 0.99, "2023")
    assert not of(built(suppressed(table, ["山王"], "2023"))[0], "山王")[-1].any()


@pytest.mark.parametrize(
    "row", [("2018-10-01", 0.3), ("2020-10-01", 0.3), ("2019-10-01", 1)], ids=str
)
def test_a_change_of_the_wrong_year_or_share_is_refused(row):
    table = split(TIDY, "山王", "新町", 0.3, "2020")
    with pytest.raises(InputError, match="do not fit the registers"):
        build_register(table, changes((row[0], "山王", "新町", row[1])))


COPIED = pd.concat(
    [TIDY, TIDY.query("date == '2023-04-01'").assign(date="2024-04-01")], ignore_index=True
)


@pytest.mark.parametrize(
    ("table", "years"),
    [
        (COPIED, 0),
        (in_five_years(COPIED), 0),
        (TIDY.replace({"date": {"2023-04-01": "2024-04-01"}}), 1),
        (TIDY.replace({"date": {"2023-04-01": "2022-04-01", "2022-04-01": "2023-04-01"}}), -1),
    ],
)
def test_a_copied_or_misdated_year_is_refused(table, years):
    with pytest.raises(InputError, match=f"the people grow {years} year.* Correct its date"):
        build_register(table)


def test_ages_that_never_move_are_only_warned_of():
    assert "seems to be a copy" in built(COPIED, None, 2023)[1]


@pytest.mark.parametrize("district", ["山王", ""])
def test_a_file_that_counts_fewer_kinds_of_people_is_no_decline(district):
    table = TIDY.query("district == '山王'").assign(district=district)
    result, said = built(
        table.assign(population=table.eval("population * (1 - .1 * (date > '2023'))"))
    )
    assert "same area and people" in said and result.pairs()[0] == (6, 7)


def test_a_small_district_that_one_file_lacks_is_no_decline():
    table = split(TIDY, "山王", "新町", 0.15, "2015")
    result, said = built(table.query("district != '新町' or date < '2023'"))
    assert "no district missing" in said and result.pairs()[0] == (6, 7)


def test_a_file_of_men_alone_is_refused():
    with pytest.raises(InputError, match="2023-04-01 counts one sex alone"):
        build_register(TIDY.query("sex == 'male' or date < '2023'"))


def test_a_missing_year_is_filled_in_along_cohorts():
    table = register(noise=0)
    result, said = built(table.query("date != '2020-04-01'"))
    assert "no register between 2019-04-01 and 2021-04-01" in said
    assert result.dates[5] == date(2020, 4, 1) and not result.is_counted[5]
    assert_allclose(result.counts[5, :, 1:65], built(table)[0].counts[5, :, 1:65], rtol=1e-6)


def test_a_step_of_half_a_year_is_left_out():
    result, said = built(TIDY.replace({"date": {"2023-04-01": "2022-10-01"}}))
    assert "not whole years apart" in said
    assert result.dates[-1] == date(2022, 10, 1) and result.pairs()[0] == (6, 7)


@pytest.mark.parametrize("year", [2020, 2023])
def test_a_garbled_year_serves_the_town_alone(year):
    is_garbled = TIDY["date"] == f"{year}-04-01"
    result, said = built(summed(TIDY.assign(district=TIDY["district"].mask(is_garbled, ""))))
    assert "only its town's total is used" in said and ("estimate" in said) == (year == 2023)
    town, districts = result.steps()
    assert town.weights.all() and not districts.weights[2023 - year].any()
    assert_allclose(of(result, "山王")[-1].sum(), of(WHOLE, "山王")[-1].sum(), rtol=0.02)


def test_the_towns_step_in_which_foreigners_joined_is_left_out():
    result, said = built(register(range(2010, 2016)))
    assert "July 2012" in said and result.steps()[0].weights.ravel().tolist() == [1, 1, 0, 1, 1]


def test_a_town_that_takes_in_another_does_not_go_on_growing():
    result, said = built(TIDY.query("district != '山王' or date > '2020'"))
    assert "covers the same area" in said and (4, 5) not in result.pairs()


@pytest.mark.parametrize("growth", [0.9, 1.08])
def test_a_fast_town_is_told_that_it_needs_four_registers(growth):
    years = TIDY["date"].astype(str).str[:4].astype(int) - 2015
    table = TIDY.assign(population=TIDY["population"] * growth**years)
    with pytest.raises(InputError, match=r"changes so much.*four years"):
        built(table[years < 3])
    assert len(built(table[years < 4])[0].pairs()) == 3


def test_the_lowest_top_age_serves_every_year():
    top = np.where(TIDY["date"] < "2018", 90, 100)
    result, said = built(summed(TIDY.assign(age=np.minimum(TIDY["age"], top))))
    assert "Ages from 90" in said
    assert_allclose(of(result, "山王")[..., -1], of(WHOLE, "山王")[..., 90:].sum(axis=-1))


def test_five_year_ages_give_five_year_steps():
    result, _ = built(in_five_years(TIDY), None, 2017)
    assert result.step == 5 and result.pairs() == [(1, 6), (0, 5)]


def test_two_years_are_enough_and_one_is_refused():
    assert "only 1 year(s) of change" in built(TIDY, None, 2019, 2020)[1]
    with pytest.raises(InputError, match="Add the same day's file of another year"):
        build_register(TIDY, None, None, 2015)


def test_broad_ages_are_refused():
    with pytest.raises(InputError, match="needs single or five-year ages"):
        build_register(summed(TIDY.assign(age=TIDY["age"] // 10 * 10)))


def test_an_empty_district_is_not_said_to_be_in_a_remainder_that_has_nobody():
    blank = TIDY.drop_duplicates("date").assign(district="埠頭", age=UNKNOWN_AGE, population=0)
    _, said = built(pd.concat([TIDY, blank]))
    assert "埠頭: without figures" in said and "remainder" not in said


@pytest.mark.parametrize("grouped", [lambda table: table, in_five_years])
@pytest.mark.parametrize("which", [-1, 4])
def test_a_year_without_its_foreigners_is_warned_of(grouped, which):
    day = sorted(set(TIDY["date"]))[which]
    is_lacking = (TIDY["date"] == day) & TIDY["age"].between(20, 39)
    table = TIDY.assign(population=TIDY["population"] * (1 - 0.08 * is_lacking))
    assert f"to {day} the town loses" in built(grouped(table))[1]


@pytest.mark.parametrize("share", [1, np.nan])
def test_a_merger_with_its_names_swapped_is_warned_of(share):
    merged = renamed(TIDY, "中通", "山王", "2019")
    assert "the old one" not in built(merged, changes(("2019-01-01", "中通", "山王", share)))[1]
    said = built(merged, changes(("2019-01-01", "山王", "中通", share)))[1]
    assert "中通 is to receive people on 2019-01-01, but the next register no longer" in said


def test_early_registers_without_foreigners_are_told_from_a_boom():
    def said(is_fewer, factor):
        is_fewer &= TIDY["date"] < "2017"
        return built(TIDY.assign(population=TIDY["population"] * np.where(is_fewer, factor, 1)))[1]

    is_young = TIDY["age"].between(15, 45)
    assert "2016-04-01 to 2017-04-01 most districts gain" in said(is_young.copy(), 0.92)
    assert "foreigners" not in said(is_young & (TIDY["district"] == "山王"), 0.7)


def test_garbled_names_are_no_gain_of_the_young():
    table = register(range(2015, 2018))
    garbled = summed(table.assign(district=table["district"].mask(table["date"] > "2017", "")))
    assert "foreigners" not in built(garbled)[1]


@pytest.mark.parametrize("since", ["2015", "2023"])
@pytest.mark.parametrize("ages", [lambda table: table, in_five_years])
def test_swapped_sexes_show_among_the_old(since, ages):
    is_old_man = (TIDY["sex"] == "male") & (TIDY["age"] >= 80)
    table = ages(TIDY.assign(population=TIDY["population"] * (1 - 0.45 * is_old_man)))
    assert "men and women" not in built(table)[1]
    sex = table["sex"].astype(str)
    sex = sex.mask(table["date"] >= since, sex.map({"male": "female", "female": "male"}))
    assert f"from 80 in the register of {since}-04-01" in built(table.assign(sex=sex))[1]


@pytest.mark.parametrize(("day", "count"), [("2022-10-01", 1), ("2023-03-31", 0)])
def test_a_newest_register_of_another_month_is_warned_of(day, count):
    with notes.collected() as noted:
        build_register(TIDY.replace({"date": {"2023-04-01": day}}))
    said = [w["message"] for w in noted.warnings if w["name"] == "register_month"]
    assert [day in text and "2022-04-01" in text for text in said] == [True] * count
