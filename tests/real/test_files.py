"""The real files, against the totals that their publishers print."""

import pandas as pd
import pytest

from suikei.errors import InputError
from suikei.sources.areas import city_of
from suikei.sources.files import read_sheets
from suikei.sources.read import read_files
from suikei.sources.requirements import read_as
from support import DATA, JAPAN, needs_data, run_script

pytestmark = needs_data
PUBLISHED = JAPAN / "published"
PREFECTURES = "region != '00' and region.str.len() == 2"
COLLECTED = DATA / "collected"
EVERYONE = "nationality == 'total'"
JAPAN_ALONE = "region == '00'"


@pytest.mark.parametrize(
    ("name", "rows", "measure", "total"),
    [
        ("estimates2024_table1.xlsx", EVERYONE, "population", 123_802_000),
        ("estimates2024_table1.xlsx", "nationality == 'japanese'", "population", 120_296_000),
        ("estimates2015_table1.xls", f"year == 2015 and {EVERYONE}", "population", 127_095_000),
        ("estimates2015_table1.xls", "nationality == 'japanese'", "population", 125_319_000),
        ("migration2024_wakayama_in.csv", "region == '30'", "in_migrants", 19_532),
        ("census_series_wakayama.csv", "region == '30'", "population", 922_584),
        ("vital_table4-1.csv", "year == 2021", "births", 811_622),
        ("vital_table4-1.csv", "year == 2021", "tfr", 1.30),
        ("vital_table4-6.csv", "year == 2023", "births", 727_288),
        ("vital_table4-6.csv", "year == 2023 and age == 30", "fertility_rate", 0.0908),
        ("life_table_saved_again.xlsx", "age == 100", "qx", 1),
        (
            "dashboard_births.csv",
            f"year == 2023 and nationality == 'japanese' and {JAPAN_ALONE}",
            "births",
            727_288,
        ),
    ],
)
def test_an_unusual_layout_gives_its_printed_total(name, rows, measure, total):
    table = read_files([DATA / "refused" / name])
    rounding = 10_000 if name.startswith("estimates") else 1e-9  # of 202 figures in thousands
    assert table.query(rows)[measure].sum() == pytest.approx(total, abs=rounding)
    assert not table.attrs["warnings"]


@pytest.mark.parametrize("pattern", ["published/*", "published/*/*", "tidy/*"])
def test_every_file_is_read(pattern):
    paths = sorted(path for path in JAPAN.glob(pattern) if path.is_file())
    assert paths
    for path in paths:
        table = read_files([path])
        assert len(table) > 1, path
        assert not table.attrs["warnings"], path


@pytest.mark.parametrize(
    ("name", "rows", "measure", "total"),
    [
        ("1602stnen.xls", f"{PREFECTURES} and {EVERYONE}", "population", 128_066_211),
        ("1604ssnen.xls", f"region.str.len() == 5 and {EVERYONE}", "population", 128_066_211),
        ("census2020_table1-1-1_title_cut.csv", JAPAN_ALONE, "population", 126_146_099),
        ("census2020_table1-1-1_database.csv", "region.str.len() == 5", "population", 126_146_099),
        (
            "census2020_table2-1-1_database.csv",
            f"{PREFECTURES} and age == 0",
            "population",
            831_824,
        ),
        ("ipss2017_table2-9a.xls", "variant == 'high' and year == 2065", "population", 94_903_609),
        ("ipss2017_pyramid.xls", "year == 2020", "population", 125_324_842),
        ("c01.csv", f"{PREFECTURES} and year == 1920", "population", 55_963_053),
        ("c02.csv", "year == 1920", "population", 55_963_053),
        ("dashboard_*", f"{PREFECTURES} and year == 2025", "population", 123_049_524),
        ("SSDSE-*", f"region == '01' and year == 2020 and {EVERYONE}", "population", 5_224_614),
        ("vital_births_national.csv", "year == 2023", "births", 727_288),
        ("vital2021_*", "region == '47' and year == 2021", "tfr", 1.80),
        ("migration2019_*", f"region == '47' and {EVERYONE}", "net_internal_migrants", 695),
        (
            "migration_rates_english.csv",
            f"region == '01' and year == 2024 and sex == 'male' and {EVERYONE}",
            "in_migration_rate",
            0.0134,
        ),
        (
            "tokyo2026_*",
            f"region != '13' and year == 2026 and {EVERYONE}",
            "population",
            14_077_552,
        ),
        ("life_table2020_*", "region == '09' and sex == 'male'", "life_expectancy", 81.00),
        ("life_table2020_*", "year == 2020 and age == 0", "qx", 0.00244),
    ],
)
def test_files_as_people_have_them(name, rows, measure, total):
    table = read_files(sorted(COLLECTED.glob(name)))
    assert table.query(rows)[measure].sum() == pytest.approx(total, rel=1e-7)


