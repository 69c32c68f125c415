"""The console of `suikei run`."""

import json
import os
import signal
import subprocess
import sys
from collections import defaultdict
from types import SimpleNamespace

import pandas as pd
import pytest
from snakemake.cli import get_argument_parser

import small_country as country
from suikei.cli import run_options, summary
from suikei.language import localised
from suikei.tables.metadata import HouseholdsMetadata
from suikei.tables.tidy import with_metadata, write_table
from support import ROOT, write_settings

pytestmark = pytest.mark.slow

SUIKEI = [sys.executable, "-c", "import sys; from suikei.cli import main; sys.exit(main())", "run"]
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "SUIKEI_LANGUAGE"} | {
    "PYTHONPATH": str(ROOT / "scripts")
}
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def started(folder, *options, **how):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen(
        [*SUIKEI, *options], cwd=folder, env=ENVIRONMENT, encoding="utf-8", **streams | how
    )


def run(folder, *options):
    process = started(folder, *options)
    return process.communicate()[0].splitlines(), process.returncode


@pytest.fixture
def folder(tmp_path):
    inputs = country.write_inputs(tmp_path / "data", country.inputs())
    write_settings(tmp_path / "config.yaml", {"inputs": inputs, "step": 5, "end_year": 2025})
    return tmp_path


def test_an_error_in_a_job_comes_last_and_once(folder):
    (folder / "data/census.csv").write_text("nothing,useful\n", encoding="utf-8")
    (where, *error), status = run(folder, "--cores", "1")
    assert status == 1
    assert error[0].startswith("ERROR: ") and "census.csv" in error[0]
    assert "rule" not in "".join(error)
    (log,) = folder.glob(".snakemake/log/*.suikei.*")
    assert log.name in where and "Error in rule ingest" in log.read_text(encoding="utf-8")


def test_a_scenario_that_has_lost_its_lines_is_named_though_the_run_stops(folder):
    write_settings(folder / "own.yaml", {"scenarios": {"空の案": None}})
    (folder / "data/census.csv").write_text("nothing,useful\n", encoding="utf-8")
    lines, status = run(folder, "--configfile", "own.yaml")
    assert status == 1 and lines[0].startswith("WARNING: ") and "空の案" in lines[0]


@pytest.mark.parametrize(
    ("options", "expected_status", "cause"),
    [
        (["--config", "end_yaer=2030", "language=en"], 1, "end_year"),
        (["results/nothing.xlsx"], 1, "results/nothing.xlsx"),
        (["config.yaml"], 1, "--configfile"),
        (["--no-such-option"], 2, "--no-such-option"),
    ],
)
def test_other_errors_come_last_too(folder, options, expected_status, cause):
    lines, status = run(folder, *options)
    assert status == expected_status and len(lines) < 5
    assert lines[1].startswith("ERROR: ")
    assert cause in "".join(lines[1:])


@posix
def test_a_terminal_has_a_bar_and_ctrl_c_ends_everything(folder):
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    # Tests that run in the background would hand on a SIGINT that is ignored.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = started(folder, "--cores", "1", stderr=terminal, start_new_session=True)
    signal.signal(signal.SIGINT, usual)
    os.close(terminal)
    shown = b""
    while b"%|" not in shown:
        shown += os.read(screen, 4096)
    os.killpg(process.pid, signal.SIGINT)
    with pytest.raises(OSError):  # once nothing holds the terminal
        while True:
            shown += os.read(screen, 4096) or os.read(-1, 1)
    assert process.wait() == 130
    assert "中断しました" in shown.decode().splitlines()[-1] and b"Traceback" not in shown
    assert not list(folder.glob("results/**/.part-*"))


def test_a_closed_pipe_leaves_the_status_and_verbose_shows_snakemake(folder):
    process = started(folder, "--until", "sample", "--verbose", stderr=subprocess.PIPE)
    process.stdout.close()
    said = process.stderr.read()
    assert process.wait() == 0
    assert "Building DAG" in said and "BrokenPipe" not in said


