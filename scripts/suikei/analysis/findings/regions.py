"""Rogers' analysis of a case. Nationalities get the headline figures, and the total every table."""

from suikei.analysis.cases import Case
from suikei.analysis.findings import life_table, stable_population
from suikei.analysis.findings.collection import Findings
from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.multiregional_life_table import LifeTable
from suikei.settings.schema import Analysis
from suikei.tables.tidy import TOTAL


def analyse(case: Case, settings: Analysis) -> Findings:
    findings = Findings()
    for nationality, by_sex in case.items():
        tables = {sex: LifeTable(rates, settings.probabilities) for sex, rates in by_sex.items()}
        leslies = {sex: Leslie.of(table, settings.open_age) for sex, table in tables.items()}
        suffix = "" if nationality == TOTAL or len(case) == 1 else f"_{nationality}"
        for sex, table in tables.items():
            life_table.add_lifetimes(findings, (nationality, sex), table, f"{suffix}_{sex}")
            if not suffix:
                life_table.add_matrices(findings, (nationality, sex), table, leslies[sex])
        stable_population.add(findings, nationality, tables, leslies, settings.horizon, suffix)
    return findings
