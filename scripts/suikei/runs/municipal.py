"""What towns bring to the run in subareas.py, with each prefecture in the nation's place."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.municipal.build import Towns, build_towns
from suikei.assumptions.municipal.stored import all_towns
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import StepRates
from suikei.errors import InputError
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import FEMALE, FOREIGN, JAPANESE, NATIONALITY
from suikei.projection.adjustment import control_from
from suikei.projection.engine import Accounts, InternationalRates, Rates, RatesOf
from suikei.projection.internal import Internal, NetMigrants
from suikei.projection.longer_steps import in_longer_steps
from suikei.projection.migration_models import MODELS, MigrationRates, pull_of
from suikei.projection.persistence import Persistence, left_after
from suikei.runs import regional
from suikei.runs.regional import Assumptions
from suikei.runs.subareas import Subareas, project_together
from suikei.settings.schema import Settings
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import Inputs

_TOWNS_OPEN_AGE = 100


@dataclass
class Prefectures:
    """A finished projection of the prefectures, as their towns need it: in five-year steps."""

    assumed: Assumptions
    settings: Settings
    as_projected: Accounts  # in the steps of their base

    @classmethod
    def over_first_step(cls, assumed: Assumptions, settings: Settings) -> "Prefectures":
        """The first five years, which are all that `build_towns` needs."""
        base = assumed.base
        first_step = assumed.between_years(base.year, base.year + CENSUS_INTERVAL, base.counts)
        return cls(first_step, settings, regional.project(first_step, settings))

    @cached_property
    def base(self) -> Population:
        fine = self.assumed.base
        groups = [age for age in fine.ages if age % CENSUS_INTERVAL == 0 and age <= _TOWNS_OPEN_AGE]
        base = replace(fine, ages=groups, counts=regroup(fine.counts, fine.ages, groups))
        base.calendar_years(self.assumed.mortality.axes["year"][-1])
        return base

    @cached_property
    def accounts(self) -> Accounts:
        return in_longer_steps(self.as_projected, self.assumed.base.ages, self.base.ages)

    @cached_property
    def rates(self) -> StepRates:
        return replace(self.assumed, base=self.base).step_rates(self.base.regions)

    @cached_property
    def tfr(self) -> Array:
        targets = self.settings.prefectures_targets
        return regional.published_tfr(self.assumed, targets, self.as_projected.end)

    @cached_property
    def _scaled_tfr(self) -> Array:
        """By (calendar year, prefecture): the rise in the published TFR that would double births.

        A target acts on Japanese mothers alone, and towns have no nationality.
        """
        fine, end = self.assumed.base, self.as_projected.end
        japanese = self.tfr - regional.tfr_parts(self.assumed, end)[1]
        if not fine.by_nationality:
            return japanese
        women = np.array([fine.counts, *end])[:, FOREIGN, FEMALE]
        rates = self.assumed.step_rates(fine.regions).fertility[: len(end), FOREIGN]
        to_foreigners = (rates * (women[:-1] + women[1:])).sum(axis=1) / 2
        share = 1 - ratio(to_foreigners, self.as_projected.births.sum(axis=(1, 2, 3)))
        return japanese / np.concatenate([share[:1], share.repeat(fine.step, axis=0)])

    def build_towns(self, inputs: Inputs) -> dict[str, Towns]:
        """The towns' base and their rates relative to the prefecture's, by prefecture."""
        fertility, first_end = self.rates.fertility[0, JAPANESE], self.accounts.end[0]
        return build_towns(inputs, self.settings.municipalities, self.base, fertility, first_end)

    def areas(self, code: str, towns: Towns, method: str = "stepwise") -> Subareas:
        """One prefecture's towns, ready for any targets. To them, all moves across its border are
        moves with the outside world."""
        if MODELS[model := self.settings.migration.model].needs_origins:
            raise InputError(
                "Municipalities have no flows by origin. Choose another model than {model}.",
                model=model,
            )
        p = self.base.regions.index(code)
        whole = self.accounts.at(np.s_[..., p : p + 1])
        outside = whole.net_internal + whole.net_international
        gap = self._gap(towns, np.arange(len(self.tfr))[:, None])
        tfr, scaled = (part[:, p : p + 1] * gap for part in (self.tfr, self._scaled_tfr))

        def tfr_parts(end: Array) -> tuple[Array, Array]:
            so_far = np.s_[: len(end) * CENSUS_INTERVAL + 1]
            return scaled[so_far], (tfr - scaled)[so_far]

        return Subareas(
            towns.base,
            self._rates_of(p, towns, ratio(outside, whole.survivors)),
            {**control_from(whole), "net_international": outside},
            tfr_parts,
            regional.last_observed_births(self.assumed),
            towns.register_until,
            method,
            adds_from_outside=True,
            holds_net_rates=self.settings.migration.with_targets == "net_rates",
        )

    def _gap(self, towns: Towns, years_ahead: float | Array) -> Array:
        """Each town's fertility over its prefecture's."""
        lasting = self.settings.municipalities.lasting_fertility_gap
        return towns.fertility_gap ** left_after(years_ahead, lasting)

    def _rates_of(self, p: int, towns: Towns, outside_rate: Array) -> RatesOf:
        migration, rates, ages = self.settings.migration, self.rates, self.base.ages
        moving, nobody = MigrationRates.of(towns.flows), np.zeros(outside_rate.shape[2:])
        by_sex = np.broadcast_to(towns.first_step / 2, (1, 2, 1, len(towns.first_step)))
        first = (
            NetMigrants(np.zeros((1, 1, 1, 1)), 0 * by_sex, by_sex)
            if towns.first_step.any()
            else None
        )

        def at(t: int, population: Array) -> Rates:
            ahead = (t + 0.5) * CENSUS_INTERVAL
            persistence = Persistence.of(left_after(ahead, migration.lasting_share), ages, 1)
            now = moving._replace(
                pull=pull_of(population, towns.flows.exposed, migration.power),
                persistence=persistence.in_towns(ages, moving.net_rate),
            )
            internal = Internal(MODELS[migration.model].moves, now, None if t else first)
            return Rates(
                survival=rates.survival[t, ..., p : p + 1],
                fertility=(rates.fertility[t, JAPANESE, :, p : p + 1] * self._gap(towns, ahead))[
                    None
                ],
                sex_ratio=rates.sex_ratio,
                internal=None if migration.closed else internal,
                international=InternationalRates(
                    outside_rate[t], nobody, np.ones(population.shape[-1]), nobody
                ),
            )

        return at

    def project(self, towns: dict[str, Towns], method: str, with_targets: bool = True) -> Accounts:
        """Every town. Nothing tells a town's moves abroad from those at home, so all of its net
        migration is in `net_internal`."""
        families = [self.areas(code, towns[code], method) for code in towns]
        accounts = project_together(families, self.settings.towns_targets if with_targets else {})
        accounts.net_internal[:] += accounts.net_international
        accounts.net_international[:] = 0
        return accounts

    def bases(
        self, towns: dict[str, Towns], provenance: Provenance
    ) -> tuple[Population, Population]:
        """The towns' base, and the prefectures' in the same form, as the results state them.
        `provenance` is that of the prefectures' projection."""
        base = all_towns(towns)
        credits = sorted({*provenance.credits, *Provenance.of(base).credits})
        counts = self.base.counts.sum(axis=NATIONALITY, keepdims=True)
        return base.with_metadata(replace(provenance, credits=credits)), replace(
            self.base, nationalities=base.nationalities, counts=counts, attrs=provenance.stored()
        )

    def sums(self, towns: dict[str, Towns], method: str, projected: Accounts) -> Accounts:
        """The prefectures that those `projected` towns add up to. What the towns' targets add comes
        from outside, and so adds to the prefecture."""
        if not self.settings.towns_targets:
            return self.accounts
        usual = self.project(towns, method, with_targets=False)
        is_member = all_towns(towns).membership(self.base.regions)
        return Accounts._make(
            total + (aimed - unaimed) @ is_member
            for total, aimed, unaimed in zip(self.accounts, projected, usual, strict=True)
        )
