"""The towns of each prefecture: their base, their rates relative to it, and any caveats."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.internal.gross_flows import cohorts_of, standard_pattern
from suikei.assumptions.municipal import shocks
from suikei.assumptions.municipal.censuses import censuses
from suikei.assumptions.municipal.rates import relative_rates
from suikei.assumptions.municipal.register import (
    Growth,
    beyond_the_model,
    carried_on,
    read_growth,
    yearly_changes,
)
from suikei.assumptions.municipal.register_checks import warn_of_level, warn_of_odd_flows
from suikei.assumptions.population import Population
from suikei.language import _, listed
from suikei.methods.axes import AGE, FEMALE, MALE
from suikei.methods.ipf import fit_margins
from suikei.notes import fallback, note, warn
from suikei.projection.migration_models import Flows, MigrationRates, pool
from suikei.settings.schema import Municipalities
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import Inputs, town_names

_FEW_PEOPLE = 1000
_USUAL_MEN_PER_WOMAN = (0.6, 1.5)  # at working ages


class Towns(NamedTuple):
    """Those of one prefecture."""

    base: Population
    flows: Flows
    fertility_gap: Array  # (town,)
    first_step: Array  # (town,): net migrants beyond the flows', as the register suggests
    caveats: dict[str, list[Any]]  # by town: why its projection is less sure
    register_until: int  # the last year that the register shows whole


def build_towns(
    inputs: Inputs,
    settings: Municipalities,
    prefectures: Population,
    fertility: Array,
    first_end: Array,
) -> dict[str, Towns]:
    """By prefecture. `fertility` (age, prefecture) is the first step's,
    and `first_end` the prefectures' population at its end."""
    base, past = censuses(inputs, prefectures, max(len(settings.period_weights), shocks.PERIODS))
    register = read_growth(inputs, base.regions, base.year)
    if register:
        warn_of_level(inputs, base.regions, base.year, register.dates, register.people, past)
    if "municipal_flows" in inputs:
        children = past[0][0][:, np.less(base.ages, 5)].sum(axis=(0, 1))
        children[shocks.upheavals(past).any(axis=0)] = np.nan  # evacuees stay registered
        warn_of_odd_flows(inputs["municipal_flows"], base.regions, children)
    if base.year != prefectures.year:
        base = base.with_metadata(replace(Provenance.of(base), is_estimate=True))
        if register and register.years_since(base.year):
            fallback(
                "With no {year} census of municipalities, their base is an estimate: the "
                "{census_year} census, brought forward with the register and held to the "
                "prefectures.",
                year=prefectures.year,
                census_year=base.year,
            )
        else:
            fallback(
                "With no {year} census of municipalities and no register, their base is an "
                "estimate: the {census_year} census, projected and held to the prefectures.",
                year=prefectures.year,
                census_year=base.year,
            )
    # A year's flows may be of one earthquake or one estate, so they change the level and no rate.
    changes = yearly_changes(inputs, base.regions) if register else {}
    towns = {}
    for p, code in enumerate(prefectures.regions):
        part, members = base.within(code)
        if members:
            own = register and register.of(members)
            latest = own and carried_on(own, {year: changes[year][members] for year in changes})
            place = _Place(settings, fertility[:, p : p + 1], own)
            with_flows = place._replace(register=latest)
            censuses_of = [census[..., members] for census in past]
            if base.year != prefectures.year:
                whole = prefectures.counts.sum(axis=0, keepdims=True)[..., p : p + 1]
                censuses_of.insert(0, place.brought_forward(part, censuses_of, whole))
                counts = with_flows.brought_forward(part, censuses_of[1:], whole)
                part = replace(part, year=prefectures.year, counts=counts)
            if latest and latest.years_since(part.year):
                place = with_flows
            towns[code] = place.towns(part, censuses_of, first_end[..., p : p + 1])
    census = inputs.get("municipal_census")
    caveats = {code: names for part in towns.values() for code, names in part.caveats.items()}
    if settings.tables:  # or else each vision warns of its own towns
        report_caveats(caveats, {} if census is None else town_names(census))
    return towns


