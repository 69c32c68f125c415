import json
import re
import shutil
import string
import zipfile

import numpy as np
import pytest
from openpyxl import load_workbook

from suikei.errors import InputError
from suikei.publish import rounding
from suikei.publish.labels import Words, label_table
from suikei.publish.sheets import Table, legal_names, write_book
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from support import run_script
from workbooks import assert_agrees_with_the_model, assert_fit_for_excel, figures, sheets

FORMULA = '=HYPERLINK("x") <b>&'


def export(folder, settings, scenario="medium", more=()):
    files = [
        word
        for name in ("population", "components", "indicators")
        for word in (f"--{name}", folder / f"{name}.parquet")
    ]
    files += more
    outputs = ["--output", folder / "tables.xlsx", "--csv", folder / "tables.csv"]
    return run_script(
        "export", *files, *outputs, "--settings", json.dumps(settings), f"--scenario={scenario}"
    )


@pytest.fixture
def copy(sample, tmp_path):
    return shutil.copytree(sample / "medium", tmp_path / "medium")


def test_the_sample_read_back_agrees_with_the_model(sample):
    assert_agrees_with_the_model(sample / "medium")


def test_every_output_of_the_sample_says_so(sample):
    notice = label_table()["sample_notice"]
    for path in sample.rglob("*.xlsx"):
        assert all(notice["ja"] in str(rows) for rows in sheets(path).values()), path
    households = set((sample / "medium").glob("households.*"))  # the sample has none to mark
    assert len((sample / "medium/households.csv").read_bytes().splitlines()) == 1
    for path in [
        *set((sample / "medium").iterdir()) - households,
        sample / "report.html",
        sample / "analysis/summary.csv",
    ]:
        assert path.suffix == ".xlsx" or any(
            notice[each].encode() in path.read_bytes() for each in ("ja", "en")
        ), path


def test_the_workbook_is_set_up_to_be_read_and_printed(sample):
    book = load_workbook(sample / "medium/tables.xlsx")
    links = [
        cell.hyperlink.location for row in book.worksheets[0] for cell in row if cell.hyperlink
    ]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]
    assert "01_北海道" in book.sheetnames
    for sheet in book.worksheets[1:]:
        assert (
            sheet.freeze_panes and sheet.print_title_rows and int(sheet.page_setup.paperSize) == 9
        )
        assert not any(
            cell.data_type == "f"
            or (
                cell.data_type == "n"
                and cell.value
                and cell.row > 6
                and cell.number_format == "General"
            )
            for row in sheet
            for cell in row
        )
    assert sum(len(sheet._charts) for sheet in book) == 3
    assert (sample / "medium/tables.csv").read_bytes().startswith(b"\xef\xbb\xbfyear,")


def test_english_in_chosen_years_with_users_text_as_text(copy):
    publish = {
        "years": [2023, 2050],
        "title": FORMULA,
        "notes": ["@note\x07"],
        "sources": ["+ours", "ipss"],
    }
    assert export(copy, {"language": "en", "publish": publish}, "=1+1").returncode == 0
    assert_agrees_with_the_model(copy, "en")
    book = sheets(copy / "tables.xlsx")
    assert figures(book["13_Tokyo"], 3)[0] == [2020, 2023, 2050]
    assert not re.search("[ぁ-ヶ一-龥]", str(book))
    assert {FORMULA, "=1+1", "@note ", "+ours"} <= {cell for row in book["Cover"] for cell in row}
    with zipfile.ZipFile(copy / "tables.xlsx") as package:
        assert not any(
            b"<f>" in package.read(name) for name in package.namelist() if "worksheets/" in name
        )


def test_an_old_date_on_the_cover_is_warned_of(copy):
    assert "[old_cover]" in export(copy, {"publish": {"date": "2016年3月", "years": [2030]}}).stderr


def test_the_same_results_give_the_same_bytes(copy, sample):
    more = ["--checks", copy / "checks.json", "--households", copy / "households.parquet"]
    assert export(copy, {}, more=more).returncode == 0
    assert (copy / "tables.xlsx").read_bytes() == (sample / "medium/tables.xlsx").read_bytes()


def test_nan_and_a_year_that_was_not_projected_are_refused_and_the_old_workbook_stays(copy):
    before = (copy / "tables.xlsx").read_bytes()
    assert "2099 is not projected" in export(copy, {"publish": {"years": [2099]}}).stderr
    population = Cube.read(copy / "population.parquet")
    population["population"][3, 0, 0, 0, 0] = np.inf
    population.write(copy / "population.parquet")
    assert "NaN or infinity" in export(copy, {}).stderr
    assert (copy / "tables.xlsx").read_bytes() == before
    with pytest.raises(InputError, match="nan"):
        write_book(
            [Table("a", "a", [["x", "y"]], [["z", float("nan")]], 1)], copy / "new.xlsx", "en"
        )
    assert not list(copy.glob("*new.xlsx"))


def test_sheet_names_are_legal_and_distinct():
    names = legal_names(["a/b", "A:B", "長" * 40, "長" * 41, "History", "'", ""])
    assert len({name.lower() for name in names} - {"history"}) == 7
    assert all(0 < len(name) <= 31 and not re.search(r"[\\/?*\[\]:']", name) for name in names)


@pytest.mark.parametrize("seed", range(5))
def test_rounding_stays_within_one_person_in_both_directions(seed):
    values = np.random.default_rng(seed).exponential(3, (4, 30, 12)) * (np.arange(12) > 0)
    totals = rounding.across(values.sum(axis=-1))
    whole = rounding.split(totals, values)
    np.testing.assert_array_equal(whole.sum(axis=-1), totals)
    assert np.abs(whole - values).max() < 1
    assert np.abs((whole - values).sum(axis=-2)).max() < 1.001
    assert not whole[..., 0].any()


def test_both_languages_have_every_label_with_the_same_blanks():
    for row in label_table().values():
        blanks = [
            {name for _, name, _, _ in string.Formatter().parse(row[each]) if name}
            for each in ("ja", "en")
        ]
        assert row["ja"] and row["en"] and blanks[0] == blanks[1], row
    assert [Words(Settings()).era(year) for year in (1985, 1989, 2019, 2070)] == [
        "昭和60年",
        "平成元年",
        "令和元年",
        "令和52年",
    ]


def test_nothing_is_left_to_excels_defaults(sample):
    paths = list(sample.rglob("*.xlsx"))
    assert paths
    for path in paths:
        assert_fit_for_excel(path)
