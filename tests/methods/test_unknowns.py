import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.methods import unknowns
from suikei.methods.unknowns import Sums

AGES, GROUPS = [0, 1, 2, 3], [0, 2]
SEED = np.random.default_rng(0).uniform(10, 99, (2, 4, 3))
TRUTH = SEED * np.array([[1, 1, 3, 3], [2, 2, 0.5, 0.5]])[..., None] * [1, 0.4, 2]
BY_AGE = Sums(GROUPS, TRUTH.reshape(2, 2, 6).sum(axis=-1, keepdims=True))
BY_REGION = Sums([0], TRUTH.sum(axis=1, keepdims=True))
ROOM, NONE = np.full_like(SEED, 1e4), np.zeros(3)


def test_sums_add_up_the_axes_that_they_do_not_have():
    assert_allclose(BY_AGE.of(TRUTH, AGES), BY_AGE.counts)
    everyone = Sums([0], np.full((1, 1, 1), 3 * SEED.sum()))
    assert_allclose(everyone.scaling(SEED, AGES), 3 * SEED)


def test_a_published_figure_counts_by_its_precision():
    published, estimate = np.array([200, -900, 50.0]), np.array([100, 100, 0.0])
    assert_allclose(unknowns.trusted(published, estimate, 40), [100 + 100 * 900 / 2500, 0, 0])
    assert_allclose(unknowns.trusted(published, estimate, 40, estimate_error=0.4), [150, 0, 0])
    assert_allclose(unknowns.trusted(published, estimate, 0), [200, 0, 50])


def test_unknown_ages_meet_the_nations_ages_and_each_regions_total():
    assert_allclose(unknowns.allot_ages(BY_REGION.counts, SEED, AGES, [BY_AGE]), TRUTH)
    assert_allclose(unknowns.allot_ages(2 * SEED.sum(1, keepdims=True), SEED, AGES, []), 2 * SEED)


@pytest.mark.parametrize("odds", [0.02, 1, 4, 800])
def test_the_doubtful_have_a_multiple_of_their_peers_odds(odds):
    parts = np.array([5, 7.0]), np.array([100, 40.0]), np.array([0.2, 0.5])
    foreign = np.array([5 + 100 * odds / (odds + 4), 7 + 40 * odds / (odds + 1)])
    assert_allclose(unknowns.foreign_by_odds(*parts, odds), foreign)
    assert unknowns.odds_for(foreign.sum(), *parts) == pytest.approx(odds, rel=0.01)


def test_foreigners_meet_whichever_margins_there_are():
    assert_allclose(unknowns.fit_foreigners(SEED, ROOM, NONE, AGES, [BY_AGE, BY_REGION]), TRUTH)
    assert_allclose(unknowns.fit_foreigners(SEED, ROOM, NONE, AGES, []), SEED)


def test_no_cell_is_over_its_most_and_no_region_under_its_fewest():
    seed, most = np.array([[[1.0], [1], [2]]]), np.array([[[10.0], [99], [99]]])
    total = [Sums([0], np.array([[[100.0]]]))]
    assert_allclose(
        unknowns.fit_foreigners(seed, most, NONE[:1], AGES[:3], total).ravel(), [10, 30, 60]
    )
    room = np.array([9 / 10, 98 / 99, 2 * 97 / 99])  # foreigners times the share who are not
    raised = unknowns.fit_foreigners(seed, most, np.array([7.0]), AGES[:3], [])
    assert_allclose(raised.ravel(), seed.ravel() + 3 * room / room.sum())
