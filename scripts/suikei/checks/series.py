"""Observed series against their own usual level."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.assumptions.censuses import prefectures_in
from suikei.assumptions.internal.shocks import KNOWN
from suikei.assumptions.stocks import OCTOBER
from suikei.checks.ranges import ANY, Judge, Range
from suikei.language import _, listed, term
from suikei.tables.geography import NATION, is_japan
from suikei.tables.tidy import SEXES, TOTAL, Axes, Inputs, labels, source_of

_WHOLE_YEAR = _("Check that the figure is for a whole year, in persons, and has no digit too many.")
_SHOCKS = {shock.year for shock in KNOWN if not shock.nationality}
_VITAL = ("births", "deaths", "tfr")
_RECENT = 6  # years: those that a projection starts from
# By input and measure: how far Japan's figure usually moves in a year, and can.
_JUMPS = {
    ("history", "births"): (0.1, 0.2),
    ("history", "deaths"): (0.12, 0.2),
    ("history", "tfr"): (0.1, 0.3),
    ("history", "in_migrants"): (0.12, 0.2),
    ("history", "out_migrants"): (0.12, 0.2),
    ("vital_statistics", "births"): (0.1, 0.2),
    ("vital_statistics", "deaths"): (0.12, 0.2),
    ("vital_statistics", "tfr"): (0.1, 0.3),
    ("birth_rates", "fertility_rate"): (0.1, 0.2),
    ("death_rates", "deaths"): (0.12, 0.2),
    ("death_rates", "exposure"): (0.02, 0.1),
    ("register_flows", "births"): (0.12, 0.2),
    ("register_ages", "population"): (0.025, 0.1),
    ("estimates", "population"): (0.015, 0.05),
    ("estimates_ages", "population"): (0.015, 0.05),
}
_E0_SINCE = 2000  # when men's passed 77
_E0 = Range(
    "life_expectancy_level",
    _("the prefectures' median"),
    (77, 92),
    ANY,
    _("Check that it is life expectancy at birth, not healthy life expectancy or that at 65."),
    ".1f",
)
# Since 1965 no prefecture's gap has moved by more than 1.24 years in five.
_E0_YEARS_APART = 10  # over a longer time, gaps do move
_E0_MOVED = Range(
    "regional_life_expectancy",
    _("the change in the gap since the table's year before"),
    (-1.3, 1.3),
    ANY,
    _("Check that the figures stand beside the right prefectures."),
    "+.1f",
)
_JAPANESE_SHARE = Range(
    "census_foreigners",
    _("the share who are Japanese"),
    (0.88, 0.998),
    (0.5, 1),
    _("Check that the nationalities are not swapped."),
    ".1%",
)


def check_series(inputs: Inputs, census: Census, judge: Judge) -> None:
    for (role, column), (usual, possible) in _JUMPS.items():
        for regions in ([NATION], census.regions) if role in inputs else ():
            series = _yearly(inputs, role, column, regions)
            years = [year for year in series if year - 1 in series][-_RECENT:]
            years = [
                year for year in years if regions == [NATION] or not {year, year - 1} & _SHOCKS
            ]
            wider = 1 if regions == [NATION] else 2
            limits = Range(
                "series_jump",
                _("the yearly change in {column}", column=term(column)),
                (-usual * wider, usual * wider),
                (-possible * wider, possible * wider**2),
                _WHOLE_YEAR,
                "+.1%",
            )
            changes = np.array([ratio(series[year], series[year - 1], 1) - 1 for year in years])
            judge(limits, source_of(inputs[role]), changes, year=years, region=regions)
    for column in ("births", "deaths") if is_japan(census.regions) else ():
        _prefectures_against_japan(inputs, column, census.regions, judge)
    for role in ("estimates", "estimates_ages"):
        _japanese_among_all(inputs, role, judge)
    if "life_expectancy" in inputs:
        _life_expectancy(inputs["life_expectancy"], judge)


def _yearly(inputs: Inputs, role: str, column: str, regions: list[str]) -> Mapping[int, Array]:
    """Of the Japanese, or else of everyone. Later vital statistics go on from the history."""
    table = inputs[role] if "region" in inputs[role] else inputs[role].assign(region=NATION)
    if "month" in table and role.startswith("estimates"):
        table = table[table["month"] == OCTOBER]
    of = observed.vital_series if column in _VITAL else _japanese_or_everyone
    series = of(table, column, {"region": regions})
    if regions == [NATION] and not series and column != "tfr" and (codes := prefectures_in(table)):
        by_region = of(table, column, {"region": codes})
        series = {year: values.sum(keepdims=True) for year, values in by_region.items()}
    if role == "vital_statistics" and series and "history" in inputs:
        earlier = _yearly(inputs, "history", column, regions)
        return {year: earlier[year] for year in [min(series) - 1] if year in earlier} | series
    return series


def _prefectures_against_japan(
    inputs: Inputs, column: str, regions: list[str], judge: Judge
) -> None:
    """Japan's row also has the few who live abroad, or nobody knows where."""
    own, whole = (observed.vital_events(inputs, column, {"region": r}) for r in (regions, [NATION]))
    if years := [year for year in own if year in whole][-_RECENT:]:
        limits = Range(
            "series_sum",
            _("the prefectures' sum of {column} over Japan's row", column=term(column)),
            (0.99, 1.01),
            ANY,
            _(
                "Japan's row sets the level, and the prefectures' only their shares. Give the "
                "Japanese in Japan in both: the monthly 速報 also counts foreigners."
            ),
            ".3f",
        )
        roles = [role for role in ("history", "vital_statistics") if role in inputs]
        sums = np.array([ratio(own[year].sum(keepdims=True), whole[year], 1) for year in years])
        judge(limits, listed(source_of(inputs[role]) for role in roles), sums, year=years)


