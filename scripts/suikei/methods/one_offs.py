"""Single cells of a register that do not follow from their cohort: a slip, or a one-off.

Counts are (step, sex, age, area).
"""

import numpy as np

from suikei.arrays import Array
from suikei.methods.axes import aged, nation
from suikei.methods.shrunk_ratios import Steps

CHANCE = 4  # times the root of both counts together. The yearly registers at hand reach 3.5.
FACTOR = 1.5  # the least by which it differs, as a large area's chance is small
ALONE = 2  # times the gap of the ages beside it, and of its own age in any other step
FEWEST_STEPS = 3  # to tell a one-off from what happens in most years


def carried(before: Array, after: Array, steps: float = 1) -> Array:
    """Each cell if nobody had moved or died. The newborn are as many as the children nearest to
    them, and the open group as it was."""
    cohorts = before
    for part in np.diff([*np.arange(steps), steps]):
        newborn = cohorts[..., 0, :]
        cohorts = part * aged(cohorts) + (1 - part) * cohorts
        cohorts[..., 0, :] = newborn
    if steps == 1:  # the middle of three, so that one wrong count does not spoil two steps
        nearest = [before[..., 0, :], after[..., 1, :], after[..., 2, :]]
        cohorts[..., 0, :] = np.median(nearest, axis=0)
    cohorts[..., -1, :] = before[..., -1, :]
    return cohorts


def one_offs(expected: Array, after: Array, is_compared: Array) -> tuple[Array, ...]:
    """Their positions. A boom brings many ages and a dormitory fills every year, so neither is one.
    `is_compared` is by (step, area)."""
    gaps = (after - expected) * is_compared[:, None, None]
    found = np.nonzero(gaps**2 > CHANCE**2 * (after + expected + 1))
    step, sex, age, area = found
    sign, last = np.sign(gaps[found]), gaps.shape[2] - 1
    others = gaps[:, sex, age, area] * (np.arange(len(gaps))[:, None] != step)
    beside = [gaps[step, sex, each, area] for each in (abs(age - 1), last - abs(last - age - 1))]
    is_alone = abs(gaps[found]) > ALONE * (sign * np.vstack([others, *beside])).max(axis=0)
    both = after[found], expected[found]
    is_far = np.maximum(*both) > FACTOR * np.minimum(*both)
    return tuple(axis[is_alone & is_far] for axis in found)


def without_one_offs(town: Steps, districts: Steps) -> tuple[Steps, Steps]:
    """Yearly steps, as if those cohorts had stayed as they were. A ratio serves every later cohort,
    so it would bring the one-off again each year."""
    if len(town.after) < FEWEST_STEPS:
        return town, districts
    expected = carried(districts.before, districts.after)
    is_compared = districts.weights > 0
    is_compared[:, -1] |= not is_compared.any()  # a town without districts is its remainder
    found = one_offs(expected, districts.after, is_compared)
    after = districts.after.copy()
    after[found] = expected[found]
    return town._replace(after=nation(after)), districts._replace(after=after)
