"""Visions through the workflow's own jobs, and the names of areas."""

import pandas as pd
import pytest

import small_country as country
from planned import call_script, planned_jobs
from suikei.errors import InputError
from suikei.workflow.areas import Gazetteer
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


def test_a_town_is_found_by_another_spelling_or_a_former_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    towns = {"39405": "檮原町", "04203": "塩竈市", "40231": "那珂川市", "09411": "那珂川町"}
    towns |= {"02201": "青森市", "03216": "滝沢市", "28221": "丹波篠山市", "05212": "大仙市"}
    census, mergers = tmp_path / "census.csv", tmp_path / "mergers.csv"
    rows = [f"2020,{code},{name},male,0,1" for code, name in towns.items()]
    census.write_text("\n".join(["year,region,name,sex,age,population", *rows]), "utf-8")
    mergers.write_text(
        "標準地域コード,廃置分合等施行年月日,改正事由\n"
        "05208,2005-03-22,大曲市(05208)、神岡町(05421)が合併し、大仙市(05212)を新設",
        "utf-8",
    )

    def code(name, *changes):
        gazetteer = Gazetteer([census], changes)
        return *gazetteer.codes(name, "visions"), "is taken as" in " ".join(gazetteer.warnings)

    for name in ("梼原町", "高知県高岡郡梼原町"):
        assert code(name) == ("39405", False)
    assert code("塩釜市") == ("04203", False)
    assert code("\u2ed8森県\u2ed8森市") == ("02201", False)
    assert code("那珂川町") == ("09411", False)
    for name in ("福岡県那珂川町", "40305", "403059"):
        assert code(name) == ("40231", True)
    assert code("滝沢村") == ("03216", True)
    assert code("篠山市") == ("28221", True)
    assert code("神岡町", mergers) == code("05208", mergers) == ("05212", True)
    with pytest.raises(InputError, match="Did you mean `福岡県那珂川市`"):
        code("福岡県那賀川市")
    with pytest.raises(InputError, match="Give its name in full"):
        code("秋田県那珂川町")


@pytest.mark.parametrize(
    ("members", "stray"),
    [
        (["八王子市", "函館市", "当別町"], "東京都八王子市"),
        (["函館市", "47201"], "沖縄県府中市"),
        (["函館市", "当別町", "東京都八王子市"], ""),
        (["函館市", "当別町", "八王子市", "青ヶ島村"], ""),
        (["北海道", "東京都"], ""),
        (["函館市"], ""),
    ],
)
def test_a_groups_lone_town_of_another_prefecture_is_warned_of(members, stray, config):
    said = Plan(config | {"groups": {"圏域": members}}).warnings
    assert len(said) == bool(stray) and all(stray in line for line in said)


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
