"""Files that the user may take for inputs, though the run does not read them."""

import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

from suikei.language import localised
from suikei.publish.sheets import Table, write_book
from suikei.workflow import overlooked
from suikei.workflow.plan import Plan

INPUTS = {"town_register": ["台帳/r04.csv", "台帳/r05.csv"], "estates": "homes.csv"}
SETTINGS = {"data_dir": ".", "inputs": INPUTS}


def put(name, text="a,b\n"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8-sig")


def book(name, title="出生率（inputs.fertility）", is_edited=False):
    write_book([Table("rates", title, [["age", "rate"]], [[20, 0.1]], 1, "0.0")], Path(name), "en")
    if is_edited:
        load_workbook(name).save(name)


def said(**settings):
    return [localised(text, "en") for text in overlooked.warnings(Plan(SETTINGS | settings))]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """As `suikei init` leaves it."""
    monkeypatch.chdir(tmp_path)
    for name in ("台帳/r04.csv", "台帳/r05.csv", "台帳/aside.xlsx", "homes.csv"):
        put(name)
    put("files.csv", "File,Table\nr04.csv,\nr05.csv,\naside.xlsx,\n")
    assert said() == []


@pytest.mark.parametrize("name", ["台帳/r06.csv", "台帳/r06.XLS", "homes_filled.xlsx"])
def test_a_table_that_has_come_since_init_is_named(name):
    put(name)
    (text,) = said()
    assert Path(name).name in text and "--replace" in text and "aside" not in text
    Path("files.csv").unlink()  # with settings written by hand, nothing tells what is new
    assert said() == []


def test_other_files_are_not(tmp_path):
    for name in ("~$homes.xlsx", "memo.docx", "a.yaml.txt", "plan_b.xlsx", "elsewhere/other.csv"):
        put(name)
    put("plan_b.yaml", "inputs: {estates: plan_b.xlsx}")
    put("elsewhere/own.csv")
    put("difference.csv", "year,region,name,item,persons,percent\n")
    book("copy_of_tables.xlsx", "Projection", is_edited=True)
    assert said(inputs=INPUTS | {"need_rates": "elsewhere/own.csv"}) == []


@pytest.mark.parametrize("name", ["results/medium/editable/fertility.xlsx", "mine.xlsx"])
def test_an_edited_assumption_that_no_setting_names(name):
    book(name)
    assert said() == []
    book(name, is_edited=True)
    (text,) = said()
    assert Path(name).name in text and "`inputs: {fertility: " in text
    assert said(inputs=INPUTS | {"need_rates": name}) == []


def test_a_namesake_in_the_working_folder_that_differs():
    shutil.copytree("台帳", "data/台帳")
    shutil.move("homes.csv", "data")
    assert said(data_dir="data") == []
    put("台帳/r05.csv", "edited")
    (text,) = said(data_dir="data")
    assert f"{Path('data/台帳/r05.csv')} is read" in text


def test_a_copied_scenario_that_was_left_as_it_was():
    high, low = ({"fertility": {"variant": variant}} for variant in ("high", "low"))
    plan = Plan({"scenarios": {"a": high, "b": low, "c": high, "d": None}})
    assert [localised(text, "en")[:32] for text in plan.warnings] == [
        "The scenario c is the same as a."
    ]
    assert plan.same_as_medium == ["d"]
