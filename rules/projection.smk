# One scenario, from its assumptions to its checked results.

from suikei.workflow.scenarios import OWN_SETTINGS


rule record:
    """The resolved settings, the inputs and assumptions, the fallbacks taken, and the versions."""
    input:
        files(lambda case: sum(PLAN.sources[case.scenario].values(), []), flag="files"),
        builds("base mortality international fertility migration"),
        builds("update", when=is_updated),
        builds("migration.between", when=lambda s: s.migration.model == "rogers"),
        tables("control", flag="control"),
        builds("towns", flag="builds", when=is_municipal),
        own(checks="checks.json"),
    output:
        SCENARIO / "record.json",
    resources:
        **SMALL,
    params:
        settings(" ".join([*OWN_SETTINGS, "backtest.origins"])),
    shell:
        RUN_SCRIPT


# Migration within the country matters to the nation only through local targets.
rule national:
    """Our own national projection, and the control. Every other projection follows it."""
    input:
        builds("base mortality international fertility"),
        builds("update", when=is_updated),
        builds("migration", when=lambda s: s.prefectures_targets),
        builds(
            "migration.between",
            when=lambda s: s.prefectures_targets and s.migration.model == "rogers",
        ),
        tables("control"),
    output:
        population=SCENARIO / "national.parquet",
        components=SCENARIO / "national_components.parquet",
        control=SCENARIO / "control.parquet",
    resources:
        **SMALL | {"gate": GATE},
    params:
        settings("data_cutoff local"),
        settings("migration.model migration.size_power", when=lambda s: s.prefectures_targets),
        settings("migration.closed migration.trend", when=lambda s: s.prefectures_targets),
        options("--total", when=is_municipal),
    shell:
        RUN_SCRIPT


rule prefectures:
    """The prefectures' projection, not adjusted."""
    input:
        builds("base mortality international fertility migration"),
        builds("update", when=is_updated),
        builds("migration.between", when=lambda s: s.migration.model == "rogers"),
        own(control="control.parquet"),
    output:
        SCENARIO / UNADJUSTED,
    resources:
        **SMALL,
    params:
        settings("migration.model migration.size_power migration.closed migration.trend local"),
    shell:
        RUN_SCRIPT


rule adjust:
    """The same projection, adjusted to the control, with every component."""
    input:
        builds("base mortality international fertility migration"),
        builds("update", when=is_updated),
        builds("migration.between", when=lambda s: s.migration.model == "rogers"),
        own(control="control.parquet", unadjusted=UNADJUSTED),
    output:
        population=SCENARIO / POPULATION,
        components=SCENARIO / COMPONENTS,
        indicators=SCENARIO / "indicators.parquet",
        size=SCENARIO / "adjustment.csv",
    resources:
        **SMALL,
    params:
        settings("migration.model migration.size_power migration.closed migration.trend"),
        settings("local adjustment"),
    shell:
        RUN_SCRIPT


rule check:
    """Accounts, sums, signs and plausibility. Nothing is published until they hold."""
    input:
        own(population="population.parquet", components="components.parquet"),
        own(indicators="indicators.parquet", adjustment="adjustment.csv"),
        builds("base mortality international fertility observed"),
        builds("international", of="medium", flag="medium_international"),
        builds("migration", flag="builds"),
        builds("update", flag="builds", when=is_updated),
        builds("check_inputs", flag="checked_inputs"),
        own(control="control.parquet", when=lambda s: s.adjustment.method != "none"),
        own(prefectures=POPULATION, prefecture_components=COMPONENTS, when=is_municipal),
        own(sums="prefectures.parquet", when=is_municipal),
        builds("towns", flag="builds", when=is_municipal),
    output:
        SCENARIO / "checks.json",
    resources:
        **SMALL,
    params:
        settings("accept language fertility mortality international migration adjustment local"),
        settings("municipalities observed"),
        options(lambda case: ["--same-as-medium"] * is_like_medium(case.scenario)),
    shell:
        RUN_SCRIPT


rule migration_change:
    """Suzuki's adjustment matrix: how the rates changed between the last two periods."""
    input:
        builds("migration"),
    output:
        SCENARIO / "migration_change.csv",
    resources:
        **SMALL,
    shell:
        RUN_SCRIPT
