"""The nation's tables: momentum by year, and the check of the projection's ages."""

import numpy as np

from suikei.analysis import national_momentum as momentum
from suikei.analysis.findings.collection import Findings, by_measure, labelled
from suikei.arrays import ratio
from suikei.assumptions import step_rates
from suikei.language import _
from suikei.runs.regional import Assumptions
from suikei.settings.schema import Analysis
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.tidy import SEXES, TOTAL

_LARGEST_GAP_PERCENT = 1


def add_momentum(findings: Findings, nation: momentum.Years, settings: Analysis) -> None:
    paths = momentum.at_replacement(nation)
    totals = paths.sum(axis=1)
    measures = {
        "tfr": nation.fertility.sum(axis=0),
        "national_nrr": nation.net_reproduction_rate,
        "replacement_tfr": nation.replacement_tfr,
        "momentum_formula": momentum.by_formula(nation),
        "momentum_projection": paths[-1, 1] / paths[0, 1],
        "momentum_both_sexes": totals[-1] / totals[0],
    }
    findings.add(
        "momentum", (TOTAL, "female"), labelled("year", nation.years), by_measure(measures)
    )
    for name, values in measures.items():
        for year, value in zip(nation.years, values, strict=True):
            findings.summarise(f"{name}_{year}", [NATION], [value])

    wanted = settings.replacement_years
    starts = [year for year in wanted if year in nation.years] or nation.years[-1:]
    if lacking := sorted(set(wanted) - set(starts)):
        text = _(
            "There is no path at replacement from {years}: those years' rates were not given.",
            years=", ".join(map(str, lacking)),
        )
        findings.remark("replacement_paths", text)
    years = sorted({*starts, *range(min(starts) // 5 * 5 + 5, max(starts) + 151, 5)})
    columns = {}
    for start in starts:
        path = totals[:, nation.years.index(start)]
        columns[("year", start),] = np.interp(years, start + np.arange(len(path)), path, np.nan)
    findings.add("replacement_paths", (TOTAL, TOTAL), labelled("year", years), columns)


def add_growth_check(findings: Findings, assumed: Assumptions, components: Cube) -> None:
    """The last year's ages as projected, and from its growth rates, births and life table."""
    base = assumed.base
    if len(components.axes["year"]) < 2:
        return
    start, births, moved, end = (
        components[name].sum(axis=1)[..., 0]
        for name in ("start", "births", "net_international", "end")
    )
    survival = step_rates.survival(assumed.mortality, base, [NATION])[-1, ..., 0]
    with_migration = survival + ratio(moved[-1], start[-1] + births[-1])
    before, after, born = end[-2], end[-1], births[-1, :, 0]
    measures = {
        "age_growth_rate": np.log(after[:, :-1] / before[:, :-1]) / base.step,
        "projected": after[:, :-1],
        "implied": momentum.from_growth_rates(before, after, born, with_migration),
        "implied_closed": momentum.from_growth_rates(before, after, born, survival),
    }
    for s, sex in enumerate(SEXES):
        columns = by_measure({name: values[s] for name, values in measures.items()})
        findings.add("growth_check", (TOTAL, sex), labelled("age", base.ages[:-1]), columns)
    gap = 100 * np.abs(measures["implied"] / measures["projected"] - 1).max()
    findings.summarise("growth_check_largest_gap_percent", [NATION], [gap])
    if gap > _LARGEST_GAP_PERCENT:
        text = _(
            "The national projection's last ages are {gap:.1f}% from what its births, survival and"
            " migration imply.",
            gap=gap,
        )
        findings.remark("growth_check", text)
