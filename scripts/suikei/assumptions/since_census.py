"""What the official estimates, or the register, show of the population since the census."""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.base.margins import rounding_error
from suikei.assumptions.censuses import ByAge
from suikei.assumptions.population import Population
from suikei.assumptions.stocks import in_october
from suikei.language import term
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, nation
from suikei.methods.unknowns import Sums
from suikei.notes import note
from suikei.tables.geography import NATION, is_japan
from suikei.tables.tidy import TOTAL, Inputs


class Target(NamedTuple):
    """What some nationalities should add up to on 1 October."""

    nationalities: slice
    sums: Sums
    rounding_error: float
    has_foreigners: bool = True


class Observations(NamedTuple):
    source: str
    by_year: dict[int, list[Target]]  # the most trusted last


def choose_observations(inputs: Inputs, base: Population) -> Observations | None:
    """The series that reaches furthest; of equals, the estimates, which count as a census does."""
    best = None
    for source, targets_of in (("estimates", _estimates), ("register", _register)):
        by_year: dict[int, list[Target]] = {}
        while targets := targets_of(inputs, base, year := base.year + len(by_year) + 1):
            by_year[year] = targets
        if len(by_year) > (len(best.by_year) if best else 0):
            best = Observations(source, by_year)
    if best:
        note(
            "The population follows the {source} up to 1 October {last}.",
            source=term(best.source),
            last=max(best.by_year),
        )
    return best


def _estimates(inputs: Inputs, base: Population, year: int) -> list[Target]:
    if not (totals := _target(inputs, "estimates", base, year, TOTAL, base.regions)):
        return []
    foreign = ["foreign"] * base.by_nationality
    of_japan = [*foreign, TOTAL] if is_japan(base.regions) else []
    finer = [
        *(_target(inputs, "estimates_ages", base, year, n, [NATION]) for n in of_japan),
        *(_target(inputs, "estimates", base, year, n, base.regions) for n in foreign),
    ]
    # The history has the same estimates by age. Its census year is not allotted, and cannot serve.
    by_age = in_october(inputs, "history", year, TOTAL, base.regions)
    if by_age and np.allclose(by_age.counts.sum(AGE), totals.sums.counts.sum(AGE), 0.002, 5000):
        groups = sorted(set(by_age.groups) & set(base.ages))
        sums = Sums(groups, by_age.grouped(groups))
        finer.insert(0, Target(slice(None), sums, rounding_error(by_age.counts)))
    return [*filter(None, finer), totals]


def _register(inputs: Inputs, base: Population, year: int) -> list[Target]:
    targets = [
        _target(inputs, "register_ages", base, year, n, base.regions) for n in base.nationalities
    ]
    if not base.by_nationality and not targets[0]:  # until 2012 it had the Japanese alone
        targets = [_target(inputs, "register_ages", base, year, "japanese", base.regions)]
    return [target for target in targets if target] if targets[0] else []


def _target(
    inputs: Inputs, role: str, base: Population, year: int, nationality: str, regions: list[str]
) -> Target | None:
    """The census, plus the series' change since in proportion. A series that starts from the
    census, to within its rounding, serves as it stands."""
    then, now = (in_october(inputs, role, y, nationality, regions) for y in (base.year, year))
    if then is None or now is None:
        return None
    position = base.nationalities.index(nationality) if nationality in base.nationalities else None
    part = slice(None) if position is None else slice(position, position + 1)
    groups = sorted(set(then.groups) & set(now.groups) & set(base.ages))
    census = regroup(base.counts[part].sum(axis=0), base.ages, groups)
    census = nation(census) if regions == [NATION] else census
    error = rounding_error(now.counts)
    sums = Sums(groups, _followed(census, then, now, groups, error))
    return Target(part, sums, error, has_foreigners=nationality != "japanese")


def _followed(census: Array, then: ByAge, now: ByAge, groups: list[int], error: float) -> Array:
    start = then.grouped(groups)
    start = np.where(np.abs(start - census) < 4 * error, census, start)
    scale = ratio(census.sum(axis=AGE, keepdims=True), start.sum(axis=AGE, keepdims=True), 1)
    return np.maximum(census + (now.grouped(groups) - start) * scale, 0)
