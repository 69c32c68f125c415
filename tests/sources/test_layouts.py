from itertools import product

import pytest

import publishers
from publishers import PLACES, count
from suikei.sources.read import read_files
from table_files import save


@pytest.fixture
def read(tmp_path):
    return lambda rows, **options: read_files([save(rows, tmp_path / "table.csv")], **options)


def cells(table, measure="population", **keys):
    for key, label in keys.items():
        table = table[table[key] == label]
    table = table[(table["region"] != "00") & table[measure].notna()]
    return {(row.region, row.sex, row.age): getattr(row, measure) for row in table.itertuples()}


def expected(ages):
    return {cell: count(*cell) for cell in product(PLACES, ("male", "female"), ages)}


@pytest.mark.parametrize("layout", ["tidy", "estat", "ipss_regional"])
def test_population_by_five_year_age(read, layout):
    assert cells(read(getattr(publishers, layout)()), year=2020) == expected([0, 5, 10])


def test_census_keeps_unknown_ages_and_drops_cities_repeats_and_mean_ages(read):
    table = read(publishers.census())
    assert cells(table, nationality="japanese", year=2020) == expected([0, 1, 2, -1])
    assert set(table["nationality"]) == {"total", "japanese"}
    assert table.attrs["credits"] == ["census"]


def test_register_ages_put_the_suppressed_at_the_unknown_age(read):
    unknown = {(region, sex, -1): 3 for region in PLACES for sex in ("male", "female")}
    table = read(publishers.register_ages())
    assert cells(table, nationality="foreign", year=2015) == expected([0, 5, 10]) | unknown


def test_register_flows_are_of_the_year_before(read):
    row = read(publishers.register_flows()).set_index("region").loc["13"]
    assert (row["year"], row["nationality"]) == (2019, "foreign")
    entries = ["in_migrants", "immigrants", "births", "nationality_losses", "other_additions"]
    exits = ["out_migrants", "emigrants", "deaths", "naturalisations", "other_removals"]
    assert row[entries + exits].tolist() == [
        count("13", s, a) for s in ("male", "female") for a in range(5)
    ]


def test_all_residents_other_entries_are_read_from_their_sum(read):
    row = read(publishers.register_flows_of_towns()).set_index("region").loc["13303"]
    assert (row["year"], row["nationality"]) == (2024, "total")
    entries = ["in_migrants", "immigrants", "births", "other_additions"]
    exits = ["out_migrants", "emigrants", "deaths", "other_removals"]
    assert row[entries + exits].tolist() == [
        count("13", s, a) for s in ("male", "female") for a in range(4)
    ]


def test_origins_and_destinations(read):
    found = {
        (r.origin, r.destination, r.sex): r.migrants
        for r in read(publishers.between()).itertuples()
    }
    pairs = product(PLACES, PLACES, ("male", "female"))
    assert found == {(o, d, sex): count(o, sex, int(d)) for o, d, sex in pairs if o != d}


def test_the_api_layout_has_a_column_for_each_measure(read):
    row = read(publishers.estat_api()).query("region == '47' and sex == 'male'").iloc[0]
    assert row[["year", "nationality", "births", "deaths"]].tolist() == [
        2024,
        "foreign",
        47400,
        47435,
    ]


def test_ssds_finds_the_unknown_ages_and_leaves_out_what_was_not_surveyed(read):
    table = read(publishers.ssds())
    assert cells(table) == expected([0, 5, -1])
    assert table.dropna(subset="tfr").groupby("year")["tfr"].mean().round(9).to_dict() == {
        2015: 1.5,
        2016: 1.4,
    }


def test_municipalities_do_not_overlap(read):
    table = read(publishers.municipalities())
    totals = table.groupby("region")["population"].sum().to_dict()
    assert totals == {"01": 180, "01100": 120, "01303": 60, "13": 270, "13101": 240, "13421": 30}
    assert table.set_index("region")["name"]["13101"].iloc[0] == "千代田区"


def test_ipss_tables_are_in_thousands(read):
    table = read(publishers.ipss_by_age()).query("year == 2010 and sex == 'female'")
    assert table["population"].tolist() == [count("13", "female", age) for age in range(4)]
    variants = (
        read(publishers.ipss_variants()).query("year == 2016").set_index("variant")["population"]
    )
    assert variants.to_dict() == {
        "medium_medium": 99100,
        "high_medium": 99200,
        "medium_high": 99300,
        "high_high": 99400,
    }


def test_the_mortality_and_fertility_databases(read):
    assert cells(read(publishers.JMD), "deaths") == {
        ("13", "female", 0): 10.5,
        ("13", "female", 1): 3,
        ("13", "male", 0): 12.25,
    }
    rates = read(publishers.HFD).set_index(["order", "age"])["fertility_rate"]
    assert rates.to_dict() == {
        (1, 12): 0.002,
        (1, 13): 0.02,
        (1, 14): 0.2,
        (2, 12): 0.001,
        (2, 13): 0.01,
        (2, 14): 0.1,
    }


def test_code_changes(read):
    table = read([["old_region", "new_region"], [4423, "04216"]])
    assert table.to_numpy().tolist() == [["04423", "04216"]]


def test_files_are_joined_where_they_agree(tmp_path):
    rows = publishers.tidy()
    later = [rows[0], *([2021, *row[1:]] for row in rows[1:])]
    paths = [save(rows, tmp_path / "a.csv"), save(rows + later[1:], tmp_path / "b.csv")]
    assert len(read_files(paths)) == 2 * 18
    assert read_files(paths).equals(read_files(paths[::-1]))


def test_a_suppressed_cell_is_not_zero_and_its_people_are_kept(read, caplog):
    rows = publishers.estat()
    rows[11][10] = "X"  # men of 0-4 in 01
    table = read(rows).query("region == '01' and sex == 'male'").set_index("age")["population"]
    assert table.isna()[0]
    assert table[-1] == count("01", "male", 0)
    assert "unknown age" in caplog.text
    assert cells(read(rows, fill_suppressed=True))["01", "male", 0] == 0


@pytest.mark.parametrize(
    ("legend", "value"), [("該当数値がないもの", [0]), ("データが得られないもの", [])]
)
def test_a_dash_means_what_the_legend_says(read, legend, value):
    rows = [["-", legend], ["year", "region", "births"], [2020, "01", "-"], [2020, "13", 5]]
    assert read(rows)["births"].tolist() == [*value, 5]


@pytest.mark.parametrize(("kind", "is_imputed"), [("原数値", False), ("不詳補完値", True)])
def test_only_the_title_tells_an_imputed_census_from_a_raw_one(read, kind, is_imputed):
    table = read(publishers.census2025(kind))
    assert cells(table, nationality="total", year=2025) == expected([0, 1, 2, -1])
    assert table.attrs["imputed"] is is_imputed


@pytest.mark.parametrize(
    ("title", "keys"),
    [
        ("平成22年3月31日住民基本台帳年齢別人口（都道府県別）", [2010, 3, "japanese"]),
        (
            "平成28年1月1日住民基本台帳年齢階級別人口（総計）※外国人住民数は一部非公表",
            [2016, 1, "total"],
        ),
    ],
)
def test_the_registers_title_gives_its_date_and_nationality(read, title, keys):
    table = read([[title], *publishers.register_ages()[1:]])
    assert table[["year", "month", "nationality"]].drop_duplicates().to_numpy().tolist() == [keys]


def test_a_year_to_september_is_not_a_calendar_year(read):
    assert set(read(publishers.estat_api())["month"]) == {9}
