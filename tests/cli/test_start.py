"""A double click, and a dropped folder. tests/windows/wine.py has whole runs of both."""

import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import register_files as made
from suikei.cli import start
from table_files import save


@pytest.fixture
def console(suikei, monkeypatch, tmp_path):
    """Types these answers, and notes what is asked, run and opened."""
    seen = SimpleNamespace(answers=[], asked=[], done=[], status=0)

    def answer(question):
        seen.asked.append(question)
        return seen.answers.pop(0)

    def noting(name):
        return lambda words, *_: seen.done.append((name, Path.cwd().name, words)) or seen.status

    def click(answers, *dropped):
        seen.answers, seen.asked, seen.done = [*answers, ""], [], []
        for stream in (sys.stdin, sys.stdout):
            monkeypatch.setattr(stream, "isatty", lambda: True)
        status, said = suikei(*dropped)
        assert not seen.answers and "Enter to close" in seen.asked[-1]
        return status, said

    monkeypatch.setattr("builtins.input", answer)
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setattr(start.run, "run", noting("run"))
    monkeypatch.setattr(start.vision, "vision", noting("vision"))
    monkeypatch.setattr("webbrowser.open", lambda path: seen.done.append(Path(path)))
    seen.click = click
    return seen


@pytest.fixture
def data(tmp_path):
    (folder := tmp_path / "台帳 1").mkdir()
    for year in (2020, 2021):
        save(made.tidy(made.people(year), date=f"{year}-04-01"), folder / f"{year}.csv")
    return folder


def test_with_no_console_a_command_is_needed(suikei, data):
    for words in ([], [data]):
        with pytest.raises(SystemExit, match="2"):
            suikei(*words)


def test_a_mistyped_folder_or_area_is_asked_for_again(console, tmp_path):
    status, said = console.click(["nowhere", "", "秋田件", "秋田県、青森県\u3000岩手県"])
    assert status == 0 and "nowhere is not a folder" in said and "秋田件" in said
    assert console.done == [
        ("run", "suikei_sample", []),
        ("vision", "suikei_sample", ["秋田県", "青森県", "岩手県"]),
        tmp_path / "home/suikei_sample/results/visions/05.xlsx",
    ]
    console.click(["", ""])
    assert console.done[1:] == [tmp_path / "home/suikei_sample/results/report.html"]


def test_dropped_files_and_several_folders_are_explained(console, data):
    for dropped in ([data / "2020.csv"], sorted(data.iterdir()), [data, data.parent]):
        assert "Give the one folder that holds" in console.click(["", ""], *dropped)[1]


def test_a_dropped_folder_is_projected_beside_itself_and_settings_are_kept(console, data):
    work = data.with_name("台帳 1_projection")
    expected = [("run", work.name, []), work / "results/districts/tables.xlsx"]
    assert console.click([], data)[0] == 0 and console.done == expected
    with (work / "config.yaml").open("a", encoding="utf-8") as file:
        file.write("# mine\n")
    for answers, dropped in (([], [work]), ([f'"{data}" ', ""], [])):
        console.click(answers, *dropped)
        assert console.done == expected and "# mine" in (work / "config.yaml").read_text("utf-8")
    console.click(["y"], data)
    assert "# mine" in (work / "config.old1.yaml").read_text("utf-8")


def test_the_home_folder_serves_where_nothing_can_be_made_beside_the_files(console, data):
    data.with_name("台帳 1_projection").touch()
    assert "home folder" in console.click([], data)[1]
    assert console.done[-1].is_relative_to(Path.home())


def test_the_window_stays_open_on_any_error_and_nothing_is_opened(console, data, monkeypatch):
    (empty := data.with_name("empty")).mkdir()
    status, said = console.click([], empty)
    assert (status, console.done) == (1, []) and "ERROR: " in said
    assert not data.with_name("empty_projection").exists()
    console.status = 1
    assert console.click([], data)[0] == 1 and len(console.done) == 1
    monkeypatch.setattr(start.run, "run", lambda options: 1 / 0)
    status, said = console.click([""], data)
    assert status == 1 and "ZeroDivisionError" in said
