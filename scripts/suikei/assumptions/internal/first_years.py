"""Net migration in the first years: as the register counted it, then fading into the model's."""

import numpy as np

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.internal.shocks import before_shocks
from suikei.assumptions.population import Population
from suikei.language import term
from suikei.notes import fallback, note
from suikei.settings.migration import Migration
from suikei.tables.metadata import StatedYear
from suikei.tables.tidy import SEXES, TOTAL, Inputs

FADING_YEARS = 5


def fading(mean: float) -> Array:
    """Weights for the five years after the last observed one, in a straight line with this mean."""
    done = np.arange(1, FADING_YEARS + 1) / (FADING_YEARS + 1)
    return 2 * mean * (1 - done) if mean <= 0.5 else 1 - 2 * (1 - mean) * done


def stated_years(inputs: Inputs, base: Population, migration: Migration) -> list[StatedYear]:
    """For each year and nationality: the `net` by (sex, region), and its `weight` against the
    model's. Most people move in spring, so a calendar year stands for the one to September."""
    axes = {"sex": SEXES, "region": base.regions}
    stated: list[StatedYear] = []
    for n, nationality in enumerate(base.nationalities if migration.recent_weight else []):
        net = observed.net_moves(inputs.get("history"), nationality, axes)
        if nationality == TOTAL:
            net = observed.net_moves(inputs.get("history"), "japanese", axes) | net
        if not net:
            fallback(
                "With no yearly moves ({nationality}), the first years follow the model alone.",
                nationality=term(nationality),
            )
            continue
        last, latest = max(net), before_shocks(net, migration, base.regions)
        note(
            "The first years follow the yearly moves ({nationality}) up to {last}.",
            nationality=term(nationality),
            last=last,
        )
        weights = dict.fromkeys(net, 1.0) | dict(
            enumerate(fading(migration.recent_weight), last + 1)
        )
        stated += [
            {
                "year": year,
                "nationality": n,
                "weight": weight,
                "is_observed": year <= last,
                "net": net.get(year, latest).tolist(),
            }
            for year, weight in weights.items()
            if year > base.year
        ]
    return stated
