"""The base population and the assumptions. Scenarios with equal settings share a job."""


rule base:
    """The census by prefecture, nationality, sex and age, with its unknowns allotted."""
    input:
        files_of(shared("base")),
        script=path_of("base"),
    output:
        RESULTS / "assumptions/base/{key}.parquet",
    log:
        LOGS / "base/{key}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("base"),
        arguments=arguments_of(shared("base")),
    shell:
        RUN + " --output {output[0]:q}"


rule mortality:
    """Probabilities of dying by year, sex, age and prefecture."""
    input:
        files_of(shared("mortality")),
        script=path_of("mortality"),
    output:
        RESULTS / "assumptions/mortality/{key}.parquet",
    log:
        LOGS / "mortality/{key}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("mortality"),
        arguments=arguments_of(shared("mortality")),
    shell:
        RUN + " --output {output[0]:q}"


rule international:
    """International migration and naturalisation by year, sex and age."""
    input:
        files_of(shared("international")),
        script=path_of("international"),
    output:
        RESULTS / "assumptions/international/{key}.parquet",
    log:
        LOGS / "international/{key}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("international"),
        arguments=arguments_of(shared("international")),
    shell:
        RUN + " --output {output[0]:q}"


rule fertility:
    """Births per woman by year, nationality, age and prefecture."""
    input:
        files_of(shared("fertility")),
        script=path_of("fertility"),
    output:
        RESULTS / "assumptions/fertility/{key}.parquet",
    log:
        LOGS / "fertility/{key}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("fertility"),
        arguments=arguments_of(shared("fertility")),
    shell:
        RUN + " --output {output[0]:q}"


rule migration:
    """Flows between prefectures, for all five models."""
    input:
        files_of(shared("migration")),
        script=path_of("migration"),
    output:
        RESULTS / "assumptions/migration/{key}.parquet",
        RESULTS / "assumptions/migration/{key}.between.parquet",
    log:
        LOGS / "migration/{key}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("migration"),
        arguments=arguments_of(shared("migration")),
    shell:
        RUN + " --output {output[0]:q} --between {output[1]:q}"


rule observed:
    """Observed series, to set beside the assumed ones."""
    input:
        files_of(shared("observed")),
        script=path_of("observed"),
    output:
        RESULTS / "assumptions/observed/{key}.parquet",
    log:
        LOGS / "observed/{key}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    params:
        code=code_of("observed"),
        arguments=arguments_of(shared("observed")),
    shell:
        RUN + " --output {output[0]:q}"
