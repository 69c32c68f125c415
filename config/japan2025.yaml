# The main projection: the 47 prefectures from the 2025 census to 2070. With a `data_cutoff` from
# 2020 to 2024 it starts from the 2020 census. Paths start from data_dir, and docs/inputs.md says
# where each file comes from. docs/assumptions.md gives the reasons for the long-run levels.
end_year: 2070
intervals: true

inputs:
  census:
    - path: published/census2020_table2-1.xlsx
      url: https://www.e-stat.go.jp/stat-search/file-download?statInfId=000032142404&fileKind=0
      sha256: b8e395c1341f1772d153343ed0435c5f656c888ab33127c7bed88d170cc733bf
    - {path: tidy/census2025_prefectures.csv, credit: census 2025}
  census_imputed: tidy/census2025_imputed_*.csv
  census_nationality:
    - resources/headline_foreigners_2020.csv
    - tidy/census2025_known_nationality.csv
  margin_ages: tidy/ipss2023_population_medium.csv # these three allot the unknowns of 2020
  margin_nationality_ages: published/estimates_national_by_age.csv
  margin_nationality_regions: published/estimates_prefectures.csv
  history: published/ssds_prefectures_part*.csv
  vital_statistics: [published/vital_births_prefectures.csv, resources/headline_vital.csv]
  estimates: published/estimates_prefectures.csv
  estimates_ages: published/estimates_table001_from2020.csv
  birth_rates: published/hfd/JPNasfrRR.txt
  mortality: {path: tidy/ipss2023_mortality.csv, credit: ipss 2023}
  death_rates: [published/jmd/Deaths_1x1.txt, published/jmd/Exposures_1x1.txt]
  life_expectancy: tidy/life_expectancy_prefectures.csv
  register_flows:
    - published/register/*tjin.xls*
    - {path: added/register2025_flows_*.xlsx, optional: true}
  register_ages: published/register/*tnen.xls*
  foreign_inflow_ages: tidy/ipss2023_foreign_net_migration_ages.csv
  japanese_migration: tidy/ipss2023_japanese_net_migration.csv
  moves_by_age: tidy/migration2025_by_age.csv
  moves_between:
    path: published/migration2025_table2.xlsx
    url: https://www.e-stat.go.jp/stat-search/file-download?statInfId=000040407039&fileKind=0
    sha256: fc4d3b1d147add202cf139420b29632e9a4ca82f8bdd23ef1f79e2370fc2dccd
  official_latest: # only to show beside ours
    {path: tidy/ipss2023_prefecture_totals.csv, credit: ipss_regional 2023}

publish:
  sources: [ipss 2023, life_tables, migration_report 2025, vital] # of the tidy tables above

observed:
  paths_as_of: 2025

fertility: # from the observed level, in a straight line
  source: hold
  long_run_tfr: {medium: 1.25, high: 1.45, low: 1.0}
  long_run_year: 2045
  gap_measure: births

mortality: # from the observed level back to IPSS's 2023 life tables, which it meets in 2040
  gap_measure: latest # recent deaths; inputs.life_expectancy only with an earlier data_cutoff

international: # from the observed level, in a straight line; after 2040 as a rate
  foreign_inflow: {2035: 200000}
  rates_after: 2040
  as_of: 2020 # IPSS's age patterns

backtest:
  test_census: 2025 # no parameter is chosen on it

scenarios:
  fertility_high: {fertility: {variant: high}, intervals: false}
  fertility_low: {fertility: {variant: low}, intervals: false}
  mortality_high: {mortality: {variant: high}, intervals: false}
  mortality_low: {mortality: {variant: low}, intervals: false}
  inflow_high: {international: {foreign_inflow: {2035: 340000}}, intervals: false}
  inflow_low: {international: {foreign_inflow: {2035: 100000}}, intervals: false}
