"""The whole analysis of a case, as labelled tables and one summary."""

import logging
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from suikei.analysis import momentum, stable
from suikei.analysis.cases import Case
from suikei.analysis.multiregional import LifeTable, ordinary_expectancy
from suikei.arrays import Array, ratio
from suikei.assumptions import step_rates
from suikei.runs.regional import Assumptions
from suikei.settings.schema import Analysis
from suikei.tables.cube import Cube
from suikei.tables.regions import NATION
from suikei.tables.tidy import SEXES, TOTAL

TOKYO = "13"
WORKING_AGE = 20
MOST_REGIONS_IN_FULL = (
    4  # with more, a table by age shows the diagonal and the sums of its matrices
)


class Finding(NamedTuple):
    """Figures by (group, row, column). A label is a (kind, value) pair."""

    name: str
    rows: list[tuple[str, Any]]
    columns: list[tuple[tuple[str, Any], ...]]
    values: dict[tuple[str, str], Array]  # by nationality and sex


@dataclass
class Findings:
    tables: dict[str, Finding] = field(default_factory=dict)
    summary: list[tuple[str, str, float]] = field(default_factory=list)
    notes: dict[str, list[str]] = field(default_factory=dict)  # by table: labels of its remarks

    def add(
        self,
        name: str,
        group: tuple[str, str],
        rows: list[tuple[str, Any]],
        columns: dict[Any, Array],
    ) -> None:
        table = self.tables.setdefault(name, Finding(name, rows, list(columns), {}))
        table.values[group] = np.column_stack(list(columns.values()))


def _with_whole(values: Array) -> Array:
    return np.concatenate([values.sum(axis=-1, keepdims=True), values], axis=-1)


def _by_region(regions: list[str], values: Array) -> dict[Any, Array]:
    return {(("region", region),): column for region, column in zip(regions, values.T, strict=True)}


def _matrices(regions: list[str], matrices: Array) -> dict[Any, Array]:
    """Columns by origin and destination."""
    columns: dict[Any, Array] = {}
    for o, origin in enumerate(regions):
        if len(regions) <= MOST_REGIONS_IN_FULL:
            columns |= {
                (("region", origin), ("region", each)): matrices[:, d, o]
                for d, each in enumerate(regions)
            }
        else:
            columns[("region", origin), ("label", "own_region")] = matrices[:, o, o]
        columns[("region", origin), ("label", "all_regions")] = matrices[:, :, o].sum(axis=1)
    return columns


def analyse(case: Case, chosen: Analysis) -> Findings:
    found = Findings()
    for nationality, by_sex in case.items():
        tables = {sex: LifeTable(rates, chosen.probabilities) for sex, rates in by_sex.items()}
        leslies = {sex: stable.Leslie.of(table, chosen.open_age) for sex, table in tables.items()}
        suffix = "" if nationality == TOTAL or len(case) == 1 else f"_{nationality}"
        for sex, table in tables.items():
            _life_table(
                found,
                (nationality, sex),
                table,
                leslies[sex],
                f"{suffix}_{sex}",
                is_main=not suffix,
            )
        _stable(found, nationality, tables, leslies, chosen, suffix)
    return found


def _summarise(found: Findings, measure: str, regions: list[str], values: Any) -> None:
    found.summary += [
        (measure, region, float(value))
        for region, value in zip(regions, np.atleast_1d(values), strict=True)
    ]


