"""What a policy can aim at in one area: its TFR, no net migration, and added migrants.

The same levers act on prefectures within the nation, and on towns within their prefecture.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import october_years
from suikei.errors import InputError
from suikei.language import _
from suikei.methods.age_groups import group_of
from suikei.methods.axes import JAPANESE
from suikei.projection.adjustment import Control, usual_holds
from suikei.projection.engine import Accounts, Hold, Rates, RatesOf, project
from suikei.projection.internal import Fixed
from suikei.settings.local import Local
from suikei.tables.places import region_code
from suikei.tables.tidy import SEXES

Targets = Mapping[str, Local]
# From the population at each step's end, two parts of the published TFR by (calendar year, area):
# Japanese women's own, and what foreign mothers add.
TfrParts = Callable[[Array], tuple[Array, Array]]


@dataclass
class Areas:
    """Areas that are projected together, at their usual rates."""

    base: Population
    rates_of: RatesOf
    control: Control
    tfr_parts: TfrParts
    births_observed_to: int
    moves_observed_to: int
    is_held: bool = True
    adds_from_outside: bool = False  # else added migrants come from the other areas

    @property
    def calendar_years(self) -> list[int]:
        return list(
            range(self.base.year, self.base.year + len(self.control["end"]) * self.base.step + 1)
        )

    @property
    def step_ends(self) -> list[int]:
        return self.calendar_years[self.base.step :: self.base.step]

    @cached_property
    def _usual(self) -> tuple[Accounts, list[Hold] | None]:
        if self.is_held:
            return usual_holds(self.base.counts, self.rates_of, self.control)
        return project(self.base.counts, len(self.step_ends), self.rates_of), None

    def project(self, targets: Targets, until: int | None = None) -> Accounts:
        """Added migrants come on top of the net migration that the other targets leave."""
        self._require_ahead(targets)
        steps = sum(year <= (until or year) for year in self.step_ends)
        return self.with_added(self.without_added(targets, steps), targets)

    def without_added(self, targets: Targets, steps: int) -> Accounts:
        usual = self._usual[0].at(np.s_[:steps])
        if not any(own.tfr or own.net_migration_zero_by for own in targets.values()):
            return usual
        return self._run(targets, usual, None)

    def with_added(self, without: Accounts, targets: Targets) -> Accounts:
        if not any(own.added_migrants for own in targets.values()):
            return without
        added, is_adding = self._added(targets)
        steps = len(without.end)
        internal, international = without.net_internal.copy(), without.net_international.copy()
        (international if self.adds_from_outside else internal)[:, JAPANESE] += added[:steps]
        accounts = self._run(targets, without, list(map(Fixed, is_adding, internal, international)))
        net = accounts.net_internal + accounts.net_international - internal - international
        missed = np.abs(net.sum(axis=(1, 2, 3))) * is_adding[:steps]
        for t, area in np.argwhere(missed > 1e-3 * np.abs(added[:steps]).sum(axis=(1, 2)) + 0.5):
            raise InputError(
                _(
                    "local: area {region}'s added_migrants cannot be met by {year}, as too few "
                    "people of those ages are left to move. Ask for fewer.",
                    region=region_code(self.base.regions[area]),
                    year=self.step_ends[t],
                )
            )
        return accounts

    def tfr(self, targets: Targets, end: Array) -> Array:
        """The published TFR by (calendar year, area)."""
        usual = np.add(*self.tfr_parts(end))
        years = self.calendar_years[: len(usual)]
        return np.transpose(
            [
                tfr_path(usual[:, i], years, targets.get(code), self.births_observed_to)
                for i, code in enumerate(self.base.regions)
            ]
        )

    def _run(self, targets: Targets, like: Accounts, fixed: list[Fixed] | None) -> Accounts:
        """What foreign mothers add to the TFR turns on the result, so a second run settles it."""
        openness, steps = self._openness(targets), len(like.end)
        for __ in range(1 + any(own.tfr for own in targets.values())):
            factors = self._fertility_factors(targets, like.end)

            def rates_of(t: int, population: Array, factors: Array = factors) -> Rates:
                rates = self.rates_of(t, population)
                return replace(
                    rates,
                    fertility=rates.fertility * factors[t],
                    openness=openness[t] if (openness[t] < 1).any() else None,
                    fixed=fixed[t] if fixed and fixed[t].regions.any() else None,
                )

            like = project(self.base.counts, steps, rates_of, self._usual[1])
        return like

    def _fertility_factors(self, targets: Targets, end: Array) -> Array:
        """(step, nationality, 1, area). Japanese women's rates make up the published TFR."""
        japanese, by_foreign_mothers = self.tfr_parts(end)
        wanted = np.maximum(self.tfr(targets, end) - by_foreign_mothers, 0)
        aimed, usual = (
            october_years(tfr).reshape(len(end), self.base.step, -1).sum(axis=1)
            for tfr in (wanted, japanese)
        )
        factors = np.ones((len(end), len(self.base.nationalities), 1, len(self.base.regions)))
        factors[:, JAPANESE, 0] = ratio(aimed, usual, 1)
        return factors

    def _openness(self, targets: Targets) -> Array:
        """(step, area): the share of its net migration that each keeps, as a mean of the step."""
        years = self.calendar_years[1:]
        kept = np.ones((len(years), len(self.base.regions)))
        for code, own in targets.items():
            if end := own.net_migration_zero_by:
                kept[:, self.base.regions.index(code)] = np.interp(
                    years, [self.moves_observed_to, end], [1, 0]
                )
        return kept.reshape(-1, self.base.step, kept.shape[-1]).mean(axis=1)

    def _added(self, targets: Targets) -> tuple[Array, Array]:
        """Migrants by (step, sex, age at its end, area), and by (step, area) whether any come."""
        base = self.base
        added = np.zeros((len(self.step_ends), *base.counts.shape[1:]))
        is_adding = np.zeros((len(added), len(base.regions)), bool)
        for code, own in targets.items():
            area = base.regions.index(code)
            for (first, last), (youngest, oldest), per_year, sex in (
                (m.years, m.ages, m.per_year, m.sex) for m in own.added_migrants
            ):
                by_sex = np.array([0.5 if sex is None else sex == one for one in SEXES])[:, None]
                for year in range(first, min(last, self.step_ends[-1]) + 1):
                    t = (year - base.year - 1) // base.step
                    ages = [age + self.step_ends[t] - year for age in range(youngest, oldest + 1)]
                    by_age = np.bincount(group_of(ages, base.ages), minlength=len(base.ages))
                    added[t, ..., area] += per_year * by_sex * by_age / len(ages)
                    is_adding[t, area] = True
        return added, is_adding

    def _require_ahead(self, targets: Targets) -> None:
        for code, own in targets.items():
            if code not in self.base.regions:
                raise InputError(
                    _(
                        "local: region {code} is not in the base population. Drop it.",
                        code=region_code(code),
                    )
                )
            stated: dict[str, tuple[list[Any], int]] = {
                "tfr": (list(own.tfr), self.births_observed_to),
                "net_migration_zero_by": ([own.net_migration_zero_by], self.moves_observed_to),
                "added_migrants": (
                    [m.years[0] for m in own.added_migrants],
                    self.moves_observed_to,
                ),
            }
            for name, (years, observed_to) in stated.items():
                if any(year and year <= observed_to for year in years):
                    raise InputError(
                        _(
                            "local: region {code}'s {name} must be for years after {observed_to}, "
                            "the last that is observed. Choose a later year.",
                            code=region_code(code),
                            name=name,
                            observed_to=observed_to,
                        )
                    )
        fixed = [own for own in targets.values() if own.net_migration_zero_by or own.added_migrants]
        if len(fixed) == len(self.base.regions) and not self.adds_from_outside:
            raise InputError(
                _(
                    "local: no region is left to take the migrants. For no migration anywhere, "
                    "use `migration: {{closed: true}}`."
                )
            )


def tfr_path(usual: Array, years: list[int], own: Local | None, observed_to: int) -> Array:
    """In straight lines from the last observed year through the targets, and then level."""
    if own is None or not own.tfr:
        return usual
    points = {observed_to: np.interp(observed_to, years, usual)} | own.tfr
    return np.where(
        np.greater(years, observed_to), np.interp(years, list(points), list(points.values())), usual
    )
