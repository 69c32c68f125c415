"""A vision's path in every year and at single ages, from five-year steps."""

from itertools import pairwise

import numpy as np

from suikei.arrays import Array
from suikei.methods.age_groups import regroup
from suikei.methods.interpolation import along_cohorts, smooth_pattern
from suikei.runs.vision import Path


def in_single_years(path: Path, prefecture: Path | None) -> Array:
    """(year, sex, age). A town follows its prefecture's pattern, and a group is a sum."""
    if path.members:
        return np.sum([in_single_years(*member) for member in path.members], axis=0)
    if path.ages[1] == 1:
        return path.people
    single = _interpolated(path, path.people, prefecture)
    if path.without_added is None:
        return single
    for t, (start, end) in enumerate(pairwise(path.years), 1):
        arrived = _arrived(path, start, end, single.shape[-1])
        if not arrived.any():
            continue
        # Added migrants come in their own years, so the step is filled in without them.
        people, within = path.people.copy(), np.s_[start - path.years[0] + 1 : end - path.years[0]]
        is_first = np.allclose(path.people[t - 1], path.without_added[t - 1])
        in_groups = regroup(arrived[-1, ..., None], range(single.shape[-1]), path.ages)[..., 0]
        people[t] = path.without_added[t] if is_first else np.maximum(people[t] - in_groups, 0)
        # Their children follow, as the years that they have been there add up.
        stayed = np.abs(arrived).sum(axis=(1, 2)).cumsum()[:-1]
        children = (path.people[t] - people[t] - in_groups).sum(axis=-1)
        arrived[1:, :, 0] += np.outer(stayed / (stayed[-1] or 1), children)
        single[within] = np.maximum(
            _interpolated(path, people, prefecture)[within] + arrived[1:-1], 0
        )
    return single


def _interpolated(path: Path, people: Array, prefecture: Path | None) -> Array:
    years = range(path.years[0], path.years[-1] + 1)
    if prefecture and prefecture.ages[1] == 1 and set(years) <= set(prefecture.years):
        pattern = prefecture.people[[prefecture.years.index(year) for year in years]]
    else:
        pattern = smooth_pattern(people, path.years, path.ages)
    return along_cohorts(people, path.years, path.ages, pattern)


def _arrived(path: Path, start: int, end: int, ages: int) -> Array:
    """(year from `start` to `end`, sex, age): the added migrants who have come since `start`."""
    arrived = np.zeros((end - start + 1, 2, ages))
    for added in path.targets.added_migrants if path.targets else ():
        at_ages = np.arange(added.ages[0], added.ages[1] + 1)
        by_sex = {"male": [1.0, 0.0], "female": [0.0, 1.0], None: [0.5, 0.5]}[added.sex]
        for came in range(max(added.years[0], start + 1), min(added.years[1], end) + 1):
            for year in range(came, end + 1):
                by_age = np.bincount(np.minimum(at_ages + year - came, ages - 1), minlength=ages)
                arrived[year - start] += added.per_year * np.outer(by_sex, by_age) / len(at_ages)
    return arrived
