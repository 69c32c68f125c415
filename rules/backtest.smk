# Past errors, and the ranges that follow from them. A backtest builds every assumption anew at each
# origin, with that origin's years and step.


rule backtest:
    """Projections from past censuses, scored against the later ones."""
    input:
        tables_of("base mortality international fertility migration municipalities"),
        tables("official_national official_regional"),
    output:
        errors=RESULTS / "backtest/errors.csv",
        official=RESULTS / "backtest/official.csv",
        coverage=RESULTS / "backtest/coverage.csv",
    resources:
        mem_mb=2000 if PLAN.is_municipal else 500,
        runtime=30,
    params:
        settings_of(
            "base mortality international fertility migration", but="base_year step end_year"
        ),
        settings("migration adjustment municipalities backtest"),
    shell:
        RUN_SCRIPT


# Ranges hold given the national path, so variants of the nation share them.
rule past_errors:
    """How large these settings' errors were, by horizon and size."""
    input:
        tables_of("base mortality international fertility migration"),
    output:
        RESULTS / "assumptions/past_errors/{key}.json",
    resources:
        **SMALL,
    params:
        settings_of(
            "base mortality international fertility migration", but="base_year step end_year"
        ),
        settings("migration adjustment backtest.origins"),
        fixed({"fertility.variant": "medium", "mortality.variant": "medium"}),
        fixed({"international.scale": PLAN.values["medium"]["international"]["scale"]}),
    shell:
        RUN_SCRIPT


rule intervals:
    """80% ranges for totals and broad age groups, given the national path."""
    input:
        own(population=POPULATION),
        builds("past_errors", flag="errors"),
    output:
        SCENARIO / "intervals.parquet",
    resources:
        **SMALL,
    shell:
        RUN_SCRIPT
