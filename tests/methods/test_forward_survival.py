import numpy as np
import pytest

from suikei.methods.forward_survival import forward_survival


def test_migrants_are_what_the_survivors_leave_over():
    start, survival = np.full((2, 12, 1), 100.0), np.full((2, 12, 1), 0.9)
    end = np.full((2, 12, 1), 90.0)
    end[:, -1] = 180
    end[0, 4] -= 25
    births, deaths, net = forward_survival(start, end, survival)
    assert (births.item(), deaths.item()) == pytest.approx((200, 260))
    assert net[0, 4, 0] == pytest.approx(-25) and np.abs(net).sum() == pytest.approx(25)


def test_children_move_with_women():
    start, end = np.full((2, 12, 1), 100.0), np.full((2, 12, 1), 100.0)
    end[1, 5] += 300  # now 400 children to 1,500 women, over both censuses
    net = forward_survival(start, end, np.ones((2, 12, 1))).net_migration
    np.testing.assert_allclose(net[:, 0, 0], 300 * 400 / 1500 / 4)


@pytest.mark.parametrize("seed", range(5))
def test_the_parts_add_up_to_the_change(seed):
    random = np.random.default_rng(seed)
    start, end = random.uniform(0, 99, (2, 2, 18, 6)) * (random.random((2, 1, 1, 6)) > 0.2)
    births, deaths, net = forward_survival(start, end, random.uniform(0.5, 1, (2, 18, 1)))
    np.testing.assert_allclose(births - deaths + net.sum((0, 1)), (end - start).sum((0, 1)))
    assert births.min() >= 0 and deaths.min() >= 0
