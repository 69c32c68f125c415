import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import logit

import small_country as country
from assumptions import tiny
from assumptions.tiny import AGES, REGIONS, SEXES, drawn, joined, said, table
from suikei.assumptions.mortality.build import build_mortality
from suikei.assumptions.mortality.observed_years import observed_probabilities
from suikei.errors import InputError
from suikei.methods import life_table
from suikei.methods.curve_fitting import smooth_mortality

YEARS = list(range(2020, 2026))
MX = country.hazard(2020) * 0.98 ** np.arange(6)[:, None, None]
PACE = np.linspace([0.03, 0.02], [0.005, 0.008], 106).T  # Lee-Carter's b, by sex
BASE = tiny.base(top=105)
NARROWING, KEPT = {"gap_remaining": 0.2, "gap_years": 4}, np.array([1, 0.8, 0.6, 0.4, 0.2, 0.2])


def probabilities(mx):
    return mx / (1 + np.r_[0.85, [0.5] * (mx.shape[-1] - 1)] * mx)


def e0(qx):
    """By (year, sex, region)."""
    return life_table.life_expectancy(qx)


QX = probabilities(MX)
FUTURE = {"mortality": table({"year": YEARS, "sex": SEXES, "age": AGES}, qx=QX)}


def built(inputs, **mortality):
    return build_mortality(inputs, tiny.settings(mortality=mortality), BASE)


def of_nation(inputs, **mortality):
    return built(inputs, gap_measure="none", **mortality)["qx"][..., 0]


def observed(k, last=2021):
    """Death rates that follow Lee and Carter's model exactly, and their table."""
    rates = MX[0] * np.exp(-np.multiply.outer(k, PACE))
    exposure = drawn(1e4, 1e5, *rates.shape)
    axes = {"year": list(range(last + 1 - len(k), last + 1)), "sex": SEXES, "age": AGES}
    return rates, {"death_rates": table(axes, deaths=rates * exposure, exposure=exposure)}


def test_a_tables_variant_serves_all_regions_where_nothing_tells_them_apart(notes):
    axes = {"variant": ["medium", "low"], "year": YEARS, "sex": SEXES, "age": AGES}
    cube = built({"mortality": table(axes, qx=[QX, 0.9 * QX])}, variant="low")
    assert cube.axes == {"year": YEARS, "sex": SEXES, "age": AGES, "region": ["00", *REGIONS]}
    assert cube.attrs == {"method": "table", "variant": "low", "last_observed": None}
    assert_allclose(cube["qx"], np.repeat(0.9 * QX[..., None], 4, axis=-1))
    assert said(notes, "all regions share national mortality")


def test_a_table_may_stop_at_85():
    qx = of_nation({"mortality": FUTURE["mortality"].query("age <= 85")})
    assert_allclose(qx, life_table.close(QX[..., :86, None], 105)[..., 0])


@pytest.mark.parametrize(("years", "used"), [([2010, 2020, 2025], 1), ([2022, 2023, 2024], 0)])
def test_regions_keep_their_gap_to_the_mean_life_expectancy_as_it_narrows(years, used):
    given = drawn(78, 88, 3, 2, 3)
    inputs = FUTURE | {
        "life_expectancy": table(
            {"year": years, "sex": SEXES, "region": REGIONS}, life_expectancy=given
        )
    }
    mean = np.average(given[used], axis=1, weights=BASE.counts.sum(axis=(0, 2)))
    lived = e0(built(inputs, **NARROWING)["qx"])
    assert_allclose(lived[..., :1], e0(QX[..., None]))
    assert_allclose(
        lived[..., 1:] - lived[..., :1],
        np.multiply.outer(KEPT, given[used] - mean[:, None]),
        atol=1e-5,
    )
    assert_allclose(built(inputs, gap_measure="none")["qx"], np.repeat(QX[..., None], 4, axis=-1))


@pytest.mark.parametrize("measure", ["deaths", "life_expectancy"])
def test_the_gap_is_otherwise_the_one_that_gives_each_regions_deaths(measure, notes):
    people = BASE.counts.sum(axis=0)
    deaths = (people * MX[0, ..., None]).sum(axis=1) * [[1.02, 0.99, 1.04], [0.97, 1.01, 1]]
    axes = {"year": [2019], "sex": SEXES, "region": REGIONS}
    inputs = FUTURE | {"history": table(axes, deaths=deaths)}
    if measure == "deaths":
        inputs["life_expectancy"] = table(axes, life_expectancy=80)
    lived = e0(built(inputs, gap_measure=measure)["qx"])[0, :, 1:]
    assert_allclose(
        np.diff(lived),
        np.diff(life_table.level_of_deaths(QX[0, ..., None], people, deaths)),
        atol=1e-5,
    )
    assert said(notes, "their deaths of 2019")


