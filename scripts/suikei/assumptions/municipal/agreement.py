"""A census of municipalities against the same year's census of their prefectures."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.language import term
from suikei.notes import warn
from suikei.tables.places import region_code
from suikei.tables.tidy import SEXES, source_of

_UNPLACED = 100  # people, whom an old census may have in no municipality
_OLDEST = 79  # beyond it, tables end in different open groups
_MOST_BY_AGE = 0.06  # unknown ages are spread within each town, and within the whole prefecture


def check_sums(
    table: pd.DataFrame,
    towns: Population,
    census: Array,
    prefectures: Population,
    past: list[Array],
) -> None:
    """`census` is by (sex, age, prefecture), and `past` holds the towns' censuses of all years.

    A town that is left out, or counted twice, shows in its prefecture's total. One that has since
    joined another prefecture shows in both, with opposite signs.
    """
    belongs = towns.membership(prefectures.regions)
    by_age = towns.counts[0] @ belongs
    summed, source, year = by_age.sum(axis=(0, 1)), source_of(table), table["year"].iloc[0]
    gaps = summed - census.sum(axis=(0, 1))
    is_offset = (np.abs(np.add.outer(gaps, gaps)) <= _UNPLACED).any(axis=1)
    is_offset &= np.abs(gaps) < 0.005 * summed
    for p in np.flatnonzero((np.abs(gaps) > _UNPLACED) & ~is_offset).tolist():
        usual = np.median([counts.sum(axis=(0, 1, 2)) for counts in past], axis=0)
        change = np.sign(gaps[p]) * (towns.counts.sum(axis=(0, 1, 2)) - usual)
        raise InputError(
            "{source}: the municipalities of prefecture {region} add up to {summed:,.0f} in "
            "{year}, but its census to {total:,.0f}. Add the towns that are missing, drop any "
            "that are counted twice, or correct inputs.municipal_changes. Look first at "
            "{town}, which differs most from its other censuses.",
            source=source,
            region=region_code(prefectures.regions[p]),
            summed=summed[p],
            year=year,
            total=summed[p] - gaps[p],
            town=towns.regions[np.where(belongs[:, p], change, -np.inf).argmax()],
        )
    is_judged = (np.array(towns.ages)[:, None] <= _OLDEST) & (np.abs(by_age - census) > _UNPLACED)
    misses = np.where(is_judged, ratio(by_age, census, 1) - 1, 0)
    sex, age, p = map(int, np.unravel_index(np.abs(misses).argmax(), misses.shape))
    if abs(misses[sex, age, p]) > _MOST_BY_AGE:
        warn(
            "census_tables",
            "{source}: in {year} the municipalities of prefecture {region} are {gap:+.0%} from "
            "its census ({sex}, age {age}). Check that the figures stand beside the right "
            "sexes and ages.",
            source=source,
            year=year,
            region=region_code(prefectures.regions[p]),
            gap=misses[sex, age, p],
            sex=term(SEXES[sex]),
            age=towns.ages[age],
        )
