import numpy as np
import pytest
from numpy.testing import assert_allclose

from assumptions import tiny
from assumptions.tiny import AGES, BOTH, REGIONS, SEXES, by_age, drawn, joined, said, share, table
from suikei.assumptions.international.age_patterns import check_series
from suikei.assumptions.international.build import build_international
from suikei.assumptions.international.observed_years import (
    natural_change,
    observed_inflow,
    to_carry_on_from,
)
from suikei.assumptions.observed import net_from_abroad
from suikei.assumptions.step_rates import inflow_shares
from suikei.errors import InputError
from suikei.methods.age_groups import regroup
from suikei.methods.life_table import survival_ratios
from suikei.sources.cutoff import known_at

YEARS, BY_SEX = list(range(2021, 2026)), np.array([0.498, 0.502])
BASE, TOTAL, DEATHS = tiny.base(5, top=70), tiny.base(5, split=False, top=65), tiny.mortality()
STANDARD = tiny.standard_schedule(np.arange(106))
ARRIVING = (np.arange(106) >= 15) & (np.arange(106) <= 44)
PATH = {"foreign_inflow": {2021: 1000}}
GROUPS = list(range(0, 70, 5))
SURVIVAL = survival_ratios(DEATHS["qx"][0, ..., :1], 5, 14)


def built(inputs=None, base=BASE, cutoff=None, follow=False, **international):
    settings = tiny.settings(
        international=international, data_cutoff=cutoff, observed={"rates": follow}
    )
    return build_international(inputs or {}, settings, base, DEATHS)


def totals(*arguments, **settings):
    return built(*arguments, **settings)["net_migrants"].sum(axis=-1)


def placement(*arguments, **settings):
    shares = built(*arguments, **PATH, **{"placement": "censuses"} | settings).attrs["inflow_share"]
    return [shares[region] for region in REGIONS]


def register(years=(2018, 2019), **columns):
    axes = {"year": list(years), "nationality": ["foreign"], "region": REGIONS}
    return {"register_flows": table(axes, **{n: np.array(v)[:, None] for n, v in columns.items()})}


def yearly(change):
    """A five-year change by (sex, group), at the ages that each cohort passed on its way."""
    result = np.zeros((2, 106))
    for group in range(1, 13):
        passed = [age - back for age in range(5 * group, 5 * group + 5) for back in range(5)]
        for age in passed:
            result[:, age] += change[:, group] * STANDARD[age] / STANDARD[passed].sum() / 5
    return result


def test_a_path_alone_takes_every_fallback(notes):
    cube = built(
        foreign_inflow={2024: 3000, 2022: -1000}, male_share=0.4, scale=2, rates_after=2024
    )
    assert cube.axes == {"year": YEARS, "sex": SEXES, "age": AGES}
    by_sex = np.outer([-1000, -1000, 2000, 6000, 6000], [0.4, 0.6])  # only a gain is scaled
    assert_allclose(cube["net_migrants"], by_sex[..., None] * share(STANDARD * ARRIVING))
    assert cube["net_migration_rate"].shape == cube["naturalisation_rate"].shape == (5, 2, 106)
    assert not cube["net_migration_rate"].any()
    assert not cube["naturalisation_rate"].any()
    marks = ("rates_after", "last_observed", "observed_inflow", "stated_years")
    assert [cube.attrs[name] for name in marks] == [2024, 2020, [], [2022, 2024]]
    for fallback in (
        "where foreigners live",
        "standard schedule",
        "nobody is naturalised",
        "no net international",
    ):
        assert said(notes, fallback)


def test_a_table_of_the_inflow_comes_first_and_is_level_after_rates_after():
    values = np.array([[10, 20], [30, -5], [-9, 4.0]])
    rows = table({"year": YEARS[:3], "sex": SEXES}, net_migrants=values)
    given = totals({"foreign_inflow": rows}, rates_after=2023, scale=3, **PATH)
    assert_allclose(given, [[30, 60], [90, -15], [-9, 4], [-9, 4], [-9, 4]])
    for keys in ({}, {"sex": ["total"]}):
        rows = table(keys | {"year": YEARS}, net_migrants=[1, 2, 3, 4, 5])
        assert_allclose(totals({"foreign_inflow": rows}), np.outer([1, 2, 3, 4, 5], BY_SEX))


