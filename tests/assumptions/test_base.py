import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import (
    BOTH,
    REGIONS,
    SEXES,
    by_age,
    drawn,
    in_fives,
    joined,
    said,
    share,
    table,
)
from suikei.assumptions.base.build import build_base
from suikei.errors import InputError
from suikei.tables.geography import PREFECTURES

KNOWN = tiny.base(top=14).counts
UNKNOWN = drawn(3e4, 5e4, 2, 1, 3) * np.array([1, 3, 0.5])
TOTAL = KNOWN.sum(axis=0)
CENSUS = joined(
    by_age(2020, range(15), ["total", "japanese"], population=[TOTAL, KNOWN[0]]),
    by_age(2020, [-1], population=UNKNOWN),
)
PRO_RATA = KNOWN * (1 + UNKNOWN / TOTAL.sum(axis=1, keepdims=True))
# Officially the unknown are older than the known, with ten times their odds of being foreign.
EVERYONE = TOTAL + UNKNOWN * share(TOTAL * np.repeat([1, 2, 4], 5)[:, None], 1)
FOREIGN = KNOWN[1] + (EVERYONE - TOTAL) * 10 * KNOWN[1] / (10 * KNOWN[1] + KNOWN[0])
OFFICIAL = np.array([EVERYONE - FOREIGN, FOREIGN])
PUBLISHED = np.array([EVERYONE, OFFICIAL[0]])
KEYS = {"year": [2020], "nationality": ["total", "japanese"], "sex": SEXES}
BY_AGE, BY_REGION = in_fives(PUBLISHED).sum(axis=-1), PUBLISHED.sum(axis=2)


def built(settings=None, **inputs):
    return build_base({"census": CENSUS} | inputs, tiny.settings(**settings or {}))


def ages_margin(figures=BY_AGE):
    return table(KEYS | {"age": [0, 5, 10]}, population=figures)


def regions_margin(figures=BY_REGION, regions=REGIONS):
    return table(KEYS | {"region": regions}, population=figures)


def weighed(rounded, estimate):
    """By precision: our estimate is good to 30%, and a rounding to 1000 / √12."""
    ours, theirs = 1 / (0.3 * estimate) ** 2, 12 / 1000**2
    return (ours * estimate + theirs * rounded) / (ours + theirs)


def test_without_margins_unknowns_are_spread_pro_rata(notes):
    base = built()
    assert (base.year, base.nationalities, base.ages, base.regions) == (
        2020,
        BOTH,
        [*range(15)],
        REGIONS,
    )
    assert_allclose(base.counts, PRO_RATA)
    assert len(notes) == 2
    assert said(notes, "unknown age", "pro rata")
    assert said(notes, "unknown nationality", "pro rata")


def test_exact_margins_give_back_the_official_allotment(notes):
    margins = {
        "margin_nationality_ages": ages_margin(),
        "margin_nationality_regions": regions_margin(),
    }
    assert_allclose(built(**margins).counts, OFFICIAL)
    assert not notes


def test_each_margin_serves_alone():
    assert_allclose(built(margin_ages=ages_margin()).counts.sum(axis=0), EVERYONE)
    counts = built(margin_nationality_ages=ages_margin()).counts
    assert_allclose(in_fives(counts).sum(axis=-1), in_fives(OFFICIAL).sum(axis=-1))
    counts = built(margin_nationality_regions=regions_margin()).counts
    assert_allclose(counts.sum(axis=2), OFFICIAL.sum(axis=2))


def test_a_margin_is_the_nations_of_october_in_the_groups_that_the_census_has_too():
    axes = KEYS | {"age": list(range(20))}
    fine = np.concatenate([PUBLISHED.sum(axis=-1), np.zeros((2, 2, 5))], axis=-1)
    fine[..., 14:] = fine[..., 14:15] / 6
    margin = joined(
        table(axes | {"month": [10], "region": ["00"]}, population=fine[..., None, None]),
        table(axes | {"month": [9], "region": ["00"]}, population=5),
    )
    assert_allclose(built(margin_ages=margin).counts.sum(axis=(0, 3)), EVERYONE.sum(axis=-1))


