"""The same table, as people save and type it."""

import random

import pytest

import publishers
from publishers import LAYOUTS, PLACES
from suikei.sources import words
from suikei.sources.read import read_files
from table_files import save

pytestmark = pytest.mark.slow

FORMS = {
    "cp932": {"encoding": "cp932", "line_end": "\r\n"},
    "marked": {"encoding": "utf-8-sig"},
    "utf16_tabs": {"encoding": "utf-16", "delimiter": "\t"},
    "utf16_unmarked": {"encoding": "utf-16-le"},
    "semicolons": {"delimiter": ";", "line_end": "\r"},
}


def same(rows, other, tmp_path, name="other.csv", **form):
    clean = read_files([save(rows, tmp_path / "clean.csv")])
    return clean.equals(read_files([save(other, tmp_path / name, **form)]))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_encodings_delimiters_and_workbooks(layout, tmp_path):
    rows = getattr(publishers, layout)()
    for form in FORMS.values():
        assert same(rows, rows, tmp_path, "日本語 の.txt", **form)
    assert same(rows, rows, tmp_path, "book.xlsx")


@pytest.mark.parametrize(
    ("layout", "heads"), [("tidy", 1), ("census", 7), ("estat", 6), ("between", 5)]
)
def test_any_order_of_rows_and_columns_with_titles_notes_and_gaps(layout, heads, tmp_path):
    rows, rng = getattr(publishers, layout)(), random.Random(1)
    width = max(map(len, rows))
    order = rng.sample(range(width), width)
    turned = [row if len(row) < 3 else [[*row, *[""] * width][i] for i in order] for row in rows]
    body = rng.sample(turned[heads:], len(rows) - heads)
    other = [
        ["Working copy"],
        [],
        *turned[:heads],
        [],
        *body[:5],
        [],
        *body[5:],
        [],
        ["注: 速報値, 暫定, 未確定"],
    ]
    assert same(rows, other, tmp_path)


WIDE = str.maketrans("0123456789", "０１２３４５６７８９")
NUMBER_FORMS = [str, "{:,}".format, " {} ".format, lambda number: str(number).translate(WIDE)]


@pytest.mark.parametrize("layout", [*LAYOUTS, "municipalities", "ipss_variants", "api_reply"])
def test_any_mixture_of_ordinary_forms(layout, tmp_path):
    rows, rng = getattr(publishers, layout)(), random.Random(layout)
    for _ in range(3):
        write, width = rng.choice(NUMBER_FORMS), rng.choice([0, 20])
        other = [
            [write(cell) if type(cell) is int else cell for cell in row] + [""] * (width - len(row))
            for row in rows
        ]
        other += rng.choice([[], [[]], [[], ["注: 作業用の写し"]]]) * (layout != "api_reply")
        name, form = rng.choice(["a.csv", "a.xlsx"]), rng.choice(list(FORMS.values()))
        assert same(rows, other, tmp_path, name, **form), (name, form, other[-3])


def test_japanese_heads_wide_digits_readings_and_thousands(tmp_path):
    wide = str.maketrans("0123456789,", "０１２３４５６７８９，")
    ages = {0: "0歳～4歳", 5: "５〜９", 10: "10歳以上"}
    other = [["（単位：千人）"], ["年次", "都道府県", "性別", "年齢階級", "人口"]]
    for _, region, sex, age, people in publishers.tidy()[1:]:
        sex = {"male": "男オトコ", "female": "女性"}[sex]
        other.append(
            [
                "令和２年",
                f"{PLACES[region]}トドウフケン",
                sex,
                ages[age],
                f"{people / 1000:,}".translate(wide),
            ]
        )
    assert same(publishers.tidy(), other, tmp_path)


def test_ages_across_the_top_with_totals(tmp_path):
    other = [["YEAR", "Prefecture", "Sex", "0-4", "5-9", "10+", "Total"]]
    for code, name in zip(PLACES, ["Hokkaido", "TOKYO", "Okinawa"], strict=True):
        for sex in ("male", "female"):
            counts = [publishers.count(code, sex, age) for age in (0, 5, 10)]
            other.append(
                ["R2", name, sex.title(), *(f"{each:,}" for each in [*counts, sum(counts)])]
            )
    assert same(publishers.tidy(), other, tmp_path)


@pytest.mark.parametrize(
    "codes",
    [["北海道", "東京", "沖縄県"], [1, 13, 47], [1000, 13000, 47000], [10006, 130001, 470007]],
)
def test_ways_to_name_a_prefecture(codes, tmp_path):
    rows, names = publishers.tidy(), dict(zip(PLACES, codes, strict=True))
    assert same(rows, [rows[0], *([row[0], names[row[1]], *row[2:]] for row in rows[1:])], tmp_path)


@pytest.mark.parametrize(
    ("text", "year"),
    [
        ("令和2年", 2020),
        ("R2", 2020),
        ("平成元年", 1989),
        ("2020年", 2020),
        ("H27", 2015),
        ("昭和60年度", 1985),
        ("平成32(2020)年", 2020),
        ("20", None),
    ],
)
def test_years(text, year):
    assert words.year(text) == year