def own_table(years, top=105, **columns):
    axes = {"year": years, "region": ["13"], "sex": SEXES, "age": AGES[: top + 1]}
    return FUTURE | {"regional_life_tables": table(axes, **columns)}


def test_a_regions_own_life_table_gives_its_gap_by_age(notes):
    excess = drawn(0.8, 1.3, 2, 106)
    tables = np.array([QX[1], probabilities(MX[0] * excess), QX[2]])[:, None]
    qx = built(own_table([2010, 2015, 2021], qx=tables), **NARROWING)["qx"]
    assert_allclose(qx[..., 2], probabilities(MX * excess ** KEPT[:, None, None]))
    assert_allclose(qx[..., [1, 3]], qx[..., [0, 0]])
    assert said(notes, "Region 13", "of 2015")


def test_a_regions_raw_death_rates_are_compared_in_five_year_groups_up_to_100():
    own = MX[0] * drawn(0.8, 1.3, 2, 106)
    own[:, 101:] = np.nan
    qx = built(own_table([2020], death_rate=own))["qx"][0, ..., 2]
    excess = own[:, :100].reshape(2, 20, 5).sum(-1) / MX[0, :, :100].reshape(2, 20, 5).sum(-1)
    assert_allclose(qx[:, :100], probabilities(MX[0, :, :100] * np.repeat(excess, 5, axis=1)))
    with pytest.raises(InputError, match="death_rate is missing for sex male, age 100"):
        built(own_table([2020], death_rate=np.where(np.arange(106) == 100, np.nan, MX[0])))


def test_without_a_table_lee_carter_carries_on_from_the_observed_years(notes):
    rates, inputs = observed([0, 1.5, 2, 2.5, 4])
    assert built(inputs).attrs["method"] == "lee_carter"
    expected = [rates[-2], *(rates[-1] * np.exp(-t * PACE) for t in range(5))]
    assert_allclose(of_nation(inputs), probabilities(np.array(expected)))
    assert said(notes, "With no table")
    assert said(notes, "female, 2017-2021: Lee-Carter misses the observed rates by 0.0%")


@pytest.mark.parametrize(
    ("settings", "change"),
    [
        ({"first_year": 2017}, 4),
        ({}, 4 * 14 / 5),
        ({"first_year": 2017, "slowdown": 0.1}, 0.9 + 0.81 + 0.729 + 0.6561),
        ({"first_year": 2017, "variant": "high"}, 4 - 1.959964 * (8 / 3) ** 0.5),
        ({"first_year": 2017, "variant": "low", "interval": 0.8}, 4 + 1.281552 * (8 / 3) ** 0.5),
    ],
)
def test_lee_carters_settings(settings, change):
    rates, inputs = observed([-10, 0, 1.5, 2, 2.5, 4])  # from 2017, steps of 1 with variance 1/3
    qx = of_nation(inputs | FUTURE, source="lee_carter", **settings)
    assert_allclose(qx[-1], probabilities(rates[-1] * np.exp(-change * PACE)), rtol=1e-6)


def test_lee_carter_reaches_a_stated_life_expectancy_and_stays():
    target = {"year": 2024, "male": 83, "female": 90}
    lived = e0(of_nation(observed(range(5))[1], source="lee_carter", target=target)[..., None])[
        ..., 0
    ]
    assert_allclose(lived[4:], [[83, 90]] * 2, atol=0.005)
    assert (lived[3] < lived[4] - 0.3).all()


def test_the_last_year_is_held_as_it_is_or_smoothed(notes):
    rates, inputs = observed(np.sin(np.arange(12)))
    assert_allclose(
        of_nation(inputs, source="hold"), probabilities(rates[[10, 11, 11, 11, 11, 11]])
    )
    assert not notes
    exposure = inputs["death_rates"]["exposure"].to_numpy()[-106:]
    standard = rates[2:, 1].prod(axis=0) ** 0.1
    smooth, error = smooth_mortality(rates[-1, 1], exposure, "brass", standard)
    qx = of_nation(inputs, source="hold", smoothing="brass")[:, 1]
    assert_allclose(qx[1:], probabilities(np.array([rates[-1, 1]] + [smooth] * 4)), rtol=1e-6)
    assert said(notes, f"female, 2010-2021: brass misses the last rates by {error:.1f}%")


