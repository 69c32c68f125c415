from dataclasses import replace
from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import BOTH, REGIONS, drawn, joined, said, table
from suikei.assumptions.fertility.build import build_fertility
from suikei.assumptions.fertility.foreign_mothers import choose_births
from suikei.errors import InputError
from suikei.methods import cohort_fertility, curve_fitting
from suikei.methods.age_groups import regroup
from suikei.notes import collected

AGES, YEARS = list(range(15, 50)), list(range(2020, 2026))
X = np.array(AGES) + 0.5
FIVE_YEAR = (-0.1262 + 0.5545 * np.exp(-8.798 + 0.4773 * X)) / (1 + np.exp(-8.798 + 0.4773 * X))
TEN_YEAR = 0.5438 / (1 + np.exp(12.425 - 0.646 * X))
WOMEN = tiny.base().counts[:, 1, 15:50]


def bell(mean, level):
    return level * tiny.share(np.exp(-(((X - mean) / 4) ** 2) / 2))


def moments(rates):
    mean = np.average(X, weights=rates)
    return np.array([mean, np.average((X - mean) ** 2, weights=rates) ** 0.5, rates.sum()])


VITAL = np.array([bell(30 + 0.2 * t, 1.3 + 0.04 * t) for t in range(6)])
OWN = np.stack([VITAL, 0.6 * VITAL[::-1]], axis=1)
FUTURE = table({"year": YEARS, "age": AGES}, fertility_rate=VITAL)
BY_MOTHER = table({"year": YEARS, "nationality": BOTH, "age": AGES}, fertility_rate=OWN)
FOREIGN_BIRTHS = np.array([300, 2000, 40.0])
REGISTER = table(
    {"year": [2019, 2020], "nationality": BOTH, "region": REGIONS},
    births=FOREIGN_BIRTHS * np.array([[9, 2], [7, 1]])[..., None],
)
PATTERN = table({"age": AGES}, fertility_rate=bell(27, 0.9))


def built(inputs, base=None, **fertility):
    settings, base = tiny.settings(fertility=fertility), base or tiny.base()
    return build_fertility(inputs, settings, base, tiny.mortality(0.01), tiny.international())


def for_all_women(inputs, **fertility):
    return built(inputs, tiny.base(split=False), **fertility)["fertility_rate"][:, 0, :, 0]


def observed(first, last):
    """Rates that differ from year to year, and their table."""
    years = list(range(first, last + 1))
    rates = np.array([bell(30 + 0.1 * (y - 2020), 1.4 - 0.01 * (y - 2020)) for y in years])
    return rates, {"birth_rates": table({"year": years, "age": AGES}, fertility_rate=rates)}


def test_a_table_by_mothers_nationality_is_used_as_it_is(notes):
    cube = built({"fertility": BY_MOTHER}, sex_ratio=106)
    assert cube.axes == {
        "year": YEARS,
        "nationality": BOTH,
        "age": AGES,
        "region": ["00", *REGIONS],
    }
    assert cube.attrs == {
        "sex_ratio": 1.06,
        "is_for_all_women": False,
        "method": "table",
        "variant": "medium",
        "last_observed": 2020,
        "observed_until": None,
        "long_run_year": None,
    }
    assert_allclose(cube["fertility_rate"], np.repeat(OWN[..., None], 4, axis=-1))
    assert_allclose(cube["japanese_share"][:, 0], 1)
    assert said(notes, "With no tfr by region")
    with pytest.raises(InputError, match=r"given\.csv: is by mother's nationality"):
        for_all_women({"fertility": BY_MOTHER})


def test_a_variant_is_chosen_and_15_and_49_take_in_the_ages_beyond():
    rates = drawn(0, 0.1, 2, 6, 44)
    axes = {"variant": ["medium", "low"], "year": YEARS, "age": list(range(12, 56))}
    expected = np.c_[rates[1, :, :4].sum(axis=1), rates[1, :, 4:37], rates[1, :, 37:].sum(axis=1)]
    given = {"fertility": table(axes, fertility_rate=rates)}
    assert_allclose(for_all_women(given, variant="low"), expected)


