"""A town's register and its flows, against each other and its census.

The bounds hold every town in the national files of 2010 to 2025.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.municipal import shocks
from suikei.language import _
from suikei.notes import warn
from suikei.tables.places import named_area
from suikei.tables.tidy import TOTAL, Inputs, source_of, town_names

# As logarithms. A chance is over the root of the count.
_FROM_THE_CENSUS, _EACH_YEAR_APART, _CENSUS_CHANCE = 0.1, 0.02, 12
_FROM_OTHER_YEARS = {"births": 0.5, "deaths": 0.4, "in_migrants": 1.3, "out_migrants": 1.3}
_FLOWS_CHANCE = 3
_UNACCOUNTED, _UNACCOUNTED_SHARE = 30, 0.001  # people, and of the register


def warn_of_level(
    inputs: Inputs, codes: list[str], year: int, dates: Array, registered: Array, past: list[Array]
) -> None:
    """`registered` is by (date, town), and `past` has the censuses, that of `year` first.
    Evacuees stay registered."""
    apart = np.where(np.isfinite(registered), np.abs(dates - year)[:, None], np.inf)
    nearest = np.take_along_axis(registered, apart.argmin(axis=0)[None], axis=0)[0]
    counted = past[0].sum(axis=(0, 1, 2))
    usual = _FROM_THE_CENSUS + _EACH_YEAR_APART * apart.min(axis=0)
    usual += _CENSUS_CHANCE / np.sqrt(counted + 1)
    is_far = np.abs(np.log((nearest + 1) / (counted + 1))) > usual
    for i in np.flatnonzero(is_far & ~shocks.upheavals(past).any(axis=0)):
        warn(
            "census_against_series",
            "{source}: {area} has {registered:,.0f} residents, but its census of {year} has "
            "{counted:,.0f}. Check the code and the unit.",
            regions=[codes[i]],
            source=source_of(inputs["municipal_register"]),
            area=_town(inputs["municipal_register"], codes[i]),
            registered=nearest[i],
            year=year,
            counted=counted[i],
        )


def warn_of_unaccounted(
    inputs: Inputs, codes: list[str], dates: Array, everyone: Array, changes: Mapping[int, Array]
) -> None:
    """A calendar year's flows add up to the change in `everyone`, which is by (date, town)."""
    januaries = {
        round(date + 0.75, 2): people for date, people in zip(dates, everyone, strict=True)
    }
    found: dict[int, str] = {}
    for year in (year for year in changes if {year, year + 1} <= set(januaries)):
        change = januaries[year + 1] - januaries[year]
        usual = _UNACCOUNTED + _UNACCOUNTED_SHARE * januaries[year]
        for i in np.flatnonzero(np.abs(changes[year] - change) > usual).tolist():
            found[i] = _(
                "{source}: the births, deaths and moves of {area} in {year} add up to "
                "{summed:+,.0f}, but its register changed by {change:+,.0f}. Check the years, the "
                "columns and the code in both.",
                source=source_of(inputs["municipal_flows"]),
                area=_town(inputs["municipal_flows"], codes[i]),
                year=year,
                summed=changes[year][i],
                change=change[i],
            )
    for i, text in found.items():
        warn("town_flows", text, [codes[i]])


def warn_of_odd_flows(table: pd.DataFrame, codes: list[str], children: Array) -> None:
    """Each count against the town's other years. Births are also held against its census's
    `children` under 5, as all years may be wrong alike."""
    found: dict[str, str] = {}
    for measure, bound in _FROM_OTHER_YEARS.items():
        if (counts := _of_everyone(table, measure).reindex(codes)).empty:
            continue
        by_year = {year: counts.drop(columns=year).median(axis=1) for year in counts}
        bases = [(pd.DataFrame(by_year, dtype=float), _("its other years"))]
        if measure == "births":
            born = 0 * counts + children[:, None] / 5
            bases.append((born.where(counts > born), _("the children of its census")))
        for usual, basis in bases:
            gaps = ((counts + 1) / (usual + 1)).apply(np.log).abs()
            gaps -= bound + _FLOWS_CHANCE / (counts.clip(upper=usual) + 1) ** 0.5
            for code, year in gaps[(gaps > 0).any(axis=1)].idxmax(axis=1).items():
                text = _(
                    "{source}: `{measure}` of {area} in {year} is {given:,.0f}, where {basis} "
                    "suggest about {usual:,.0f}. Check the column, the code and the digits.",
                    source=source_of(table),
                    measure=measure,
                    area=_town(table, str(code)),
                    year=year,
                    given=counts[year][code],
                    basis=basis,
                    usual=usual[year][code],
                )
                found.setdefault(str(code), text)
    for code, text in found.items():
        warn("town_flows", text, [code])


def _town(table: pd.DataFrame, code: str) -> str:
    return named_area(code, town_names(table).get(code) if "name" in table else None)


def _of_everyone(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """(town, year)"""

    def of(nationality: str) -> pd.Series:
        rows = observed.rows(table, measure, nationality=nationality).astype({"region": str})
        return rows.groupby(["region", "year"])[measure].sum()

    if measure not in table:
        return pd.DataFrame()
    return of(TOTAL).combine_first(of("japanese") + of("foreign")).astype(float).unstack()
