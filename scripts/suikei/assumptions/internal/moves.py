"""The gross flows that the published moves give, with the population that they were made by."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from suikei.arrays import Array, shares
from suikei.assumptions import step_rates
from suikei.assumptions.censuses import census_totals
from suikei.assumptions.internal import gross_flows
from suikei.assumptions.internal.published_moves import Counts, counts_by_age
from suikei.assumptions.population import Population
from suikei.errors import InputError
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import AGE, FOREIGN
from suikei.notes import fallback, note
from suikei.projection.migration_models import Flows
from suikei.settings.migration import Migration
from suikei.tables.cube import Cube
from suikei.tables.tidy import Inputs, source_of


@dataclass(frozen=True)
class CountedMoves:
    """One step's flows, from each kind of count that the inputs may have."""

    inputs: Inputs
    migration: Migration
    base: Population
    survival: Array  # of the first step
    international: Cube

    def by_age(self, role: str, between: pd.DataFrame | None = None) -> Flows | None:
        """From that input's counts by age, if it is given. `between` adds their origins."""
        if role not in self.inputs:
            return None
        counts = counts_by_age(self.inputs[role], self.base)
        people = self._population_of(counts, role)
        if self.migration.counts == "transitions" and self.base.step == CENSUS_INTERVAL:
            return gross_flows.as_counted(counts, between, people, self.base)
        rates = gross_flows.from_counts(counts, between, people, self.base, self.migration)
        return self._over_a_step(rates, people)

    def from_totals(self, year: int, people: Array) -> Flows | None:
        history = self.inputs.get("history")
        rates = gross_flows.from_totals(history, year, people, self.base, self.migration)
        return rates and self._over_a_step(rates, people)

    def nobody_counted(self, people: Array) -> Flows:
        """Balanced flows that only tell the calibration at which ages people move."""
        exposed = gross_flows.cohorts_of(people)
        family = self.migration.schedule_family
        fallback(
            "No moves are counted, so the censuses' net change is laid over the {family}"
            " schedule of Rogers and Castro's model.",
            family=family,
        )
        moves = exposed * gross_flows.family_pattern(self.base, family, 1) * self.base.step * 1e-2
        return Flows(exposed, moves, moves)

    @property
    def inflow_share(self) -> Array:
        """That of the past: with the future's, moves at home would be fitted to undo its change."""
        return step_rates.inflow_shares(self.international, self.base.regions, past=True)

    def _over_a_step(self, rates: gross_flows.MoveRates, people: Array) -> Flows:
        exposed = gross_flows.cohorts_of(people) * self.survival
        return gross_flows.transitions(rates, self.base, exposed, self.migration.probabilities)

    def _population_of(self, counts: Counts, role: str) -> Array:
        """That of the counts' own year: a rate needs it, as cohorts differ by up to a quarter."""
        base, are_moves = self.base, self.migration.counts == "moves"
        years = counts.year - base.year
        if years == 0 or (are_moves and abs(years) <= (1 if base.step == 1 else 2)):
            return base.counts
        if are_moves and years > 0:
            note("The base is aged forward to {year}, the year of the moves.", year=counts.year)
            return self._aged_forward(counts)
        nearest = round(counts.year / CENSUS_INTERVAL) * CENSUS_INTERVAL
        if (totals := census_totals(self.inputs, nearest, base)) is None:
            raise InputError(
                "{source}: its rates need the population of {year}. Give the {nearest} census "
                "in inputs.history.",
                source=source_of(self.inputs[role]),
                year=counts.year,
                nearest=nearest,
            )
        return totals * shares(base.counts, axis=0)

    def _aged_forward(self, counts: Counts) -> Array:
        base = self.base
        pattern = gross_flows.standard_pattern(base, 1) * base.counts
        net = regroup(counts.arriving - counts.leaving, counts.ages, base.ages, pattern) * base.step
        net = (net + np.roll(net, 1, axis=AGE) * (np.arange(len(base.ages)) > 0)[:, None]) / 2
        inflow = step_rates.over_steps(self.international["net_migrants"], base, is_rate=False)
        people = base.counts
        for t in range(round((counts.year - base.year) / base.step)):
            survivors = gross_flows.cohorts_of(people) * self.survival
            people = survivors + net
            people[FOREIGN] += np.maximum(inflow[min(t, len(inflow) - 1)], 0) * self.inflow_share
            people = np.maximum(people, survivors / 2)  # a later year's counts may overdraw
        return people
