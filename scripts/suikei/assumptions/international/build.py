"""International migration and naturalisation, by year to 30 September, sex and age at its end."""

import datetime

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.international import age_patterns, cohort_change, inflow
from suikei.assumptions.international.observed_years import (
    REJOIN_YEARS,
    from_observed,
    to_carry_on_from,
)
from suikei.assumptions.population import SINGLE_AGES, Population
from suikei.notes import fallback, note, warn
from suikei.settings.assumptions import International
from suikei.settings.schema import Settings
from suikei.sources.cutoff import without_later_paths
from suikei.tables.cube import Cube
from suikei.tables.metadata import InternationalMetadata
from suikei.tables.tidy import SEXES, Inputs

_RECENT_YEARS = 5
_UNDATED = ("foreign_inflow_ages", "japanese_migration", "naturalisation")


def build_international(
    inputs: Inputs, settings: Settings, base: Population, mortality: Cube
) -> Cube:
    settings, years = without_later_paths(settings), base.calendar_years(settings.end_year)[1:]
    inputs, international = _visible(inputs, settings.international, settings.data_cutoff)
    for role in (role for role in _UNDATED if role in inputs):
        age_patterns.check_series(inputs[role], international, base.year)
    implied = cohort_change.choose(inputs, base, mortality, international.observed_years[1] + 1)
    seen = to_carry_on_from(inputs, base)
    known = seen if settings.observed.rates else {}
    totals = _inflow(inputs, international, base, years, implied, known)
    if not known:
        lacks_data = bool(settings.observed.paths_as_of) and not seen
        _tell_of_late_start(international.foreign_inflow, years[0], lacks_data)
    until = datetime.MAXYEAR if settings.observed.rates else base.year
    past_placement = inflow.choose_placement(inputs, international, base)
    placement = inflow.with_latest_register(past_placement, inputs, international, base, until)
    inflow_ages = age_patterns.choose_inflow_ages(inputs, international, implied)
    naturalised = age_patterns.choose_naturalisation(inputs, international, base, until)
    japanese = age_patterns.choose_japanese_rates(inputs, international, base, implied, naturalised)

    if settings.migration.closed:
        totals, japanese = np.zeros_like(totals), np.zeros_like(japanese)
    net_migrants = totals[:, :, None] * inflow_ages
    return Cube(
        {"year": years, "sex": SEXES, "age": SINGLE_AGES},
        {
            "net_migrants": net_migrants,
            "net_migration_rate": np.broadcast_to(japanese, net_migrants.shape),
            "naturalisation_rate": np.broadcast_to(naturalised, net_migrants.shape),
        },
        InternationalMetadata(
            rates_after=international.rates_after,
            last_observed=max([base.year, *seen]),
            observed_inflow=list(seen.items())[-1:] if settings.observed.rates else [],
            recent_inflow=float(np.median(list(seen.values())[-_RECENT_YEARS:] or [0])),
            scale=international.scale,
            stated_years=sorted(international.foreign_inflow),
            inflow_share=dict(zip(base.regions, placement, strict=True)),
            past_inflow_share=dict(zip(base.regions, past_placement, strict=True)),
            factors_by_sex=inflow.factors_by_sex(inputs, international, base),
        ).stored(),
    )


def _inflow(
    inputs: Inputs,
    international: International,
    base: Population,
    years: list[int],
    implied: cohort_change.Implied | None,
    seen: dict[int, float],
) -> Array:
    """(year, sex): as observed, and then as assumed and scaled."""
    last = max(seen, default=0)
    totals = inflow.choose_inflow(inputs, international, base, years, implied)
    stated_table = inputs.get("foreign_inflow")
    if seen and (stated_table is None or last >= stated_table["year"].min()):
        stated = [year for year in international.foreign_inflow if year > last]
        span = list(range(min(last, years[0]), max([years[-1], last, *stated]) + 1))
        path = np.interp(span, years, totals.sum(axis=1))
        if international.foreign_inflow:
            path = np.interp(span, *np.transpose(sorted(international.foreign_inflow.items())))
        path = from_observed(path, span, seen, min(stated, default=None))
        change = path[np.subtract(years, span[0])] - totals.sum(axis=1)
        totals = totals + np.outer(change, [international.male_share, 1 - international.male_share])
        note(
            "Foreigners' net inflow carries on from that of {last}: {inflow:,.0f}.",
            last=last,
            inflow=seen[last],
        )
    is_scaled = (totals.sum(axis=1) > 0) & (np.array(years) > last)
    return totals * np.where(is_scaled, international.scale, 1)[:, None]


def _tell_of_late_start(path: dict[int, float], year: int, lacks_data: bool) -> None:
    """With no observed year to carry on from, the first stated level holds from the start. That is
    no slip in a path that was meant to start from observed years which the inputs lack."""
    is_late = any(path.values()) and min(path) > year + REJOIN_YEARS
    if is_late and lacks_data:
        fallback(
            "With no observed inflow of foreigners, the level assumed for {first} holds from "
            "{year}.",
            first=min(path),
            year=year,
        )
    elif is_late:
        warn(
            "inflow_jump",
            "international.foreign_inflow starts in {first}, so its level holds from {year} at "
            "once. State the early years too: a path replaces an inherited one whole.",
            first=min(path),
            year=year,
        )


def _visible(
    inputs: Inputs, international: International, cutoff: int | None
) -> tuple[Inputs, International]:
    """Without the path and the undated tables, if they come from a projection after the cutoff."""
    if not (international.as_of and cutoff and international.as_of > cutoff):
        return inputs, international
    fallback(
        "The international assumptions of {as_of} are not used in a projection as of {cutoff}.",
        as_of=international.as_of,
        cutoff=cutoff,
    )
    dated = {
        role: table
        for role, table in inputs.items()
        if role != "foreign_inflow" and (role not in _UNDATED or "year" in table)
    }
    return dated, international.model_copy(update={"foreign_inflow": {}, "rates_after": None})
