# Every setting at its default. Other files here hold only what they change.

# The folder that the paths under `inputs` start from.
data_dir: data

# The folder that a run writes to.
results_dir: results

# The census to start from. Empty: the latest.
base_year: null

# The last year to project.
end_year: 2070

# Years in a step, and in an age group. Empty: as the census's ages. 1 | 5
step: null

# Hide every observation after this year.
data_cutoff: null

# The language of messages, workbooks and the report. ja | en
language: ja

# What a run builds when no target is named. tables | assumptions | comparison | report | analysis |
# backtest
outputs: ["tables", "assumptions", "comparison", "report", "analysis"]

# Publish ranges around the projection.
intervals: false

# How ranges are made.
ranges:
  # Stochastic trajectories; or 80% ranges from the backtest's errors, given the nation.
  # trajectories | past_errors
  method: trajectories
  # How many are drawn.
  trajectories: 1000
  # The same seed gives the same trajectories.
  seed: 0
  # The first year of the past whose variation they repeat.
  first_year: 1975
  # Let the inflow wander for good, and widen the shocks to mortality, old ages and mobile regions.
  widened: true

# Warnings that you have looked into, by name. They stay in checks.json and the record.
accept: []

# Fetch the inputs that have a `url` and are not on disk.
download: false

# Files by what they are for: a path, a list, or `{path, url, sha256}`. None: the sample.
inputs: {}

# Take over the `inputs` of the file that is extended. false: only its other settings.
inherit_inputs: true

# The base population.
base:
  # Project Japanese and foreign residents apart, where the census has both.
  by_nationality: true
  # The highest age group. Empty: 105, or 100 in 5-year groups, or the census's if lower.
  open_age: null

# What has been observed since the base.
observed:
  # Use the births, deaths and foreign inflow observed so far, and carry each assumption on from the
  # last of them.
  rates: true
  # Years in which fertility and mortality close their gap to a table.
  rejoin_years: 15
  # Follow the growth of the official estimates, or of the register, since the census.
  population: true
  # The last year that the long-run TFR, life expectancy and inflow were reasoned from. An earlier
  # `data_cutoff` hides them.
  paths_as_of: null

# Births.
fertility:
  # The share of a prefecture's gap to the nation that is left after `gap_years`.
  gap_remaining: 0.8
  # Years over which the gap narrows.
  gap_years: 25
  # Which variant of the table, or of `long_run_tfr`. medium | high | low
  variant: medium
  # `inputs.fertility`; cohort schedules fitted to `inputs.birth_rates`; or its last year. table |
  # cohort | hold
  source: table
  # For cohort and hold: each variant's level, as in `{medium: 1.36}`.
  long_run_tfr: {}
  # For hold: when `long_run_tfr` is reached.
  long_run_year: null
  # For cohort: the long-run mean age at birth.
  mean_age: null
  # The cohorts' curve (empty: coale_mcneil), or for hold the one that smooths. coale_mcneil |
  # hernes | relational_gompertz
  curve: null
  # Boys born per 100 girls.
  sex_ratio: 105.2
  # Foreign women's TFR in the base year. Empty: what the register's births imply.
  foreign_tfr: null
  # Foreign women's gaps by prefecture: from five years' births, and held; or from the last year's,
  # narrowing as `gap_remaining` says. pooled | latest
  foreign_births: pooled
  # c(x): either logistic curve, fitted to `inputs.japanese_share` if given; or that table.
  # five_year | ten_year | table
  japanese_share_curve: five_year
  # The level that a printed curve is scaled to. It is rough. Empty: as printed.
  japanese_share_level: 0.29
  # What shows a prefecture's gap to the nation. tfr | births | none
  gap_measure: tfr

# Deaths.
mortality:
  # The share of a prefecture's gap to the nation that is left after `gap_years`.
  gap_remaining: 1.0
  # Years over which the gap narrows.
  gap_years: 25
  # Which variant of the table, or which end of Lee-Carter's interval. medium | high | low
  variant: medium
  # `inputs.mortality`; Lee-Carter fitted to `inputs.death_rates`; or its last year. table |
  # lee_carter | hold
  source: table
  # For lee_carter: the first year of the fit.
  first_year: 1970
  # For lee_carter: the high-low interval.
  interval: 0.95
  # For lee_carter: the share by which the decline slows a year.
  slowdown: 0.0
  # For lee_carter: life expectancy to reach, as in `{year: 2070, male: 86, female: 92}`.
  target: null
  # For lee_carter and hold: the law that smooths the last observed year. gompertz_makeham | beard |
  # perks | heligman_pollard | brass
  smoothing: null
  # What shows a prefecture's gap to the nation. `latest` is life expectancy until three later years
  # of deaths are known, and then those. life_expectancy | deaths | latest | none
  gap_measure: life_expectancy

