# What release d0c1c27 offered its users. Nothing is ever taken off this list.
scripts:
  adjust:
    required: [--base, --fertility, --mortality, --international, --migration, --control, --unadjusted,
      --output]
    optional: [--log, --arguments, --update, --between, --settings, --total, --components, --indicators,
      --size]
  analyse:
    required: [--output]
    optional: [--log, --arguments, --rates, --suzuki, --base, --fertility, --mortality, --international,
      --update, --migration, --between, --national, --input-death-rates, --input-birth-rates, --settings,
      --summary]
  backtest:
    required: [--output]
    optional: [--log, --arguments, --input-census, --input-census-imputed, --input-census-nationality,
      --input-history, --input-register-ages, --input-margin-ages, --input-margin-nationality-ages,
      --input-margin-nationality-regions, --input-mortality, --input-death-rates, --input-life-expectancy,
      --input-regional-life-tables, --input-vital-statistics, --input-foreign-inflow, --input-foreign-inflow-series,
      --input-foreign-inflow-ages, --input-japanese-migration, --input-naturalisation, --input-register-flows,
      --input-estimates, --input-estimates-ages, --input-fertility, --input-birth-rates, --input-foreign-fertility,
      --input-japanese-share, --input-moves-by-age, --input-moves-between, --input-moves-target, --input-municipal-census,
      --input-municipal-history, --input-municipal-register, --input-municipal-changes, --input-official-national,
      --input-official-regional, --input-official-latest, --settings, --official, --coverage, --ranges,
      --test]
  base:
    required: [--output]
    optional: [--log, --arguments, --input-census, --input-census-imputed, --input-census-nationality,
      --input-history, --input-register-ages, --input-margin-ages, --input-margin-nationality-ages,
      --input-margin-nationality-regions, --settings, --sample]
  check:
    required: [--population, --components, --base, --output]
    optional: [--log, --arguments, --fertility, --mortality, --international, --observed, --medium-international,
      --same-as-medium, --builds, --checked-inputs, --indicators, --adjustment, --control, --prefectures,
      --prefecture-components, --sums, --settings]
  check_inputs:
    required: [--output]
    optional: [--log, --arguments, --input-census, --input-census-imputed, --input-census-nationality,
      --input-history, --input-register-ages, --input-margin-ages, --input-margin-nationality-ages,
      --input-margin-nationality-regions, --input-mortality, --input-death-rates, --input-life-expectancy,
      --input-regional-life-tables, --input-vital-statistics, --input-foreign-inflow, --input-foreign-inflow-series,
      --input-foreign-inflow-ages, --input-japanese-migration, --input-naturalisation, --input-register-flows,
      --input-estimates, --input-estimates-ages, --input-fertility, --input-birth-rates, --input-foreign-fertility,
      --input-japanese-share, --input-moves-by-age, --input-moves-between, --input-moves-target, --settings]
  compare:
    required: [--population, --indicators, --output]
    optional: [--log, --arguments, --settings]
  download:
    required: [--url, --sha256, --output]
    optional: [--log, --arguments, file]
  estimate_flows:
    required: [--od, --by-age, --output]
    optional: [--log, --arguments]
  explain:
    required: [before, after]
    optional: [--log, --arguments, --year, --language, --output, --csv]
    choices:
      --language: [ja, en]
  export:
    required: [--population, --components, --indicators, --output]
    optional: [--log, --arguments, --intervals, --observed, --checks, --scenario, --settings, --csv]
  export_assumptions:
    required: [--indicators, --observed, --output]
    optional: [--log, --arguments, --checks, --scenario, --settings]
  export_backtest:
    required: [--backtest, --output]
    optional: [--log, --arguments, --ranges, --test, --settings]
  export_editable:
    required: [name, --assumption, --base, --output]
    optional: [--log, --arguments, --settings]
    choices:
      name: [fertility, mortality, foreign_inflow, japanese_migration, naturalisation]
  export_municipalities:
    required: [--population, --components, --prefectures, --prefecture-components, --indicators, --names,
      --output]
    optional: [--log, --arguments, --scenario, --settings]
  fertility:
    required: [--base, --mortality, --international, --output]
    optional: [--log, --arguments, --input-fertility, --input-birth-rates, --input-foreign-fertility,
      --input-japanese-share, --input-census, --input-history, --input-vital-statistics, --input-register-flows,
      --input-register-ages, --settings]
  fit_marital_fertility:
    required: [--rates, --output]
    optional: [--log, --arguments, --ages]
  fit_schedules:
    required: [--moves, --population, --output]
    optional: [--log, --arguments, --counts, --direction, --parameters]
    choices:
      --counts: [moves, transitions]
      --direction: [out, in]
      --parameters: [7, 11, 13]
  ingest:
    required: [files, --output]
    optional: [--log, --arguments, --as, --measure, --unit, --year, --nationality, --stated, --credit]
    choices:
      --as: [census, census_imputed, census_nationality, history, margin_ages, margin_nationality_ages,
        margin_nationality_regions, vital_statistics, estimates, estimates_ages, fertility, birth_rates,
        foreign_fertility, japanese_share, mortality, death_rates, life_expectancy, regional_life_tables,
        register_flows, register_ages, foreign_inflow, foreign_inflow_series, foreign_inflow_ages,
        japanese_migration, naturalisation, moves_by_age, moves_between, moves_target, control, municipal_census,
        municipal_history, municipal_register, municipal_changes, municipal_flows, official_national,
        official_regional, official_latest]
  international:
    required: [--base, --mortality, --output]
    optional: [--log, --arguments, --input-foreign-inflow, --input-foreign-inflow-series, --input-foreign-inflow-ages,
      --input-japanese-migration, --input-naturalisation, --input-register-flows, --input-register-ages,
      --input-census, --input-census-nationality, --input-history, --input-estimates, --input-estimates-ages,
      --settings]
  intervals:
    required: [--population, --output]
    optional: [--log, --arguments, --components, --fertility, --international, --input-census, --input-history,
      --input-vital-statistics, --input-birth-rates, --input-death-rates, --input-register-flows,
      --input-estimates, --input-estimates-ages, --input-foreign-inflow-series, --settings, --errors]
  migration:
    required: [--base, --mortality, --international, --output]
    optional: [--log, --arguments, --input-moves-by-age, --input-moves-between, --input-moves-target,
      --input-vital-statistics, --input-register-flows, --input-census, --input-census-imputed, --input-census-nationality,
      --input-history, --input-register-ages, --input-margin-ages, --input-margin-nationality-ages,
      --input-margin-nationality-regions, --settings, --between]
  migration_change:
    required: [--migration, --output]
    optional: [--log, --arguments]
  mortality:
    required: [--base, --output]
    optional: [--log, --arguments, --input-mortality, --input-death-rates, --input-life-expectancy,
      --input-regional-life-tables, --input-census, --input-history, --input-vital-statistics, --settings]
  municipalities:
    required: [--base, --fertility, --mortality, --international, --prefectures, --output]
    optional: [--log, --arguments, --update, --towns, --input-municipal-census, --input-municipal-history,
      --input-municipal-register, --input-municipal-changes, --input-census, --input-history, --settings,
      --components, --unadjusted, --sums, --sum-components]
  national:
    required: [--base, --fertility, --mortality, --international, --output]
    optional: [--log, --arguments, --update, --migration, --between, --input-control, --settings,
      --total, --components, --control]
  observed:
    required: [--output]
    optional: [--log, --arguments, --input-history, --input-register-flows, --input-life-expectancy,
      --input-death-rates, --input-birth-rates, --input-census, --input-vital-statistics, --input-estimates,
      --input-estimates-ages, --input-foreign-inflow-series, --settings]
  past_errors:
    required: [--output]
    optional: [--log, --arguments, --input-census, --input-census-imputed, --input-census-nationality,
      --input-history, --input-register-ages, --input-margin-ages, --input-margin-nationality-ages,
      --input-margin-nationality-regions, --input-mortality, --input-death-rates, --input-life-expectancy,
      --input-regional-life-tables, --input-vital-statistics, --input-foreign-inflow, --input-foreign-inflow-series,
      --input-foreign-inflow-ages, --input-japanese-migration, --input-naturalisation, --input-register-flows,
      --input-estimates, --input-estimates-ages, --input-fertility, --input-birth-rates, --input-foreign-fertility,
      --input-japanese-share, --input-moves-by-age, --input-moves-between, --input-moves-target, --settings]
  prefectures:
    required: [--base, --fertility, --mortality, --international, --migration, --control, --output]
    optional: [--log, --arguments, --update, --between, --settings]
  record:
    required: [--output]
    optional: [--log, --arguments, --files, --base, --mortality, --international, --fertility, --migration,
      --between, --update, --control, --builds, --checks, --settings]
  report:
    required: [--population, --components, --indicators, --adjustment, --checks, --observed, --output]
    optional: [--log, --arguments, --intervals, --backtest, --ranges, --test, --workbooks, --settings]
  sample:
    required: [--prefectures, --ages, --output]
    optional: [--log, --arguments]
  towns:
    required: [--output, --base, --fertility, --mortality, --international, --migration]
    optional: [--log, --arguments, --input-municipal-census, --input-municipal-history, --input-municipal-register,
      --input-municipal-changes, --input-census, --input-history, --settings, --update, --between]
  update:
    required: [--base, --fertility, --mortality, --international, --migration, --output]
    optional: [--log, --arguments, --input-estimates, --input-estimates-ages, --input-register-ages,
      --input-history, --settings]
  visions:
    required: [--base, --fertility, --mortality, --international, --migration, --output]
    optional: [--log, --arguments, --scenarios, --between, --update, --towns, --checks, --intervals,
      --prefectures, --municipalities, --input-census, --input-history, --input-vital-statistics,
      --input-moves-by-age, --input-death-rates, --input-municipal-census, --input-municipal-history,
      --input-municipal-changes, --input-municipal-flows, --input-official-regional, --input-official-latest,
      --settings]
