"""Foreign women's fertility, and the nationality of their babies (IPSS's steps ② and ③)."""

import numpy as np

from suikei.arrays import Array

# The paper's fits to 2001-05 and to 1996-2005. The second's α is printed as 0.544; its table shows
# the limit to one more digit.
PRINTED = {"five_year": (-0.1262, 0.5545, -8.798, 0.4773), "ten_year": (0.5438, 12.425, -0.646)}


def moments(schedule: Array, ages: Array) -> tuple[Array, Array, Array]:
    """The mean age α, the standard deviation β and the level γ, with age as the last axis."""
    level = schedule.sum(axis=-1)
    mean = schedule @ (ages + 0.5) / level
    return mean, np.sqrt(schedule @ (ages + 0.5) ** 2 / level - mean**2), level


def with_moments(standard: Array, ages: Array, mean: Array, spread: Array, level: Array) -> Array:
    """(schedule, age): the standard, moved and stretched about its own mean to these moments.

    Whole ages and the ends of the range blur the move, so it is corrected until the moments hold.
    """
    own_mean, own_spread, _ = moments(standard, ages)
    middles = np.r_[ages[0] - 0.5, ages + 0.5, ages[-1] + 1.5]
    padded = np.r_[0, standard, 0]
    centre, stretch = np.array(mean, dtype=float), spread / own_spread
    for _ in range(25):
        moved = np.interp(
            own_mean + (ages + 0.5 - centre[:, None]) / stretch[:, None], middles, padded
        )
        found_mean, found_spread, found_level = moments(moved, ages)
        centre, stretch = centre + mean - found_mean, stretch * spread / found_spread
    return moved * (level / found_level)[:, None]


def follow(
    foreign_standard: Array, japanese_standard: Array, japanese: Array, ages: Array
) -> Array:
    """Step ②, (year, age): the foreign schedule's moments change as the Japanese ones do."""
    if not foreign_standard.any():
        return np.zeros_like(japanese)
    mean, spread, level = moments(japanese, ages)
    usual_mean, usual_spread, usual_level = moments(japanese_standard, ages)
    own_mean, own_spread, own_level = moments(foreign_standard, ages)
    return with_moments(
        foreign_standard,
        ages,
        own_mean + mean - usual_mean,
        own_spread * spread / usual_spread,
        own_level * level / usual_level,
    )


def _five_year(x: Array, alpha: float, beta: float, a: float, b: float) -> Array:
    return (alpha + beta * np.exp(a + b * x)) / (1 + np.exp(a + b * x))


def _ten_year(x: Array, alpha: float, a: float, b: float) -> Array:
    return alpha / (1 + np.exp(a + b * x))


def japanese_share(ages: Array, curve: str, observed: Array | None = None) -> Array:
    """c(x) at the middle of each age: a logistic curve as printed, or fitted to `observed`."""
    formula = {"five_year": _five_year, "ten_year": _ten_year}[curve]
    parameters = PRINTED[curve]
    if observed is not None:
        from scipy.optimize import least_squares

        parameters = least_squares(lambda p: formula(ages + 0.5, *p) - observed, parameters).x  # type: ignore[operator]
    return formula(ages + 0.5, *parameters)  # type: ignore[operator]
