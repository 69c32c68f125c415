"""Checking figures against the totals printed with them, and then leaving the totals out."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.language import _
from suikei.sources import heads, numbers, words
from suikei.sources.areas import above_towns
from suikei.sources.diagnostics import MOST_SHOWN, first_few
from suikei.sources.groups import describe, first_of_years, groups_of, keys_in
from suikei.sources.layout import Layout
from suikei.tables.geography import NATION, PREFECTURES, is_town
from suikei.tables.tidy import NO_AGE, TOTAL, UNKNOWN_AGE

_ALL_AGES = words.ALL_AGES[0]
_MOST_UNPLACED = 0.002  # of a total: people whose prefecture or sex is not known
_MOST_OF_UNKNOWN_AGE = 0.2  # of a total, in a table that does not list them
_ENTRIES = {
    "_additions": ["arrivals", "in_migrants", "immigrants", "births", "other_additions"],
    "_removals": ["departures", "out_migrants", "emigrants", "deaths", "other_removals"],
}
_PARTS_OVER = {
    "sex": _("the sexes"),
    "age": _("the ages"),
    "region": _("the prefectures"),
    "municipality": _("its municipalities"),
    "measure": _("the entries"),
}


class _Sums(NamedTuple):
    has_parts: np.ndarray  # for each cell: whether it is a total that its parts replace
    shortfall: Array  # the people whom its parts leave out, where they may


def refuse_impossible(cells: pd.DataFrame, layout: Layout) -> None:
    """Negative counts and rates, and probabilities above 1, are faults."""
    is_negative = (cells["value"] < 0) & ~cells["measure"].isin(heads.SIGNED)
    is_above_one = (cells["measure"] == "qx") & (cells["value"] > 1)
    for wrong, sentence in (
        (is_negative, lambda value: _("{value:g} is negative. Correct the cell.", value=value)),
        (
            is_above_one,
            lambda value: _(
                "{value:g} is a probability above 1. Correct the cell, or state its unit.",
                value=value,
            ),
        ),
    ):
        for __, cell in cells[wrong][: 2 * MOST_SHOWN].iterrows():
            layout.diagnostics.fault(
                layout.sheet.place(cell["row"]),
                f"{describe(cell, keys_in(cells))}: {sentence(cell['value'])}",
            )


def without_totals(cells: pd.DataFrame, layout: Layout, fill_suppressed: bool) -> pd.DataFrame:
    """Parts that miss their total over areas, sexes or ages are faults.

    The nation and the prefectures stay. So does a total that has no parts.
    """
    for key in (key for key in heads.AREA_KEYS if key in cells):
        _check_prefectures(cells, layout, key)
        _check_municipalities(cells, layout, key)
    if "region" in cells and words.UNPLACED in cells["region"].cat.categories:
        cells = cells[cells["region"] != words.UNPLACED]
    if "sex" in cells:
        may_miss = _MOST_UNPLACED if "sex" in layout.publication.falls_short else 0
        sums = _compare(
            cells, layout, "sex", keys_in(cells, "sex"), cells["sex"] == TOTAL, may_miss
        )
        cells = cells[~sums.has_parts]
    if "age" in cells:
        cells = _with_unknown_ages(cells, layout, fill_suppressed)
    if "origin" in cells and "destination" in cells:
        origin, destination = cells["origin"].astype(str), cells["destination"].astype(str)
        cells = cells[(origin != NATION) & (destination != NATION) & (origin != destination)]
    return cells


def without_account_totals(cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Each side of the register's account adds up. A change of nationality is on either side."""
    if "_additions" not in cells["measure"].cat.categories:
        return cells
    keys = keys_in(cells)
    summed = cells.groupby([*keys, "row"], observed=True)["value"].transform("sum", min_count=1)
    cells = cells.assign(value=summed).drop_duplicates([*keys, "row"])
    is_foreign = (cells["nationality"] == "foreign").any()
    changes = ["nationality_losses", "naturalisations"][:: 1 if is_foreign else -1]
    for (total, entries), change in zip(_ENTRIES.items(), changes, strict=True):
        side = cells[cells["measure"].isin([total, *entries, change])]
        if (cells["nationality"] != TOTAL).all():
            _compare(side, layout, "measure", keys_in(side, "measure"), side["measure"] == total)
    return cells[~cells["measure"].isin(_ENTRIES)]


