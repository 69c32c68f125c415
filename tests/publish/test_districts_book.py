"""The districts' workbook, of small made-up projections whose figures can be worked by hand."""

import math

import numpy as np
import openpyxl
import pandas as pd
import pytest

from suikei.errors import InputError
from suikei.publish.districts import book
from suikei.settings.schema import Settings
from suikei.sources.metadata import IngestMetadata
from suikei.tables.geography import REMAINDER
from suikei.tables.metadata import DistrictsMetadata, RegisterMetadata
from suikei.tables.tidy import with_metadata
from workbooks import assert_fit_for_excel, by_year, sheets

SCHOOLS = [
    ("小学校区", "東小", "a", 1),
    ("小学校区", "東小", "b", 0.25),
    ("小学校区", "西小", "b", 0.75),
    ("小学校区", "西小", "c", 1),
]
BIRTHS = {"actual": 1, "medium": 1, "low": 0.5, "high": 2}
SIZES = {"a": 10, "b": 20, "c": 1}


def projection(
    count=lambda year, district, age: SIZES[district],
    districts="abc",
    day="04-01",
    step=1,
    sexes=("male", "female"),
):
    """`count` of each sex. Those born after 2020 are halved or doubled on the other paths."""
    rows = [
        (
            variant,
            f"{year}-{day}",
            name,
            sex,
            age,
            count(year, name, age) * (factor if is_new else 1),
        )
        for variant, factor in BIRTHS.items()
        for year in ((2019, 2020) if variant == "actual" else range(2020 + step, 2028, step))
        for name in districts
        for sex in sexes
        for age in range(0, 91, step)
        for is_new in [year - age > 2020]
    ]
    return pd.DataFrame(rows, columns=["variant", "date", "district", "sex", "age", "population"])


@pytest.fixture
def written(tmp_path):
    def write(
        people=None, groups=SCHOOLS, rates=(), errors=None, register=None, former=(), **districts
    ):
        inputs = {
            role: with_metadata(
                pd.DataFrame(rows, columns=heads.split()), IngestMetadata("my.xlsx")
            )
            for role, rows, heads in (
                ("district_groups", groups, "grouping group district share"),
                ("need_rates", rates, "need sex age rate"),
            )
        }
        records = register or RegisterMetadata(), DistrictsMetadata(bool(errors), [*former])
        results = book.Results(
            with_metadata(projection() if people is None else people, *records),
            pd.DataFrame(),
            errors or {},
            {"warnings": [], "accepted_warnings": []},
        )
        book.write(tmp_path / "t.xlsx", results, inputs, Settings(districts=districts))
        return sheets(tmp_path / "t.xlsx")

    return write


def text_of(rows):
    return "\n".join(str(cell) for row in rows for cell in row)


def test_pupils_and_classes_by_school_with_a_divided_district(written):
    pages = written(elementary_share=0.5, elementary_class_size=15)
    schools, grades = by_year(pages, "小学校別"), by_year(pages, "小学校区_小学生")
    # A grade has 20 + 40 / 4 children in the east, and 40 × 3 / 4 + 2 in the west.
    assert grades["東小", "3年生"][2026] == 15 and grades["西小", "3年生"][2026] == 16
    assert schools["東小", "小学校児童数"][2026] == 6 * 15
    assert [schools[name, "学級数"][2026] for name in ("東小", "西小", "合計")] == [6, 12, 18]
    assert by_year(pages, "全域_小学生")["全域", "学級数"][2026] == 18
    assert by_year(pages, "全域_中学生")["全域", "学級数（1校の場合）"][2026] == 3 * math.ceil(
        62 / 35
    )
    assert "50%です" in text_of(next(rows for name, rows in pages.items() if "小学校別" in name))


def test_where_the_schools_are_known_no_other_grouping_has_classes(written):
    pages = written(groups=[*SCHOOLS, *(("圏域", "北", name, 1) for name in "abc")])
    rows = by_year(pages, "圏域_小学生")
    assert rows["北", "1年生"][2026] == 62 and not [row for _, row in rows if "学級" in row]
    assert ("北", "学級数（1校の場合）") in by_year(pages, "圏域_中学生")


def test_junior_high_has_its_own_share_and_class_size(written):
    pages = written(junior_high_share=0.5, junior_high_class_size=10)
    grades = by_year(pages, "全域_中学生")
    assert [grades["全域", row][2026] for row in ("1年生", "学級数（1校の場合）")] == [
        62 / 2,
        3 * 4,
    ]
    assert by_year(pages, "全域_小学生")["全域", "1年生"][2026] == 62


