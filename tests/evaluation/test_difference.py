"""Splitting the difference between two projections."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small_country as country
from suikei.errors import InputError
from suikei.evaluation.difference import Projection, _same, explain
from suikei.runs import regional, results
from suikei.settings.parse import overridden
from suikei.tables.cube import Cube
from suikei.tables.metadata import FlowsMetadata
from suikei.tables.tidy import to_table

TARGETS = {"local": {"13": {"tfr": {2028: 1.6, 2040: 2.1}}, "01": {"net_migration_zero_by": 2035}}}


@pytest.fixture(scope="module")
def usual():
    run = country.Run({"step": 5})
    return changed(Projection("usual", run.assumed, run.settings, None, None))


def changed(projection, settings=None, official=None, **assumptions):
    assumed = replace(projection.assumed, **assumptions)
    settings = overridden(projection.settings, settings or {}, "test")
    ends = regional.project(assumed, settings, official).end
    return Projection(
        "new", assumed, settings, official, results.population_cube(assumed.base, ends)
    )


def scaled(projection, **factors):
    measures = {"fertility": "fertility_rate", "mortality": "qx", "international": "net_migrants"}
    cubes = {}
    for name, factor in factors.items():
        cube, measure = getattr(projection.assumed, name), measures[name]
        cubes[name] = replace(cube, values=cube.values | {measure: factor * cube[measure]})
    return changed(projection, **cubes)


def from_2025(projection, factor):
    people = factor * projection.published["population"][1]
    return changed(
        replace(projection, assumed=projection.assumed.between_years(2025, 2040, people))
    )


def updated(projection):
    base = projection.assumed.base
    people = np.array([base.counts, 1.02 * projection.published["population"][1]])
    return changed(
        projection, update=Cube({"year": [2020, 2025], **base.axes}, {"population": people})
    )


def assert_all_is(part, before, after, year=2040):
    gap = (after.published.select(year=[year])["population"]).sum(axis=(0, 1, 2, 3))
    gap -= (before.published.select(year=[year])["population"]).sum(axis=(0, 1, 2, 3))
    parts = explain(before, after, year).parts
    assert np.abs(gap).max() > 1
    assert_allclose(parts.pop(part), gap, atol=1e-6)
    assert "other" not in parts
    assert_allclose(list(parts.values()), 0, atol=1e-6)


@pytest.mark.parametrize("part", ["fertility", "mortality", "international"])
@pytest.mark.parametrize("method", ["stepwise", "final", "markov", "none"])
def test_one_assumption_alone_is_put_down_to_it_alone(usual, part, method):
    before = changed(updated(usual), {"adjustment": {"method": method}})
    assert_all_is(part, before, scaled(before, **{part: 0.8}))


@pytest.mark.parametrize(
    ("part", "settings"),
    [
        ("fertility", {"local": {"13": TARGETS["local"]["13"]}}),
        ("internal", {"local": {"01": TARGETS["local"]["01"]}}),
        ("method", {"migration": {"model": "net"}}),
        ("method", {"migration": {"size_power": 0.5}}),
        ("internal", {"migration": {"trend": {"method": "damp"}}}),
        ("other", {"adjustment": {"method": "markov"}}),
    ],
)
def test_a_setting_goes_to_its_part(usual, part, settings):
    assert_all_is(part, usual, changed(usual, settings))


def test_what_is_not_reproduced_of_an_earlier_release_is_method(usual):
    people = usual.published["population"].copy()
    people[-1, 0, 0, 4] += [30, -50, 10]
    published = replace(usual.published, values={"population": people})
    old, new = (
        replace(usual, published=published, earlier_release="0.1.0"),
        scaled(usual, fertility=0.8),
    )
    parts, back = explain(old, new).parts, explain(new, old).parts
    assert_allclose(parts["method"], [-30, 50, -10], atol=1e-6)
    assert_allclose(back["method"], [30, -50, 10], atol=1e-6)
    assert_allclose(parts["fertility"], new.totals(2040) - usual.totals(2040))
    assert "other" not in parts


def test_flows_that_only_one_model_can_use_go_with_it(usual):
    flows = usual.assumed.flows
    net = flows.with_metadata(replace(FlowsMetadata.of(flows), is_gross=False))
    assert_all_is("method", usual, changed(usual, {"migration": {"model": "net"}}, flows=net))


def test_another_open_age_is_method_and_leaves_the_other_parts_alone(usual):
    run = country.Run({"step": 5, "base": {"open_age": 85}})
    lower = changed(Projection("lower", run.assumed, run.settings, None, None))
    fewer = scaled(lower, fertility=0.8)
    parts = explain(usual, fewer).parts
    assert_allclose(parts["base"], 0, atol=1e-6)
    assert_allclose(parts["fertility"], fewer.totals(2040) - lower.totals(2040), rtol=0.01)
    assert parts["method"].any() and "other" not in parts


def test_an_official_control_is_other(usual):
    years = [2025, 2030, 2035, 2040]
    totals = 1.1 * usual.published["population"][1:].sum(axis=(1, 2, 3, 4))
    official = to_table({"year": years, "region": ["00"]}, population=totals[:, None])
    assert_all_is("other", usual, changed(usual, official=official))


@pytest.mark.parametrize("year", [2025, 2040])
def test_a_later_census_or_an_update_is_the_base(usual, year):
    assert_all_is("base", usual, from_2025(usual, 0.97), year)
    assert_all_is("base", usual, updated(usual), year)


@pytest.mark.parametrize(("with_targets", "most"), [("model", 1e-5), ("net_rates", 2e-4)])
def test_local_targets_keep_their_paths_when_started_again(usual, with_targets, most):
    usual = changed(usual, {"migration": {"with_targets": with_targets}})
    before = changed(usual, TARGETS)
    difference = explain(before, from_2025(usual, 1))
    assert (difference.start, difference.year) == (2025, 2040)
    # The nation's adjustment under targets remembers earlier steps, which leaves a little over.
    # Net rates that are held leave more, as they are found again from the later start.
    assert np.abs(difference.parts["other"] / difference.before).max() < most


def test_many_parts_add_up_have_the_right_signs_and_reverse(usual):
    after = scaled(from_2025(usual, 0.97), fertility=0.8, mortality=0.9, international=1.5)
    after = changed(after, {"migration": {"trend": {"method": "damp"}}})
    parts, back = explain(usual, after).parts, explain(after, usual).parts
    assert_allclose(sum(parts.values()), after.totals(2040) - usual.totals(2040))
    signs = {"base": -1, "fertility": -1, "mortality": 1, "internal": 0, "international": 1}
    assert {part: np.sign(values.sum().round(3)) for part, values in parts.items()} == signs
    for part in parts:
        assert_allclose(back[part], -parts[part], atol=1e-6)


def test_what_cannot_be_compared_is_refused(usual):
    with pytest.raises(
        InputError, match=r"new has no year 2020\. Choose one from 2025 to 2040, in steps of 5"
    ):
        explain(replace(usual, name="usual"), from_2025(usual, 1), 2020)
    with pytest.raises(InputError, match="out of date"):
        explain(usual, replace(scaled(usual, fertility=0.8), published=usual.published))
    for axis, labels, message in [
        ("ages", [0, 1, 100], "same `step`"),
        ("nationalities", ["total"], "same `base.by_nationality`"),
        ("regions", ["01", "13"], "has region 47"),
    ]:
        assumed = replace(usual.assumed, base=replace(usual.assumed.base, **{axis: labels}))
        with pytest.raises(InputError, match=message):
            explain(usual, replace(usual, assumed=assumed))


def test_added_migrants_before_the_restart_are_not_added_again(usual):
    added = {"years": [2023, 2033], "ages": [20, 39], "per_year": 300}
    before = changed(usual, {"local": {"47": {"added_migrants": [added]}}})
    later = before.assumed.between_years(2025, 2040, before.published["population"][1])
    after = replace(before, assumed=later)
    after = changed(after, {"local": {"47": {"added_migrants": [added | {"years": [2026, 2033]}]}}})
    parts = explain(before, after).parts
    assert not any(parts[name].any() for name in ("base", "fertility", "mortality"))
    assert_allclose(parts["internal"], 0, atol=1e-6)
    assert_allclose(parts["other"], after.totals(2040) - before.totals(2040), atol=1e-6)


def test_both_kinds_of_target_in_one_region_go_to_their_own_parts(usual):
    tfr, closing = TARGETS["local"]["13"], TARGETS["local"]["01"]
    both = changed(usual, {"local": {"13": tfr | closing}})
    assert_all_is("internal", changed(usual, {"local": {"13": tfr}}), both)
    assert_all_is("fertility", changed(usual, {"local": {"13": closing}}), both)


def test_the_result_has_both_totals_of_the_last_year_in_common(usual):
    people = usual.assumed.base.counts
    short = changed(replace(usual, assumed=usual.assumed.between_years(2020, 2030, 1.1 * people)))
    difference = explain(usual, short)
    assert (difference.start, difference.year, difference.regions) == (2020, 2030, country.REGIONS)
    for totals, projection in ((difference.before, usual), (difference.after, short)):
        assert_allclose(totals, projection.published["population"][2].sum(axis=(0, 1, 2)))
    assert list(difference.parts) == ["base", "fertility", "mortality", "internal", "international"]


def test_each_refusal_names_the_projections_and_what_differs(usual):
    def refusal(other, year=None):
        with pytest.raises(InputError) as error:
            explain(replace(usual, name="old"), other, year)
        return str(error.value).partition(". ")[0]

    def with_base(**axes):
        return replace(
            usual, assumed=replace(usual.assumed, base=replace(usual.assumed.base, **axes))
        )

    differ = "old and new have different"
    assert refusal(with_base(ages=[0, 1, 100])) == f"{differ} steps: 5 and 1"
    assert refusal(with_base(nationalities=["total"])) == (
        f"{differ} nationalities: ['japanese', 'foreign'] and ['total']"
    )
    assert refusal(with_base(regions=["01", "05", "13"])) == "Only one of old and new has region 05"
    assert refusal(replace(usual, published=Cube({"year": [2045]}, {}))) == (
        "old and new have no year in common"
    )
    assert refusal(usual, 2045) == "old has no year 2045"
    for published in (
        usual.published.select(year=[2020, 2025]),
        scaled(usual, mortality=0.99).published,
    ):
        assert refusal(replace(usual, published=published)).startswith("new: the assumptions")


def test_ingredients_are_the_same_whichever_file_they_come_from():
    def cube(source="a", years=(1, 2), values=(3.0, 4.0), **marks):
        return Cube({"year": list(years)}, {"x": np.array(values)}, {"source": source} | marks)

    table = to_table({"year": [1, 2]}, x=np.array([3.0, 4]))
    assert _same([cube(), table, None], [cube("b"), table.copy(), None])
    for other in (cube(years=[1, 3]), cube(years=[1]), cube(values=[3.0, 5]), cube(mark=1), None):
        assert not _same([cube(), table], [other, table])
    assert not _same(table, table.assign(x=3.0))


def test_closing_migration_starts_from_the_update_even_when_started_again(usual):
    before = changed(updated(usual), {"local": {"01": TARGETS["local"]["01"]}})
    update = before.assumed.update
    other = replace(update, values={"population": update["population"] * (1 + 1e-9)})
    after = changed(before, {"local": {"01": {"net_migration_zero_by": 2040}}}, update=other)
    difference = explain(before, after)
    assert difference.start == 2025
    assert_allclose(difference.parts["internal"], difference.after - difference.before, rtol=0.01)
