"""The examples of docs/extending.md work as they stand."""

import re

import pandas as pd
import pytest
from openpyxl import load_workbook

import small_country as country
from support import ROOT, copy_of_the_code, rules_run, snakemake, write_settings

BLOCKS = re.findall(
    r"```\w+\n# ([\w/.]+)(?:, below: (.*))?\n((?:.*\n)*?)```",
    (ROOT / "docs/extending.md").read_text("utf-8"),
)


def test_the_examples_work_together(tmp_path):
    copy_of_the_code(tmp_path)
    for name, above, block in BLOCKS:
        text = (tmp_path / name).read_text("utf-8") if (tmp_path / name).exists() else ""
        assert not above or text.count(above + "\n") == 1, above
        text = text.replace(above + "\n", f"{above}\n{block}") if above else f"{text}\n\n{block}"
        (tmp_path / name).write_text(text.lstrip(), "utf-8")
    rates = pd.MultiIndex.from_product([["male", "female"], range(101)], names=["sex", "age"])
    rates = rates.to_frame(index=False).eval("participation_rate = 0.5 * (age >= 15)")
    settings = {
        "inputs": country.write_inputs(
            tmp_path / "data", country.inputs() | {"participation": rates}
        ),
        "step": 5,
        "end_year": 2025,
        "outputs": ["tables", "labour"],
        "retirement_age": 65,
        "migration": {"model": "by_size"},
    }
    file = write_settings(tmp_path / "mine.yaml", settings)

    def run(*words, **options):
        return snakemake("results", *words, "--configfile", file, root=tmp_path, **options)

    run(cwd=tmp_path)
    people = pd.read_parquet(tmp_path / "results/medium/population.parquet").query("year == 2025")
    labour = pd.read_csv(tmp_path / "results/medium/labour.csv").query("year == 2025")
    working_ages = people.query("15 <= age < 65")["population"].sum()
    assert labour["labour_force"].sum() == pytest.approx(working_ages / 2)
    book = load_workbook(tmp_path / "results/medium/tables.xlsx", read_only=True)
    assert any("5～14歳" in name for name in book.sheetnames)
    again = run("--dry-run", cwd=tmp_path, config=["retirement_age=70"])
    assert set(rules_run(again)) <= {"labour", "record", "export"} and "labour" in rules_run(again)


def test_the_step_touches_five_files():
    of_the_step = {name for name, _, block in BLOCKS if re.search("labour|retirement", block)}
    assert len(of_the_step) == 5
