"""The typed levers, year by year and then for each five-year step, as in `runs/subareas.py`."""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.step_rates import october_years
from suikei.language import _
from suikei.publish.worksheet.cells import Sheet, Table
from suikei.publish.worksheet.inputs import Case
from suikei.publish.worksheet.labels import age_groups, periods
from suikei.runs.vision import Vision
from suikei.runs.worksheet_rates import STEP, WorksheetRates

# The rows of the table of steps. That of years has the same, as its columns.
USUAL_TFR, SCALED_TFR, TFR, OPENNESS, NOT_ADDING, AFTER_ADDING = range(6)


class Levers(NamedTuple):
    steps: Table
    added: Table  # of either sex, by age group at the step's end


def write(sheet: Sheet, case: Case, vision: Vision, rates: WorksheetRates) -> Levers:
    """The levers by year and by step, and the added migrants by age, as formulas."""
    names = [
        _("Baseline's fertility rate"),
        _("Of that, the part that a target scales"),
        _("Your fertility rate"),
        _("Share of net migration that is kept"),
        _("Share of time with no added migrants"),
        _("Of that, after some came in the same period"),
    ]
    steps = sheet.table(_("Levers, as means of each period"), names, periods(rates))
    added = sheet.table(
        _("Added migrants of each sex, by age at the period's end"),
        age_groups(rates),
        periods(rates),
    )
    calendar = range(rates.years[0], rates.years[-1] + 1)
    years = sheet.table(_("Levers, year by year"), calendar, names)
    _years(years, case, vision, rates)
    _steps(steps, years, rates)
    _added(added, case, rates)
    return Levers(steps, added)


def step_means(tfr: Array) -> Array:
    return october_years(tfr).reshape(-1, STEP).mean(axis=1)


def _years(table: Table, case: Case, vision: Vision, rates: WorksheetRates) -> None:
    born_to, moved_to = vision.births_observed_to, vision.moves_observed_to
    start = table(int(np.clip(born_to - rates.years[0], 0, len(rates.tfr) - 1)), USUAL_TFR)
    for i, usual in enumerate(rates.tfr.tolist()):
        year = table(i, -1)
        way = f"MIN(1,({year}-{born_to})/({case.tfr_year}-{born_to}))"
        line = f"{start}+({case.tfr}-{start})*{way}"
        left = f"MAX(0,MIN(1,({case.balance_year}-{year})/({case.balance_year}-{moved_to})))"
        adding = ",".join(f"AND({year}>={a.first_year},{year}<={a.last_year})" for a in case.added)
        so_far = table.down(range(i - (i - 1) % STEP if i else 0, i + 1), NOT_ADDING)
        cells = (
            (usual, ""),
            (float(rates.scaled_tfr[i]), ""),
            (usual, f"IF(AND({case.tfr}>0,{year}>{born_to}),{line},{table(i, USUAL_TFR)})"),
            (1, f"IF({case.balance_year}>0,{left},1)"),
            (1, f"IF(OR({adding}),0,1)"),
            (0, f"{table(i, NOT_ADDING)}*(1-MIN({so_far}))"),
        )
        for column, (value, formula) in enumerate(cells, 1):
            table.sheet.put(table.top + i, column, value, "rate", formula)


def _steps(table: Table, years: Table, rates: WorksheetRates) -> None:
    """A step runs from October to September. A town's is one step, so its migrants fill it."""

    def formula(row: int, t: int) -> str:
        first, last = STEP * (t - 1), STEP * t
        within = years.down(range(first + 1, last + 1), row)
        if row <= TFR:
            return f"(SUM({within})+({years(first, row)}-{years(last, row)})/4)/{STEP}"
        return f"AVERAGE({within})" if row == OPENNESS or rates.is_yearly else f"MIN({within})"

    tfr, scaled = step_means(rates.tfr), step_means(rates.scaled_tfr)
    ones = np.ones_like(tfr)
    table.fill(np.transpose([tfr, scaled, tfr, ones, ones, 0 * ones]), "rate", formula)


def _added(table: Table, case: Case, rates: WorksheetRates) -> None:
    """Those who come `left` years before a step ends are that much older at its end."""
    sheet, top = table.sheet, len(rates.ages) - 1
    kinds = [(added, left) for added in case.added for left in range(STEP)]
    headings = [f"{1 + i // STEP} / {left}" for i, (__, left) in enumerate(kinds)]
    counts = sheet.table(
        _("People who come, by row of added migrants / years before the period's end"),
        periods(rates)[1:],
        headings,
    )
    shares = sheet.table(_("Their shares by age at the period's end"), age_groups(rates), headings)

    def count(step: int, kind: int) -> str:
        added, left = kinds[kind]
        year = rates.years[step + 1] - left
        return f"IF(AND({year}>={added.first_year},{year}<={added.last_year}),{added.per_year},0)"

    def share(group: int, kind: int) -> str:
        added, left = kinds[kind]
        low = rates.ages[group] - left
        high = added.oldest if group == top else f"MIN({added.oldest},{low + STEP - 1})"
        return f"MAX(0,{high}-MAX({added.youngest},{low})+1)/({added.oldest}-{added.youngest}+1)"

    steps, all_kinds = len(rates.births), range(len(kinds))
    counts.fill(np.zeros((len(kinds), steps)), "count", count, column=0)
    shares.fill(np.eye(top + 1)[[0] * len(kinds)], "rate", share, column=0)
    table.fill(
        np.zeros((steps, top + 1)),
        "count",
        lambda group, t: (
            f"SUMPRODUCT({shares.across(group, all_kinds)},{counts.across(t - 1, all_kinds)})"
            f"/{rates.people.shape[1]}"
        ),
    )
