# What release 6ebf5c7 offered its users. Nothing is ever taken off this list.
scripts:
  adjust:
    required: [--base, --fertility, --mortality, --international, --migration, --control, --unadjusted,
      --output]
    optional: [--log, --between, --settings, --total, --components, --indicators, --size]
  analyse:
    required: [--output]
    optional: [--log, --rates, --suzuki, --base, --fertility, --mortality, --international, --migration,
      --between, --national, --input-death-rates, --input-birth-rates, --settings, --summary]
  backtest:
    required: [--output]
    optional: [--log, --input-census, --input-history, --input-margin-ages, --input-margin-nationality-ages,
      --input-margin-nationality-regions, --input-mortality, --input-death-rates, --input-life-expectancy,
      --input-regional-life-tables, --input-foreign-inflow, --input-foreign-inflow-series, --input-foreign-inflow-ages,
      --input-japanese-migration, --input-naturalisation, --input-register-flows, --input-register-ages,
      --input-fertility, --input-birth-rates, --input-foreign-fertility, --input-japanese-share, --input-moves-by-age,
      --input-moves-between, --input-moves-target, --input-municipal-census, --input-municipal-history,
      --input-municipal-changes, --input-official-national, --input-official-regional, --settings,
      --official, --coverage]
  base:
    required: [--output]
    optional: [--log, --input-census, --input-history, --input-margin-ages, --input-margin-nationality-ages,
      --input-margin-nationality-regions, --settings, --sample]
  check:
    required: [--population, --components, --base, --output]
    optional: [--log, --control, --prefectures]
  compare:
    required: [--population, --indicators, --output]
    optional: [--log, --settings]
  download:
    required: [file, --url, --sha256, --output]
    optional: [--log]
  estimate_flows:
    required: [--od, --by-age, --output]
    optional: [--log]
  export:
    required: [--population, --components, --indicators, --output]
    optional: [--log, --intervals, --scenario, --settings, --csv]
  export_assumptions:
    required: [--indicators, --observed, --output]
    optional: [--log, --scenario, --settings]
  export_backtest:
    required: [--backtest, --output]
    optional: [--log, --settings]
  export_editable:
    required: [name, --assumption, --base, --output]
    optional: [--log]
    choices:
      name: [fertility, mortality, foreign_inflow, japanese_migration, naturalisation]
  export_municipalities:
    required: [--population, --components, --prefectures, --prefecture-components, --indicators, --names,
      --output]
    optional: [--log, --scenario, --settings]
  fertility:
    required: [--base, --mortality, --international, --output]
    optional: [--log, --input-fertility, --input-birth-rates, --input-foreign-fertility, --input-japanese-share,
      --input-register-flows, --input-history, --settings]
  fit_schedules:
    required: [--moves, --population, --output]
    optional: [--log, --counts, --parameters]
    choices:
      --counts: [moves, transitions]
      --parameters: [7, 11, 13]
  ingest:
    required: [files, --output]
    optional: [--log, --as]
  international:
    required: [--base, --mortality, --output]
    optional: [--log, --input-foreign-inflow, --input-foreign-inflow-series, --input-foreign-inflow-ages,
      --input-japanese-migration, --input-naturalisation, --input-register-flows, --input-register-ages,
      --input-history, --settings]
  intervals:
    required: [--population, --errors, --output]
    optional: [--log]
  migration:
    required: [--base, --mortality, --international, --output]
    optional: [--log, --input-census, --input-history, --input-register-ages, --input-moves-by-age,
      --input-moves-between, --input-moves-target, --settings, --between]
  migration_change:
    required: [--migration, --output]
    optional: [--log]
  mortality:
    required: [--base, --output]
    optional: [--log, --input-mortality, --input-death-rates, --input-life-expectancy, --input-regional-life-tables,
      --input-history, --settings]
  municipalities:
    required: [--base, --fertility, --mortality, --international, --prefectures, --output]
    optional: [--log, --input-municipal-census, --input-municipal-history, --input-municipal-changes,
      --settings, --components, --unadjusted]
  national:
    required: [--base, --fertility, --mortality, --international, --output]
    optional: [--log, --migration, --between, --input-control, --settings, --total, --components,
      --control]
  observed:
    required: [--output]
    optional: [--log, --input-history, --input-register-flows, --input-life-expectancy, --input-death-rates,
      --input-birth-rates, --settings]
  past_errors:
    required: [--output]
    optional: [--log, --input-census, --input-history, --input-margin-ages, --input-margin-nationality-ages,
      --input-margin-nationality-regions, --input-mortality, --input-death-rates, --input-life-expectancy,
      --input-regional-life-tables, --input-foreign-inflow, --input-foreign-inflow-series, --input-foreign-inflow-ages,
      --input-japanese-migration, --input-naturalisation, --input-register-flows, --input-register-ages,
      --input-fertility, --input-birth-rates, --input-foreign-fertility, --input-japanese-share, --input-moves-by-age,
      --input-moves-between, --input-moves-target, --settings]
  prefectures:
    required: [--base, --fertility, --mortality, --international, --migration, --control, --output]
    optional: [--log, --between, --settings]
  record:
    required: [--output]
    optional: [--log, --files, --builds, --settings]
  report:
    required: [--population, --components, --indicators, --adjustment, --checks, --observed, --output]
    optional: [--log, --intervals, --backtest, --settings]
  sample:
    required: [--prefectures, --ages, --output]
    optional: [--log]
