"""Each check passes sound results, and names the fault and its place in spoilt ones."""

import numpy as np
import pytest

import random_worlds as world
from suikei.assumptions.population import Population
from suikei.checks import accounts as checks
from suikei.errors import InputError
from suikei.projection.engine import project
from suikei.runs import results
from suikei.tables.cube import Cube

RNG = np.random.default_rng(0)
METADATA = {"sample": True, "notice": "made up", "credits": ["census"]}
BASE = Population(
    2020,
    ["japanese", "foreign"],
    list(range(0, 40, 5)),
    ["01", "05", "13", "47"],
    world.population(RNG),
    METADATA | {"notes": []},
)
ACCOUNTS = project(BASE.counts, 3, world.constant(world.rates(RNG, BASE.counts)))
POPULATION = results.population_cube(BASE, ACCOUNTS.end)
COMPONENTS = results.components_cube(BASE, ACCOUNTS, is_gross=True)
NATION = Cube(
    COMPONENTS.axes | {"region": ["00"]},
    {name: values.sum(axis=-1, keepdims=True) for name, values in COMPONENTS.values.items()},
)
PLACE = "nationality foreign, sex male, age 15, region 13"


def spoilt(cube, name, change, year=2030):
    values = cube[name].copy()
    cell = (cube.axes["year"].index(year), 1, 0, 3, 2)
    values[cell] = change(values[cell])
    return Cube(cube.axes, cube.values | {name: values})


def faults(gaps):
    with pytest.raises(InputError, match=r"^medium: the results are wrong") as error:
        checks.verdict(gaps, "medium")
    return [line.strip() for line in str(error.value).splitlines()[1:-1]]


def test_sound_results_pass_and_the_largest_gap_is_kept():
    gaps = [
        *checks.of_accounts(POPULATION, spoilt(COMPONENTS, "deaths", lambda n: n + 9e-7)),
        *checks.of_base(POPULATION, BASE.cube()),
        *checks.of_parents(COMPONENTS.select(year=[2025, 2030]), NATION),
    ]
    names = ["finite", "signs", "accounts", "continuity", "base", "nation", "components"]
    assert checks.verdict(gaps, "medium") == [
        {
            "name": name,
            "passed": True,
            "largest_gap": pytest.approx(9e-7 * (name == "accounts"), abs=1e-10),
        }
        for name in names
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("births", ["the components miss the end"]),
        ("deaths", ["the components miss the end"]),
        ("adjustment", ["the components miss the end"]),
        ("in_migrants", ["moves in and out miss net_internal"]),
        ("end", ["the components miss the end", "the end is not the population"]),
        ("start", ["the components miss the end", "the start is not the last population"]),
    ],
)
@pytest.mark.parametrize("size", [2e-6, 2.5])
def test_a_wrong_component_is_named_with_its_place(name, expected, size):
    lines = faults(checks.of_accounts(POPULATION, spoilt(COMPONENTS, name, lambda n: n + size)))
    assert lines == [f"{fault} (by {size:g}) at year 2030, {PLACE}" for fault in expected]


@pytest.mark.parametrize(
    ("name", "value", "fault"),
    [
        ("population", np.nan, "the population is not a number (by 1)"),
        ("population", -1e-9, "the population is negative (by 1)"),
        ("population", -7, "the population is negative (by 7)"),
        ("deaths", np.inf, "deaths is not a number (by 1)"),
        ("deaths", -0.5, "deaths is negative (by 0.5)"),
    ],
)
def test_a_figure_that_cannot_be_is_named(name, value, fault):
    cubes = [
        spoilt(cube, name, lambda _: value) if name in cube.values else cube
        for cube in (POPULATION, COMPONENTS)
    ]
    assert f"{fault} at year 2030, {PLACE}" in faults(checks.of_accounts(*cubes))


def test_an_empty_cell_is_not_negative():
    empty = BASE.counts * (np.arange(4) > 0)
    accounts = project(empty, 1, world.constant(world.rates(RNG, BASE.counts, "net", abroad=False)))
    base = Population(2020, BASE.nationalities, BASE.ages, BASE.regions, empty)
    cubes = results.population_cube(base, accounts.end), results.components_cube(base, accounts)
    assert all(check["passed"] for check in checks.verdict(checks.of_accounts(*cubes), "medium"))


def test_the_first_year_must_be_the_base():
    gaps = checks.of_base(spoilt(POPULATION, "population", lambda n: n - 3, 2020), BASE.cube())
    assert faults(gaps) == [f"the first year is not the base (by 3) at year 2020, {PLACE}"]


@pytest.mark.parametrize("name", ["end", "births", "deaths", "net_international"])
def test_regions_must_add_up_to_what_the_control_has(name):
    wrong = spoilt(COMPONENTS, name, lambda n: n + 3)
    place = PLACE.replace("13", "00")
    assert faults(checks.of_parents(wrong, NATION)) == [
        f"the regions' {name} misses the nation's (by 3) at year 2030, {place}"
    ]
    gaps = checks.of_parents(wrong, Cube(NATION.axes, {name: NATION[name]}))
    assert [gap.name for gap in gaps] == ["nation" if name == "end" else "components"]


def test_towns_must_add_up_to_their_own_prefecture():
    towns = Cube(
        POPULATION.axes | {"region": ["01100", "05201", "13101", "47201", "13102"]},
        {"population": POPULATION["population"][..., [0, 1, 2, 3, 2]] * [1, 1, 0.3, 1, 0.7]},
    )
    (passed,) = checks.verdict(checks.of_parents(towns, POPULATION), "medium")
    assert passed["name"] == "prefectures"
    gaps = checks.of_parents(spoilt(towns, "population", lambda n: n + 4), POPULATION)
    assert faults(gaps) == [
        f"the municipalities miss their prefecture (by 4) at year 2030, {PLACE}"
    ]


def test_results_carry_their_years_and_marks():
    assert POPULATION.axes == {"year": [2020, 2025, 2030, 2035], **BASE.axes}
    net = results.components_cube(BASE, ACCOUNTS)
    assert net.axes == {"year": [2025, 2030, 2035], **BASE.axes}
    assert set(COMPONENTS.values) - set(net.values) == {"in_migrants", "out_migrants"}
    total = results.without_nationality(net)
    assert POPULATION.attrs == net.attrs == total.attrs == METADATA
    assert total.axes == net.axes | {"nationality": ["total"]}
    np.testing.assert_array_equal(total["deaths"], ACCOUNTS.deaths[:, :1] + ACCOUNTS.deaths[:, 1:])
    np.testing.assert_array_equal(results.accounts_of(COMPONENTS), ACCOUNTS)
    np.testing.assert_array_equal(results.accounts_of(net).in_migrants, 0 * ACCOUNTS.end)
