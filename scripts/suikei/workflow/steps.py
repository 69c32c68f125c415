"""What each step that builds assumptions reads: inputs, earlier builds and settings.

The workflow and the scripts both take this from here, so a script cannot read what its rule does
not declare.
"""

from typing import NamedTuple


class Step(NamedTuple):
    inputs: str
    builds: str
    settings: str

    def roles(self) -> list[str]:
        return self.inputs.split()


STEPS = {
    "base": Step(
        "census history margin_ages margin_nationality_ages margin_nationality_regions",
        "",
        "data_cutoff base_year step base",
    ),
    "mortality": Step(
        "mortality death_rates life_expectancy regional_life_tables history",
        "base",
        "data_cutoff end_year mortality",
    ),
    "international": Step(
        "foreign_inflow foreign_inflow_series foreign_inflow_ages japanese_migration "
        "naturalisation register_flows register_ages history",
        "base mortality",
        "data_cutoff end_year international",
    ),
    "fertility": Step(
        "fertility birth_rates foreign_fertility japanese_share register_flows history",
        "base mortality international",
        "data_cutoff end_year fertility",
    ),
    "migration": Step(
        "census history register_ages moves_by_age moves_between moves_target",
        "base mortality international",
        "data_cutoff migration.counts migration.probabilities migration.schedule_parameters "
        "migration.concentration migration.calibrate migration.period_weights "
        "migration.age_pattern_weights migration.shrinkage migration.recent_weight "
        "adjustment.markov_matrix",
    ),
}

OBSERVED = Step("history register_flows life_expectancy death_rates birth_rates", "", "data_cutoff")
MUNICIPAL_ROLES = ["municipal_census", "municipal_history", "municipal_changes"]
# A backtest builds every assumption anew at each origin.
PAST_ROLES = list(dict.fromkeys(role for step in STEPS.values() for role in step.roles()))
PAST_SETTINGS = "data_cutoff base fertility mortality international migration adjustment"
BACKTEST_ROLES = [*PAST_ROLES, *MUNICIPAL_ROLES, "official_national", "official_regional"]
# Settings that bear on no scenario's results, apart from `backtest.origins`.
RUN_SETTINGS = ["scenarios", "outputs", "download", "analysis", "backtest"]

# Inputs that can be exported for editing: the step that builds each, and its measure.
EDITABLE = {
    "fertility": ("fertility", "fertility_rate"),
    "mortality": ("mortality", "qx"),
    "foreign_inflow": ("international", "net_migrants"),
    "japanese_migration": ("international", "net_migration_rate"),
    "naturalisation": ("international", "naturalisation_rate"),
}
