"""The rates that are analysed are those of the user's table, or of the engine."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import small_country as country
from suikei.analysis import cases
from suikei.analysis.leslie_matrix import Leslie
from suikei.analysis.multiregional_life_table import LifeTable
from suikei.analysis.stable import Stable
from suikei.assumptions.internal.over_time import transition_matrix
from suikei.errors import InputError
from suikei.methods.life_table import person_years, survivors


def counts(regions, ages=(0, 5, 10), sexes=("male", "female")):
    table = pd.DataFrame(product(regions, sexes, ages), columns=["region", "sex", "age"])
    rng = np.random.default_rng(0)
    for column in ["population", "births", "deaths", *(f"to_{region}" for region in regions)]:
        table[column] = rng.uniform(1, 100, len(table))
    table.attrs["source"] = "mine.csv"
    return table.assign(nationality="foreign")


@pytest.mark.parametrize("ages", [[0, 5, 10], [0, 1, 2, 3]])
@pytest.mark.parametrize("regions", ["a", "ba", "bca"])
def test_a_tables_counts_become_rates(regions, ages):
    table = counts(regions, ages)
    given = table.drop(columns="to_a") if regions == "a" else table
    case = cases.from_table(given)
    for row in table.to_dict("records"):
        rates = case["foreign"][row["sex"]]
        assert (rates.ages, rates.regions) == (ages, list(regions))
        x, r, people = ages.index(row["age"]), regions.index(row["region"]), row["population"]
        assert rates.population[x, r] == people
        assert rates.fertility[x, r] == row["births"] / people
        assert rates.death_rate[x, r] == row["deaths"] / people
        moves = [0 if to == row["region"] else row[f"to_{to}"] / people for to in regions]
        assert list(rates.migration[x, :, r]) == moves


def test_with_two_regions_leavers_go_to_the_other():
    table = counts("ab", sexes=["female"]).drop(columns=["to_a", "to_b"])
    table["out_migrants"] = table["population"] * np.repeat([0.1, 0.3], 3)
    assert_allclose(
        cases.from_table(table)["foreign"]["female"].migration, [[[0, 0.3], [0.1, 0]]] * 3
    )


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (counts("ab", [0, 5]), "the ages are"),
        (counts("ab", [0, 2, 4]), "the ages are"),
        (counts("ab", [0, 5, 15]), "the ages are"),
        (counts("ab", [5, 10, 15]), "the ages are"),
        (counts("ab").drop(columns=["deaths", "to_a"]), "has no column deaths"),
        (counts("abc").drop(columns="to_b").assign(out_migrants=1.0), "has no column to_b"),
        (counts("ab", sexes=["male"]), "has no women"),
    ],
)
def test_a_table_that_cannot_be_analysed_is_refused(table, words):
    with pytest.raises(InputError, match=f"mine.csv: {words}"):
        cases.from_table(table)


@pytest.fixture(scope="module")
def assumed():
    """With fertility that differs by year, nationality, age and region."""
    usual, rng = country.Run({"step": 5, "end_year": 2025}).assumed, np.random.default_rng(1)
    shape = usual.fertility["fertility_rate"].shape
    values = {name: rng.uniform(0.01, 0.3, shape) for name in ("fertility_rate", "japanese_share")}
    return replace(usual, fertility=replace(usual.fertility, values=values))


def test_the_engines_rates_become_yearly_rates_at_each_age(assumed):
    case, people = cases.from_assumptions(assumed), assumed.base.counts
    births = assumed.fertility.select(year=[2020], region=country.REGIONS)
    qx = assumed.mortality.select(year=[2020], region=country.REGIONS)["qx"][0]
    matrix = transition_matrix(assumed.flows, assumed.between)

    def yearly_moves(n, s, cohort, origin):
        stay = matrix[n, s, cohort, origin, origin]
        to = [0 if d == origin else matrix[n, s, cohort, d, origin] / (1 - stay) for d in range(3)]
        return -np.log(stay) / (5 if cohort else 2.5) * np.array(to)

    for s, x, r in product(range(2), [0, 1, 5, 9, 20], range(3)):
        rates = [case[name][country.SEXES[s]] for name in ("japanese", "foreign", "total")]
        assert [each.population[x, r] for each in rates] == [
            *people[:, s, x, r],
            sum(people[:, s, x, r]),
        ]

        alive = np.r_[survivors(qx)[s, :, r], 0]
        ages = slice(5 * x, 106 if x == 20 else 5 * x + 5)
        dying = (alive[ages.start] - alive[ages.stop]) / person_years(qx)[s, ages, r].sum()
        assert_allclose([each.death_rate[x, r] for each in rates], dying)

        mothers = np.isin(births.axes["age"], range(5 * x, 5 * x + 5))
        girls = births["fertility_rate"][0, :, :, r] * mothers / 5 / (1 + births.attrs["sex_ratio"])
        foreign = girls[1] @ (1 - births["japanese_share"][0, 1, :, r])
        mean = np.average(girls.sum(axis=1), weights=people[:, 1, x, r])
        assert_allclose([each.fertility[x, r] for each in rates], [sum(girls[0]), foreign, mean])

        moves = [
            (yearly_moves(n, s, x, r) + yearly_moves(n, s, min(x + 1, 20), r)) / 2 for n in (0, 1)
        ]
        mean = np.average(moves, axis=0, weights=people[:, s, x, r])
        assert_allclose([each.migration[x, :, r] for each in rates], [*moves, mean], atol=1e-9)


@pytest.mark.parametrize("orders", [False, True])
def test_the_nations_years_are_those_with_both_births_and_deaths(assumed, orders):
    born, dying = (country.inputs()[role] for role in ("birth_rates", "death_rates"))
    born, dying = born[born["year"] >= 2017], dying[dying["year"] <= 2019]
    if orders:
        rate = born["fertility_rate"]
        born = pd.concat([born.assign(order=n, fertility_rate=rate * n / 3) for n in (1, 2)])
    nation = cases.national_years({"birth_rates": born, "death_rates": dying}, assumed)
    assert (nation.years, nation.sex_ratio) == (
        [2017, 2018, 2019],
        assumed.fertility.attrs["sex_ratio"],
    )
    for y, year in enumerate(nation.years):
        assert_allclose(
            nation.fertility[:, y], np.r_[[0] * 15, country.births_per_woman(year), [0] * 56]
        )
        assert_allclose(nation.population[..., y], country.truth()[year]["people"].sum(axis=(0, 3)))
        m = country.hazard(year)[:, 1:100]
        assert_allclose(nation.qx[:, 1:100, y], m / (1 + m / 2))


def test_without_both_series_the_nation_has_its_base_year(assumed):
    nation = cases.national_years({"birth_rates": country.inputs()["birth_rates"]}, assumed)
    assert nation.years == [2020]
    assert_allclose(
        country.grouped(nation.population)[..., 0], assumed.base.counts.sum(axis=(0, 3))
    )
    assert_allclose(nation.qx, assumed.mortality.select(region=["00"])["qx"][0])
    assert_allclose(
        nation.fertility[15:50], assumed.fertility.select(region=["00"])["fertility_rate"][0, 0]
    )


def test_the_analysis_grows_as_the_engine_does_at_the_same_rates():
    still = {
        "international": {"foreign_inflow": {2021: 0}},
        "base": {"by_nationality": False},
        "fertility": {"gap_remaining": 1},
    }
    run = country.Run(
        still
        | {
            "end_year": 2300,
            "adjustment": {"method": "none"},
            "migration": {"recent_weight": 0, "model": "pool"},
            "mortality": {"source": "hold"},
        },
        without=["fertility"],
    )
    women = cases.from_assumptions(run.assumed)["total"]["female"]
    leslie = Leslie.of(LifeTable(women, "exponential"), "together")
    totals = run.accounts.end[:, 0, 1].sum(axis=1)
    assert Stable(leslie).growth_factor == pytest.approx(
        (totals[-1].sum() / totals[-61].sum()) ** (1 / 60), abs=1e-4
    )
    shares = Stable(leslie).equivalent(women.population).sum(axis=0)
    np.testing.assert_allclose(shares / shares.sum(), totals[-1] / totals[-1].sum(), atol=0.01)


def test_where_nobody_lives_the_nationalities_count_alike(assumed):
    people = assumed.base.counts * [1, 1, 0]
    case = cases.from_assumptions(replace(assumed, base=replace(assumed.base, counts=people)))
    japanese, foreign, total = (case[n]["male"].migration for n in ("japanese", "foreign", "total"))
    assert_allclose(total[..., 2], (japanese + foreign)[..., 2] / 2)


def test_a_cohort_that_all_leave_is_taken_to_keep_one_in_a_hundred(assumed):
    exposed = assumed.flows["exposed"]
    values = {"exposed": exposed, "out_migrants": exposed, "in_migrants": exposed * [0, 1, 0]}
    leaving = replace(assumed, flows=replace(assumed.flows, values=values), between=None)
    moves = cases.from_assumptions(leaving)["total"]["female"].migration[1:, 1, 0]
    assert_allclose(moves, np.log(100) / 5 / 0.99)
