# Past errors, and ranges.


rule backtest:
    """Projections from past censuses, scored against the later ones."""
    input:
        unpack(inputs_for("backtest")),
        script=SCRIPTS / "backtest.py",
    output:
        errors=RESULTS / "backtest/errors.csv",
        official=RESULTS / "backtest/official.csv",
        coverage=RESULTS / "backtest/coverage.csv",
        ranges=RESULTS / "backtest/ranges.csv",
        test=RESULTS / "backtest/test.csv",
        town_errors=RESULTS / "backtest/town_errors.csv",
    log:
        LOGS / "backtest.log",
    conda:
        "envs/suikei.yaml"
    resources:
        mem_mb=2000 if SETTINGS.is_municipal else 500,
        runtime=30,
    params:
        settings=settings_for("backtest", household_figures),
        files=named_files,
    shell:
        RUN_SCRIPT


rule past_errors:
    """How large these settings' errors were, by horizon and size."""
    input:
        unpack(inputs_for("past_errors")),
        script=SCRIPTS / "past_errors.py",
    output:
        SHARED / "assumptions/past_errors/{digest}.json",
    log:
        SHARED / "logs/past_errors/{digest}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("past_errors"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule intervals:
    """Ranges for totals and broad ages: from trajectories, all in this job, or from past errors."""
    input:
        unpack(inputs_for("intervals")),
        population=SCENARIO / POPULATION,
        components=branch(is_drawn, SCENARIO / COMPONENTS),
        errors=branch(is_drawn, otherwise=built("past_errors")),
        script=SCRIPTS / "intervals.py",
    output:
        SCENARIO / "intervals.parquet",
    log:
        LOGS / "intervals/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL | {"mem_mb": 1000},
    params:
        settings=settings_for("intervals"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule town_intervals:
    """Ranges for municipalities' totals, from the past errors that suikei ships."""
    input:
        unpack(inputs_for("town_intervals")),
        population=SCENARIO / "population.parquet",
        errors=TOWN_ERRORS,
        script=SCRIPTS / "town_intervals.py",
    output:
        SCENARIO / "town_intervals.parquet",
    log:
        LOGS / "town_intervals/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("town_intervals", lambda wildcards: [TOWN_ERRORS]),
        files=named_files,
    shell:
        RUN_SCRIPT
