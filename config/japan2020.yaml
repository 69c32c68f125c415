# A replay of IPSS's 2023 national projection, with the 47 prefectures, from the 2020 census to
# 2070. Paths start from data_dir. docs/inputs.md says where each file comes from.
end_year: 2070
intervals: true
observed: {rates: false, population: false} # a replay: what has happened since is only shown

inputs:
  census:
    path: published/census2020_table2-1.xlsx
    url: https://www.e-stat.go.jp/stat-search/file-download?statInfId=000032142404&fileKind=0
    sha256: b8e395c1341f1772d153343ed0435c5f656c888ab33127c7bed88d170cc733bf
  census_nationality: resources/headline_foreigners_2020.csv
  history: published/ssds_prefectures_part*.csv
  vital_statistics: resources/headline_vital.csv # to set beside the assumptions, as is the next
  estimates: published/estimates_prefectures.csv
  margin_ages: tidy/ipss2023_population_medium.csv # only its 2020 rows, the official base
  margin_nationality_ages: published/estimates_national_by_age.csv
  margin_nationality_regions: published/estimates_prefectures.csv
  fertility: {path: tidy/ipss2023_fertility.csv, credit: ipss 2023}
  birth_rates: published/hfd/JPNasfrRR.txt
  mortality: {path: tidy/ipss2023_mortality.csv, credit: ipss 2023}
  death_rates: [published/jmd/Deaths_1x1.txt, published/jmd/Exposures_1x1.txt]
  life_expectancy: tidy/life_expectancy_prefectures.csv
  register_flows: published/register/*tjin.xls*
  register_ages: published/register/*tnen.xls*
  foreign_inflow_ages: tidy/ipss2023_foreign_net_migration_ages.csv
  japanese_migration: tidy/ipss2023_japanese_net_migration.csv
  moves_by_age: tidy/migration2025_by_age.csv
  moves_between:
    path: published/migration2025_table2.xlsx
    url: https://www.e-stat.go.jp/stat-search/file-download?statInfId=000040407039&fileKind=0
    sha256: fc4d3b1d147add202cf139420b29632e9a4ca82f8bdd23ef1f79e2370fc2dccd

publish:
  sources: [ipss 2023, life_tables, migration_report 2025] # of the tidy tables above

international: # IPSS 2023: 81,570 men and 82,221 women a year up to 2040, then 2040's rates
  foreign_inflow: {2021: -28481, 2022: 163791}
  rates_after: 2040
  as_of: 2020
  naturalisation_level: mean # of past years, as IPSS's is
