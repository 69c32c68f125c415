# Koike's comparison: his five models of internal migration beside our two, from the same flows.
extends: japan2020.yaml
outputs: [tables, comparison, report]
intervals: false

scenarios:
  medium: {}
  sized_pool: {migration: {model: sized_pool}}
  rogers: {migration: {model: rogers}}
  pool: {migration: {model: pool}}
  biregional: {migration: {model: biregional}}
  net: {migration: {model: net}}
  net_split: {migration: {model: net_split}}
