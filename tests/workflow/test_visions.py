"""Visions through the workflow's own jobs, and the names of areas."""

import pandas as pd
import pytest

import small_country as country
from planned import call_script, planned_jobs
from suikei.errors import InputError
from suikei.workflow.plan import Plan
from workbooks import sheets

NAMES = dict(
    zip(
        country.TOWNS, ["函館市", "当別町", "府中市", "八王子市", "青ヶ島村", "府中市"], strict=True
    )
)


@pytest.fixture
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = {
        role: table
        for role, table in (country.inputs() | country.towns()).items()
        if "moves" not in role
    }
    census = tables["municipal_census"]
    tables["municipal_census"] = census.assign(name=census["region"].map(NAMES))
    return {"inputs": country.write_inputs(tmp_path / "data", tables), "end_year": 2040}


def test_areas_are_named_by_name_or_code(config):
    def codes(*names):
        return Plan(config | {"visions": list(names)}).settings.visions

    assert codes("沖縄", 1303, "１３２０１", "青ケ島村", "東京都 府中市") == [
        "01303",
        "13101",
        "13201",
        "13303",
        "47",
    ]
    assert codes("北海道の全市町村") == codes("01/*") == ["01202", "01303"]
    with pytest.raises(
        InputError, match=r"several towns.*東京都府中市 \(13101\), 沖縄県府中市 \(47201\)"
    ):
        codes("府中市")
    with pytest.raises(InputError, match="Did you mean `八王子市`"):
        codes("八王寺市")
    with pytest.raises(InputError, match="municipalities2025"):
        Plan({"visions": ["函館市"]})
    with pytest.raises(InputError, match="named twice"):
        Plan(config | {"local": {"函館市": {}, "01202": {}}})
    with pytest.raises(InputError, match="has no vision"):
        Plan(
            config
            | {"visions": ["01"], "vision": {"goals": {"函館市": {"population": 1, "year": 2030}}}},
        )


def test_a_vision_gives_the_figures_of_its_scenarios_in_one_job(config, tmp_path):
    added = [{"years": [2023, 2036], "ages": [20, 34], "per_year": 500}]
    scenarios = {
        "mine": {
            "local": {"北海道": {"tfr": {2030: 2.07}}, "当別町": {"added_migrants": added}},
            "fertility": {"variant": "low"},
        },
        "shut": {"migration": {"closed": True}},
        "unwanted": {},
    }
    config |= {
        "visions": ["北海道", "北海道の全市町村"],
        "scenarios": scenarios,
        "without_scenarios": ["unwanted"],
    }
    jobs = planned_jobs(
        config,
        [
            "results/visions/01.csv",
            "results/shut/checks.json",
            "results/mine/tables.xlsx",
            "results/mine/municipalities",
        ],
    )
    assert [rule for rule, _, _ in jobs].count("visions") == 1
    assert "unwanted" not in Plan(config).scenarios
    for rule, _, words in jobs:
        call_script(rule, *words)
    for code, file in (("01", "prefectures_in_full"), ("01303", "population")):
        vision = pd.read_csv(f"results/visions/{code}.csv").set_index(["scenario", "year"])[
            "population"
        ]
        for path, scenario in (("baseline", "medium"), ("mine", "mine"), ("closed", "shut")):
            people = pd.read_parquet(f"results/{scenario}/{file}.parquet").query(
                "region == @code and year == 2040"
            )
            assert vision[path, 2040] == pytest.approx(people["population"].sum(), abs=1)
    assert "そのほかはシナリオ「mine」" in str(sheets(tmp_path / "results/visions/01.xlsx")["概要"])
    cover = str(next(iter(sheets(tmp_path / "results/mine/tables.xlsx").values())))
    assert "北海道の目標：令和12(2030)年に合計特殊出生率2.07" in cover
    assert "毎年500人" not in cover  # the town's target is not in its prefecture's tables
    towns = sheets(tmp_path / "results/mine/municipalities/01_北海道.xlsx")
    assert any(name.endswith("_純移動") for name in towns) and not any(
        "国際" in name for name in towns
    )


def test_scenarios_that_share_some_builds_each_get_a_path(config, tmp_path):
    config["visions"] = ["北海道"]
    config["scenarios"] = {
        "one": {"local": {"北海道": {"tfr": {2030: 1.8, 2140: 1.9}}}},
        "two": {"fertility": {"variant": "high"}, "local": {"北海道": {"tfr": {2030: 2.0}}}},
    }
    for rule, _, words in planned_jobs(config, ["results/visions/01.csv"]):
        call_script(rule, *words)
    paths = pd.read_csv("results/visions/01.csv").query("year == 2040").set_index("scenario")
    assert paths.population["baseline"] < paths.population["one"] < paths.population["two"]
    record = sheets(tmp_path / "results/visions/01.xlsx")["担当者向けの記録"]
    assert "scenarios.one.local.01.tfr: 2140" in str(record)


def test_a_line_that_no_vision_can_draw_is_refused(config):
    with pytest.raises(InputError, match=r"vision\.chart: `baselin`"):
        Plan(config | {"visions": ["01"], "vision": {"chart": ["baselin"]}})
