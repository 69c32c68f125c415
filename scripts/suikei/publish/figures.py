"""A scenario's published figures: whole persons in the chosen years, and what is derived from
them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np

from suikei.arrays import Array, ratio
from suikei.errors import InputError
from suikei.language import term
from suikei.publish import rounding
from suikei.publish.rounding import Whole
from suikei.tables.cube import Cube
from suikei.tables.geography import BLOCKS, NATION, PREFECTURES, by_parent
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import source_of

OPEN_AGE_GROUP = 100
FLOWS = ("births", "deaths", "net_internal", "net_international")


def published_years(available: list[int], wanted: list[int] | None) -> list[int]:
    """The base year is always among them."""
    if lacking := sorted(set(wanted or []) - set(available)):
        raise InputError(
            "publish.years: {year} is not projected; the results run from {first} to {last}, "
            "every {step} year(s). Choose among those.",
            year=lacking[0],
            first=available[0],
            last=available[-1],
            step=available[1] - available[0],
        )
    usual = [year for year in available if (year - available[0]) % 5 == 0] + available[-1:]
    return sorted({available[0], *(wanted or usual)})


def in_five_year_ages(people: Array, ages: list[int]) -> tuple[list[int], Array]:
    """The published age groups, and the people in them. Age is the axis before the last."""
    groups = [age for age in ages if age % 5 == 0 and age <= OPEN_AGE_GROUP]
    return groups, np.add.reduceat(people, [ages.index(age) for age in groups], axis=-2)


def whole_persons(people: Array, groups: list[int]) -> Whole:
    """The one rounding of all that is published: (year, nationality, sex, 5-year age, region). No
    year's depends on another's."""
    return rounding.population(
        people, [groups.index(age) for age in (0, 15, 65, 75) if age in groups]
    )


def among_children(parent: Whole, people: Array) -> Whole:
    """Areas' whole persons, which add up to their parent's (year, nationality, sex, age)."""
    return rounding.split(parent.sum(axis=1, keepdims=True), people)


def in_whole_persons(population: Cube) -> Cube:
    """Every year as it is published."""
    ages, grouped = in_five_year_ages(_finite(population)["population"], population.axes["age"])
    counts = {"population": whole_persons(grouped, ages)}
    return replace(population, axes=population.axes | {"age": ages}, values=counts)


def _finite(cube: Cube) -> Cube:
    for name, values in cube.values.items():
        if not np.isfinite(values).all():
            raise InputError(
                "{source}: {name} holds NaN or infinity, which cannot be published. Run again "
                "from the inputs.",
                source=source_of(cube),
                name=term(name),
            )
    return cube


def _with_net_migration(flows: dict[str, Any]) -> dict[str, Any]:
    """Nothing tells a town's moves abroad from those at home."""
    net = sum(flows[name] for name in flows if name.startswith("net_"))
    return {"births": flows["births"], "deaths": flows["deaths"], "net_migration": net}


