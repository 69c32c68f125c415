"""Against Suzuki's tables, the Yugoslav textbook case, and long projections."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from published_findings import published, summary
from suikei.analysis import cases, zero_growth
from suikei.analysis.findings.regions import analyse
from suikei.analysis.intrinsic_rates import intrinsic_events
from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.multiregional_life_table import LifeTable, ordinary_expectancy
from suikei.analysis.stable import Stable
from suikei.methods.probabilities import BETWEEN_EXACT_AGES
from suikei.settings.schema import Analysis
from suikei.sources.counts import read_counts
from support import DATA, ROOT, needs_data, run_script, snakemake

pytestmark = pytest.mark.slow


def printed(name):
    return pd.read_csv(ROOT / f"resources/suzuki_{name}.csv")


NAMES = [
    "table1_life_table",
    "table2b_expectancy_by_residence",
    "table4a_population_1970",
    "fitted_fertility",
]
WOMEN = cases.suzuki_1970(*map(printed, NAMES))["total"]["female"]
TABLE = LifeTable(WOMEN, "rogers_ledent")
LESLIE = Leslie.of(TABLE, "fed")
TOLERANCE = np.where(np.array(WOMEN.ages) <= 70, 0.02, 0.05)[:, None]


@pytest.mark.parametrize(
    ("name", "who"),
    [("table2a_expectancy_by_birthplace", "born"), ("table2b_expectancy_by_residence", "living")],
)
def test_table_2(name, who):
    table = printed(name).set_index("age")
    if who == "born":  # the paper's misprints
        table.loc[20, "born1_total"], table.loc[85, "born1_total"] = 56.58, 4.75
        table.loc[45, ["born1_in1", "born1_total"]] = 23.37, 32.73
    ours = TABLE.expectancy_by_birthplace if who == "born" else TABLE.expectancy_by_residence
    for o in range(2):
        columns = [f"{who}{o + 1}_{where}" for where in ("in1", "in2", "total")]
        found = np.column_stack([ours[:, :, o], ours[:, :, o].sum(axis=1)])
        assert (np.abs(found - table[columns].to_numpy()) <= TOLERANCE).all()


def test_table_3():
    table = printed("table3_ordinary_expectancy")[["japan", "region1", "region2"]].to_numpy()
    assert (np.abs(ordinary_expectancy(WOMEN, "rogers_ledent") - table) <= TOLERANCE).all()


def test_table_4b_from_age_30():
    gaps = np.abs(
        LESLIE.project(WOMEN.population, 6)[-1] / 1000
        - printed("table4b_population_2000")[["region1", "region2"]].to_numpy()[:18]
    )
    assert gaps[6:17].max() <= 0.2
    assert gaps[17].max() <= 1.5


def test_tables_1_and_5_as_they_are_published():
    settings = Analysis(probabilities="rogers_ledent", open_age="fed")
    findings = analyse(cases.suzuki_1970(*map(printed, NAMES)), settings)
    paper, ours = printed("table1_life_table"), published(findings, "survivors")
    moving = published(findings, "probabilities")
    for born, living in ("11", "12", "21", "22"):
        np.testing.assert_allclose(ours[born, living], paper[f"born{born}_in{living}"])
        np.testing.assert_allclose(
            moving[born, living][:4], paper[f"p{born}{living}"][:4], atol=6e-4
        )
    figures = summary(findings)
    assert figures["life_expectancy_female"] == pytest.approx({"1": 75.21, "2": 74.75}, abs=0.02)
    assert figures["years_at_home_female"] == pytest.approx({"1": 60.33, "2": 64.38}, abs=0.02)
    assert figures["growth_factor"]["00"] == pytest.approx(0.99688, abs=2e-5)
    assert figures["growth_rate"]["00"] == pytest.approx(-0.00063, abs=1e-5)
    np.testing.assert_allclose(
        published(findings, "stable_population")["1"][:18] / 1000,
        printed("table5_stable_equivalent")["region1"][:18],
        rtol=0.003,
    )


def test_table_5_from_a_fresh_clone(tmp_path):
    snakemake(tmp_path / "results", "--configfile", ROOT / "config/suzuki1970.yaml")
    summary = pd.read_csv(
        tmp_path / "results/analysis/summary.csv", dtype={"region": str}
    ).set_index(["measure", "region"])["value"]
    assert summary["growth_factor", "00"] == pytest.approx(0.99688, abs=0.00002)
    assert summary["stable_equivalent", "00"] == pytest.approx(67_412_800, rel=0.0005)
    assert summary["stable_equivalent", "1"] == pytest.approx(30_811_900, rel=0.002)
    assert len(load_workbook(tmp_path / "results/analysis/analysis.xlsx").sheetnames) > 15


@needs_data
def test_yugoslavia_1961_to_2001():
    rates = cases.from_table(read_counts(DATA / "textbook/rogers_yugoslavia_1961_input.csv"))[
        "total"
    ]["female"]
    path = Leslie.of(LifeTable(rates, "rogers_ledent"), "fed").project(rates.population, 8)
    for row in pd.read_csv(DATA / "textbook/rogers_yugoslavia_1961_2001_expected.csv").itertuples():
        assert path[
            (row.year - 1961) // 5, row.age // 5, rates.regions.index(row.region)
        ] == pytest.approx(row.females, abs=1)


@pytest.mark.parametrize("probabilities", BETWEEN_EXACT_AGES)
@pytest.mark.parametrize("open_age", ["fed", "together"])
def test_stable_theory_is_the_limit_of_a_long_projection(probabilities, open_age):
    leslie = Leslie.of(LifeTable(WOMEN, probabilities), open_age)
    limit = leslie.project(WOMEN.population, 1500)[-1] / Stable(leslie).growth_factor ** 1500
    np.testing.assert_allclose(Stable(leslie).equivalent(WOMEN.population), limit, rtol=1e-8)
    values = Stable(leslie).reproductive_values(WOMEN.population).ravel()
    np.testing.assert_allclose(
        values @ leslie.matrix(), Stable(leslie).growth_factor * values, atol=1e-10
    )
    for factors in (
        zero_growth.replacement_factors(leslie),
        zero_growth.proportional_factor(leslie),
    ):
        stationary = replace(leslie, fertility=leslie.fertility * factors)
        assert np.abs(np.linalg.eigvals(stationary.matrix().toarray())).max() == pytest.approx(
            1, abs=1e-10
        )
        reached = stationary.project(WOMEN.population, 1500)[-1].sum(axis=0) / WOMEN.population.sum(
            axis=0
        )
        np.testing.assert_allclose(
            zero_growth.momentum(Stable(stationary), WOMEN.population)[1:], reached, rtol=1e-8
        )


def test_intrinsic_rates_add_up_to_the_growth_rate_in_each_region():
    people = Stable(LESLIE).equivalent(WOMEN.population)
    births, deaths, leaving, arriving = (
        intrinsic_events(TABLE, Stable(LESLIE), people).by_region().values()
    )
    np.testing.assert_allclose(
        (births - deaths - leaving + arriving) / people.sum(axis=0),
        Stable(LESLIE).growth_rate,
        atol=1e-9,
    )


def test_the_life_tables_own_identities():
    lived = TABLE.person_years
    np.testing.assert_allclose(LESLIE.survivorship[:-1] @ lived[:-1], lived[1:])  # (I.2.10)
    np.testing.assert_allclose(
        TABLE.survivors_from(20) @ TABLE.survivors[4], TABLE.survivors[4:]
    )  # (I.1.13)
    np.testing.assert_allclose(
        LESLIE.net_reproduction, (WOMEN.fertility[:, :, None] * lived).sum(axis=0)
    )  # (I.5.4)
    assert TABLE.migration_levels[1, 0] == pytest.approx(14.88 / 75.21, abs=1e-3)
    # Everyone who leaves region 2 for good or dies there was born there or came.
    dying = (WOMEN.death_rate[:, :, None] * lived).sum(axis=0)
    np.testing.assert_allclose(
        dying + TABLE.net_migraproduction - TABLE.net_migraproduction[::-1], np.eye(2), atol=1e-9
    )


def test_a_negative_factor_is_reported_and_gets_no_momentum(tmp_path):
    """Girls of b stay there. Those of a nearly all go to b and bear at 25, after few have died, so
    they have more than one daughter even if nobody bears in a."""
    table = pd.DataFrame({"region": np.repeat(["a", "b"], 9), "age": list(range(0, 45, 5)) * 2})
    in_a, age = table["region"] == "a", table["age"]
    table = table.assign(
        population=1000,
        births=300 * (age == 25),
        deaths=100 * ((age == 40) | (~in_a & (age == 0))),
        to_a=0,
        to_b=500 * (in_a & (age == 10)),
    )
    table.to_csv(tmp_path / "rates.csv", index=False)
    outputs = ("--output", tmp_path / "a.xlsx", "--summary", tmp_path / "a.csv")
    assert (
        "negative factor in regions a"
        in run_script("analyse", "--rates", tmp_path / "rates.csv", *outputs).stderr
    )
    assert "momentum_replacement" not in set(pd.read_csv(tmp_path / "a.csv")["measure"])


def test_births_in_the_open_group_and_heads_in_another_case(tmp_path):
    table = pd.DataFrame(
        {"Region": np.repeat(["north", "south"], 7), "Age": list(range(0, 35, 5)) * 2}
    )
    table = table.assign(Population=1000, Births=50 * (table["Age"] > 10), Deaths=15)
    table[["To North", "TO_SOUTH"]] = 10
    table.to_csv(tmp_path / "rates.csv", index=False)
    rates = cases.from_table(read_counts(tmp_path / "rates.csv"))["total"]["female"]
    leslie = Leslie.of(LifeTable(rates, "exponential"), "together")
    roots = np.linalg.eigvals(leslie.matrix().toarray())
    assert Stable(leslie).growth_factor == pytest.approx(roots.real.max())


def test_nobody_migrates_to_their_own_region():
    assert not WOMEN.migration.diagonal(axis1=1, axis2=2).any()
