# Koike's case: from the 1990 census to 2010, with the net migration of 1985-90 held constant.
base_year: 1990
data_cutoff: 1990
end_year: 2010
step: 5
outputs: [tables, assumptions, comparison, report]

inputs:
  history: published/ssds_prefectures_part*.csv
  birth_rates: published/hfd/JPNasfrRR.txt
  death_rates: [published/jmd/Deaths_1x1.txt, published/jmd/Exposures_1x1.txt]
  life_expectancy: tidy/life_expectancy_prefectures.csv

publish: {sources: [life_tables]}

base: {by_nationality: false, open_age: 85}
fertility: {source: hold, gap_remaining: 1}
mortality: {source: lee_carter}
international: {foreign_inflow: {1991: 0}, placement: population} # net rates take it in
migration:
  model: net
  period_weights: [1]
  recent_weight: 0
  shrinkage: 0

scenarios:
  medium: {}
  net: {accept: [same_as_main]} # named, to stand beside the other models
  net_split: {migration: {model: net_split}}
  pool: {migration: {model: pool}}
  biregional: {migration: {model: biregional}}