settings: [data_dir, results_dir, base_year, end_year, step, data_cutoff, language, outputs, intervals,
  ranges.method, ranges.trajectories, ranges.seed, ranges.first_year, accept, download, inputs, inherit_inputs,
  base.by_nationality, base.open_age, observed.rates, observed.rejoin_years, observed.population,
  observed.paths_as_of, fertility.gap_remaining, fertility.gap_years, fertility.variant, fertility.source,
  fertility.long_run_tfr, fertility.long_run_year, fertility.mean_age, fertility.curve, fertility.sex_ratio,
  fertility.foreign_tfr, fertility.japanese_share_curve, fertility.japanese_share_level, fertility.gap_measure,
  mortality.gap_remaining, mortality.gap_years, mortality.variant, mortality.source, mortality.first_year,
  mortality.interval, mortality.slowdown, mortality.target, mortality.smoothing, mortality.gap_measure,
  international.foreign_inflow, international.trend_until, international.scale, international.male_share,
  international.placement, international.rates_after, international.observed_years, international.without_years,
  international.as_of, migration.model, migration.size_power, migration.closed, migration.counts,
  migration.probabilities, migration.schedule_parameters, migration.schedule_family, migration.concentration,
  migration.calibrate, migration.period_weights, migration.age_pattern_weights, migration.shrinkage,
  migration.without_periods, migration.without_shocks, migration.recent_weight, migration.trend.method,
  migration.trend.factor, migration.trend.year, adjustment.method, adjustment.markov_matrix, adjustment.warn_above,
  local, visions, vision.tfr, vision.year, vision.natural_classes, vision.social_classes, vision.goals,
  municipalities.tables, municipalities.period_weights, municipalities.shrinkage, municipalities.mobility,
  publish.title, publish.issuer, publish.date, publish.sources, publish.notes, publish.years, analysis.rates,
  analysis.probabilities, analysis.open_age, analysis.horizon, analysis.replacement_years, backtest.origins,
  backtest.candidates, backtest.test_census, scenarios, without_scenarios]
