# Households.


rule households:
    """Private households, from a scenario's checked people."""
    input:
        unpack(inputs_for("households")),
        SCENARIO / "checks.json",
        population=branch(
            has_targets_for_towns, SCENARIO / "prefectures.parquet", SCENARIO / POPULATION
        ),
        towns=branch(SETTINGS.is_municipal, SCENARIO / "population.parquet"),
        script=SCRIPTS / "households.py",
    output:
        csv=SCENARIO / "households.csv",
        stored=SCENARIO / "households.parquet",
    log:
        LOGS / "households/{scenario}.log",
    conda:
        "envs/suikei.yaml"
    resources:
        **SMALL | {"mem_mb": 1000},
    params:
        settings=settings_for("households", household_figures),
        files=named_files,
        main=lambda wildcards: "--main" if wildcards.scenario == "medium" else "",
    shell:
        RUN_SCRIPT