def test_the_observed_inflow_is_a_mean_or_a_trend_of_the_chosen_years(notes):
    net = np.array([7, 100, 200, 5, 800, 9.0])
    years = {"observed_years": [2016, 2019], "without_years": [2018]}
    flows = register(
        range(2015, 2021),
        immigrants=np.outer(net, [0.5, 1, 0.5]),
        emigrants=np.outer(net, [0.2, 0.5, 0.3]),
    )
    assert_allclose(totals(flows, **years), [1100 / 3 * BY_SEX] * 5)
    assert said(notes, "mean of 2016, 2017, 2019: 367")
    trend = np.outer([3200, 6400, 12800, 12800, 12800], BY_SEX)
    assert_allclose(totals(flows, trend_until=2023, **years), trend)
    series = {
        "foreign_inflow_series": table({"year": list(range(2015, 2021))}, net_migrants=2 * net)
    }
    assert_allclose(totals(flows | series, trend_until=2023, **years), 2 * trend)


def test_the_inflow_settles_as_the_register_says_and_never_below_zero(notes):
    assert_allclose(placement(register(immigrants=[[0.1, 0.2, 0], [0, 0.1, 0]])), [0.25, 0.75, 0])
    assert not said(notes, "get no share")
    flows = register(immigrants=[[1, 5, 1], [1, 3, 1]], emigrants=[[0, 0, 4], [0, 0, 0]])
    assert_allclose(placement(flows), [0.2, 0.8, 0])
    assert said(notes, "get no share")
    assert_allclose(
        placement(flows, placement="foreign_residents"), share(BASE.counts[1].sum((0, 1)))
    )
    assert_allclose(placement(flows, placement="population"), share(BASE.counts.sum((0, 1, 2))))
    assert said(notes, "in proportion to the population")


def test_without_nationality_foreigners_are_the_census_less_the_japanese(notes):
    people = TOTAL.counts.sum(axis=(0, 1, 2))
    axes = {"year": [2020], "nationality": ["japanese"], "region": REGIONS}
    history = table(axes, population=people - [10, 60, 30])
    assert_allclose(placement({"history": history}, TOTAL), [0.1, 0.6, 0.3])
    assert_allclose(placement({"history": history.assign(year=2019)}, TOTAL), share(people))
    cube = built(register(naturalisations=[[1, 2, 3]] * 2), TOTAL, **PATH)
    assert not cube["naturalisation_rate"].any()
    assert not cube["net_migration_rate"].any()
    assert not said(notes, "the Japanese have no")


TABLES = [
    ("foreign_inflow_ages", "share", "net_migrants"),
    ("japanese_migration", "net_migration_rate", "net_migration_rate"),
    ("naturalisation", "naturalisation_rate", "naturalisation_rate"),
]


@pytest.mark.parametrize(("role", "column", "result"), TABLES)
@pytest.mark.parametrize(("keys", "first", "last"), [({}, 20, 59), ({"year": [2000]}, -1, 110)])
def test_a_table_by_age_is_zero_beyond_its_ages(role, column, result, keys, first, last):
    ages = np.arange(first, last + 1)
    values = np.outer([0.001, 0.002], ages + 3) + 0.01
    expected = (np.outer([0.001, 0.002], np.add(AGES, 3)) + 0.01) * np.isin(AGES, ages)
    if column == "share":
        expected = share(expected) * 1000 * BY_SEX[:, None]
    rows = table(keys | {"sex": SEXES, "age": ages.tolist()}, **{column: values})
    assert_allclose(built({role: rows}, **PATH)[result][2], expected)
    with pytest.raises(InputError, match=f"given.csv: {column} is missing for sex female"):
        built({role: rows.query("sex == 'male'")}, **PATH)


@pytest.mark.parametrize(("role", "column", "result"), TABLES)
def test_a_series_by_age_is_trimmed_and_smoothed_as_in_the_paper(role, column, result):
    levels = np.array([0.9, 0.001, 0.009, 0.002, 0.5, 0.004, 0.0, 0.9])[:, None, None]
    rows = table({"year": list(range(2013, 2021)), "sex": SEXES, "age": [30]}, **{column: levels})
    values = built({role: rows}, without_years=[2017], **PATH)[result][0, 0]
    assert_allclose(
        values[28:33], np.array([0, 1, 2, 1, 0]) / 4 * (498 if column == "share" else 0.007 / 3)
    )


