"""Age profiles of migration, which peak in the early twenties. A shifted column moves the peak."""

from suikei.assumptions import observed
from suikei.checks.ranges import ANY, Judge, Range
from suikei.language import _
from suikei.settings.schema import Settings
from suikei.tables.tidy import Inputs, source_of

# IPSS's profiles peak at 19 to 21, and moves between prefectures in the group from 20.
_PEAK = Range(
    "migration_ages",
    _("the age at which migration peaks"),
    (18, 24),
    ANY,
    _("Check that the figures stand beside the right ages."),
    ".0f",
)
_PEAK_OF_TRANSITIONS = _PEAK._replace(usual=(18, 29))  # counted up to five years after the move
_OLDEST = 59  # rates beyond it rest on few people


def check_migration_ages(inputs: Inputs, settings: Settings, judge: Judge) -> None:
    of_moves = _PEAK if settings.migration.counts == "moves" else _PEAK_OF_TRANSITIONS
    for role, column, limits in (
        ("foreign_inflow_ages", "share", _PEAK),
        ("japanese_migration", "net_migration_rate", _PEAK),
        *(
            (role, column, of_moves)
            for role in ("moves_by_age", "moves_target")
            for column in ("out_migrants", "in_migrants")
        ),
    ):
        table = observed.rows(inputs.get(role), column)
        if "age" in table:
            profile = table[column].abs().groupby(table["age"]).sum().loc[0:_OLDEST]
            if profile.nunique() > 1:
                judge(limits, source_of(table), profile.idxmax(), measure=[column])