def _japanese_or_everyone(table: pd.DataFrame | None, column: str, axes: Axes) -> dict[int, Array]:
    japanese = observed.by_year(table, column, "japanese", axes)
    return japanese or observed.by_year(table, column, TOTAL, axes)


def _japanese_among_all(inputs: Inputs, role: str, judge: Judge) -> None:
    table = observed.rows(inputs.get(role), "population")
    if "nationality" not in table:
        return
    keys = [key for key in ("year", "month", "region", "sex", "age") if key in table]
    japanese, everyone = (
        observed.rows(table, "population", nationality=label) for label in ("japanese", TOTAL)
    )
    sums = japanese.merge(everyone, on=keys).groupby("year")[["population_x", "population_y"]].sum()
    if not sums.empty:
        shares = ratio(*sums.to_numpy().T)
        judge(_JAPANESE_SHARE, source_of(table), shares, year=list(sums.index))


def _life_expectancy(table: pd.DataFrame, judge: Judge) -> None:
    e0 = _by_sex_and_region(table, table["year"].max())
    cure, source = (
        _("Correct the cell, and check that the sexes are not swapped."),
        source_of(table),
    )
    gap = Range(
        "regional_life_expectancy", _("the gap to the median"), (-3, 3), (-10, 10), cure, "+.1f"
    )
    judge(gap, source, e0.sub(e0.median(axis=1), axis=0).to_numpy(), sex=SEXES, region=list(e0))
    lead = Range(
        "life_expectancy_sexes", _("women's lead in life expectancy"), (3, 10), (0, 20), cure, ".1f"
    )
    judge(lead, source, e0.diff().to_numpy()[1], region=list(e0))
    if table["year"].max() >= _E0_SINCE:
        judge(_E0, source, e0.median(axis=1).to_numpy(), sex=SEXES)
    years = labels(table, "year")
    if len(years) > 1 and years[-1] - years[-2] <= _E0_YEARS_APART:
        change = e0 - _by_sex_and_region(table, years[-2]).reindex(columns=e0.columns)
        gaps = change.sub(change.median(axis=1), axis=0).to_numpy()
        judge(_E0_MOVED, source, gaps, sex=SEXES, region=list(e0))


def _by_sex_and_region(table: pd.DataFrame, year: int) -> pd.DataFrame:
    rows = table[table["year"] == year].astype({"region": str, "sex": str})
    return rows.pivot_table("life_expectancy", "sex", "region").reindex(SEXES)