# Migration to and from Japan.
international:
  # Foreigners' net inflow by year: straight lines between, level after. Empty:
  # `inputs.foreign_inflow`, or else the observed mean.
  foreign_inflow: {}
  # Instead of a path: the observed inflow's exponential trend up to this year.
  trend_until: null
  # Multiplies the inflow in years when it is positive.
  scale: 1.0
  # Men's share of an inflow that is not given by sex.
  male_share: 0.498
  # What shares the inflow among prefectures. Without its data, the next one. `blended` is the mean
  # of that and the register's latest year, and tells the sexes apart. blended | censuses | register
  # | foreign_residents | population
  placement: blended
  # Without `inputs.naturalisation`: the register's last year, or its `observed_years`. latest |
  # mean
  naturalisation_level: latest
  # After this year the inflow keeps its ratio to the population, by sex and age.
  rates_after: null
  # The first and last year of the register, and of any series, to use.
  observed_years: [2014, 2019]
  # Years to leave out of means and trends.
  without_years: []
  # The base year of the official projection that the path and the undated tables come from. An
  # earlier `data_cutoff` hides them.
  as_of: null

# Migration within Japan.
migration:
  # The model of migration between regions. rogers | pool | biregional | net | net_split |
  # sized_pool | persistent
  model: persistent
  # Arrivals follow the change in a region's share of all people, to this power. Empty: 1 for
  # persistent, and 0.75 for sized_pool.
  size_power: null
  # For persistent: the share of children's and older people's net flows that lasts. The rest fades
  # by a tenth a year.
  lasting_share: 0.33
  # An area with `local` targets keeps the net rates that it has without them; or its people move by
  # the model. net_rates | model
  with_targets: net_rates
  # The closed population (封鎖人口): nobody moves, at home or abroad.
  closed: false
  # What `inputs.moves_*` count: a year's moves, or a census's five-year transitions. moves |
  # transitions
  counts: moves
  # How rates become probabilities. exponential | rogers_ledent | option1 | period_cohort
  probabilities: exponential
  # The Rogers-Castro curve that splits 5-year rates into single ages. 7 | 11 | 13
  schedule_parameters: 7
  # Where moves have no ages: Rogers and Castro's standard schedule, or a UN family by sex. standard
  # | western | low_dependency | high_dependency | young_entry | old_entry |
  # low_dependency_young_entry
  schedule_family: standard
  # Where moves have no ages: the power that this schedule is raised to.
  concentration: 2.0
  # Make net migration match the censuses' cohort change.
  calibrate: true
  # Weights of the periods between censuses in each region's total, latest first.
  period_weights: [4.0, 2.0, 1.0]
  # Their weights in its pattern by age.
  age_pattern_weights: [1.0]
  # A cohort of this many people is calibrated only half way.
  shrinkage: 100.0
  # Periods to leave out for a prefecture, by the census that ends them, as in `{石川県: [2025]}`.
  without_periods: {}
  # Leave out the periods of known disasters and one-off moves.
  without_shocks: true
  # How far the five years after the last observed moves follow them, on average. 0 leaves all
  # yearly moves out.
  recent_weight: 0.5
  # Change over time.
  trend:
    # Rates stay; net flows shrink; rates move to a target; or the change between the last two
    # periods goes on. hold | damp | target | suzuki
    method: hold
    # Net flows kept: every five years (damp), or in `year` (target, unless `inputs.moves_target` is
    # given).
    factor: 0.5
    # For target and suzuki: when the change ends.
    year: null

# Adding up to the nation.
adjustment:
  # How regions are made to add up to the nation, or to `inputs.control`. stepwise | final | markov
  # | none
  method: stepwise
  # For markov: from the flows, or by least squares from the past censuses. flows | populations
  markov_matrix: flows
  # Warn when the adjustment changes a region's total by more per cent than this.
  warn_above: 2.0

# Prefectures' and towns' own targets: `tfr`, `net_migration_zero_by` and `added_migrants`, as in
# `[{years: [2027, 2040], ages: [20, 34], per_year: 500}]`.
local: {}

