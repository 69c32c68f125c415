import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.methods import fertility_by_nationality as ipss

AGES = np.arange(15, 50)


def bell(mean, spread, level):
    shape = np.exp(-(((AGES + 0.5 - mean) / spread) ** 2) / 2)
    return level * shape / shape.sum()


def test_moments_take_each_age_at_its_middle():
    assert ipss.moments(np.array([0.3, 0, 0.1]), np.array([20, 21, 22])) == pytest.approx(
        (21, 0.75**0.5, 0.4)
    )


def test_step_2_adds_the_change_in_mean_and_multiplies_spread_and_level():
    japanese = np.array([bell(30, 3, 1.5), bell(32, 3.6, 1.2)])
    foreign = ipss.foreign_rates(bell(28, 2.5, 0.8), japanese[0], japanese, AGES)
    assert_allclose(foreign[0], bell(28, 2.5, 0.8), atol=1e-9)
    assert_allclose(foreign[1], bell(30, 3, 0.64), atol=1e-3)
    assert_allclose(np.array(ipss.moments(foreign[1], AGES)), [30, 3, 0.64], rtol=1e-4)


def test_a_schedule_fades_to_nothing_within_a_year_beyond_its_ages():
    ages, standard = np.arange(20, 25), np.array([4, 4, 4, 4, 4.0])
    narrower = np.array([2, 4, 4, 4, 2.0])  # stretched by 0.8, the ends fall half a year beyond
    wanted = np.array(ipss.moments(narrower, ages))[:, None]
    assert_allclose(ipss.with_moments(standard, ages, *wanted)[0], narrower, rtol=1e-5)


def test_no_foreign_fertility_stays_none():
    japanese = np.array([bell(30, 3, 1.5)] * 2)
    foreign = ipss.foreign_rates(np.zeros(35), japanese[0], japanese, AGES)
    assert foreign.tolist() == [[0] * 35] * 2


def test_step_3_counts_the_babies_who_are_not_japanese():
    women = np.array([[100, 300], [50, 0]])
    births = ipss.foreign_births(np.array([0.1, 0.2]), np.array([0.25, 0.4]), women)
    assert births == pytest.approx(0.75 * 0.1 * 400 + 0.6 * 0.2 * 50)


def test_step_4_is_japanese_babies_over_japanese_women():
    vital = (0.08 * 1000 + 0.3 * 0.05 * 200) / 1000
    assert ipss.vital_rates(0.08, 0.05, 0.3, 200 / 1000) == pytest.approx(vital)
    assert ipss.japanese_rates(vital, 0.05, 0.3, 200 / 1000) == pytest.approx(0.08)
    assert ipss.japanese_rates(0.001, 0.05, 0.3, 200 / 1000) == 0
