# Past errors, and the ranges that follow from them.


rule backtest:
    """Projections from past censuses, scored against the later ones."""
    input:
        files_of(backtest_job),
        script=path_of("backtest"),
    output:
        errors=RESULTS / "backtest/errors.csv",
        official=RESULTS / "backtest/official.csv",
        coverage=RESULTS / "backtest/coverage.csv",
    log:
        LOGS / "backtest.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=2000 if PLAN.is_municipal else 500,
        runtime=30,
    params:
        code=code_of("backtest"),
        command=command_of("backtest", backtest_job),
    shell:
        "{params.command:q} --output {output.errors:q}"
        " --official {output.official:q} --coverage {output.coverage:q} --log {log:q}"


rule past_errors:
    """How large these settings' errors were, by horizon and size."""
    input:
        files_of(shared("past_errors")),
        script=path_of("past_errors"),
    output:
        RESULTS / "assumptions/past_errors/{key}.json",
    log:
        LOGS / "past_errors/{key}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        code=code_of("past_errors"),
        command=command_of("past_errors", shared("past_errors")),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule intervals:
    """80% ranges for totals and broad age groups, given the national path."""
    input:
        files_of(intervals_job),
        script=path_of("intervals"),
    output:
        SCENARIO / "intervals.parquet",
    log:
        LOGS / "intervals/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("intervals"),
        command=command_of("intervals", intervals_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"