def test_sparse_ages_get_half_a_death_and_those_beyond_105_are_taken_together():
    deaths, exposure = np.full(108, 2.0), np.full(108, 100.0)
    deaths[[7, 8, 104, 107]], exposure[[8, 102, 103, 104]] = [0, 0, 0, 8], [1e9, 0.5, 1, 0]
    axes = {"year": [2020], "sex": SEXES, "age": list(range(108))}
    expected = np.full(106, 0.02)
    expected[[7, 8, 102, 103, 104, 105]] = 0.005, 0.02 * 13 / 14, 1.5, 1.5, 1.5, 12 / 300
    rates = np.where(exposure > 0, deaths / np.maximum(exposure, 1e-9), np.nan)
    for columns in ({"deaths": deaths}, {"death_rate": rates}):
        qx = of_nation({"death_rates": table(axes, exposure=exposure, **columns)}, source="hold")
        assert_allclose(qx[3, 1], probabilities(expected))


def test_an_observed_tables_open_age_is_no_safer_than_the_last_ten_ages():
    deaths, exposure = np.full((2, 12), 20.0), np.full((2, 12), 100.0)
    deaths[:, 1], exposure[:, 5], deaths[:, 11] = 0, 0, [10, 60]
    expected = np.full((2, 12), 0.2)
    expected[:, 1], expected[:, 5], expected[:, 11] = 1e-6, 1, [0.1, 0.6]
    expected = probabilities(expected)
    expected[0, 11] = expected[0, 2:].mean()
    qx = observed_probabilities(deaths[..., None], exposure[..., None])
    assert_allclose(qx[..., 0], expected)


SEEN = observed(range(5))[1]["death_rates"]


@pytest.mark.parametrize(
    ("inputs", "settings", "message"),
    [
        ({}, {}, "needs inputs.mortality"),
        (
            {"mortality": FUTURE["mortality"].query("year < 2025")},
            {},
            "given.csv: does not cover the year 2025",
        ),
        ({"mortality": FUTURE["mortality"].query("age < 85")}, {}, "qx is missing.*age 85"),
        ({"death_rates": SEEN.query("age < 105")}, {}, "exposure is missing.*age 105"),
        ({"death_rates": SEEN.query("year > 2020")}, {}, "exposure is missing for year 2020"),
        ({"death_rates": SEEN.query("year > 2017")}, {}, "needs 5 observed years, and has 4"),
        (
            {"death_rates": SEEN.drop(columns="deaths")},
            {},
            "given.csv: has exposures but no deaths",
        ),
        (
            {"death_rates": joined(SEEN.drop(columns="deaths").assign(death_rate=np.nan))},
            {},
            "given.csv: death_rate is missing for year 2017",
        ),
        (
            {"death_rates": SEEN},
            {"source": "lee_carter", "target": {"year": 2021, "male": 83, "female": 90}},
            "target must be for a year after",
        ),
        (
            own_table([2014], qx=QX[0]),
            {},
            "given.csv: region 13 has no life table for 2015 to 2020",
        ),
        (own_table([2021], qx=QX[0]), {}, "region 13 has no life table"),
    ],
)
def test_what_cannot_be_built_says_why(inputs, settings, message):
    with pytest.raises(InputError, match=message):
        built(inputs, **settings)


EXPECTED = (BASE.counts.sum(axis=0) * MX[0, ..., None]).sum(axis=1)


def counted(years, deaths):
    return {"vital_statistics": table({"year": years, "region": ["00"]}, deaths=deaths)}


@pytest.mark.parametrize("year", [2020, 2022])
@pytest.mark.usefixtures("as_if_japan")
def test_a_count_of_deaths_gives_the_level_and_the_table_is_rejoined_in_logits(year, notes):
    people, t = [BASE.counts[0].sum(axis=-1, keepdims=True)], year - 2020
    for _ in range(t + 1):
        people.append(tiny.older(people[-1]) * life_table.survival_ratios(QX[0, ..., None], 1, 106))
        people[-1][:, 0] = people[0][:, 0]
    in_july = (1.25 * people[t] - 0.25 * people[t + 1])[..., 0]
    cube = built(FUTURE | counted([year], 1.1 * (in_july * MX[0]).sum()), gap_measure="none")
    gap = logit(probabilities(1.1 * MX[0])) - logit(QX[t])
    expected = [logit(QX[t + n]) + gap * (1 - n / 15) for n in range(6 - t)]
    assert_allclose(logit(cube["qx"][t:, ..., 0]), expected)
    assert cube.attrs["last_observed"] == year
    assert said(notes, f"not by age, for {year}")
    assert said(notes, f"observed up to {year}, and rejoins the table by {year + 15}")


@pytest.mark.parametrize(("top", "last"), [(90, None), (95, 2021)])
@pytest.mark.usefixtures("as_if_japan")
def test_a_base_that_closes_early_cannot_turn_a_count_into_a_level(top, last):
    settings = tiny.settings(mortality={"gap_measure": "none"})
    cube = build_mortality(FUTURE | counted([2021], 2e5), settings, tiny.base(5, top=top))
    assert cube.attrs["last_observed"] == last