def test_a_yearly_c_is_the_smoothed_mean_without_its_highest_and_lowest():
    by_year = np.outer([0.3, 0.1, 0.9], np.array(30) == AGES)
    given = table({"year": [2018, 2019, 2020], "age": AGES}, japanese_share=by_year)
    cube = built({"fertility": BY_MOTHER, "japanese_share": given}, japanese_share_curve="table")
    assert_allclose(cube["japanese_share"][0, 1, 13:18, 0], [0, 0.075, 0.15, 0.075, 0])


def test_two_years_of_c_give_their_mean():
    given = table({"year": [2019, 2020], "age": AGES}, japanese_share=np.outer([1, 2], X / 200))
    cube = built({"fertility": BY_MOTHER, "japanese_share": given}, japanese_share_curve="table")
    assert_allclose(cube["japanese_share"][0, 1, :, 0], 1.5 * X / 200)


@pytest.mark.parametrize("split", [True, False])
def test_foreign_womens_rates_are_not_the_nations(split):
    with pytest.raises(InputError, match="has foreign women's rates, but not Japanese women's"):
        built({"fertility": FUTURE.assign(nationality="foreign")}, tiny.base(split=split))


def test_all_womens_rates_for_a_base_by_nationality_are_doubted(notes):
    cube = built({"fertility": FUTURE.assign(nationality="total")}, foreign_tfr=0.8)
    assert [warning["name"] for warning in notes.warnings] == ["measure_assumed"]
    assert_allclose(
        cube["fertility_rate"], built({"fertility": FUTURE}, foreign_tfr=0.8)["fertility_rate"]
    )


def test_all_womens_rates_are_not_joined_to_observed_ones_of_another_definition():
    rates, inputs = observed(2010, 2021)
    own = FUTURE.assign(nationality="total")
    assert_allclose(for_all_women(inputs | {"fertility": own}), VITAL)
    assert_allclose(for_all_women(inputs | {"fertility": FUTURE})[1], rates[-1])


@pytest.mark.parametrize("labelled", [{}, {"nationality": "japanese"}])
def test_vital_rates_for_all_women_come_with_a_warning(labelled, notes):
    built({"fertility": FUTURE}, foreign_tfr=0.8)
    cube = built({"fertility": FUTURE.assign(nationality="total")}, tiny.base(split=False))
    assert not cube["japanese_share"].any()
    assert not notes.warnings
    assert_allclose(for_all_women({"fertility": FUTURE.assign(**labelled)}), VITAL)
    (warning,) = notes.warnings
    assert warning["name"] == "vital_rates_for_all_women"


