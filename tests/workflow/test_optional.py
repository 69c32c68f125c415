"""A source with `optional: true` is used if it is there, and named if it is not."""

import json

import pytest

import small_country as country
from planned import call_script, planned_jobs
from suikei.errors import InputError
from suikei.workflow.plan import Plan

LATER = {"path": "later*.csv", "optional": True, "nationality": "foreign"}


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    inputs = country.write_inputs(tmp_path / "data", country.inputs())
    return {"inputs": inputs, "data_dir": "data", "end_year": 2022, "outputs": ["tables"]}


def with_inputs(config, **inputs):
    return config | {"inputs": config["inputs"] | inputs}


def test_an_absent_one_changes_no_work_and_a_present_one_is_read(config, tmp_path):
    history = [config["inputs"]["history"], LATER]
    optional = with_inputs(config, history=history, foreign_inflow_series=LATER)
    plain, plan = Plan(config), Plan(optional)
    assert plan.sources == plain.sources
    case = plan.case_of("medium")
    assert plan.built("migration", case) == plain.built("migration", case)

    (tmp_path / "data/later1.csv").touch()
    plan = Plan(optional)
    assert [path.name for path in plan.sources["medium"]["history"]][1:] == ["later1.csv"]
    assert plan.left_out == {"medium": []}
    assert "optional" not in "".join(plan.statements(case._replace(role="history")))


def test_an_absent_one_is_among_the_fallbacks(config, tmp_path):
    optional = with_inputs(config, foreign_inflow_series=LATER)
    for rule, _, words in planned_jobs(optional, ["results/medium/checks.json"]):
        call_script(rule, *words)
    fallbacks = json.loads((tmp_path / "results/medium/checks.json").read_bytes())["fallbacks"]
    assert any("任意のファイル later*.csv" in f for f in fallbacks)


def test_the_sample_never_stands_in_for_absent_ones(config):
    with pytest.raises(InputError, match="there is no file"):
        Plan(config | {"inputs": {"census": LATER}})
