"""`suikei init --data`, on a town's own files."""

import sys
from pathlib import Path

import pytest
from openpyxl import load_workbook

import publishers
import register_files as made
from suikei.errors import InputError
from suikei.settings import parse
from suikei.sources.file_options import FileOptions
from suikei.sources.requirements import read_as
from suikei.workflow import sources
from suikei.workflow.scenarios import resolve
from table_files import save

INIT = ("init", "work", "--data", "data")
DATES = ["2020-09-30", "2021-09-30"]


@pytest.fixture(autouse=True)
def data(tmp_path):
    (tmp_path / "data").mkdir()
    for year in (20, 21):
        save(made.across(made.people(year), title=""), tmp_path / f"data/town{year}09.csv")
    return tmp_path / "data"


def ingested(role):
    """As a run in the working folder would."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir("work")
        settings = resolve(parse.read_layers(Path("config.yaml")), [])[0]
        stated = sources.stated(role, settings)
        options = {path: FileOptions.from_words("", **words) for path, words in stated.items()}
        return read_as(role, sources.find(settings, Path())[0][role], options)


def dates():
    return ingested("town_register")["date"].unique().tolist()


def test_unconfirmed_dates_stop_a_run_with_the_cure_that_init_gave(suikei):
    status, said = suikei(*INIT)
    cure = "--replace --date-in-name YYMM --day last"
    assert (status, cure in said, "town2109.csv: 2021-09-30" in said) == (0, True, True)
    with pytest.raises(InputError, match=cure):
        dates()
    suikei(*INIT, *cure.split())
    assert dates() == DATES


def test_a_flag_confirms_or_corrects_the_dates(suikei):
    suikei(*INIT, "--yes")
    assert dates() == DATES
    suikei(*INIT, "--replace", "--date-in-name", "townYYMM", "--day", "1")
    assert dates() == ["2020-09-01", "2021-09-01"]


def test_a_console_is_asked(suikei, monkeypatch):
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr("builtins.input", lambda question: "y")
    suikei(*INIT)
    assert dates() == DATES


@pytest.mark.parametrize(("language", "name"), [("ja", "区域"), ("en", "groups")])
def test_templates_are_harmless_until_filled_and_then_kept(suikei, language, name):
    suikei(*INIT, "--yes", "--language", language)
    for role in ("district_groups", "district_changes", "estates", "need_rates"):
        table = ingested(role)
        assert (len(table), table.attrs["warnings"]) == (0, [])
    book = load_workbook(path := f"work/{name}.xlsx")
    assert [cell.value for cell in book.active["A"][2:]] == made.NAMES
    book.active["B3"] = "東小"
    book.save(path)
    suikei(*INIT, "--yes", "--replace")
    assert ingested("district_groups").to_numpy()[:, 1:].tolist() == [["東小", made.NAMES[0], 1]]


def test_a_mixed_folder(suikei, data):
    save(publishers.census(), data / "census.csv")
    save("町丁名,小学校区\n川端,東小\n", data / "a.csv")
    save("項目,性別,年齢,率\n介護,男,65+,0.1\n", data / "b.csv")
    assert suikei(*INIT, "--yes")[0] == 0
    assert dates() == DATES
    roles = ("district_groups", "need_rates", "estates")
    assert [len(ingested(role)) for role in roles] == [1, 1, 0]
    assert "region" in ingested("census")


def test_two_wards_in_one_folder_are_refused(suikei, data):
    save(made.across(made.people(1, ["山手", "谷戸"]), title=""), data / "ward2109.csv")
    status, said = suikei(*INIT, "--yes")
    assert (status, "a folder of its own" in said) == (1, True)
    assert not Path("work/config.yaml").exists()