@pytest.mark.parametrize("step", [1, 5])
def test_steps_2_to_4_hold_together(step, notes):
    base = tiny.base(step)
    cube = built({"fertility": FUTURE, "register_flows": REGISTER}, base)
    japanese, foreign = cube["fertility_rate"][..., 0].swapaxes(0, 1)
    c = 0.29 * FIVE_YEAR / FIVE_YEAR[-1]
    women = base.counts[:, 1].sum(axis=-1)
    ratio = women[1] / women[0]  # nobody migrates and all die alike, so a cohort keeps it
    for t in range(6):
        now, later = ratio[np.array(AGES) // 5], ratio[np.array(AGES) // 5 - 1]
        per_japanese = ratio[15 - t : 50 - t] if step == 1 else now + (later - now) * t / 5
        assert_allclose(japanese[t] + per_japanese * c * foreign[t], VITAL[t], atol=1e-9)  # ④
        assert_allclose(moments(foreign[t])[:2], moments(japanese[t])[:2], rtol=1e-5)  # ②
    assert_allclose(
        foreign.sum(axis=1) / japanese.sum(axis=1), foreign[0].sum() / japanese[0].sum(), rtol=1e-5
    )
    single = regroup(base.counts[1, 1], base.ages, range(61))[15:50].sum(axis=-1)
    assert (1 - c) * foreign[0] @ single == pytest.approx(FOREIGN_BIRTHS.sum())  # ③
    assert said(notes, "register's of 2020")
    assert said(notes, "Japanese age pattern")


@pytest.mark.parametrize(
    ("inputs", "tfr", "level"),
    [
        ({}, None, 0.9),
        ({"register_flows": REGISTER}, 0.7, 0.7),
        ({"register_flows": REGISTER}, None, 2340 / (bell(27, 1) @ WOMEN[1].sum(axis=-1))),
    ],
)
def test_a_foreign_pattern_has_the_stated_level_or_the_registers_or_its_own(
    inputs, tfr, level, notes
):
    inputs = inputs | {"fertility": FUTURE, "foreign_fertility": PATTERN}
    foreign = built(inputs, foreign_tfr=tfr, japanese_share_level=0)["fertility_rate"][:, 1, :, 0]
    assert_allclose(foreign[0], bell(27, level), atol=1e-9)
    assert_allclose(moments(foreign[5]), moments(bell(28, level * 1.5 / 1.3)), rtol=0.005)
    assert not said(notes, "Japanese age pattern")


@pytest.mark.parametrize(
    ("settings", "given", "expected"),
    [
        ({"japanese_share_level": None}, None, FIVE_YEAR),
        (
            {"japanese_share_curve": "ten_year", "japanese_share_level": 0.4},
            None,
            TEN_YEAR / 0.5438 * 0.4,
        ),
        ({"japanese_share_curve": "table"}, X / 100, X / 100),
        ({}, 0.8 * FIVE_YEAR, 0.8 * FIVE_YEAR),
        ({}, 3 * FIVE_YEAR - 0.3, np.clip(3 * FIVE_YEAR - 0.3, 0, 1)),
    ],
)
def test_c_is_a_printed_curve_a_table_or_a_curve_fitted_to_it(settings, given, expected):
    inputs = {} if given is None else {"japanese_share": table({"age": AGES}, japanese_share=given)}
    cube = built(inputs | {"fertility": BY_MOTHER}, **settings)
    assert_allclose(cube["japanese_share"][3, 1, :, 2], expected, atol=1e-6)


@pytest.mark.parametrize("measure", ["tfr", "births", "none"])
def test_regions_gaps_leave_national_births_alone_and_narrow(measure, notes):
    tfr, births = np.array([1.2, 1.1, 1.8]), np.array([9e3, 4e4, 8e3])
    history = table({"year": [2015, 2020], "region": REGIONS}, tfr=[tfr[::-1], tfr], births=births)
    narrowing = {} if measure == "none" else {"gap_remaining": 0.2, "gap_years": 4}
    inputs = {"fertility": BY_MOTHER, "history": history, "register_flows": REGISTER}
    rates = built(inputs, gap_measure=measure, foreign_births="latest", **narrowing)[
        "fertility_rate"
    ]
    usual = np.array([OWN[0, n] @ WOMEN[n] for n in (0, 1)])
    gap = np.ones((2, 3))
    if measure != "none":
        gap[0] = tfr if measure == "tfr" else births / usual[0]
        gap[1] = (FOREIGN_BIRTHS + 25) / (2340 * tiny.share(usual[1]) + 25)
        gap /= np.average(gap, axis=1, weights=usual)[:, None]
    for t, kept in enumerate([1, 0.8, 0.6, 0.4, 0.2, 0.2]):
        assert_allclose(rates[t, ..., 1:], OWN[t, ..., None] * (1 + kept * (gap - 1))[:, None])
    assert said(notes, f"their {measure} of 2020") == (measure != "none")


def test_by_default_four_fifths_of_a_gap_are_left_after_25_years():
    kept = tiny.settings().fertility.gap_kept([2020, 2030, 2045, 2070], since=2020)
    assert_allclose(kept, [1, 0.92, 0.8, 0.8])


def test_foreign_gaps_pool_five_years_births_against_each_years_women_and_are_held(notes):
    births = np.array([[900, 1, 1], [10, 500, 0], [30, 700, 2], [1, 1, 900.0]])
    axes = {"year": [2015, 2016, 2020, 2021], "nationality": ["foreign"], "region": REGIONS}
    then = np.array([100, 800, 100.0])  # the women of 2016, at every age
    stocks = [tiny.by_age(y, range(0, 60, 5), ["foreign"], population=then) for y in (2016, 2017)]
    inputs = {
        "fertility": BY_MOTHER,
        "register_flows": table(axes, births=births[:, None]),
        "register_ages": joined(*stocks),
    }
    tfr = built(inputs, gap_remaining=0, gap_years=2)["fertility_rate"][:, 1].sum(axis=1)
    now = tiny.share(OWN[0, 1] @ WOMEN[1])
    gap = (np.array([40, 1200, 2]) + 25) / (510 * tiny.share(then) + 732 * now + 25)
    assert_allclose(tfr[:, 1:] / tfr[:, :1], [gap / (gap @ now)] * 6)
    assert said(notes, "their births of 2016, 2020")


def test_an_earlier_years_foreign_births_grow_as_the_estimates_foreigners_do():
    base = tiny.base()
    keys = {"year": [2019], "nationality": ["foreign"], "sex": tiny.SEXES, "region": REGIONS}
    inputs = {
        "register_flows": REGISTER.query("year == 2019"),
        "estimates": table(keys, population=base.counts[1].sum() / 6 / 1.1),
    }
    assert_allclose(
        choose_births(inputs, tiny.settings().fertility, base), 2 * FOREIGN_BIRTHS * 1.1
    )


def test_foreign_births_give_their_gaps_without_a_history():
    rates = built({"fertility": BY_MOTHER, "register_flows": REGISTER})["fertility_rate"][0].sum(
        axis=1
    )
    assert_allclose(rates[0], 1.3)
    assert rates[1, 2] > rates[1, 0] > rates[1, 1] > rates[1, 3]


def test_without_a_table_observed_years_keep_their_rates_and_the_last_is_held(notes):
    rates, inputs = observed(2018, 2022)
    assert_allclose(
        for_all_women(inputs | {"fertility": FUTURE}, source="hold"), rates[[2, 3, 4, 4, 4, 4]]
    )
    assert not said(notes, "are held")
    cube = built(inputs | {"register_flows": REGISTER}, tiny.base(split=False))
    assert cube.attrs["method"] == "hold"
    assert_allclose(cube["fertility_rate"][:, 0, :, 2], rates[[2, 3, 4, 4, 4, 4]])
    assert said(notes, "are held")
    assert not said(notes, "register")


def test_a_held_schedule_moves_straight_to_its_variants_level():
    levels = {"long_run_tfr": {"medium": 1.5, "high": 1.99}, "long_run_year": 2024}
    rates = for_all_women(observed(2018, 2021)[1], source="hold", variant="high", **levels)
    assert_allclose(rates[1:], [bell(30.1, tfr) for tfr in (1.39, 1.59, 1.79, 1.99, 1.99)])


@pytest.mark.parametrize("curve", ["relational_gompertz", "hernes"])
def test_a_held_schedule_is_smoothed_and_keeps_its_level(curve, notes):
    rates, inputs = observed(2005, 2020)
    fitted = curve_fitting.fit(curve, X, rates[-1], rates[6:].mean(axis=0), np.ones(35))
    held = for_all_women(inputs, source="hold", curve=curve)
    assert_allclose(held, [rates[-1]] + [1.4 * tiny.share(fitted.curve)] * 5)
    assert said(notes, f"up to 2020: {curve} misses the last rates by {fitted.error:.1f}%")


@pytest.mark.parametrize(("orders", "curve"), [([1.0], None), ([0.6, 0.4], "hernes")])
def test_cohorts_are_forecast_by_order_with_the_settings(orders, curve, notes):
    rates = np.multiply.outer(orders, observed(1994, 2021)[0])
    axes = {"order": [1, 2][: len(orders)], "year": list(range(1994, 2022)), "age": AGES}
    settings = {"source": "cohort", "curve": curve, "long_run_tfr": {"medium": 1.6}, "mean_age": 32}
    answer = VITAL.copy(), [2.0, 3.0][: len(orders)]
    with mock.patch.object(cohort_fertility, "forecast", return_value=answer) as forecast:
        future = for_all_women({"birth_rates": table(axes, fertility_rate=rates)}, **settings)
    by_order, ages, ahead, *rest = forecast.call_args.args
    assert_allclose(by_order, rates)
    assert (ages.tolist(), ahead.tolist()) == (AGES, [-1, 0, 1, 2, 3, 4])
    assert rest == [curve or "coale_mcneil", 1.6, 32]
    assert_allclose(future, [*rates.sum(axis=0)[-2:], *VITAL[2:]])
    assert said(
        notes, "up to 2021", "the cohorts of order 2 by 3.0%" if curve else "the cohorts by 2.0%"
    )


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ({}, {}, "needs inputs.fertility"),
        ({"fertility": FUTURE}, {}, "level of foreign women's fertility is unknown"),
        ({"fertility": FUTURE.query("year < 2025")}, {}, "does not cover the year 2025"),
        ({"fertility": FUTURE.query("age > 15")}, {}, "missing for year 2020, age 15"),
        ({"fertility": FUTURE.query("age < 49")}, {}, "missing for year 2020, age 49"),
        ({"fertility": FUTURE}, {"japanese_share_curve": "table"}, "japanese_share is not given"),
        (
            observed(2020, 2020)[1],
            {"source": "hold", "variant": "high"},
            "high, but no table or level",
        ),
        (observed(2021, 2022)[1], {}, "missing for order 0, year 2020"),
        (observed(1994, 2020)[1], {"source": "cohort"}, "needs 28 observed years, and has 27"),
        (
            observed(2020, 2022)[1],
            {"source": "hold", "long_run_tfr": {"medium": 1.5}, "long_run_year": 2022},
            "long_run_year must be after 2022",
        ),
    ],
)
def test_what_cannot_be_built_says_why(inputs, settings, message):
    with pytest.raises(InputError, match=message):
        built(inputs, **settings)


