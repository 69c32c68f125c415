"""A town's register, on made-up files of every kind."""

import random
from datetime import date
from pathlib import Path

import pytest

import register_files as made
from register_files import NAMES
from suikei.errors import InputError
from suikei.settings.roles import ROLES
from suikei.sources.districts import dates
from suikei.sources.file_options import FileOptions
from suikei.sources.requirements import read_as
from suikei.tables.metadata import RegisterMetadata
from suikei.tables.tidy import UNKNOWN_AGE
from table_files import save

TOWN = made.people()
EVERYONE = sum(made.added(TOWN))
OF_ONE_SHEET = [made.across, made.under_two_heads, made.down, made.districts_across, made.tidy]


@pytest.fixture
def read(tmp_path):
    def read(*files, **options):
        paths = [
            made.save_sheets(rows, tmp_path / f"town{2109 + 100 * i}.xlsx")
            if isinstance(rows, dict)
            else save(rows, tmp_path / f"town{2109 + 100 * i}.csv")
            for i, rows in enumerate(files)
        ]
        return read_as("town_register", paths, dict.fromkeys(paths, FileOptions(**options)))

    return read


def counts(table):
    return table.groupby(["district", "sex"])["population"].agg(list).to_dict()


@pytest.mark.parametrize("layout", [*OF_ONE_SHEET, made.panels])
def test_each_layout_gives_the_people_that_were_written(read, layout):
    table = read(layout(TOWN))
    assert counts(table) == TOWN
    assert (set(table["date"]), set(table["age"])) == ({"2021-04-01"}, set(range(101)))
    assert not ROLES["town_register"].missing_from(table)


@pytest.mark.parametrize(("day", "is_english"), [("R3.4.1", False), ("4/1/2021", True)])
def test_the_open_data_set(read, day, is_english):
    table = read(made.open_data(TOWN, day, is_english))
    assert counts(table) == {key: made.in_fives(ages) for key, ages in TOWN.items()}
    assert set(table["date"]) == {"2021-04-01"}
    assert RegisterMetadata.of(table) == RegisterMetadata("見本市")


def test_ages_without_sex_and_namesakes_in_two_wards(read):
    sheets = made.wards(TOWN)
    sheets["南地区"][3][2] = "川端"
    table = read(sheets)
    assert counts(table)["川端（南地区）", "total"] == made.added(TOWN, ["港町"])
    assert table["population"].sum() == EVERYONE
    assert RegisterMetadata.of(table).areas["川端（北地区）"] == "北地区"


def test_the_town_alone_with_japanese_heads(read):
    rows = made.tidy(TOWN, "基準日 町丁名 性別 年齢 人口", "令和元年9月30日")[:203]
    table = read([[row[0], *row[2:]] for row in rows])
    assert counts(table) == {("", sex): TOWN[NAMES[0], sex] for sex in made.SEXES}
    assert set(table["date"]) == {"2019-09-30"}


def test_nationalities_are_added_and_their_total_is_not(read):
    other = made.people(1)
    both = {key: list(map(sum, zip(TOWN[key], other[key], strict=True))) for key in TOWN}
    sheets = {"日本人": made.across(TOWN), "外国人": made.across(other)}
    assert counts(read(sheets)) == counts(read(sheets | {"総数": made.across(both)})) == both


def test_suppressed_districts_and_repeated_rows(read):
    rows = made.across(TOWN)
    rows += [[" # 浜田１丁目", *row[1:]] for row in rows[-2:]] + [["#はうち数です。"]]
    for row in rows[4:6]:
        row[4:] = ["X"] * 101
    for row in rows[6:8]:
        row[3:] = ["X"] * 102
    unknown = read(rows).query(f"age == {UNKNOWN_AGE}").groupby("district")["population"].sum()
    first, second = (sum(made.added(TOWN, [name])) for name in NAMES[:2])
    assert unknown.to_dict() == {NAMES[0]: first, NAMES[1]: 0, "": second}


