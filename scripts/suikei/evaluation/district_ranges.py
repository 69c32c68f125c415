"""The 80% ranges of districts and their sums, from the errors of the town's own past."""

from typing import TypedDict

import numpy as np

from suikei.arrays import Array

# By the years in a step: each measure's first age, and the first that is beyond it.
_ADULTS = {"40-64": (40, 65), "65+": (65, 999), "75+": (75, 999)}
MEASURES = {
    1: {"total": (0, 999), "0-5": (0, 6), "6-11": (6, 12), "12-14": (12, 15), **_ADULTS},
    5: {"total": (0, 999), "0-4": (0, 5), "5-14": (5, 15), **_ADULTS},
}


class Widths(TypedDict):
    """Four in five past errors, as logarithms, were within `widths` in areas of those `sizes`."""

    sizes: list[float]
    widths: list[float]


# What errors.json holds: by measure, then by years ahead as text.
Spreads = dict[str, dict[str, Widths]]


def range_of(errors: Spreads, measure: str, size: float, years: int) -> tuple[float, float] | None:
    """The range around `size` people of that measure, projected `years` ahead for any sum of
    districts. None where the past is too short to have tested that."""
    if not (known := errors.get(measure, {}).get(str(years))):
        return None
    factor = float(range_factors(known, np.array(size)))
    return size / factor, size * factor


def range_factors(known: Widths, sizes: Array) -> Array:
    """By how many times each range reaches above its projected size, and below it."""
    people = np.maximum(sizes, 1)
    widths = np.interp(np.log(people), np.log(known["sizes"]), known["widths"])
    # Smaller areas than were tested err by more.
    return np.exp(widths * np.maximum(known["sizes"][0] / people, 1) ** 0.25)
