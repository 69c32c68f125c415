"""Whether each register follows from the one before: the same people, that many years older."""

from itertools import compress, pairwise

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.districts.register import LEEWAY, Register, years_between
from suikei.errors import InputError
from suikei.language import _, listed
from suikei.notes import warn

JUMP = 0.05  # a year, beyond the town's usual growth. The wards at hand reach 3.2%.
NAMES_JUMP = 0.01  # the same, where the people of names that come or go account for it
YOUNG_LOSS = 0.025  # of those aged 20-39, beyond the usual. The wards at hand reach 2.4%.
YOUNG_GAIN = 0.03  # the same, in the middle district, as a boom is in few. They reach 3.0%.
_SETTLED = np.arange(30, 70)  # ages at which few move or die
_OLD, _MOST_OLD_MEN = 80, 1.2  # from that age, Japan has under 0.6 men to a woman
_FEWEST_YOUNG = 0.3  # of the mean age group. Japan's babies are over half of it.
_CLEARLY = 2  # times as near
_MOST_YEARS = 5  # by which a date is tried earlier and later


def check_years(register: Register, source: str) -> None:
    """A copied or misdated file shows in its cohorts. If no file's cohorts grow older as they
    should, the ages may only be smoothed, so that is a warning."""
    faults, is_any_right = [], False
    towns = register.counts.sum(axis=(1, 3))
    for (first, last), pair in zip(pairwise(register.dates), pairwise(towns), strict=True):
        gap = years_between(first, last)
        if (years := _years_older(*pair, gap, register.step)) is None:
            continue
        if abs(years - gap) < 1 - LEEWAY:
            is_any_right = True
            continue
        faults.append(
            _(
                "{source}: from {first} to {last} the people grow {years} year(s) older, so a "
                "file seems to be a copy, or of another year. Correct its date, or remove it.",
                source=source,
                first=first,
                last=last,
                years=years,
            )
        )
    if faults and is_any_right:
        raise InputError("\n".join(faults))
    if faults:
        warn("register_break", faults[-1])


def _years_older(before: Array, after: Array, gap: float, step: int) -> float | None:
    """As the two dates' ages show it, if they clearly do. Five-year ages tell only a copy."""
    if np.array_equal(before, after):
        return 0
    if step > 1:
        return gap
    shifts = [round(gap) + by for by in range(-_MOST_YEARS, _MOST_YEARS + 1)]
    misses = {
        years: np.abs(after[_SETTLED] - before[_SETTLED - years]).sum()
        for years in shifts
        if -_MOST_YEARS <= years <= _SETTLED[0]
    }
    order = sorted(misses, key=misses.__getitem__)
    return order[0] if order[1:] and _CLEARLY * misses[order[0]] < misses[order[1]] else None


def check_sexes(register: Register) -> None:
    """Women outlive men, so a file whose sexes are swapped has too many old men."""
    if len(register.sexes) == 1:
        return
    age = min(_OLD, register.ages[-1])
    men, women = register.counts[:, :, register.ages.index(age) :].sum(axis=(2, 3)).T
    is_swapped = men > _MOST_OLD_MEN * women + 2 * np.sqrt(men + women)
    if dates := [str(day) for day in compress(register.dates, is_swapped)]:
        warn(
            "register_sexes",
            "Men far outnumber women at ages from {age} in the register of {dates}. Check that "
            "men and women are not swapped.",
            age=age,
            dates=listed(dates),
        )


def check_children(register: Register, source: str) -> None:
    """A slip that every file shares shows in no step, but may leave the town without babies."""
    people = register.counts[-1].sum(axis=(0, 2))
    usual = max(people[1 : 15 // register.step].mean(), _FEWEST_YOUNG * people.mean())
    if people[0] < usual / 4 - 2 * np.sqrt(usual):
        warn(
            "register_cohorts",
            "{source}: the register of {date} has only {count:,.0f} people in its first age group, "
            "so few are born in the projection. Check that it counts people, not households, and "
            "that its ages are not shifted.",
            source=source,
            date=register.dates[-1],
            count=people[0],
        )


def find_breaks(register: Register) -> None:
    """Mark, in place, each step in which the files seem to count other people or another area."""
    totals, dates = register.counts.sum(axis=(1, 2)), register.dates
    towns = totals.sum(axis=1)
    years = np.maximum([years_between(*pair) for pair in pairwise(dates)], 1)
    growth = towns[1:] / towns[:-1] - 1
    excess = growth - years * (np.median(growth / years) if len(growth) > 2 else 0)
    for first, (before, after) in enumerate(pairwise(totals[:, :-1])):
        by_names = (after[before == 0].sum() - before[after == 0].sum()) / towns[first]
        is_by_names = abs(excess[first] - by_names) < abs(by_names) / 2
        if register.gains_foreigners(first, first + 1) and not is_by_names:
            continue
        chance = towns[first] ** -0.5
        if abs(excess[first]) > (NAMES_JUMP if is_by_names else JUMP * years[first]) + chance:
            register.boundary[first + 1 :, -1] += 1
            warn(
                "register_break",
                "From {first} to {last} the town changes by {growth:+.1%}, and that step is left "
                "out. Check that every file covers the same area and people, with no district "
                "missing.",
                first=dates[first],
                last=dates[first + 1],
                growth=growth[first],
            )


def check_young_adults(register: Register) -> None:
    """Foreigners are too few to break a town's total, but a file without them lacks the young."""
    people, width = register.counts.sum(axis=1), register.step
    steps = [
        (first, last)
        for last in range(len(people))
        if (first := register.later(last, -1)) is not None and register.is_same_town(first, last)
    ]
    if len(steps) < 2:
        return
    ages = np.arange(20, 40, width) // width
    # Single ages follow the cohorts. Five-year groups are much the same people a year later.
    before = np.array([people[first, ages - (width == 1)].sum(axis=0) for first, __ in steps])
    after = np.array([people[last, ages].sum(axis=0) for __, last in steps])
    growth = ratio(after.sum(axis=1), before.sum(axis=1), 1)
    middle = np.quantile(ratio(after, before, 1), 0.5, 1, weights=before + 1, method="inverted_cdf")
    is_usual = np.array([not register.gains_foreigners(*step) for step in steps])
    losses = np.median(growth[is_usual]) - growth
    # The town must gain too, as garbled or changed names leave no middle district to speak of.
    gains = np.minimum(middle - np.median(middle[is_usual]), -losses) * is_usual
    chances = np.maximum(before.sum(axis=1), 1) ** -0.5
    is_loss = losses > YOUNG_LOSS + chances
    for i, (first, last) in enumerate(steps):
        if is_loss[i]:
            warn(
                "register_break",
                "From {first} to {last} the town loses {loss:.1%} more of its people aged 20 to 39 "
                "than usual, and the projection carries that on. Check that the later file counts "
                "foreigners too.",
                first=register.dates[first],
                last=register.dates[last],
                loss=losses[i],
            )
        elif gains[i] > YOUNG_GAIN + chances[i] and not is_loss.any():
            warn(
                "register_break",
                "From {first} to {last} most districts gain {gain:.1%} more people aged 20 to 39 "
                "than usual, and the projection carries that on. Check that the earlier file "
                "counts foreigners too.",
                first=register.dates[first],
                last=register.dates[last],
                gain=gains[i],
            )
