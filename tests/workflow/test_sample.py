import json
import re
import shutil

import pandas as pd
import pytest

from planned import parser_and_main
from suikei.errors import InputError
from suikei.tables.cube import Cube
from suikei.tables.tidy import read_table
from support import ROOT, rules_run, run_script, snakemake


def test_the_sample_has_the_real_totals_and_the_fixed_names(sample):
    population = pd.read_parquet(sample / "medium/population.parquet")
    headline = pd.read_csv(
        ROOT / "resources/headline_prefectures.csv", dtype={"region": str}
    ).set_index("region")
    base = (
        population[population["year"] == 2020]
        .groupby(["region", "sex"])["population"]
        .sum()
        .unstack()
    )
    assert (base["male"] - headline["males_2020"]).abs().max() < 1e-6
    assert 75e6 < population[population["year"] == 2070]["population"].sum() < 100e6
    assert set(population) == {"year", "region", "nationality", "sex", "age", "population"}
    for name in ("national", "unadjusted", "components"):
        assert (sample / f"medium/{name}.parquet").is_file()


def test_a_second_run_does_nothing(sample):
    assert rules_run(snakemake(sample)) == []


def test_the_record(sample):
    record = json.loads((sample / "medium/record.json").read_text(encoding="utf-8"))
    assert record["settings"]["migration"]["model"] == "persistent"
    assert record["settings"]["households"] == {"years": 20, "rates": "trend", "damping": 0.8}
    assert all(len(each["sha256"]) == 64 for each in record["inputs"].values())
    assert record["versions"]["pandas"] == pd.__version__
    assert any("not calibrated" in note for note in record["notes"])


def test_snakemakes_own_report_has_categories_and_captions(sample, tmp_path):
    snakemake(sample, "--report", tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert '"Tables"' in text and "tables for publication" in text


@pytest.mark.parametrize(
    ("name", "fault"), [("deaths", "components miss the end"), ("end", "misses the nation")]
)
def test_the_check_fails_on_wrong_results(sample, tmp_path, name, fault):
    folder = shutil.copytree(sample / "medium", tmp_path / "medium")
    components = Cube.read(folder / "components.parquet")
    components[name][4, 0, 1, 30, 12] += 1e-4
    components.write(folder / "components.parquet")
    files = [
        word
        for each in ("population", "components", "control")
        for word in (f"--{each}", folder / f"{each}.parquet")
    ]
    done = run_script(
        "check",
        *files,
        "--base",
        next(sample.glob("assumptions/base/*")),
        "--output",
        tmp_path / "checks.json",
    )
    assert done.returncode == 1
    assert re.search(f"{fault}.*year 2025.*age 30", done.stderr)


def test_a_newer_format_is_refused(sample, tmp_path, monkeypatch):
    national = Cube.read(sample / "medium/national.parquet")
    with monkeypatch.context() as later:
        later.setattr("suikei.tables.tidy.FORMAT_VERSION", 2)
        national.write(tmp_path / "later.parquet")
    with pytest.raises(InputError, match="Upgrade suikei"):
        read_table(tmp_path / "later.parquet")


@pytest.mark.parametrize("script", sorted(path.stem for path in (ROOT / "scripts").glob("*.py")))
def test_every_script_has_help(script):
    assert "--output" in parser_and_main(script)[0].format_help()
