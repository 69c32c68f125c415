"""The published tables, against Suzuki's formulas written out for three unlike regions."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from numpy.linalg import inv, matrix_power
from numpy.testing import assert_allclose
from scipy.linalg import expm

from published_findings import kinds, published, summary
from suikei.analysis.findings.regions import analyse
from suikei.analysis.multiregional_life_table import MultiregionalRates
from suikei.errors import InputError
from suikei.language import localised
from suikei.settings.schema import Analysis

REGIONS, AGES = ["01", "13", "47"], list(range(0, 60, 5))
WHOLE_AND_REGIONS = ["00", *REGIONS]
LINEAR = Analysis(probabilities="rogers_ledent", open_age="fed", horizon=15)


def made_up(seed, regions=REGIONS, ages=AGES):
    rng, shape = np.random.default_rng(seed), (len(ages), len(regions))
    deaths = rng.uniform(0.001, 0.02, shape)
    deaths[-1] += 0.1
    births = rng.uniform(0.03, 0.09, shape) * np.isin(ages, range(15, 45))[:, None]
    moves = rng.uniform(0, 0.01, (*shape, len(regions))) * (1 - np.eye(len(regions)))
    return MultiregionalRates(ages, regions, rng.uniform(100, 900, shape), births, deaths, moves)


def suzukis_m(rates, x):
    m = np.diag(rates.death_rate[x])
    for to, origin in product(range(len(m)), repeat=2):
        m[to, origin] -= rates.migration[x, to, origin]
        m[origin, origin] += rates.migration[x, to, origin]
    return m


class ByHand:
    """Option 3, in 5-year groups. Matrices are (destination, origin)."""

    def __init__(self, rates):
        one, n = np.eye(3), len(AGES)
        m = [suzukis_m(rates, x) for x in range(n)]
        self.P = [inv(one + 2.5 * m[x]) @ (one - 2.5 * m[x]) for x in range(n - 1)] + [0 * one]
        self.alive = alive = [one]
        for x in range(n - 1):
            alive.append(self.P[x] @ alive[x])
        self.L = [2.5 * (alive[x] + alive[x + 1]) for x in range(n - 1)] + [inv(m[-1]) @ alive[-1]]
        self.T = [sum(self.L[x:]) for x in range(n)]
        self.S = [self.L[x + 1] @ inv(self.L[x]) for x in range(n - 1)] + [0 * one]
        f = [np.diag(row) for row in rates.fertility] + [0 * one]
        self.B = [5 / 4 * (self.P[0] + one) @ (f[x] + f[x + 1] @ self.S[x]) for x in range(n)]
        self.R = sum(f[x] @ self.L[x] for x in range(n))
        self.G = np.zeros((3 * n, 3 * n))
        self.G[:3] = np.hstack(self.B)
        for x in range(n - 1):
            self.G[3 * x + 3 : 3 * x + 6, 3 * x : 3 * x + 3] = self.S[x]
        self.growth = np.linalg.eigvals(self.G).real.max()
        self.limit = matrix_power(self.G / self.growth, 4096)
        self.stable = (self.limit @ rates.population.ravel()).reshape(n, 3)
        self.births = inv(self.L[0]) @ self.stable[0] * self.growth**0.5


def with_whole(values):
    return np.array([sum(values), *values])


def by_region(values, regions=WHOLE_AND_REGIONS):
    return pytest.approx(dict(zip(regions, values, strict=True)))


WOMEN, MEN = made_up(1), made_up(2)
HAND = ByHand(WOMEN)


@pytest.fixture(scope="module")
def findings():
    return analyse({"total": {"male": MEN, "female": WOMEN}}, LINEAR)


@pytest.mark.parametrize(
    ("name", "matrices"),
    {
        "probabilities": HAND.P,
        "survivors": [100_000 * alive for alive in HAND.alive],
        "survivors_from_20": [alive @ inv(HAND.alive[4]) for alive in HAND.alive[4:]],
        "person_years": HAND.L,
        "years_left": HAND.T,
        "survivorship": HAND.S,
        "expectancy_by_birthplace": [t / s.sum(0) for t, s in zip(HAND.T, HAND.alive, strict=True)],
        "expectancy_by_residence": [t @ inv(s) for t, s in zip(HAND.T, HAND.alive, strict=True)],
        "birth_matrices": HAND.B,
    }.items(),
)
def test_upper_heads_are_origins_and_lower_ones_destinations(findings, name, matrices):
    table, matrices = published(findings, name), np.array(matrices)
    assert table.index.tolist() == AGES[-len(matrices) :]
    assert kinds(findings, name) == ({"age"}, {("region", "region"), ("region", "label")})
    for o, origin in enumerate(REGIONS):
        assert_allclose(table[origin, "all_regions"], matrices[:, :, o].sum(axis=1))
        for d, destination in enumerate(REGIONS):
            assert_allclose(table[origin, destination], matrices[:, d, o], atol=1e-12)


def test_rows_are_the_place_of_birth(findings):
    for name in ("years_by_region", "migration_levels", "net_migraproduction", "net_reproduction"):
        assert kinds(findings, name) == ({"region"}, {("region",)})
    for (b, born), (r, region) in product(enumerate(REGIONS), repeat=2):
        expected = {
            "years_by_region": HAND.T[0][r, b],
            "migration_levels": HAND.T[0][r, b] / sum(HAND.T[0][:, b]),
            "net_migraproduction": sum(
                lived[r, b] * sum(WOMEN.migration[x, :, r]) for x, lived in enumerate(HAND.L)
            ),
            "net_reproduction": HAND.R[r, b],
        }
        for name, value in expected.items():
            assert published(findings, name).loc[born, region] == pytest.approx(value), name


@pytest.mark.parametrize(("sex", "rates"), [("female", WOMEN), ("male", MEN)])
def test_the_years_that_a_child_will_live(findings, sex, rates):
    years, table = ByHand(rates).T[0], published(findings, "lifetimes", sex)
    assert kinds(findings, "lifetimes") == ({"region"}, {("label",), ("region",)})
    for measure, column, values in (
        ("life_expectancy", "life_expectancy", years[0] + years[1] + years[2]),
        ("years_at_home", "own_region", [years[r, r] for r in range(3)]),
        ("years_in_tokyo", "13", years[1]),
    ):
        assert summary(findings)[f"{measure}_{sex}"] == by_region(values, REGIONS)
        assert table[column].to_dict() == by_region(values, REGIONS)
    moves = published(findings, "net_migraproduction", sex).sum(axis=1)
    assert_allclose(table["lifetime_moves"], moves)


def test_the_stable_population_is_the_limit_of_the_matrix(findings):
    boys = HAND.births * sum(MEN.population[0]) / sum(WOMEN.population[0])
    men = np.array([each @ boys / HAND.growth ** (x + 0.5) for x, each in enumerate(ByHand(MEN).L)])
    ahead = (matrix_power(HAND.G, 3) @ WOMEN.population.ravel()).reshape(-1, 3)
    for name, sex, people in (
        ("present", "female", WOMEN.population),
        ("constant_rates", "female", ahead),
        ("stable_population", "female", HAND.stable),
        ("stable_population", "male", men),
    ):
        table = published(findings, name, sex)
        assert (list(table.index), list(table)) == ([*AGES, "all_ages"], WHOLE_AND_REGIONS)
        assert kinds(findings, name) == ({"age", "label"}, {("region",)})
        assert_allclose(table, [with_whole(row) for row in [*people, sum(people)]])
    for measure, values in {
        "growth_factor": [HAND.growth] * 4,
        "growth_rate": [np.log(HAND.growth) / 5] * 4,
        "stable_equivalent": with_whole(sum(HAND.stable) + sum(men)),
        "stable_equivalent_women": with_whole(sum(HAND.stable)),
        "stable_equivalent_births": with_whole(HAND.births),
    }.items():
        assert summary(findings)[measure] == by_region(values)
        assert published(findings, "stable")[measure].to_dict() == by_region(values)
    assert kinds(findings, "stable") == ({"region"}, {("label",)})


def test_a_reproductive_value_is_what_one_woman_adds_in_the_end(findings):
    added = HAND.limit.sum(axis=0).reshape(-1, 3)
    newborn = np.average(added[0], weights=HAND.stable[0])
    assert_allclose(
        published(findings, "reproductive_values")[REGIONS], added / newborn, atol=1e-12
    )


def test_intrinsic_rates(findings):
    r, flows = np.log(HAND.growth) / 5, np.zeros((3, 3))
    alive = [np.exp(-r * age) * each for age, each in zip(AGES, HAND.alive, strict=True)] + [0]
    for x, age in enumerate(AGES):
        m = (alive[x] - alive[x + 1]) @ inv(np.exp(-r * (age + 2.5)) * HAND.L[x]) - r * np.eye(3)
        flows += m * HAND.stable[x]  # (I.8.16)
    for name, events in {
        "birth": HAND.births,
        "death": [sum(flows[:, i]) for i in range(3)],
        "out_migration": [-sum(flows[j, i] for j in range(3) if j != i) for i in range(3)],
        "in_migration": [-sum(flows[i, j] for j in range(3) if j != i) for i in range(3)],
    }.items():
        rates = with_whole(events) / with_whole(sum(HAND.stable))
        assert summary(findings)[f"intrinsic_{name}_rate"] == by_region(rates)


def test_intrinsic_rates_in_single_years_are_near_the_rates_of_the_stable_population():
    rates = made_up(3, ages=list(range(50)))
    rates = replace(rates, death_rate=np.tile([0.02, 0.03, 0.05], (50, 1)))
    figures = summary(analyse({"total": {"female": rates}}, Analysis()))
    deaths = [figures["intrinsic_death_rate"][region] for region in REGIONS]
    assert_allclose(deaths, [0.02, 0.03, 0.05], rtol=1e-3)


def test_zero_growth(findings):
    root, factors = np.linalg.eigvals(HAND.R).real.max(), inv(HAND.R.T) @ np.ones(3)
    figures = summary(findings)
    assert figures["net_reproduction_rate"] == by_region([root, *sum(HAND.R)])
    assert figures["proportional_factor"] == by_region([1 / root] * 4)
    assert figures["replacement_factor"] == by_region(factors, REGIONS)
    for name, factor in (("proportional", 1 / root), ("replacement", factors)):
        scaled = ByHand(replace(WOMEN, fertility=WOMEN.fertility * factor))
        assert scaled.growth == pytest.approx(1)
        final, today = with_whole(sum(scaled.stable)), with_whole(sum(WOMEN.population))
        assert figures[f"momentum_{name}"] == by_region(final / today)
    assert not findings.remarks


def test_a_negative_factor_gets_a_note_and_no_momentum():
    moves, deaths = 0 * WOMEN.migration, WOMEN.death_rate.copy()
    moves[2, 1, 0], deaths[0], deaths[1:-1] = 0.3, [0.001, 0.1, 0.001], 0.001
    rates = replace(WOMEN, migration=moves, death_rate=deaths)
    findings = analyse({"total": {"female": rates}}, LINEAR)
    assert "needs a negative factor in regions 01," in findings.remarks["stable"][-1]
    assert summary(findings)["replacement_factor"]["01"] < 0
    assert "momentum_replacement" not in summary(findings)


@pytest.mark.parametrize("method", ["rogers_ledent", "exponential"])
def test_ordinary_life_tables_have_no_migration(method):
    findings = analyse({"total": {"female": WOMEN}}, Analysis(probabilities=method))
    whole = (WOMEN.death_rate * WOMEN.population).sum(axis=1) / WOMEN.population.sum(axis=1)
    for region, m in zip(WHOLE_AND_REGIONS, [whole, *WOMEN.death_rate.T], strict=True):
        p = np.exp(-5 * m) if method == "exponential" else 1 - 5 * m / (1 + 2.5 * m)
        alive = np.r_[1, p[:-1].cumprod(), 0]
        lived = -np.diff(alive) / m
        expected = {age: lived[x:].sum() / alive[x] for x, age in enumerate(AGES)}
        assert published(findings, "ordinary_expectancy")[region].to_dict() == pytest.approx(
            expected
        )


def test_kept_together_the_open_group_lives_on_at_its_own_rates():
    table = published(analyse({"total": {"female": WOMEN}}, Analysis()), "survivorship")
    assert table.loc[55, ("13", "47")] == pytest.approx(expm(-5 * suzukis_m(WOMEN, -1))[2, 1])


@pytest.mark.parametrize("count", [4, 5])
def test_many_regions_show_every_fifth_age_and_the_diagonal(count):
    rates = made_up(4, list("abcde")[:count], list(range(48)))
    findings = analyse({"total": {"female": rates}}, Analysis(horizon=5))
    table, moving = published(findings, "probabilities"), expm(-suzukis_m(rates, 10))
    shown, own = (range(48), "b") if count == 4 else (range(0, 48, 5), "own_region")
    assert list(table.index) == list(shown)
    assert list(published(findings, "ordinary_expectancy").index) == list(shown)
    assert list(published(findings, "survivors_from_20").index) == [x for x in shown if x >= 20]
    assert table.loc[10, ("b", own)] == pytest.approx(moving[1, 1])
    assert table.loc[10, ("b", "all_regions")] == pytest.approx(sum(moving[:, 1]))
    assert (("region", "b"), ("region" if count == 4 else "label", own)) in findings.tables[
        "survivors"
    ].columns
    present = published(findings, "present")
    assert present.loc[10, "c"] == pytest.approx(sum(rates.population[10:15, 2]))
    assert list(published(findings, "birth_matrices").index) == list(range(0, 48, 5))


def test_nationalities_get_the_headlines_under_their_own_names(findings):
    both = analyse({"total": {"female": MEN}, "foreign": {"female": WOMEN}}, LINEAR)
    alone = analyse({"foreign": {"female": WOMEN}}, LINEAR)
    assert summary(both)["growth_factor_foreign"] == by_region([HAND.growth] * 4)
    assert summary(alone)["growth_factor"] == by_region([HAND.growth] * 4)
    assert summary(both)["life_expectancy_foreign_female"] == by_region(sum(HAND.T[0]), REGIONS)
    with_foreigners = {name for name, t in both.tables.items() if ("foreign", "female") in t.values}
    assert with_foreigners == {"lifetimes", "stable"}
    assert set(alone.tables) == set(findings.tables)


@pytest.mark.parametrize(
    ("yearly", "is_refused"), [(-0.16, True), (-0.14, False), (0.14, False), (0.16, True)]
)
def test_growth_is_sought_within_15_per_cent_a_year(yearly, is_refused):
    discounted = sum(
        np.diag(WOMEN.fertility[x]) @ lived * np.exp(-yearly * (5 * x + 2.5))
        for x, lived in enumerate(HAND.L)
    )
    rates = replace(WOMEN, fertility=WOMEN.fertility / np.linalg.eigvals(discounted).real.max())
    if is_refused:
        with pytest.raises(InputError, match="no stable population"):
            analyse({"total": {"female": rates}}, LINEAR)
    else:
        figures = summary(analyse({"total": {"female": rates}}, LINEAR))
        assert figures["growth_rate"]["00"] == pytest.approx(yearly, abs=0.005)


def test_impossible_rates_are_refused_with_their_place():
    deaths, moves = WOMEN.death_rate.copy(), WOMEN.migration.copy()
    deaths[-1, 1], moves[3, 0, 2] = 0, 0.9
    with pytest.raises(InputError, match="no deaths in the open age group"):
        analyse({"total": {"female": replace(WOMEN, death_rate=deaths)}}, LINEAR)
    with pytest.raises(InputError, match=r"rogers_ledent .* age \d+, from region 47 to 47"):
        analyse({"total": {"female": replace(WOMEN, migration=moves)}}, LINEAR)
    assert localised(WOMEN.name_cell((3, 0, 2))) == "age 15, from region 47 to 01"