def _compare(
    cells: pd.DataFrame,
    layout: Layout,
    over: str,
    keys: list[str],
    is_total: Any,
    may_miss: Any = 0,
) -> _Sums:
    """Compare counts with their totals. `may_miss` is the share that parts may leave out."""
    publication, is_total = layout.publication, np.asarray(is_total)
    if not is_total.any():
        return _Sums(is_total, np.zeros(len(cells)))
    value, kind, group = cells["value"].to_numpy(), cells["kind"].to_numpy(), groups_of(cells, keys)

    def of_parts(weights: Any) -> np.ndarray:
        return np.bincount(group, np.where(is_total, 0, weights))[group]

    # An empty cell excuses no shortfall, unless that is how the publisher suppresses one.
    is_withheld = np.isnan(value) & ((kind != numbers.BLANK) | publication.withholds)
    count, added, gaps = of_parts(1), of_parts(np.nan_to_num(value)), of_parts(is_withheld)
    if layout.is_tidy:  # a measure may be given for the total alone
        count = count * (of_parts(kind != numbers.BLANK) > 0)
    has_parts = is_total & (count > 0) & ((count > gaps) | (over == "age"))
    is_compared = is_total & (count > 0) & ~cells["measure"].isin(heads.RATES).to_numpy()
    short = np.nan_to_num(np.where(is_compared, value - added, 0))
    if not short.any():
        return _Sums(has_parts, short)

    # Figures were rounded one by one, and those in thousands do not always say so.
    in_thousands = (of_parts(np.nan_to_num(value) % 1000 != 0) == 0) & (value % 1000 == 0)
    in_thousands &= added > 0
    precision = np.maximum(cells["precision"].to_numpy(), 1000 * in_thousands)
    slack = precision * (count + 1) / 2 + (publication.ages_miss_by if over == "age" else 0)
    wrong = (short < -slack) | ((short > slack + np.abs(value) * may_miss) & (gaps == 0))
    if publication.is_compiled and "year" in cells:
        is_census = ((cells["measure"] == "population") & (cells["year"] % 5 == 0)).to_numpy()
        if (is_tolerated := wrong & ~is_census).any():
            worst = cells.iloc[
                np.argmax(np.where(is_tolerated, np.abs(short) / np.maximum(value, 1), 0))
            ]
            layout.diagnostics.leave_out(
                layout.sheet.place(worst["row"]),
                _(
                    "{cell}: This and other totals between censuses miss their parts, which are "
                    "kept ({count:,} in all).",
                    cell=describe(worst, keys_in(cells)),
                    count=is_tolerated.sum(),
                ),
                is_expected=True,
            )
        wrong, short = wrong & is_census, np.where(is_census | (gaps > 0), short, 0)
    for __, cell in first_of_years(cells.assign(added=added)[wrong], 2 * MOST_SHOWN).iterrows():
        cause = _(
            "{cell}: {parts} add up to {added:,.10g} but the total says {total:,.10g}.",
            cell=describe(cell, keys_in(cells)),
            parts=_PARTS_OVER[over],
            added=cell["added"],
            total=cell["value"],
        )
        cure = _("Correct the cell that is wrong, or add a part that is missing.")
        layout.diagnostics.oddity(layout.sheet.place(cell["row"]), cell.get("year"), cause, cure)
    return _Sums(has_parts, np.where((short > slack) & ~wrong, short, 0))


def _check_prefectures(cells: pd.DataFrame, layout: Layout, key: str) -> None:
    publication, codes = layout.publication, set(cells[key].unique())
    if NATION not in codes:
        return
    large = cells[cells[key].isin([code for code in codes if not is_town(code)])]
    if publication.is_compiled:  # it comes in parts, and its nation has births abroad
        large = large[large["measure"] == "population"]
        by_year = large.groupby("year") if "year" in large else large.groupby("measure")
        large = large[by_year[key].transform("nunique") > len(PREFECTURES)]
    may_miss: Any = _MOST_UNPLACED if "region" in publication.falls_short else 0
    if layout.is_tidy:  # the nation's births and deaths include a few of no prefecture
        may_miss = large["measure"].isin(["births", "deaths"]).to_numpy() * _MOST_UNPLACED
    elif 2 * len(codes & {*PREFECTURES}) < len(PREFECTURES):
        may_miss = 1  # it was downloaded for a few prefectures, with the nation beside them
    if "age" in large and "nationality" in large:
        # The register leaves small towns' foreigners out of their prefecture's ages.
        may_hide = (large["nationality"] != "japanese").to_numpy()
        if publication.withholds:
            may_miss = np.maximum(may_miss, may_hide & (large["age"] >= 0).to_numpy())
        elif layout.is_tidy and (is_unknown := (large["age"] == UNKNOWN_AGE).to_numpy()).any():
            may_miss = np.maximum(may_miss, may_hide)[~is_unknown]
            _compare_over_all_ages(large, layout, key)
            large = large[~is_unknown]
    _compare(large, layout, "region", keys_in(large, key), large[key] == NATION, may_miss)


