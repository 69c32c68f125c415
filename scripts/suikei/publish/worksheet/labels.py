"""The headings of the rows and columns that the worksheet's tables share."""

from itertools import pairwise

from suikei.language import _
from suikei.runs.worksheet_rates import STEP, WorksheetRates


def age_groups(rates: WorksheetRates) -> list[str]:
    closed = [_("aged {first}-{last}", first=age, last=age + STEP - 1) for age in rates.ages[:-1]]
    return [*closed, _("aged {first}+", first=rates.ages[-1])]


def sexes(rates: WorksheetRates) -> list[str]:
    return [_("Men"), _("Women")] if rates.people.shape[1] > 1 else [_("Both sexes")]


def cohorts(rates: WorksheetRates) -> list[str]:
    return [f"{sex} {ages}" for sex in sexes(rates) for ages in age_groups(rates)]


def periods(rates: WorksheetRates) -> list[str]:
    """Each stands in the column of the year that ends it, so the base's column has none."""
    return ["", *(f"{first}→{last}" for first, last in pairwise(rates.years))]
