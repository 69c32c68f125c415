"""Solving for a population: the added migrants a year, or the TFR, that it takes."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from suikei.arrays import Array, ratio
from suikei.errors import InputError
from suikei.projection.engine import Accounts
from suikei.runs.subareas import Subareas, Targets
from suikei.runs.vision import Solution, SolvedGoal
from suikei.settings.local import AddedMigrants, Local
from suikei.settings.vision import Goal
from suikei.tables.places import named_area

HIGHEST_TFR = 3.0  # no municipality has been above it since the 1980s
MOST_ADDED = 0.02  # of the base population a year, which only new towns have kept up
FEWEST_IN_REACH = 10  # added a year
_LEAST_GOAL = 0.1  # of the base population; a lower one is in another unit
_TRADE_OFF_POINTS = 5
_WITHIN = 0.05  # persons


def targets_of(solution: Solution, goal: SolvedGoal) -> Local:
    """A solution as the settings that would give it."""
    added = AddedMigrants(years=goal.years, ages=goal.ages, per_year=solution.per_year)
    return Local.model_construct(
        tfr={} if solution.tfr is None else {goal.tfr_year: solution.tfr},
        added_migrants=[added] if solution.per_year else [],
    )


def solve(
    families: Sequence[Subareas],
    code: str,
    members: Mapping[str, float],
    goal: Goal,
    tfr_year: int,
    name: str | None = None,
) -> SolvedGoal:
    """Each lever alone; and both together, from the baseline's TFR up to the one that is enough.

    The area `code` is the sum of `members`, which are in those families, with their weights.
    """
    areas = max(families, key=lambda family: family.moves_observed_to)
    ends, is_member = areas.step_ends, [np.isin(f.base.regions, list(members)) for f in families]

    def total(by_family: Iterable[Array]) -> float:
        return sum(each[..., ours].sum() for each, ours in zip(by_family, is_member, strict=True))

    years = goal.years or (areas.moves_observed_to + 1, goal.year)
    if goal.year not in ends or not areas.moves_observed_to < years[0] <= goal.year:
        raise InputError(
            "vision.goals: area {code} is projected to {end} in steps of {step}, and observed "
            "up to {observed_to}. Choose a year that it reaches, and migrants who come "
            "between the two.",
            code=named_area(code, name),
            end=ends[-1],
            step=areas.base.step,
            observed_to=areas.moves_observed_to,
        )
    people = total(family.base.counts for family in families)
    if goal.population < _LEAST_GOAL * people:
        raise InputError(
            "vision.goals: the goal of area {code} is {goal:,.0f}, but it has {people:,.0f} "
            "people. Write the population in persons, not in 万人 or thousands.",
            code=named_area(code, name),
            goal=goal.population,
            people=people,
        )
    most = max(MOST_ADDED * people, FEWEST_IN_REACH)
    solved = SolvedGoal(
        population=goal.population,
        year=goal.year,
        ages=goal.ages,
        years=years,
        tfr_year=min(tfr_year, goal.year),
        is_met_by_baseline=False,
        by_migrants=None,
        by_fertility=None,
        trade_off=[],
        highest_tfr=HIGHEST_TFR,
        most_per_year=most,
    )
    steps = ends.index(goal.year) + 1

    def short(by_family: list[Accounts]) -> float:
        return goal.population - total(accounts.end[-1] for accounts in by_family)

    def targets(family: Subareas, tfr: float | None, per_year: float) -> Targets:
        return family.targets_in(targets_of(Solution(tfr, per_year), solved).among(members))

    def at(tfr: float | None) -> list[Accounts]:
        return [family.without_added(targets(family, tfr, 0), steps) for family in families]

    def migrants_for(tfr: float | None) -> Solution | None:
        without = list(zip(families, at(tfr), strict=True))

        def short_with(per_year: float) -> float:
            return short([f.with_added(each, targets(f, tfr, per_year)) for f, each in without])

        per_year = _root(short_with, 0, most)
        return None if per_year is None else Solution(tfr, per_year)

    baseline = at(None)
    if short(baseline) <= 0:
        return solved._replace(is_met_by_baseline=True)
    births = [accounts.births[-1].sum(axis=(0, 1, 2)) for accounts in baseline]
    tfrs = [
        family.tfr({}, accounts.end)[solved.tfr_year - areas.base.year]
        for family, accounts in zip(families, baseline, strict=True)
    ]
    usual = float(total(births) / (total(map(ratio, births, tfrs)) or 1))
    enough = _root(lambda tfr: short(at(tfr)), 0.5 * usual, HIGHEST_TFR)
    between = np.linspace(usual, enough or HIGHEST_TFR, _TRADE_OFF_POINTS)[1:-1]
    alone = migrants_for(None), None if enough is None else Solution(enough, 0)
    last = alone[1] or migrants_for(HIGHEST_TFR)
    both = [alone[0], *(migrants_for(round(float(tfr), 2)) for tfr in between), last]
    return solved._replace(
        by_migrants=alone[0], by_fertility=alone[1], trade_off=[point for point in both if point]
    )


def _root(short: Callable[[float], float], low: float, high: float) -> float | None:
    """By secants, as a population is nearly straight in a lever. None if `high` is not enough."""
    points = [(low, short(low)), (high, short(high))]
    if points[0][1] <= 0:
        return low
    if points[1][1] > 0:
        return None
    while abs(points[-1][1]) > _WITHIN and len(points) < 20:
        (x0, y0), (x1, y1) = points[-2:]
        x = float(np.clip(x1 - y1 * (x1 - x0) / (y1 - y0), low, high))
        points.append((x, short(x)))
    return points[-1][0]
