"""Rogers' analysis of a case. Nationalities get the headline figures, and the total every table."""

from suikei.analysis import cases
from suikei.analysis.findings import life_table, stable_population
from suikei.analysis.findings.collection import Findings
from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.multiregional_life_table import LifeTable
from suikei.analysis.stable import NoLimitError
from suikei.language import _
from suikei.runs.regional import Assumptions
from suikei.settings.schema import Analysis
from suikei.tables.metadata import FlowsMetadata
from suikei.tables.tidy import TOTAL


def analyse(case: cases.Case, settings: Analysis) -> Findings:
    """Multiregional life tables and the stable population, for each nationality of the case."""
    findings = Findings()
    for nationality, by_sex in case.items():
        tables = {sex: LifeTable(rates, settings.probabilities) for sex, rates in by_sex.items()}
        leslies = {sex: Leslie.of(table, settings.open_age) for sex, table in tables.items()}
        suffix = "" if nationality == TOTAL or len(case) == 1 else f"_{nationality}"
        for sex, table in tables.items():
            group = nationality, sex
            life_table.add_lifetimes(findings, group, table, f"{suffix}_{sex}")
            if not suffix:
                life_table.add_matrices(findings, group, table, leslies[sex])
                life_table.add_ordinary(findings, group, table.rates, table.method)
        try:
            stable_population.add(findings, nationality, tables, leslies, settings.horizon, suffix)
        except NoLimitError as error:
            if not suffix:
                raise
            stable_population.remark(findings, nationality, error.args[0])
    return findings


def analyse_base_year(assumed: Assumptions, settings: Analysis) -> Findings:
    """As much of the analysis as the data on moves can support."""
    if not cases.has_counted_moves(assumed):
        findings = Findings()
        for sex, rates in cases.vital_rates(assumed)[TOTAL].items():
            life_table.add_ordinary(findings, (TOTAL, sex), rates, settings.probabilities)
        findings.lack(
            _(
                "The multiregional life table, the stable population and the regions' momentum are"
                " left out: they need migrants in and out, and censuses give only the net. Give"
                " inputs.moves_by_age, or their totals in inputs.history."
            )
        )
        return findings
    findings = analyse(cases.from_assumptions(assumed), settings)
    if assumed.between is None:
        findings.lack(
            _(
                "No moves by origin and destination were given, so migrants of every origin choose"
                " destinations alike (the pool model). Every figure of a region is rough, and most"
                " of all those between two regions. Give inputs.moves_between."
            )
        )
    if assumed.flows is not None and FlowsMetadata.of(assumed.flows).has_ages is False:
        findings.lack(
            _(
                "No moves by age were given, so migrants have the ages of a standard schedule."
                " Give inputs.moves_by_age."
            )
        )
    return findings