local_settings: [tfr, net_migration_zero_by, added_migrants]
inputs: [census, census_imputed, census_nationality, history, margin_ages, margin_nationality_ages,
  margin_nationality_regions, vital_statistics, estimates, estimates_ages, fertility, birth_rates,
  foreign_fertility, japanese_share, mortality, death_rates, life_expectancy, regional_life_tables,
  register_flows, register_ages, foreign_inflow, foreign_inflow_series, foreign_inflow_ages, japanese_migration,
  naturalisation, moves_by_age, moves_between, moves_target, control, municipal_census, municipal_history,
  municipal_register, municipal_changes, municipal_flows, official_national, official_regional, official_latest]
config_files: [backtest.yaml, backtest2025.yaml, config.yaml, japan2020.yaml, japan2025.yaml, koike1990.yaml,
  local_vision.yaml, migration_models.yaml, municipalities.yaml, municipalities2025.yaml, own_assumptions.yaml,
  suzuki1970.yaml, variants.yaml]
make_targets: [install, run, test, lint, bench, mutate, test-slurm]
commands: [init, run, explain, check]
command_flags:
  init: [--data, --language, --replace]
  check: [--configfile, --configfiles, --config, -C]
  explain: [--log, --arguments, --year, --language, --output, --csv]
rules:
  all: []
  sample: []
  download: []
  ingest: []
  check_inputs: []
  base: []
  mortality: []
  international: []
  fertility: []
  migration: [flows, between]
  update: []
  observed: []
  record: []
  national: [population, components, control]
  prefectures: []
  adjust: [population, components, indicators, size]
  check: []
  migration_change: []
  towns: []
  municipalities: [population, components, unadjusted, sums, sum_components]
  visions: []
  backtest: [errors, official, coverage, ranges, test]
  past_errors: []
  intervals: []
  export: [book, csv]
  export_municipalities: []
  export_assumptions: []
  export_editable: []
  compare: []
  explain: [book, csv]
  export_backtest: []
  report: []
  analyse: [book, summary]
file_targets: [medium/tables.xlsx, medium/tables.csv, medium/assumptions.xlsx, medium/national.parquet,
  medium/unadjusted.parquet, medium/population.parquet, medium/components.parquet, medium/adjustment.csv,
  medium/intervals.parquet, medium/checks.json, medium/record.json, medium/migration_change.csv, medium/editable/fertility.xlsx,
  medium/editable/mortality.xlsx, medium/editable/foreign_inflow.xlsx, medium/editable/japanese_migration.xlsx,
  medium/editable/naturalisation.xlsx, report.html, comparison.xlsx, analysis/analysis.xlsx, analysis/summary.csv,
  backtest/errors.csv, backtest/official.csv, backtest/coverage.csv, backtest/backtest.xlsx, 秋田/difference.xlsx,
  秋田/difference.csv, backtest/ranges.csv, backtest/test.csv, visions/05.xlsx]
municipal_file_targets: [medium/prefectures.parquet, medium/prefecture_components.parquet, medium/municipalities]
