# Past errors, and ranges. A backtest builds every assumption anew at each origin, with that origin's
# years and step.


rule backtest:
    """Projections from past censuses, scored against the later ones."""
    input:
        tables_of("base mortality international fertility migration"),
        tables_of("towns", when=is_municipal),
        tables("official_national official_regional official_latest"),
    output:
        errors=RESULTS / "backtest/errors.csv",
        official=RESULTS / "backtest/official.csv",
        coverage=RESULTS / "backtest/coverage.csv",
        ranges=RESULTS / "backtest/ranges.csv",
        test=RESULTS / "backtest/test.csv",
    resources:
        mem_mb=2000 if PLAN.is_municipal else 500,
        runtime=30,
    params:
        settings_of(
            "base mortality international fertility migration", but="base_year step end_year"
        ),
        settings("migration adjustment municipalities backtest ranges"),
    shell:
        RUN_SCRIPT


# These ranges hold given the national path, so variants of the nation share them.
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
    """Ranges for totals and broad ages: from trajectories, all in this job, or from past errors."""
    input:
        own(population=POPULATION),
        own(components=COMPONENTS, when=draws_trajectories),
        builds("fertility international", when=draws_trajectories),
        tables("census history vital_statistics birth_rates death_rates", when=draws_trajectories),
        tables("register_flows estimates estimates_ages", when=draws_trajectories),
        tables("foreign_inflow_series", when=draws_trajectories),
        builds("past_errors", flag="errors", when=lambda s: not draws_trajectories(s)),
    output:
        SCENARIO / "intervals.parquet",
    resources:
        **SMALL | {"mem_mb": 1000},
    params:
        settings("data_cutoff ranges local migration.closed", when=draws_trajectories),
    shell:
        RUN_SCRIPT
