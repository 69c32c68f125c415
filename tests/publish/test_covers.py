"""A cover says who issued it and when, and where its figures come from."""

import re
from types import SimpleNamespace

import pytest

import small_country as country
from planned import call_script, planned_jobs
from suikei.publish import parts, plain_words
from suikei.publish.labels import Words
from suikei.settings.parse import validate
from suikei.sources import credits
from suikei.sources.metadata import IngestMetadata
from suikei.tables.tidy import SEXES, to_table
from workbooks import sheets

CENSUS = "総務省統計局「国勢調査」"


def words_for(**publish):
    return Words(validate({"publish": publish}, "test"))


def test_a_table_of_assumptions_is_cited_by_its_credit_or_else_its_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    inputs = country.write_inputs(tmp_path / "data", country.inputs())
    inputs["mortality"] = {"path": inputs["mortality"], "credit": "ipss 2023"}
    config = {"inputs": inputs, "step": 5, "end_year": 2025, "publish": {"issuer": "統計課"}}
    for rule, _, words in planned_jobs(config, ["results/medium/tables.xlsx"]):
        call_script(rule, *words)
    cover = {
        row[0]: row[-1] for row in sheets(tmp_path / "results/medium/tables.xlsx")["表紙"] if row
    }
    assert "「日本の将来推計人口」（令和5(2023)年）の将来生命表" in cover["死亡"]
    assert "（fertility.csv）の将来出生率" in cover["出生"]
    assert cover["作成者"] == "統計課" and "2020" in cover["時点"]


def test_a_stated_date_replaces_that_of_the_data():
    (entries,) = parts.imprint(words_for(date="令和9年3月"), 2025).values()
    assert entries == [("公表日", "令和9年3月")]


def test_editions_are_listed_once_and_only_as_far_as_they_are_known():
    attrs = {
        "credits": ["census", "census 2025"],
        "publications": [{"publisher": "census", "editions": [2015, 2020]}],
    }

    def cited(cutoff=None, **publish):
        return parts.credits(
            words_for(**publish), credits.of_table(IngestMetadata.of(attrs), cutoff)
        )

    assert cited() == [f"{CENSUS}（平成27(2015)年、令和2(2020)年、令和7(2025)年）"]
    assert cited(2019) == [f"{CENSUS}（平成27(2015)年）"]
    assert cited(sources=["census", "県の調査 2024"]) == [CENSUS, "県の調査 2024"]
    (yearly,) = parts.cited(words_for(), [f"register {year}" for year in (2022, 2020, 2021)])
    assert yearly.endswith("（令和2(2020)年～令和4(2022)年）")


@pytest.mark.parametrize(
    ("variant", "said"), [("high", ["寿命が短い"]), ("low", ["寿命が長い"]), ("medium", [])]
)
def test_a_variant_of_mortality_is_put_in_words(variant, said):
    axes = {"year": [2025, 2030], "region": ["00"], "nationality": ["total"], "sex": SEXES}
    indicators = to_table(axes | {"measure": ["life_expectancy"]}, value=80.0)
    methods = SimpleNamespace(
        mortality_source="table",
        mortality_variant=variant,
        mortality_observed=None,
        mortality_table=None,
    )
    text = "".join(plain_words._mortality(words_for(), indicators, methods))
    assert re.findall("寿命が.い", text) == said