def test_naturalisation_is_the_registers_net_count_over_its_mean_stock(notes):
    counts = {
        "naturalisations": [[10, 40, 5], [20, 30, 0], [99, 99, 99]],
        "nationality_losses": [[1, 2, 0]] * 3,
    }
    flows = register([2018, 2019, 2020], **counts)
    in_base = BASE.counts[1].sum()
    mean = PATH | {"naturalisation_level": "mean"}
    assert_allclose(built(flows, **mean)["naturalisation_rate"], 99 / (2 * in_base))
    stocks = joined(
        *(
            by_age(y, [0, 5], BOTH, population=np.reshape([7, n], (2, 1, 1, 1)))
            for y, n in [(2018, 100), (2019, 150)]
        )
    )
    rate = 99 / ((1200 + 1800) / 2 + (1800 + in_base) / 2)
    assert_allclose(built(flows | {"register_ages": stocks}, **mean)["naturalisation_rate"], rate)
    assert said(notes, f"{rate:.3%} a year")


def stocks_changed_by(change):
    start = tiny.base(5, top=65).counts
    end = tiny.older(start, start[:, :, 0]) * SURVIVAL + change[..., None] * tiny.INFLOW_SHARE
    tables = (by_age(y, GROUPS, BOTH, population=n) for y, n in [(2014, start), (2019, end)])
    return {"register_ages": joined(*tables)}, (start + end).sum(axis=-1, keepdims=True) / 2


def test_the_registers_cohort_change_gives_the_inflow_and_the_japanese_rates(notes):
    change = drawn(-20, 200, 2, 2, 14)
    inputs, mean = stocks_changed_by(change)
    inputs["naturalisation"] = table({"sex": SEXES, "age": AGES}, naturalisation_rate=0.004)
    cube = built(inputs, observed_years=[2014, 2018])
    assert_allclose(cube["net_migrants"], [yearly(change[1])] * 5, atol=1e-9)
    japanese, foreign = regroup(mean, GROUPS, AGES)[..., 0]
    naturalised = 0.004 * foreign * (np.arange(106) < 60)
    assert_allclose(
        cube["net_migration_rate"][4], (yearly(change[0]) - naturalised) / japanese, atol=1e-12
    )
    for use in ("The net inflow is", "The inflow's ages", "The Japanese migrate"):
        assert said(notes, use, "the register, 2014-2019")
    with pytest.raises(InputError, match="net inflow is unknown"):
        built(inputs, observed_years=[2014, 2018], trend_until=2025)
    with pytest.raises(InputError, match="net inflow is unknown"):
        built(inputs)  # there are no stocks of 2015 and 2020


@pytest.mark.parametrize(("leaving", "serves"), [(32, True), (34, False)])
def test_a_cohort_change_that_mostly_cancels_out_gives_no_ages(leaving, serves, notes):
    change = np.zeros((2, 2, 14))
    change[1, :, 4], change[1, 1, 9] = 100, -leaving
    built(stocks_changed_by(change)[0], observed_years=[2014, 2018], **PATH)
    assert said(notes, "standard schedule") != serves


def test_without_nationality_the_censuses_change_at_15_to_44_is_the_inflow(notes):
    start = 0.9 * np.roll(TOTAL.counts, -1, axis=2)
    change = (TOTAL.counts - tiny.older(start) * SURVIVAL)[0].sum(axis=-1)
    history = by_age(2015, GROUPS, population=start)
    assert_allclose(
        built({"history": history}, TOTAL)["net_migrants"][1], yearly(change) * ARRIVING
    )
    assert said(notes, "the censuses, 2015-2020")
    for rows, base in [
        (history.query("age < 65"), TOTAL),
        (history, tiny.base(5, split=False, top=60)),
        (history.assign(nationality="japanese"), TOTAL),
        (history.assign(year=2010), TOTAL),
    ]:
        with pytest.raises(InputError, match="net inflow is unknown"):
            built({"history": rows}, base)