def events(years, regions=("00",), **columns):
    return {"vital_statistics": table({"year": years, "region": list(regions)}, **columns)}


@pytest.mark.parametrize("split", [True, False])
@pytest.mark.parametrize("year", [2020, 2022])
@pytest.mark.usefixtures("as_if_japan")
def test_a_count_of_births_gives_the_level_and_the_table_is_rejoined(split, year, notes):
    inputs = {"fertility": FUTURE} | events([year], births=6e4, tfr=1.1)
    quiet = {"foreign_tfr": 0.5, "japanese_share_level": 0}
    cube = built(inputs, tiny.base(split=split), **quiet)
    women, t = tiny.base().counts[0, 1].sum(axis=-1), year - 2020
    in_july = 0.75 * women[15 - t : 50 - t] + 0.25 * women[16 - t : 51 - t]
    # Without nationality the count is of Japanese births over all women, and the TFR is better.
    seen = bell(30, 6e4 / (bell(30, 1) @ in_july) if split else 1.1)
    expected = [
        np.maximum(VITAL[t + n] + (seen - VITAL[t]) * (1 - n / 15), 0) for n in range(6 - t)
    ]
    assert_allclose(cube["fertility_rate"][t:, 0, :, 0], expected, atol=1e-12)
    assert cube.attrs["last_observed"] == year
    assert said(notes, f"not by age, for {year}")
    assert said(notes, f"observed up to {year}, and rejoins the table by {year + 15}")


