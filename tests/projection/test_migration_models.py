"""Koike's five models, worked by hand from one table of moves among three regions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from suikei.projection.internal import Internal
from suikei.projection.migration_models import MODELS, Flows, MigrationRates, blend

EVERY_AGE = slice(None)


def cells(values):
    return np.array(values, float)[None, None, None]


def flows(exposed, between):
    between = cells(between)
    return Flows(cells(exposed), between.sum(axis=-2), between.sum(axis=-1), between)


# 30, 40 and 35 leave; 15, 50 and 40 arrive.
PAST = flows([100, 400, 500], [[0, 10, 5], [20, 0, 30], [10, 30, 0]])
NOW = cells([200, 200, 1500])


@pytest.mark.parametrize(
    ("model", "leaving", "arriving"),
    [
        ("rogers", [60, 20, 105], [5 + 15, 40 + 90, 20 + 15]),
        ("pool", [60, 20, 105], [185 * 15 / 105, 185 * 50 / 105, 185 * 40 / 105]),
        ("biregional", [60, 20, 105], [1700 * 15 / 900, 1700 * 50 / 600, 400 * 40 / 500]),
        ("net", [30, 0, 0], [0, 5, 15]),
        ("net_split", [30, 0, 0], [0, 1700 * 10 / 600, 400 * 5 / 500]),
    ],
)
def test_leavers_and_arrivals(model, leaving, arriving):
    moves = Internal(MODELS[model].moves, MigrationRates.of(PAST)).moves(NOW, EVERY_AGE)
    assert_allclose(moves, [cells(leaving), cells(arriving)])
    assert MODELS[model].needs_gross_flows == (moves.leaving * moves.arriving).any()


@pytest.mark.parametrize(
    ("openness", "leaving", "arriving"),
    [
        # The first keeps 20 of the 40 that it lost, and the others get as many fewer.
        ([0.5, 1, 1], [40, 20, 105], [20, 130 * 145 / 165, 35 * 145 / 165]),
        # The second does without its gain of 110, and as many fewer leave the others.
        ([1, 0, 1], [60 * 55 / 165, 20, 105 * 55 / 165], [20, 20, 35]),
    ],
)
@pytest.mark.parametrize("scale", [1, 0.001])
def test_the_open_regions_make_up_for_one_that_closes(openness, leaving, arriving, scale):
    internal = Internal(MODELS["rogers"].moves, MigrationRates.of(PAST))
    moves = internal.moves(scale * NOW, EVERY_AGE, np.array(openness))
    assert_allclose(np.array(moves) / scale, [cells(leaving), cells(arriving)])


def test_a_blend_is_scaled_to_the_first_and_passes_over_empty_cohorts():
    double = flows([1000, 600, 400], [[0, 6, 2], [50, 0, 8], [4, 12, 0]])
    empty = flows([0, 0, 0], np.zeros((3, 3)))
    for part, first, second in zip(
        blend([PAST, double, empty], [3, 1, 5]), PAST, double, strict=True
    ):
        assert_allclose(part, 0.75 * first + 0.25 * second / 2)
    for part, only in zip(blend([empty, double], [3, 1]), double, strict=True):
        assert_allclose(part, only / 2000)
    assert blend([PAST, double._replace(between=None)], [1, 1]).between is None
