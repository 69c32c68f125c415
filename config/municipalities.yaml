# All 1,741 municipalities to 2050, adjusted to their prefectures, and those to the nation.
extends: japan2020.yaml
end_year: 2050
outputs: [tables]
intervals: false

inputs:
  municipal_census: published/census2020_table2-7-1.csv
  municipal_history: tidy/census2005-2015_municipalities.csv
  municipal_changes: resources/municipal_changes.csv
  # For the target backtest/errors.csv:
  official_national: published/ipss2017_table1-9a.xls
  official_regional: published/ipss2018_regional.csv
backtest:
  origins: [2010, 2015]
