"""One scenario, from its assumptions to its checked results."""


rule record:
    """The resolved settings, the inputs' checksums, the fallbacks taken, and the versions."""
    input:
        files_of(record_job),
        script=path_of("record"),
    output:
        SCENARIO / "record.json",
    log:
        LOGS / "record/{scenario}.log",
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    params:
        code=code_of("record"),
        arguments=arguments_of(record_job),
    shell:
        RUN + " --output {output:q}"


rule national:
    """Our own national projection, and the control. It waits until all input has proved sound."""
    input:
        files_of(national_job),
        ancient(SCENARIO / "record.json"),
        script=path_of("national"),
    output:
        population=SCENARIO / "national.parquet",
        components=SCENARIO / "national_components.parquet",
        control=SCENARIO / "control.parquet",
    log:
        LOGS / "national/{scenario}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("national"),
        arguments=arguments_of(national_job),
    shell:
        RUN + " --output {output.population:q} --components {output.components:q} --control {output.control:q}"


rule prefectures:
    """The prefectures' projection, not adjusted."""
    input:
        files_of(prefectures_job),
        script=path_of("prefectures"),
    output:
        SCENARIO / UNADJUSTED,
    log:
        LOGS / "prefectures/{scenario}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("prefectures"),
        arguments=arguments_of(prefectures_job),
    shell:
        RUN + " --output {output:q}"


rule adjust:
    """The same projection, adjusted to the control, with every component."""
    input:
        files_of(adjust_job),
        script=path_of("adjust"),
    output:
        population=SCENARIO / POPULATION,
        components=SCENARIO / COMPONENTS,
        indicators=SCENARIO / "indicators.parquet",
        size=SCENARIO / "adjustment.csv",
    log:
        LOGS / "adjust/{scenario}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("adjust"),
        arguments=arguments_of(adjust_job),
    shell:
        RUN + " --output {output.population:q} --components {output.components:q} --indicators {output.indicators:q} --size {output.size:q}"


rule check:
    """Accounts, sums and signs. Nothing is published until they hold."""
    input:
        files_of(check_job),
        script=path_of("check"),
    output:
        SCENARIO / "checks.json",
    log:
        LOGS / "check/{scenario}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("check"),
        arguments=arguments_of(check_job),
    shell:
        RUN + " --output {output:q}"


rule migration_change:
    """Suzuki's adjustment matrix: how the rates changed between the last two periods."""
    input:
        files_of(migration_change_job),
        script=path_of("migration_change"),
    output:
        SCENARIO / "migration_change.csv",
    log:
        LOGS / "migration_change/{scenario}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("migration_change"),
        arguments=arguments_of(migration_change_job),
    shell:
        RUN + " --output {output:q}"


if PLAN.is_municipal:

    rule municipalities:
        """Municipalities, adjusted to their prefectures."""
        input:
            files_of(municipalities_job),
            script=path_of("municipalities"),
        output:
            population=SCENARIO / "population.parquet",
            components=SCENARIO / "components.parquet",
            unadjusted=SCENARIO / "unadjusted.parquet",
        log:
            LOGS / "municipalities/{scenario}.log",
        threads: 1
        resources:
            mem_mb=2000,
            runtime=10,
        params:
            code=code_of("municipalities"),
            arguments=arguments_of(municipalities_job),
        shell:
            RUN + " --output {output.population:q} --components {output.components:q} --unadjusted {output.unadjusted:q}"
