"""Explaining a difference from the folders that the workflow wrote."""

import json
import shutil
import sys
from contextlib import chdir

import openpyxl
import pandas as pd
import pytest

import small_country as country
from planned import call_script, planned_jobs
from suikei import cli
from suikei.errors import InputError
from suikei.settings.migration import Migration
from suikei.tables.tidy import to_table
from suikei.workflow.recorded import BEFORE_THE_SETTING, read_projection
from support import ROOT
from workbooks import assert_fit_for_excel, figures, sheets

RELEASES = [ROOT / "tests/promises" / name / "stored" for name in ("6ebf5c7", "d0c1c27")]
PARTS = ["base", "fertility", "mortality", "internal", "international"]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explain")
    axes = {"year": [2025, 2030], "sex": country.SEXES, "age": country.GROUPS, "region": ["00"]}
    tables = country.inputs() | {"control": to_table(axes, population=1e5)}
    inputs = country.write_inputs(folder / "data", tables)
    control = inputs.pop("control")
    config = {
        "inputs": inputs,
        "step": 5,
        "end_year": 2030,
        "scenarios": {
            "fewer": {"fertility": {"variant": "low"}},
            "mixed": {
                "fertility": {"variant": "low"},
                "migration": {"model": "rogers"},
                "inputs": {"control": control},
            },
        },
    }
    targets = ["fewer/difference.xlsx", "mixed/difference.xlsx", "fewer/tables.xlsx"]
    with chdir(folder):
        for rule, _, words in planned_jobs(config, [f"results/{name}" for name in targets]):
            call_script(rule, *words)
    return folder / "results"


@pytest.fixture
def moved(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "moved")


def persons(path):
    table = pd.read_csv(path, dtype={"region": str}, encoding="utf-8-sig")
    return table.pivot(index="region", columns="item", values="persons")


def test_fertility_alone_is_published_as_fertility_alone(finished):
    table = persons(finished / "fewer/difference.csv")
    published = pd.read_csv(finished / "fewer/tables.csv").query("year == 2030")
    assert list(table["after"][1:]) == list(published.groupby("region")["population"].sum())
    assert (table["fertility"] == table["after"] - table["before"]).all()
    assert (table["fertility"] < 0).all() and "other" not in table
    assert (table[PARTS].drop(columns="fertility") == 0).all(axis=None)


def test_whole_persons_add_up_both_ways_and_the_workbook_has_them(finished):
    table, parts = persons(finished / "mixed/difference.csv"), [*PARTS, "method", "other"]
    assert table.loc["00", "after"] == 2 * 21 * 1e5
    assert (table[parts].sum(axis=1) == table["after"] - table["before"]).all()
    assert (table.loc["00"] == table[1:].sum()).all()
    book = finished / "mixed/difference.xlsx"
    _, _, counts, percent = sheets(book).values()
    assert (figures(counts, 2)[2] == table[["before", "after", "difference", *parts]]).all(
        axis=None
    )
    expected = 100 * table[["difference", *parts]].div(table["before"], axis=0)
    assert figures(percent, 2)[2] == pytest.approx(expected.to_numpy())
    assert [len(sheet._charts) for sheet in openpyxl.load_workbook(book)] == [0, 1, 0, 1]
    assert_fit_for_excel(book)


def test_the_command_takes_moved_results_a_year_and_a_language(moved, monkeypatch):
    monkeypatch.chdir(moved.parent)
    words = ["suikei", "explain", "moved", "moved/fewer", "--year", "2025", "--language", "en"]
    monkeypatch.setattr(sys, "argv", words)
    assert cli.main() == 0
    total = pd.read_parquet(moved / "medium/population.parquet").query("year == 2025")
    before = round(total["population"].sum())
    assert persons("difference.csv").loc["00", "before"] == before
    assert f"in 2025 is {before:,} before" in str(sheets("difference.xlsx")["Cover"])


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("incomplete", "is damaged"),
        ("damaged", "is damaged"),
        ("deleted", r"fertility.*parquet is missing"),
        ("stale", "out of date"),
        ("elsewhere", "Name a scenario's folder"),
    ],
)
def test_a_folder_that_cannot_be_explained_is_refused(moved, fault, message):
    path = moved / "fewer/record.json"
    record = json.loads(path.read_bytes())
    if fault == "incomplete":
        path.write_text(json.dumps({"settings": record["settings"]}), encoding="utf-8")
    elif fault == "damaged":
        path.write_text("{", encoding="utf-8")
    elif fault == "deleted":
        (path.parent / record["assumptions"]["fertility"]).unlink()
    elif fault == "stale":
        shutil.copy(moved / "medium/population.parquet", path.parent)
    else:
        path.unlink()
    with pytest.raises(InputError, match=message):
        call_script("explain", moved, path.parent, "--output", moved / "why.xlsx")
    assert not list(moved.glob("why.*"))


def test_releases_are_explained_against_each_other_in_either_order(tmp_path):
    call_script("explain", *RELEASES, "--output", tmp_path / "forth.xlsx")
    call_script("explain", *RELEASES[::-1], "--output", tmp_path / "back.xlsx")
    forth, back = persons(tmp_path / "forth.csv"), persons(tmp_path / "back.csv")
    for column, folder in zip(("before", "after"), RELEASES, strict=True):
        stored = pd.read_parquet(folder / "medium/population.parquet").query("year == 2025")
        assert forth.loc["00", column] == round(stored["population"].sum())
    parts = [*PARTS, "method"]
    assert (forth[parts].sum(axis=1) == forth["after"] - forth["before"]).all()
    assert forth["method"].any() and (forth[parts] + back[parts]).abs().max(axis=None) <= 2


def test_the_first_releases_assumptions_are_found_among_others(tmp_path):
    folder = shutil.copytree(RELEASES[0], tmp_path / "old")
    own = next(folder.glob("assumptions/fertility/*"))
    for digest in ("0" * 10, "f" * 10):
        own.with_name(f"medium-{digest}.parquet").write_bytes(b"of an earlier run")
    assert read_projection(folder).earlier_release == "0.1.0"
    own.unlink()
    with pytest.raises(InputError, match=f"{own.name} is missing"):
        read_projection(folder)


@pytest.mark.parametrize("folder", RELEASES)
def test_a_setting_that_a_release_lacked_does_not_take_todays_default(folder):
    recorded = json.loads((folder / "medium/record.json").read_bytes())["settings"]["migration"]
    assert set(Migration.model_fields) <= {*recorded, *BEFORE_THE_SETTING}
    migration = read_projection(folder).settings.migration
    assert (migration.model, migration.lasting_share) == ("pool", 1)
    assert migration.without_shocks == ("without_shocks" in recorded)