class _Place(NamedTuple):
    settings: Municipalities
    fertility: Array
    register: Growth | None

    def towns(self, base: Population, past: list[Array], whole: Array) -> Towns:
        flows, gap = relative_rates(past, self.fertility, base, self.settings)
        modelled = self._five_years_on(base, flows, gap, whole)
        last = int(self.register.dates[-1]) if self.register else 0
        more = self._more(base.year, past, modelled)
        return Towns(base, flows, gap, more, _caveats(base, past, modelled), max(last, base.year))

    def brought_forward(self, base: Population, past: list[Array], whole: Array) -> Array:
        """The next census's estimate. What the register adds goes to the ages that move."""
        modelled = self._five_years_on(
            base, *relative_rates(past, self.fertility, base, self.settings), whole
        )
        more, movers = self._more(base.year, past, modelled), modelled * standard_pattern(base, 1)
        seed = np.maximum(
            modelled + more * ratio(movers, movers.sum(axis=(0, 1, 2))), 0.2 * modelled
        )
        totals = whole.sum() * shares(modelled.sum(axis=(0, 1, 2)) + more)
        cells = fit_margins(seed.reshape(whole.size, -1) + 1e-12, whole.ravel(), totals)
        return cells.reshape(modelled.shape)

    def _five_years_on(self, base: Population, flows: Flows, gap: Array, whole: Array) -> Array:
        """Each town's share of each of the prefecture's cohorts, times that cohort."""
        cohorts = cohorts_of(base.counts)
        leaving, arriving = pool(cohorts, MigrationRates.of(flows))
        cohorts += (arriving - leaving) * base.counts.any(axis=(0, 1, 2))  # the empty stay so
        women = base.counts[0, FEMALE] + whole[0, FEMALE] * shares(cohorts[0, FEMALE])
        cohorts[:, :, 0] = gap * (self.fertility * women).sum(axis=AGE)
        return whole * shares(cohorts + 1e-12 * base.counts.sum(axis=(0, 1, 2)))

    def _more(self, year: int, past: list[Array], modelled: Array) -> Array:
        now, before, totals = (people.sum(axis=(0, 1, 2)) for people in (*past[:2], modelled))
        if self.register is None:
            return np.zeros_like(totals)
        growth = beyond_the_model(
            self.register, year, before, now, totals, ~shocks.upheavals(past)[0]
        )
        return totals.sum() * shares(totals * np.exp(growth)) - totals


def _caveats(base: Population, past: list[Array], modelled: Array) -> dict[str, list[str]]:
    people, recent = base.counts.sum(axis=(0, 1, 2)), past[: shocks.PERIODS + 1]
    working = modelled[0][:, np.isin(base.ages, range(20, 65))].sum(axis=AGE)
    men = ratio(working[MALE], working[FEMALE], 1)
    is_evacuated = shocks.upheavals(recent)[:3].any(axis=0)
    reasons = {
        "empty": people < 1,
        "evacuated": is_evacuated,
        "shock": ~shocks.usual(recent)[:2].all(axis=0) & ~is_evacuated,
        "few_people": (people >= 1) & (people < _FEW_PEOPLE),
        "sex_ratio": (people >= 1)
        & ((men < _USUAL_MEN_PER_WOMAN[0]) | (men > _USUAL_MEN_PER_WOMAN[1])),
    }
    by_town = {
        code: [name for name in reasons if reasons[name][i]] for i, code in enumerate(base.regions)
    }
    return {code: names for code, names in by_town.items() if names}


def report_caveats(caveats: dict[str, list[Any]], town_name: dict[str, str]) -> None:
    """Warn of the towns that were evacuated, and note those that had a shock."""
    if evacuated := [code for code in caveats if shocks.is_evacuated(caveats[code])]:
        warn(
            "town_upheaval",
            _(
                "These municipalities are empty, or grew by half or shrank by a third between two "
                "censuses: {towns}. If they were evacuated, no projection can say who returns. If "
                "not, check inputs.municipal_history and inputs.municipal_changes.",
                towns=listed(f"{town_name.get(code, '')} ({code})" for code in evacuated),
            ),
            evacuated,
        )
    if shaken := [code for code in caveats if "shock" in caveats[code]]:
        note(
            "A recent period was unlike the others, and is left out, in {towns}.",
            towns=listed(shaken),
        )
