import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import drawn, in_fives, older, share
from suikei.assumptions.municipal.rates import relative_rates
from suikei.errors import InputError

BASE, FERTILITY = tiny.base(5, split=False, top=40), drawn(0, 0.3, 9, 1)
PAST = [drawn(80, 120, 1, 2, 9, 3, seed=seed) * [1, 3, 0.5] for seed in range(4)]  # latest first


@pytest.fixture(autouse=True)
def screening_upheavals_alone(monkeypatch):
    for name in ("_UNLIKE_THE_OTHERS", "_UNLIKE_THE_WOMEN"):
        monkeypatch.setattr(f"suikei.assumptions.municipal.shocks.{name}", 9)


def rates(past, **towns):
    return relative_rates(past, FERTILITY, BASE, tiny.settings(municipalities=towns).municipalities)


def one_period(end, start, shrinkage):
    """Cohorts at the prefecture's change, net migrants, children, and the children expected."""
    exposed = share(older(start, end[:, :, 0])) * end.sum(axis=-1, keepdims=True)
    net = (end - exposed) * exposed / (exposed + shrinkage)
    net -= net.sum(axis=-1, keepdims=True) * share(exposed)
    children = end[0, :, 0].sum(axis=0)
    return exposed, net, children, children.sum() * share(FERTILITY[:, 0] @ (start + end)[0, 1])


def test_a_towns_rates_are_its_change_beyond_the_prefectures():
    flows, fertility = rates(PAST, period_weights=[1], shrinkage=30, mobility=0.6)
    exposed, net, children, expected = one_period(*PAST[:2], 30)
    assert_allclose(flows.exposed, exposed)
    assert_allclose(flows.arriving - flows.leaving, net, atol=1e-9)
    assert_allclose(fertility, (children + 30) / (expected + 30))
    pattern = in_fives(tiny.standard_schedule(np.arange(0.5, 45))[:, None])
    usual = 0.6 * exposed * pattern / pattern.max()
    usual[:, :, 0] = 0
    assert_allclose(flows.leaving, np.maximum(usual, -net), atol=1e-9)


def test_periods_are_weighted_as_far_as_the_censuses_go():
    flows, fertility = rates(PAST[:3], period_weights=[3, 1, 5], shrinkage=0)
    latest, earlier = one_period(*PAST[:2], 0), one_period(*PAST[1:3], 0)
    scale = latest[0].sum(axis=-1, keepdims=True) / earlier[0].sum(axis=-1, keepdims=True)
    assert_allclose(
        flows.arriving - flows.leaving, 0.75 * latest[1] + 0.25 * scale * earlier[1], atol=1e-9
    )
    assert_allclose(fertility, (3 * latest[2] + earlier[2]) / (3 * latest[3] + earlier[3]))
    with pytest.raises(InputError, match="fall on no period"):
        rates(PAST[:2], period_weights=[0, 1])


@pytest.mark.parametrize(
    ("growth", "is_left_out"), [(1.51, True), (1 / 1.51, True), (1.49, False), (1 / 1.49, False)]
)
def test_an_evacuation_or_a_return_does_not_touch_the_other_towns(growth, is_left_out):
    end, start = PAST[0].copy(), PAST[1]
    end[..., 2] *= growth * start[..., 2].sum() / end[..., 2].sum()
    flows, fertility = rates([end, start], shrinkage=0)
    towns = slice(2 if is_left_out else 3)
    _, net, children, expected = one_period(end[..., towns], start[..., towns], 0)
    assert_allclose((flows.arriving - flows.leaving)[..., towns], net, atol=1e-9)
    assert_allclose(fertility[towns], children / expected)
    assert fertility[2] == 1 or not is_left_out