def test_the_last_observed_year_is_that_of_any_series():
    for inputs in (
        observed(2020, 2023)[1],
        events([2023], REGIONS, tfr=1.2),
        events([2023], tfr=1.2),
    ):
        cube = built(inputs | {"fertility": BY_MOTHER})
        assert cube.attrs["last_observed"] == 2023
        assert_allclose(cube["fertility_rate"][..., 0], OWN)


def test_regions_later_births_allow_for_the_growth_of_their_women():
    base, growth, births = tiny.base(), np.array([0.97, 1.02, 1]), np.array([9e3, 4e4, 8e3])
    everyone = base.counts.sum(axis=0)
    before = everyone.copy()
    before[1, 15:50] /= growth**5
    history = joined(
        *(tiny.by_age(y, base.ages, population=n) for y, n in [(2015, before), (2020, everyone)])
    )
    inputs = {"fertility": BY_MOTHER, "history": history} | events([2022], REGIONS, births=births)
    tfr = built(inputs, gap_measure="births")["fertility_rate"][2, 0, :, 1:].sum(axis=0)
    assert_allclose(tiny.share(tfr), tiny.share(births / growth**2 / (VITAL[0] @ WOMEN[0])))


def test_an_earlier_years_foreign_births_grow_with_the_foreign_population(notes):
    stock = tiny.by_age(2019, [0, 5], ["foreign"], population=2e4).assign(month=10)
    inputs = {
        "fertility": FUTURE,
        "register_flows": REGISTER.query("year == 2019"),
        "register_ages": stock,
    }
    foreign = built(inputs, japanese_share_level=0)["fertility_rate"][0, 1, :, 0]
    assert foreign @ WOMEN[1].sum(axis=-1) == pytest.approx(
        2 * 2340 * tiny.base().counts[1].sum() / 24e4
    )
    assert said(notes, "of 2019, per foreign resident")


