"""Warnings and fallbacks reach every place where a user looks."""

import json

import small_country as country
from planned import call_script, planned_jobs
from workbooks import sheets


def test_they_are_published_and_a_warning_can_be_accepted(tmp_path, monkeypatch, capsys, caplog):
    monkeypatch.chdir(tmp_path)
    tables = {role: table for role, table in country.inputs().items() if "moves" not in role}
    config = {
        "inputs": country.write_inputs(tmp_path / "data", tables),
        "step": 5,
        "end_year": 2025,
        "fertility": {"sex_ratio": 120},
        "accept": ["not_all_prefectures"],
        "scenarios": {"lost": None},
    }
    for rule, _, words in planned_jobs(
        config, ["results/medium/tables.xlsx", "results/report.html"]
    ):
        call_script(rule, *words)
    checks, record = (
        json.loads((tmp_path / f"results/medium/{name}.json").read_bytes())
        for name in ("checks", "record")
    )
    (warning,), (accepted,) = checks["warnings"], checks["accepted_warnings"]
    assert (warning["name"], accepted["name"]) == ("sex_ratio_at_birth", "not_all_prefectures")
    assert warning["message"].startswith("出生の仮定: 出生性比")
    assert record["notes"] and all(note.isascii() for note in record["notes"])
    assert record["accepted_warnings"] == [accepted]
    book = sheets(tmp_path / "results/medium/tables.xlsx")
    cover = [cell for row in next(iter(book.values())) for cell in row]
    report = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    for text in (warning["message"], accepted["message"], checks["fallbacks"][0]):
        assert text in cover
    assert "sex_ratio_at_birth" in report
    assert "same_as_main" in (tmp_path / "results/lost/checks.json").read_text(encoding="utf-8")
    assert "[sex_ratio_at_birth]" in caplog.text and "[not_all_prefectures]" not in caplog.text
    assert f"代用: {checks['fallbacks'][0]}" in capsys.readouterr().err
    assert "00_対象地域計" in book and "全国" not in str(book)


def test_a_scenario_that_changes_only_another_variants_level_is_the_same(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    levels = {"idle": {"medium": 1.3, "high": 1.8}, "moved": {"medium": 1.8}}
    config = {
        "fertility": {"source": "hold", "long_run_tfr": {"medium": 1.3}, "long_run_year": 2040},
        "scenarios": {name: {"fertility": {"long_run_tfr": levels[name]}} for name in levels},
    }
    jobs = planned_jobs(config, [f"results/{name}/checks.json" for name in levels])
    (flagged,) = [job for job in jobs if "--same-as-medium" in job.command]
    assert "results/idle/checks.json" in flagged.words
