"""Every check of the inputs that needs no projection."""

from suikei.assumptions.base.census import choose_census
from suikei.assumptions.observed import require_sound
from suikei.checks.assumed_tables import check_assumed_tables, check_levels
from suikei.checks.censuses import check_censuses
from suikei.checks.completeness import check_completeness
from suikei.checks.latest_data import check_latest_data
from suikei.checks.migration_ages import check_migration_ages
from suikei.checks.moves import check_moves
from suikei.checks.ranges import Judge
from suikei.checks.rates import check_rates
from suikei.checks.series import check_series
from suikei.checks.shown_tables import check_shown_tables
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.notes import warn
from suikei.runs.observed_series import of_the_nation
from suikei.settings.schema import Settings
from suikei.sources.metadata import IngestMetadata
from suikei.tables.tidy import Inputs


def check_inputs(inputs: Inputs, settings: Settings) -> None:
    """Warn of the unusual, and stop at the impossible."""
    for table in inputs.values():
        for warning in IngestMetadata.of(table).warnings:
            warn(warning["name"], warning["message"], warning.get("regions", ()))
    census, judge = choose_census(inputs, settings), Judge()
    require_sound(inputs, "vital_statistics", census.year - CENSUS_INTERVAL, settings.data_cutoff)
    check_completeness(inputs, census, judge)
    judge.stop_if_impossible()  # what is missing would pass for a fall
    check_latest_data(inputs, settings, census)
    check_censuses(inputs, census, settings.migration.closed, judge)
    check_series(inputs, census, judge)
    check_moves(inputs, census, settings.migration.counts, judge)
    check_rates(inputs, settings, census, judge)
    check_migration_ages(inputs, settings, judge)
    check_assumed_tables(inputs, settings, census, judge)
    check_levels(inputs, census, judge)
    if not judge.faults:  # or else it would be blamed for the census's own fault
        roles = ("census", "history", "official_latest")  # the steps that show others check them
        check_shown_tables({role: inputs[role] for role in roles if role in inputs}, judge)
    judge.stop_if_impossible()
    list(of_the_nation(inputs))  # for its refusals: no projection waits for the step `observed`
