import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import drawn, share
from suikei.assumptions.internal.over_time import over_time, stage, transition_matrix
from suikei.errors import InputError
from suikei.tables.cube import Cube

BASE = tiny.base(top=2)
PEOPLE = BASE.counts
MOVES = {
    name: PEOPLE[..., None, :] * drawn(0.02, 0.03, *PEOPLE.shape, 3, seed=seed) * (1 - np.eye(3))
    for seed, name in enumerate(["current", "earlier", "latest", "recent", "target"])
}
OUT = {name: moves.sum(-2) for name, moves in MOVES.items()}
NET = {name: moves.sum(-1) - moves.sum(-2) for name, moves in MOVES.items()}
BETWEEN = Cube({}, {"migrants": 7 * MOVES["current"]})


def stored(*names, is_gross=True, has_origins=True):
    moves = np.array([MOVES[name] for name in names])
    values = {
        "exposed": np.array([PEOPLE] * len(names)),
        "out_migrants": moves.sum(-2),
        "in_migrants": moves.sum(-1),
    }
    return Cube(
        {"stage": list(names)} | BASE.axes,
        values,
        {"is_gross": is_gross, "has_origins": has_origins},
    )


def in_steps(flows, base=BASE, **migration):
    migration = {"model": "pool"} | migration  # whose net flows do not fade by themselves
    at = over_time(flows, BETWEEN, tiny.settings(migration=migration).migration, base)
    return lambda t: at(t, PEOPLE)


def net(internal):
    leaving, arriving = internal.moves(PEOPLE, slice(None))
    return arriving - leaving


def test_the_pattern_by_origin_is_fitted_to_a_stages_margins():
    flows = stage(stored("current", "recent"), "recent", BETWEEN)
    assert_allclose([flows.between.sum(-2), flows.leaving], [OUT["recent"]] * 2)
    assert_allclose(
        [flows.between.sum(-1), flows.arriving], [MOVES["recent"].sum(-1)] * 2, rtol=1e-6
    )


def test_the_transition_matrix_has_destinations_in_rows():
    flows, leaves = stored("current", "recent"), OUT["current"] / PEOPLE
    stays = np.eye(3) * (1 - leaves[..., None, :])
    assert_allclose(
        transition_matrix(flows, BETWEEN),
        stays + MOVES["current"] / PEOPLE[..., None, :],
        atol=1e-4,
    )
    pooled = np.einsum("nsad,nsao->nsado", share(MOVES["current"].sum(-1)), leaves)
    assert_allclose(transition_matrix(flows, None), stays + pooled)


@pytest.mark.parametrize("model", ["rogers", "pool", "biregional", "net", "net_split"])
@pytest.mark.parametrize("step", [1, 5])
def test_the_recent_stage_serves_for_five_years(model, step):
    at = in_steps(stored("current", "recent"), tiny.base(step), model=model)
    assert_allclose(net(at(5 // step - 1)), NET["recent"], atol=1e-5)
    assert_allclose(net(at(5 // step)), NET["current"], atol=1e-5)
    assert (at(0).model.__name__, at(0).rates.between is None) == (model, model != "rogers")


@pytest.mark.parametrize(("step", "t", "periods"), [(1, 0, 0.2), (1, 6, 1.4), (5, 2, 3)])
def test_damping_keeps_its_factor_of_the_net_every_five_years(step, t, periods):
    at = in_steps(stored("current"), tiny.base(step), trend={"method": "damp", "factor": 0.6})
    assert_allclose(net(at(t)), 0.6**periods * NET["current"], atol=1e-9)


def test_a_trend_starts_from_the_last_observed_year():
    flows, nobody = stored("current"), np.zeros(PEOPLE.shape[1::2]).tolist()
    observed = {"year": 2023, "nationality": 0, "weight": 1, "is_observed": True, "net": nobody}
    flows.attrs["stated_years"] = [observed]
    at = in_steps(flows, trend={"method": "damp", "factor": 0.5})
    assert_allclose(net(at(3)), 0.5**0.2 * NET["current"], atol=1e-9)
    with pytest.raises(InputError, match="after 2023"):
        in_steps(flows, trend={"method": "target", "year": 2023})


@pytest.mark.parametrize(("t", "done"), [(0, 0.25), (2, 0.75), (3, 1), (9, 1)])
def test_rates_move_straight_to_a_target_and_stay(t, done):
    trend = {"method": "target", "year": 2024, "factor": 0.2}
    own = in_steps(stored("current", "target"), trend=trend)(t)
    assert_allclose(net(own), (1 - done) * NET["current"] + done * NET["target"], atol=1e-9)
    assert_allclose(
        net(in_steps(stored("current"), trend=trend)(t)),
        (1 - 0.8 * done) * NET["current"],
        atol=1e-9,
    )


@pytest.mark.parametrize(("t", "periods"), [(1, 0.4), (20, 2)])
def test_suzukis_matrix_repeats_the_last_change_up_to_a_year(t, periods):
    at = in_steps(stored("current", "earlier", "latest"), trend={"method": "suzuki", "year": 2030})
    expected = OUT["current"] / PEOPLE * (OUT["latest"] / OUT["earlier"]) ** periods
    assert_allclose(at(t).rates.out_migration, expected)


def test_censuses_alone_serve_the_net_models():
    at = in_steps(stored("current", is_gross=False, has_origins=False), model="net_split")
    assert_allclose(net(at(0)), NET["current"])


@pytest.mark.parametrize(
    ("marks", "migration", "message"),
    [
        ({"has_origins": False}, {"model": "rogers"}, "origin and destination"),
        ({"is_gross": False}, {"model": "pool"}, "is pool.*censuses give only the net"),
        ({}, {"trend": {"method": "suzuki", "year": 2030}}, "compares two periods"),
        ({}, {"trend": {"method": "target", "year": 2020}}, "after 2020, the last year"),
    ],
)
def test_what_the_flows_cannot_serve_says_why(marks, migration, message):
    with pytest.raises(InputError, match=message):
        in_steps(stored("current", "latest", **marks), **migration)


def test_stated_years_replace_their_share_of_the_model_and_added_ones_come_on_top():
    flows, one, more = stored("current"), drawn(-9, 9, 2, 3), drawn(-9, 9, 2, 2, 3, seed=1)
    flows.attrs["stated_years"] = [
        {
            "year": year,
            "nationality": 1,
            "weight": weight,
            "is_observed": weight == 1,
            "net": one.tolist(),
        }
        for year, weight in [(2020, 1), (2021, 1), (2025, 0.5), (2026, 0.25)]
    ]
    at = over_time(flows, None, tiny.settings().migration, tiny.base(5), {2022: more, 2035: more})
    for t, weight, added in [(0, 1.5, more), (1, 0.25, 0), (2, 0, more)]:
        stated = at(t, PEOPLE).stated
        assert_allclose(stated.weight.ravel(), [0, weight / 5])
        assert_allclose(stated.newborn, stated.weight * NET["current"][:, :, :1])
        assert_allclose(
            (stated.newborn + stated.older)[:, :, 0], np.array([0 * one, weight * one]) + added
        )
    assert at(3, PEOPLE).stated is None


def test_a_trend_counts_from_the_census_even_if_the_projection_starts_later():
    flows = stored("current")
    flows.attrs["base_year"] = 2018
    at = in_steps(flows, trend={"method": "target", "year": 2024, "factor": 0})
    assert_allclose(net(at(0)), NET["current"] / 2, atol=1e-9)
