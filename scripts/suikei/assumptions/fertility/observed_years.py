"""The nation's fertility in the years that have been observed, on the vital-statistics definition.

Rates by age come out later than the count of births, so the last years may have a level alone.
"""

import numpy as np

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.population import Population
from suikei.language import listed
from suikei.methods.age_groups import regroup
from suikei.methods.axes import FEMALE, JAPANESE, nation
from suikei.notes import fallback
from suikei.tables.tidy import Inputs

AGES = list(range(15, 50))


def later_levels(inputs: Inputs, base: Population, after: int, shape: Array) -> dict[int, float]:
    """The TFR of later years: the one at which `shape` gives the births, or else as published."""
    levels = observed.national_events(inputs, "tfr", base.regions)
    ages = range(base.ages[-1] + 1)
    women = regroup(nation(base.counts[JAPANESE, FEMALE]), base.ages, ages)[:, 0]
    for year, births in observed.national_events(inputs, "births", base.regions).items():
        # Japanese births over all women would be too low a rate.
        if 0 <= year - base.year <= AGES[0] and (base.by_nationality or year not in levels):
            then = np.subtract(AGES, year - base.year)
            in_july = 0.75 * women[then] + 0.25 * women[then + 1]
            levels[year] = births * shape.sum() / (shape @ in_july)
    later = {year: levels[year] for year in sorted(levels) if year > after}
    if later:
        fallback("Fertility is observed in total, not by age, for {years}.", years=listed(later))
    return later