def test_rounded_ages_count_for_less():
    known = in_fives(TOTAL).sum(axis=-1)
    estimate = in_fives(PRO_RATA.sum(axis=0)).sum(axis=-1) - known
    allotted = share(weighed(BY_AGE[0].round(-3) - known, estimate)) * UNKNOWN.sum(axis=-1)
    counts = built(margin_ages=ages_margin(BY_AGE.round(-3))).counts
    assert_allclose(in_fives(counts).sum(axis=(0, 3)), known + allotted)
    assert_allclose(counts.sum(axis=(0, 2)), EVERYONE.sum(axis=1))


@pytest.mark.parametrize("has_exact_ages", [False, True])
def test_rounded_japanese_by_age_are_taken_from_the_better_total(has_exact_ages):
    totals, rounded = ages_margin().query("nationality == 'total'"), BY_AGE.round(-3)
    exact = {"margin_ages": totals} if has_exact_ages else {}
    counts = built(margin_nationality_ages=ages_margin(rounded), **exact).counts
    estimate = BY_AGE[0] - BY_AGE[1]
    total = BY_AGE[0] if has_exact_ages else rounded[0]
    assert_allclose(
        in_fives(counts[1]).sum(axis=-1), weighed(total - rounded[1], estimate), rtol=3e-5
    )


def test_rounded_japanese_by_region_are_taken_from_our_total_and_held_to_the_nations_row():
    rounded = np.concatenate([BY_REGION.sum(axis=-1, keepdims=True), BY_REGION], axis=-1).round(-3)
    expected = weighed(BY_REGION[0] - rounded[1, :, 1:], FOREIGN.sum(axis=1))
    counts = built(margin_nationality_regions=regions_margin(rounded[..., 1:])).counts
    assert_allclose(counts[1].sum(axis=1), expected, rtol=2e-4)
    margins = {
        "margin_nationality_regions": regions_margin(rounded, ["00", *REGIONS]),
        "margin_nationality_ages": ages_margin(),
    }
    counts = built(margin_nationality_regions=margins["margin_nationality_regions"]).counts
    in_japan = BY_REGION[0].sum(axis=-1) - rounded[1, :, 0]
    assert_allclose(counts[1].sum(axis=1), share(expected) * in_japan[:, None], rtol=2e-4)
    by_group = in_fives(built(**margins).counts[1]).sum(axis=-1)
    assert_allclose(by_group, BY_AGE[0] - BY_AGE[1])  # what is exact prevails


@pytest.mark.parametrize(("unit", "allowed"), [(1, 0), (1000, 10 * 1000 / 12**0.5)])
def test_a_margin_may_miss_the_census_by_a_twentieth_of_a_per_cent_and_its_rounding(unit, allowed):
    figures = BY_REGION.round(-3) + (unit == 1)

    def with_census_short_by(gap):
        census = CENSUS.assign(
            population=CENSUS["population"] * (figures[0].sum() - gap) / EVERYONE.sum()
        )
        return built(census=census, margin_nationality_regions=regions_margin(figures))

    allowed += 0.0005 * figures[0].sum()
    assert with_census_short_by(0.98 * allowed).by_nationality
    with pytest.raises(InputError, match=f"given.csv: adds up to {figures[0].sum():,.0f}, but"):
        with_census_short_by(1.02 * allowed)


