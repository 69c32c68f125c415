"""A run of a town's districts, alone or beside the nation."""

import json
import re

import pandas as pd
import pytest

from planned import planned_jobs
from suikei.cli import _command as main
from suikei.errors import InputError
from suikei.workflow.scenarios import resolve
from support import ROOT
from workbooks import by_year, sheets

TOWN = {"inputs": {"town_register": "a.csv"}}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_sample_town_is_checked_and_run_alone_and_marked_in_every_output(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.setenv("SUIKEI_LANGUAGE", "ja")
    options = ["--configfile", str(ROOT / "config/districts.yaml")]
    assert main(["check", *options]) == 0
    said = capsys.readouterr().out
    assert "8年先まで" in said and "census" not in said
    assert main(["run", *options]) == 0
    said, folder = capsys.readouterr().out, tmp_path / "results/districts"
    people = pd.read_csv(folder / "population.csv")
    total = round(people.query("date == '2035-04-01'")["population"].sum())
    assert f"2035年 {total:,}人" in said and "見本" in said and "districts/tables.xlsx" in said
    assert not (tmp_path / "results/medium").exists()
    for name in ("population.csv", "backtest.csv", "errors.json", "checks.json"):
        assert "Sample: a made-up town" in (folder / name).read_text(encoding="utf-8")
    pages = sheets(folder / "tables.xlsx")
    assert all("見本：架空の町" in str(rows[:3]) for rows in pages.values())
    assert by_year(pages, "町丁_総人口")["合計", "総人口"][2035] == total
    assert ("山里4丁目", "総人口") not in by_year(pages, "町丁_総人口")
    assert by_year(pages, "日常生活圏域_年齢別")["東部", "要介護認定者"][2035] > 0
    test = pd.read_csv(folder / "backtest.csv").query("level == 'district'").iloc[0]
    shown = next(rows for name, rows in pages.items() if name.endswith("過去での検証"))
    first = next(row for row in shown if row[:2] == ["総人口", "1年後"])
    assert first[7:9] == [test["error"], test["plain_error"]]


@pytest.mark.parametrize("target", ["all", "trial"])
def test_with_a_census_too_both_are_projected(tmp_path, target):
    (tmp_path / "a.csv").touch()
    settings = {"data_dir": ".", "districts": {"years": 6}} | TOWN
    alone = planned_jobs(settings, [target])
    assert [job.rule for job in alone] == ["ingest", "districts", "export_districts"]
    given = json.loads(alone[1].words[alone[1].words.index("--settings") + 1])
    assert given["districts"]["years"] == 6
    settings["inputs"] = TOWN["inputs"] | {"census": "a.csv"}
    assert {"export_districts", "check"} <= {job.rule for job in planned_jobs(settings, [target])}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (TOWN | {"end_year": 2040}, "`end_year` has no effect on a town's register"),
        (TOWN | {"fertility": {"variant": "low"}}, "`fertility.variant` has no effect"),
        (TOWN | {"scenarios": {"low": {}}}, "`scenarios` has no effect"),
        (TOWN | {"publish": {"years": [2030]}}, "`publish.years` has no effect"),
        (TOWN | {"outputs": ["report"]}, "`outputs` has no effect"),
        ({"inputs": TOWN["inputs"] | {"fertility": "b.csv"}}, "`inputs.fertility` has no effect"),
        (
            {"districts": {"years": 5}},
            "`districts.years` has effect only with inputs.town_register",
        ),
        ({"inputs": {"census": "a", "estates": "b"}}, "`inputs.estates` has effect only with"),
        (TOWN | {"districts": {"sample": True}}, "takes no `inputs`"),
        (
            {
                "inputs": TOWN["inputs"] | {"census": "b.csv"},
                "scenarios": {"x": {"districts": {"years": 5}}},
            },
            "`districts` is the same for all scenarios",
        ),
    ],
)
def test_a_setting_that_would_be_ignored_is_refused(settings, message):
    with pytest.raises(InputError, match=re.escape(message)):
        resolve(settings, [])


def test_a_town_alone_takes_what_its_steps_use_but_has_no_visions():
    own = {"publish": {"issuer": "教育委員会"}, "data_cutoff": 2020, "language": "en"}
    assert resolve(TOWN | own, [])[0].is_of_districts_alone
    with pytest.raises(InputError, match="`visions` has no effect"):
        resolve(TOWN, [], ["秋田県"])
