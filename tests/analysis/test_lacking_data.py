"""What the data on moves cannot support is left out, and the workbook says why."""

from dataclasses import replace

import pytest

import small_country as country
from published_findings import published
from suikei import notes
from suikei.analysis.findings.regions import analyse_base_year
from suikei.publish import analysis_book
from suikei.publish.labels import Words
from suikei.tables.metadata import Provenance
from workbooks import sheets

SETTINGS = {"step": 5, "end_year": 2025, "migration": {"model": "net"}}


@pytest.fixture(scope="module")
def run():
    return country.Run(SETTINGS)


def book(findings, run, folder):
    analysis_book.write(folder / "a.xlsx", findings, Provenance(), 30, Words(run.settings))
    return [str(rows) for rows in sheets(folder / "a.xlsx").values()]


def test_censuses_alone_give_no_table_that_needs_moves(run, tmp_path):
    history = country.inputs()["history"].drop(columns=["in_migrants", "out_migrants"])
    alone = country.Run(SETTINGS, {"history": history}, without=["moves_by_age", "moves_between"])
    with notes.collected() as said:
        findings = analyse_base_year(alone.assumed, run.settings.analysis)
    assert (list(findings.tables), findings.summary) == (["ordinary_expectancy"], [])
    assert "censuses give only the net" in said.fallbacks[0]
    assert "純移動しか分からない" in book(findings, run, tmp_path)[0]
    given = country.inputs()["life_expectancy"].query("sex == 'female'")
    at_birth = published(findings, "ordinary_expectancy").loc[0, given["region"]]
    assert list(at_birth) == pytest.approx(list(given["life_expectancy"]), abs=0.5)


def test_without_origins_the_tables_come_with_a_note(run, tmp_path):
    assert not analyse_base_year(run.assumed, run.settings.analysis).lacking
    findings = analyse_base_year(replace(run.assumed, between=None), run.settings.analysis)
    findings.remark("stable", "A remark.")
    cover, stable, *_ = book(findings, run, tmp_path)
    assert "inputs.moves_between" in cover
    assert "A remark." in stable


def test_without_ages_the_tables_come_with_a_note(run):
    totals = country.Run(SETTINGS, without=["moves_by_age", "moves_between"])
    origins, ages = analyse_base_year(totals.assumed, run.settings.analysis).lacking
    assert "Every figure of a region is rough" in origins and "inputs.moves_by_age" in ages
