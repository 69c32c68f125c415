import numpy as np
from numpy.testing import assert_allclose

from suikei.methods.unknowns import ByAge, allot_ages, fit_foreigners, trusted

AGES, GROUPS = [0, 1, 2, 3], [0, 2]
SEED = np.random.default_rng(0).uniform(10, 99, (2, 4, 3))
TRUTH = SEED * np.array([[1, 1, 3, 3], [2, 2, 0.5, 0.5]])[..., None] * [1, 0.4, 2]
BY_AGE = ByAge(GROUPS, TRUTH.reshape(2, 2, 6).sum(axis=-1, keepdims=True))
BY_REGION = TRUTH.sum(axis=1, keepdims=True)


def test_a_published_figure_counts_by_its_precision():
    published, estimate = np.array([200, -900, 50.0]), np.array([100, 100, 0.0])
    assert_allclose(trusted(published, estimate, 40), [100 + 100 * 900 / 2500, 0, 0])
    assert_allclose(trusted(published, estimate, 0), [200, 0, 50])


def test_unknown_ages_meet_the_nations_ages_and_each_regions_total():
    assert_allclose(allot_ages(BY_REGION, SEED, AGES, BY_AGE), TRUTH)


def test_foreigners_meet_whichever_margins_there_are():
    room = np.full_like(SEED, 1e4)
    assert_allclose(fit_foreigners(SEED, room, AGES, BY_AGE, BY_REGION), TRUTH)
    assert_allclose(fit_foreigners(SEED, room, AGES, None, None), SEED)
    assert_allclose(
        fit_foreigners(SEED, room, AGES, None, 3 * SEED.sum(1, keepdims=True)), 3 * SEED
    )
    doubled = ByAge(AGES, 2 * SEED.sum(axis=-1, keepdims=True))
    assert_allclose(fit_foreigners(SEED, room, AGES, doubled, None), 2 * SEED)


def test_no_cell_has_more_foreigners_than_people():
    seed, everyone = np.array([[[1.0], [1], [2]]]), np.array([[[10.0], [99], [99]]])
    fitted = fit_foreigners(seed, everyone, [0, 1, 2], None, np.array([[[100.0]]]))
    assert_allclose(fitted.ravel(), [10, 30, 60])
