"""Counts in persons and rates per person, from whatever unit is stated for them."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.language import _
from suikei.sources import captions, numbers
from suikei.sources.diagnostics import first_few
from suikei.sources.heads import RATES
from suikei.sources.layout import Layout

_WITHOUT_UNIT = ["life_expectancy", "tfr"]  # a title's % is never theirs


def in_persons_and_rates(cells: pd.DataFrame, layout: Layout, by_row: Array) -> pd.DataFrame:
    """The nearest statement holds: the cell's, the row's or the column's, a caption's, the user's.

    Adds `precision`: the persons that a count was rounded to, or 0 if it was not.
    """
    by_column = np.array([facets.get("unit", np.nan) for facets in layout.figures.values()])
    of_row, of_column = np.repeat(by_row, len(by_column)), np.tile(by_column, len(by_row))
    value, kind = cells["value"].to_numpy(), cells["kind"].to_numpy()
    is_rate, has_value = cells["measure"].isin(RATES).to_numpy(), ~np.isnan(value)

    def refuse(wrong: np.ndarray, sentence: Callable[[str], str]) -> None:
        if (wrong := wrong & has_value).any():
            cell = cells.iloc[wrong.argmax()]
            layout.diagnostics.fault(layout.sheet.place(cell["row"]), sentence(cell["measure"]))

    refuse(
        np.abs(of_row - of_column) > 0,
        lambda measure: _(
            "the row and the head state different units for `{measure}`. Correct one of them.",
            measure=measure,
        ),
    )
    unit = np.where(np.isnan(of_row), of_column, of_row)
    unit[kind == numbers.PERCENT], unit[kind == numbers.PERSONS] = 0.01, 1.0
    is_open = np.isnan(unit)
    takes_rate = is_rate & ~cells["measure"].isin(_WITHOUT_UNIT).to_numpy()
    of_counts, of_rates = _for_whole_table(
        layout, (is_open & ~is_rate).any(), (is_open & takes_rate).any(), is_rate.any()
    )
    unit[is_open & ~is_rate], unit[is_open & takes_rate] = of_counts, of_rates
    if (is_scaled := np.abs(of_row - 1) > 0).any():
        refuse(
            np.isnan(unit) & cells["measure"].isin(cells["measure"][is_scaled].unique()).to_numpy(),
            lambda measure: _(
                "this row has no unit, though other rows of `{measure}` have one. Fill it in.",
                measure=measure,
            ),
        )
    unit[np.isnan(unit)] = 1.0
    if _may_have_thousands_points(layout, value[(unit == 1) & ~is_rate & has_value]):
        refuse(
            ~is_rate & (value % 1 > 0),
            lambda measure: _(
                "the point in `{measure}` may mark decimals or thousands. Save the numbers "
                "without thousands separators, or state `unit:` beside the file's path.",
                measure=measure,
            ),
        )
    refuse(
        ~is_rate & (unit < 1),
        lambda measure: _(
            "`{measure}` is a count, but its unit is that of a rate. Give counts, or correct the "
            "unit.",
            measure=measure,
        ),
    )
    refuse(
        is_rate & (unit > 1),
        lambda measure: _(
            "`{measure}` is a rate, but its unit is that of a count. Give rates, or correct the "
            "unit.",
            measure=measure,
        ),
    )
    if layout.stated.unit:
        refuse(
            unit != layout.stated.unit,
            lambda measure: _(
                "the file gives `{measure}` another unit than the `unit:` that is stated for it. "
                "Take the statement out, or correct the file.",
                measure=measure,
            ),
        )
    if (unit != 1).any():
        scaled = np.where(unit > 1, (value * unit).round(6), value / (1 / unit).round().clip(1))
        value = np.where(unit == 1, value, scaled)
    is_count = has_value & ~is_rate
    return cells.assign(value=value, precision=_precision(value[is_count], unit[is_count]))


def _for_whole_table(
    layout: Layout, counts_lack: bool, rates_lack: bool, has_rates: bool
) -> tuple[float, float]:
    """The units of counts and of rates that have none of their own. NaN if none is stated."""
    stated = captions.stated_units(layout)
    of_counts = {unit for unit in stated if unit >= 1} if counts_lack else set()
    of_rates = {unit for unit in stated if unit < 1} if rates_lack else set()
    if counts_lack and not of_counts and not has_rates and layout.is_tidy:
        of_counts = stated  # it can be meant for nothing else, and is refused
    chosen = []
    for units, usual in ((of_counts, layout.publication.implies.get("unit")), (of_rates, None)):
        if len(units) > 1 and layout.stated.unit not in units:
            layout.diagnostics.fault(
                layout.sheet.place(),
                "the title and the notes state several units ({units}). Put each column's in "
                "its head, or state `unit:` beside the file's path.",
                units=first_few(f"×{unit:g}" for unit in sorted(units)),
            )
        chosen.append(min(units) if len(units) == 1 else layout.stated.unit or usual or np.nan)
    return chosen[0], chosen[1]


def _may_have_thousands_points(layout: Layout, counts: Array) -> bool:
    """Whether counts of persons are all written as 1.234 is, and nothing says how that is meant."""
    is_settled = layout.sheet.decimal_comma or layout.stated.unit
    if is_settled or not (counts % 1).any() or np.abs(counts).max() >= 1000:
        return False
    cells = set(layout.body[:, list(layout.figures)].ravel())
    dotted = [text for cell in cells if isinstance(cell, str) and "." in (text := cell.strip())]
    return bool(dotted) and all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) for text in dotted)


def _precision(counts: Array, units: Array) -> float:
    step = float(units.max(initial=1))
    if step == 1:
        return float((counts % 1 > 0).any())
    scaled = counts[units == step]
    while step > 1 and (scaled % step).any():
        step /= 10
    return step
