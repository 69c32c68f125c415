"""Kinds of layout and of caption, each in several made-up forms."""

import datetime
import random

import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

import small_country as country
from suikei.assumptions.base.census import choose_census
from suikei.errors import InputError
from suikei.settings.schema import Settings
from suikei.sources.read import read_files
from suikei.sources.requirements import read_as
from table_files import save


@pytest.fixture
def read(tmp_path):
    def read(rows, role=None, name="table.csv"):
        path = save(rows, tmp_path / name)
        return read_as(role, [path]) if role else read_files([path])

    return read


def warned(table):
    return [warning["name"] for warning in table.attrs["warnings"]]


def figures(table, measure, *keys):
    return table.dropna(subset=measure).set_index(list(keys))[measure].to_dict()


def captioned(read, caption, measure):
    rows = [["year", measure], [2021, 5]]
    return read([[caption], *rows]), read([*rows, [caption]])


@pytest.mark.parametrize(
    "caption",
    [
        "注：原表は千人単位",
        "注1）原表の単位は千人。",
        "※元データ（単位：千人）を人に換算",
        "※前回公表時の単位：千人",
        "注：グラフの単位：万人",
        "千人単位で四捨五入",
        "注：数値は百人未満を切り捨て",
        "前年比（%）は別紙",
        "増減率（％）は省略した。",
        "Rounded to the nearest thousand persons",
        "Note: the original table is in thousands.",
        "2030年に10万人を目指す",
    ],
)
@pytest.mark.parametrize("measure", ["net_migrants", "net_migration_rate"])
def test_a_passing_mention_is_no_unit(read, caption, measure):
    for table in captioned(read, caption, measure):
        assert (table[measure][0], warned(table)) == (5, [])


@pytest.mark.parametrize(
    "caption",
    ["目標は百万人", "世帯人員の単位は千人", "出典：人口推計（単位：千人）", "百万人都市の見通し"],
)
def test_an_unclear_mention_is_no_unit_and_is_warned_of(read, caption):
    for table in captioned(read, caption, "net_migrants"):
        assert (table["net_migrants"][0], warned(table)) == (5, ["unit_mentioned"])


@pytest.mark.parametrize(
    "caption",
    [
        "千人単位",
        "注：数値は千人単位で表示している。",
        "注）表中の数値の単位は千人である。",
        "単位：千人（千人未満は四捨五入）",
        "単位は千人で、前年比（%）は別紙",
        "入国超過数（千人）の推移 ※四捨五入のため合計は一致しない",
        "原表は人単位だが、千人単位に換算した。",
        "Note: All figures are in thousands.",
        "Net inflow (thousands, rounded)",
    ],
)
def test_a_statement_of_the_unit_holds(read, caption):
    for table in captioned(read, caption, "net_migrants"):
        assert (table["net_migrants"][0], warned(table)) == (5000, [])


@pytest.mark.parametrize("date", ["令和2(2021)年", "2021年（令和2年）", "R2(2021)"])
def test_an_era_that_disagrees_with_its_year_is_refused(read, date):
    for rows in (
        [["年次", "births"], [date, 1]],
        [["出生数"], ["region", date, "2022年"], [13, 1, 2]],
    ):
        with pytest.raises(InputError, match=r"two years \((2020, 2021|2021, 2020)\)"):
            read(rows)


def test_a_period_and_a_fiscal_year_name_two_years_rightly(read):
    rows = [["令和2年10月～2021年9月", 1], ["令和3年度（2022年3月）", 2], ["令和5(2023)年", 3]]
    assert read([["年次", "births"], *rows])["year"].tolist() == [2021, 2022, 2023]


def test_the_dashboards_vital_statistics_are_of_the_japanese(read):
    heads = ["時点", "地域コード", "地域", "死亡数【人】", "注記", "総人口【人】", "注記"]
    table = read([heads, ["2020年", "05000", "秋田県", 15, "", 960, ""]])
    assert figures(table, "deaths", "nationality") == {"japanese": 15}
    assert figures(table, "population", "nationality") == {"total": 960}


@pytest.mark.parametrize("seed", range(12))
def test_blocks_side_by_side_read_as_one_below_the_other(read, seed):
    draw = random.Random(seed)
    key, labels = draw.choice(
        [("年齢", range(20)), ("年次", range(2001, 2021)), ("都道府県", range(1, 21))]
    )
    heads = draw.choice([[[key, "男", "女"]], [["", "人口", ""], [key, "男", "女"]]])
    body = [[label, draw.randrange(999), draw.randrange(999)] for label in labels]
    height, gap = draw.choice([7, 10, 11]), [""] * draw.randrange(2)
    blocks = [[*heads, *body[i : i + height], *[[""] * 3] * height] for i in range(0, 20, height)]
    page = [
        [cell for block in blocks for cell in [*block[row], *gap]]
        for row in range(len(heads) + height)
    ]
    name = draw.choice(["table.csv", "table.xlsx"])
    beside = read([["人口（千人）"], *page, ["注）概数"]], name=name)
    assert beside.equals(read([["人口（千人）"], *heads, *body]))
    assert beside["population"].sum() == 1000 * sum(row[1] + row[2] for row in body)


