"""A finished scenario as rates for the engine, in longer steps and with nationalities together.

The rates come from its own components, so without shocks the engine repeats the scenario, whatever
its model, its control and its settings were.
"""

from dataclasses import dataclass

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.international.cohort_change import usual_ages
from suikei.assumptions.population import TOP_AGE, Population
from suikei.evaluation.trajectories.past_series import OLD_AGE
from suikei.evaluation.trajectories.variation import Shocks
from suikei.methods.axes import AGE, FEMALE, JAPANESE, MALE, NATIONALITY, SEX, aged, nation
from suikei.projection import engine
from suikei.projection.engine import Accounts, InternationalRates, Rates
from suikei.projection.internal import Internal
from suikei.projection.longer_steps import as_one_step, grouping_matrix
from suikei.projection.migration_models import Flows, MigrationRates, Moves
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import InternationalMetadata

COMPONENTS = ("births", "deaths", "net_internal", "out_migrants", "end")  # all that are used
_CELLS = (NATIONALITY, SEX, AGE)


def _balanced(survivors: Array, rates: MigrationRates) -> Moves:
    """Net migration follows the region's own population, and adds up to nobody."""
    net = survivors * rates.net_rate
    net -= survivors * ratio(nation(net), nation(survivors))
    return Moves(np.maximum(-net, 0), np.maximum(net, 0))


@dataclass(frozen=True)
class Step:
    """One step's rates, and what one unit of each shock adds to them."""

    survival: Array
    fertility: Array
    sex_ratio: float
    moving: MigrationRates
    per_net_rate: Array  # for one more net migrant per resident, at the ages when people move
    is_old: Array
    from_outside: Array  # per resident: migration with other countries, and the adjustment
    per_arrival: Array  # for one more arrival from abroad

    @classmethod
    def of(
        cls, step: Accounts, before: Array, mothers: Array, arrivals: Array, is_old: Array
    ) -> "Step":
        """`mothers` and `arrivals` are the patterns of births by age and of the inflow by cell."""
        cohorts = aged(before) + step.births
        survivors = np.maximum(cohorts - step.deaths, 0)
        net_rate = ratio(step.net_internal, survivors)
        moving = MigrationRates.of(Flows(survivors, survivors, survivors))
        moving = moving._replace(net_rate=np.maximum(net_rate, -1))
        leaving, arriving = _balanced(survivors, moving)
        present = survivors - leaving + arriving
        # The net models count no gross moves.
        movers = np.maximum(step.out_migrants, np.abs(step.net_internal))
        mobility = ratio(nation(movers), nation(survivors))
        women = (before + step.end)[:, FEMALE] / 2
        born = step.births.sum(axis=(NATIONALITY, AGE))
        return cls(
            survival=ratio(survivors, cohorts, 1)[0],
            fertility=mothers * ratio(born.sum(axis=0), (women * mothers).sum(axis=(0, 1)))[None],
            sex_ratio=float(ratio(born[MALE].sum(), born[FEMALE].sum(), 1)),
            moving=moving,
            per_net_rate=ratio(
                mobility * survivors.sum(_CELLS), (mobility * survivors).sum(_CELLS)
            ),
            is_old=is_old,
            from_outside=ratio(step.end, present, 1) - 1,
            per_arrival=ratio(arrivals, present),
        )

    def rates(self, sums: Shocks, years: int) -> Rates:
        """With the sums of the shocks over the step's years."""
        more = sums.migration * self.per_net_rate + sums.old_ages * self.is_old
        net_rate = np.maximum(self.moving.net_rate + more, -1)
        outside = self.from_outside + sums.inflow * self.per_arrival
        nobody = np.zeros((*outside.shape[SEX:-1], 1))
        return Rates(
            survival=self.survival ** np.exp(sums.mortality / years),
            fertility=(self.fertility * np.exp(sums.fertility / years))[None],
            sex_ratio=self.sex_ratio,
            internal=Internal(_balanced, self.moving._replace(net_rate=net_rate)),
            international=InternationalRates(outside, nobody, np.zeros(1), nobody),
        )


@dataclass(frozen=True)
class Central:
    """A scenario as rates by step, which shocks can vary."""

    start: Population
    steps: list[Step]

    @classmethod
    def of(
        cls, base: Population, accounts: Accounts, fertility: Cube, international: Cube, step: int
    ) -> "Central":
        """`accounts` go on from `base`. If they end within a step, it is filled with their last
        years' rates."""
        step = step if len(accounts.end) * base.step >= step else base.step
        groups, length = [age for age in base.ages if age % step == 0], step // base.step
        people = np.concatenate([base.counts[None], accounts.end]).sum(NATIONALITY, keepdims=True)
        grouping = grouping_matrix(base.ages, groups)
        schedule = fertility.select(region=[NATION])["fertility_rate"][:, JAPANESE].mean(axis=0)
        mothers = grouping_matrix(fertility.axes["age"], groups) @ schedule
        # On average they arrive half a step before its end.
        by_age = grouping_matrix(np.arange(TOP_AGE + 1) + step // 2, groups) @ shares(usual_ages())
        inflow_share = InternationalMetadata.of(international).inflow_share
        by_region = [inflow_share[region] for region in base.regions]
        arrivals = np.outer(by_age, by_region) / 2
        is_old = np.array(groups)[:, None] >= OLD_AGE
        steps = []
        for first in range(0, len(accounts.end), length):
            first = min(first, len(accounts.end) - length)
            summed = as_one_step(accounts.at(slice(first, first + length)), base.ages, groups)
            steps.append(Step.of(summed, grouping @ people[first], mothers, arrivals, is_old))
        start = Population(base.year, ["total"], groups, base.regions, grouping @ people[0])
        return cls(start, steps)

    @property
    def years(self) -> list[int]:
        """At the end of each step."""
        return [self.start.year + self.start.step * (t + 1) for t in range(len(self.steps))]

    def project(self, shocks: Shocks) -> Accounts:
        length = self.start.step
        sums = Shocks._make(s.reshape(-1, length, *s.shape[1:]).sum(axis=1) for s in shocks)

        def at(t: int, population: Array) -> Rates:
            return self.steps[t].rates(Shocks._make(values[t] for values in sums), length)

        return engine.project(self.start.counts, len(self.steps), at)
