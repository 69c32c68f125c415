"""Hamilton and Perry's projection by cohort change ratios: the baseline of every backtest."""

import numpy as np

from suikei.arrays import Array, ratio
from suikei.methods.axes import AGE, FEMALE, aged, nation

_MOTHERS = range(15, 50)


def cohort_change_ratios(
    before: Array, start: Array, ages: list[int], steps: int, totals: Array | None
) -> Array:
    """The last period's cohort ratios and child-woman ratios, held.

    With `totals`, each step is scaled to them by sex and age.
    """

    def women(population: Array) -> Array:
        return population[FEMALE, np.isin(ages, _MOTHERS)].sum(axis=AGE)

    change, children = ratio(start, aged(before), 1), ratio(start[:, 0], women(start))
    path = [start]
    for t in range(steps):
        population = aged(path[-1]) * change
        population[:, 0] = children * women(population)
        path.append(
            population if totals is None else population * ratio(totals[t], nation(population))
        )
    return np.array(path[1:])
