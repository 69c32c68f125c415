"""The projection of municipalities: the same engine, with each prefecture in the nation's place."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions.municipal.build import Towns, build_towns
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import StepRates
from suikei.errors import InputError
from suikei.language import _
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.methods.axes import JAPANESE
from suikei.projection.adjustment import METHODS, control_from
from suikei.projection.engine import Accounts, International, Rates, RatesOf
from suikei.projection.internal import Internal, Stated
from suikei.projection.longer_steps import in_longer_steps
from suikei.projection.migration_models import MODELS, MigrationRates, pull_of
from suikei.runs import regional
from suikei.runs.levers import Areas
from suikei.runs.regional import Assumptions
from suikei.settings.schema import Settings
from suikei.tables.tidy import Inputs

TOP_AGE = 100


@dataclass
class Prefectures:
    """A finished projection of the prefectures, as their towns need it: in five-year steps."""

    assumed: Assumptions
    settings: Settings
    in_own_steps: Accounts

    @cached_property
    def base(self) -> Population:
        own = self.assumed.base
        groups = [age for age in own.ages if age % CENSUS_INTERVAL == 0 and age <= TOP_AGE]
        base = replace(own, ages=groups, counts=regroup(own.counts, own.ages, groups))
        base.calendar_years(self.assumed.mortality.axes["year"][-1])
        return base

    @cached_property
    def accounts(self) -> Accounts:
        return in_longer_steps(self.in_own_steps, self.assumed.base.ages, self.base.ages)

    @cached_property
    def rates(self) -> StepRates:
        return replace(self.assumed, base=self.base).step_rates(self.base.regions)

    @cached_property
    def tfr(self) -> Array:
        targets = self.settings.prefectures_targets
        return regional.published_tfr(self.assumed, targets, self.in_own_steps.end)

    def build_towns(self, inputs: Inputs) -> dict[str, Towns]:
        fertility, first_end = self.rates.fertility[0, JAPANESE], self.accounts.end[0]
        return build_towns(inputs, self.settings.municipalities, self.base, fertility, first_end)

    def areas(self, code: str, towns: Towns, is_held: bool = True) -> Areas:
        """One prefecture's towns, ready for any targets. To them, all moves across its border are
        moves with the outside world."""
        if MODELS[model := self.settings.migration.model].needs_origins:
            raise InputError(
                _(
                    "Municipalities have no flows by origin. Choose another model than {model}.",
                    model=model,
                )
            )
        p = self.base.regions.index(code)
        whole = self.accounts.at(np.s_[..., p : p + 1])
        outside = whole.net_internal + whole.net_international
        tfr = self.tfr[:, p : p + 1] * towns.fertility_gap

        def tfr_parts(end: Array) -> tuple[Array, Array]:
            own = tfr[: len(end) * CENSUS_INTERVAL + 1]
            return own, np.zeros_like(own)

        return Areas(
            towns.base,
            self._rates_of(p, towns, ratio(outside, whole.start + whole.births - whole.deaths)),
            {**control_from(whole), "net_international": outside},
            tfr_parts,
            regional.last_observed_births(self.assumed),
            towns.register_until,
            is_held,
            adds_from_outside=True,
        )

    def _rates_of(self, p: int, towns: Towns, outside_rate: Array) -> RatesOf:
        migration, rates = self.settings.migration, self.rates
        moving, nobody = MigrationRates.of(towns.flows), np.zeros(outside_rate.shape[2:])
        by_sex = np.broadcast_to(towns.first_step / 2, (1, 2, 1, len(towns.first_step)))
        first = (
            Stated(np.zeros((1, 1, 1, 1)), 0 * by_sex, by_sex) if towns.first_step.any() else None
        )

        def at(t: int, population: Array) -> Rates:
            pull = pull_of(population, towns.flows.exposed, migration.size_power)
            internal = Internal(
                MODELS[migration.model].moves, moving._replace(pull=pull), None if t else first
            )
            return Rates(
                survival=rates.survival[t, ..., p : p + 1],
                fertility=(rates.fertility[t, JAPANESE, :, p : p + 1] * towns.fertility_gap)[None],
                sex_ratio=rates.sex_ratio,
                internal=None if migration.closed else internal,
                international=International(
                    outside_rate[t], nobody, np.ones(population.shape[-1]), nobody
                ),
            )

        return at

    def project(self, towns: dict[str, Towns], method: str, with_targets: bool = True) -> Accounts:
        """Every town. Nothing tells a town's moves abroad from those at home, so all of its net
        migration is in `net_internal`."""
        known = {town for own in towns.values() for town in own.base.regions}
        targets = self.settings.towns_targets if with_targets else {}
        for town in sorted(set(targets) - known):
            raise InputError(
                _("local: region {town} is not in the base population. Drop it.", town=town)
            )
        parts = []
        for code, own in towns.items():
            areas = self.areas(code, own, is_held=method != "none")
            if aims := {town: targets[town] for town in targets if town.startswith(code)}:
                parts.append(areas.project(aims))
            else:
                parts.append(METHODS[method](own.base.counts, areas.rates_of, areas.control))
        accounts = Accounts._make(
            np.concatenate(values, axis=-1) for values in zip(*parts, strict=True)
        )
        accounts.net_internal[:] += accounts.net_international
        accounts.net_international[:] = 0
        return accounts
