import numpy as np
from numpy.testing import assert_allclose

from suikei.methods.flows_by_age import flows_by_age


def test_flows_with_no_three_way_pattern_are_recovered_from_their_margins():
    rng = np.random.default_rng(0)
    pairs = 1000 * rng.random((2, 1, 5, 5)) * (1 - np.eye(5))
    truth = pairs * rng.random((2, 4, 5, 1)) * rng.random((2, 4, 1, 5))
    assert_allclose(flows_by_age(truth.sum(1), truth.sum(2), truth.sum(3)), truth, atol=0.1)


def test_where_the_tables_disagree_the_one_by_origin_prevails():
    truth = np.random.default_rng(1).uniform(10, 99, (4, 3, 3)) * (1 - np.eye(3))
    leaving, arriving = truth.sum(1), truth.sum(2)
    flows = flows_by_age(truth.sum(0), leaving * [1.1, 1, 0.8], arriving * [0.9, 1.3, 1])
    assert_allclose(flows.sum(0), truth.sum(0))
    assert_allclose([flows.sum(1), flows.sum(2)], [leaving, arriving], atol=0.02)


def test_movers_whom_the_ages_lack_are_not_lost():
    between = np.array([[0, 2], [4, 0.0]])
    flows = flows_by_age(between, np.array([[1, 0], [3, 0.0]]), np.array([[0, 1], [0, 3.0]]))
    assert_allclose(flows, [[[0, 1], [1, 0]], [[0, 1], [3, 0]]], atol=1e-4)