def _compare_over_all_ages(cells: pd.DataFrame, layout: Layout, key: str) -> None:
    cells = cells[cells["age"] >= UNKNOWN_AGE]
    keys = keys_in(cells, "age")
    summed = cells.groupby(keys, observed=True)["value"].transform("sum", min_count=1)
    cells = cells.assign(value=summed, precision=cells["precision"] * cells["age"].nunique())
    cells = cells.drop_duplicates(keys).drop(columns="age")
    _compare(cells, layout, "region", keys_in(cells, key), cells[key] == NATION)


def _check_municipalities(cells: pd.DataFrame, layout: Layout, key: str) -> None:
    """A table of ages must have them all, as it is projected. Another may lack some."""
    has_ages = "age" in cells
    if not any(map(is_town, cells[key].unique())) or (layout.is_tidy and not has_ages):
        return
    cells = cells[cells["age"] == _ALL_AGES] if has_ages else cells
    codes = cells[key].astype(str)
    parents = codes.map({code: above_towns(code) for code in codes.unique()})
    cells, keys = cells.assign(parent=parents), [*keys_in(cells, key), "parent"]
    sums = _compare(cells, layout, "municipality", keys, codes == parents, not has_ages)
    if not has_ages and sums.shortfall.any():
        layout.diagnostics.warn(
            "municipalities_missing",
            layout.sheet.place(),
            _(
                "The municipalities add up to less than their prefecture, so some may be missing: "
                "{prefectures}.",
                prefectures=first_few(cells["parent"][sums.shortfall > 0]),
            ),
        )


def _with_unknown_ages(cells: pd.DataFrame, layout: Layout, fill_suppressed: bool) -> pd.DataFrame:
    """People whom the ages leave out of a total become of unknown age."""
    is_total, keys = cells["age"] == _ALL_AGES, keys_in(cells, "age")
    is_expected = "age" in layout.publication.falls_short
    may_miss = float(is_expected)
    if layout.publication.omits_unknown_age and not (cells["age"] == UNKNOWN_AGE).any():
        may_miss = max(may_miss, _MOST_OF_UNKNOWN_AGE)
    has_ages, short = _compare(cells, layout, "age", keys, is_total, may_miss)
    if short.any():
        sentence = _(
            "People who are in a total but in none of its ages become of unknown age ({count:,} "
            "totals).",
            count=np.count_nonzero(short),
        )
        if is_expected:
            layout.diagnostics.leave_out(layout.sheet.place(), sentence, is_expected=True)
        else:
            layout.diagnostics.warn("suppressed_ages", layout.sheet.place(), sentence)
    is_hidden = _is_accounted_for(cells, keys, has_ages)
    cells = cells.assign(
        value=np.where(short > 0, short, cells["value"].mask(is_hidden & fill_suppressed, 0.0)),
        kind=np.where(is_hidden, numbers.ACCOUNTED, cells["kind"]),
        age=np.where(short > 0, UNKNOWN_AGE, np.where(is_total, NO_AGE, cells["age"])),
    )[~has_ages | (short > 0)]
    if not short.any():
        return cells
    is_unknown = cells["age"] == UNKNOWN_AGE
    unknown = cells[is_unknown]
    summed = unknown.groupby(keys, observed=True)["value"].transform("sum")
    return pd.concat([cells[~is_unknown], unknown.assign(value=summed).drop_duplicates(keys)])


def _is_accounted_for(cells: pd.DataFrame, keys: list[str], has_ages: np.ndarray) -> np.ndarray:
    """Empty cells whose people are in a total; or at the unknown age, as all their area's are."""
    has_value, age = cells["value"].notna().to_numpy(), cells["age"].to_numpy()
    if has_value.all():
        return ~has_value
    group = groups_of(cells, keys)

    def any_in_group(is_so: np.ndarray) -> np.ndarray:
        return np.bincount(group, is_so & has_value)[group] > 0

    is_counted = any_in_group(has_ages) | (
        any_in_group(age == UNKNOWN_AGE) & ~any_in_group(age >= 0)
    )
    return is_counted & ~has_value & cells["measure"].isin(heads.COUNTS).to_numpy()