def test_births_reach_a_school_only_when_those_children_do(written):
    pages = written()
    pupils = by_year(pages, "全域_小学生")
    assert [pupils["全域", "出生低位"][year] for year in (2026, 2027)] == [372, 372 - 31]
    assert pupils["全域", "出生高位"][2027] == 372 + 62
    assert by_year(pages, "全域_就学前")["全域", "出生低位"][2022] == 372 - 2 * 31


@pytest.mark.parametrize(
    ("day", "year", "first", "second"),
    [
        ("04-01", 2020, 730, 0),
        ("09-30", 2020, 366, 0),
        ("01-01", 2019, 180, 0),
        ("03-31", 2020, 728, 2),
    ],
)
def test_grades_go_by_age_on_the_first_of_april(written, day, year, first, second):
    """730 children are 6 at the count: two have a birthday on each day."""
    people = projection(lambda year, name, age: 365 * (age == 6) + (age == 50), "a", day)
    grades = by_year(written(people, groups=[]), "全域_小学生")
    head = year if day == "04-01" else f"{year}*"
    assert (grades["全域", "1年生"][head], grades["全域", "2年生"][head]) == (first, second)


def test_five_year_ages_give_no_grades_and_say_so(written):
    pages = written(projection(step=5))
    assert not [name for name in pages if "小学生" in name or "小学校別" in name]
    assert "5歳階級のため" in text_of(pages["表紙"])
    assert by_year(pages, "全域_年齢別")["全域", "65～74歳"][2025] == 2 * 62


@pytest.mark.parametrize("seed", range(3))
def test_every_grouping_adds_up_to_the_town_to_the_person(written, seed):
    random, names = np.random.default_rng(seed), [f"d{n}" for n in range(9)]
    people = projection(lambda *_: random.random() * 3, [*names, REMAINDER])
    groups = [("圏域", f"g{n % 4}", name, 0.3) for n, name in enumerate(names)]
    groups += [("圏域", f"g{4 + n % 2}", name, 0.7) for n, name in enumerate(names)]
    pages = written(people, groups)
    exact = people.query("variant == 'medium' and date == '2024-04-01'").groupby("district")
    exact = exact["population"].sum()
    town = by_year(pages, "全域_年齢別")
    assert town["全域", "総人口"][2024] == round(exact.sum())
    for name in ("年齢別", "小学生"):
        rows = by_year(pages, f"圏域_{name}")
        for (_, label), figures in by_year(pages, f"全域_{name}").items():
            if "学級" not in label and "出生" not in label:
                parts = [[*row.values()] for key, row in rows.items() if key[1] == label]
                assert np.sum(parts, axis=0).tolist() == [*figures.values()]
    districts = {name: row[2024] for (name, _), row in by_year(pages, "町丁_総人口").items()}
    assert districts.pop("合計") == sum(districts.values()) == round(exact.sum())
    assert (pd.Series(districts) - exact).abs().max() < 1


def test_a_small_district_is_shown_only_in_its_group(written):
    """The one small district would be given away by a row of its own under any name."""
    pages = written(smallest_shown=200)
    rows = {name: row[2020] for (name, _), row in by_year(pages, "町丁_総人口").items()}
    assert rows == {"合計": 31 * 182, "b": 20 * 182, "（小さい2町丁の計）": 11 * 182}
    assert ("c", "総人口") in by_year(written(smallest_shown=182), "町丁_総人口")


def test_a_need_is_its_rates_times_the_people(written):
    rates = [("care", "male", 65, 0.1), ("care", "female", 65, 0.2), ("care", "female", 85, 0.5)]
    rates += [("nursery", "total", 1, 0.5), ("nursery", "total", 3, 0)]
    rows = by_year(written(rates=rates), "小学校区_年齢別")
    assert rows["東小", "care"][2020] == 15 * (26 * 0.1 + 20 * 0.2 + 6 * 0.5)
    assert rows["東小", "nursery"][2020] == 15 * 2 * 2 * 0.5


@pytest.mark.parametrize(
    ("people", "rates", "message"),
    [
        ({"sexes": ["total"]}, [("male", 65, 0.1)], "Give one rate for both sexes"),
        ({"step": 5}, [("total", 3, 0.1)], "changes at age 3, inside .* starts at 0"),
        ({}, [("total", 85, 0.4), ("total", 95, 0.8)], "changes at age 95"),
    ],
)
def test_rates_that_do_not_fit_the_register_are_refused(written, people, rates, message):
    with pytest.raises(InputError, match=f"my.xlsx: .*{message}"):
        written(projection(**people), rates=[("care", *row) for row in rates])