# Named sums of towns or of prefectures, as in `{高松圏域: [高松市, さぬき市]}`. `visions`, `vision.goals` and
# `local` take the name.
groups: {}

# Prefectures and towns to write a population vision for, by name or code.
visions: []

# What those visions assume.
vision:
  # The TFR of the paths `fertility` and `balanced`.
  tfr: 2.07
  # When they reach it, and when `balanced` has no net migration.
  year: 2040
  # The two 影響度 are taken this many years after the base, or at the end.
  influence_years: 30
  # 自然増減の影響度: the bounds of its five classes, in per cent.
  natural_classes: [100, 105, 110, 115]
  # 社会増減の影響度: the same.
  social_classes: [100, 110, 120, 130]
  # The lines of the first page's chart, by their names in the vision's CSV, as in `[baseline,
  # official, my_scenario]`. Empty: all but a goal's solutions.
  chart: null
  # Populations to solve for, as in `{秋田市: {population: 220000, year: 2060}}`.
  goals: {}

# Used when `inputs.municipal_census` is given.
municipalities:
  # Project and publish every municipality. false: only those that `visions` names.
  tables: true
  # Weights of the periods between censuses, latest first.
  period_weights: [2.0, 1.0]
  # A cohort of this many people gets rates half way to its prefecture's.
  shrinkage: 10.0
  # The share of a town's gap in fertility, from its prefecture, that lasts. The rest fades by a
  # tenth a year.
  lasting_fertility_gap: 0.5
  # For models of gross flows: the share of a town's people, at the peak age, who are exchanged with
  # the prefecture's other towns in five years.
  mobility: 0.1

# Used when `inputs.town_register` is given.
districts:
  # Years to project, from the latest register.
  years: 10
  # The first year of the register to use. Empty: the earliest.
  first_year: null
  # Low and high paths: births per woman fall or rise by this share a year, for ten years.
  births_change: 0.03
  # People who move into each dwelling of a new estate.
  people_per_dwelling: 2.8
  # The share of a new estate's people who come from outside the town.
  share_from_outside: 0.5
  # The share of children aged 6-11 who go to the town's elementary schools.
  elementary_share: 1.0
  # The share of those aged 12-14 who go to its junior high schools.
  junior_high_share: 1.0
  # The most pupils in a class. 35 is the legal standard of 義務標準法.
  elementary_class_size: 35
  # The same at junior high. The standard was 40, and goes to 35 by grade from 2026.
  junior_high_class_size: 35
  # The workbook shows a district of fewer people only in its groups.
  smallest_shown: 100
  # Project a made-up town, which needs no `inputs`.
  sample: false

# Private households.
households:
  # Years to project from the base. No more than 20 could be tested.
  years: 20
  # Whether headship rates carry on their last ten years' trend, or are held. trend | constant
  rates: trend
  # After the first five years, each five keep this share of the trend before them.
  damping: 0.8

# Workbooks and the report.
publish:
  # The title on covers. Empty: the usual one.
  title: null
  # The office that publishes, for covers.
  issuer: null
  # The date on covers, as it is to be printed. Empty: the year of the latest data.
  date: null
  # Credits for tidy tables, whose publisher a file cannot tell: `life_tables`, with an edition as
  # in `ipss 2023`, or your own words.
  sources: []
  # Notes of your own for the cover.
  notes: []
  # The years that tables show. Empty: the base year, every fifth after it, the last.
  years: null

# The multiregional analysis.
analysis:
  # A table of your own to analyse, under `data_dir`; or `suzuki1970`. Empty: the base year of the
  # scenario `medium`.
  rates: null
  # How rates become probabilities. exponential | rogers_ledent | option1 | period_cohort
  probabilities: exponential
  # Whether the open group's people live on in it, or only the group below feeds it. together | fed
  open_age: together
  # Years to project at constant rates.
  horizon: 30
  # Observed years from which to project at replacement fertility.
  replacement_years: [1985, 1995, 2005, 2020]

# Measuring past errors.
backtest:
  # The censuses to project from.
  origins: [1990, 1995, 2000, 2005, 2010, 2015]
  # Score each migration model too. With municipalities that is slow.
  every_model: true
  # Other settings to score beside yours, by name, as overrides.
  candidates: {}
  # A census to score apart, as a test. It and later ones stay out of the other errors.
  test_census: null

# Scenarios by name, as overrides. `medium` always exists.
scenarios: {"medium": {}}

# Scenarios of an extended file to leave out.
without_scenarios: []
