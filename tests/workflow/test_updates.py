"""An update through the workflow's own jobs, and how it is published."""

import pandas as pd
import pytest

import small_country as country
from planned import call_script, planned_jobs
from suikei.tables.tidy import to_table
from workbooks import sheets


@pytest.mark.parametrize("follows", [True, False])
def test_an_update_is_labelled_and_a_replay_shows_its_gap(follows, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    people = country.truth()[2020]["people"].sum(axis=(0, 2))
    axes = {"year": [2020, 2021], "sex": country.SEXES, "region": country.REGIONS}
    tables = {role: table for role, table in country.inputs().items() if "moves" not in role}
    tables["estimates"] = to_table(axes, population=[people, 1.01 * people])
    config = {
        "inputs": country.write_inputs(tmp_path / "data", tables),
        "end_year": 2025,
        "observed": {"population": follows},
    }
    for rule, _, words in planned_jobs(config, ["results/medium/tables.xlsx"]):
        call_script(rule, *words)
    total = (
        pd.read_parquet("results/medium/population.parquet")
        .query("year == 2021")["population"]
        .sum()
    )
    assert (total == pytest.approx(1.01 * people.sum())) == follows
    cover = str(next(iter(sheets(tmp_path / "results/medium/tables.xlsx").values())))
    assert ("令和3(2021)年10月1日現在の人口推計まで反映" in cover) == follows
    assert f"推計{total:,.0f}人に対し実績{1.01 * people.sum():,.0f}人" in cover
