# Workbooks and the report. A scenario is published only once its checks have passed.

from suikei.settings.roles import EDITABLE

# The files that each word of the setting `outputs` stands for.
OUTPUTS = {
    "tables": [SCENARIO / "tables.xlsx", SCENARIO / "tables.csv"]
    + [SCENARIO / "municipalities"] * SETTINGS.is_municipal,
    "assumptions": [SCENARIO / "assumptions.xlsx"],
    "comparison": [RESULTS / "comparison.xlsx"],
    "analysis": [RESULTS / "analysis/analysis.xlsx", RESULTS / "analysis/summary.csv"],
    "backtest": [RESULTS / "backtest/backtest.xlsx", RESULTS / "backtest/errors.csv"],
    "report": [RESULTS / "report.html"],
}
BACKTEST = {
    "backtest": [RESULTS / f"backtest/{name}.csv" for name in ("errors", "official", "coverage")],
    "ranges": RESULTS / "backtest/ranges.csv",
    "test": RESULTS / "backtest/test.csv",
}
SUZUKI = [
    RESOURCES / "suzuki_table1_life_table.csv",
    RESOURCES / "suzuki_table2b_expectancy_by_residence.csv",
    RESOURCES / "suzuki_table4a_population_1970.csv",
    RESOURCES / "suzuki_fitted_fertility.csv",
]
ANALYSIS_BOOK = shown(RESULTS / "analysis/analysis.xlsx", "analysis", "Analysis")
WITH_RANGES = [name for name, settings in PLAN.scenarios.items() if settings.intervals]


rule export:
    """The workbook for publication, and its figures as a tidy CSV."""
    input:
        unpack(inputs_for("export")),
        SCENARIO / "record.json",
        population=SCENARIO / POPULATION,
        components=SCENARIO / COMPONENTS,
        indicators=SCENARIO / "indicators.parquet",
        checks=SCENARIO / "checks.json",
        intervals=branch(
            lambda wildcards: wildcards.scenario in WITH_RANGES, SCENARIO / "intervals.parquet"
        ),
        households=SCENARIO / "households.parquet",
        script=SCRIPTS / "export.py",
    output:
        book=shown(SCENARIO / "tables.xlsx", "tables", "Tables"),
        csv=SCENARIO / "tables.csv",
    log:
        LOGS / "export/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("export"),
        files=named_files,
        scenario="--scenario={scenario}",
    shell:
        RUN_SCRIPT


rule export_municipalities:
    """One workbook of municipalities for each prefecture."""
    input:
        unpack(inputs_for("export_municipalities")),
        population=SCENARIO / "population.parquet",
        components=SCENARIO / "components.parquet",
        indicators=SCENARIO / "indicators.parquet",
        checks=SCENARIO / "checks.json",
        prefectures=branch(
            has_targets_for_towns, SCENARIO / "prefectures.parquet", SCENARIO / POPULATION
        ),
        prefecture_components=branch(
            has_targets_for_towns,
            SCENARIO / "prefecture_components.parquet",
            SCENARIO / COMPONENTS,
        ),
        names=ingested("municipal_census"),
        intervals=branch(
            lambda wildcards: wildcards.scenario in WITH_RANGES,
            SCENARIO / "town_intervals.parquet",
        ),
        households=SCENARIO / "households.parquet",
        script=SCRIPTS / "export_municipalities.py",
    output:
        directory(SCENARIO / "municipalities"),
    log:
        LOGS / "export_municipalities/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL | {"mem_mb": 1000},
    params:
        settings=settings_for("export_municipalities"),
        files=named_files,
        scenario="--scenario={scenario}",
    shell:
        RUN_SCRIPT


rule export_assumptions:
    """TFR, life expectancy and migration, observed beside assumed."""
    input:
        unpack(inputs_for("export_assumptions")),
        indicators=SCENARIO / "indicators.parquet",
        checks=SCENARIO / "checks.json",
        script=SCRIPTS / "export_assumptions.py",
    output:
        shown(SCENARIO / "assumptions.xlsx", "assumptions", "Assumptions"),
    log:
        LOGS / "export_assumptions/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("export_assumptions"),
        files=named_files,
        scenario="--scenario={scenario}",
    shell:
        RUN_SCRIPT