@pytest.mark.usefixtures("as_if_japan")
def test_a_level_alone_carries_the_last_observed_rates_on():
    rates, inputs = observed(range(5))
    cube = built(inputs | counted([2021, 2023], 2e5), source="hold", gap_measure="none")
    levels = life_table.death_rates(cube["qx"][..., :1])[:, 0, 60, 0] / rates[-1, 0, 60]
    assert_allclose(levels[1:], [1, (1 + levels[3]) / 2, *[levels[3]] * 3])
    assert abs(levels[3] - 1) > 0.05
    assert cube.attrs["last_observed"] == 2023


@pytest.mark.parametrize(
    ("first", "follow", "used"),
    [
        (2021, True, [2022, 2023, 2024]),
        (2022, True, [2022, 2023, 2024]),
        (2023, True, []),
        (2019, False, []),
    ],
)
def test_three_years_of_later_deaths_replace_a_published_life_expectancy(
    first, follow, used, notes
):
    years, people, growth = (
        list(range(first, 2025)),
        BASE.counts.sum(axis=0),
        np.array([0.99, 1.02, 1]),
    )
    deaths = drawn(0.95, 1.05, len(years), 2, 3) * people.sum(axis=1) / 30
    place, given = {"sex": SEXES, "region": REGIONS}, drawn(78, 88, 2, 3)
    inputs = FUTURE | {
        "life_expectancy": table({"year": [2020]} | place, life_expectancy=given),
        "vital_statistics": table({"year": years} | place, deaths=deaths),
        "history": joined(
            tiny.by_age(2015, AGES, population=people / growth**5),
            tiny.by_age(2020, AGES, population=people),
        ),
    }
    published = build_mortality(inputs, tiny.settings(observed={"rates": follow}), BASE)["qx"][0]
    assert_allclose(np.diff(e0(published)[:, 1:]), np.diff(given), atol=1e-5)
    latest = tiny.settings(observed={"rates": follow}, mortality={"gap_measure": "latest"})
    qx = build_mortality(inputs, latest, BASE)["qx"][0]
    assert said(notes.fallbacks, "life expectancy is of 2020") == bool(used)
    if used:
        in_base = sum(tiny.share(deaths[y - first] / growth ** (y - 2020)) for y in used)
        given = life_table.level_of_deaths(qx[..., :1], people, in_base)
    assert_allclose(np.diff(e0(qx)[:, 1:]), np.diff(given), atol=1e-5)
    assert said(notes, "deaths of 2022, 2023, 2024") == bool(used)


@pytest.mark.parametrize("measure", ["life_expectancy", "deaths"])
def test_deaths_in_place_of_life_expectancy_are_a_fallback_unless_chosen(measure, notes):
    deaths = table({"year": [2020], "sex": SEXES, "region": REGIONS}, deaths=EXPECTED)
    built(FUTURE | {"history": deaths}, gap_measure=measure)
    assert said(notes.fallbacks, "their deaths give their gaps") == (measure != "deaths")


def test_a_replay_takes_the_regions_deaths_of_the_base_year_and_no_later_level(notes):
    axes = {"year": [2019, 2020, 2023], "sex": SEXES, "region": REGIONS}
    inputs = observed(range(5))[1] | {"history": table(axes, deaths=EXPECTED)}
    settings = tiny.settings(observed={"rates": False}, mortality={"source": "hold"})
    assert build_mortality(inputs, settings, BASE).attrs["last_observed"] == 2021
    assert said(notes, "their deaths of 2020.")


@pytest.mark.parametrize("left", [0, 0.02])
@pytest.mark.parametrize("year", [2010, 2021])
def test_lost_deaths_do_not_rule_lee_carter(year, left):
    _, inputs = observed(np.arange(12.0))
    clean = inputs["death_rates"]
    clean = clean.assign(deaths=100 * clean["deaths"], exposure=100 * clean["exposure"])
    is_lost = (clean["year"] == year) & clean["age"].isin([8, 9, 80])
    spoilt = clean.assign(deaths=clean["deaths"].mask(is_lost, left * clean["deaths"]))
    ours, right = (of_nation({"death_rates": t}, source="lee_carter") for t in (spoilt, clean))
    assert_allclose(ours, right, rtol=0.08)


def test_a_zero_in_a_future_table_spoils_no_other_year():
    _, inputs = observed(np.arange(6.0))
    qx = QX.copy()
    qx[1, :, 8] = 0
    inputs["mortality"] = table({"year": YEARS, "sex": SEXES, "age": AGES}, qx=qx)
    assert_allclose(of_nation(inputs)[2:, :, 8], QX[2:, :, 8], rtol=0.2)