@pytest.mark.parametrize(
    ("role", "rows", "message"),
    [
        (
            "margin_ages",
            ages_margin().assign(year=2015),
            "October 2020.*inputs.margin_ages",
        ),
        ("margin_ages", ages_margin(BY_AGE * 1.01), "adds up to"),
        (
            "margin_ages",
            ages_margin().query("nationality != 'total'"),
            "no population of all nationalities",
        ),
        (
            "margin_nationality_ages",
            ages_margin().query("nationality == 'total'"),
            "does not tell Japanese",
        ),
        (
            "margin_nationality_regions",
            regions_margin().query("nationality == 'total'"),
            "does not tell Japanese",
        ),
        ("census", CENSUS.query("nationality != 'total'"), "no prefectures' population.*2020"),
        ("census_imputed", ages_margin(BY_AGE * 1.01), "adds up to"),
        ("census", CENSUS.assign(region="00"), "no prefectures' population"),
    ],
)
def test_a_table_that_cannot_serve_is_named(role, rows, message):
    with pytest.raises(InputError, match=f"given.csv: .*{message}"):
        built(**{role: rows})


def test_a_cell_may_be_all_japanese_but_no_more():
    counts = np.full((2, 2, 3, 3), 10.0)
    census = by_age(2020, [0, 5, 10], ["total", "japanese"], population=counts)
    assert not built(census=census).counts[1].any()
    counts[1, 1, 2, 0] = 10.5
    with pytest.raises(
        InputError, match=r"given\.csv: region 01, female, age 10 has more Japanese"
    ):
        built(census=by_age(2020, [0, 5, 10], ["total", "japanese"], population=counts))


def test_one_total_is_projected_if_asked_or_if_nationality_is_not_known(notes):
    asked = built({"base": {"by_nationality": False}})
    assert not said(notes, "nationality")
    for base in (asked, built(census=CENSUS.query("nationality == 'total'"))):
        assert base.nationalities == ["total"]
        assert_allclose(base.counts, PRO_RATA.sum(axis=0, keepdims=True))
    assert said(notes, "2020 census has no nationality")


@pytest.mark.parametrize(
    ("width", "highest", "step", "open_age", "top"),
    [
        (1, 110, None, None, 105),
        (1, 110, 5, None, 100),
        (1, 87, 5, None, 85),
        (1, 87, None, 87, 87),
        (5, 85, None, 60, 60),
        (5, 85, 1, None, 85),
    ],
)
def test_the_ages_follow_the_step_and_the_open_age(width, highest, step, open_age, top, notes):
    ages = range(0, highest + 1, width)
    base = built(
        {"step": step, "base": {"open_age": open_age}}, census=by_age(2020, ages, population=7)
    )
    assert base.ages == list(range(0, top + 1, step or width))
    assert_allclose(base.counts.sum(axis=2), 7 * len(ages))
    assert said(notes, "split smoothly") == (step == 1)
    assert not said(notes, "unknown age")


@pytest.mark.parametrize("open_age", [90, 62])
def test_an_open_age_that_the_census_cannot_give_is_refused(open_age):
    with pytest.raises(InputError, match=f"open_age is {open_age}.*is 85 and the step is 5"):
        built({"base": {"open_age": open_age}}, census=by_age(2020, range(0, 90, 5), population=7))


HISTORY = joined(*(by_age(y, [0, 5], population=y) for y in (2005, 2010, 2015, 2020)))


@pytest.mark.parametrize(
    ("has_census", "wanted", "year"),
    [(True, None, 2020), (True, 2020, 2020), (True, 2010, 2010), (False, None, 2020)],
)
def test_the_census_serves_if_it_has_the_year_or_else_the_history(has_census, wanted, year, notes):
    inputs = {"history": HISTORY} | ({"census": CENSUS} if has_census else {})
    base, is_past = (
        build_base(inputs, tiny.settings(base_year=wanted)),
        not has_census or year < 2020,
    )
    assert base.year == year
    assert base.counts.sum() == pytest.approx(12 * year if is_past else EVERYONE.sum())
    assert said(notes, f"the {year} census in inputs.history") == is_past


def test_a_year_without_a_census_is_refused():
    with pytest.raises(
        InputError, match=r"no census of 2019 in.*only of \[2005, 2010, 2015, 2020\]"
    ):
        built({"base_year": 2019}, history=HISTORY)
    with pytest.raises(InputError, match=r"no census in inputs.census or inputs.history\. "):
        build_base({}, tiny.settings())


