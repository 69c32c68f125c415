"""Foreign women's fertility, and the nationality of their babies (IPSS's steps ② to ④)."""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.axes import FEMALE, FOREIGN, JAPANESE


def moments(schedule: Array, ages: Array) -> tuple[Array, Array, Array]:
    """The mean age α, the standard deviation β and the level γ, with age as the last axis."""
    level = schedule.sum(axis=-1)
    mean = schedule @ (ages + 0.5) / level
    return mean, np.sqrt(schedule @ (ages + 0.5) ** 2 / level - mean**2), level


def with_moments(standard: Array, ages: Array, mean: Array, spread: Array, level: Array) -> Array:
    """(schedule, age): the standard, moved and stretched about its own mean to these moments.

    Whole ages and the ends of the range blur the move, so it is corrected until the moments hold.
    """
    standard_mean, standard_spread, _ = moments(standard, ages)
    middles = np.r_[ages[0] - 0.5, ages + 0.5, ages[-1] + 1.5]
    padded = np.r_[0, standard, 0]
    centre, stretch = np.array(mean, dtype=float), spread / standard_spread
    for _ in range(25):
        moved = np.interp(
            standard_mean + (ages + 0.5 - centre[:, None]) / stretch[:, None], middles, padded
        )
        found_mean, found_spread, found_level = moments(moved, ages)
        centre, stretch = centre + mean - found_mean, stretch * spread / found_spread
    return moved * (level / found_level)[:, None]


def foreign_rates(
    foreign_standard: Array, japanese_standard: Array, japanese: Array, ages: Array
) -> Array:
    """Step ②, by (year, age): the foreign schedule's moments change as the Japanese ones do."""
    if not foreign_standard.any():
        return np.zeros_like(japanese)
    mean, spread, level = moments(japanese, ages)
    usual_mean, usual_spread, usual_level = moments(japanese_standard, ages)
    standard_mean, standard_spread, standard_level = moments(foreign_standard, ages)
    return with_moments(
        foreign_standard,
        ages,
        standard_mean + mean - usual_mean,  # Δα
        standard_spread * spread / usual_spread,  # ∇β
        standard_level * level / usual_level,  # ∇γ
    )


def foreign_births(foreign: Array, japanese_share: Array, foreign_women: Array) -> float:
    """Step ③: B_F = Σ (1 - c) f_F P_F, with the women by (age, region)."""
    return float(((1 - japanese_share) * foreign @ foreign_women).sum())


def vital_rates(
    japanese: Array, foreign: Array, japanese_share: Array, women_ratio: Array
) -> Array:
    """Step ④: f_v = f_J + (P_F / P_J) c f_F, the rate that the vital statistics publish."""
    return japanese + women_ratio * japanese_share * foreign


def japanese_rates(
    vital: Array, foreign: Array, japanese_share: Array, women_ratio: Array
) -> Array:
    """Step ④ backward: take foreign mothers' Japanese babies out of the published rate."""
    return np.maximum(vital - women_ratio * japanese_share * foreign, 0)


def foreign_per_japanese(people: Array, ages: list[int], step: int) -> Array:
    """P_F / P_J, the `women_ratio` of step ④, by (calendar year, mother's single age, region).

    `people` are those of the base and of each step's end. Between them it goes in a straight line.
    """
    women = people[:, :, FEMALE][:, :, np.array(ages) // step]
    years = np.arange((len(people) - 1) * step + 1)
    weights = np.array([np.interp(years, years[::step], row) for row in np.eye(len(people))])
    return np.tensordot(weights.T, ratio(women[:, FOREIGN], women[:, JAPANESE]), 1)
