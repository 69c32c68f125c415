"""A lever changes only what it names, in a town, a group and a prefecture alike."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small_country as country
from runs.test_visions import ADDED, AREAS, net, projected, run, scenario
from suikei.runs import goals
from suikei.runs.municipal import Prefectures
from suikei.runs.single_years import in_single_years
from suikei.runs.vision_paths import ScenarioPaths, build_visions
from suikei.settings.local import Local
from suikei.settings.parse import overridden

FERTILE = Local(tfr={2025: 2.5})
GROUP = {"圏域": {"01303": 1, "13101": 3}}


def under(**changes):
    settings = overridden(run().settings, changes, "test")
    return ScenarioPaths(run().assumed, settings, scenario().towns)


def rates(accounts, area):
    return (net(accounts).sum(axis=1) / accounts.survivors.sum(axis=1))[:, :, :15, area]


@pytest.mark.parametrize("code", AREAS)
def test_a_tfr_leaves_the_net_rates_by_sex_and_age(code):
    (_, usual, area), fertile = projected(code), projected(code, tfr=FERTILE.tfr)[1]
    assert fertile.births[-1, ..., area].sum() > 1.5 * usual.births[-1, ..., area].sum()
    assert_allclose(rates(fertile, area), rates(usual, area), atol=1e-9)
    assert_allclose(fertile.net_internal.sum(axis=-1), 0, atol=1e-6)


def test_a_prefectures_tfr_brings_nobody_from_abroad():
    usual, fertile = projected("01")[1], projected("01", tfr=FERTILE.tfr)[1]
    assert_allclose(fertile.net_international[..., 0], usual.net_international[..., 0])


@pytest.mark.parametrize(
    "targets", [{"tfr": FERTILE.tfr}, {"net_migration_zero_by": 2030}, {"added_migrants": [ADDED]}]
)
def test_a_towns_neighbours_stay_as_they_were(targets):
    assert_allclose(projected("01303", **targets)[1].end[..., 0], projected("01303")[1].end[..., 0])


def test_the_towns_gains_add_up_to_their_prefectures():
    def gain(code):
        return scenario().path(code, FERTILE).total(2040) - scenario().path(code).total(2040)

    assert gain("01202") + gain("01303") == pytest.approx(gain("01"), rel=0.03)


@pytest.mark.parametrize("codes", [country.REGIONS, country.REGIONS[:2], country.REGIONS[1:]])
def test_many_prefectures_with_targets_still_conserve_people(codes):
    accounts = scenario().family("00").project(dict.fromkeys(codes, FERTILE))
    assert_allclose(accounts.net_internal.sum(axis=-1), 0, atol=1e-6)
    assert accounts.end.min() >= 0


def test_by_the_model_extra_children_leave_and_no_more_arrive():
    areas = under(migration={"with_targets": "model"}).family("00")
    usual, fertile = areas.project({}), areas.project({"01": FERTILE})
    assert (rates(fertile, 0)[-1, :, 1:10] < rates(usual, 0)[-1, :, 1:10]).all()


def test_added_migrants_are_there_from_their_own_year():
    once = Local(added_migrants=[{"years": [2028, 2028], "ages": [20, 34], "per_year": 1120}])
    with_them, without = (
        in_single_years(scenario().path("01303", each), scenario().path("01"))
        for each in (once, None)
    )
    more = dict(enumerate((with_them - without).sum(axis=(1, 2)), 2020))
    assert_allclose([more[year] for year in range(2020, 2029)], [0] * 8 + [1120], atol=1e-6)
    assert 1120 < more[2029] < more[2030] < 1400


def test_a_group_is_the_sum_of_its_members_on_every_path():
    paths = under(groups=GROUP, visions=["圏域", "01303", "13101"])
    group, *members = build_visions({}, {"medium": paths}, paths.settings)
    for name, path in group.paths.items():
        assert_allclose(path.people, sum(member.paths[name].people for member in members))
        yearly = [in_single_years(member.paths[name], member.prefecture) for member in members]
        assert_allclose(
            in_single_years(path, None).sum(axis=(1, 2)), sum(yearly).sum(axis=(1, 2)), rtol=1e-3
        )
    assert group.paths["fertility"].tfr[2040] == pytest.approx(2.07)


def test_a_groups_goal_is_met_and_its_migrants_are_shared_by_weight():
    wanted = under(groups=GROUP).path("圏域").total(2040) + 3000
    goal = {"goals": {"圏域": {"population": wanted, "year": 2040}}, "year": 2030}
    paths = under(groups=GROUP, visions=["圏域"], vision=goal)
    (vision,) = build_visions({}, {"medium": paths}, paths.settings)
    for name in ("goal_migrants", "goal_fertility"):
        assert vision.paths[name].total(2040) == pytest.approx(wanted, abs=1)
    path, solved = vision.paths["goal_migrants"], vision.goal
    per_year = [member.targets.added_migrants[0].per_year for member, _ in path.members]
    assert_allclose(per_year, np.multiply([0.25, 0.75], solved.by_migrants.per_year))
    assert path.targets.added_migrants[0].per_year == pytest.approx(
        goals.targets_of(solved.by_migrants, solved).added_migrants[0].per_year
    )


@pytest.mark.parametrize("name", ["baseline", "fertility", "balanced", "closed", "official"])
def test_a_scenario_with_a_paths_name_is_shown_beside_it(name):
    medium, mine = under(visions=["01"]), under(local={"01": {"tfr": {2025: 2.5}}})
    (vision,) = build_visions({}, {"medium": medium, name: mine}, medium.settings)
    assert vision.paths["baseline"].targets is None
    assert vision.paths[f"scenario:{name}"].scenario == name and len(vision.paths) == 5


@pytest.mark.parametrize(("given", "year"), [({}, 2040), ({"influence_years": 10}, 2030)])
def test_influence_is_taken_after_that_many_years_or_at_the_end(given, year):
    paths = under(visions=["01"], vision=given | {"year": 2025})
    (vision,) = build_visions({}, {"medium": paths}, paths.settings)
    fertile, usual = (vision.paths[name].total(year) for name in ("fertility", "baseline"))
    assert vision.natural[::2] == (pytest.approx(100 * fertile / usual), year)


def test_a_group_gives_back_each_members_own_vision():
    paths = under(groups=GROUP, visions=["圏域", "13101"])
    group, alone = build_visions({"13101": "千代田区"}, {"medium": paths}, paths.settings)
    assert (group.codes, alone.codes) == (["01303", "13101"], ["13101"])
    member = group.of_member("13101")
    assert (member.code, member.name, member.caveats) == ("13101", "千代田区", alone.caveats)
    assert member.attrs == group.attrs and list(member.paths) == list(alone.paths)
    assert_allclose(member.paths["fertility"].people, alone.paths["fertility"].people)
    assert_allclose(member.prefecture.people, alone.prefecture.people)


def test_the_people_of_several_prefectures_towns_are_their_paths():
    paths = under(local={"01303": {"tfr": FERTILE.tfr}})
    people = paths.people_in(["01", "13"])
    assert people.axes["year"] == list(range(2020, 2041, 5))
    for code in ("01303", "13101"):
        assert_allclose(
            people.select(region=[code])["population"][:, 0, ..., 0], paths.path(code).people
        )


def test_what_a_towns_targets_add_is_added_to_its_prefecture():
    towns = scenario().towns
    usual, aimed = (
        Prefectures(run().assumed, under(local=local).settings, run().accounts)
        for local in ({}, {"01303": {"added_migrants": [ADDED]}})
    )
    without, with_them = (each.project(towns, "stepwise") for each in (usual, aimed))
    assert usual.sums(towns, "stepwise", without) is usual.accounts
    gain = aimed.sums(towns, "stepwise", with_them).end - usual.accounts.end
    assert_allclose(gain[:, :1, ..., 0], (with_them.end - without.end).sum(axis=-1), atol=1e-6)
    assert_allclose(gain[..., 1:], 0, atol=1e-6)
    assert gain[-1, 0, ..., 0].sum() > 7000


def test_the_first_five_years_are_enough_to_build_the_towns():
    first = Prefectures.over_first_step(run().assumed, run().settings)
    assert_allclose(first.as_projected.end, run().accounts.end[:5])
