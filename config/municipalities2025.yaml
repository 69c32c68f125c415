# All 1,741 municipalities from 2025, within the prefectures of the main projection.
extends: japan2025.yaml
outputs: [tables]
without_scenarios:
  [fertility_high, fertility_low, mortality_high, mortality_low, inflow_high, inflow_low]

inputs:
  # Add the 2025 census's table 2-7 to this list when you have it. Until then the base is an estimate.
  municipal_census: [published/census2020_table2-7-1.csv]
  municipal_history: tidy/census*_municipalities.csv
  municipal_register: published/register_municipal/*nen.xls*
  municipal_flows:
    - published/register_municipal/*sjin.xls*
    - {path: added/register2025_flows_*.xlsx, optional: true}
  municipal_changes: published/municipal_mergers.csv
  household_counts: {path: added/census2020_major_results.xlsx, optional: true}
  official_national: published/ipss2017_table1-9a.xls
  official_regional: published/ipss2018_regional.csv
  official_latest: # only to show beside ours
    - {path: tidy/ipss2023_prefecture_totals.csv, credit: ipss_regional 2023}
    - {path: added/ipss2023_municipal_totals.csv, credit: ipss_regional 2023, optional: true}

backtest: # for the target backtest/official.csv
  origins: [2015]
