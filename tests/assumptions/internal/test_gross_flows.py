"""From published moves to one step's flows, with no calibration."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from assumptions import tiny
from assumptions.tiny import (
    BOTH,
    REGIONS,
    SEXES,
    by_age,
    drawn,
    in_fives,
    joined,
    older,
    said,
    share,
    table,
)
from suikei.assumptions.internal.build import build_internal
from suikei.assumptions.internal.gross_flows import from_counts
from suikei.assumptions.internal.published_moves import Counts, estimate_flows
from suikei.assumptions.step_rates import survival
from suikei.errors import InputError
from suikei.methods.rogers_castro import curve
from suikei.tables.tidy import to_array

DEATHS, INFLOW = tiny.mortality(), drawn(-20, 90, 5, 2, 106)
BASE, TOTAL = tiny.base(5), tiny.base(5, split=False)


@pytest.fixture(autouse=True)
def without_pooling(request, monkeypatch):
    if "few_people" not in request.node.name:
        monkeypatch.setattr("suikei.assumptions.internal.gross_flows._FEW_PEOPLE", 1e-9)


def test_a_few_people_who_all_left_do_not_make_leaving_certain():
    people, moves = BASE.counts.copy(), made_up_moves(BASE)
    people[1, 1, 3, 0], leaving = 5, moves.sum(-2)
    leaving[1, 1, 3, 0] = 5
    counts = Counts(2020, BASE.ages, leaving, moves.sum(-1))
    rates = from_counts(counts, None, people, BASE, tiny.settings().migration).out_migration
    assert rates[1, 1, 3, 0] < 0.1 + rates[1, 1, 3, 1:].max()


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


@pytest.mark.parametrize(("step", "year"), [(5, 2020), (5, 2018), (5, 2022), (1, 2019), (1, 2021)])
def test_without_origins_moves_near_the_base_are_rates_of_its_people(step, year, notes):
    base = tiny.base(step, top=20)
    moves = made_up_moves(base)
    inputs = tables(moves, base, year)
    earlier = tables(2 * moves, base, 2010)["moves_by_age"]
    flows, between = built({"moves_by_age": joined(earlier, inputs["moves_by_age"])}, base)
    assert (flows.axes, between, notes) == ({"stage": ["current"]} | base.axes, None, [])
    assert flows.attrs == {"base_year": 2020, "is_gross": True, "has_origins": False}
    assert_each_region_trades_with_the_rest(flows, moves.sum(-2), moves.sum(-1), base.counts, base)


def test_with_origins_every_pair_has_its_rate(notes):
    flows, between = built(GIVEN)
    assert flows.attrs == {"base_year": 2020, "is_gross": True, "has_origins": True}
    assert between.axes == {
        "nationality": BOTH,
        "sex": SEXES,
        "age": BASE.ages,
        "destination": REGIONS,
        "origin": REGIONS,
    }
    for cell in [(0, 1), (1, 0)]:
        rates = (MOVES[cell] - np.eye(3) * MOVES[cell].sum(axis=1)[:, None]) / BASE.counts[cell][
            :, None
        ]
        moved = (
            over_a_step(rates, 5) * (1 - np.eye(3)) * survivors(BASE.counts, BASE)[cell][:, None]
        )
        assert_allclose(between["migrants"][cell], moved, rtol=0.002)
        assert_allclose(flows["out_migrants"][0][cell], moved.sum(axis=1), rtol=0.002)
        assert_allclose(flows["in_migrants"][0][cell], moved.sum(axis=2), rtol=0.002)
    assert said(notes, "meet the age margins within 0.0")


@pytest.mark.parametrize(("step", "year"), [(5, 2023), (5, 2030), (1, 2022), (1, 2027)])
def test_later_moves_are_rates_of_the_base_aged_forward(step, year, notes):
    base = tiny.base(step, top=20)
    moves = made_up_moves(base)
    moves[1, 0, 2, 1, 2] = 900  # more than live there
    yearly = step * (moves.sum(-1) - moves.sum(-2))
    net = yearly / 2
    net[:, :, 1:] += yearly[:, :, :-1] / 2
    arrivals = np.zeros((5 // step, 2, len(base.ages), 1))
    for t, age in np.ndindex(5, 106):
        arrivals[t // step, :, min(age + step - 1 - t % step, 20) // step, 0] += INFLOW[t, :, age]
    people = base.counts
    for t in range(round((year - 2020) / step)):
        alive = survivors(people, base)
        people = alive + net
        people[1] += np.maximum(arrivals[min(t, len(arrivals) - 1)], 0) * tiny.INFLOW_SHARE
        people = np.maximum(people, alive / 2)
    assert_allclose(
        built(tables(moves, base, year), base)[0]["exposed"][0], survivors(people, base)
    )
    assert said(notes, f"aged forward to {year}")


@pytest.mark.parametrize(("year", "census"), [(2017, 2015), (2008, 2010)])
def test_earlier_moves_are_rates_of_the_nearest_census(year, census):
    inputs, people = tables(MOVES, BASE, year), drawn(5e3, 9e3, 1, 2, 13, 3)
    with pytest.raises(
        InputError, match=f"given.csv: .*population of {year}. Give the {census} census"
    ):
        built(inputs)
    flows = built(inputs | {"history": by_age(census, BASE.ages, population=people)})[0]
    assert_each_region_trades_with_the_rest(
        flows, MOVES.sum(-2), MOVES.sum(-1), people * share(BASE.counts, 0), BASE
    )


def test_a_target_is_a_stage_of_its_own():
    target = tables(2 * MOVES, BASE)["moves_by_age"]
    flows = built(tables(MOVES, BASE) | {"moves_target": target})[0]
    assert flows.axes["stage"] == ["current", "target"]
    assert_allclose(flows["in_migrants"][1], built({"moves_by_age": target})[0]["in_migrants"][0])


def test_five_year_transitions_are_a_five_year_steps_flows_as_they_stand():
    flows, between = built(GIVEN, counts="transitions")
    assert_allclose(flows["exposed"][0], BASE.counts - MOVES.sum(-1) + MOVES.sum(-2))
    assert_allclose(
        [flows["out_migrants"][0], flows["in_migrants"][0]], [MOVES.sum(-2), MOVES.sum(-1)]
    )
    assert_allclose(between["migrants"], MOVES, atol=0.05)
    with pytest.raises(InputError, match="need the population of 2021"):
        built(
            tables(MOVES, BASE, 2021) | {"history": by_age(2015, [0, 5], population=1)},
            counts="transitions",
        )


def test_an_open_group_of_transitions_is_split_as_its_people_are():
    rows = by_age(2020, [0, 5], out_migrants=[10, 20, 30], in_migrants=[30.2, 20.1, 10])
    flows, between = built({"moves_by_age": rows}, TOTAL, counts="transitions")
    assert between is None
    assert_allclose(
        flows["out_migrants"][0, :, :, 1:], share(TOTAL.counts[:, :, 1:], 2) * [10, 20, 30]
    )
    assert_allclose(flows["in_migrants"].sum(axis=-1), flows["out_migrants"].sum(axis=-1))


def test_no_more_can_arrive_than_the_census_counts_but_for_rounding():
    moves = MOVES.copy()
    moves[1, 0, 3, 2] = BASE.counts[1, 0, 3, 2] + 0.9, 0, 0
    flows = built(tables(moves, BASE), counts="transitions")[0]
    assert flows["exposed"][0, 1, 0, 3, 2] == pytest.approx(moves[1, 0, 3, :, 2].sum())
    moves[1, 0, 3, 2, 0] += 0.2
    with pytest.raises(InputError, match="More people arrive in some region by 2020"):
        built(tables(moves, BASE), counts="transitions")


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


def test_an_open_group_of_moves_gives_its_rate_to_every_age_in_it():
    counts = Counts(2020, [0, 5], MOVES.sum(-2)[:, :, :2], MOVES.sum(-1)[:, :, :2])
    rates = from_counts(counts, None, BASE.counts, BASE, migration()).out_migration
    assert_allclose(rates[:, :, 9], counts.leaving[:, :, 1] / BASE.counts[:, :, 1:].sum(axis=2))


OUT = drawn(500, 900, 2, 3)
INTO = share(drawn(1, 2, 2, 3, seed=1)) * OUT.sum(axis=1, keepdims=True)


def yearly_totals(nationality, levels):
    axes = {"year": list(levels), "nationality": [nationality], "sex": SEXES, "region": REGIONS}
    level = np.reshape(list(levels.values()), (-1, 1, 1, 1))
    return table(axes, out_migrants=level * OUT, in_migrants=level * INTO)


@pytest.mark.parametrize(
    ("base", "history", "levels"),
    [
        (TOTAL, {"total": {2015: 9, 2016: 1, 2017: 2, 2018: 3, 2019: 4, 2020: 6, 2021: 9}}, [3.2]),
        (TOTAL, {"japanese": {2019: 1, 2020: 2}, "total": {2020: 3}}, [2]),
        (TOTAL, {"total": {2022: 2, 2023: 5}}, [2]),
        (BASE, {"japanese": {2020: 2}, "foreign": {2020: 0.3}, "total": {2020: 9}}, [2, 0.3]),
        (BASE, {"japanese": {2019: 2, 2020: 2}, "total": {2018: 9, 2019: 1, 2020: 2.5}}, [2, 0.25]),
        (BASE, {"japanese": {2020: 2}}, [2, None]),
    ],
)
def test_totals_alone_get_the_standard_ages(base, history, levels, notes):
    rows = joined(*(yearly_totals(*part) for part in history.items()))
    flows = built({"history": rows}, base, concentration=1.5)[0]
    pattern = in_fives(tiny.standard_schedule(np.arange(0.5, 65))[:, None] ** 1.5)
    movers = base.counts * pattern
    by_sex = movers.sum(axis=2)
    scales = np.array([np.full((2, 3), n) if n else 2 * by_sex[1] / by_sex[0] for n in levels])
    leaving = (scales * OUT)[:, :, None] * share(movers, 2)
    arriving = leaving.sum(axis=-1, keepdims=True) * share(scales * INTO)[:, :, None]
    assert_each_region_trades_with_the_rest(flows, leaving, arriving, base.counts, base)
    assert flows.attrs == {"base_year": 2020, "is_gross": True, "has_origins": False}
    assert said(notes, "standard schedule")
    assert said(notes, "rates of the Japanese") == (None in levels)


def test_a_family_gives_each_sex_its_own_ages(notes):
    rows = yearly_totals("total", {2020: 1})
    flows = built({"history": rows}, TOTAL, schedule_family="old_entry", concentration=1)[0]
    published = [  # United Nations, 1992
        [0.0215, 0.105, 0.0691, 0.112, 23.99, 0.391, 0.0028],
        [0.0233, 0.107, 0.0766, 0.1436, 24.132, 0.4003, 0.0036],
    ]
    pattern = curve(np.array(published), np.arange(0.5, 65)).reshape(2, 13, 5).mean(axis=-1)
    leaving = OUT[None, :, None] * share(TOTAL.counts * pattern[..., None], 2)
    arriving = leaving.sum(axis=-1, keepdims=True) * share(INTO)[:, None]
    assert_each_region_trades_with_the_rest(flows, leaving, arriving, TOTAL.counts, TOTAL)
    assert said(notes.fallbacks, "old_entry schedule")


@pytest.mark.parametrize("origins", [False, True])
def test_a_negative_probability_names_its_people(origins):
    moves = MOVES.copy()
    moves[1, 0, 3:5, 1, 2] = 0.8 * BASE.counts[1, 0, 3:5, 2]
    with pytest.raises(InputError, match="foreign males who reach age 20 in region 47"):
        built(tables(moves, BASE, origins=origins), probabilities="period_cohort")


BY_AGE, PAIRS = GIVEN["moves_by_age"], GIVEN["moves_between"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({}, "Migration between regions is unknown"),
        ({"moves_between": PAIRS}, "Migration between regions is unknown"),
        (
            {"moves_by_age": BY_AGE.drop(columns="in_migrants")},
            "given.csv: needs .* japanese and foreign",
        ),
        (
            {"moves_by_age": BY_AGE.assign(in_migrants=BY_AGE["in_migrants"] * 1.011)},
            "given.csv: .* people leave regions but",
        ),
        (GIVEN | {"moves_between": PAIRS.assign(year=2019)}, "given.csv: has no flows of 2020"),
        (
            GIVEN | {"moves_between": PAIRS.query("nationality == 'japanese'")},
            "given.csv: does not tell Japanese",
        ),
    ],
)
def test_what_cannot_be_built_says_why(inputs, message):
    with pytest.raises(InputError, match=message):
        built(inputs)


def test_the_two_tables_may_differ_by_ten_persons_and_one_per_cent():
    counted = MOVES[0, 1, :, :, 2].sum()
    cell = PAIRS.eval(
        "nationality == 'japanese' and sex == 'female' and origin == '47' and destination == '13'"
    )
    allowed = (counted + 10) / 0.99 - counted
    assert built(
        GIVEN | {"moves_between": PAIRS.assign(migrants=PAIRS["migrants"] + cell * (allowed - 0.3))}
    )[1]
    total = counted + allowed + 0.3
    message = f"given.csv: {total:,.0f} japanese females leave region 47, but {counted:,.0f}"
    with pytest.raises(InputError, match=message):
        built(
            GIVEN
            | {"moves_between": PAIRS.assign(migrants=PAIRS["migrants"] + cell * (allowed + 0.3))}
        )
    with pytest.raises(InputError, match="japanese males enter region 01"):
        estimate_flows(PAIRS, BY_AGE.assign(in_migrants=BY_AGE["in_migrants"] * 1.1))


@pytest.mark.parametrize("base", [BASE, TOTAL])
def test_estimated_flows_by_origin_and_age(base, notes):
    moves = made_up_moves(base)
    now, before = tables(moves, base, origins=True), tables(2 * moves, base, 2019, origins=True)
    pairs = joined(before["moves_between"], now["moves_between"])
    within = pairs["origin"] == pairs["destination"]  # moves within a region do not count
    pairs.loc[within, "migrants"] = np.where(pairs.loc[within, "origin"] == "13", np.nan, 500)
    rows = estimate_flows(pairs, joined(before["moves_by_age"], now["moves_by_age"]))
    axes = {"year": [2020], "nationality": base.nationalities, "sex": SEXES, "age": base.ages}
    flows = to_array(rows, "migrants", axes | {"destination": REGIONS, "origin": REGIONS}, 0)
    assert_allclose(flows[0], moves, atol=0.05)
    assert len(rows) == moves.size * 2 // 3
    assert said(notes, f"{2 * len(moves)} flows between regions are empty")


def test_flows_are_estimated_for_everyone_unless_both_tables_have_nationalities():
    everyone = tables(MOVES.sum(axis=0, keepdims=True), TOTAL, origins=True)["moves_between"]
    rows = estimate_flows(everyone.drop(columns="nationality"), BY_AGE)
    assert set(rows["nationality"]) == {"total"}
    assert rows["migrants"].sum() == pytest.approx(MOVES.sum())
    with pytest.raises(
        InputError, match=r"given\.csv: needs in_migrants and out_migrants of everyone"
    ):
        estimate_flows(everyone, BY_AGE.query("nationality == 'foreign'"))
