"""Single ages and single years, from a path in five-year steps and age groups.

Populations are (year, sex, age). Single ages start at 0, and the last age is open.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.age_groups import regroup

_TRACE = 1e-9  # keeps a pattern from having empty cells


def in_straight_lines(people: Array, years: Sequence[int]) -> Array:
    """Every year from the first to the last, with each cell between its two neighbours."""
    every_year = np.arange(years[0], years[-1] + 1)
    weights = np.array([np.interp(every_year, years, unit) for unit in np.eye(len(years))])
    return np.tensordot(weights.T, people, 1)


def smooth_pattern(people: Array, years: Sequence[int], ages: Sequence[int]) -> Array:
    """A pattern from the path alone, for want of a finer one."""
    single = regroup(people[..., None], ages, range(ages[-1] + 1))[..., 0]
    return in_straight_lines(single, years)


def along_cohorts(
    people: Array, years: Sequence[int], ages: Sequence[int], pattern: Array
) -> Array:
    """`people` in the cells of `pattern`, which has every year from their first to their last.

    In the given years each group is split as the pattern's is, so it keeps its sum. Between them,
    each cohort's ratio to the pattern runs in a straight line, and so does that of each sex's
    total.
    """
    pattern, single_ages = pattern + _TRACE, np.arange(pattern.shape[-1])
    given = np.subtract(years, years[0])
    split = regroup(people[..., None], ages, single_ages.tolist(), pattern[given, ..., None])[
        ..., 0
    ]
    relative, result = split / pattern[given], np.empty_like(pattern)
    for period, (start, end) in enumerate(pairwise(given)):
        for t in range(start, end):
            # Those not yet born at the start take the ratio of its youngest.
            before = relative[period][:, np.maximum(single_ages - (t - start), 0)]
            after = relative[period + 1][:, np.minimum(single_ages + (end - t), single_ages[-1])]
            result[t] = pattern[t] * (before + (after - before) * (t - start) / (end - start))
    result[-1] = split[-1]
    whole = pattern.sum(axis=-1, keepdims=True)
    totals = whole * in_straight_lines(split.sum(axis=-1, keepdims=True) / whole[given], years)
    return result * ratio(totals, result.sum(axis=-1, keepdims=True))
