# Assumptions built from observed series. Only the long-run targets are the official ones.
extends: japan2020.yaml

inputs:
  margin_ages: null
  fertility: null
  mortality: null
  foreign_inflow_ages: null
  japanese_migration: null

publish:
  sources: [life_tables, migration_report]

fertility:
  source: cohort
  long_run_tfr: {medium: 1.36}
mortality:
  source: lee_carter
  target: {year: 2070, male: 85.89, female: 91.94}
international:
  foreign_inflow: {2021: 163791}
  rates_after: null