def _life_table(
    found: Findings,
    group: tuple[str, str],
    table: LifeTable,
    leslie: stable.Leslie,
    suffix: str,
    is_main: bool,
) -> None:
    rates = table.rates
    regions, ages = rates.regions, [("age", age) for age in rates.ages]
    at_birth = table.years_left[0]
    _summarise(found, f"life_expectancy{suffix}", regions, at_birth.sum(axis=0))
    _summarise(found, f"years_at_home{suffix}", regions, at_birth.diagonal())
    if TOKYO in regions:
        _summarise(found, f"years_in_tokyo{suffix}", regions, at_birth[regions.index(TOKYO)])
    births = [("region", region) for region in regions]
    columns = {
        (("label", "life_expectancy"),): at_birth.sum(axis=0),
        (("label", "own_region"),): at_birth.diagonal(),
    }
    if TOKYO in regions:
        columns[("region", TOKYO),] = at_birth[regions.index(TOKYO)]
    found.add(
        "lifetimes",
        group,
        births,
        columns | {(("label", "lifetime_moves"),): table.net_migraproduction.sum(axis=0)},
    )
    if not is_main:
        return
    for name, matrix in (
        ("years_by_region", at_birth),
        ("migration_levels", table.migration_levels),
        ("net_migraproduction", table.net_migraproduction),
    ):
        found.add(name, group, births, _by_region(regions, matrix.T))
    # Single ages of 47 regions would fill a book, so every fifth is shown.
    shown = slice(None, None, 5 // rates.step if len(regions) > MOST_REGIONS_IN_FULL else 1)
    for name, matrices in (
        ("probabilities", table.probabilities),
        ("survivors", 100_000 * table.survivors),
        ("person_years", table.person_years),
        ("years_left", table.years_left),
        ("survivorship", leslie.survivorship),
        ("expectancy_by_birthplace", table.expectancy_by_birthplace),
        ("expectancy_by_residence", table.expectancy_by_residence),
    ):
        found.add(name, group, ages[shown], _matrices(regions, matrices[shown]))
    if WORKING_AGE in rates.ages:
        later = ages[rates.ages.index(WORKING_AGE) :]
        found.add(
            "survivors_from_20",
            group,
            later[shown],
            _matrices(regions, table.survivors_from(WORKING_AGE)[shown]),
        )
    found.add(
        "ordinary_expectancy",
        group,
        ages[shown],
        _by_region([NATION, *regions], ordinary_expectancy(rates, table.method)[shown]),
    )


def _men(leslie: stable.Leslie, women: stable.Leslie, girls: Array, boys_per_girl: float) -> Array:
    """Stable men: the women's births, at the sex ratio of today's youngest, under men's rates."""
    first = leslie.step * leslie.newborn @ girls * boys_per_girl / women.growth_factor**0.5
    return leslie.structure(women.growth_factor) @ first


def _stable(
    found: Findings,
    nationality: str,
    tables: dict[str, LifeTable],
    leslies: dict[str, stable.Leslie],
    chosen: Analysis,
    suffix: str,
) -> None:
    table, leslie, group = tables["female"], leslies["female"], (nationality, "female")
    rates = table.rates
    regions, women = [NATION, *rates.regions], rates.population
    equivalent = leslie.stable_equivalent(women)
    events = stable.intrinsic_events(table, leslie, equivalent)
    size = _with_whole(equivalent.sum(axis=0))
    by_sex = {"female": equivalent}
    if "male" in tables:
        men = tables["male"].rates
        by_sex["male"] = _men(
            leslies["male"], leslie, events.births, men.population[0].sum() / women[0].sum()
        )

    proportional, replacement = leslie.proportional_factor(), leslie.replacement_factors()
    is_possible = bool((replacement >= 0).all())
    measures = {
        "growth_factor": np.full(len(regions), leslie.growth_factor),
        "growth_rate": np.full(len(regions), leslie.growth_rate),
        "stable_equivalent": _with_whole(sum(by_sex.values()).sum(axis=0)),  # type: ignore[union-attr]
        "stable_equivalent_women": size,
        "stable_equivalent_births": _with_whole(events.births),
        **{
            f"intrinsic_{name}_rate": ratio(_with_whole(counts), size)
            for name, counts in zip(
                ("birth", "death", "out_migration", "in_migration"), events, strict=True
            )
        },
        "net_reproduction_rate": np.r_[1 / proportional, leslie.net_reproduction.sum(axis=0)],
        "proportional_factor": np.full(len(regions), proportional),
        "momentum_proportional": stable.momentum(leslie, np.array(proportional), women),
        "replacement_factor": np.r_[np.nan, replacement],
        "momentum_replacement": (
            stable.momentum(leslie, replacement, women)
            if is_possible
            else np.full(len(regions), np.nan)
        ),
    }
    if not is_possible:
        negative = [
            region for region, factor in zip(rates.regions, replacement, strict=True) if factor < 0
        ]
        found.notes["stable"] = ["note_negative_factor"]
        logging.getLogger("suikei").info(
            "Cohort replacement (%s) needs a negative factor in regions %s.",
            nationality,
            ", ".join(negative),
        )
    for name, values in measures.items():
        known = np.isfinite(values)
        _summarise(found, name + suffix, np.array(regions)[known].tolist(), values[known])
    found.add(
        "stable",
        group,
        [("region", region) for region in regions],
        {(("label", name),): values for name, values in measures.items()},
    )
    if suffix:
        return

    groups = [age for age in rates.ages if age % 5 == 0]
    ages, starts = [("age", age) for age in groups], [rates.ages.index(age) for age in groups]

    def add_people(name: str, sex: str, people: Array) -> None:
        grouped = _with_whole(np.add.reduceat(people, starts))
        found.add(
            name,
            (nationality, sex),
            [*ages, ("label", "all_ages")],
            _by_region(regions, np.vstack([grouped, grouped.sum(axis=0)])),
        )

    add_people("present", "female", women)
    add_people("constant_rates", "female", leslie.project(women, chosen.horizon // rates.step)[-1])
    for sex, people in by_sex.items():
        add_people("stable_population", sex, people)
    found.add(
        "reproductive_values",
        group,
        ages,
        _by_region(rates.regions, leslie.reproductive_values[starts]),
    )
    found.add("birth_matrices", group, ages, _matrices(rates.regions, leslie.births[starts]))
    found.add(
        "net_reproduction",
        group,
        [("region", each) for each in rates.regions],
        _by_region(rates.regions, leslie.net_reproduction.T),
    )


def add_momentum(found: Findings, nation: momentum.Years, chosen: Analysis) -> None:
    paths = momentum.at_replacement(nation)
    measures = {
        "tfr": nation.fertility.sum(axis=0),
        "national_nrr": nation.net_reproduction_rate,
        "replacement_tfr": nation.replacement_tfr,
        "momentum_formula": momentum.by_formula(nation),
        "momentum_projection": paths[-1, 1] / paths[0, 1],
        "momentum_both_sexes": paths[-1].sum(axis=0) / paths[0].sum(axis=0),
    }
    found.add(
        "momentum",
        (TOTAL, "female"),
        [("year", year) for year in nation.years],
        {(("label", name),): values for name, values in measures.items()},
    )
    found.summary += [
        (f"{name}_{year}", NATION, float(value))
        for name, values in measures.items()
        for year, value in zip(nation.years, values, strict=True)
    ]
    starts = [year for year in chosen.replacement_years if year in nation.years] or nation.years[
        -1:
    ]
    if lacking := sorted(set(chosen.replacement_years) - set(starts)):
        logging.getLogger("suikei").info(
            "No replacement path from %s, which were not observed.", lacking
        )
    years = np.array(sorted({*starts, *range(min(starts) // 5 * 5 + 5, max(starts) + 151, 5)}))
    totals = paths.sum(axis=1)
    columns = {
        (("year", start),): np.interp(
            years - start, range(len(totals)), totals[:, nation.years.index(start)], left=np.nan
        )
        for start in starts
    }
    found.add("replacement_paths", (TOTAL, TOTAL), [("year", int(year)) for year in years], columns)


def add_growth_check(found: Findings, assumed: Assumptions, components: Cube) -> None:
    """The last year's ages, from its growth rates, births and life table, beside the
    projection's."""
    base = assumed.base
    if len(components.axes["year"]) < 2:
        return
    start, births, moved, end = (
        components[name].sum(axis=1)[..., 0]
        for name in ("start", "births", "net_international", "end")
    )
    survival = step_rates.survival(assumed.mortality, base, [NATION])[-1, ..., 0]
    with_migration = survival + ratio(moved[-1], start[-1] + births[-1])
    implied = [
        momentum.from_growth_rates(end[-2], end[-1], births[-1, :, 0], each)
        for each in (with_migration, survival)
    ]
    projected = end[-1, :, :-1]
    for s, sex in enumerate(SEXES):
        columns = {
            "age_growth_rate": np.log(projected[s] / end[-2, s, :-1]) / base.step,
            "projected": projected[s],
            "implied": implied[0][s],
            "implied_closed": implied[1][s],
        }
        found.add(
            "growth_check",
            (TOTAL, sex),
            [("age", age) for age in base.ages[:-1]],
            {(("label", name),): values for name, values in columns.items()},
        )
    gap = 100 * float(np.abs(implied[0] / projected - 1).max())
    found.summary.append(("growth_check_largest_gap_percent", NATION, gap))
    if gap > 1:
        logging.getLogger("suikei").warning(
            "The national projection's last ages are %.1f%% from what its births, survival and"
            " migration imply.",
            gap,
        )
