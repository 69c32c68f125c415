"""The real files, against the totals that their publishers print."""

import pandas as pd
import pytest

from suikei.sources.read import read_files
from support import JAPAN, needs_data, run_script

pytestmark = needs_data
PUBLISHED = JAPAN / "published"
PREFECTURES = "region != '00' and region.str.len() == 2"


READ = """
    published/census2020_* published/ssds_* published/estimates_national_by_age.csv
    published/estimates_prefectures.csv published/estimates2024_* published/migration*
    published/register/* published/jmd/* published/hfd/* published/ipss* tidy/ipss2023_*
    tidy/migration2025_by_age.csv tidy/life_expectancy_prefectures.csv
    tidy/census2005-2015_municipalities.csv
""".split()  # noqa: SIM905


@pytest.mark.parametrize("pattern", READ)
def test_every_file_is_read(pattern):
    paths = sorted(JAPAN.glob(pattern))
    assert paths
    for path in paths:
        assert len(read_files([path])) > 10, path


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
