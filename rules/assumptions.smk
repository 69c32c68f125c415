# The base population and the assumptions. Scenarios with equal inputs and settings share a job,
# whose {digest} is a digest of them.
#
# What one assumption needs to know of another comes from `medium`. So nine variants need three
# fertility builds, and a variant's mortality leaves its fertility alone.


rule check_inputs:
    """The inputs against each other. What is impossible stops the run before it projects."""
    input:
        unpack(inputs_for("check_inputs")),
        script=SCRIPTS / "check_inputs.py",
    output:
        SHARED / "assumptions/check_inputs/{digest}.json",
    log:
        SHARED / "logs/check_inputs/{digest}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT,
    params:
        settings=settings_for("check_inputs"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule base:
    """The census by prefecture, nationality, sex and age, with its unknowns allotted."""
    input:
        unpack(inputs_for("base")),
        script=SCRIPTS / "base.py",
    output:
        SHARED / "assumptions/base/{digest}.parquet",
    log:
        SHARED / "logs/base/{digest}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT,
    params:
        settings=settings_for("base"),
        files=named_files,
        sample="--sample" if PLAN.is_sample else "",
    shell:
        RUN_SCRIPT


rule mortality:
    """Probabilities of dying by year, sex, age and prefecture."""
    input:
        unpack(inputs_for("mortality")),
        script=SCRIPTS / "mortality.py",
    output:
        SHARED / "assumptions/mortality/{digest}.parquet",
    log:
        SHARED / "logs/mortality/{digest}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT,
    params:
        settings=settings_for("mortality"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule international:
    """International migration and naturalisation by year, sex and age."""
    input:
        unpack(inputs_for("international")),
        script=SCRIPTS / "international.py",
    output:
        SHARED / "assumptions/international/{digest}.parquet",
    log:
        SHARED / "logs/international/{digest}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT,
    params:
        settings=settings_for("international"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule fertility:
    """Births per woman by year, nationality, age and prefecture."""
    input:
        unpack(inputs_for("fertility")),
        script=SCRIPTS / "fertility.py",
    output:
        SHARED / "assumptions/fertility/{digest}.parquet",
    log:
        SHARED / "logs/fertility/{digest}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT,
    params:
        settings=settings_for("fertility"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule migration:
    """Flows between prefectures, for every model."""
    input:
        unpack(inputs_for("migration")),
        script=SCRIPTS / "migration.py",
    output:
        flows=SHARED / "assumptions/migration/{digest}.parquet",
        between=SHARED / "assumptions/migration/{digest}.between.parquet",
    log:
        SHARED / "logs/migration/{digest}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT,
    params:
        settings=settings_for("migration"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule update:
    """The population in the years since the census that have been observed."""
    input:
        unpack(inputs_for("update")),
        script=SCRIPTS / "update.py",
    output:
        SHARED / "assumptions/update/{digest}.parquet",
    log:
        SHARED / "logs/update/{digest}.log",
    priority: 1
    conda:
        "envs/suikei.yaml"
    resources:
        **READS_INPUT,
    params:
        settings=settings_for("update"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule observed:
    """Observed series, to set beside the assumed ones. No projection waits for them."""
    input:
        unpack(inputs_for("observed")),
        script=SCRIPTS / "observed.py",
    output:
        SHARED / "assumptions/observed/{digest}.parquet",
    log:
        SHARED / "logs/observed/{digest}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("observed"),
        files=named_files,
    shell:
        RUN_SCRIPT
