"""A policy's levers, goals and visions, for a prefecture and for a town."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small_country as country
from suikei.errors import InputError
from suikei.runs import goals, regional
from suikei.runs.municipal import Prefectures
from suikei.runs.vision import Path
from suikei.runs.vision_paths import ScenarioPaths, _influence, build_visions
from suikei.settings.local import Local
from suikei.settings.parse import validate
from suikei.settings.vision import Goal
from suikei.tables.geography import parent_of
from suikei.tables.metadata import Provenance

ADDED = {"years": [2023, 2036], "ages": [20, 34], "per_year": 500}
AREAS = ["01", "01303"]


@cache
def run():
    return country.Run(without=["moves_by_age", "moves_between"])


@cache
def scenario():
    towns = Prefectures(run().assumed, run().settings, run().accounts).build_towns(country.towns())
    return ScenarioPaths(run().assumed, run().settings, towns)


def projected(code, **targets):
    areas = scenario().family(parent_of(code))
    return areas, areas.project({code: Local(**targets)}), areas.base.regions.index(code)


def visions_of(names, scenarios, settings):
    return build_visions(names, scenarios, settings.model_copy(update={"visions": list(names)}))


def net(accounts):
    return accounts.net_internal + accounts.net_international


@pytest.mark.parametrize("code", AREAS)
@pytest.mark.parametrize("others", [{}, {"tfr": {2030: 2.0}, "net_migration_zero_by": 2030}])
def test_added_migrants_are_a_net_gain_beyond_the_same_scenario_without_them(code, others):
    (areas, without, area), added = (
        projected(code, **others),
        projected(code, added_migrants=[ADDED], **others)[1],
    )
    gain = (net(added) - net(without)).sum(axis=(1, 2, 3))[:, area]
    years = np.diff(np.clip([2020, *areas.step_ends], 2022, 2036))
    assert_allclose(gain[years > 0], 500 * years[years > 0])
    assert gain[years > 0].sum() == pytest.approx(7000)
    assert added.births[-1, ..., area].sum() > without.births[-1, ..., area].sum() + 100
    assert_allclose(added.net_internal.sum(axis=-1), 0, atol=1e-6)
    assert_allclose(added.unexplained(), added.adjustment, atol=1e-6)
    assert added.end.min() >= 0


def test_added_migrants_have_their_sex_and_age_along_cohorts():
    women = [{"years": [2022, 2022], "ages": [20, 23], "per_year": 40, "sex": "female"}]
    for code, t, expected in (("01", 1, [0] * 20 + [10] * 4), ("01303", 0, [0, 0, 0, 0, 20, 20])):
        (_, usual, area), added = projected(code), projected(code, added_migrants=women)[1]
        gain = (net(added) - net(usual))[t, ..., area].sum(axis=0)
        assert_allclose(gain[:, : len(expected)], [np.zeros(len(expected)), expected], atol=1e-9)


def test_a_towns_added_migrants_come_from_outside_its_prefecture():
    usual, added = projected("01303")[1], projected("01303", added_migrants=[ADDED])[1]
    assert_allclose(added.end[0, ..., 0], usual.end[0, ..., 0], rtol=1e-3)


def test_the_tfr_aimed_at_is_the_one_that_the_births_give():
    targets = {"13": Local(tfr={2025: 1.5, 2030: 2.07})}
    unadjusted = regional.prefectures(run().assumed, run().settings, method="none")
    accounts, area = unadjusted.project(targets), unadjusted.base.regions.index("13")
    japanese, foreign = (accounts.end[-2] + accounts.end[-1])[:, 1, country.MOTHERS, area] / 2
    rates = run().assumed.fertility.select(region=["13"])
    shape, foreign_rate = rates["fertility_rate"][-1, ..., 0]
    to_foreign_mothers = foreign * foreign_rate * rates["japanese_share"][-1, 1, :, 0]
    to_japanese_mothers = accounts.births[-1, 0, ..., area].sum() - to_foreign_mothers.sum()
    by_age = to_japanese_mothers * shape * japanese / (shape @ japanese) + to_foreign_mothers
    assert (by_age / japanese).sum() == pytest.approx(2.07, abs=0.001)
    accounts = projected("13", tfr=targets["13"].tfr)[1]
    tfr = regional.published_tfr(run().assumed, targets, accounts.end)
    assert_allclose(tfr[[5, 6, 10, 20], area], [1.5, 1.614, 2.07, 2.07])
    assert_allclose(accounts.births[0, ..., 0], run().accounts.births[0, ..., 0], rtol=1e-9)


def test_a_towns_births_rise_with_its_tfr_and_no_other_town_pays():
    (areas, usual, area), raised = projected("01303"), projected("01303", tfr={2021: 2.5})[1]
    tfr = areas.tfr({}, usual.end)[:, area]
    years = [0.25, 1, 1, 1, 1, 0.75]
    rise = np.average([tfr[0], *[2.5] * 5] - tfr[:6], weights=years)
    expected = 1 + rise / np.average(areas.tfr_parts(usual.end)[0][:6, area], weights=years)
    assert expected == pytest.approx(
        1 + rise / tfr[:6].mean(), rel=0.02
    )  # most mothers are Japanese
    assert_allclose(
        raised.births[0].sum(axis=(0, 1, 2)) / usual.births[0].sum(axis=(0, 1, 2)), [1, expected]
    )


@pytest.mark.parametrize(("code", "t", "kept"), [("01", 0, 0.9), ("01303", 0, 0.7)])
def test_net_migration_closes_in_a_straight_line(code, t, kept):
    (areas, usual, area), closing = projected(code), projected(code, net_migration_zero_by=2030)[1]
    assert_allclose(
        net(closing)[t, :, :, 1:, area],
        kept * net(usual)[t, :, :, 1:, area],
        atol=1e-6,
    )
    assert np.abs(net(closing)[np.array(areas.step_ends) > 2030, ..., area]).max() < 1e-6


@pytest.mark.parametrize(
    ("local", "words"),
    [
        ({"05": {"tfr": {2030: 2.0}}}, "05 is not in the base"),
        ({"13": {"tfr": {2020: 2.0, 2030: 2.0}}}, "tfr must be for years after 2020"),
        ({"13": {"net_migration_zero_by": 2020}}, "after 2020"),
        ({"13": {"added_migrants": [ADDED | {"years": [2020, 2030]}]}}, "after 2020"),
        ({"47": {"added_migrants": [ADDED | {"per_year": -90_000}]}}, "cannot be met"),
        ({code: {"net_migration_zero_by": 2030} for code in country.REGIONS}, "no region is left"),
    ],
)
def test_targets_that_cannot_be_met_are_refused(local, words):
    with pytest.raises(InputError, match=words):
        scenario().family(parent_of("01")).project(validate({"local": local}).local)


@pytest.mark.parametrize("code", AREAS)
def test_a_solved_goal_run_forward_is_met(code):
    baseline = scenario().path(code).total(2035)

    def solved(factor):
        return goals.solve(
            [scenario().family(parent_of(code))],
            code,
            {code: 1},
            Goal(population=factor * baseline, year=2035),
            2030,
        )

    goal = solved(1.03)
    assert goal.trade_off[0] == goal.by_migrants and goal.trade_off[-1] == goal.by_fertility
    assert (np.diff([point.per_year for point in goal.trade_off]) < 0).all()
    for solution in goal.trade_off:
        path = scenario().path(code, goals.targets_of(solution, goal))
        assert path.total(2035) == pytest.approx(1.03 * baseline, abs=1)
    assert solved(0.99).is_met_by_baseline
    assert solved(1.2).by_fertility is None and solved(1.2).by_migrants
    assert (solved(3).by_migrants, solved(3).trade_off) == (None, [])


def test_a_vision_has_the_usual_paths_and_the_users_own():
    own = ScenarioPaths(
        run().assumed, validate({"local": {"01303": {"added_migrants": [ADDED]}}}), scenario().towns
    )
    usual = {
        "tfr": 2.5,
        "year": 2025,
        "natural_classes": [100, 101, 102, 150],
        "social_classes": [10, 20, 200, 300],
        "goals": {"01": {"population": 100_000, "year": 2030}},
    }
    prefecture, town, empty = visions_of(
        {"01": "北海道", "01303": "町", "13303": "無人"},
        {"medium": scenario(), "mine": own},
        validate({"vision": usual}),
    )
    assert list(prefecture.paths) == ["baseline", "fertility", "balanced", "closed"]
    assert list(town.paths) == [*prefecture.paths, "mine"]
    assert_allclose(prefecture.paths["baseline"].people[1:], run().accounts.end[..., 0].sum(axis=1))
    for vision in (prefecture, town):
        baseline, fertility, balanced, closed = list(vision.paths.values())[:4]
        assert fertility.tfr[2025] == balanced.tfr[2040] == 2.5
        assert vision.natural[:2] == (
            pytest.approx(100 * fertility.total(2040) / baseline.total(2040)),
            4,
        )
        assert vision.social[:2] == (
            pytest.approx(100 * balanced.total(2040) / fertility.total(2040)),
            3,
        )
        assert np.abs(
            [*closed.net_migration, balanced.net_migration[-1]]
        ).max() < 1e-4 * baseline.total(2020)
    assert prefecture.goal.is_met_by_baseline and town.goal is None
    assert "empty" in empty.caveats and empty.natural is None


def test_a_goal_in_reach_has_a_path_for_each_lever_and_a_town_has_its_prefectures():
    aims = validate({"local": {"01": {"tfr": {2030: 2.0}}, "01303": {"tfr": {2030: 1.9}}}})
    medium = ScenarioPaths(run().assumed, aims, scenario().towns)
    wanted = 1.02 * medium.path("01303").total(2030)
    chosen = {"year": 2025, "goals": {"01303": {"population": wanted, "year": 2030}}}
    (town,) = visions_of({"01303": "町"}, {"medium": medium}, validate({"vision": chosen}))
    assert (town.code, town.name, town.caveats) == ("01303", "町", [])
    assert Provenance.of(town) == replace(Provenance.of(run().base), is_estimate=False)
    assert list(town.paths)[4:] == ["goal_migrants", "goal_fertility"]
    assert town.paths["goal_fertility"].tfr[2025] == town.goal.by_fertility.tfr
    baseline, closed = town.paths["baseline"], town.paths["closed"]
    assert (baseline.targets, baseline.prefecture_targets) == (
        aims.local["01303"],
        aims.local["01"],
    )
    assert closed.targets is closed.prefecture_targets is town.prefecture.prefecture_targets is None
    assert (baseline.years, baseline.ages) == ([2020, 2025, 2030, 2035, 2040], country.GROUPS)
    assert (baseline.tfr[2030], town.prefecture.tfr[2030]) == (1.9, 2)
    for name in ("goal_migrants", "goal_fertility"):
        assert town.paths[name].total(2030) == pytest.approx(wanted, abs=1)


@pytest.mark.parametrize(
    ("code", "year", "words"),
    [
        ("05", 2040, r"名 \(05\) is not in the base"),
        ("01999", 2040, r"名 \(01999\) is not in the base"),
        ("01", 2020, "vision.year must be after 2020,"),
    ],
)
def test_a_vision_that_cannot_be_made(code, year, words):
    with pytest.raises(InputError, match=words):
        visions_of({code: "名"}, {"medium": scenario()}, validate({"vision": {"year": year}}))


@pytest.mark.parametrize("code", AREAS)
def test_without_adjustment_a_path_is_the_free_projection(code):
    free = run().under({"adjustment": {"method": "none"}})
    end = free.accounts.end[..., 0]
    if len(code) > 2:
        whole = Prefectures(free.assumed, free.settings, free.accounts)
        end = whole.project(scenario().towns, "none").end[..., 1]
    path = ScenarioPaths(free.assumed, free.settings, scenario().towns).path(code)
    assert_allclose(path.people[1:], end.sum(axis=1))


def test_a_class_starts_at_its_bound():
    def of(*totals):
        paths = [Path([2050], [0], np.array([total]), *[None] * 4) for total in totals]
        return _influence(*paths, 2050, [100, 150, 160, 170])

    assert of(0.75, 0.5) == (150, 3, 2050) and of(0.75, 0.49) is None


def test_targets_without_adjustment_are_those_of_the_free_projection():
    free = {"adjustment": {"method": "none"}}
    aimed = run().under(free | {"local": {"47": {"tfr": {2040: 2.0}}}})
    assert not aimed.accounts.adjustment.any()
    assert run().under({"local": {"47": {"tfr": {2040: 2.0}}}}).accounts.adjustment.any()


def test_a_vision_says_whether_its_towns_base_is_an_estimate():
    own = scenario().towns["01"]
    towns = {"01": own._replace(base=replace(own.base, attrs={"is_estimate": True}))}
    medium = {"medium": ScenarioPaths(run().assumed, run().settings, towns)}
    (town,) = visions_of({"01303": "町"}, medium, validate({}))
    assert town.attrs["is_estimate"] is True