@dataclass(frozen=True)
class Figures:
    """Of the areas that make up one parent: prefectures, or a prefecture's towns."""

    whole: str  # their parent
    years: list[int]
    nationalities: list[str]
    ages: list[int]
    regions: list[str]
    counts: Whole  # (year, nationality, sex, 5-year age, region)
    flows: dict[str, Whole]  # (period between the years, region); with `adjustment`, they balance
    exact: Cube  # the same years unrounded, in the model's own ages
    provenance: Provenance
    groups: Mapping[str, list[str]] = field(default_factory=dict)  # their members, by name
    # Groups' members in other parents. They follow `regions` in `counts`, `flows` and `exact`.
    outside: Sequence[str] = ()

    @classmethod
    def of(
        cls,
        population: Cube,
        components: Cube,
        years: list[int] | None,
        parents: "Figures | None" = None,
    ) -> "Figures":
        """With `parents`, the areas are rounded so that they add up to their own among them."""
        exact = _finite(population).select(year=published_years(population.axes["year"], years))
        axes = exact.axes
        ages, grouped = in_five_year_ages(exact["population"], axes["age"])
        steps, ends = np.array(_finite(components).axes["year"]), np.c_[axes["year"]]
        within = (steps > ends[:-1]) & (steps <= ends[1:])
        sums = {name: within @ components[name].sum(axis=(1, 2, 3)) for name in FLOWS}
        whole, *others = by_parent(axes["region"]) or [NATION]
        if others:
            raise InputError(
                "{source}: holds the municipalities of several prefectures. Give it to "
                "export_municipalities.py, which writes a workbook for each.",
                source=source_of(population),
            )
        sums = sums if whole == NATION else _with_net_migration(sums)
        if parents is None:
            counts = whole_persons(grouped, ages)
            flows = {name: rounding.across(values) for name, values in sums.items()}
        else:
            place = parents.regions.index(whole)
            counts = among_children(parents.counts[..., place], grouped)
            totals = _with_net_migration(parents.flows)
            flows = {
                name: rounding.split(totals[name][:, place, None], values[:, None])[:, 0]
                for name, values in sums.items()
            }
        change = np.diff(counts.sum(axis=(1, 2, 3)), axis=0)
        moved = sum(flows[name] for name in flows if name.startswith("net_"))
        flows["adjustment"] = change - flows["births"] + flows["deaths"] - moved
        labels = axes["year"], axes["nationality"], ages, axes["region"]
        return cls(whole, *labels, counts, flows, exact, Provenance.of(population))

    @classmethod
    def for_each_parent(
        cls, population: Cube, components: Cube, years: list[int] | None, parents: "Figures | None"
    ) -> Iterator["Figures"]:
        """As `of`, for areas that lie in several parents."""
        for areas in by_parent(population.axes["region"]).values():
            yield cls.of(
                population.select(region=areas), components.select(region=areas), years, parents
            )

    def with_groups(
        self, groups: Mapping[str, Iterable[str]], others: Sequence["Figures"] = ()
    ) -> "Figures":
        """With those that have a member here. `others` are the figures of all parents."""
        own = {name: list(codes) for name, codes in groups.items() if {*codes} & {*self.regions}}
        wanted = {code for codes in own.values() for code in codes} - {*self.regions}
        all_of = [self, *(other for other in others if wanted & {*other.regions})]
        regions = [code for each in all_of for code in each.regions]
        is_kept = np.isin(regions, [*self.regions, *wanted])
        codes = list(compress(regions, is_kept))
        for code in sorted(wanted - {*codes}):
            raise InputError(
                "groups: {code} is not in the base population. Drop it from its group.", code=code
            )

        def joined(values: Iterable[Any]) -> Any:
            return np.concatenate(list(values), axis=-1)[..., is_kept]

        people = {"population": joined(each.exact["population"] for each in all_of)}
        return replace(
            self,
            counts=joined(each.counts for each in all_of),
            flows={name: joined(each.flows[name] for each in all_of) for name in self.flows},
            exact=replace(self.exact, axes=self.exact.axes | {"region": codes}, values=people),
            groups=own,
            outside=codes[len(self.regions) :],
        )

    @property
    def blocks(self) -> dict[str, list[str]]:
        return BLOCKS if self.regions == PREFECTURES else {}

    def by_area(self, values: np.ndarray) -> np.ndarray:
        """Along the last axis: the whole, each region, each block, and each group."""
        areas = [self.regions, *([code] for code in self.regions)]
        areas += [*self.blocks.values(), *self.groups.values()]
        codes = np.array([*self.regions, *self.outside])
        members = [np.isin(codes, each) for each in areas]
        return (values.astype(float) @ np.array(members).T).astype(values.dtype)

    def aged(self, first: int = 0, end: int = 200) -> Whole:
        """(year, area)"""
        ages = np.array(self.ages)
        return self.by_area(
            self.counts[:, :, :, (ages >= first) & (ages < end)].sum(axis=(1, 2, 3))
        )

    def median_age(self) -> Array:
        """(year, area), with people spread evenly over each age group. An area that is published
        as empty has none, though it may hold a fraction of a person."""
        people = self.by_area(self.exact["population"].sum(axis=(1, 2)))
        ages, so_far = np.array(self.exact.axes["age"]), people.cumsum(axis=1)
        middle = (so_far >= so_far[:, -1:] / 2).argmax(axis=1)[:, None]
        beyond = np.take_along_axis(so_far, middle, 1) - so_far[:, -1:] / 2
        median = (
            ages[middle]
            + (ages[1] - ages[0])
            * (1 - ratio(beyond, np.take_along_axis(people, middle, 1), np.nan))
        )[:, 0]
        return np.where(self.aged() > 0, median, np.nan)

    def single_ages(self) -> Whole:
        """(year, sex, age), of the whole; they add up to its published 5-year groups."""
        exact, totals = (
            people[..., : len(self.regions)].sum(axis=(1, 4))
            for people in (self.exact["population"], self.counts)
        )
        return rounding.within_groups(totals, exact, self.ages)