rule export_editable:
    """One assumption as a workbook that can be edited and given back as an input."""
    input:
        unpack(inputs_for("export_editable")),
        assumption=lambda wildcards: built(EDITABLE[wildcards.input].step)(wildcards),
        script=SCRIPTS / "export_editable.py",
    output:
        SCENARIO / "editable/{input}.xlsx",
    log:
        LOGS / "export_editable/{scenario}/{input}.log",
    wildcard_constraints:
        input="|".join(EDITABLE),
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("export_editable"),
        files=named_files,
        name="{input}",
    shell:
        RUN_SCRIPT


rule compare:
    """All scenarios side by side."""
    input:
        unpack(inputs_for("compare")),
        of_scenarios("checks.json"),
        population=of_scenarios(POPULATION),
        indicators=of_scenarios("indicators.parquet"),
        script=SCRIPTS / "compare.py",
    output:
        shown(RESULTS / "comparison.xlsx", "comparison", "Comparison"),
    log:
        LOGS / "compare.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("compare"),
        files=named_files,
        order=order_of_scenarios,
    shell:
        RUN_SCRIPT


rule explain:
    """Why a scenario differs from `medium`, in the last year that both reach."""
    input:
        unpack(inputs_for("explain")),
        lambda wildcards: results_and_assumptions("medium"),
        lambda wildcards: results_and_assumptions(wildcards.scenario),
        script=SCRIPTS / "explain.py",
    output:
        book=SCENARIO / "difference.xlsx",
        csv=SCENARIO / "difference.csv",
    log:
        LOGS / "explain/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL | {"mem_mb": 1000},
    params:
        settings=settings_for("explain"),
        files=named_files,
        before=lambda wildcards, input: Path(input[0]).parent.as_posix(),
        after=subpath(output.book, parent=True),
    shell:
        RUN_SCRIPT


rule export_backtest:
    """The backtest's errors as a workbook."""
    input:
        unpack(inputs_for("export_backtest")),
        **BACKTEST,
        script=SCRIPTS / "export_backtest.py",
    output:
        shown(RESULTS / "backtest/backtest.xlsx", "backtest", "Accuracy"),
    log:
        LOGS / "export_backtest.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("export_backtest"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule report:
    """One page for all scenarios that works offline."""
    input:
        unpack(inputs_for("report")),
        **BACKTEST if "backtest" in SETTINGS.outputs else {},
        population=of_scenarios(POPULATION),
        components=of_scenarios(COMPONENTS),
        checks=of_scenarios("checks.json"),
        indicators=of_scenarios("indicators.parquet"),
        adjustment=of_scenarios("adjustment.csv"),
        households=of_scenarios("households.parquet"),
        intervals=of_scenarios("intervals.parquet", WITH_RANGES),
        workbooks=[path for path in requested() if path.suffix not in (".csv", ".html")],
        script=SCRIPTS / "report.py",
    output:
        shown(RESULTS / "report.html", "report", "Report"),
    log:
        LOGS / "report.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("report"),
        files=named_files,
        order=order_of_scenarios,
    shell:
        RUN_SCRIPT


rule analyse:
    """What the base year's rates imply: Rogers' analysis, and momentum."""
    input:
        unpack(inputs_for("analyse")),
        national=branch(not SETTINGS.analysis.rates, MEDIUM / "national_components.parquet"),
        suzuki=branch(SETTINGS.analysis.rates == "suzuki1970", SUZUKI),
        rates=waited_for([local(path.as_posix()) for path in PLAN.analysis_rates]),
        script=SCRIPTS / "analyse.py",
    output:
        **{} if IS_TRIAL else {"book": ANALYSIS_BOOK},
        summary=RESULTS / "analysis/summary.csv",
    log:
        LOGS / "analyse.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("analyse", watch=lambda wildcards: SUZUKI + PLAN.analysis_rates),
        files=named_files,
        rates=lambda wildcards: in_file([f"--rates={p.as_posix()}" for p in PLAN.analysis_rates]),
    shell:
        RUN_SCRIPT