@pytest.mark.parametrize(
    "heads",
    [
        [["年齢", "男", "年齢", "女"]],
        [["男", "", "女", ""], ["年齢", "人口", "年齢", "人口"]],
        [["", "男", "", "女"], ["年齢", "人口", "年齢", "人口"]],
    ],
)
def test_blocks_of_the_same_labels_are_further_columns(read, heads):
    table = read([["人口"], *heads, ["0～4歳", 1, "0～4歳", 2], ["5歳以上", 3, "5歳以上", 4]])
    assert figures(table, "population", "sex", "age") == {
        ("male", 0): 1,
        ("female", 0): 2,
        ("male", 5): 3,
        ("female", 5): 4,
    }


def test_blocks_under_different_captions_never_carry_on_one_another(read):
    rows = [["男", "", "女", ""], ["年齢", "人口", "年齢", "人口"], [0, 1, 2, 3], [1, 1, 3, 3]]
    with pytest.raises(InputError, match="give each a sheet of its own"):
        read(rows)


@pytest.mark.parametrize(
    ("key", "labels", "expected"),
    [("year", ["令和2年", "令和3年"], [2020, 2021]), ("region", ["青森", "岩手"], ["02", "03"])],
)
def test_heads_may_break_over_rows_and_leave_the_side_unnamed(read, key, labels, expected):
    heads = [["", "出生数", "", "合計特殊"], ["-", "", "", ""], ["", "男", "女", "出 生 率"]]
    table = read([["出生の動き"], *heads, [], [labels[0], 5, 4, 1.3], [labels[1], 7, 6, 1.2]])
    assert figures(table, "tfr", key) == dict(zip(expected, [1.3, 1.2], strict=True))
    assert figures(table, "births", key, "sex")[expected[1], "female"] == 6


def test_a_head_may_have_its_english_beside_it(read):
    table = read([["year", "総人口 Total population", "日本人人口 Japanese"], [2020, 5, 4]])
    assert figures(table, "population", "nationality") == {"total": 5, "japanese": 4}


@pytest.mark.parametrize(
    ("heads", "cells"),
    [
        (["区分Ｂ01 コード", "区分Ｂ01"], lambda code, name: [code, name]),
        (["自治体", "自治体CD"], lambda code, name: [name, code]),
        (["区分", "場所"], lambda code, name: [code, name]),
        (["場所"], lambda code, name: [f"{code}_{name}"]),
    ],
)
def test_areas_are_known_by_their_codes_under_any_head(read, heads, cells):
    areas = {"30000": "和歌山県", "30001": "市部", "30201": "和歌山市", "30304": "紀美野町"}
    rows = [[2020, *cells(*area), n] for n, area in zip([5, 2, 2, 3], areas.items(), strict=True)]
    table = read([["年次", *heads, "出生数"], *rows])
    assert figures(table, "births", "region") == {"30": 5, "30201": 2, "30304": 3}


def test_counts_beside_names_are_not_taken_for_codes(read):
    with pytest.raises(InputError, match="`世帯数` is not known"):
        read([["年次", "自治体", "世帯数", "人口"], [2020, "男鹿市", 10475, 25154]])


@pytest.mark.parametrize(
    ("key", "head", "labels", "expected"),
    [("age", "年齢", ["0～4歳", "5歳以上"], [0, 5]), ("sex", "性別", "男女", ["male", "female"])],
)
def test_a_label_may_hold_its_measure_and_unit(read, key, head, labels, expected):
    rows = [[f"死亡数_{label}【人】", n] for n, label in enumerate(labels, 1)]
    rows += [[f"人口（{label}）【千人】", n] for n, label in enumerate(labels, 3)]
    table = read([[head, "2020年"], ["死亡数_総数【人】", 3], *rows])
    assert figures(table, "deaths", key) == dict(zip(expected, [1, 2], strict=True))
    assert figures(table, "population", key) == dict(zip(expected, [3000, 4000], strict=True))


def test_a_census_may_count_people_of_unknown_age_in_its_totals_alone(read):
    def census(total):
        heads = ["都道府県", "総数", "15歳未満", "15～64歳", "65歳以上"]
        return read([["令和2年国勢調査"], heads, ["秋田県", total, 100, 500, 380]])

    assert figures(census(1000), "population", "age") == {-1: 20, 0: 100, 15: 500, 65: 380}
    assert warned(census(1000)) == ["suppressed_ages"]
    for total in (970, 2001):
        with pytest.raises(InputError, match="add up to 980"):
            census(total)


