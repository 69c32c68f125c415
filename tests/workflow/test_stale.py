"""A job runs again when a file that it reads changes, whatever the file's date."""

import hashlib
import os
from pathlib import Path

import pytest

from planned import dry_run
from suikei.errors import InputError
from suikei.settings.schema import Source
from suikei.workflow import sources
from support import rules_run, snakemake


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("data").mkdir()


def put(name, text):
    """With a date long past, as a file unpacked from an archive has."""
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    os.utime(name, (1e9, 1e9))


def commands(config):
    """By first output, the command, which Snakemake compares with the last run's."""
    return {job.output[0]: job.shellcmd for job in dry_run(config)}


@pytest.mark.parametrize(
    "config",
    [
        {},
        {"results_dir": "."},
        {"analysis": {"rates": "suzuki1970"}},
        {"analysis": {"rates": "a.csv"}, "inputs": {"census": "*.csv"}, "results_dir": "data"},
    ],
)
def test_every_file_that_no_job_writes_is_watched_by_content(config, monkeypatch):
    put("data/a.csv", "1")
    jobs, usual = dry_run(config), commands(config)
    made = {path for job in jobs for path in job.output}
    given = {path for job in jobs for path in job.input if not path.endswith(".py")} - made
    assert given
    for changed in given:
        with monkeypatch.context() as patch:
            patch.setattr(
                sources,
                "fingerprint",
                lambda path, changed=changed, real=sources.fingerprint: (
                    "other" if path == changed else real(path)
                ),
            )
            now = commands(config)
        readers = {job.output[0] for job in jobs if changed in job.input}
        again = {path for path in usual if now.get(path) != usual[path]}
        later = {each for job in jobs if changed in job.input for each in job.output}
        for _ in jobs:
            later |= {each for job in jobs if later & set(job.input) for each in job.output}
        assert readers <= again <= later


def test_an_edited_input_leaves_the_tables_of_finished_results_alone():
    put("data/a.csv", "1")
    before = set(commands({"inputs": {"census": "a.csv"}}))
    put("data/a.csv", "2")
    both = before & set(commands({"inputs": {"census": "a.csv"}}))
    assert both and not [path for path in both if "ingested/" in path or "assumptions/" in path]


def test_a_pattern_that_gains_or_loses_a_file():
    put("data/a.csv", "1")
    config = {"inputs": {"census": "*.csv"}}
    before = commands(config)
    put("data/b.csv", "2")
    assert commands(config) != before
    Path("data/b.csv").unlink()
    assert commands(config) == before


def test_an_older_table_of_rates_is_analysed_again(tmp_path):
    results, config = tmp_path / "results", ["analysis={rates: rates.csv}"]
    target = results / "analysis/summary.csv"
    put("data/rates.csv", "1")
    put(target, ""), put(target.with_name("analysis.xlsx"), "")
    snakemake(results, target, "--touch", "--forceall", config=config)
    assert rules_run(snakemake(results, target, "-n", config=config)) == []
    put("data/rates.csv", "2")
    assert rules_run(snakemake(results, target, "-n", config=config)) == ["analyse"]


def test_a_download_that_has_changed_is_refused():
    source = Source(url="https://example.org/a.csv", sha256=hashlib.sha256(b"1").hexdigest())
    put(sources.download_path(source), "1")
    assert sources.on_disk(source, "data") == [sources.download_path(source)]
    put(sources.download_path(source), "2")
    with pytest.raises(InputError, match="changed since it was downloaded"):
        sources.on_disk(source, "data")


@pytest.mark.parametrize(
    ("rule", "swapped"),
    [
        ("visions", {"a": "low", "b": "high"}),
        ("compare", {"b": "low", "a": "high"}),
        ("report", {"b": "low", "a": "high"}),
    ],
)
def test_the_same_files_in_other_places_run_a_job_again(rule, swapped):
    """Snakemake sorts a job's inputs, and does not compare a parameter that is made from them."""

    def watched(variants):
        local = {"05": {"net_migration_zero_by": 2030}}
        scenarios = {n: {"local": local, "mortality": {"variant": v}} for n, v in variants.items()}
        config = {"visions": ["05"], "scenarios": scenarios}
        job = next(job for job in dry_run(config, [rule]) if job.rule_name == rule)
        files = [word.partition("=")[2] for word in job.shellcmd.split() if "--arguments=" in word]
        return sorted(job.input), [
            path for path in files if "--output" not in Path(path).read_text()
        ]

    assert watched(swapped) != watched({"a": "high", "b": "low"})
