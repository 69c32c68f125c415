"""What stands in a run's way on Windows, as far as Linux can show it."""

import json
from collections import defaultdict
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import pytest

from suikei.cli import failure, summary
from suikei.errors import InputError
from suikei.tables.files import require_closed
from suikei.workflow.working_folder import require_usable
from support import snakemake, write_settings

# Windows' answer to renaming a file that is open, for Snakemake's process.
HOLDING = """
import pathlib
def refuse(path, target):
    error = PermissionError(13, "in use")
    error.winerror = 32 * (path.name == "census.csv")
    raise error
pathlib.Path.rename = refuse
"""


@pytest.mark.parametrize(
    ("folder", "cure"),
    [
        (r"\\server\share\企画課", "map a network drive"),
        (r"C:\WINDOWS", "map a network drive"),
        ("C:\\" + "深" * 150, "higher up"),
    ],
)
@pytest.mark.parametrize("command", [["check"], ["run"], ["vision", "秋田県"]])
def test_a_folder_that_cannot_serve_is_refused(suikei, monkeypatch, folder, cure, command):
    monkeypatch.setenv("SYSTEMROOT", r"C:\Windows")
    monkeypatch.setattr(Path, "cwd", lambda: PureWindowsPath(folder))
    status, said = suikei(*command)
    assert status == 1 and said.startswith(f"ERROR: {folder}: ") and cure in said
    assert not list(Path().iterdir())


def test_a_path_may_have_259_characters():
    folder = PureWindowsPath("Z:\\" + "a" * 97)
    output = "results/" + "高" * 27 + "/tables.xlsx"  # 101 bytes, so 136 characters of base64
    require_usable(folder, [output])  # with \.snakemake\incomplete\: 100 + 23 + 136
    with pytest.raises(InputError, match=" 1 characters too long"):
        require_usable(folder.with_name("a" * 98), [output])
    require_usable(PurePosixPath("//server", "a" * 300), [output])


def test_open_files_are_named_in_folders_too_and_when_opened_during_a_run(tmp_path, monkeypatch):
    paths = [tmp_path / "census.csv", tmp_path / "towns/census.csv", tmp_path / "towns/05.xlsx"]
    paths[1].parent.mkdir()
    for path in paths:
        path.touch()
    require_closed([*paths, tmp_path / "absent.xlsx"])
    monkeypatch.setattr(Path, "rename", Path.rename)  # to be put back
    exec(HOLDING, {})
    with pytest.raises(InputError) as refusal:
        require_closed([paths[0], tmp_path / "towns"])
    assert str(refusal.value).startswith(f"{paths[0]}, {paths[1]}: open in Excel")
    events = {
        "snakemake_error": [{"text": "PermissionError: [WinError 32] ..."}],
        "files": [{"paths": [str(paths[0])]}],
    }
    with pytest.raises(InputError, match=r"census\.csv: open in Excel"):
        failure.of_failure(SimpleNamespace(events=defaultdict(list, events)), None)


def test_an_open_file_stops_a_run_before_any_output_is_removed(tmp_path):
    outputs = [tmp_path / f"results/sample/{name}.csv" for name in ("census", "history")]
    outputs[0].parent.mkdir(parents=True)
    for path in outputs:
        path.write_text("old", encoding="utf-8")
    (tmp_path / "sitecustomize.py").write_text(HOLDING, encoding="utf-8")
    done = snakemake(
        tmp_path / "results", "-f", "sample", check=False, env={"PYTHONPATH": str(tmp_path)}
    )
    assert done.returncode == 1 and f"ERROR: {outputs[0]}: Excel など" in done.stdout
    assert [path.read_text("utf-8") for path in outputs] == ["old", "old"]


@pytest.mark.parametrize(("opens_log", "cause"), [(False, "could not start"), (True, "memory")])
def test_only_a_job_that_started_may_have_lacked_memory(suikei, opens_log, cause):
    write_settings(Path("config.yaml"), {"language": "en"})
    Path("old.log").touch()
    command = json.dumps("echo > {log} && " * opens_log + "no_such_program")
    rules = Path(summary.__file__).parents[3] / "Snakefile"
    rule = f'rule broken:\n    output: "x"\n    log: "old.log"\n    shell: {command}\n'
    Path("Snakefile").write_text(f"include: {json.dumps(str(rules))}\n{rule}", encoding="utf-8")
    status, said = suikei("run", "broken", "--snakefile", "Snakefile")
    assert status == 1 and cause in said and ("memory" in said) == opens_log
