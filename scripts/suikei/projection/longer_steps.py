"""Several steps' accounts as one longer step, with the nationalities together."""

import numpy as np

from suikei.arrays import Array
from suikei.methods.age_groups import group_of
from suikei.methods.axes import NATIONALITY
from suikei.projection.engine import Accounts


def grouping_matrix(ages: Array | list[int], groups: list[int]) -> Array:
    """The matrix (group, age) that adds ages up."""
    return np.equal.outer(np.arange(len(groups)), group_of(list(ages), groups)).astype(float)


def as_one_step(accounts: Accounts, ages: list[int], groups: list[int]) -> Accounts:
    """Steps as one, in which a cohort is named by its age group at the end."""
    steps_left = np.arange(len(accounts.end))[::-1]
    to_end = np.array(
        [grouping_matrix(np.add(ages, left * ages[1]), groups) for left in steps_left]
    )
    parts = Accounts._make(
        to_end[:, None, None] @ values.sum(axis=NATIONALITY, keepdims=True) for values in accounts
    )
    summed = Accounts._make(values.sum(axis=0) for values in parts)
    return summed._replace(start=parts.start[0], end=parts.end[-1])


def in_longer_steps(accounts: Accounts, ages: list[int], groups: list[int]) -> Accounts:
    """As many whole steps of the groups' width as the accounts hold."""
    count = groups[1] // ages[1]
    firsts = range(0, len(accounts.end) - count + 1, count)
    steps = [as_one_step(accounts.at(np.s_[t : t + count]), ages, groups) for t in firsts]
    return Accounts._make(np.array(values) for values in zip(*steps, strict=True))
