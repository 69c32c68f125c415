"""From counts of moves or transitions to rates at single ages."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.internal.made_up import (
    BASE,
    MOVES,
    made_up_moves,
)
from assumptions.tiny import (
    REGIONS,
    drawn,
    in_fives,
    said,
    share,
)
from suikei.assumptions.internal.gross_flows import from_counts
from suikei.assumptions.internal.published_moves import Counts
from suikei.methods.rogers_castro import curve


def test_a_few_people_who_all_left_do_not_make_leaving_certain():
    people, moves = BASE.counts.copy(), made_up_moves(BASE)
    people[1, 1, 3, 0], leaving = 5, moves.sum(-2)
    leaving[1, 1, 3, 0] = 5
    counts = Counts(2020, BASE.ages, leaving, moves.sum(-1))
    rates = from_counts(counts, None, people, BASE, tiny.settings().migration).out_migration
    assert rates[1, 1, 3, 0] < 0.1 + rates[1, 1, 3, 1:].max()


def migration(**values):
    return tiny.settings(migration=values).migration


def two_region_transitions(out, back, people, years):
    """Leavers of each of two regions that yearly rates give, among `people` at the end."""
    moved = (1 - np.exp(-(out + back) * years)) / (out + back)
    p = np.moveaxis(
        [[1 - out * moved, back * moved], [out * moved, 1 - back * moved]], (0, 1), (-2, -1)
    )
    return np.linalg.solve(p, people[..., None])[..., 0] * np.stack(
        [out * moved, back * moved], axis=-1
    )


@pytest.mark.usefixtures("without_pooling")
def test_transitions_give_back_the_yearly_rates_of_two_and_a_half_years_before():
    base = tiny.base(top=12, regions=REGIONS[:2])
    rates = drawn(0.01, 0.06, *base.counts.shape)
    leaving = two_region_transitions(
        rates[..., 0], rates[..., 1], base.counts, np.r_[[2.5] * 5, [5] * 8]
    )
    counts = Counts(2020, base.ages, leaving, leaving[..., ::-1])
    given = from_counts(counts, None, base.counts, base, migration(counts="transitions"))
    two, three = ([min(age + n, 12) for age in range(13)] for n in (2, 3))
    assert_allclose(given.out_migration, (rates[:, :, two] + rates[:, :, three]) / 2)
    assert_allclose(given.arrival_share, share(counts.arriving)[:, :, two])


@pytest.mark.parametrize(
    ("kind", "split"), [("moves", True), ("moves", False), ("transitions", False)]
)
@pytest.mark.usefixtures("without_pooling")
def test_a_groups_moves_sit_at_n_plus_2_5_and_its_transitions_at_n(kind, split, notes):
    base = tiny.base(split=split, top=69, regions=REGIONS[:2])
    groups, people, lag = np.arange(0, 70, 5), in_fives(base.counts), 2.5 * (kind == "transitions")
    known = np.array([0.03, 0.12, 0.06, 0.11, 21, 0.35, 0.004]) * drawn(0.9, 1.1, 2, 2, 2, 7)
    known[1] = known[1, :, :1]  # foreigners have one curve for each sex

    def on_curves(x):
        return curve(known[: 1 + split], x).swapaxes(-1, -2)

    rates = on_curves(groups + 2.5 - lag)
    leaving = rates * people
    if lag:
        leaving = two_region_transitions(rates[..., 0], rates[..., 1], people, np.r_[2.5, [5] * 13])
    counts = Counts(2020, groups.tolist(), leaving, leaving[..., ::-1])
    given = from_counts(counts, None, base.counts, base, migration(counts=kind))
    shape = on_curves(np.maximum(np.arange(70) + 0.5 - lag, 0))
    single = shape * np.repeat(rates * people / in_fives(shape * base.counts), 5, axis=2)
    if lag:
        single = (single[:, :, 2:-1] + single[:, :, 3:]) / 2
    assert_allclose(given.out_migration[:, :, : single.shape[2]], single, rtol=1e-4)
    assert said(notes, f"7 parameters: {4 + 2 * split} of {4 + 2 * split} converged, median E 0.0%")


@pytest.mark.usefixtures("without_pooling")
def test_an_open_group_of_moves_gives_its_rate_to_every_age_in_it():
    counts = Counts(2020, [0, 5], MOVES.sum(-2)[:, :, :2], MOVES.sum(-1)[:, :, :2])
    rates = from_counts(counts, None, BASE.counts, BASE, migration()).out_migration
    assert_allclose(rates[:, :, 9], counts.leaving[:, :, 1] / BASE.counts[:, :, 1:].sum(axis=2))
