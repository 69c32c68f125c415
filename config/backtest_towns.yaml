# Municipalities projected from the censuses of 2005 to 2015, and scored up to 2020.
extends: municipalities2025.yaml
outputs: [backtest]

inputs:
  household_counts:
    - {path: added/census2020_major_results.xlsx, optional: true}
    - {path: added/ssdse2018_municipalities.csv, year: 2015, optional: true}

backtest:
  origins: [2005, 2010, 2015]
  every_model: false
