"""National momentum and the check of the projection's ages, against plain loops."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import small_country as country
from published_findings import kinds, published, summary
from suikei.analysis.findings.collection import Findings
from suikei.analysis.findings.nation import add_growth_check, add_momentum
from suikei.analysis.national_momentum import Years, by_formula, from_growth_rates
from suikei.methods.life_table import person_years
from suikei.runs.results import components_cube
from suikei.settings.schema import Analysis
from suikei.tables.cube import Cube

RNG = np.random.default_rng(0)
QX = RNG.uniform(0.002, 0.03, (2, 50, 3))
QX[:, -1] = 0.3
FERTILITY = RNG.uniform(0.03, 0.08, (50, 3)) * np.isin(range(50), range(15, 40))[:, None]
NATION = Years([1988, 2001, 2020], RNG.uniform(100, 900, (2, 50, 3)), QX, FERTILITY, 1.06)


def momentum(years):
    findings = Findings()
    add_momentum(findings, NATION, Analysis(replacement_years=years))
    return findings


def by_hand(y):
    """One year's NRR, Ishii's formula, and the totals by sex at replacement for 300 years."""
    lived, people = person_years(QX)[..., y], NATION.population[..., y]
    maternity = [lived[1, x] * FERTILITY[x, y] / 2.06 for x in range(50)]
    nrr, ages = sum(maternity), sum((x + 0.5) * m for x, m in enumerate(maternity))
    formula = sum(
        people[1, x]
        / sum(people[1])
        / (lived[1, x] / sum(lived[1]))
        * (maternity[x] / 2 + sum(maternity[x + 1 :]))
        / ages
        for x in range(50)
    )
    totals = [people.sum(axis=1)]
    for _ in range(300):
        later = np.zeros((2, 50))
        later[:, 1:] = people[:, :-1] * lived[:, 1:] / lived[:, :-1]
        later[:, -1] = people[:, -2:].sum(axis=1) * lived[:, -1] / lived[:, -2:].sum(axis=1)
        births = FERTILITY[:, y] / nrr @ (people[1] + later[1]) / 2
        later[:, 0] = births * np.array([1.06, 1]) / 2.06 * lived[:, 0]
        people = later
        totals.append(people.sum(axis=1))
    return nrr, formula, np.array(totals)


def test_momentum_and_the_paths_at_replacement():
    findings = momentum([1988, 1990, 2001])
    assert "from 1990:" in findings.remarks["replacement_paths"][0]
    paths = published(findings, "replacement_paths", "total")
    assert list(paths) == [1988, 2001]
    assert list(paths.index) == sorted([1988, 2001, *range(1990, 2151, 5)])
    assert kinds(findings, "momentum") == ({"year"}, {("label",)})
    assert kinds(findings, "replacement_paths") == ({"year"}, {("year",)})
    for y, year in enumerate(NATION.years):
        nrr, formula, totals = by_hand(y)
        expected = {
            "tfr": sum(FERTILITY[:, y]),
            "national_nrr": nrr,
            "replacement_tfr": sum(FERTILITY[:, y]) / nrr,
            "momentum_formula": formula,
            "momentum_projection": totals[-1, 1] / totals[0, 1],
            "momentum_both_sexes": sum(totals[-1]) / sum(totals[0]),
        }
        assert published(findings, "momentum").loc[year].to_dict() == pytest.approx(
            expected, rel=1e-10
        )
        for name, value in expected.items():
            assert summary(findings)[f"{name}_{year}"] == {"00": pytest.approx(value)}
        assert formula == pytest.approx(expected["momentum_projection"], rel=0.005)
        if year in paths:
            path = [sum(totals[t - year]) if t >= year else np.nan for t in paths.index]
            assert_allclose(paths[year], path)


def test_with_no_observed_start_the_path_is_from_the_last_year():
    paths = published(momentum([1950]), "replacement_paths", "total")
    assert (list(paths), list(paths.index)) == ([2020], list(range(2020, 2171, 5)))


def test_a_stationary_population_has_no_momentum():
    assert_allclose(by_formula(NATION._replace(population=person_years(QX))), 1)


def test_growth_rates_give_back_a_stable_population():
    surviving = np.linspace(0.99, 0.8, 10)
    after = 500 * surviving.cumprod() / 1.02 ** np.arange(10)
    assert_allclose(from_growth_rates(after / 1.02, after, np.array(500.0), surviving), after[:-1])


def test_the_growth_check_passes_a_projection_and_notices_an_edited_one():
    run = country.Run({"step": 5, "end_year": 2035})
    components, own = components_cube(run.base, run.national), run.national

    def checked(cube):
        findings = Findings()
        add_growth_check(findings, run.assumed, cube)
        return findings

    findings = checked(components)
    assert kinds(findings, "growth_check") == ({"age"}, {("label",)})
    for s, sex in enumerate(country.SEXES):
        table = published(findings, "growth_check", sex)
        before, after = own.end[-2:, :, s, :-1, 0].sum(axis=1)
        entering, deaths = (
            x[-1, :, s, :-1, 0].sum(axis=0) for x in (own.start + own.births, own.deaths)
        )
        assert list(table.index) == country.GROUPS[:-1]
        assert_allclose(table[["projected", "implied"]].T, [after, after])
        assert_allclose(table["age_growth_rate"], np.log(after / before) / 5)
        assert_allclose(table["implied_closed"], after * np.cumprod((entering - deaths) / after))
    assert summary(findings)["growth_check_largest_gap_percent"]["00"] < 1e-9
    assert not findings.remarks

    end = own.end.copy()
    end[-1, :, 1, -2] /= 1.015
    edited = checked(Cube(components.axes, components.values | {"end": end}))
    assert summary(edited)["growth_check_largest_gap_percent"] == {"00": pytest.approx(1.5)}
    assert "1.5%" in edited.remarks["growth_check"][0]
    assert not checked(components.select(year=[2025])).tables
    assert checked(components.select(year=[2030, 2035])).tables