def test_a_dry_run_shows_its_jobs(folder):
    lines, status = run(folder, "-Fn")
    assert status == 0 and "rule national:" in lines


def test_options_for_output_are_snakemakes_and_take_no_other_for_theirs():
    actions = get_argument_parser()._actions
    listed = set(run_options.FOR_OUTPUT.split())
    assert listed <= {name for action in actions for name in action.option_strings}
    for action in actions:
        is_listed = bool(listed & set(action.option_strings))
        for name in action.option_strings:
            assert run_options.ask_for_output([name]) == is_listed, name
    assert run_options.ask_for_output(["--dry"]) and not run_options.ask_for_output(["-call"])


def test_a_shipped_profile_serves_unless_the_folder_has_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = ["--profile", "profiles/slurm"]
    assert run_options.for_snakemake(options) == ["--profile", str(ROOT / "profiles/slurm")]
    (tmp_path / "profiles/slurm").mkdir(parents=True)
    assert run_options.for_snakemake(options) == options


def summary_of(results, scenarios, sorts, logged=()):
    """Each scenario has so many sorts of warning and fallbacks, and falls from 10 to 8 million."""
    names = ["medium", *(f"s{number}" for number in range(1, scenarios))]
    files = [results / name for name in ("report.html", "comparison.xlsx")]
    files += [results / f"visions/{number:02}.xlsx" for number in range(sorts)]
    files += [results / name / book for name in names for book in ("tables.xlsx", "other.xlsx")]
    for path in [*files, results / "left_by_an_earlier_run.xlsx"]:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    people = {"year": [2020, 2050, 2050], "age": [0, 60, 65], "population": [1e7, 6e6, 2e6]}
    for name in names:
        verdict = {
            "warnings": [{"name": f"w{n}", "message": f"Odd\n{n}, {name}."} for n in range(sorts)],
            "accepted_warnings": [{"name": "known", "message": "Accepted."}],
            "fallbacks": [f"Instead {n}." + " Long." * 50 for n in range(sorts)],
        }
        files.append(results / name / "checks.json")
        files[-1].write_text(json.dumps(verdict), encoding="utf-8")
        pd.DataFrame(people).to_parquet(results / name / "population.parquet")
        files.append(results / name / "households.parquet")
        why = HouseholdsMetadata(fallbacks=["No count." + " Long." * 20 + " Fetch this."])
        write_table(with_metadata(pd.DataFrame({"year": [2020]}), why), files[-1])
    events = {
        "plan": [{"results": str(results), "scenarios": names, "population": "population.parquet"}],
        "files": [{"paths": list(map(str, files))}],
        "warning": [{"sort": text[0], "text": text} for text in logged],
    }
    lines = summary.of_success(SimpleNamespace(events=defaultdict(list, events)))
    return localised("\n".join(lines))


def test_the_summary_says_each_thing_once(tmp_path, monkeypatch):
    monkeypatch.setenv("SUIKEI_LANGUAGE", "ja")
    logged = ["No ranges, s1.", "No ranges, s2.", "file: Accepted.", "Odd\n0, s1. [w0]"]
    text = summary_of(tmp_path, 3, 2, logged)
    for part in ("[w0]", "[w1]", "Instead 1.", "No ranges", "report.html", "tables.xlsx"):
        assert text.count(part) == 1, part
    assert text.count("Fetch this.") == 1
    assert "  Instead 0." in text.splitlines() and "…" not in text
    assert "Accepted" not in text and "earlier" not in text
    assert "2020年は1,000万人" in text and "  中位" in text
    assert text.count("2050年 800万人（-20.0％）  65歳以上 25.0％") == 3


@pytest.mark.parametrize("size", [7, 8, 9, 40])
def test_the_summary_is_under_40_lines_however_large_the_run(tmp_path, size):
    text = summary_of(tmp_path, size, size)
    assert len(text.splitlines()) < 39  # the sample's notice is one more
    assert "report.html" in text and "their own folders" in text
