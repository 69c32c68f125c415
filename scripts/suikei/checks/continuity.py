"""A projection's start, and the main one's long run, against the last years observed."""

import pandas as pd

from suikei.checks.ranges import ANY, Judge, Range
from suikei.language import _, term
from suikei.runs.indicators import series
from suikei.settings.schema import Settings
from suikei.tables.geography import NATION
from suikei.tables.tidy import TOTAL

_OLDEST_YEAR = 3  # before the base; an older one says too little of it
_DECADE = 10
# In the shipped projections these shares lie within 5% and 7% of the last observed ones.
_SHARES = {
    "births": _(
        "Check the prefectures' births or TFR in the inputs, and their women in the census."
    ),
    "deaths": _("Check the prefectures' life expectancy, and their deaths in the inputs."),
}
_USUAL_SHARE = (0.87, 1.15)
_MOVES = Range(
    "break_with_observed",
    _("the first ten years' net migration rate less that of the last ten observed"),
    (-0.004, 0.004),
    ANY,
    _("Check the censuses, the moves and the settings of migration."),
    "+.2%",
)
_LONG_RUN = _("If it is no slip, accept this warning, or move it under `scenarios`.")
_TFR = Range(
    "main_is_what_if",
    _("the main projection's last TFR less the last observed one"),
    (-0.25, 0.25),
    ANY,
    _LONG_RUN,
    "+.2f",
)
_INFLOW = Range(
    "main_is_what_if",
    _("the main projection's net inflow over the mean of the last ten observed years"),
    (0.5, 2),
    ANY,
    _LONG_RUN,
)


def check_first_year(
    indicators: pd.DataFrame, observed: pd.DataFrame, settings: Settings, judge: Judge
) -> None:
    """Each prefecture's share of the nation's births and deaths, unless its gap is set aside."""
    base = indicators["year"].min()
    gaps = {"births": settings.fertility.gap_measure, "deaths": settings.mortality.gap_measure}
    for measure in (measure for measure in _SHARES if gaps[measure] != "none"):
        assumed, seen = _alike(indicators, observed, measure)
        seen = seen.reindex(columns=assumed.columns).dropna().loc[base - _OLDEST_YEAR : base]
        if not (assumed.empty or seen.empty):
            first, last = (row / row.sum() for row in (assumed.iloc[0], seen.iloc[-1]))
            what = _(
                "the first year's share of {measure} over that of {year}",
                measure=term(measure),
                year=seen.index[-1],
            )
            limits = Range("break_with_observed", what, _USUAL_SHARE, ANY, _SHARES[measure])
            judge(limits, _("the projection"), (first / last).to_numpy(), region=list(assumed))


def check_main_course(indicators: pd.DataFrame, observed: pd.DataFrame, judge: Judge) -> None:
    """For the main projection, whose long run should stay near what has been observed."""
    base, source = indicators["year"].min(), _("the projection")
    assumed, seen = (series(table, "tfr_vital") for table in (indicators, observed))
    if not (seen := seen.loc[: assumed.index.max()]).empty:
        judge(_TFR, source, assumed.iloc[-1] - seen.iloc[-1], year=assumed.index[-1:])
    assumed, seen = (
        series(table, "net_international", nationality="foreign")
        for table in (indicators, observed)
    )
    assumed = assumed.loc[base + _DECADE : base + 2 * _DECADE]
    if len(seen) >= _DECADE / 2 and (usual := seen.iloc[-_DECADE:].mean()) > 0:
        judge(_INFLOW, source, assumed.to_numpy() / usual, year=assumed.index)
    assumed, seen = _alike(indicators, observed, "net_internal")
    last = max([base, *seen.index])
    ahead, behind = assumed.loc[last + 1 : last + _DECADE], seen.loc[last - _DECADE + 1 :]
    gap = ahead.mean() - behind.mean()
    rates = gap / _by_region(indicators, "population", TOTAL).loc[base]
    judge(_MOVES, source, rates.to_numpy(), region=list(rates.index))


def _alike(
    indicators: pd.DataFrame, observed: pd.DataFrame, measure: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of the Japanese. A projection without nationality has everyone's, who are observed too or
    else stood for by the Japanese."""
    japanese, seen = (_by_region(table, measure, "japanese") for table in (indicators, observed))
    if not japanese.empty:
        return japanese, seen
    everyone, all_seen = (_by_region(table, measure, TOTAL) for table in (indicators, observed))
    return everyone, all_seen.combine_first(seen)


def _by_region(table: pd.DataFrame, measure: str, nationality: str) -> pd.DataFrame:
    """(year, prefecture)"""
    wanted = (table["measure"] == measure) & (table["nationality"] == nationality)
    rows = table[wanted & (table["region"] != NATION)].astype({"region": str})
    return rows.pivot(index="year", columns="region", values="value")
