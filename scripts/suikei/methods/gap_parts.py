"""Why an area's projection differs from an official one that starts from an earlier census."""

from typing import NamedTuple

from suikei.arrays import Array, ratio


class GapParts(NamedTuple):
    """In persons. They add up to our figure less the official one."""

    census: Array  # what our base census had already shown
    total: Array  # the parent's total: the nation's for a prefecture, the prefecture's for a town
    share: Array  # the area's share of that total


def split_gap(ours: Array, official: Array, census_ratio: Array) -> GapParts:
    """Go from the official figures to ours in three steps. Both are by (year, area).

    1. Scale each area by `census_ratio`: its count in our base census, over the official figure
       for that year. It is 1 where both start from the same census.
    2. Scale all areas alike by our total of them, over the official one after step 1.
    3. What is left is the area's share. Over all the areas it adds up to zero.
    """
    rebased = official * census_ratio
    scaled = rebased * ratio(ours.sum(-1, keepdims=True), rebased.sum(-1, keepdims=True), 1)
    return GapParts(rebased - official, scaled - rebased, ours - scaled)
