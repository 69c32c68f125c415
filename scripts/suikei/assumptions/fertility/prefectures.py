"""Each prefecture's level of fertility over the nation's."""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.population import Population
from suikei.methods.axes import FOREIGN, JAPANESE, nation
from suikei.notes import note
from suikei.tables.tidy import Inputs

_FEW_BIRTHS = 25  # this many say as much of a region as the nation's level does


class RegionalLevels(NamedTuple):
    """What was observed, by region. Without any, regions have the nation's level."""

    tfr: Array | None = None
    births: Array | None = None
    foreign_births: Array | None = None


def choose_levels(
    inputs: Inputs, measure: str, base: Population, foreign_births: Array | None
) -> RegionalLevels:
    if measure == "none":
        return RegionalLevels()
    series = observed.vital_series(inputs.get("history"), measure, {"region": base.regions})
    if (latest := observed.latest(series, base.year)) is None:
        note(f"With no {measure} by region, all regions share national fertility.")
        return RegionalLevels(foreign_births=foreign_births)
    note(f"Regions' gaps in fertility follow their {measure} of {latest[0]}.")
    return RegionalLevels(**{measure: latest[1]}, foreign_births=foreign_births)


def gaps(levels: RegionalLevels, rates: Array, women: Array) -> Array:
    """(nationality, region): factors on the national `rates` that leave national births alone."""
    expected = np.einsum("na,nar->nr", rates, women)
    gap = np.ones_like(expected)
    if levels.tfr is not None:
        gap[JAPANESE] = levels.tfr
    if levels.births is not None:
        gap[JAPANESE] = levels.births / expected[JAPANESE]
    if levels.foreign_births is not None:
        usual = expected[FOREIGN] * levels.foreign_births.sum() / expected[FOREIGN].sum()
        gap[FOREIGN] = (levels.foreign_births + _FEW_BIRTHS) / (usual + _FEW_BIRTHS)
    return gap * ratio(nation(expected), nation(gap * expected), 1)