def test_ages_that_a_spreadsheet_spoilt_are_read(read):
    ages = ["0-4", datetime.date(2025, 5, 9), "10月14日", "15-84", -85]
    table = read([["age", "population"], *([age, 1] for age in ages)], name="table.xlsx")
    assert (table["age"].tolist(), warned(table)) == ([0, 5, 10, 15, 85], [])


def test_far_cells_with_only_a_format_do_not_count(tmp_path):
    book = Workbook()
    book.active.append(["year", "births"])
    book.active.append([2020, 5])
    book.active["XFD3"].font = book.active["B1048576"].font = Font(bold=True)
    book.save(tmp_path / "far.xlsx")
    assert read_files([tmp_path / "far.xlsx"])["births"].tolist() == [5]


def test_mens_zero_fertility_is_left_out_and_groups_of_ages_are_refused(read):
    def rates(ages):
        rows = [[2030, sex, age, 0.05 * (sex == "女")] for sex in "男女" for age in ages]
        return read([["year", "sex", "age", "fertility_rate"], *rows], "fertility")

    assert rates(range(15, 50))["fertility_rate"].tolist() == [0.05] * 35
    with pytest.raises(InputError, match="5-year groups"):
        rates(range(15, 50, 5))


def test_a_radical_may_stand_for_its_character(read):
    table = read([["region", "births"], ["\u2ed8森県", 1], ["\u2ed1野", 2], ["沖繩縣", 3]])
    assert table["region"].tolist() == ["02", "20", "47"]


def series(odd_year, oddity):
    rows = [["year", "region", "age", "人口（総数）", "人口（男）", "人口（女）"]]
    for year in (1950, 2015, 2020):
        rows += [[year, 1, age, 5, 2, 3] for age in ("0-4", "5-9", "10+")]
        ages = {"slip": ["0-4", "5-9", "10+"], "open": ["0-4", "5+"], "lost": ["0-4", "10+"]}
        is_odd = year == odd_year
        total = 5 + (is_odd and oddity == "slip")
        rows += [[year, 47, age, total, 2, 3] for age in ages[oddity if is_odd else "slip"]]
    return rows


@pytest.mark.parametrize(
    ("oddity", "cause"),
    [("slip", "add up to 5"), ("open", "highest age group is 5 and over"), ("lost", "is missing")],
)
def test_an_odd_year_is_a_warning_unless_it_is_used(read, oddity, cause):
    table = read(series(1950, oddity), "history")
    assert (set(table["year"]), warned(table)) == ({2015, 2020}, ["year_left_out"])
    assert cause in table.attrs["warnings"][0]["message"]
    assert choose_census({"history": table}, Settings()).year == 2020
    inputs = country.inputs() | {"history": read(series(2015, oddity), "history")}
    with pytest.raises(InputError, match=f"{cause}.*uses that year of inputs.history"):
        choose_census(inputs, Settings())
    with pytest.raises(InputError, match=cause):
        read(series(2020, oddity), "history")
    with pytest.raises(InputError, match=cause):
        read(series(1950, oddity), "control")


def test_many_faults_in_an_old_year_hide_none_in_the_latest(read):
    rows = [[1950, age, 9, 1, 1] for age in range(100)] + [[2020, 0, 9, 1, 1]]
    with pytest.raises(InputError, match="2020"):
        read([["year", "age", "人口（総数）", "人口（男）", "人口（女）"], *rows])


@pytest.mark.parametrize(
    "youngest", ["14歳以下", "～14歳", "14歳まで", "14 and under", "15歳未満", "<15"]
)
def test_a_group_up_to_an_age_starts_at_birth(read, youngest):
    rows = [["year", "age", "population"], [2020, youngest, 10], [2020, "15～64歳", 60]]
    table = read([*rows, [2020, "65歳～", 30]])
    assert figures(table, "population", "age") == {0: 10, 15: 60, 65: 30}


def test_the_youngest_mothers_are_not_spread_from_birth(read):
    rows = [["year", "age", "births"], [2020, "14歳以下", 1], [2020, "15～19歳", 60]]
    assert figures(read(rows), "births", "age") == {14: 1, 15: 60}


@pytest.mark.parametrize("shape", ["horizontal parallelograms", "Lexis triangles"])
def test_fertility_by_cohort_is_refused_as_such(read, shape):
    rows = [[f"Japan, Cohort fertility rates by birth cohort and age ({shape})"]]
    rows += [["Cohort", "Age", "ASFR"], [1970, 20, 0.02], [1971, 20, 0.03]]
    with pytest.raises(InputError, match=r"by birth cohort.*asfrRR"):
        read(rows)
