"""Districts' trials on their own past, their scores and their ranges, worked out by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from small_register import by_hand, in_five_years, register
from suikei.assumptions.districts.build import build_register
from suikei.evaluation.district_ranges import range_of
from suikei.evaluation.districts import Trial, errors_of, scores, try_on_past
from suikei.methods.plain_ratios import plain_projection
from suikei.runs.districts import DistrictRun

ADULTS = {"total": (0, 100), "40-64": (40, 64), "65+": (65, 100), "75+": (75, 100)}
GROUPS = {
    1: ADULTS | {"0-5": (0, 5), "6-11": (6, 11), "12-14": (12, 14)},
    5: ADULTS | {"0-4": (0, 4), "5-14": (5, 14)},
}


def town_of(years, step=1):
    """Two districts, and a remainder."""
    counts = np.random.default_rng(0).uniform(10, 12, (len(years), 2, 100 // step + 1, 3))
    return by_hand(counts, [f"{year}-04-01" for year in years], step)


def spans(trials, years):
    return [(trial.origin, trial.target) for trial in trials["total", years]]


@pytest.mark.parametrize("step", [1, 5])
def test_a_trial_has_each_comparable_district_and_then_the_town(step):
    town = town_of(range(2015, 2015 + 4 * step, step), step)
    town.boundary[3, 0] = 1
    trials, known = try_on_past(town, 2), town.at([0, 1])
    assert {*trials} == {(name, ahead) for name in GROUPS[step] for ahead in (step, 2 * step)}
    assert spans(trials, step) == [(2, 3), (1, 2)] and spans(trials, 2 * step) == [(1, 3)]
    whole, parts = (
        plain_projection(steps, steps.after[0], town.ages, 2)[1] for steps in known.steps()
    )
    plain = parts * whole / parts.sum(axis=-1, keepdims=True)
    ours = DistrictRun(known, 2).project().districts[1]
    for name, (first, last) in GROUPS[step].items():
        (trial,), ages = trials[name, 2 * step], [first <= age <= last for age in town.ages]
        for found, cells in zip(trial[2:], (ours, plain, town.counts[3]), strict=True):
            assert_allclose(found, [cells[:, ages, 1].sum(), cells[:, ages].sum()])


def test_a_trial_is_between_counted_registers_of_one_town():
    town = town_of(range(2015, 2022))
    town.is_counted[2], town.boundary[5:, -1] = False, 1
    trials = try_on_past(town, 2)
    assert spans(trials, 1) == [(5, 6), (3, 4)] and spans(trials, 2) == [(1, 3)]
    assert len(trials) == 2 * 7


def test_ages_that_were_split_smoothly_are_not_tried():
    assert not try_on_past(build_register(in_five_years(register(range(2015, 2019))))[0], 1)


def test_foreigners_joining_is_no_error_and_is_no_past_to_start_from():
    town = town_of(range(2010, 2015))
    sizes = np.cumprod([1000, 1.01, 1.02, 1.02 * 1.1, 1.05])
    town.counts[:] *= (sizes / town.counts.sum(axis=(1, 2, 3))).reshape(-1, 1, 1, 1)
    found = [trial.actual[-1] for trial in try_on_past(town, 1)["total", 1]]
    assert_allclose(found, [sizes[4], sizes[3] / 1.1, sizes[2]])
    assert not try_on_past(town.at([2, 3, 4]), 1)


def trial(origin, ours, errors, ahead=1):
    ours = np.array(ours, float)
    return Trial(origin, origin + ahead, ours, 1.5 * ours, ours * np.exp(errors))


def test_a_width_is_the_error_that_the_next_exceeds_once_in_five():
    """Of nine, that is the eighth."""
    trials = [trial(t, [100 + t**2], (-1) ** t * (t + 1) / 100) for t in range(9)]
    found = errors_of({("total", 1): trials})["total"]["1"]
    assert found == {"sizes": [116], "widths": [pytest.approx(0.08)]}


def test_nobody_counts_as_half_a_person():
    trials = {
        (name, 1): [Trial(t, t + 1, *np.array([[made], [0], [counted]])) for t in (0, 1)]
        for name, made, counted in (("gone", 4, 0), ("come", 0, 2))
    }
    found = errors_of(trials)
    assert found["gone"]["1"] == {"sizes": [4], "widths": [pytest.approx(np.log(8))]}
    assert found["come"]["1"] == {"sizes": [1], "widths": [pytest.approx(np.log(4))]}


@pytest.mark.parametrize(("own", "width"), [(0.01, 0.06), (0.07, 0.07)])
def test_a_towns_width_is_at_least_its_first_steps_in_each_step(own, width):
    trials = {
        ("total", ahead): [trial(t, [100], error, ahead) for t in (0, 1)]
        for ahead, error in ((5, 0.02), (15, own))
    }
    assert_allclose(errors_of(trials)["total"]["15"]["widths"], [width])


@pytest.mark.parametrize(
    ("districts", "classes", "width"),
    [
        (6, 1, 0.4),
        (9, 1, 0.3),
        (10, 1, 0.2),
        (19, 1, 0.2),
        (20, 2, 0.2),
        (40, 4, 0.2),
        (60, 4, 0.2),
    ],
)
def test_classes_of_twenty_cases_from_the_two_latest_origins_or_more(districts, classes, width):
    """The latest origin erred by 0.1, the one before by 0.2, and so on. One district is empty."""
    sizes = np.arange(districts, 0, -1)
    trials = [trial(t, [*sizes, 0.9, 5000], (5 - t) / 10) for t in range(5)]
    found = errors_of({("total", 1): trials})["total"]["1"]
    middles = [(districts * (2 * k + 1) / classes + 1) / 2 for k in range(classes)]
    assert_allclose(found["sizes"], [*middles, 5000])
    assert_allclose(found["widths"], [width] * classes + [0.48])  # the 4.8th of five


@pytest.mark.parametrize(("size", "width"), [(160, 0.2), (1e4, 0.1), (0.5, 0.6), (16, 0.3)])
def test_a_range_goes_by_the_logarithm_of_size_and_widens_below_the_smallest(size, width):
    errors = {"total": {"3": {"sizes": [16, 1600], "widths": [0.3, 0.1]}}}
    assert_allclose(range_of(errors, "total", size, 3), size * np.exp([-width, width]))
    assert range_of(errors, "75+", size, 3) is None


def test_scores_with_the_ranges_that_each_origin_could_have_made():
    """Origins 2 and 3 have ranges: of 10% for the town, and for districts of 10% and then 20%."""
    counted = [[110, 110, 220], [110, 110, 220], [120, 95, 215], [80, 83, 163]]
    ours = np.array([100, 100, 200])
    each = [Trial(t, t + 1, ours, 2 * ours, np.array(row)) for t, row in enumerate(counted)]
    nobody = [Trial(0, 1, ours, ours, 0 * ours)]
    table = scores({("75+", 2): each[:1], ("75+", 1): nobody, ("total", 1): each})
    assert table.iloc[:, :4].to_numpy().tolist() == [
        [level, *row] for level in ("town", "district") for row in (("total", 1, 4), ("75+", 2, 1))
    ]
    assert [*table][:4] == ["level", "measure", "years_ahead", "origins"]
    assert_allclose(table["error"], [11.25, 9.09, 12.47, 9.09])  # 92 and 102 of 818
    assert_allclose(table["plain_error"], [95.6, 81.82, 95.6, 81.82])  # 782 of 818
    assert_allclose(table["coverage"], [50, np.nan, 25, np.nan])


def test_a_town_whose_first_steps_were_not_yet_known_goes_by_its_own_errors():
    """Only the third origin has a range, of 1%, and it misses by 2%."""
    later = [trial(t, [100], error, 2) for t, error in ((0, 0.01), (1, 0.01), (3, 0.02))]
    table = scores({("total", 1): [trial(5, [100], 0)], ("total", 2): later})
    assert table["coverage"].iloc[-1] == 0
