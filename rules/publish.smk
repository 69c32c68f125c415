# Workbooks and the report. A scenario is published only once its checks have passed.

from suikei.settings.roles import EDITABLE

BACKTEST = [RESULTS / f"backtest/{name}.csv" for name in ("errors", "official", "coverage")]
RANGES_HELD, CENSUS_TEST = [RESULTS / "backtest/ranges.csv"], [RESULTS / "backtest/test.csv"]
SUZUKI = [
    RESOURCES / "suzuki_table1_life_table.csv",
    RESOURCES / "suzuki_table2b_expectancy_by_residence.csv",
    RESOURCES / "suzuki_table4a_population_1970.csv",
    RESOURCES / "suzuki_fitted_fertility.csv",
]


rule export:
    """The workbook for publication, and its figures as a tidy CSV."""
    input:
        own(population=POPULATION, components=COMPONENTS, indicators="indicators.parquet"),
        own(intervals="intervals.parquet", when=lambda s: s.intervals),
        builds("observed"),
        own(checks="checks.json"),
        SCENARIO / "record.json",
    output:
        book=shown(SCENARIO / "tables.xlsx", "tables", "Tables"),
        csv=SCENARIO / "tables.csv",
    resources:
        **SMALL,
    params:
        settings("language publish"),
        options("--scenario={scenario}"),
    shell:
        RUN_SCRIPT


rule export_municipalities:
    """One workbook of municipalities for each prefecture."""
    input:
        own(population="population.parquet", components="components.parquet"),
        own(
            prefectures=POPULATION,
            prefecture_components=COMPONENTS,
            when=lambda s: not s.towns_targets,
        ),
        own(
            prefectures="prefectures.parquet",
            prefecture_components="prefecture_components.parquet",
            when=lambda s: s.towns_targets,
        ),
        own(indicators="indicators.parquet"),
        tables("municipal_census", flag="names"),
        SCENARIO / "checks.json",
    output:
        directory(SCENARIO / "municipalities"),
    resources:
        **SMALL | {"mem_mb": 1000},
    params:
        settings("language publish"),
        options("--scenario={scenario}"),
    shell:
        RUN_SCRIPT


rule export_assumptions:
    """TFR, life expectancy and migration, observed beside assumed."""
    input:
        own(indicators="indicators.parquet"),
        builds("observed"),
        own(checks="checks.json"),
    output:
        shown(SCENARIO / "assumptions.xlsx", "assumptions", "Assumptions"),
    resources:
        **SMALL,
    params:
        settings("language publish"),
        options("--scenario={scenario}"),
    shell:
        RUN_SCRIPT


rule export_editable:
    """One assumption as a workbook that can be edited and given back as an input."""
    input:
        files(
            lambda case: [PLAN.built(EDITABLE[case.role].step, replace(case, role=""))],
            flag="assumption",
        ),
        builds("base"),
    output:
        SCENARIO / "editable/{input}.xlsx",
    wildcard_constraints:
        input="|".join(EDITABLE),
    resources:
        **SMALL,
    params:
        options("{role}"),
        settings("language"),
    shell:
        RUN_SCRIPT


rule compare:
    """All scenarios side by side."""
    input:
        of_every_scenario(population=POPULATION, indicators="indicators.parquet"),
        [PLAN.path(name, "checks.json") for name in PLAN.scenarios],
    output:
        shown(RESULTS / "comparison.xlsx", "comparison", "Comparison"),
    resources:
        **SMALL,
    params:
        settings("language publish.sources publish.issuer publish.date"),
    shell:
        RUN_SCRIPT


rule explain:
    """Why a scenario differs from `medium`, in the last year that both reach."""
    input:
        lambda wildcards: results_and_assumptions("medium"),
        lambda wildcards: results_and_assumptions(wildcards.scenario),
    output:
        book=SCENARIO / "difference.xlsx",
        csv=SCENARIO / "difference.csv",
    resources:
        **SMALL | {"mem_mb": 1000},
    params:
        options(lambda case: [PLAN.path("medium"), PLAN.path(case.scenario)]),
    shell:
        RUN_SCRIPT


rule export_backtest:
    """The backtest's errors as a workbook."""
    input:
        files(BACKTEST, flag="backtest"),
        files(RANGES_HELD, flag="ranges"),
        files(CENSUS_TEST, flag="test"),
    output:
        shown(RESULTS / "backtest/backtest.xlsx", "backtest", "Accuracy"),
    resources:
        **SMALL,
    params:
        settings("language publish.sources publish.issuer publish.date"),
    shell:
        RUN_SCRIPT


rule report:
    """One page for all scenarios that works offline."""
    input:
        of_every_scenario(population=POPULATION, components=COMPONENTS, checks="checks.json"),
        of_every_scenario(indicators="indicators.parquet", adjustment="adjustment.csv"),
        of_every_scenario(intervals="intervals.parquet", when=lambda s: s.intervals),
        builds("observed"),
        files(workbooks(), flag="workbooks"),
        files(BACKTEST, flag="backtest", when=lambda s: "backtest" in s.outputs),
        files(RANGES_HELD, flag="ranges", when=lambda s: "backtest" in s.outputs),
        files(CENSUS_TEST, flag="test", when=lambda s: "backtest" in s.outputs),
    output:
        shown(RESULTS / "report.html", "report", "Report"),
    resources:
        **SMALL,
    params:
        settings("language publish"),
    shell:
        RUN_SCRIPT


rule analyse:
    """What the base year's rates imply: Rogers' analysis, and momentum."""
    input:
        builds("base mortality international fertility", when=lambda s: not s.analysis.rates),
        builds("migration migration.between", when=lambda s: not s.analysis.rates),
        own(national="national_components.parquet", when=lambda s: not s.analysis.rates),
        tables("death_rates birth_rates", when=lambda s: not s.analysis.rates),
        files(SUZUKI, flag="suzuki", when=lambda s: s.analysis.rates == "suzuki1970"),
        files(PLAN.analysis_rates, flag="rates"),
    output:
        book=shown(RESULTS / "analysis/analysis.xlsx", "analysis", "Analysis"),
        summary=RESULTS / "analysis/summary.csv",
    resources:
        **SMALL,
    params:
        settings("analysis data_cutoff language publish.sources publish.issuer publish.date"),
    shell:
        RUN_SCRIPT
