"""Towns whose figures stand under each other's codes in some census. No sum shows it.

People aged 35 to 69 seldom move, so their cohorts tell a town from one census to the next.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions.censuses import pro_rata
from suikei.language import listed
from suikei.notes import warn
from suikei.tables.tidy import TOTAL, labels, source_of

_AGES = list(range(0, 80, 5))
_SETTLED, _FIVE_YEARS_ON = slice(7, 14), slice(8, 15)
_CLOSER = 0.6  # of a town's misfit to itself
_LEAST_MISFIT = 0.02


def warn_of_swaps(tables: dict[int, pd.DataFrame], names: dict[str, str]) -> None:
    """`tables` are the censuses by year, on today's codes."""
    years = sorted(tables)
    codes = sorted(set.intersection(*(set(labels(table, "region")) for table in tables.values())))
    found = {year: pro_rata(tables[year], year, TOTAL, codes) for year in years if codes}
    counts = {
        year: census.grouped(_AGES)
        for year, census in found.items()
        if census and set(_AGES) <= set(census.groups)
    }
    breaks = defaultdict(list)
    for before, after in pairwise(counts):
        for towns in crossed(counts[before], counts[after]) if after - before == 5 else ():
            breaks[tuple(codes[i] for i in towns)].append(after)
    for swapped, starts in breaks.items():
        # Each break changes sides. The side with fewer censuses is the wrong one.
        odd = [year for year in counts if sum(start <= year for start in starts) % 2]
        wrong = min([year for year in counts if year not in odd], odd, key=len)
        warn(
            "towns_swapped",
            "{source}: {towns} seem to be swapped in {years}: each one's cohorts match another's "
            "in the other censuses. Check their codes.",
            regions=swapped,
            source=source_of(tables[wrong[0]]),
            towns=listed(f"{names.get(code, '')} ({code})".strip() for code in swapped[:10]),
            years=listed(wrong),
        )


def crossed(before: Array, after: Array) -> list[list[int]]:
    """Sets of towns that carry on each other's cohorts far better than their own. Both censuses
    are by (sex, age, town)."""
    start, end = (
        np.log(cohorts.reshape(-1, cohorts.shape[-1]) + 0.5)
        for cohorts in (before[:, _SETTLED], after[:, _FIVE_YEARS_ON])
    )
    start += np.median(end - start, axis=1, keepdims=True)
    squares = np.add.outer((start**2).sum(axis=0), (end**2).sum(axis=0)) - 2 * start.T @ end
    own = np.where(np.diag(squares) > _LEAST_MISFIT**2 * len(start), np.diag(squares), -np.inf)
    leads_to = squares < _CLOSER**2 * np.minimum.outer(own, own)
    towns = np.flatnonzero(leads_to.any(axis=0) & leads_to.any(axis=1))
    reaches = leads_to[np.ix_(towns, towns)]
    for via in range(len(towns)):
        reaches |= np.outer(reaches[:, via], reaches[via])
    rings = {tuple(towns[ring].tolist()) for ring in reaches & reaches.T if ring.any()}
    return sorted(map(list, rings))
