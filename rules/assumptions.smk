# The base population and the assumptions. Scenarios with equal inputs and settings share a job,
# whose {key} is a digest of them.
#
# What one assumption needs to know of another comes from `medium`. So nine variants need three
# fertility builds, and a variant's mortality leaves its fertility alone.


rule check_inputs:
    """The inputs against each other. What is impossible stops the run before it projects."""
    input:
        tables_of("base mortality international fertility migration update"),
    output:
        RESULTS / "assumptions/check_inputs/{key}.json",
    resources:
        **READS_INPUT,
    params:
        settings("data_cutoff base_year base.by_nationality migration.closed"),
        settings("fertility.source fertility.long_run_tfr fertility.long_run_year"),
        settings("mortality.source mortality.gap_measure migration.counts observed.rates"),
    shell:
        RUN_SCRIPT


rule base:
    """The census by prefecture, nationality, sex and age, with its unknowns allotted."""
    input:
        tables("census census_imputed census_nationality history register_ages"),
        tables("margin_ages margin_nationality_ages margin_nationality_regions"),
    output:
        RESULTS / "assumptions/base/{key}.parquet",
    resources:
        **READS_INPUT,
    params:
        settings("data_cutoff base_year step base"),
        options("--sample", when=lambda s: PLAN.is_sample),
    shell:
        RUN_SCRIPT


rule mortality:
    """Probabilities of dying by year, sex, age and prefecture."""
    input:
        tables("mortality death_rates life_expectancy regional_life_tables"),
        tables("census history vital_statistics"),
        builds("base", of="medium"),
    output:
        RESULTS / "assumptions/mortality/{key}.parquet",
    resources:
        **READS_INPUT,
    params:
        settings("data_cutoff end_year observed mortality"),
    shell:
        RUN_SCRIPT


rule international:
    """International migration and naturalisation by year, sex and age."""
    input:
        tables("foreign_inflow foreign_inflow_series foreign_inflow_ages japanese_migration"),
        tables("naturalisation register_flows register_ages"),
        tables("census census_nationality history estimates estimates_ages"),
        builds("base mortality", of="medium"),
    output:
        RESULTS / "assumptions/international/{key}.parquet",
    resources:
        **READS_INPUT,
    params:
        settings("data_cutoff end_year observed international migration.closed"),
    shell:
        RUN_SCRIPT


rule fertility:
    """Births per woman by year, nationality, age and prefecture."""
    input:
        tables("fertility birth_rates foreign_fertility japanese_share"),
        tables("census history vital_statistics register_flows register_ages"),
        builds("base mortality international", of="medium"),
    output:
        RESULTS / "assumptions/fertility/{key}.parquet",
    resources:
        **READS_INPUT,
    params:
        settings("data_cutoff end_year observed fertility"),
    shell:
        RUN_SCRIPT


rule migration:
    """Flows between prefectures, for every model."""
    input:
        tables("moves_by_age moves_between moves_target vital_statistics register_flows"),
        tables("census census_imputed census_nationality history register_ages"),
        tables("margin_ages margin_nationality_ages margin_nationality_regions"),
        builds("base mortality international", of="medium"),
    output:
        flows=RESULTS / "assumptions/migration/{key}.parquet",
        between=RESULTS / "assumptions/migration/{key}.between.parquet",
    resources:
        **READS_INPUT,
    params:
        settings("data_cutoff migration.counts migration.probabilities migration.calibrate"),
        settings("migration.schedule_parameters migration.concentration migration.shrinkage"),
        settings("migration.schedule_family"),
        settings("migration.period_weights migration.age_pattern_weights migration.recent_weight"),
        settings("migration.without_periods migration.without_shocks adjustment.markov_matrix"),
    shell:
        RUN_SCRIPT


rule update:
    """The population in the years since the census that have been observed."""
    input:
        tables("estimates estimates_ages register_ages history"),
        builds("base mortality international fertility migration", of="medium"),
    output:
        RESULTS / "assumptions/update/{key}.parquet",
    resources:
        **READS_INPUT,
    params:
        settings("data_cutoff"),
    shell:
        RUN_SCRIPT


rule observed:
    """Observed series, to set beside the assumed ones."""
    input:
        tables("history register_flows life_expectancy death_rates birth_rates"),
        tables("census vital_statistics estimates estimates_ages foreign_inflow_series"),
    output:
        RESULTS / "assumptions/observed/{key}.parquet",
    resources:
        **READS_INPUT,
    params:
        settings("data_cutoff"),
    shell:
        RUN_SCRIPT
