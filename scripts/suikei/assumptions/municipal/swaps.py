"""Towns whose figures stand under each other's codes in some census, or beside other sexes or
ages. No sum shows it.

People aged 35 to 69 seldom move, so their cohorts tell a town from one census to the next.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions.censuses import pro_rata
from suikei.language import _, listed
from suikei.methods.axes import FEMALE, MALE
from suikei.notes import warn
from suikei.tables.tidy import TOTAL, labels, source_of

_AGES = list(range(0, 80, 5))
_SETTLED, _FIVE_YEARS_ON = slice(7, 14), slice(8, 15)
_CLOSER = 0.6  # of a town's misfit to itself
_LEAST_MISFIT = 0.02
_MUCH_CLOSER, _FEWEST = 0.5, 500  # of a town's misfit, and its people at those ages
_MORE_OF_A_SEX, _FEWEST_OLD = 0.1, 200
_ODD_CELL = 4  # a factor from a cohort's size in the censuses beside it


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
    _warn_of_slips(tables, counts, codes, names, {code for towns in breaks for code in towns})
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


def _warn_of_slips(
    tables: dict[int, pd.DataFrame],
    counts: dict[int, Array],
    codes: list[str],
    names: dict[str, str],
    swapped: set[str],
) -> None:
    """Once for a town that is not `swapped`, naming the census that fits neither beside it."""
    found: dict[str, tuple[int, str]] = {}
    for year, census in counts.items():
        before, after = counts.get(year - 5), counts.get(year + 5)
        for what, is_odd in slips(before, census, after).items():
            found |= {
                codes[i]: (year, what)
                for i in np.flatnonzero(is_odd)
                if codes[i] not in {*found, *swapped}
            }
    for code, (year, what) in found.items():
        warn(
            "town_cohorts",
            "{source}: the cohorts of {town} in {year} do not carry on from census to census. "
            "{what} Check its rows of that year, and of the censuses beside it.",
            regions=[code],
            source=source_of(tables[year]),
            town=f"{names.get(code, '')} ({code})".strip(),
            year=year,
            what=what,
        )


def slips(before: Array | None, census: Array, after: Array | None) -> dict[str, Array]:
    """By what seems wrong with `census`: the towns that it is true of, judged by both of the
    censuses beside it, if there are two. All are by (sex, age, town)."""

    def growth(middle: Array) -> list[Array]:
        pairs = (before, middle), (middle, after)
        return [_growth(a, b) for a, b in pairs if a is not None and b is not None]

    usual = [np.median(each, axis=-1, keepdims=True) for each in growth(census)]

    def gaps(middle: Array) -> list[Array]:
        return [own - of_all for own, of_all in zip(growth(middle), usual, strict=True)]

    def misfit(middle: Array) -> Array:
        """Without the oldest cohort, to which a shift would bring the open age group."""
        return np.mean([each[:, :-1].std(axis=(0, 1)) for each in gaps(middle)], axis=0)

    if not (beside := [each for each in (before, after) if each is not None]):
        return {}
    is_large = census[:, _SETTLED].sum(axis=(0, 1)) > _FEWEST
    is_swapped = np.all([_old_men(each) < -_MORE_OF_A_SEX for each in beside], axis=0)
    is_swapped &= (_old_men(census) > _MORE_OF_A_SEX) & (census[:, -1].sum(axis=0) > _FEWEST_OLD)
    shifted = np.minimum(*(misfit(np.roll(census, by, axis=1)) for by in (-1, 1)))
    is_odd = np.all([_has_odd_cell(each) for each in gaps(census)], axis=0)
    return {
        _("Its sexes seem to be swapped."): is_large & is_swapped,
        _("Its figures seem to be one age group off."): is_large
        & (shifted < _MUCH_CLOSER * misfit(census)),
        _("One figure seems to have a digit too many or too few."): is_large & is_odd,
    }


def _old_men(census: Array) -> Array:
    """The logarithm of men over women in the open age group."""
    return np.log((census[MALE, -1] + 0.5) / (census[FEMALE, -1] + 0.5))


def _growth(before: Array, after: Array) -> Array:
    """The logarithm of each settled cohort's growth."""
    return np.log((after[:, _FIVE_YEARS_ON] + 0.5) / (before[:, _SETTLED] + 0.5))


def _has_odd_cell(gaps: Array) -> Array:
    """One cohort is far from all the town's others, which agree."""
    sizes = np.sort(np.abs(gaps - np.median(gaps, axis=(0, 1))).reshape(-1, gaps.shape[-1]), axis=0)
    return sizes[-1] > sizes[-2] + np.log(_ODD_CELL)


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