@pytest.mark.usefixtures("as_if_japan")
def test_births_alone_make_a_year_observed():
    for regions in (["00"], REGIONS):
        cube = built(events([2023], regions, births=5e4) | {"fertility": BY_MOTHER})
        assert (cube.attrs["last_observed"], cube.attrs["observed_until"]) == (2023, 2023)


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ({"fertility": BY_MOTHER}, {"foreign_tfr": 0.8}, "has foreign women's own rates"),
        ({"fertility": BY_MOTHER, "foreign_fertility": PATTERN}, {}, "has foreign women's own"),
        (
            {"fertility": FUTURE, "register_flows": REGISTER.query("region != '47'")},
            {},
            "has no births of foreign residents",
        ),
    ],
)
def test_foreign_womens_fertility_given_twice_or_in_part(inputs, settings, message):
    with pytest.raises(InputError, match=f"given.csv: {message}"):
        built(inputs, **settings)


@pytest.mark.parametrize(("end_year", "warnings"), [(2020, 0), (2021, 1)])
def test_vital_rates_for_all_women_do_no_harm_up_to_2020(end_year, warnings, notes):
    base = replace(tiny.base(split=False), year=2019)
    build_fertility(observed(2019, 2019)[1], tiny.settings(end_year), base, None, None)
    assert len(notes.warnings) == warnings


def test_a_replay_leaves_out_later_levels_and_later_gaps():
    rates, inputs = observed(2019, 2020)
    inputs |= events([2020, 2022], ["00", *REGIONS], tfr=[[1.4, 1, 1, 2], [0.9, 3, 1, 1]])
    settings = tiny.settings(observed={"rates": False})
    cube = build_fertility(inputs, settings, tiny.base(split=False), None, None)
    assert_allclose(cube["fertility_rate"][:, 0, :, 0], rates[[1] * 6])
    assert_allclose(*cube["fertility_rate"][..., 1:3].T)
    assert (cube.attrs["last_observed"], cube.attrs["observed_until"]) == (2022, None)


@pytest.mark.parametrize(("variant", "is_warned"), [("medium", True), ("high", False)])
def test_levels_that_lack_the_variant_in_use_are_warned_of(variant, is_warned):
    levels = {"long_run_tfr": {"high": 1.8}, "long_run_year": 2024}
    with collected() as noted:
        for_all_women(observed(2018, 2021)[1], source="hold", variant=variant, **levels)
    assert ("unused_level" in [each["name"] for each in noted.warnings]) == is_warned