def scaled(rows, year, factor):
    return rows.assign(year=year, population=rows["population"] * factor)


IMPUTED = by_age(2020, [0, 5, 10], ["total", "japanese"], population=in_fives(PUBLISHED))
TWO_CENSUSES = joined(scaled(CENSUS, 2015, 0.9), CENSUS)


def test_the_imputed_tables_come_before_the_margins():
    assert_allclose(
        built(census_imputed=IMPUTED, margin_ages=ages_margin(2 * BY_AGE)).counts, OFFICIAL
    )


def test_what_the_margins_leave_open_follows_the_census_before(notes):
    assert_allclose(built(census=TWO_CENSUSES).counts, PRO_RATA)
    assert said(notes, "unknown age in 2020 are spread pro rata")
    assert said(notes, "unknown nationality in 2020 are spread as in the neighbouring census")
    earlier = {"census": TWO_CENSUSES, "census_imputed": scaled(IMPUTED, 2015, 0.9)}
    assert_allclose(built(**earlier).counts, OFFICIAL)
    assert said(notes, "unknown age in 2020 are spread as the register or the neighbouring census")
    ages_alone = ages_margin().query("nationality == 'total'")
    assert_allclose(built(**earlier, margin_ages=ages_alone).counts, OFFICIAL)
    other_regions = joined(TWO_CENSUSES.query("year == 2020 or region != '47'"))
    assert_allclose(built(**earlier | {"census": other_regions}).counts, PRO_RATA)


def test_the_register_shows_the_ages_that_the_census_missed_and_its_foreigners(notes):
    registered = 1.02 * in_fives(OFFICIAL)
    registered[0, :, 0] *= 0.8  # fewer children than were counted
    register = by_age(2020, [0, 5, 10], BOTH, population=registered).assign(month=10)
    counts = built(register_ages=register).counts
    by_group = registered.sum(axis=(0, 3)) * EVERYONE.sum() / registered.sum()
    missed = np.maximum(by_group / in_fives(TOTAL).sum(axis=-1) - 1, 0.001)
    assert_allclose(
        counts.sum(axis=0),
        TOTAL + UNKNOWN * share(TOTAL * np.repeat(missed, 5, axis=1)[..., None], 1),
    )
    assert_allclose(counts[1].sum(axis=1), 1.02 * FOREIGN.sum(axis=1))
    assert said(notes, "unknown nationality in 2020 are spread as the register shows")
    earlier = {"census": TWO_CENSUSES, "census_imputed": scaled(IMPUTED, 2015, 0.9)}
    counts = built(
        **earlier, register_ages=joined(scaled(register, 2015, 0.9 / 1.01), register)
    ).counts
    assert_allclose(counts[1].sum(axis=1), 1.01 * FOREIGN.sum(axis=1))
    total = built({"base": {"by_nationality": False}}, register_ages=register).counts[0]
    assert_allclose(total, PRO_RATA.sum(axis=0))


def test_japanese_of_unknown_age_stay_japanese():
    sure = by_age(2020, [-1], ["japanese"], population=UNKNOWN * [0.3, 0, 1.2])
    foreign = built(census=joined(CENSUS, sure)).counts[1]
    assert_allclose(foreign, KNOWN[1] + (PRO_RATA - KNOWN)[1] * [0.7, 1, 0])


def test_a_prefecture_that_the_census_lost_is_named():
    axes = {"year": [2020], "sex": SEXES, "age": [0, 5, 10], "region": list(PREFECTURES)}
    census = table(axes, population=np.full((2, 3, 47), 1e5))
    japan = table(KEYS | {"age": [0, 5, 10]}, population=np.full((2, 2, 3), 47e5))
    with pytest.raises(InputError, match=r"census of 2020 lacks [^,]*Akita[^,]*, so"):
        built(census=census[census["region"] != "05"], census_imputed=japan)
