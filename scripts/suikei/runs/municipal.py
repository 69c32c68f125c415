"""The projection of municipalities: the same engine, with each prefecture in the nation's place."""

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.municipal import censuses as municipal
from suikei.assumptions.municipal.rates import relative_rates
from suikei.assumptions.step_rates import StepRates
from suikei.methods.axes import JAPANESE, NATIONALITY
from suikei.projection.adjustment import METHODS, control_from
from suikei.projection.engine import Accounts, International, Rates, RatesOf
from suikei.projection.internal import Internal
from suikei.projection.migration import MODELS, MigrationRates, pull_of
from suikei.settings.schema import Settings


def project(
    censuses: municipal.Censuses,
    prefectures: Accounts,
    rates: StepRates,
    codes: list[str],
    settings: Settings,
    method: str,
) -> Accounts:
    """`prefectures` and `rates` are those of the prefectures named in `codes`."""
    base = censuses.base
    accounts = Accounts.zeros(len(prefectures.end), base.counts.shape)
    everyone = Accounts._make(each.sum(axis=NATIONALITY, keepdims=True) for each in prefectures)
    for p, code in enumerate(codes):
        towns = municipal.members(base, code)
        whole = everyone.at(np.s_[..., p : p + 1])
        # To a town, all moves across the prefecture's border are moves with the outside world.
        outside = whole.net_internal + whole.net_international
        past = [census[..., towns] for census in censuses.past]
        rates_of = _rates_of(past, whole, outside, rates, p, censuses, settings)
        control = {**control_from(whole), "net_international": outside}
        own = METHODS[method](base.counts[..., towns], rates_of, control)
        abroad = whole.net_international * shares(own.start + own.births)
        own.net_internal[:] += own.net_international - abroad
        own.net_international[:] = abroad
        for values, part in zip(accounts, own, strict=True):
            values[..., towns] = part
    return accounts


def _rates_of(
    past: list[Array],
    whole: Accounts,
    outside: Array,
    rates: StepRates,
    p: int,
    censuses: municipal.Censuses,
    settings: Settings,
) -> RatesOf:
    fertility = rates.fertility[:, JAPANESE, :, p : p + 1]
    flows, gap = relative_rates(past, fertility[0], censuses.base, settings.municipalities)
    model, moving = MODELS[settings.migration.model], MigrationRates.of(flows)
    outside_rate = ratio(outside, whole.start + whole.births - whole.deaths)
    nobody = np.zeros(whole.end.shape[2:])

    def at(t: int, population: Array) -> Rates:
        pull = pull_of(population, flows.exposed, settings.migration.size_power)
        return Rates(
            survival=rates.survival[t, ..., p : p + 1],
            fertility=(fertility[t] * gap)[None],
            sex_ratio=rates.sex_ratio,
            internal=None
            if settings.migration.closed
            else Internal(model, moving._replace(pull=pull)),
            international=International(outside_rate[t], nobody, np.ones(len(gap)), nobody),
        )

    return at