@pytest.mark.parametrize(
    ("as_of", "cutoff"), [(2021, 2020), (2020, 2020), (None, 2020), (2021, None)]
)
def test_a_cutoff_before_as_of_hides_the_path_and_the_undated_tables(as_of, cutoff, notes):
    axes = {"sex": SEXES, "age": [30]}
    inputs = register(immigrants=[[10, 20, 30]] * 2) | {
        "foreign_inflow": table({"year": YEARS}, net_migrants=500),
        "foreign_inflow_series": table({"year": [2019]}, net_migrants=70),
        **{role: table(axes, **{column: 0.01}) for role, column, _ in TABLES},
    }
    is_hidden = (as_of, cutoff) == (2021, 2020)
    cube = built(inputs, BASE, cutoff, as_of=as_of, rates_after=2024, **PATH)
    assert cube["net_migrants"][0].sum() == pytest.approx(70 if is_hidden else 500)
    assert cube.attrs["rates_after"] == (None if is_hidden else 2024)
    assert cube["net_migrants"][..., 20].any() == said(notes, "of 2021 are not used") == is_hidden
    assert cube["naturalisation_rate"].any() == cube["net_migration_rate"].any() != is_hidden
    inputs["naturalisation"]["year"] = 2019
    assert built(inputs, BASE, cutoff, as_of=as_of)["naturalisation_rate"].any()


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ({}, {}, "net inflow is unknown"),
        (
            {"foreign_inflow": table({"year": YEARS}, net_migrants=1)},
            {"trend_until": 2030},
            "both state",
        ),
        ({"foreign_inflow": table({"year": YEARS[:4]}, net_migrants=1)}, {}, "cover the year 2025"),
        (
            register(immigrants=[[1, 2, 3]] * 2, emigrants=[[3, 2, 1]] * 2),
            {},
            r"\[2018, 2019\] is not positive",
        ),
    ],
)
def test_what_cannot_be_built_says_why(inputs, settings, message):
    with pytest.raises(InputError, match=message):
        built(inputs, **settings)


def series(**by_year):
    years = [int(name[1:]) for name in by_year]
    return {"foreign_inflow_series": table({"year": years}, net_migrants=list(by_year.values()))}


@pytest.mark.parametrize(
    ("inputs", "path", "expected"),
    [
        (series(y2020=5, y2022=600), {2022: 1, 2024: 200}, [302.5, 600, 800, 400, 400]),
        (series(y2021=600), {2021: 1, 2029: 200}, [600, 1100, 1000, 900, 800]),
        (series(y2019=600), {2019: 100}, [800, 600, 400, 200, 200]),
        (series(y2019=100, y2021=600), {}, [600, 1000, 800, 600, 400]),
        (series(y2021=7, y2026=2), {2030: 100}, [7, 6, 5, 4, 3]),
        (
            series(y2021=600) | {"foreign_inflow": table({"year": YEARS}, net_migrants=100)},
            {},
            [600, 1000, 800, 600, 400],
        ),
        (
            series(y2020=600) | {"foreign_inflow": table({"year": YEARS}, net_migrants=0.5)},
            {},
            [1] * 5,
        ),
    ],
)
def test_observed_years_come_first_and_are_not_scaled(inputs, path, expected, notes):
    cube = built(inputs, follow=True, foreign_inflow=path, scale=2)
    assert_allclose(cube["net_migrants"].sum(axis=-1), np.outer(expected, BY_SEX))
    last = tuple(inputs["foreign_inflow_series"].iloc[-1])
    assert cube.attrs["observed_inflow"] == [last]
    assert cube.attrs["last_observed"] == max(last[0], 2020)
    assert said(notes, f"carries on from that of {last[0]:.0f}") == (expected[0] != 1)


@pytest.mark.usefixtures("as_if_japan")
def test_the_observed_inflow_is_the_series_or_the_estimates_or_the_registers():
    years, level = [2012, 2013, 2014, 2020, 2021, 2022, 2023], np.arange(1, 8)[:, None] * [1, 2, 7]
    inputs = register(
        years, immigrants=40 * level, births=5 * level, deaths=level, naturalisations=2 * level
    )
    by_register = {2014: 1100, 2021: 1900, 2022: 2300, 2023: 2700}  # 2012 took everyone in at once
    assert observed_inflow(inputs, REGIONS) == by_register
    keys = {"nationality": ["foreign"], "sex": SEXES}
    inputs["estimates_ages"] = table({"year": [2021, 2022]} | keys, population=[[[500]], [[900]]])
    inputs["estimates"] = table({"year": [2023]} | keys | {"region": REGIONS}, population=400)
    assert observed_inflow(inputs, REGIONS) == by_register | {2022: 800 - 120, 2023: 600 - 140}
    assert observed_inflow(inputs | series(y2023=9), REGIONS)[2023] == 9


