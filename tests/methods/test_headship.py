import numpy as np
import pytest

from suikei.methods import headship
from suikei.methods.headship import AGES

SHAPE = (2, len(AGES), 6)


def world(seed):
    random = np.random.default_rng(seed)
    return random.normal(-1.5, 0.7, (2, *SHAPE)), random.uniform(10, 5000, SHAPE), random


def test_heads_by_hand():
    """A fifth live alone, and a quarter of the other 80 head a household. No child does."""
    people = np.zeros((2, len(AGES), 1))
    people[0, [0, AGES.index(40), AGES.index(65), AGES.index(80)]] = 100
    odds = np.log([1 / 4, 1 / 3])[:, None, None, None] + np.zeros(people.shape)
    counts = headship.counts_of(headship.heads_of(odds, people))
    assert counts[:, 0] == pytest.approx([120, 60, 40, 20])


@pytest.mark.parametrize("seed", range(5))
def test_whatever_is_added_to_the_odds_the_heads_fit_the_people(seed):
    odds, people, random = world(seed)
    heads = headship.heads_of(odds + random.normal(0, 20, odds.shape), people)
    assert (heads >= 0).all() and (heads.sum(axis=0) <= people + 1e-9).all()
    assert ((heads[0] + 2 * heads[1]).sum(axis=(0, 1)) <= people.sum(axis=(0, 1)) + 1e-6).all()


@pytest.mark.parametrize("seed", range(5))
def test_regions_meet_their_own_counts_and_the_others_make_up_their_parents(seed):
    odds, people, random = world(seed)
    true = headship.counts_of(headship.heads_of(odds + random.normal(0, 0.3, odds.shape), people))
    counts, parents = true.copy(), np.array([0, 0, 0, 1, 1, 1])
    counts[:, [1, 2, 5]] = counts[3] = np.nan
    totals = np.add.reduceat(true, [0, 3], axis=1)
    fitted = headship.fitted(odds, people, counts, parents, totals)
    found = headship.counts_of(headship.heads_of(fitted, people))
    np.testing.assert_allclose(found[:3, [0, 3, 4]], true[:3, [0, 3, 4]], atol=1e-5)
    np.testing.assert_allclose(np.add.reduceat(found, [0, 3], axis=1), totals, atol=1e-4)


def test_the_trend_is_damped_only_after_five_years():
    years = [headship.years_of_trend(ahead, 0.5) for ahead in (0, 3, 5, 7, 10, 20)]
    assert years == [0, 3, 5, 6, 7.5, 9.375]


def test_each_cause_alone_gets_the_whole_change():
    """Two ages, with rates of 0.2 and 0.6."""
    people = np.array([[100, 100], [150, 150], [50, 150], [100, 100.0]])[:, None, :, None]
    rates = np.array([[0.2, 0.6]] * 3 + [[0.3, 0.6]])[:, None, :, None]
    changes = headship.change_by_cause(people * rates, people)[..., 0]
    np.testing.assert_allclose(changes, [[0, 0, 0], [40, 0, 0], [0, 20, 0], [0, 0, 10]], atol=1e-9)
