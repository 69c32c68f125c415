"""Updating a projection between censuses: each observed year ends where the statistics say."""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.internal.first_years import fading
from suikei.assumptions.internal.over_time import stage
from suikei.assumptions.since_census import Target, choose_observations
from suikei.methods.age_groups import group_of
from suikei.methods.axes import AGE, FOREIGN, nation
from suikei.methods.unknowns import Sums, trusted
from suikei.runs import regional
from suikei.runs.regional import Assumptions
from suikei.settings.migration import Migration
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.metadata import FlowsMetadata, UpdateMetadata
from suikei.tables.tidy import Inputs

_ROUNDS = 30
_PROJECTION_ERROR = 0.02  # how far a projection may be off in one cell a year ahead
_CARRIED = 0.5  # of the last year's correction, on average over the next five years


def build_update(inputs: Inputs, assumed: Assumptions) -> Cube:
    """The population from the base to the last observed year; the base alone if there is none.

    What foreigners' growth in the last year had beyond the model's goes on, and fades away. It
    shows where arrivals from abroad now settle. That of the Japanese did not help in past tests.
    """
    base = assumed.base
    update = Cube({"year": [base.year], **base.axes}, {"population": base.counts[None]})
    if (observations := choose_observations(inputs, base)) is None:
        return update
    assert assumed.flows is not None
    flows = stage(assumed.flows, "current")
    mobility = ratio(nation(flows.leaving), nation(flows.exposed)) + 1e-4
    model = "sized_pool" if FlowsMetadata.of(assumed.flows).is_gross else "net"
    settings = Settings(migration=Migration(model=model))  # type: ignore[arg-type]
    last = min(max(observations.by_year), assumed.mortality.axes["year"][-1])
    years, people = [base.year], [base.counts]
    while years[-1] < last:
        start, end = years[-1], years[-1] + base.step
        one_step = assumed.between_years(start, end, people[-1])
        projected = regional.project(one_step, settings).end[0]
        year = min(end, last)  # a 5-year step may be observed only part of the way
        done = (year - start) / base.step
        then = (1 - done) * people[-1] + done * projected
        targets = [t if year == end else _in_total(t) for t in observations.by_year[year]]
        correction = fitted(then, targets, mobility, base.ages) - then
        years.append(end)
        people.append(np.maximum(projected + correction, 0))
    yearly = correction.sum(axis=AGE) / (year - start)
    yearly[:FOREIGN] = 0
    yearly *= targets[-1].has_foreigners
    carried = {str(y): (w * yearly).tolist() for y, w in enumerate(fading(_CARRIED), last + 1)}
    metadata = UpdateMetadata(last, observations.source, carried).stored()
    return Cube({"year": years, **base.axes}, {"population": np.array(people)}, metadata)


def _in_total(target: Target) -> Target:
    return target._replace(sums=Sums([0], target.sums.counts.sum(axis=AGE, keepdims=True)))


def fitted(projected: Array, targets: list[Target], mobility: Array, ages: list[int]) -> Array:
    """The projection, moved to the targets. A gap goes to the people who move, not pro rata."""
    wanted = []
    for part, sums, error, _ in targets:
        ours = sums.of(projected[part].sum(axis=0), ages)
        # Foreigners are harder to foresee.
        our_error = _PROJECTION_ERROR if part == slice(None) else 5 * _PROJECTION_ERROR
        wanted.append((part, Sums(sums.groups, trusted(sums.counts, ours, error, our_error))))
    people = projected.copy()
    for _ in range(_ROUNDS):
        for part, sums in wanted:
            movers = (people[part] + 1e-9) * mobility[part]
            gap = sums.counts - sums.of(people[part].sum(axis=0), ages)
            factor = ratio(gap, sums.of(movers.sum(axis=0), ages))[:, group_of(ages, sums.groups)]
            people[part] = np.maximum(people[part] + movers * factor, 0)
    return people
