# The base population and the assumptions. Scenarios with equal settings share a job.


rule base:
    """The census by prefecture, nationality, sex and age, with its unknowns allotted."""
    input:
        files_of(shared("base")),
        script=path_of("base"),
    output:
        RESULTS / "assumptions/base/{key}.parquet",
    log:
        LOGS / "base/{key}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
        gate=1,
    params:
        code=code_of("base"),
        command=command_of("base", shared("base")),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule mortality:
    """Probabilities of dying by year, sex, age and prefecture."""
    input:
        files_of(shared("mortality")),
        script=path_of("mortality"),
    output:
        RESULTS / "assumptions/mortality/{key}.parquet",
    log:
        LOGS / "mortality/{key}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
        gate=1,
    params:
        code=code_of("mortality"),
        command=command_of("mortality", shared("mortality")),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule international:
    """International migration and naturalisation by year, sex and age."""
    input:
        files_of(shared("international")),
        script=path_of("international"),
    output:
        RESULTS / "assumptions/international/{key}.parquet",
    log:
        LOGS / "international/{key}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
        gate=1,
    params:
        code=code_of("international"),
        command=command_of("international", shared("international")),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule fertility:
    """Births per woman by year, nationality, age and prefecture."""
    input:
        files_of(shared("fertility")),
        script=path_of("fertility"),
    output:
        RESULTS / "assumptions/fertility/{key}.parquet",
    log:
        LOGS / "fertility/{key}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
        gate=1,
    params:
        code=code_of("fertility"),
        command=command_of("fertility", shared("fertility")),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"


rule migration:
    """Flows between prefectures, for all five models."""
    input:
        files_of(shared("migration")),
        script=path_of("migration"),
    output:
        flows=RESULTS / "assumptions/migration/{key}.parquet",
        between=RESULTS / "assumptions/migration/{key}.between.parquet",
    log:
        LOGS / "migration/{key}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
        gate=1,
    params:
        code=code_of("migration"),
        command=command_of("migration", shared("migration")),
    shell:
        "{params.command:q} --output {output.flows:q} --between {output.between:q} --log {log:q}"


rule observed:
    """Observed series, to set beside the assumed ones."""
    input:
        files_of(shared("observed")),
        script=path_of("observed"),
    output:
        RESULTS / "assumptions/observed/{key}.parquet",
    log:
        LOGS / "observed/{key}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
        gate=1,
    params:
        code=code_of("observed"),
        command=command_of("observed", shared("observed")),
    shell:
        "{params.command:q} --output {output:q} --log {log:q}"
