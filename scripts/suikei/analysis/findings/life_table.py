"""The tables of the multiregional life table, and of mobility."""

from suikei.analysis.findings.collection import (
    MOST_REGIONS_IN_FULL,
    Findings,
    Group,
    by_measure,
    by_origin_and_destination,
    by_region,
    labelled,
)
from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.multiregional_life_table import LifeTable, VitalRates, ordinary_expectancy
from suikei.tables.geography import NATION

TOKYO = "13"
WORKING_AGE = 20


def add_lifetimes(findings: Findings, group: Group, table: LifeTable, suffix: str) -> None:
    """Life expectancy by birthplace, the years of it spent there, and moves in a lifetime."""
    regions, years = table.rates.regions, table.years_left[0]
    expectancy, at_home = years.sum(axis=0), years.diagonal()
    findings.summarise(f"life_expectancy{suffix}", regions, expectancy)
    findings.summarise(f"years_at_home{suffix}", regions, at_home)
    columns = by_measure({"life_expectancy": expectancy, "own_region": at_home})
    if TOKYO in regions:
        in_tokyo = columns[("region", TOKYO),] = years[regions.index(TOKYO)]
        findings.summarise(f"years_in_tokyo{suffix}", regions, in_tokyo)
    columns |= by_measure({"lifetime_moves": table.net_migraproduction.sum(axis=0)})
    findings.add("lifetimes", group, labelled("region", regions), columns)


def add_matrices(findings: Findings, group: Group, table: LifeTable, leslie: Leslie) -> None:
    rates, regions = table.rates, table.rates.regions
    for name, matrix in (
        ("years_by_region", table.years_left[0]),
        ("migration_levels", table.migration_levels),
        ("net_migraproduction", table.net_migraproduction),
    ):
        findings.add(name, group, labelled("region", regions), by_region(regions, matrix.T))
    by_age = {
        "probabilities": table.probabilities,
        "survivors": 100_000 * table.survivors,
        "person_years": table.person_years,
        "years_left": table.years_left,
        "survivorship": leslie.survivorship,
        "expectancy_by_birthplace": table.expectancy_by_birthplace,
        "expectancy_by_residence": table.expectancy_by_residence,
    }
    if WORKING_AGE in rates.ages:
        by_age["survivors_from_20"] = table.survivors_from(WORKING_AGE)
    ages, shown = labelled("age", rates.ages), _shown(rates)
    for name, matrices in by_age.items():
        columns = by_origin_and_destination(regions, matrices[shown])
        findings.add(name, group, ages[-len(matrices) :][shown], columns)


def add_ordinary(findings: Findings, group: Group, rates: VitalRates, method: str) -> None:
    """Life expectancy of each region alone, as if nobody moved."""
    shown = _shown(rates)
    columns = by_region([NATION, *rates.regions], ordinary_expectancy(rates, method)[shown])
    findings.add("ordinary_expectancy", group, labelled("age", rates.ages[shown]), columns)


def _shown(rates: VitalRates) -> slice:
    """Single ages of 47 regions would fill a book, so every fifth is shown."""
    return slice(None, None, 5 // rates.step if len(rates.regions) > MOST_REGIONS_IN_FULL else 1)