def test_a_district_that_is_counted_in_its_neighbour(read):
    sheets = made.panels(TOWN)
    hidden = made.block(TOWN, "(小島）*1", ["浜田"])
    hidden[2:] = [["x" if i % 4 else cell for i, cell in enumerate(row)] for row in hidden[2:]]
    sheets["南地区"][-37][-1] += "@1"
    sheets["南地区"] += hidden
    table = read(sheets)
    assert counts(table) == TOWN
    assert RegisterMetadata.of(table).counted_in == {"2021-04-01": {"小島": "浜田"}}


def test_garbled_names_leave_the_town_and_spelling_follows_the_latest(read):
    garbled = made.open_data(TOWN, "2022-04-01")
    for row in garbled[1:]:
        row[4] = "\ufffd\ufffd"
    latest = made.open_data(TOWN, "2023-04-01")
    latest[1][4] = "旭ケ丘１丁目"
    table = read(made.open_data(TOWN), garbled, latest)
    assert RegisterMetadata.of(table).garbled == ["2022-04-01"]
    assert set(table["district"]) == {"", "旭ケ丘１丁目", *NAMES[1:]}
    assert set(table.groupby("date")["population"].sum()) == {EVERYONE}


def test_a_date_is_never_guessed(read):
    rows = made.across(TOWN, title="2024/05/01 印刷")
    with pytest.raises(InputError, match="--date-in-name YYMM --day last"):
        read(rows)
    assert set(read(rows, date_in_name="YYMM", day="last")["date"]) == {"2021-09-30"}
    assert set(read(rows, date="2020-01-01")["date"]) == {"2020-01-01"}
    for options, fault in [
        ({"date_in_name": "YYMM"}, "each once"),
        ({"date_in_name": "YYYYMM", "day": "1"}, "finds no past date"),
        ({"day": "1"}, "no effect"),
    ]:
        with pytest.raises(InputError, match=fault):
            read(rows, **options)
    with pytest.raises(InputError, match="not the one in the file"):
        read(made.across(TOWN), date="2020-01-01")


@pytest.mark.parametrize(
    ("name", "day"),
    [
        ("0066_202304.xlsx", date(2023, 4, 1)),
        ("jinkou_h29-04-01.xls", date(2017, 4, 1)),
        ("zensi2912.xls", date(2017, 12, 31)),
        ("令和2年10月.csv", date(2020, 10, 1)),
        ("20190930.csv", date(2019, 9, 30)),
    ],
)
def test_proposed_patterns(name, day):
    assert dates.proposal([Path(name)]).date_of(Path(name)) == day


def test_towns_are_not_mixed(read):
    other = made.people(1, ["山手", "谷戸"])
    with pytest.raises(InputError, match="both of 2021-04-01"):
        read(made.across(TOWN), made.across(other))
    with pytest.raises(InputError, match="different towns"):
        read(made.across(TOWN), made.across(other, "令和4年4月1日現在"))
    rows = made.open_data(TOWN)
    rows[-1][2] = "隣町"
    with pytest.raises(InputError, match="several towns"):
        read(rows)


def test_years_without_dates_are_not_added_up(read):
    rows = [["year", "sex", "age", "population"]]
    for year in (2020, 2021):
        rows += [[year, *row[2:]] for row in made.tidy(made.people(year))[1:203]]
    with pytest.raises(InputError, match="twice"):
        read(rows, date="2021-04-01")


@pytest.mark.parametrize("layout", [made.across, made.under_two_heads, made.down, made.tidy])
@pytest.mark.parametrize("seed", range(25))
def test_a_damaged_file_is_refused_or_read_right(read, layout, seed):
    draw, rows = random.Random(seed), layout(TOWN)
    at = draw.randrange(3, len(rows))
    column = draw.randrange(max(len(rows[at]) - 100, 4 * (layout is made.tidy)), len(rows[at]))
    damage = seed % 5
    if damage < 2:
        rows[at : at + 1] = [rows[at]] * 2 * damage
    elif damage == 2:
        rows[at] = rows[at][:column]
    else:
        rows[at][column] = draw.choice(["", "#REF!", -3, 1.5, "12x", "1e400"])
    try:
        table = read(rows)
    except InputError as error:
        assert "town2109.csv" in str(error)
    else:
        assert sorted(counts(table).values()) == sorted(TOWN.values())


