"""Made-up moves between three regions, and the flows that they should give."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.linalg import expm

from assumptions import tiny
from assumptions.tiny import (
    REGIONS,
    SEXES,
    by_age,
    drawn,
    older,
    share,
    table,
)
from suikei.assumptions.internal.build import build_internal
from suikei.assumptions.step_rates import survival

DEATHS, INFLOW = tiny.mortality(), drawn(-20, 90, 5, 2, 106)
BASE, TOTAL = tiny.base(5), tiny.base(5, split=False)


def made_up_moves(base, level=1):
    """(nationality, sex, age, destination, origin), with no three-way pattern."""
    shape = base.counts.shape
    pairs = drawn(50, 400, *shape[:2], 1, 3, 3) * (1 - np.eye(3))
    moves = pairs * drawn(0.3, 1, *shape, 1, seed=1) * drawn(0.3, 1, *shape, seed=2)[..., None, :]
    return level * moves * np.array([1, 0.2])[: shape[0], None, None, None, None]


def tables(moves, base, year=2020, origins=False):
    inputs = {
        "moves_by_age": by_age(
            year,
            base.ages,
            base.nationalities,
            out_migrants=moves.sum(-2),
            in_migrants=moves.sum(-1),
        )
    }
    axes = {"year": [year], "nationality": base.nationalities, "sex": SEXES}
    pairs = table(axes | {"destination": REGIONS, "origin": REGIONS}, migrants=moves.sum(axis=2))
    return inputs | ({"moves_between": pairs} if origins else {})


def built(inputs, base=BASE, **migration):
    settings = tiny.settings(migration={"calibrate": False} | migration)
    return build_internal(inputs, settings, base, DEATHS, tiny.international(net_migrants=INFLOW))


def survivors(people, base):
    return older(people, people[:, :, 0]) * survival(DEATHS, base, REGIONS)[0]


def over_a_step(generators, step):
    """By age: half a step at each group's rates; for babies, the mean over their birthdays."""
    moments, weights = np.polynomial.legendre.leggauss(5)
    babies = sum(
        w / 2 * expm(step * (t + 1) / 2 * generators[0])
        for t, w in zip(moments, weights, strict=True)
    )
    halves = expm(step / 2 * generators)
    return np.array([babies, *(halves[1:] @ halves[:-1])])


def assert_each_region_trades_with_the_rest(flows, leaving, arriving, people, base):
    """`leaving` and `arriving` are a year's moves among `people`."""
    exposed = survivors(people, base)
    assert_allclose(flows["exposed"][0], exposed)
    for cell in {(0, 1), (len(people) - 1, 0)}:
        out = leaving[cell] / people[cell]
        back = arriving[cell] / (people[cell].sum(axis=1, keepdims=True) - people[cell])
        p = np.stack(
            [
                over_a_step(np.array([[-o, b], [o, -b]]).transpose(2, 0, 1), base.step)
                for o, b in zip(out.T, back.T, strict=True)
            ],
            axis=1,
        )
        left, rest = (
            p[..., 1, 0] * exposed[cell],
            exposed[cell].sum(axis=1, keepdims=True) - exposed[cell],
        )
        assert_allclose(flows["out_migrants"][0][cell], left, rtol=1e-6)
        assert_allclose(
            flows["in_migrants"][0][cell],
            share(p[..., 0, 1] * rest) * left.sum(axis=1, keepdims=True),
            rtol=1e-6,
        )


MOVES = made_up_moves(BASE)
GIVEN = tables(MOVES, BASE, origins=True)


BY_AGE, PAIRS = GIVEN["moves_by_age"], GIVEN["moves_between"]
