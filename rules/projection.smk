# One scenario, from its assumptions to its checked results.


rule national:
    """Our own national projection, and the control. Every other projection follows it."""
    input:
        unpack(inputs_for("national")),
        script=SCRIPTS / "national.py",
    output:
        population=SCENARIO / "national.parquet",
        components=SCENARIO / "national_components.parquet",
        control=SCENARIO / "control.parquet",
    log:
        LOGS / "national/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL | {"gate": GATE},
    params:
        settings=settings_for("national"),
        files=named_files,
        total="--total" if SETTINGS.is_municipal else "",
    shell:
        RUN_SCRIPT


rule prefectures:
    """The prefectures' projection, not adjusted."""
    input:
        unpack(inputs_for("prefectures")),
        control=SCENARIO / "control.parquet",
        script=SCRIPTS / "prefectures.py",
    output:
        SCENARIO / UNADJUSTED,
    log:
        LOGS / "prefectures/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("prefectures"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule adjust:
    """The same projection, adjusted to the control, with every component."""
    input:
        unpack(inputs_for("adjust")),
        control=SCENARIO / "control.parquet",
        script=SCRIPTS / "adjust.py",
    output:
        population=SCENARIO / POPULATION,
        components=SCENARIO / COMPONENTS,
        indicators=SCENARIO / "indicators.parquet",
        size=SCENARIO / "adjustment.csv",
    log:
        LOGS / "adjust/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("adjust"),
        files=named_files,
    shell:
        RUN_SCRIPT


rule check:
    """Accounts, sums, signs and plausibility. Nothing is published until they hold."""
    input:
        unpack(inputs_for("check")),
        population=SCENARIO / "population.parquet",
        components=SCENARIO / "components.parquet",
        indicators=SCENARIO / "indicators.parquet",
        adjustment=SCENARIO / "adjustment.csv",
        control=branch(
            lambda wildcards: scenario_of(wildcards).adjustment.method != "none",
            SCENARIO / "control.parquet",
        ),
        prefectures=branch(SETTINGS.is_municipal, SCENARIO / POPULATION),
        prefecture_components=branch(SETTINGS.is_municipal, SCENARIO / COMPONENTS),
        sums=branch(SETTINGS.is_municipal, SCENARIO / "prefectures.parquet"),
        medium_international=medium_international,
        checked_inputs=built("check_inputs"),
        builds=other_builds,
        script=SCRIPTS / "check.py",
    output:
        SCENARIO / "checks.json",
    log:
        LOGS / "check/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("check"),
        files=named_files,
        same=same_as_medium,
        left_out=left_out,
    shell:
        RUN_SCRIPT


rule record:
    """The resolved settings, the inputs and assumptions, the fallbacks taken, and the versions."""
    input:
        unpack(inputs_for("record")),
        SCENARIO / UNADJUSTED,
        files=source_files,
        control=ingested("control"),
        builds=branch(SETTINGS.is_municipal, built("towns")),
        checks=SCENARIO / "checks.json",
        script=SCRIPTS / "record.py",
    output:
        SCENARIO / "record.json",
    log:
        LOGS / "record/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("record", watch=users_files),
        files=named_files,
        sources=lambda wildcards, input: in_file(
            ["--files", *all_files(PLAN.case(wildcards), input.files)]
        ),
    shell:
        RUN_SCRIPT


rule migration_change:
    """Suzuki's adjustment matrix: how the rates changed between the last two periods."""
    input:
        unpack(inputs_for("migration_change")),
        script=SCRIPTS / "migration_change.py",
    output:
        SCENARIO / "migration_change.csv",
    log:
        LOGS / "migration_change/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL,
    params:
        settings=settings_for("migration_change"),
        files=named_files,
    shell:
        RUN_SCRIPT