def test_a_misspelt_district_and_shares_that_do_not_add_up_are_named(written, tmp_path):
    people = projection(lambda *_: 1, ["旭ヶ丘一丁目", "本町"])
    with pytest.raises(InputError, match=r"my.xlsx: `旭ヶ岡一丁目` is not .*mean `旭ヶ丘一丁目`"):
        written(people, [("圏域", "北", "旭ヶ岡一丁目", 1)])
    with pytest.raises(InputError, match=r"in 小学校区, the shares of b add up to 0.25\. Give"):
        written(groups=SCHOOLS[:2])
    assert not (tmp_path / "t.xlsx").exists()
    rows = by_year(written(people, [("圏域", "北", "旭ケ丘１丁目", 1)]), "圏域_総人口")
    assert rows["北", "総人口"][2020] == 182


def test_a_district_that_the_register_has_lost_is_not_blamed_on_the_groups(written):
    with pytest.raises(InputError, match=r"latest register lacks d, .* restore them in the reg"):
        written(groups=[*SCHOOLS, ("小学校区", "西小", "d", 1)], former=["d"])


def test_slips_in_groups_needs_and_class_sizes_are_on_the_cover(written):
    groups = [("小学校区", f"第{n}小", f"本町{n}丁目", 1) for n in (1, 2, 3)]
    people = projection(lambda *_: 1, [row[2] for row in groups])
    pages = written(people, groups, [("care", "total", 65, 0.002)], elementary_class_size=3)
    for said in ("dragged in Excel", "highest rate is 0.20%", "elementary_class_size is 3."):
        assert said in text_of(pages["表紙"])


def test_a_district_in_no_group_is_named_and_kept_but_has_no_classes(written, caplog):
    pages = written(groups=SCHOOLS[:3])
    assert "小学校区 has no group for c." in caplog.text and "for c." in text_of(pages["表紙"])
    rows = by_year(pages, "小学校別")
    assert rows["（区域なし）", "小学校児童数"][2020] == 12
    assert (rows["（区域なし）", "学級数"][2020], rows["合計", "学級数"][2020]) == ("", 12)


def test_the_registers_own_areas_are_a_grouping(written):
    register = RegisterMetadata(areas={"a": "北", "b": "南", "c": "南"})
    assert by_year(written(register=register), "地区_総人口")["南", "総人口"][2020] == 21 * 182


def test_a_past_that_cannot_be_placed_is_left_out_or_marked(written):
    def with_unplaced(names):
        def count(year, name, age):
            if name == REMAINDER:
                return len(names) * (year == 2019)
            return int(year > 2019 or name not in names)

        return written(projection(count, [*"abc", REMAINDER]))

    pages = with_unplaced("abc")
    assert next(iter(by_year(pages, "小学校別")["東小", "学級数"])) == 2020
    assert by_year(pages, "全域_年齢別")["全域", "総人口"][2019] == 3 * 182
    assert "2019†" in by_year(with_unplaced("a"), "小学校別")["東小", "学級数"]


def test_ranges_stand_where_the_past_has_tested_them(written):
    pages = written(errors={"total": {"1": {"sizes": [10], "widths": [math.log(1.25)]}}})
    rows = by_year(pages, "小学校区_年齢別")
    assert [rows["東小", "80%下限"][year] for year in (2020, 2021, 2022)] == ["", 2730 * 0.8, ""]
    assert "80%範囲はありません" in text_of(written()["表紙"])


def test_every_sheet_is_set_for_a4_and_the_sample_is_marked_on_each(written, tmp_path):
    pages = written(sample=True)
    assert all("見本：架空の町" in text_of(rows[:3]) for rows in pages.values())
    assert "人口ビジョンや社人研の推計とは一致しません" in text_of(pages["表紙"])
    assert_fit_for_excel(tmp_path / "t.xlsx")
    opened = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert {sheet.page_setup.paperSize for sheet in opened} == {9}
    assert all(sheet._charts for sheet in opened if sheet.title.endswith(("推移", "小学校別")))


@pytest.mark.parametrize(
    ("elementary", "junior_high", "shares", "expected"),
    [
        ("東小 西小 田中", "一中 一中 二中", {"junior_high_share": 0.45}, []),
        ("一中 一中 二中", "東小 東小 西小", {}, ["schools_swapped"] * 2),
        ("東 東 西", "東 西 南", {}, ["schools_swapped"]),
        ("東 西 南", "東 西 南", {"elementary_share": 0.02}, ["school_share"]),
    ],
)
def test_slips_about_schools_are_on_the_cover(written, elementary, junior_high, shares, expected):
    groups = [
        (grouping, name, district, 1)
        for grouping, names in (("小学校区", elementary), ("中学校区", junior_high))
        for name, district in zip(names.split(), "abc", strict=True)
    ]
    text = "".join(map(text_of, written(groups=groups, **shares).values()))
    assert text.count("are not swapped") == expected.count("schools_swapped")
    assert text.count("those who do not") == expected.count("school_share")
