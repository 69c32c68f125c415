"""The projection of prefectures, with any targets of their own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.internal import over_time
from suikei.assumptions.nation import project_nation
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import StepRates
from suikei.errors import InputError
from suikei.methods.axes import FOREIGN, JAPANESE
from suikei.projection import adjustment
from suikei.projection.engine import Accounts, Rates, RatesOf
from suikei.runs import control as controls
from suikei.settings.assumptions import Local
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.regions import NATION


@dataclass(frozen=True)
class Assumptions:
    base: Population
    fertility: Cube
    mortality: Cube
    international: Cube
    flows: Cube | None = None  # the nation alone needs none
    between: Cube | None = None

    def step_rates(self, regions: list[str]) -> StepRates:
        return StepRates.of(self.base, self.fertility, self.mortality, self.international, regions)


def national(assumed: Assumptions, settings: Settings) -> Accounts:
    """Our own national projection. Where regions have targets, it takes in what those add."""
    own = project_nation(assumed.base, assumed.fertility, assumed.mortality, assumed.international)
    if not settings.local:
        return own
    control = controls.build(own, assumed.step_rates([NATION]), assumed.base, None)
    usual = rates_of(assumed, settings.model_copy(update={"local": {}}), control)
    local = rates_of(assumed, settings, control)
    return adjustment.nation_with_local_targets(assumed.base.counts, usual, local, control)


def rates_of(assumed: Assumptions, settings: Settings, control: adjustment.Control) -> RatesOf:
    base = assumed.base
    if assumed.flows is None:
        raise InputError("The regions' projection needs the flows between them. Give --migration.")
    fertility = with_local_fertility(assumed.fertility, settings.local, base)
    steps = replace(assumed, fertility=fertility).step_rates(base.regions)
    internal = over_time.over_time(assumed.flows, assumed.between, settings.migration, base)
    openness = _openness(settings.local, base, steps.years)

    def at(t: int, population: Array) -> Rates:
        rates = steps.at(t, control["inflow"][t, FOREIGN])
        return replace(
            rates, internal=internal(t), openness=None if openness is None else openness[t]
        )

    return at


def with_local_fertility(fertility: Cube, local: Mapping[str, Local], base: Population) -> Cube:
    """Japanese women's TFR goes in straight lines through a region's targets, and then stays."""
    if not local:
        return fertility
    rates, years = fertility["fertility_rate"].copy(), fertility.axes["year"]
    for region, targets in local.items():
        _require_ahead(region, targets, base)
        if targets.tfr:
            schedules = rates[:, JAPANESE, :, fertility.axes["region"].index(region)]
            tfr = schedules.sum(axis=1)
            path = np.interp(years, [years[0], *targets.tfr], [tfr[0], *targets.tfr.values()])
            schedules *= (path / tfr)[:, None]
    return replace(fertility, values=fertility.values | {"fertility_rate": rates})


def _require_ahead(region: str, targets: Local, base: Population) -> None:
    if region not in base.regions:
        raise InputError(f"local: region {region} is not in the base population. Drop it.")
    if min([*targets.tfr, targets.net_migration_zero_by or base.year + 1]) <= base.year:
        raise InputError(f"local: region {region}'s targets must be for years after {base.year}.")


def _openness(local: Mapping[str, Local], base: Population, years: list[int]) -> Array | None:
    """(step, region): the share of its net migration that each region keeps."""
    ends = {
        region: each.net_migration_zero_by
        for region, each in local.items()
        if each.net_migration_zero_by
    }
    if not ends:
        return None
    if len(ends) == len(base.regions):
        raise InputError(
            "local: no region is left to take the migrants. For no net migration anywhere, use "
            "`migration.trend: {method: target, factor: 0}` and `international.scale: 0`."
        )
    openness = np.ones((len(years), len(base.regions)))
    for region, end in ends.items():
        openness[:, base.regions.index(region)] = np.interp(years, [base.year, end], [1, 0])
    return openness
