"""The districts' method tried on the town's own past, beside plain ratios."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions.districts.register import YEARS_USED, Register
from suikei.evaluation.district_ranges import MEASURES, Spreads, Widths, range_factors
from suikei.methods.axes import nation
from suikei.methods.plain_ratios import plain_projection
from suikei.runs.districts import DistrictRun

COLUMNS = ["level", "measure", "years_ahead", "origins", "error", "plain_error", "coverage"]
FEWEST_CASES = 20  # errors in a class of size
FEWEST_ORIGINS = 2  # one origin's errors share that year's luck
MOST_CLASSES = 4
# Districts take the errors of the latest origins. Earlier ones had less past, and err by more.
LATEST_ORIGINS = 2


class Trial(NamedTuple):
    """One measure, from one origin to one later register. The last figure is the town's."""

    origin: int
    target: int
    ours: Array
    plain: Array
    actual: Array


Trials = dict[tuple[str, int], list[Trial]]  # by measure and years ahead


def try_on_past(register: Register, steps: int) -> Trials:
    """From each earlier register, with only what was known then."""
    trials: Trials = {}
    if register.step != register.published_step:
        return trials
    origins = [first for first, __ in register.pairs() if register.is_counted[first]]
    for origin in origins[:YEARS_USED]:
        for measure, years, trial in _from_origin(register, origin, steps):
            trials.setdefault((measure, years), []).append(trial)
    return trials


def errors_of(trials: Trials) -> Spreads:
    """What ranges are made from, wherever there are enough trials."""
    errors: Spreads = {}
    for measure, years in trials:
        if widths := _widths(trials, measure, years):
            errors.setdefault(measure, {})[str(years)] = widths
    return errors


def scores(trials: Trials) -> pd.DataFrame:
    """Weighted absolute errors in per cent, and how often the ranges that could have been made at
    each origin held."""
    rows = []
    for level, part in (("town", np.s_[-1:]), ("district", np.s_[:-1])):
        for (measure, years), each in sorted(trials.items(), key=lambda item: item[0][1]):
            ours, plain, actual = np.concatenate([np.array(t[2:])[:, part] for t in each], axis=1)
            if not actual.any():
                continue
            held: list[bool] = []
            for trial in each:
                if widths := _widths(trials, measure, years, known_by=trial.origin):
                    sizes, counts = trial.ours[part], trial.actual[part]
                    factors = range_factors(widths, sizes)
                    held += [*((sizes / factors <= counts) & (counts <= sizes * factors))]
            misses = [100 * np.abs(made - actual).sum() / actual.sum() for made in (ours, plain)]
            coverage = 100 * np.mean(held) if held else np.nan
            rows.append([level, measure, years, len(each), *misses, coverage])
    return pd.DataFrame(rows, columns=COLUMNS).round(2)


def _from_origin(register: Register, origin: int, steps: int) -> Iterator[tuple[str, int, Trial]]:
    known = register.at(list(range(origin + 1)))
    targets = {
        t: target
        for t in range(steps)
        if (target := register.later(origin, (t + 1) * register.step))
        and register.is_counted[target]
        and register.is_same_town(origin, target)
    }
    if not targets or all(known.gains_foreigners(*pair) for pair in known.pairs()):
        return
    steps, base, ages = max(targets) + 1, known.counts[-1], np.array(register.ages)
    ours = DistrictRun(known, steps).project().districts
    town, districts = known.steps()
    plain = plain_projection(districts, base, register.ages, steps)
    plain *= ratio(plain_projection(town, nation(base), register.ages, steps), nation(plain))
    for t, target in targets.items():
        actual = register.counts[target] / _foreigners_jump(register, origin, target)
        counts = np.array([ours[t], plain[t], actual]).sum(axis=1)
        counts = np.concatenate(
            [counts[..., register.comparable(origin, target)], nation(counts)], axis=-1
        )
        for measure, (youngest, beyond) in MEASURES[register.step].items():
            sums = counts[:, (ages >= youngest) & (ages < beyond)].sum(axis=1)
            yield measure, (t + 1) * register.step, Trial(origin, target, *sums)


def _foreigners_jump(register: Register, origin: int, target: int) -> float:
    """The town's growth in the step when they joined, over its usual growth. It is no error."""
    if not register.gains_foreigners(origin, target):
        return 1
    totals = register.counts.sum(axis=(1, 2, 3))
    growth = {pair: totals[pair[1]] / totals[pair[0]] for pair in register.pairs()}
    joining = [growth.pop(pair) for pair in list(growth) if register.gains_foreigners(*pair)]
    return float(np.median(joining) / np.median([*growth.values()])) if joining and growth else 1


def _widths(trials: Trials, measure: str, years: int, known_by: float = np.inf) -> Widths | None:
    """For classes of districts by their projected size, and for the town.

    The town's errors over several years overlap, and are too few to show how far it can stray. As
    the same ratios serve every step, the first step's miss may be made again in each.
    """
    step = min(ahead for __, ahead in trials)
    known, firsts = (
        [trial for trial in trials[measure, ahead] if trial.target <= known_by]
        for ahead in (years, step)
    )
    if len(known) < FEWEST_ORIGINS:
        return None
    towns = [np.array([(t.ours[-1], t.actual[-1]) for t in each]).T for each in (known, firsts)]
    classes = _classes(known)
    sizes = np.maximum.accumulate([max(np.median(made), 1) for made, __ in (*classes, towns[0])])
    of_town = max(_width(*towns[0]), years / step * _width(*towns[1]) if firsts else 0)
    return Widths(sizes=sizes.tolist(), widths=[*(_width(*each) for each in classes), of_town])


def _classes(trials: list[Trial]) -> list[Array]:
    """Districts' projected and actual sizes. A town of few districts needs more origins."""
    cases = np.empty((2, 0))
    for used, trial in enumerate(sorted(trials, key=lambda trial: -trial.origin), 1):
        cases = np.c_[cases, np.array([trial.ours, trial.actual])[:, :-1]]
        cases = cases[:, cases[0] >= 1]
        if used >= LATEST_ORIGINS and cases.shape[1] >= FEWEST_CASES:
            break
    count = min(max(cases.shape[1] // FEWEST_CASES, 1), MOST_CLASSES)
    return np.array_split(cases[:, np.argsort(cases[0])], count, axis=1) if cases.size else []


def _width(made: Array, found: Array) -> float:
    """The next error exceeds the k-th of n with a chance of 1 - k / (n + 1)."""
    misses = np.abs(np.log(np.maximum(found, 0.5) / np.maximum(made, 0.5)))
    return float(np.quantile(misses, 0.8, method="weibull"))