@pytest.mark.parametrize(
    ("path", "year", "everyone", "japanese"),
    [
        (COLLECTED / "estimates2023_table1.xlsx", 2023, 124_352, 121_193),
        (COLLECTED / "estimates2019_table1.xls", 2019, 126_167, 123_731),
        (COLLECTED / "estimates2019_table2.xlsx", 2019, 126_167, 123_731),
        (PUBLISHED / "estimates_table001_from2020.csv", 2020, 126_146, 123_399),
    ],
)
def test_estimates_in_rounded_thousands(path, year, everyone, japanese):
    table = read_files([path]).query(f"{JAPAN_ALONE} and year == {year} and month == 10")
    thousands = (table.groupby("nationality")["population"].sum() / 1000).to_dict()
    assert thousands == pytest.approx({"total": everyone, "japanese": japanese}, abs=10)


@pytest.mark.parametrize(
    ("name", "role", "reason"),
    [
        ("border_crossings_api.csv", "foreign_inflow", "border crossings"),
        ("life_expectancy_user_made.csv", "history", "what the figures are"),
        ("census2020_table2-1-1_database.csv", "census", "ages above 14 are missing"),
        ("migration_rates_english.csv", "moves_by_age", "rates, where counts are needed"),
    ],
)
def test_files_that_are_refused_for_the_true_reason(name, role, reason):
    with pytest.raises(InputError, match=reason):
        read_as(role, [COLLECTED / name])


def test_mergers_lead_from_the_municipalities_of_2000_to_those_of_2020():
    changes = read_files([PUBLISHED / "municipal_mergers.csv"])
    new_code = dict(zip(changes["old_region"], changes["new_region"], strict=True))
    census = COLLECTED / "census2020_table1-1-1_database.csv"
    # The census lists each former municipality below the one that it is now part of.
    now, checked = None, 0
    for row in read_sheets(census)[0].rows[13:]:
        code, name = row[2:4]
        if "旧" not in name:
            now = city_of(code)
        elif code.isdigit() and code != "19341":  # that village was divided
            while code in new_code:
                code = new_code[code]
            assert city_of(code) == now, name
            checked += 1
    assert checked > 1500


@pytest.mark.parametrize(
    ("name", "rows", "measure", "total"),
    [
        (
            "census2020_table2-1.xlsx",
            f"{PREFECTURES} and nationality == 'total'",
            "population",
            126_146_099,
        ),
        (
            "census2020_table2-1.xlsx",
            f"{PREFECTURES} and nationality == 'japanese'",
            "population",
            121_541_155,
        ),
        (
            "census2020_table2-1.xlsx",
            f"{PREFECTURES} and nationality == 'total' and age == -1",
            "population",
            2_931_838,
        ),
        ("census2020_table2-7-1.csv", "region.str.len() == 5", "population", 126_146_099),
        (
            "ssds_prefectures_part*",
            f"{PREFECTURES} and nationality == 'total' and year == 2010",
            "population",
            128_057_352,
        ),
        ("migration2025_table2.xlsx", "nationality == 'total'", "migrants", 2_515_731),
        ("migration2025_table2.xlsx", "nationality == 'foreign'", "migrants", 367_402),
        (
            "migration2010-2025_table1.csv",
            f"{PREFECTURES} and nationality == 'total' and year == 2025",
            "in_migrants",
            2_515_731,
        ),
        ("register/*gtnen*", f"{PREFECTURES} and year == 2021", "population", 2_811_543),
        ("register/*gtjin*", f"{PREFECTURES} and year == 2020", "births", 18_523),
        ("register_to2012/*tnen*", f"{PREFECTURES} and year == 2010", "population", 127_057_860),
        ("register_municipal/23*", "region.str.len() == 5", "population", 122_423_038),
        ("vital_births_prefectures.csv", f"{JAPAN_ALONE} and year == 2024", "births", 686_173),
        ("foreign_residents.csv", "year == 2025 and month == 6", "population", 3_956_619),
        ("ipss2018_regional.csv", f"{PREFECTURES} and year == 2020", "population", 125_324_842),
        (
            "ipss2017_table10-1.xls",
            "variant == 'medium_medium' and year == 2020",
            "population",
            125_324_842,
        ),
    ],
)
def test_totals(name, rows, measure, total):
    assert read_files(sorted(PUBLISHED.glob(name))).query(rows)[measure].sum() == total


def test_flows_by_age_meet_both_tables(tmp_path):
    by_age, output = JAPAN / "tidy/migration2025_by_age.csv", tmp_path / "flows.csv"
    run_script(
        "estimate_flows",
        "--od",
        PUBLISHED / "migration2025_table2.xlsx",
        "--by-age",
        by_age,
        "--output",
        output,
    )
    flows, margins = (
        pd.read_csv(output),
        pd.read_csv(by_age).set_index(["region", "nationality", "sex", "age"]),
    )
    assert flows["migrants"].sum() == pytest.approx(2_515_731)
    for end, column in (("origin", "out_migrants"), ("destination", "in_migrants")):
        sums = flows.rename(columns={end: "region"}).groupby(margins.index.names)["migrants"].sum()
        assert (sums - margins[column]).abs().max() < 2
