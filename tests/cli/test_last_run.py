"""Settings that were left off the command."""

import os
from pathlib import Path

import pytest

from suikei.cli import last_run
from suikei.errors import InputError
from suikei.language import localised
from suikei.workflow.command_line import Given

USUAL = {"fertility": {"variant": "medium"}, "end_year": 2070, "visions": []}
HIGH = USUAL | {"fertility": {"variant": "high"}}


def ran(medium, *files, pairs=()):
    given = Given([Path("config.yaml"), *map(Path, files)], [*pairs])
    plan = {"results": "results", "medium": medium}
    return [localised(text, "en") for text in last_run.forgotten(given, plan)]


def put(name, text, age=0):
    Path(name).write_text(text, encoding="utf-8")
    os.utime(name, (stamp := Path(name).stat().st_mtime - age, stamp))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    put("config.yaml", "language: en")
    assert ran(USUAL) == []
    put("mine.yaml", "fertility: {variant: high}", age=60)


def test_a_file_that_changed_the_main_projection_and_is_now_left_off():
    assert ran(HIGH, "mine.yaml") == ran(HIGH, "mine.yaml") == []
    (text,) = ran(USUAL | {"end_year": 2050})
    assert "mine.yaml" in text and "`fertility`" in text and "end_year" not in text
    assert ran(USUAL) == []


def test_a_pair_likewise_unless_it_is_given_anew():
    assert ran(USUAL | {"end_year": 2050}, pairs=["end_year=2050"]) == []
    assert ran(USUAL | {"end_year": 2060}, pairs=["end_year=2060"]) == []
    assert "end_year=2060" in ran(USUAL)[0]


def test_nothing_is_said_where_the_main_projection_is_as_it_was():
    put("others.yaml", "visions: ['05']\nscenarios: {high: {}}", age=60)
    ran(HIGH | {"visions": ["05"]}, "mine.yaml", "others.yaml")
    assert ran(HIGH) == []  # as when its lines have moved into config.yaml


def test_a_file_that_was_written_since_and_not_given():
    put("config.old1.yaml", "language: en", age=-60)
    put("new.yaml", "end_year: 2050", age=-60)
    (text,) = ran(USUAL)
    assert "--configfile new.yaml" in text and "old1" not in text
    assert ran(USUAL, "new.yaml") == []
    put("config.yaml", "extends: new.yaml")
    assert ran(USUAL) == []


def test_a_file_that_notepad_saved_as_text():
    put("plan.yaml.txt", "end_year: 2050", age=-60)
    assert "plan.yaml.txt is new" in ran(USUAL)[0]
    with pytest.raises(InputError, match=r"saved as plan\.yaml\.txt"):
        Given([Path("plan.yaml")]).layers()
