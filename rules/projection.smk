# One scenario, from its assumptions to its checked results.


rule record:
    """The resolved settings, the inputs' checksums, the fallbacks taken, and the versions."""
    input:
        files_of(record_job),
        script=path_of("record"),
    output:
        SCENARIO / "record.json",
    log:
        LOGS / "record/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=200,
        runtime=5,
    params:
        code=code_of("record"),
        command=command_of("record", record_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule national:
    """Our own national projection, and the control. Every other projection follows it."""
    input:
        files_of(national_job),
        script=path_of("national"),
    output:
        population=SCENARIO / "national.parquet",
        components=SCENARIO / "national_components.parquet",
        control=SCENARIO / "control.parquet",
    log:
        LOGS / "national/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
        gate=GATE,
    params:
        code=code_of("national"),
        command=command_of("national", national_job),
    shell:
        "{params.command:q} --output {output.population:q}"
        " --components {output.components:q} --control {output.control:q} --log {log:q}"


rule prefectures:
    """The prefectures' projection, not adjusted."""
    input:
        files_of(prefectures_job),
        script=path_of("prefectures"),
    output:
        SCENARIO / UNADJUSTED,
    log:
        LOGS / "prefectures/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("prefectures"),
        command=command_of("prefectures", prefectures_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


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
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("adjust"),
        command=command_of("adjust", adjust_job),
    shell:
        "{params.command:q} --output {output.population:q}"
        " --components {output.components:q} --indicators {output.indicators:q}"
        " --size {output.size:q} --log {log:q}"


rule check:
    """Accounts, sums and signs. Nothing is published until they hold."""
    input:
        files_of(check_job),
        script=path_of("check"),
    output:
        SCENARIO / "checks.json",
    log:
        LOGS / "check/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("check"),
        command=command_of("check", check_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule migration_change:
    """Suzuki's adjustment matrix: how the rates changed between the last two periods."""
    input:
        files_of(migration_change_job),
        script=path_of("migration_change"),
    output:
        SCENARIO / "migration_change.csv",
    log:
        LOGS / "migration_change/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("migration_change"),
        command=command_of("migration_change", migration_change_job),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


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
        conda:
            "envs/suikei.yaml"
        threads: 1
        resources:
            mem_mb=2000,
            runtime=10,
        params:
            code=code_of("municipalities"),
            command=command_of("municipalities", municipalities_job),
        shell:
            "{params.command:q} --output {output.population:q}"
            " --components {output.components:q} --unadjusted {output.unadjusted:q} --log {log:q}"
