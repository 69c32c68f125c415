"""Publishers' tables beyond the plain cross-table, and what is kept of where they come from."""

from itertools import product

import pytest
from openpyxl import Workbook

import publishers
from publishers import PLACES, count
from suikei.errors import InputError
from suikei.publish.labels import label_table
from suikei.settings.roles import ROLES
from suikei.sources.catalogue import CATALOGUE
from suikei.sources.read import read_files
from suikei.sources.requirements import read_as
from suikei.tables.tidy import write_table
from table_files import save


@pytest.fixture
def read(tmp_path):
    return lambda rows: read_files([save(rows, tmp_path / "table.csv")])


def figures(table, measure, *keys):
    return table.dropna(subset=measure).set_index(list(keys))[measure].to_dict()


def test_every_description_names_real_inputs_and_a_credit():
    for publication in CATALOGUE:
        assert set(publication.serves.split()) <= set(ROLES)
        assert f"credit_{publication.publisher}" in label_table()


@pytest.mark.parametrize(
    ("layout", "first_input"),
    [
        ("census", "census"),
        ("census_by_municipality", "municipal_census"),
        ("register_ages", "register_ages"),
        ("register_flows", "register_flows"),
        ("between", "moves_between"),
        ("moves_by_age", None),  # arrivals alone
        ("ssds", "history"),
        ("estimates_for_print", "estimates"),
        ("life_table", "regional_life_tables"),
        ("ipss_by_age", "control"),
        ("ipss_life_table", "mortality"),
        ("ipss_regional", "official_regional"),
        ("vital_births", "vital_statistics"),
        ("mergers", "municipal_changes"),
        ("tidy", None),
    ],
)
def test_a_download_says_which_input_it_is(read, layout, first_input):
    assert next(iter(read(getattr(publishers, layout)()).attrs["serves"]), None) == first_input


def test_the_municipal_census_of_2025(read):
    table = read(publishers.census_by_municipality())
    assert table.groupby("region")["population"].sum().to_dict() == {
        "05": 180,
        "05201": 120,
        "05303": 60,
    }
    assert set(table["year"]) == {2025}
    assert table.attrs["publications"] == [
        {"publisher": "census", "name": "国勢調査", "number": "2-7", "editions": [2025]}
    ]
    assert table.attrs["left_out"] == table.attrs["warnings"] == []


def test_moves_by_age_come_in_two_files_that_the_titles_tell_apart(tmp_path):
    paths = [
        save(publishers.moves_by_age(), tmp_path / "in.xlsx"),
        save(publishers.moves_by_age("他都道府県への転出者数"), tmp_path / "out.xlsx"),
    ]
    table = read_as("moves_by_age", paths).query("region != '00' and nationality == 'foreign'")
    expected = {cell: count(*cell) for cell in product(PLACES, ("male", "female"), (0, 5, 10))}
    for measure in ("in_migrants", "out_migrants"):
        assert figures(table, measure, "region", "sex", "age") == expected


def test_a_page_for_print(read):
    table = read(publishers.estimates_for_print()).query("region == '13' and sex == 'male'")
    people = 1000 * count("13", "male", 0)
    assert figures(table, "population", "year", "month", "nationality") == {
        (2019, 10, "total"): people,
        (2019, 10, "japanese"): people,
    }


def test_a_life_tables_weeks_and_months_are_not_years(read):
    table = read(publishers.life_table()).query("year == 2020 and region == '13'")
    assert figures(table, "qx", "sex", "age") == {
        ("female", 0): 0.2,
        ("female", 1): 0.5,
        ("female", 2): 1,
    }
    assert figures(table, "life_expectancy", "age") == {0: 31.7}


def test_ipss_life_tables_have_a_sheet_for_each_year_and_sex(tmp_path):
    book = Workbook()
    for (number, year), sex in product(enumerate((2020, 2021), 1), "MF"):
        sheet = book.create_sheet(f"AT7({number}){sex}")
        for row in publishers.ipss_life_table(year, ""):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    table = read_as("mortality", [tmp_path / "book.xlsx"])
    assert figures(table, "qx", "variant", "year", "sex", "age") == {
        ("high", year, sex, age): qx
        for year, sex in product((2020, 2021), ("male", "female"))
        for age, qx in enumerate([0.01, 0.02, 0.03, 1])
    }


