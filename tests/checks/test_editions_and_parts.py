"""A table of another edition than it is taken for, or without its companion."""

from types import SimpleNamespace

import pandas as pd
import pytest

from checks.figures import messages, named
from suikei.checks.assumed_tables import check_inflow_of_each_sex
from suikei.checks.completeness import check_register
from suikei.checks.latest_data import check_official_edition
from suikei.cli import advice, trial
from suikei.language import _, localised
from suikei.sources.credits import contradictions
from suikei.sources.folder.assignment import Assignment
from suikei.sources.folder.download import Download
from suikei.tables.tidy import SEXES


@pytest.mark.parametrize(
    ("role", "years", "credit", "is_wrong"),
    [
        ("official_latest", [2015, 2045], "ipss_regional 2023", True),
        ("official_latest", [2015, 2045], "ipss 2023", True),
        ("official_latest", [2015, 2045], "社人研 令和5年推計", True),
        ("official_latest", [2025, 2050], "ipss_regional 2018", True),
        ("official_latest", [2020, 2050], "ipss_regional 2023", False),
        ("official_latest", [2025, 2040], "ipss_regional 2023", False),
        ("official_latest", [2015, 2050], "ipss_regional 2023", False),
        ("official_latest", [2020, 2050], "社人研（2020年基準、2023年推計）", False),
        ("official_latest", [2015, 2045], "県の2023年推計", False),
        ("official_regional", [2015, 2045], "ipss_regional 2018", False),
        ("mortality", [2015, 2065], "ipss 2023", True),
        ("mortality", [2020, 2070], "ipss 2017", True),
        ("mortality", [2020, 2120], "ipss 2023", False),
        ("japanese_migration", [2015, 2019], "ipss 2023", False),
        ("census", [2020], "census 2025", True),
        ("census", [2020], "令和7年国勢調査", True),
        ("census", [2020, 2025], "census 2025", False),
        ("census", [2020], "census", False),
        ("register_ages", [2022], "register 2025", True),
        ("register_flows", [2024], "register 2025", False),
    ],
)
def test_a_credit_that_the_years_contradict(role, years, credit, is_wrong):
    table = named("x.csv", {"year": years, "region": ["05"]}, population=1)
    said = [localised(text) for text in contradictions(role, table, [credit])]
    assert [text.startswith("x.csv") and credit in text for text in said] == [True] * is_wrong


@pytest.mark.parametrize(
    ("years", "base", "is_old"),
    [
        *[([2015, 2045], 2025, True), ([2020, 2050], 2025, False), ([2015, 2045], 2015, False)],
        *[([2025, 2045], 2025, True), ([2020, 2045], 2025, False), ([2025, 2050], 2025, False)],
    ],
)
def test_an_old_edition_given_as_the_latest(years, base, is_old):
    table = named("x.csv", {"year": years, "region": ["05"]}, population=1)
    lines = messages(lambda _: check_official_edition(table, base))
    assert [line.startswith("wrong_edition: x.csv") for line in lines] == [True] * is_old


def register(odd, column):
    years = {year: ["japanese", "foreign"] for year in (2022, 2023, 2024)} | odd
    rows = [(year, whom, 1.0) for year in years for whom in years[year]]
    return pd.DataFrame(rows, columns=["year", "nationality", column])


@pytest.mark.parametrize(
    ("odd", "column", "of_towns", "said"),
    [
        ({2024: ["total"]}, "immigrants", False, "foreign residents in 2024.*2025.*gtjin"),
        ({2024: ["foreign"]}, "immigrants", False, "japanese residents in 2024.*2025.*ntjin"),
        ({2024: ["foreign", "total"]}, "immigrants", False, ""),
        ({2024: ["japanese"]}, "population", False, "foreign residents in 2024.*2024.*gtnen"),
        ({2024: ["foreign"]}, "population", True, "japanese residents in 2024.*nsnen"),
        ({2023: ["japanese"]}, "population", True, "foreign residents in 2023.*gsnen"),
        ({2024: ["japanese"]}, "population", True, ""),
        ({2024: ["japanese"]}, "births", True, "foreign residents in 2024.*gsjin"),
        ({2024: ["total"]}, "births", True, ""),
    ],
)
def test_one_year_without_its_companion(odd, column, of_towns, said):
    lines = pd.Series(
        messages(lambda _: check_register(register(odd, column), of_towns)), dtype=str
    )
    assert [*lines.str.contains(f"part_of_table.*{said}")] == [True] * bool(said)


@pytest.mark.parametrize(("last", "count"), [(["total"], 1), (["total", "foreign"], 0)])
def test_init_says_which_companion_to_fetch(last, count):
    census = pd.DataFrame({"year": 2025, "nationality": ["total", "japanese"]})
    tables = {"census": census, "register_flows": register({2024: last}, "immigrants")}
    assignment = Assignment([], 2070)
    assignment.inputs = {
        role: [SimpleNamespace(download=Download([], table))] for role, table in tables.items()
    }
    lines = [localised(line) for line in advice.lines(assignment) if "WARNING" in line]
    assert sum("foreign residents in 2024" in line and "gtjin" in line for line in lines) == count


@pytest.mark.parametrize(
    ("by_sex", "is_doubled"), [([16e4, 16e4], True), ([17e4, 15e4], False), ([1e5, 1e5], False)]
)
def test_an_inflow_of_both_sexes_typed_for_each(by_sex, is_doubled):
    table = named("x.xlsx", {"year": [2040], "sex": SEXES}, net_migrants=by_sex)
    lines = messages(lambda _: check_inflow_of_each_sex(table, {2023: 2e5, 2024: 2e5}))
    assert ["x.xlsx" in line and "320,000" in line for line in lines] == [True] * is_doubled


def test_check_words_a_warning_alike_wherever_it_was_stored(monkeypatch):
    text = _("Check the codes, the years and the unit.")
    monkeypatch.setattr(trial, "localised", lambda text: localised(text, "ja"))
    stored = (text, localised(text, "ja"))
    assert len({localised(trial.line_of({"name": "x", "message": m}), "ja") for m in stored}) == 1
