"""The one run of areas within a parent: prefectures in the nation, or towns in a prefecture.

A level supplies its base, its rates and its parent's control, in steps of any length. Any area may
have targets: its TFR, no net migration, and added migrants. A target changes only what it names, so
the area keeps the net rates of migration that it has without any.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import october_years
from suikei.errors import InputError
from suikei.language import _
from suikei.methods.age_groups import group_of
from suikei.methods.axes import JAPANESE
from suikei.projection.adjustment import METHODS, Control, usual_holds
from suikei.projection.engine import Accounts, Hold, Rates, RatesOf, project
from suikei.projection.internal import Fixed
from suikei.settings.local import Local
from suikei.tables.places import region_code
from suikei.tables.tidy import TOTAL

Targets = Mapping[str, Local]
# From the population at each step's end, two parts of the published TFR by (calendar year, area):
# Japanese women's own, and what foreign mothers add.
TfrParts = Callable[[Array], tuple[Array, Array]]


@dataclass
class Subareas:
    """The children of one area, which are projected together and adjusted to it."""

    base: Population
    rates_of: RatesOf  # without any targets
    control: Control
    tfr_parts: TfrParts
    births_observed_to: int
    moves_observed_to: int
    method: str = "stepwise"  # of adjustment
    adds_from_outside: bool = False  # else added migrants come from the other areas
    holds_net_rates: bool = True  # else the people that targets add move by the model

    @property
    def calendar_years(self) -> list[int]:
        return self.base.calendar_years(self.base.year + len(self.control["end"]) * self.base.step)

    @property
    def step_ends(self) -> list[int]:
        return self.calendar_years[self.base.step :: self.base.step]

    @cached_property
    def _usual(self) -> tuple[Accounts, list[Hold] | None]:
        if self.method == "none":
            return project(self.base.counts, len(self.step_ends), self.rates_of), None
        return usual_holds(self.base.counts, self.rates_of, self.control)

    def targets_in(self, targets: Targets) -> dict[str, Local]:
        """Those that are for these areas."""
        return {code: targets[code] for code in targets if code in self.base.regions}

    def project(self, targets: Targets, until: int | None = None) -> Accounts:
        """With targets, every area is adjusted by the factors of the stepwise run without them.

        Added migrants come on top of the net migration that the other targets leave.
        """
        self._require_ahead(targets)
        steps = sum(year <= (until or year) for year in self.step_ends)
        if not targets and self.method not in ("stepwise", "none"):
            adjusted = METHODS[self.method](self.base.counts, self.rates_of, self.control)
            return adjusted.at(np.s_[:steps])
        return self.with_added(self.without_added(targets, steps), targets)

    def without_added(self, targets: Targets, steps: int) -> Accounts:
        """The first `steps` steps, with all targets but the added migrants."""
        usual = self._usual[0].at(np.s_[:steps])
        if not any(local.tfr or local.net_migration_zero_by for local in targets.values()):
            return usual
        if not self.holds_net_rates:
            return self._run(targets, usual, None)
        openness = self._openness(targets)[:steps, None, None, None]
        internal, international = usual.net_internal * openness, usual.net_international * openness
        if self.adds_from_outside:  # so its neighbours stay as they are
            international += internal - usual.net_internal
            internal = usual.net_internal
        aimed = usual._replace(net_internal=internal, net_international=international)
        return self._run(targets, usual, self._fixed(targets, aimed, self._net_rates(targets)))

    def with_added(self, without: Accounts, targets: Targets) -> Accounts:
        """What `without_added` gave, run again with the added migrants."""
        if not any(local.added_migrants for local in targets.values()):
            return without
        added, is_adding = self._added(targets)
        steps = len(without.end)
        internal, international = without.net_internal.copy(), without.net_international.copy()
        (international if self.adds_from_outside else internal)[:, JAPANESE] += added[:steps]
        aimed = without._replace(net_internal=internal, net_international=international)
        # While they come, the added are a net gain. In a tiny cohort a rate says nothing of them.
        rates = np.minimum(self._net_rates(targets), 1) * ~is_adding[:, None, None, None]
        accounts = self._run(targets, without, self._fixed(targets, aimed, rates, is_adding))
        net = accounts.net_internal + accounts.net_international - internal - international
        missed = np.abs(net.sum(axis=(1, 2, 3))) * is_adding[:steps]
        for t, area in np.argwhere(missed > 1e-3 * np.abs(added[:steps]).sum(axis=(1, 2)) + 0.5):
            raise InputError(
                "local: area {region}'s added_migrants cannot be met by {year}, as too few "
                "people of those ages are left to move. Ask for fewer.",
                region=region_code(self.base.regions[area]),
                year=self.step_ends[t],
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

    @cached_property
    def births_by_mother(self) -> Array:
        """Without targets, by (step, her nationality, her age, area)."""
        usual = self._usual[0]
        people = [self.base.counts, *usual.end]
        born = np.array(
            [
                self.rates_of(t, start).fertility * (start + end)[:, -1]
                for t, (start, end) in enumerate(pairwise(people))
            ]
        )
        return born * ratio(usual.births.sum(axis=(1, 2, 3)), born.sum(axis=(1, 2)))[:, None, None]

    def _net_rates(self, targets: Targets) -> Array:
        """(step, 1, sex, age, area): at home and abroad, of both nationalities together."""
        usual = self._usual[0]
        net, survivors = (
            each.sum(axis=1, keepdims=True)
            for each in (usual.net_internal + usual.net_international, usual.survivors)
        )
        return ratio(net, survivors) * self._openness(targets)[:, None, None, None]

    def _fixed(
        self, targets: Targets, aimed: Accounts, rates: Array, is_adding: Array | None = None
    ) -> list[Fixed]:
        """By step: the net migrants of `aimed`, and `rates` for the people beyond its own.

        The areas without targets make up the difference. Where those have less than half of the
        people, so do the areas whose targets leave migration alone.
        """
        local = [targets.get(code, Local()) for code in self.base.regions]
        names_moves = np.array([bool(t.net_migration_zero_by or t.added_migrants) for t in local])
        is_held = (names_moves | [bool(t.tfr) for t in local]) & self.holds_net_rates
        share = shares(self.base.counts.sum(axis=(0, 1, 2))) @ is_held
        giving = np.where(is_held, max(2 * share - 1, 0) * ~names_moves, 1)
        is_held |= self.adds_from_outside and self.holds_net_rates
        rates, fixed = rates * self.holds_net_rates, []
        for t, step in enumerate(map(aimed.at, range(len(aimed.end)))):
            adds = np.zeros_like(is_held) if is_adding is None else is_adding[t]
            at_home = rates[t] * (not self.adds_from_outside)
            counts = step.net_internal, step.net_international, step.survivors
            fixed.append(
                Fixed(is_held | adds, *counts, at_home, rates[t] - at_home, giving * ~adds)
            )
        return fixed

    def _run(self, targets: Targets, like: Accounts, fixed: list[Fixed] | None) -> Accounts:
        """What foreign mothers add to the TFR turns on the result, so a second run settles it."""
        openness, steps = self._openness(targets), len(like.end)
        for __ in range(1 + any(local.tfr for local in targets.values())):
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
        for code, local in targets.items():
            if end := local.net_migration_zero_by:
                kept[:, self.base.regions.index(code)] = np.interp(
                    years, [self.moves_observed_to, end], [1, 0]
                )
        return kept.reshape(-1, self.base.step, kept.shape[-1]).mean(axis=1)

    def _added(self, targets: Targets) -> tuple[Array, Array]:
        """Migrants by (step, sex, age at its end, area), and by (step, area) whether any come."""
        base = self.base
        added = np.zeros((len(self.step_ends), *base.counts.shape[1:]))
        is_adding = np.zeros((len(added), len(base.regions)), bool)
        for code, local in targets.items():
            area = base.regions.index(code)
            for (first, last), (youngest, oldest), per_year, sex in (
                (m.years, m.ages, m.per_year, m.sex) for m in local.added_migrants
            ):
                by_sex = shares(
                    np.array([sex is None or one in (sex, TOTAL) for one in base.sexes])
                )
                for year in range(first, min(last, self.step_ends[-1]) + 1):
                    t = (year - base.year - 1) // base.step
                    ages = [age + self.step_ends[t] - year for age in range(youngest, oldest + 1)]
                    by_age = np.bincount(group_of(ages, base.ages), minlength=len(base.ages))
                    added[t, ..., area] += per_year * np.outer(by_sex, by_age) / len(ages)
                    is_adding[t, area] = True
        return added, is_adding

    def _require_ahead(self, targets: Targets) -> None:
        require_in_base(targets, self.base.regions)
        for code, local in targets.items():
            for name, year in local.years:
                observed_to = self.births_observed_to if name == "tfr" else self.moves_observed_to
                if year <= observed_to:
                    raise InputError(
                        "{setting}: {year} is too early, as region {code}'s {name} must be for "
                        "years after {observed_to}, the last that is observed. Choose a later "
                        "year.",
                        setting=f"local.{code}.{name}",
                        year=year,
                        code=region_code(code),
                        name=name,
                        observed_to=observed_to,
                    )
        fixed = [t for t in targets.values() if t.net_migration_zero_by or t.added_migrants]
        if len(fixed) == len(self.base.regions) and not self.adds_from_outside:
            raise InputError(
                _(
                    "local: no region is left to take the migrants. For no migration anywhere, "
                    "use `migration: {{closed: true}}`."
                )
            )


def project_together(families: Sequence[Subareas], targets: Targets) -> Accounts:
    """The children of several parents, side by side."""
    require_in_base(targets, [code for areas in families for code in areas.base.regions])
    parts = [areas.project(areas.targets_in(targets)) for areas in families]
    return Accounts._make(np.concatenate(values, axis=-1) for values in zip(*parts, strict=True))


def require_in_base(targets: Targets, regions: Sequence[str]) -> None:
    for code in sorted(set(targets) - set(regions)):
        raise InputError(
            "local: region {code} is not in the base population. Drop it.", code=region_code(code)
        )


def tfr_path(usual: Array, years: list[int], local: Local | None, observed_to: int) -> Array:
    """In straight lines from the last observed year through the targets, and then level."""
    if local is None or not local.tfr:
        return usual
    points = {observed_to: np.interp(observed_to, years, usual)} | local.tfr
    return np.where(
        np.greater(years, observed_to), np.interp(years, list(points), list(points.values())), usual
    )
