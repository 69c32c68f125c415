"""Age profiles of migration, which peak in the early twenties. A shifted column moves the peak."""

import pandas as pd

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
# In IPSS's profiles they are 91% of foreigners and 61% of the Japanese; of moves in 2025, 70%.
_YOUNG = Range("migration_ages", _("the share at ages 15 to 39"), (0.4, 1), ANY, _PEAK.cure, ".0%")
_YOUNG_FOREIGNERS = _YOUNG._replace(usual=(0.65, 1))
_OLD = _YOUNG._replace(what=_("the share at ages 80 and over"), usual=(0, 0.06), shown=".1%")
_OLD_FOREIGNERS = _OLD._replace(usual=(0, 0.01))
OLDEST_MOVERS = 59  # rates beyond it rest on few people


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
            sizes = table[column].abs().groupby(table["age"]).sum().loc[0:]
            if (profile := sizes.loc[:OLDEST_MOVERS]).nunique() > 1:
                _shares(sizes / sizes.sum(), role, source_of(table), column, judge)
                judge(limits, source_of(table), profile.idxmax(), measure=[column])


def _shares(shares: pd.Series, role: str, source: str, column: str, judge: Judge) -> None:
    is_inflow = role == "foreign_inflow_ages"
    young, old = (_YOUNG_FOREIGNERS, _OLD_FOREIGNERS) if is_inflow else (_YOUNG, _OLD)
    judge(young, source, shares.loc[15:39].sum(), measure=[column])
    judge(old, source, shares.loc[80:].sum(), measure=[column])
