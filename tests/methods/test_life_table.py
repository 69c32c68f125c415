import numpy as np
import pytest
from numpy.testing import assert_allclose

import small_country as country
from suikei.errors import InputError
from suikei.methods import life_table

QX = np.array([[0.1, 0.2], [0.2, 0.5], [0.5, 0.1], [0.25, 0.8]])  # (age, region)
LIVED = np.array([[0.915, 0.83], [0.81, 0.6], [0.54, 0.38], [1.26, 0.27]])  # worked by hand
STANDARD = 1 - np.exp(-country.hazard(2020))[..., None]


def from_odds(odds):
    return (odds / (1 + odds))[:, None]


def test_the_columns_of_a_table_worked_by_hand():
    alive = np.array([[1, 1], [0.9, 0.8], [0.72, 0.4], [0.36, 0.36]])
    died = np.array([[0.1, 0.2], [0.18, 0.4], [0.36, 0.04], [0.36, 0.36]])
    assert_allclose(life_table.survivors(QX), alive)
    assert_allclose(life_table.person_years(QX), LIVED)
    assert_allclose(life_table.death_rates(QX), died / LIVED)
    assert_allclose(life_table.death_probabilities(died / LIVED), QX)


def test_life_expectancy_is_summed_over_ages():
    assert_allclose(
        life_table.life_expectancy(np.array([QX, QX[:, ::-1]])), [[3.525, 2.08], [2.08, 3.525]]
    )


def test_nobody_is_certain_to_die():
    assert life_table.death_probabilities(np.full((2, 1), 50.0)).tolist() == [[0.95], [0.95]]


def test_survival_ratios_of_births_of_closed_groups_and_of_the_open_one():
    a, b, c, d = LIVED
    assert_allclose(life_table.survival_ratios(QX, 1, 4), [a, b / a, c / b, d / (c + d)])
    assert_allclose(life_table.survival_ratios(QX, 2, 2), [(a + b) / 2, (c + d) / (a + b + c + d)])
    assert_allclose(life_table.survival_ratios(np.full((106, 1), 0.02), 5, 18)[2:], 0.98**5)


@pytest.mark.parametrize(("growth", "kept"), [(1.1, 1.1), (1.3, 1.2), (0.9, 1)])
@pytest.mark.parametrize("has_open_row", [False, True])
def test_a_short_table_goes_on_as_its_last_ten_years_odds_grew(growth, kept, has_open_row):
    odds = 0.1 * growth ** np.arange(-14.0, 1)
    odds[[3, 5, 13]] *= 1.5  # only the last age and the tenth before it count
    given = np.r_[from_odds(odds), np.ones((int(has_open_row), 1))]
    later = from_odds(0.1 * kept ** np.arange(1, 17))[:, 0]  # 15 to 30
    alive, years = 1, 0
    for q in later[5:-1]:
        alive, years = alive * (1 - q), years + alive
    expected = np.r_[from_odds(odds)[:, 0], later[:5], 1 / (years + alive / later[-1])]
    assert_allclose(life_table.close(given, 20)[:, 0], expected)


def test_a_table_of_the_right_length_is_kept_and_a_longer_one_folded():
    assert_allclose(life_table.close(STANDARD, 105), STANDARD)
    assert life_table.close(np.full((12, 1), 0.99), 11).tolist() == [[0.95]] * 12
    assert_allclose(life_table.close(np.full((12, 1), 0.99), 14), 0.95)
    folded = life_table.close(STANDARD, 80)
    assert_allclose(folded[:, :80], STANDARD[:, :80])
    assert_allclose(
        life_table.life_expectancy(folded), life_table.life_expectancy(STANDARD), atol=0.01
    )


def test_brass_reaches_each_life_expectancy_by_one_shift_of_the_logits():
    targets = np.array([[45.0, 81, 95], [70, 88, life_table.life_expectancy(STANDARD)[1, 0]]])
    moved = life_table.brass_shift(STANDARD, targets)
    assert_allclose(life_table.life_expectancy(moved), targets, rtol=0, atol=1e-6)
    logits = [np.log(1 / np.cumprod(1 - qx, axis=1) - 1) for qx in (moved, STANDARD)]
    assert np.ptp(logits[0] - logits[1], axis=1).max() < 1e-8


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_life_expectancy_that_no_table_has_is_refused():
    with pytest.raises(InputError, match=r"-5\.0 to 80\.0"):
        life_table.brass_shift(STANDARD, np.array([[-5.0], [80]]))


def test_each_regions_level_gives_its_share_of_the_deaths_that_the_standard_expects():
    people = np.random.default_rng(0).uniform(50, 150, (2, 106, 3)) * life_table.survivors(STANDARD)
    deaths = np.array([[30, 36, 34], [7, 6, 7.0]])
    tables = life_table.brass_shift(STANDARD, life_table.level_of_deaths(STANDARD, people, deaths))
    total = (people * life_table.death_rates(STANDARD)).sum(axis=(1, 2))[:, None]
    assert_allclose(
        (people * life_table.death_rates(tables)).sum(axis=1),
        total * deaths / [[100], [20]],
        rtol=1e-5,
    )
