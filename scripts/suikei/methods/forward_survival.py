"""Births, deaths and net migration between two censuses five years apart, by forward survival.

Arrays are (sex, age, region), by five-year age at the second census.
"""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.axes import FEMALE, aged

_MOTHERS = slice(3, 9)  # ages 15 to 44
# Half of the children under five were born before their mothers moved, and half are of each sex.
_MOVED_WITH_MOTHER = 0.25


class Change(NamedTuple):
    births: Array  # (region,), as are the deaths
    deaths: Array
    net_migration: Array  # (sex, age, region)


def forward_survival(start: Array, end: Array, survival: Array) -> Change:
    """Net migration is what the survivors of the first census leave over of the second.

    Children under five are taken to have moved with the women, at the child-woman ratio. The rest
    of them were born in the region.
    """
    cohorts = aged(start)
    net = end - cohorts * survival
    children_per_woman = ratio(
        (start + end)[:, 0].sum(axis=0), (start + end)[FEMALE, _MOTHERS].sum(axis=0)
    )
    with_mothers = _MOVED_WITH_MOTHER * children_per_woman * net[FEMALE, _MOTHERS].sum(axis=0)
    net[:, 0] = np.minimum(with_mothers, end[:, 0])
    cohorts[:, 0] = (end[:, 0] - net[:, 0]) / survival[:, 0]
    return Change(cohorts[:, 0].sum(axis=0), (cohorts * (1 - survival)).sum(axis=(0, 1)), net)
