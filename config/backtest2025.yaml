# The main projection's settings, backtested up to 2020 and then tested on the 2025 census, beside
# IPSS's regional projections of 2018 and 2023.
extends: japan2025.yaml
outputs: [backtest, report]

inputs:
  official_national: published/ipss2017_table1-9a.xls
  official_regional: published/ipss2018_regional.csv
