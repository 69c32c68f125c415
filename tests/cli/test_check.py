"""`suikei check` meets every fault that a run would, and leaves no scenario's results."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import small_country as country
from support import ROOT, rules_run, snakemake, write_settings

pytestmark = pytest.mark.slow


@pytest.fixture
def check(suikei, tmp_path):
    inputs = country.write_inputs(tmp_path, country.inputs() | country.towns())

    def with_settings(without=(), more=(), **settings):
        given = {role: inputs[role] for role in inputs if role not in without} | dict(more)
        usual = {"language": "en", "data_dir": ".", "end_year": 2030, "outputs": ["tables"]}
        usual |= {"inputs": given, "municipalities": {"tables": False}}
        write_settings(tmp_path / "config.yaml", usual | settings)
        status, printed = suikei("check")
        assert not Path("results/medium").exists() and "Traceback" not in printed
        return status, printed, [line for line in printed.splitlines() if line.startswith("ERROR")]

    return with_settings


def test_fallbacks_are_listed(check):
    status, printed, errors = check(["mortality", "moves_by_age"], visions=["13101"])
    assert (status, errors) == (0, [])
    assert "FALLBACK: With no table of future mortality" in printed
    assert "FALLBACK: With no moves by age" in printed


def test_faults_of_every_stage_are_listed_together(check):
    status, printed, errors = check(
        more={"official_regional": "absent.csv"},
        visions=["どこか", "よそ"],
        publish={"years": [2035]},
        scenarios={
            "far": {"end_year": 2060},
            "early": {
                "fertility": {
                    "source": "hold",
                    "long_run_tfr": {"medium": 1.5},
                    "long_run_year": 2019,
                }
            },
        },
    )
    assert status == 1 and "MISSING" in printed
    for words in (
        "absent.csv",
        "どこか",
        "よそ",
        "publish.years",
        "the year 2051",
        "long_run_year",
    ):
        assert any(words in error for error in errors), (words, printed)
    assert any(error.startswith("ERROR: far: ") for error in errors)


def test_faults_in_inputs_that_one_job_reads_are_told_apart(check, tmp_path):
    for name in ("one.csv", "other.csv"):
        (tmp_path / name).write_text("nothing,useful\n", encoding="utf-8")
    status, printed, errors = check(
        more={"life_expectancy": "one.csv", "vital_statistics": "other.csv"}
    )
    assert status == 1 and len(errors) == 2
    assert "one.csv" in errors[0] and "other.csv" in errors[1]
    states = {
        line.split()[1]: line.split()[0] for line in printed.splitlines() if " inputs." in line
    }
    assert states["inputs.life_expectancy"] == states["inputs.vital_statistics"] == "FAULTY"
    assert states["inputs.death_rates"] == "ok"


def test_an_input_without_a_fallback_is_a_fault(check):
    status, _, errors = check(["fertility", "birth_rates"])
    assert status == 1 and len(errors) == 1 and "inputs.birth_rates" in errors[0]


def test_a_towns_target_must_show_somewhere(check):
    errors = check(local={"13101": {"tfr": {2030: 2.0}}})[2]
    assert len(errors) == 1 and "would show nowhere" in errors[0]


def test_a_closed_pipe_ends_it_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [sys.executable, "-c", "import sys, suikei.cli; sys.exit(suikei.cli.main())", "check"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT / "scripts")},
        stdout=writing,
        stderr=subprocess.PIPE,
        check=False,
    )
    os.close(writing)
    assert done.stderr == b""


def test_the_run_that_follows_repeats_no_shared_work_and_keeps_its_results(check, suikei):
    assert check(step=5)[0] == 0
    status, planned = _jobs_left()
    assert status == 0 and "national" in planned
    assert not planned & {"ingest", "base", "fertility", "mortality", "migration"}
    assert suikei("run")[0] == 0
    before = {path: path.read_bytes() for path in Path("results/medium").iterdir()}
    assert suikei("check", "--config", "international.scale=0.5")[0] == 0
    assert {path: path.read_bytes() for path in Path("results/medium").iterdir()} == before
    assert _jobs_left() == (0, set())


def _jobs_left():
    done = snakemake("results", "-n", "--configfile", "config.yaml", cwd=Path.cwd())
    return done.returncode, set(rules_run(done))


def test_a_folder_that_cannot_be_written_is_still_checked(check, tmp_path, monkeypatch):
    real = os.access
    monkeypatch.setattr(
        os, "access", lambda path, mode: Path(path) != tmp_path and real(path, mode)
    )
    status, printed, errors = check(["fertility", "birth_rates"])
    assert status == 1 and "inputs.census" in printed
    assert ["can be written" in error for error in errors] == [True, False]
    assert not Path(".snakemake").exists()


def test_one_bad_town_makes_no_scenario_the_same_as_medium(check):
    towns = {"sound": "13", "slip": "99999"}
    scenarios = {name: {"local": {town: {"tfr": {2030: 1.6}}}} for name, town in towns.items()}
    _, printed, errors = check(step=5, scenarios=scenarios)
    assert len(errors) == 1 and "same_as_main" not in printed
