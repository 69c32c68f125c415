"""Momentum against long projections, and intrinsic rates against the stable population's books."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from published_findings import published, summary
from suikei.analysis import cases
from suikei.analysis.findings.regions import analyse
from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.multiregional_life_table import LifeTable, MultiregionalRates
from suikei.errors import InputError
from suikei.methods.probabilities import BETWEEN_EXACT_AGES
from suikei.settings.schema import Analysis
from suikei.sources.counts import read_counts
from support import DATA, needs_data

EVERYWHERE = 1 - np.eye(3)
LINKS = {  # (destination, origin)
    "all": EVERYWHERE,
    "none": 0 * EVERYWHERE,
    "one way": np.tril(EVERYWHERE),
    "an island": EVERYWHERE * np.outer([1, 1, 0], [1, 1, 0]),
    "one feeds two": np.outer([0, 1, 1], [1, 0, 0]),
}


def made_up(links=EVERYWHERE, step=5, fertility=(0.03, 0.05, 0.04)):
    rng, ages = np.random.default_rng(7), np.arange(0, 86, step)
    shape = (len(ages), 3)
    deaths = 4e-4 * np.exp(0.07 * ages)[:, None] * rng.uniform(0.7, 1.3, shape)
    births = np.outer((ages >= 15) & (ages < 45), fertility) * rng.uniform(0.9, 1.1, shape)
    moves = rng.uniform(0.002, 0.008, (*shape, 3)) * links
    return MultiregionalRates(
        ages.tolist(), list("abc"), rng.uniform(100, 900, shape), births, deaths, moves
    )


def analysed(rates, **settings):
    return analyse({"total": {"female": rates}}, Analysis(**settings))


def leslie_of(rates, probabilities="exponential", open_age="together"):
    return Leslie.of(LifeTable(rates, probabilities), open_age)


def in_the_end(rates, growth=1.0):
    """The whole and each region after 4,096 steps, net of growth."""
    matrix = np.linalg.matrix_power(leslie_of(rates).matrix().toarray() / growth, 4096)
    people = (matrix @ rates.population.ravel()).reshape(rates.population.shape).sum(axis=0)
    return np.r_[people.sum(), people]


def said(findings):
    return " ".join(findings.remarks.get("stable", []))


@pytest.mark.parametrize("links", LINKS)
def test_each_momentum_is_where_a_long_projection_ends(links):
    rates = made_up(LINKS[links])
    table = published(analysed(rates), "stable")
    today = np.r_[rates.population.sum(), rates.population.sum(axis=0)]
    for name in ("proportional", "replacement"):
        scaled = replace(rates, fertility=rates.fertility * table[f"{name}_factor"].to_numpy()[1:])
        assert_allclose(table[f"momentum_{name}"], in_the_end(scaled) / today, atol=1e-8)
    limit = in_the_end(rates, table["growth_factor"]["00"])
    assert_allclose(table["stable_equivalent"], limit, atol=1e-4)


def test_twin_regions_that_trade_nobody_both_keep_their_people():
    rates = made_up(LINKS["none"])
    twins = replace(
        rates, fertility=rates.fertility[:, [0, 0, 0]], death_rate=rates.death_rate[:, [0, 0, 0]]
    )
    findings = analysed(twins)
    table = published(findings, "stable")
    assert_allclose(table["stable_equivalent"], in_the_end(twins, table["growth_factor"]["00"]))
    values = published(findings, "reproductive_values")
    assert_allclose(values, values[["a"] * 3])
    assert_allclose(values.loc[0], 1)


def test_a_region_that_the_stable_population_lacks_has_no_intrinsic_rates():
    findings = analysed(made_up(LINKS["none"]))
    assert set(summary(findings)["intrinsic_death_rate"]) == {"00", "b"}
    assert "has nobody in regions a, c" in said(findings)


def test_a_region_with_no_births_leaves_cohort_replacement_without_a_solution():
    findings = analysed(made_up(fertility=(0, 0.05, 0.04)))
    assert not {"replacement_factor", "momentum_replacement"} & set(summary(findings))
    assert "momentum_proportional" in summary(findings)
    assert "Cohort replacement has no solution" in said(findings)


def test_a_limit_that_takes_millennia_is_called_so():
    assert "thousands of years" in said(analysed(made_up(EVERYWHERE * 1e-3)))
    assert not said(analysed(made_up()))


def test_a_population_that_outgrows_its_own_growth_rate_has_no_limit():
    """a and b renew themselves alike, and a feeds b: so b grows as t λᵗ."""
    rates = made_up(LINKS["none"], fertility=(0.05, 0.05, 0.01))
    moves, deaths = rates.migration.copy(), rates.death_rate.copy()
    moves[:, 1, 0] = 0.01
    deaths[:, 1] = deaths[:, 0] + 0.01
    rates = replace(
        rates, migration=moves, death_rate=deaths, fertility=rates.fertility[:, [0, 0, 2]]
    )
    with pytest.raises(InputError, match="never settle"):
        analysed(rates)


def test_an_open_group_that_outlasts_the_births_is_no_stable_population():
    rates = made_up(fertility=(0.01, 0.01, 0.01))  # r is about -4%
    rates.death_rate[-1] = 0.01
    with pytest.raises(InputError, match="no stable population"):
        analysed(rates)


def test_a_nationality_with_no_stable_population_is_left_out_alone():
    case = {"total": {"female": made_up()}, "foreign": {"female": made_up(fertility=(0, 0, 0))}}
    findings = analyse(case, Analysis())
    assert set(findings.tables["stable"].values) == {("total", "female")}
    assert "foreign women" in said(findings) and "no stable population" in said(findings)


@pytest.mark.parametrize("probabilities", BETWEEN_EXACT_AGES)
@pytest.mark.parametrize("open_age", ["together", "fed"])
@pytest.mark.parametrize("step", [1, 5])
def test_intrinsic_rates_keep_the_stable_populations_accounts(step, open_age, probabilities):
    rates = made_up(step=step, fertility=(0.02, 0.03, 0.025))
    leslie = leslie_of(rates, probabilities, open_age)
    table = published(analysed(rates, probabilities=probabilities, open_age=open_age), "stable")
    born, dying, leaving, arriving = (
        table[f"intrinsic_{event}_rate"]
        for event in ("birth", "death", "out_migration", "in_migration")
    )
    people, later = leslie.project(rates.population, 3000 // step)[-2:]
    growth = np.log(later.sum() / people.sum()) / step
    assert_allclose(born - dying + arriving - leaving, growth, atol=1e-9)

    # The events of one step, over the years lived in it.
    lived = (later - people).sum() / growth
    births = step * (rates.fertility * (people + later) / 2).sum()
    assert born["00"] == pytest.approx(births / lived, rel=1e-3)
    assert dying["00"] == pytest.approx((births + people.sum() - later.sum()) / lived, rel=1e-3)
    moves = (rates.migration * people[:, None]).sum(axis=0)
    # Option 1 spares movers half a step of death and second moves, 3% a year here on average.
    tolerance = step * (0.03 / 2 if probabilities == "option1" else 0.008)
    assert_allclose(leaving[1:], moves.sum(axis=0) / people.sum(axis=0), rtol=tolerance)
    assert_allclose(arriving[1:], moves.sum(axis=1) / people.sum(axis=0), rtol=tolerance)


@needs_data
def test_yugoslavia_without_moves_and_without_slovenias_births():
    table = read_counts(DATA / "textbook/rogers_yugoslavia_1961_input.csv")
    rates = cases.from_table(table)["total"]["female"]
    apart = summary(analysed(replace(rates, migration=0 * rates.migration)))
    assert apart["momentum_replacement"]["00"] == pytest.approx(1.312, abs=5e-4)
    barren = summary(analysed(replace(rates, fertility=rates.fertility * [0, 1])))
    assert "momentum_replacement" not in barren
