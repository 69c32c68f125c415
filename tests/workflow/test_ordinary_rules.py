"""Someone who knows Snakemake can add a rule, or change one of ours."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import register_files as made
from suikei.errors import InputError
from suikei.steps import STEPS, Step, check_declarations
from support import copy_of_the_code, rules_run, snakemake
from table_files import save

SHORT = ["step=5", "end_year=2025"]


@pytest.fixture
def checkout(tmp_path):
    return copy_of_the_code(tmp_path)


def replace_in(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def run(checkout, *words, **options):
    return snakemake("results", *words, root=checkout, cwd=checkout, config=SHORT, **options)


def test_an_added_rule_runs_and_a_comment_changes_nothing(checkout):
    replace_in(checkout / "rules/assumptions.smk", "rule fertility:", "rule fertility:  # births")
    with (checkout / "rules/publish.smk").open("a", encoding="utf-8") as file:
        file.write(
            '\n\nrule head:\n    input: "results/sample/census.csv"\n    output: "head.csv"\n'
            '    shell: "head {input} > {output}"\n'
        )
    run(checkout, "head.csv")
    assert len((checkout / "head.csv").read_bytes().splitlines()) == 10
    assert "fertility" in rules_run(run(checkout, "--dry-run"))


def test_a_workflow_and_results_from_the_future_run(checkout):
    results = [checkout / "results/visions" / name for name in ("older.csv", "newer.csv")]
    results[0].parent.mkdir(parents=True)
    shipped = [checkout / "scripts/sample.py", checkout / "resources/headline_prefectures.csv"]
    for hours, path in enumerate([*shipped, *results], 6):
        path.touch()
        os.utime(path, (time.time() + 3600 * hours,) * 2)
    run(checkout, "results/sample/census.csv")
    assert results[0].stat().st_mtime < results[1].stat().st_mtime <= time.time()


def test_a_users_inputs_keep_their_dates_among_our_files(checkout):
    names = ["results/districts/2020.csv", "resources/2021.csv"]
    dates = {checkout / name: int(time.time()) + 3600 for name in names}
    for year, (path, date) in enumerate(dates.items(), 2020):
        path.parent.mkdir(parents=True, exist_ok=True)
        save(made.tidy(made.people(year), date=f"{year}-04-01"), path)
        os.utime(path, (date, date))
    config = ["data_dir=.", f"inputs={{town_register: {names}}}"]
    target = "results/districts/population.csv"
    snakemake("results", target, root=checkout, cwd=checkout, config=config)
    assert {path: path.stat().st_mtime for path in dates} == dates


@pytest.mark.parametrize(
    ("after", "added", "named"),
    [
        ("        **HEADLINES,\n", 'extra="Snakefile",', "--extra Snakefile"),
        ("        files=named_files,\n", 'more="--more=1",', "--more=1"),
    ],
)
def test_a_named_input_or_parameter_reaches_the_script(checkout, after, added, named):
    replace_in(checkout / "rules/ingest.smk", after, f"{after}        {added}\n")
    done = run(checkout, "results/sample/census.csv", check=False)
    assert done.returncode and any(
        "ERROR" in line and named in line for line in done.stdout.splitlines()
    )


def test_a_script_needs_no_rules(checkout):
    shutil.rmtree(checkout / "rules")
    (checkout / "Snakefile").unlink()
    command = [sys.executable, Path("scripts/fertility.py"), "--help"]
    done = subprocess.run(command, cwd=checkout, capture_output=True, encoding="utf-8", check=True)
    assert "--input-birth-rates" in done.stdout


def test_a_failing_rule_without_output_ends_the_command(checkout):
    with (checkout / "rules/publish.smk").open("a", encoding="utf-8") as file:
        file.write('\n\nrule bare:\n    shell: "false"\n')
    journal = checkout / "journal.jsonl"
    done = run(checkout, "bare", check=False, env={"SUIKEI_JOURNAL": str(journal)})
    assert done.returncode == 1 and '"failed_job"' in journal.read_text("utf-8")


@pytest.mark.parametrize(
    ("step", "named"),
    [
        (Step(tables="cencus"), "`cencus`.*`census`"),
        (Step(settings="migration.modle"), "`migration.modle`"),
        (Step(builds="export"), "`export`"),
    ],
)
def test_a_misspelt_declaration_is_named(step, named, monkeypatch):
    monkeypatch.setitem(STEPS, "mine", step)
    with pytest.raises(InputError, match=named):
        check_declarations()


def test_a_setting_that_no_step_takes_is_named(monkeypatch):
    monkeypatch.delitem(STEPS, "analyse")
    with pytest.raises(InputError, match="no step takes the setting `analysis`"):
        check_declarations()
