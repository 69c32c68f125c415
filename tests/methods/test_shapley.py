from itertools import permutations

import numpy as np
from numpy.testing import assert_allclose

from suikei.methods.shapley import shapley_values


def test_a_product_is_split_as_by_hand():
    """2 x 10 becomes 3 x 14: each change counts at the mean of the other factor."""

    def product(taken):
        return np.array((3 if "a" in taken else 2) * (14 if "b" in taken else 10))

    assert shapley_values(["a", "b", "idle"], product) == {"a": 12, "b": 10, "idle": 0}


def test_it_is_the_mean_over_all_orders():
    random, outcomes = np.random.default_rng(1), {}

    def outcome(taken):
        return outcomes.setdefault(frozenset(taken), random.normal(size=3))

    values = shapley_values("abcd", outcome)
    for cause in "abcd":
        earlier = [order[: order.index(cause)] for order in permutations("abcd")]
        effects = [outcome({*taken, cause}) - outcome(taken) for taken in earlier]
        assert_allclose(values[cause], np.mean(effects, axis=0))
    assert_allclose(sum(values.values()), outcome("abcd") - outcome(""))