def test_the_marks_tell_the_checks_and_the_cover_what_was_observed_and_stated():
    net = [900, 10, 50, 20, 40, 35]
    inputs = {"foreign_inflow_series": table({"year": list(range(2017, 2023))}, net_migrants=net)}
    stated = {"foreign_inflow": {2025: 9, 2023: 7}, "scale": 2, "rates_after": 2025}
    for given, follow, last, seen, recent in (
        (inputs, True, 2022, [(2022, 35)], 35),
        (inputs, False, 2022, [], 35),
        ({}, True, 2020, [], 0),
    ):
        marks = built(given, follow=follow, **stated).attrs
        assert marks == {
            "rates_after": 2025,
            "last_observed": last,
            "observed_inflow": seen,
            "recent_inflow": recent,
            "scale": 2,
            "stated_years": [2023, 2025],
            "inflow_share": marks["inflow_share"],
            "past_inflow_share": marks["inflow_share"],
            "factors_by_sex": {},
        }


@pytest.mark.parametrize(
    ("years", "outcome"),
    [
        ([2016, 2017, 2018], None),
        ([2030], None),
        ([2016, 2017, 2018, 2020], "note"),
        ([2017, 2021], "error"),
    ],
)
def test_a_series_by_age_that_goes_beyond_the_observed_years(years, outcome, notes):
    rows = table({"year": years}, share=1)
    chosen = tiny.settings(international={"observed_years": [2014, 2018]}).international
    text = f"given.csv: has rows up to {years[-1]}, but a series is averaged over"
    if outcome == "error":
        with pytest.raises(InputError, match=text):
            check_series(rows, chosen, 2020)
    else:
        check_series(rows, chosen, 2020)
        assert said(notes.fallbacks, text, "2014 to 2018") == (outcome == "note")


@pytest.mark.parametrize("role", ["foreign_inflow_series", "register_flows"])
def test_a_series_without_the_observed_years_is_named(role):
    rows = table({"year": [1990], "nationality": ["foreign"], "region": REGIONS}, net_migrants=5)
    with pytest.raises(InputError, match=r"given\.csv: has no inflow of foreigners"):
        built({role: rows})


def two_censuses(growth):
    before = BASE.counts / np.array([[1, 1, 1], growth])[:, None, None]
    censuses = {2015: before, 2020: BASE.counts}
    return {
        "census": joined(*(by_age(y, BASE.ages, BOTH, population=n) for y, n in censuses.items()))
    }


@pytest.mark.parametrize(("last", "is_recent"), [(2018, False), (2019, True)])
def test_the_censuses_growth_stands_in_for_a_series_that_ends_early(last, is_recent, notes):
    series = {"foreign_inflow_series": table({"year": [last]}, net_migrants=7)}
    growth = BASE.counts[1].sum(axis=(0, 1)) @ [0.5, 0.2, 0]
    seen = to_carry_on_from(two_censuses([2, 1.25, 1]) | series, BASE)
    assert seen == pytest.approx({last: 7} if is_recent else {2020: growth / 5})
    assert said(notes.fallbacks, "mean growth between the censuses") != is_recent
    assert to_carry_on_from(series, BASE) == ({last: 7} if is_recent else {})


@pytest.mark.parametrize(
    ("first", "growth", "serves"), [(2016, 2, True), (2017, 2, False), (2016, 0.9, False)]
)
def test_the_censuses_place_the_inflow_if_all_moves_are_known_and_foreigners_grew(
    first, growth, serves, notes
):
    moves = drawn(10, 90, 2021 - first, 1, 3)
    axes = {"year": list(range(first, 2021)), "nationality": ["foreign"], "region": REGIONS}
    inputs = two_censuses([growth] * 3) | {
        "history": table(axes, in_migrants=moves, out_migrants=50)
    }
    foreigners = BASE.counts[1].sum(axis=(0, 1))
    inflow = foreigners / 2 - (moves - 50).sum(axis=(0, 1))
    assert_allclose(placement(inputs), share(inflow if serves else foreigners))
    assert said(notes, "as it did between the last two censuses") == serves


def test_the_register_can_be_chosen_over_the_censuses():
    axes = {"year": list(range(2016, 2021)), "nationality": ["foreign"], "region": REGIONS}
    inputs = two_censuses([2] * 3) | {"history": table(axes, in_migrants=5, out_migrants=5)}
    inputs |= register(immigrants=[[1, 5, 0], [1, 3, 0]])
    assert_allclose(placement(inputs, placement="register"), [0.2, 0.8, 0])


