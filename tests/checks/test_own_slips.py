"""Slips in official projections, towns' tables, scenarios' names and aims, which the rest of the
data can tell."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from checks.figures import messages, named
from checks.test_assumed import ASSUMED
from checks.test_shown_tables import AGES, TOWNS
from suikei.assumptions.base.census import Census
from suikei.assumptions.municipal.register import read_growth
from suikei.assumptions.municipal.register_checks import warn_of_level, warn_of_odd_flows
from suikei.assumptions.municipal.swaps import warn_of_swaps
from suikei.checks.levers import check_goal
from suikei.checks.scenario_names import check_named_settings, check_scenario_name, sides_in
from suikei.checks.series import check_series
from suikei.checks.settings import check_vision_fertility
from suikei.checks.shown_tables import check_shown_tables
from suikei.errors import InputError
from suikei.settings.parse import validate
from suikei.settings.vision import VisionSettings
from suikei.tables.geography import PREFECTURES
from suikei.tables.tidy import SEXES, to_table

COURSE = [304_038, 290_001, 276_000, 262_000, 248_000, 234_000]


def says(lines, part):
    """One message, which has that part; or none."""
    return [part in line for line in lines] == [True] * bool(part)


@pytest.mark.parametrize(
    ("first", "totals", "part"),
    [
        (2020, COURSE, ""),
        (2020, np.round(COURSE, -3), ""),
        (2025, COURSE[1:], ""),
        (2025, COURSE, "for 2025, 304,038, is its census of 2020"),
        (2025, np.round(COURSE, -3), "is its census of 2020"),
        (2020, COURSE[1:], "starts with 290,001 in 2020, but its census has 304,038"),
        (2025, np.multiply(COURSE[1:], 0.9), "but our base has 290,000"),
        (2020, [*COURSE[:4], 258_000, 234_000], "to 2040, and by -9.3%"),
        (2020, [*COURSE[:5], 248_000], "by +0.0% in the next five"),
    ],
)
def test_an_official_projection_starts_from_its_census_and_runs_smoothly(first, totals, part):
    towns = {"region": TOWNS[:3]}
    census = to_table(
        {"year": [2020], "sex": SEXES, "age": AGES} | towns, population=304_038 / (2 * len(AGES))
    )
    years = list(range(first, first + 5 * len(totals), 5))
    official = named("a.csv", {"year": years, "region": TOWNS[:1]}, population=np.c_[totals])
    inputs = {"municipal_census": census, "official_latest": official}
    base = pd.DataFrame(290_000.0, [2025], TOWNS[:3])
    assert says(messages(lambda judge: check_shown_tables(inputs, judge, None, base)), part)


@pytest.mark.parametrize(("each", "part"), [(100, ""), (105, "over Japan's row is 1.050 (2025)")])
def test_the_prefectures_births_add_up_to_japans(each, part):
    axes = {"year": [2025], "region": ["00", *PREFECTURES]}
    inputs = {"vital_statistics": named("a.csv", axes, births=[4700, *[each] * 47])}
    census = Census(2025, [0], PREFECTURES, np.ones((2, 1, 47)), np.zeros((2, 1, 47)))
    assert says(messages(lambda judge: check_series(inputs, census, judge)), part)


@pytest.mark.parametrize("year", [2010, 2020])
@pytest.mark.parametrize(
    ("slip", "part"),
    [
        (lambda town: town, ""),
        (lambda town: town[::-1], "sexes"),
        (lambda town: np.roll(town, 1, axis=1), "one age group off"),
        (lambda town: np.roll(town, -1, axis=1), "one age group off"),
        (lambda town: town * np.where(np.arange(town.size) == 10, 10, 1).reshape(2, -1), "digit"),
    ],
)
def test_a_slip_in_one_towns_census_is_named_with_its_year(year, slip, part):
    random = np.random.default_rng(0)
    cohorts, tables = random.uniform(1600, 2400, (2, len(AGES), 8)), {}
    for each in range(2000, 2025, 5):
        cohorts = np.roll(cohorts, 1, axis=1) * random.normal(1, 0.01, cohorts.shape)
        people = cohorts.copy()
        people[0, AGES.index(75) :] /= 2
        if each == year:
            people[..., 2] = slip(people[..., 2])
        axes = {"year": [each], "sex": SEXES, "age": AGES, "region": TOWNS}
        tables[each] = to_table(axes, population=people[None])
    lines = messages(lambda _: warn_of_swaps(tables, {}))
    assert says(lines, part) and all(f"(05203) in {year}" in line for line in lines)


@pytest.mark.parametrize(
    ("registered", "earlier", "part"),
    [(105_000, 1, ""), (130_000, 1, "130,000 residents"), (80, 1, "80 residents"), (2e5, 2, "")],
)
def test_a_register_is_near_its_census_unless_the_town_was_evacuated(registered, earlier, part):
    inputs, census = {"municipal_register": pd.DataFrame()}, np.full((1, 2, 1, 1), 5e4)
    given = np.array([2020.25]), np.array([[registered]]), [census, earlier * census]
    assert says(messages(lambda _: warn_of_level(inputs, TOWNS[:1], 2020, *given)), part)


def flows(**changed):
    counts = {"births": 500, "deaths": 1500, "in_migrants": 3000, "out_migrants": 3300} | changed
    axes = {"nationality": ["total"], "region": TOWNS[:1], "year": [2020, 2021, 2022]}
    return named("a.csv", axes, **counts)


@pytest.mark.parametrize(
    ("changed", "part"),
    [
        ({}, ""),
        ({"in_migrants": [3000, 3000, 30_000]}, "`in_migrants` of 05201 in 2022 is 30,000"),
        ({"deaths": [1500, 150, 1500]}, "`deaths` of 05201 in 2021 is 150"),
        ({"births": 1500, "deaths": 500}, "the children of its census suggest about 600"),
    ],
)
def test_a_towns_flows_are_like_its_other_years_and_its_children(changed, part):
    table, children = flows(**changed), np.array([3000.0])
    assert says(messages(lambda _: warn_of_odd_flows(table, TOWNS[:1], children)), part)


@pytest.mark.parametrize(
    ("changed", "part"),
    [({}, ""), ({"in_migrants": 3300, "out_migrants": 3000}, "-700, but its register changed")],
)
def test_a_towns_flows_add_up_to_its_registers_change(changed, part):
    axes = {"month": [1], "region": TOWNS[:1], "year": [2021, 2022]}
    register = named("b.csv", axes, population=[100_000, 98_700])
    inputs = {"municipal_register": register, "municipal_flows": flows(**changed)}
    assert says(messages(lambda _: read_growth(inputs, TOWNS[:1])), part)


@pytest.mark.parametrize(
    ("name", "sides"),
    [
        *((name, {"mortality": -1}) for name in ("長寿", "健康寿命延伸", "long_life", "低死亡")),
        *((name, {"mortality": 1}) for name in ("短命", "寿命低位", "low_life_expectancy")),
        ("high_fertility_low_mortality", {"fertility": 1, "mortality": -1}),
        ("出生中位・死亡高位", {"fertility": 0, "mortality": 1}),
        ("高出生長寿", {"fertility": 1, "mortality": -1}),
        ("出生率の回復", {"fertility": 1}),
        ("外国人１割増", {"inflow": 1}),
        ("社会減", {"arrivals": -1}),
        *(
            (name, {})
            for name in ("外国人増加抑制", "社会減対策", "少子化対策", "high_low", "高松市")
        ),
    ],
)
def test_what_a_name_says(name, sides):
    assert sides_in(name) == sides


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("長寿", "High mortality means shorter lives"),
        ("出生高位", "mortality.variant: high"),
        ("死亡中位", "mortality.variant: high"),
        *((name, "") for name in ("短命", "死亡高位", "案2", "出生中位")),
    ],
)
def test_names_for_high_mortality(name, part):
    assumed = replace(ASSUMED, mortality=replace(ASSUMED.mortality, attrs={"variant": "high"}))
    assert says(messages(lambda _: check_scenario_name(name, assumed)), part)


def local(**targets):
    return {"local": {"05": targets}}


HELD = {"fertility": {"source": "hold", "long_run_tfr": {"medium": 1.25}, "long_run_year": 2045}}
INFLOW = {"international": {"foreign_inflow": {2035: 200_000}}}
LOSS = local(added_migrants=[{"years": [2030, 2040], "ages": [20, 30], "per_year": -500}])


@pytest.mark.parametrize(
    ("name", "settings", "part"),
    [
        ("出生率1.8", HELD, "a TFR of 1.25"),
        ("出生率1.8", local(tfr={2040: 1.6}), "a TFR of 1.6"),
        ("出生率2.1", HELD | local(tfr={2030: 1.8, 2040: 2.07}), ""),
        ("出生率1.1倍", HELD, ""),
        ("出生率1.8", {}, ""),
        ("外国人30万人", INFLOW, "a net inflow of 200,000"),
        *((name, INFLOW, "") for name in ("外国人20万", "外国人10万人増", "外国人1000万人時代")),
        ("封鎖人口", {}, "migration.closed: false"),
        ("封鎖人口", {"migration": {"closed": True}}, ""),
        *((name, LOSS, "-500 a year") for name in ("市の目標", "移住促進")),
        *((name, LOSS, "") for name in ("工場撤退", "転入減")),
    ],
)
def test_a_names_figures_are_the_scenarios(name, settings, part):
    assert says(messages(lambda _: check_named_settings(name, validate(settings, "test"))), part)


@pytest.mark.parametrize(("goal", "part"), [(25e4, ""), (25e5, "2,500,000"), (5e4, "50,000")])
def test_a_goal_is_a_population_to_reach(goal, part):
    assert says(messages(lambda _: check_goal("05201", goal, 3e5)), part)


@pytest.mark.parametrize(("tfr", "part"), [(2.07, ""), (2.7, "vision.tfr"), (0.5, "vision.tfr")])
def test_a_visions_tfr_is_a_level(tfr, part):
    assert says(messages(lambda j: check_vision_fertility(VisionSettings(tfr=tfr), j)), part)


def test_a_setting_out_of_range_is_told_its_unit():
    with pytest.raises(InputError, match="Boys born per 100 girls"):
        validate({"fertility": {"sex_ratio": 1.052}}, "test")
