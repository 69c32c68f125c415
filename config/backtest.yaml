# Projections from the censuses of 1990 to 2015, scored against the later ones.
extends: japan2020.yaml
outputs: [backtest, report]

inputs:
  official_national: published/ipss2017_table1-9a.xls
  official_regional: published/ipss2018_regional.csv

backtest: # each candidate changes one thing from the defaults; docs/accuracy.md has the effects
  candidates:
    one_period: {migration: {period_weights: [1]}}
    two_periods: {migration: {period_weights: [2, 1]}}
    three_equal_periods: {migration: {period_weights: [1, 1, 1]}}
    ages_from_all_periods: {migration: {age_pattern_weights: [4, 2, 1]}}
    no_recent_flows: {migration: {recent_weight: 0}}
    only_recent_flows: {migration: {recent_weight: 1}}
    power_half: {migration: {size_power: 0.5}}
    power_one: {migration: {model: sized_pool, size_power: 1}}
    none_lasts: {migration: {lasting_share: 0}}
    all_lasts: {migration: {lasting_share: 1}}
    with_shocks: {migration: {without_shocks: false}}
    damped: {migration: {trend: {method: damp, factor: 0.9}}}
    plain_age_pattern: {migration: {concentration: 1}}
    no_shrinkage: {migration: {shrinkage: 0}}
    inflow_by_population: {international: {placement: population}}
    no_fertility_gap: {fertility: {gap_measure: none}}
    fertility_gap_by_births: {fertility: {gap_measure: births}}
    fertility_gap_held: {fertility: {gap_remaining: 1}}
    no_mortality_gap: {mortality: {gap_measure: none}}
    mortality_gap_halves: {mortality: {gap_remaining: 0.5}}
