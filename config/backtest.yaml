# Projections from the censuses of 1990 to 2015, scored against the later ones.
extends: japan2020.yaml
outputs: [backtest, report]

inputs:
  official_national: published/ipss2017_table1-9a.xls
  official_regional: published/ipss2018_regional.csv