settings: [data_dir, results_dir, base_year, end_year, step, data_cutoff, language, outputs, intervals,
  download, inputs, base.by_nationality, base.open_age, fertility.gap_remaining, fertility.gap_years,
  fertility.variant, fertility.source, fertility.long_run_tfr, fertility.long_run_year, fertility.mean_age,
  fertility.curve, fertility.sex_ratio, fertility.foreign_tfr, fertility.japanese_share_curve, fertility.japanese_share_level,
  fertility.gap_measure, mortality.gap_remaining, mortality.gap_years, mortality.variant, mortality.source,
  mortality.first_year, mortality.interval, mortality.slowdown, mortality.target, mortality.smoothing,
  mortality.gap_measure, international.foreign_inflow, international.trend_until, international.scale,
  international.male_share, international.placement, international.rates_after, international.observed_years,
  international.without_years, international.as_of, migration.model, migration.counts, migration.probabilities,
  migration.schedule_parameters, migration.concentration, migration.calibrate, migration.period_weights,
  migration.age_pattern_weights, migration.shrinkage, migration.recent_weight, migration.trend.method,
  migration.trend.factor, migration.trend.year, adjustment.method, adjustment.markov_matrix, adjustment.warn_above,
  local, municipalities.period_weights, municipalities.shrinkage, municipalities.mobility, publish.title,
  publish.sources, publish.notes, publish.years, analysis.rates, analysis.probabilities, analysis.open_age,
  analysis.horizon, analysis.replacement_years, backtest.origins, backtest.candidates, scenarios]
local_settings: [tfr, net_migration_zero_by]
inputs: [census, history, margin_ages, margin_nationality_ages, margin_nationality_regions, fertility,
  birth_rates, foreign_fertility, japanese_share, mortality, death_rates, life_expectancy, regional_life_tables,
  register_flows, register_ages, foreign_inflow, foreign_inflow_series, foreign_inflow_ages, japanese_migration,
  naturalisation, moves_by_age, moves_between, moves_target, control, municipal_census, municipal_history,
  municipal_changes, official_national, official_regional]
config_files: [backtest.yaml, config.yaml, japan2020.yaml, koike1990.yaml, local_vision.yaml, migration_models.yaml,
  municipalities.yaml, own_assumptions.yaml, suzuki1970.yaml, variants.yaml]
make_targets: [install, run, test, lint, bench, test-slurm]
commands: [init, run, check]
rules:
  all: []
  base: []
  mortality: []
  international: []
  fertility: []
  migration: [flows, between]
  observed: []
  backtest: [errors, official, coverage]
  past_errors: []
  intervals: []
  sample: []
  download: []
  ingest: []
  record: []
  national: [population, components, control]
  prefectures: []
  adjust: [population, components, indicators, size]
  check: []
  migration_change: []
  municipalities: [population, components, unadjusted]
  export: [book, csv]
  export_municipalities: []
  export_assumptions: []
  export_editable: []
  compare: []
  export_backtest: []
  report: []
  analyse: [book, summary]
file_targets: [medium/tables.xlsx, medium/tables.csv, medium/assumptions.xlsx, medium/national.parquet,
  medium/unadjusted.parquet, medium/population.parquet, medium/components.parquet, medium/adjustment.csv,
  medium/intervals.parquet, medium/checks.json, medium/record.json, medium/migration_change.csv, medium/editable/fertility.xlsx,
  medium/editable/mortality.xlsx, medium/editable/foreign_inflow.xlsx, medium/editable/japanese_migration.xlsx,
  medium/editable/naturalisation.xlsx, report.html, comparison.xlsx, analysis/analysis.xlsx, analysis/summary.csv,
  backtest/errors.csv, backtest/official.csv, backtest/coverage.csv, backtest/backtest.xlsx]
municipal_file_targets: [medium/prefectures.parquet, medium/prefecture_components.parquet, medium/municipalities]
