# IPSS's nine variants, named fertility_mortality, and two of foreign inflow.
extends: japan2020.yaml
outputs: [tables, assumptions, comparison, report]

scenarios:
  medium: {}
  high_medium: {fertility: {variant: high}}
  low_medium: {fertility: {variant: low}}
  medium_high: {mortality: {variant: high}}
  medium_low: {mortality: {variant: low}}
  high_high: {fertility: {variant: high}, mortality: {variant: high}}
  high_low: {fertility: {variant: high}, mortality: {variant: low}}
  low_high: {fertility: {variant: low}, mortality: {variant: high}}
  low_low: {fertility: {variant: low}, mortality: {variant: low}}
  inflow_high: {international: {scale: 1.5}}
  inflow_low: {international: {scale: 0.5}}
