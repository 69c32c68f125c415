"""Families of Rogers-Castro schedules: a fitted curve's classes, and standard curves to borrow."""

import numpy as np

from suikei.arrays import Array, shares
from suikei.methods.rogers_castro import LAST_AGE, STANDARD, curve, indicators

# Men's and women's seven parameters. All but the first are the United Nations' (1992), from a
# secondary copy. That has 20.04, the men's μ2, for women of high dependency: we take it for a slip.
FAMILIES = {
    "standard": [STANDARD.tolist(), STANDARD.tolist()],
    "western": [
        [0.0215, 0.105, 0.0694, 0.112, 20.04, 0.391, 0.0028],
        [0.0233, 0.107, 0.0766, 0.1436, 20.632, 0.4003, 0.0036],
    ],
    "low_dependency": [
        [0.0128, 0.105, 0.0804, 0.112, 20.04, 0.391, 0.0028],
        [0.0149, 0.107, 0.09, 0.1436, 20.632, 0.4003, 0.0036],
    ],
    "high_dependency": [
        [0.0303, 0.105, 0.0582, 0.112, 20.04, 0.391, 0.0028],
        [0.0318, 0.107, 0.0632, 0.1436, 20.632, 0.4003, 0.0036],
    ],
    "young_entry": [
        [0.0215, 0.105, 0.0691, 0.112, 16.09, 0.391, 0.0028],
        [0.0233, 0.107, 0.0766, 0.1436, 17.132, 0.4003, 0.0036],
    ],
    "old_entry": [
        [0.0215, 0.105, 0.0691, 0.112, 23.99, 0.391, 0.0028],
        [0.0233, 0.107, 0.0766, 0.1436, 24.132, 0.4003, 0.0036],
    ],
    "low_dependency_young_entry": [
        [0.0128, 0.105, 0.08, 0.112, 16.09, 0.391, 0.0028],
        [0.0149, 0.107, 0.09, 0.1436, 17.132, 0.4003, 0.0036],
    ],
}

# The chapter names the indicators that class a schedule, but prints no bounds. These are ours: the
# standard schedule lies between each pair, and the families named for a trait lie beyond it.
# Each entry: the indicator, its two bounds, and the classes below, between and above them.
CLASSES = {
    "peaking": ("high_peak", (21, 25), ("early", "normal", "late")),
    "dominance": ("delta_12", (0.2, 0.4), ("labour_dominant", "normal", "child_dependent")),
    "symmetry": ("sigma_2", (2, 5), ("symmetric", "normal", "asymmetric")),
    "regularity": ("beta_12", (0.8, 1.2), ("irregular", "regular", "irregular")),
}


def classes(parameters: Array) -> dict[str, np.ndarray]:
    """The chapter's five traits, for each row of parameters. Empty without the indicator."""
    values = indicators(parameters)
    traits = {"retirement": np.where(np.isnan(values["retirement_peak"]), "no_peak", "peak")}
    for trait, (indicator, bounds, names) in CLASSES.items():
        named = np.array(names)[np.digitize(values[indicator], bounds)]
        traits[trait] = np.where(np.isnan(values[indicator]), "", named)
    return traits


def nearest_family(parameters: Array, sexes: np.ndarray) -> np.ndarray:
    """For each row of parameters, the family of its sex (0 or 1) that puts the fewest of a
    lifetime's moves at another age."""
    x = np.arange(LAST_AGE) + 0.5
    families = shares(curve(np.array(list(FAMILIES.values())), x))  # (family, sex, age)
    misplaced = np.abs(families[:, sexes] - shares(curve(parameters, x))).sum(axis=-1)
    return np.array(list(FAMILIES))[misplaced.argmin(axis=0)]


def family_rates(family: str, ages: Array) -> Array:
    """(sex, ...) at these exact ages."""
    return curve(np.array(FAMILIES[family]), ages.ravel()).reshape(-1, *ages.shape)