def test_naturalisation_starts_from_the_registers_latest_count(notes):
    flows = register([2016, 2019, 2024], naturalisations=[[50, 90, 9], [10, 40, 5], [20, 50, 7]])
    keys = {"year": [2024], "nationality": ["foreign"], "sex": SEXES, "region": REGIONS}
    inputs = flows | {"estimates": table(keys, population=1000)}

    def rate(inputs, follow=True, **settings):
        return built(inputs, follow=follow, **PATH, **settings)["naturalisation_rate"]

    assert_allclose(rate(inputs), 77 / 6000)
    assert said(notes.fallbacks, "77 of 2024")
    in_2019 = 55 / BASE.counts[1].sum()
    assert_allclose(rate(inputs, follow=False), in_2019)
    assert_allclose(rate(inputs, without_years=[2024]), in_2019)
    assert_allclose(rate(known_at(inputs, 2023)), in_2019)


def test_a_later_level_of_naturalisation_leaves_the_japanese_rates_of_the_past_alone():
    inputs = stocks_changed_by(drawn(-20, 200, 2, 2, 14))[0]
    inputs |= register([2018, 2020], naturalisations=[[10, 40, 5], [900, 900, 900]])
    latest, mean = (
        built(inputs, observed_years=[2014, 2018], naturalisation_level=level, **PATH)
        for level in ("latest", "mean")
    )
    assert (latest["naturalisation_rate"] > mean["naturalisation_rate"]).all()
    assert_allclose(latest["net_migration_rate"], mean["net_migration_rate"])


def test_half_of_the_inflow_settles_as_in_the_registers_latest_year_of_inflow(notes):
    net = [[6, 12, 2], [0, 0, 20], [60, 20, 20], [-30, 40, 1]]  # the last mostly cancels out
    flows = register([2014, 2021, 2024, 2025], immigrants=np.add(net, 50), emigrants=[[50] * 3] * 4)
    past = [0.3, 0.6, 0.1]

    def settled(inputs, follow=True, **settings):
        cube = built(inputs, follow=follow, **PATH, **settings)
        assert_allclose(inflow_shares(cube, REGIONS, past=True), past)
        return inflow_shares(cube, REGIONS)

    assert_allclose(settled(flows), [0.45, 0.4, 0.15])
    assert said(notes, "as in the register of 2024")
    assert_allclose(settled(flows, without_years=[2024]), [0.15, 0.3, 0.55])
    assert_allclose(settled(known_at(flows, 2023)), [0.15, 0.3, 0.55])
    assert_allclose(settled(flows, placement="censuses"), past)
    assert not said(notes, "no recent year")
    assert_allclose(settled(flows, follow=False), past)
    assert said(notes.fallbacks, "no recent year")


def test_each_sex_settles_as_it_did_between_the_censuses():
    arrived = np.array([[1000, 6000, 1000], [3000, 4000, 1000.0]])
    moves = np.array([[20, -20, 0], [-50, 50, 0.0]])
    before = BASE.counts.copy()
    before[1] *= 1 - ((arrived + 5 * moves) / before[1].sum(axis=1))[:, None]
    censuses = {2015: before, 2020: BASE.counts}
    axes = {"year": list(range(2016, 2021)), "nationality": ["foreign"], "sex": SEXES}
    inputs = {
        "census": joined(*(by_age(y, BASE.ages, BOTH, population=n) for y, n in censuses.items())),
        "history": table(axes | {"region": REGIONS}, in_migrants=100 + moves, out_migrants=100),
    }
    pooled = share(arrived + 100, axis=0) * arrived.sum(axis=0)
    assert_allclose(inflow_shares(built(inputs, **PATH), REGIONS)[:, 0], share(pooled))
    together = built(inputs, placement="censuses", **PATH)
    assert_allclose(inflow_shares(together, REGIONS), share(arrived.sum(axis=0)))


def test_years_that_the_register_lacks_lie_between_those_that_it_has():
    flows = register([2021, 2024], births=[[10, 20, 30], [40, 20, 60]], immigrants=[[9] * 3] * 2)
    assert_allclose(natural_change(flows, REGIONS, 2023), [30, 20, 50])
    assert_allclose(natural_change(flows, REGIONS, 2025), [40, 20, 60])
    assert observed_inflow(flows, REGIONS) == {}  # a year to September needs two calendar years


def test_the_japanese_are_all_residents_less_the_foreigners():
    axes = {"year": [2024], "nationality": ["total", "foreign"], "region": REGIONS}
    flows = table(axes, immigrants=[[50, 90, 9], [40, 70, 8]], other_removals=[[7] * 3, [5] * 3])
    assert_allclose(net_from_abroad(flows, "japanese", REGIONS)[2024], [8, 18, -1])