@pytest.mark.parametrize("seed", range(60))
def test_any_cells_give_a_table_or_a_message(read, seed):
    draw = random.Random(seed)
    rows = draw.choice([*OF_ONE_SHEET, made.open_data])(TOWN)[: draw.choice([2, 4, 120])]
    words = ["", "年齢", "男", "女", "計", "町名", "X", 0, 7, "0-4", "不詳", "日本人", "日付"]
    for _ in range(draw.randint(1, 6)):
        row = draw.choice(rows[:5])
        row[draw.randrange(min(len(row), 8))] = draw.choice(words)
    try:
        table = read(rows)
    except InputError as error:
        assert "town2109.csv" in str(error)
    else:
        assert not table.duplicated(["date", "district", "sex", "age"]).any()


def test_districts_that_look_like_totals_are_kept(read):
    town = made.people(2, ["車字大計", "川端", "港町"])
    assert counts(read(made.across(town))) == town
    town |= {("港町", sex): town["川端", sex][::-1] for sex in made.SEXES}
    sheets = {name: made.block(town, f"({name}）", [name]) for name, _ in town}
    assert counts(read(sheets)) == town


def test_columns_in_any_order_and_a_row_of_units(read):
    title, *rows = made.across(TOWN)
    rows.insert(1, ["", "", "", *["-"] * 102])
    assert counts(read([title, *(row[::-1] for row in rows)])) == TOWN


def test_one_misprinted_total_is_outvoted_and_a_changed_cell_is_not(read):
    rows = made.open_data(TOWN)
    rows[1][6] += 1000
    assert read(rows)["population"].sum() == EVERYONE
    rows[2][10] += 1
    with pytest.raises(InputError, match=r"row 3: .* is printed as"):
        read(rows)


def test_a_hidden_cell_is_the_total_less_the_other_sex(read):
    rows = made.down(TOWN)
    rows[5][2] = rows[110][3] = "X"
    table = read(rows)
    assert (counts(table), table.attrs["warnings"]) == (TOWN, [])


@pytest.mark.parametrize("has_total", [True, False])
@pytest.mark.parametrize("hidden", [slice(3, None), slice(3, 6)])
def test_hidden_people_who_are_in_no_total_are_warned_of(read, has_total, hidden):
    rows = made.across(TOWN)
    for row in rows[6:8]:
        row[hidden] = ["X"] * len(row[hidden])
    table = read(rows if has_total else rows[:2] + rows[4:])
    said = [warning["message"] for warning in table.attrs["warnings"]]
    assert (table["population"].sum() == EVERYONE) == has_total
    assert [NAMES[1] in message for message in said] == [True] * (not has_total)


def test_a_ward_with_heads_and_no_rows_is_warned_of(read):
    sheets = made.wards(TOWN)
    del sheets["南地区"][2:]
    assert [warning["name"] for warning in read(sheets).attrs["warnings"]] == ["sheet_left_out"]


@pytest.mark.parametrize(
    ("whom", "is_warned"),
    [
        ("（日本人住民のみ）", True),
        ("※外国人を除く", True),
        ("（日本人及び外国人）", False),
        ("※外国人住民を含む", False),
        ("※平成24年6月以前は外国人を含まない", False),
        ("※平成24年7月までは日本人のみ", False),
        ("（日本人のみ）※平成24年以前は3月末", True),
    ],
)
def test_a_title_that_leaves_foreigners_out_is_warned_of(read, whom, is_warned):
    table = read([[f"町丁別人口{whom}"], *made.across(TOWN)])
    assert [each["name"] for each in table.attrs["warnings"]] == ["register_break"] * is_warned
