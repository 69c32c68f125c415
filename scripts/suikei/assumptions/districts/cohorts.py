"""Each cohort of each district against itself in the register before.

One slip may spoil two steps and every district, so each kind is told once, the latest first.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.districts.boundaries import NOTABLE, some
from suikei.assumptions.districts.register import LEEWAY, Register, years_between
from suikei.language import _, term
from suikei.methods.axes import AGE, SEX, nation
from suikei.methods.one_offs import carried, one_offs
from suikei.notes import warn

LOSS = 0.25  # of a district's people in a year. The registers at hand reach 18%.
GAIN, GAINED = 1.8, 300  # times, and people. Real booms do this, so only the latest step is told.
BETTER, CLEARLY = 2, 6  # another reading misses by under half, and by this much less than half
_SUSPECTS = 50  # districts of a step that are held against every other district
_MOST_YEARS, _MOST_TOLD = 5, 4


class Step(NamedTuple):
    """Counts are (sex, age, area), and the last area is the whole town."""

    first: int
    last: int
    years: float
    before: Array
    expected: Array
    after: Array
    is_compared: Array


def check_cohorts(register: Register, source: str) -> None:
    steps = [*_steps(register)][::-1]
    names = [*register.districts, _("the town")]

    def place(d: int, step: Step, what: str) -> str:
        first, last = register.dates[step.first], register.dates[step.last]
        return _(
            "{name} from {first} to {last} ({what})",
            name=names[d],
            first=first,
            last=last,
            what=what,
        )

    misread, resized, is_told = [], [], np.zeros(len(names), bool)
    for step in steps:
        readings = _misread(step)
        if (town := len(names) - 1) in readings:  # which says it of all its districts
            misread.append(place(town, step, readings[town]))
            is_told[:] = True
            continue
        before, after = step.before.sum(axis=(0, 1)), step.after.sum(axis=(0, 1))
        sizes = {
            int(d): f"{before[d]:,.0f} → {after[d]:,.0f}"
            for d in np.flatnonzero(_is_resized(step, step is steps[0]))
            if d not in readings
        }
        misread += [place(d, step, what) for d, what in readings.items()]
        resized += [place(d, step, what) for d, what in sizes.items()]
        is_told[[*readings, *sizes]] = True
    if misread:
        warn(
            "register_cohorts",
            "{source}: people do not follow from the register before: {places}. Unless it is "
            "real, look in both files for rows or columns that were lost, shifted, swapped or left "
            "from another year.",
            source=source,
            places=some(misread, _MOST_TOLD),
        )
    if resized:
        warn(
            "register_cohorts",
            "{source}: a district's people change greatly: {places}. Unless homes were built or "
            "cleared, look for lost or doubled rows, or list the change in the table of changes.",
            source=source,
            places=some(resized, _MOST_TOLD),
        )
    if steps and (cells := [*_cells(register, steps, is_told, names)]):
        warn(
            "register_cell",
            "{source}: one age does not follow from the register before: {places}. Unless it is "
            "real, as a dormitory's may be, correct the figure.",
            source=source,
            places=some(cells, _MOST_TOLD),
        )


def _steps(register: Register) -> Iterator[Step]:
    # Roughly Japan's deaths a year. Without them, the oldest would seem a year too young.
    dying = 2e-5 * np.exp(0.096 * np.array(register.ages[:-1]))[:, None]
    for first, last in pairwise(range(len(register.dates))):
        years = years_between(register.dates[first], register.dates[last])
        years = round(years) if abs(years - round(years)) <= LEEWAY else years
        if years <= _MOST_YEARS and register.is_same_town(first, last):
            counts = register.counts[[first, last]]
            before, after = np.concatenate([counts, nation(counts)], axis=-1)
            expected = carried(before, after, years / register.step)
            expected[:, :-1] *= np.exp(-years * dying)
            is_compared = np.r_[register.comparable(first, last), True]
            yield Step(first, last, years, before, expected, after, is_compared)


def _is_resized(step: Step, is_latest: bool) -> Array:
    before, after = step.before.sum(axis=(0, 1)), step.after.sum(axis=(0, 1))
    years = max(step.years, 1)
    has_lost = (after < before * (1 - LOSS) ** years) & (before - after > NOTABLE)
    has_gained = (after > before * GAIN**years) & (after - before > GAINED) & (before > GAINED)
    return step.is_compared & (has_lost | (has_gained & is_latest))


def _misread(step: Step) -> dict[int, str]:
    """The areas that clearly fit another reading better, with the best such."""
    own = _misses(step.expected, step.after)

    def in_a_run(*readings: Array) -> Array:
        runs = [_best_run(own - BETTER * _misses(each, step.after)) for each in readings]
        return np.max(runs, axis=0)

    likest = _misses(step.expected[..., _likest(step, own)], step.after)
    as_swapped = own - BETTER * _misses(np.flip(step.expected, SEX), step.after)
    is_copy = (step.before == step.after).all(axis=AGE, keepdims=True)
    gains = {
        _("the same figures again"): in_a_run(np.where(is_copy, step.before, step.expected)),
        _("ages too low"): in_a_run(*(np.roll(step.expected, -by, AGE) for by in (1, 2))),
        _("ages too high"): in_a_run(*(np.roll(step.expected, by, AGE) for by in (1, 2))),
        _("ages without anybody"): in_a_run(0 * step.expected),
        # At each age both must fit, or a boom that lifts women to men's number would pass for it.
        _("sexes swapped"): _best_run(as_swapped.reshape(step.after.shape).sum(axis=SEX)),
        # Among so many, one is like a boom by chance. So all its cells must fit, and closely.
        _("another district's figures"): (own - (BETTER + 0.5) * likest).sum(axis=0),
    }
    by_reading = np.array([*gains.values()])
    by_reading[:, -1] /= 3  # a town's chance is so small that its migration can pass for a shift
    found = np.flatnonzero((by_reading.max(axis=0) > CLEARLY) & step.is_compared)
    return {int(d): [*gains][by_reading[:, d].argmax()] for d in found}


def _misses(expected: Array, found: Array) -> Array:
    """(cell, area), in units of chance. No one cell counts for much."""
    misses = np.abs(found - expected) / np.sqrt(found + expected + 1)
    return np.minimum(misses, 2).reshape(-1, misses.shape[-1])


def _best_run(values: Array) -> Array:
    """By area: the greatest sum of neighbouring cells."""
    sums = np.cumsum(values, axis=0)
    return (sums - np.minimum(np.minimum.accumulate(sums), 0)).max(axis=0)


def _likest(step: Step, misses: Array) -> Array:
    """For the areas that miss most, the one whose cohorts they are nearest to. Else itself."""
    likest = np.arange(misses.shape[-1])
    suspects = np.argsort(misses.sum(axis=0) * step.is_compared)[-_SUSPECTS:]
    expected, found = (np.sqrt(each.reshape(misses.shape)) for each in (step.expected, step.after))
    distances = (expected**2).sum(axis=0) - 2 * found[:, suspects].T @ expected
    likest[suspects] = distances.argmin(axis=1)
    return likest


def _cells(
    register: Register, steps: list[Step], is_told: Array, names: list[str]
) -> Iterator[str]:
    """The town's are told only where no district accounts for them."""
    expected = np.array([step.expected for step in steps])
    after = np.array([step.after for step in steps])
    is_compared = np.array([step.is_compared & ~is_told for step in steps])
    found = [*zip(*one_offs(expected, after, is_compared), strict=True)]
    of_districts = {cell[:3] for cell in found if cell[3] < len(names) - 1}
    for cell in sorted(found, key=lambda cell: (cell[0], -abs(after[cell] - expected[cell]))):
        t, sex, age, d = cell
        if d < len(names) - 1 or cell[:3] not in of_districts:
            yield _(
                "{name}, {sex}, age {age} on {date} ({found:,.0f} for about {expected:,.0f})",
                name=names[d],
                sex=term(register.sexes[sex]),
                age=register.ages[age],
                date=register.dates[steps[t].last],
                found=after[cell],
                expected=expected[cell],
            )
