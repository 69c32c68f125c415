"""What earlier runs left, inputs from the future, and where a bad year was typed."""

import os
import time

import pytest

from planned import dry_run
from suikei.cli import levers
from suikei.errors import InputError
from suikei.workflow import batches, out_of_date, scenarios
from suikei.workflow.command_line import Given


def written(folder, names, when):
    for path in (paths := {folder / name for name in names.split()}):
        path.parent.mkdir(exist_ok=True)
        path.touch()
        os.utime(path, (when, when))
    return paths


def test_what_is_not_asked_for_or_is_behind_is_named_and_kept(tmp_path):
    old = written(tmp_path, "report.html high/checks.json analysis/summary.csv mine/a.xlsx", 100)
    old |= written(tmp_path, "medium/difference.csv visions/05.xlsx visions/~$05.xlsx", 100)
    behind = written(tmp_path, "medium/assumptions.xlsx", 100)
    made = written(tmp_path, "medium/checks.json medium/tables.xlsx", 200)
    later = written(tmp_path, "medium/migration_change.csv visions/37.xlsx", 300)
    asked = made | behind | {tmp_path / "visions/37.xlsx"}
    stale = out_of_date.mark(tmp_path, ["medium"], asked, made)
    names = (
        "report.html visions/05.xlsx analysis high medium/assumptions.xlsx medium/difference.csv"
    )
    assert stale == [tmp_path / name for name in names.split()]
    note = tmp_path / "OUT_OF_DATE.txt"
    assert note.read_text(encoding="utf-8-sig").splitlines()[2:] == names.split()
    assert all(path.exists() for path in old | behind | later)
    assert not out_of_date.mark(tmp_path, ["medium"], asked, made | old | behind)
    assert not note.exists()


def test_households_that_a_run_left_behind_are_named(tmp_path):
    (households,) = written(tmp_path, "medium/households.csv", 100)
    made = written(tmp_path, "medium/checks.json", 200)
    assert out_of_date.mark(tmp_path, ["medium"], made, made) == [households]


def test_a_vision_by_command_holds_until_the_settings_change(tmp_path):
    batches.note(["05"], tmp_path, "first")
    batches.note(["37"], tmp_path, "first", by_command=True)
    assert batches.current(tmp_path, "first", by_command_only=True) == ["37"]
    assert batches.current(tmp_path, "second", by_command_only=False) == []


def test_no_job_waits_for_a_file_from_the_future(sample, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    inputs = {path.stem: path.name for path in (sample / "sample").iterdir()}
    for name in inputs.values():
        (tmp_path / name).write_bytes((sample / "sample" / name).read_bytes())
    os.utime("census.csv", (time.time() + 30_000,) * 2)
    jobs = dry_run({"data_dir": ".", "inputs": inputs})
    waited = {str(path) for job in jobs for path in job.input}
    assert "history.csv" in waited
    assert "census.csv" not in waited


def test_a_bad_year_is_given_its_line_and_scenario(tmp_path):
    path = tmp_path / "mine.yaml"
    lines = ["language: en", "scenarios:"]
    for name, year in (("sound", 2030), ("early", 2019)):
        lines += [f"  {name}:", "    local:", f"      秋田県: {{tfr: {{{year}: 1.8}}}}"]
    path.write_text("\n".join(lines), encoding="utf-8")
    text = levers.located("ERROR: local.05.tfr: 2019 is too early", Given([path]))
    assert text == f"ERROR: {path}, line 8 (scenario early): local.05.tfr: 2019 is too early"


def test_a_heading_that_became_a_scenario_is_told_to_be_indented(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("language: en\nscenarios:\n  mine:\n  fertility: {variant: low}\n", "utf-8")
    with pytest.raises(InputError, match=r"line 4.*`fertility` is taken for a scenario's name"):
        scenarios.resolve(Given([path]).settings(), [])
