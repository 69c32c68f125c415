"""International migration and naturalisation, by year to 30 September, sex and age at its end."""

import numpy as np

from suikei.assumptions.international import age_patterns, cohort_change, inflow
from suikei.assumptions.population import Population
from suikei.notes import note
from suikei.settings.assumptions import International
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.tidy import SEXES, Inputs

_UNDATED = ("foreign_inflow_ages", "japanese_migration", "naturalisation")


def build_international(
    inputs: Inputs, settings: Settings, base: Population, mortality: Cube
) -> Cube:
    years = base.calendar_years(settings.end_year)[1:]
    inputs, international = _visible(inputs, settings.international, settings.data_cutoff)
    implied = cohort_change.choose(inputs, base, mortality, international.observed_years[1] + 1)
    totals = inflow.choose_inflow(inputs, international, base, years, implied)
    placement = inflow.choose_placement(inputs, international, base)
    inflow_ages = age_patterns.choose_inflow_ages(inputs, international, implied)
    naturalised = age_patterns.choose_naturalisation(inputs, international, base)
    japanese = age_patterns.choose_japanese_rates(inputs, international, base, implied, naturalised)

    totals = np.where(totals.sum(axis=1, keepdims=True) > 0, totals * international.scale, totals)
    net_migrants = totals[:, :, None] * inflow_ages
    return Cube(
        {"year": years, "sex": SEXES, "age": age_patterns.AGES},
        {
            "net_migrants": net_migrants,
            "net_migration_rate": np.broadcast_to(japanese, net_migrants.shape),
            "naturalisation_rate": np.broadcast_to(naturalised, net_migrants.shape),
        },
        {
            "rates_after": international.rates_after,
            "inflow_share": dict(zip(base.regions, placement, strict=True)),
        },
    )


def _visible(
    inputs: Inputs, international: International, cutoff: int | None
) -> tuple[Inputs, International]:
    """Without the path and the undated tables, if they come from a projection after the cutoff."""
    if not (international.as_of and cutoff and international.as_of > cutoff):
        return inputs, international
    note(f"The international assumptions of {international.as_of} are hidden by data_cutoff.")
    dated = {
        role: table
        for role, table in inputs.items()
        if role != "foreign_inflow" and (role not in _UNDATED or "year" in table)
    }
    return dated, international.model_copy(update={"foreign_inflow": {}, "rates_after": None})
