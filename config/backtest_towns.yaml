# Municipalities projected from the censuses of 2005 to 2015, and scored up to 2020.
extends: municipalities2025.yaml
outputs: [backtest]

backtest:
  origins: [2005, 2010, 2015]
  every_model: false