@pytest.mark.parametrize(
    ("title", "variant", "nationality"),
    [
        ("男女年齢各歳別人口(総人口)：出生高位(死亡中位)推計", "high", "total"),
        ("男女年齢各歳別人口(日本人)：出生中位(死亡低位)推計", "medium_low", "japanese"),
        ("男女年齢各歳別日本人人口：出生低位(死亡中位)推計", "low", "japanese"),
    ],
)
def test_only_ipss_titles_give_the_variant_and_the_nationality(read, title, variant, nationality):
    table = read([[], [f"表1-9(6)　{title}　令和7(2025)年"], *publishers.ipss_by_age()[2:]])
    keys = table[["variant", "nationality", "year"]].drop_duplicates().to_numpy().tolist()
    assert keys == [[variant, nationality, 2025]]
    assert table["population"].max() == count("13", "female", 3)


def test_ipss_fertility_by_variant(read):
    table = read(publishers.ipss_tfr()).query("year == 2021")
    assert figures(table, "tfr", "variant") == {"medium": 1.2, "high": 1.4, "low": 1.1}


def test_ipss_regional_keeps_hamadori_as_one_area(read):
    heads = publishers.ipss_regional()[:2]
    areas = [(7000, "a", "", 3), (7201, 2, "福島市", 1), (7999, 9, "浜通り地域", 2)]
    rows = [
        [
            code,
            kind,
            "福島県",
            name,
            "2020年",
            *(n * k * j for k in (2, 1, 1) for j in (3, 1, 1, 1)),
        ]
        for code, kind, name, n in areas
    ]
    table = read([["日本の地域別将来推計人口（令和5(2023)年推計）"], *heads, *rows])
    assert table.groupby("region")["population"].sum().to_dict() == {
        "07": 18,
        "07201": 6,
        "07999": 12,
    }
    assert table.attrs["publications"][0]["editions"] == [2023]


def test_births_abroad_are_in_the_nations_total_and_in_no_prefecture(read):
    table = read(publishers.vital_births())
    by_region = {region: count(region, "male", 0) for region in PLACES}
    assert figures(table, "births", "region") == by_region | {"00": sum(by_region.values()) + 3}
    assert "fertility_rate" not in table
    assert "外国" in table.attrs["left_out"][0]


def test_mergers_are_read_from_sentences(read):
    table = read(publishers.mergers())
    assert table.to_numpy().tolist() == [
        ["05301", "05230", 2005],
        ["05302", "05230", 2005],
        ["05401", "05230", 2006],
        ["14209", "14150", 2010],
        ["17421", "17461", 2011],
        ["17422", "17462", 2011],
        ["22383", "22100", 2008],
    ]
    assert "19341" in table.attrs["left_out"][0]
    with pytest.raises(InputError, match=r"row 8: .*not a change that we can read"):
        read([*publishers.mergers(), ["", "", "", "2030-01-01", "甲町(05301)を廃す"]])


def test_pages_of_the_api_make_one_table_in_any_order(read, tmp_path):
    whole, pages = read(publishers.estat_api()), list(publishers.api_pages(7))
    paths = [save(page, tmp_path / f"{i}.csv") for i, page in enumerate(pages)]
    assert read_files(paths[::-1]).equals(whole)
    assert read([row for page in pages for row in page]).equals(whole)
    assert read(next(publishers.api_pages(100))).equals(whole)
    for some, message in [
        (paths[:1] + paths[2:], "values 8 to 14 are in no file"),
        (paths[:-1], "startPosition=22"),
        ([*paths, paths[1]], "in another page too"),
        ([save(pages[0][:-1], tmp_path / "cut.csv"), *paths[1:]], "cut short"),
    ]:
        with pytest.raises(InputError, match=message):
            read_files(some)


def test_a_table_of_other_things_is_refused_by_name(read):
    heads, *rows = publishers.estat_api()
    with pytest.raises(InputError, match="holds 婚姻件数"):
        read([heads[:2] + heads[3:], *(["1", "婚姻件数", *row[3:]] for row in rows[:12])])


def test_a_download_of_some_ages_is_read_but_is_no_census(tmp_path):
    rows = [row[:9] + row[10:12] if len(row) > 9 else row for row in publishers.estat()]
    path = save(rows, tmp_path / "young.csv")
    assert set(read_files([path])["age"]) == {0, 5}
    with pytest.raises(InputError, match="ages above 9 are missing"):
        read_as("census", [path])


def test_a_download_narrowed_to_some_people_is_doubted(read):
    rows = publishers.estat_api()
    table = read([["配偶関係", *rows[0]], *(["有配偶", *row] for row in rows[1:])])
    assert [warning["name"] for warning in table.attrs["warnings"]] == ["part_of_table"]


@pytest.mark.parametrize("layout", [*publishers.LAYOUTS, "municipalities", "mergers"])
def test_what_ingest_writes_is_read_again_as_the_same(read, layout, tmp_path):
    table = read(getattr(publishers, layout)())
    for name in ("again.csv", "again.parquet"):
        write_table(table, tmp_path / name)
        assert read_files([tmp_path / name]).equals(table)
