"""Shapley values: splitting a change among its causes, whatever their order."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import combinations
from math import comb

from suikei.arrays import Array


def shapley_values(
    causes: Sequence[str], outcome: Callable[[frozenset[str]], Array]
) -> dict[str, Array]:
    """What each cause adds to the outcome, on average over all orders of bringing them in.

    They add up to the outcome with every cause, less the outcome with none.
    """
    outcome = cache(outcome)

    def mean_effect(cause: str) -> Array:
        others = [other for other in causes if other != cause]
        effects = [
            (outcome(earlier | {cause}) - outcome(earlier)) / comb(len(others), count)
            for count in range(len(causes))
            for earlier in map(frozenset, combinations(others, count))
        ]
        return sum(effects[1:], effects[0]) / len(causes)

    return {cause: mean_effect(cause) for cause in causes}
