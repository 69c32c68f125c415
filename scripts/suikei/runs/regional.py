"""The projection of prefectures, with any targets of their own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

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
    update: Cube | None = None

    @property
    def observed(self) -> dict[int, Array]:
        """The regions' population in the years after the base that it is updated to."""
        if self.update is None:
            return {}
        by_year = zip(self.update.axes["year"], self.update["population"], strict=True)
        return {year: people for year, people in by_year if year > self.base.year}

    def between_years(self, start: int, end: int, people: Array) -> "Assumptions":
        """The same assumptions for a part of their years, from another population."""
        years = list(range(start, end + 1))
        return replace(
            self,
            base=replace(self.base, year=start, counts=people),
            fertility=self.fertility.select(year=years),
            mortality=self.mortality.select(year=years),
            international=self.international.select(year=years[1:]),
        )

    def step_rates(self, regions: list[str]) -> StepRates:
        return StepRates.of(self.base, self.fertility, self.mortality, self.international, regions)


def project(
    assumed: Assumptions, settings: Settings, official: pd.DataFrame | None = None
) -> Accounts:
    """The regions, adjusted to an official national table or to our own national projection."""
    own, base = national(assumed, settings), assumed.base
    control = controls.build(own, assumed.step_rates([NATION]), base, official)
    rates = rates_of(assumed, settings, control)
    return adjustment.METHODS[settings.adjustment.method](base.counts, rates, control)


def national(assumed: Assumptions, settings: Settings) -> Accounts:
    """Our own national projection. Where regions have targets, it takes in what those add."""
    own = project_nation(
        assumed.base, assumed.fertility, assumed.mortality, assumed.international, assumed.observed
    )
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
    carried = assumed.update.attrs.get("carried", {}) if assumed.update else {}
    added = {int(year): np.array(net) for year, net in carried.items()}
    internal = over_time.over_time(assumed.flows, assumed.between, settings.migration, base, added)
    openness = _openness(settings.local, base, steps.years, last_observed_moves(assumed))
    observed = assumed.observed

    def at(t: int, population: Array) -> Rates:
        rates = steps.at(t, control["inflow"][t, FOREIGN])
        return replace(
            rates,
            internal=None if settings.migration.closed else internal(t, population),
            openness=None if openness is None else openness[t],
            observed_end=observed.get(steps.years[t]),
        )

    return at


def with_local_fertility(fertility: Cube, local: Mapping[str, Local], base: Population) -> Cube:
    """Japanese women's TFR goes in straight lines from the last observed year through a region's
    targets, and then stays."""
    if not local:
        return fertility
    rates, years = fertility["fertility_rate"].copy(), fertility.axes["year"]
    start = fertility.attrs.get("last_observed", base.year)
    for region, targets in local.items():
        _require_ahead(region, "tfr", list(targets.tfr), start, base)
        if targets.tfr:
            schedules = rates[:, JAPANESE, :, fertility.axes["region"].index(region)]
            tfr = schedules.sum(axis=1)
            path = np.interp(
                years, [start, *targets.tfr], [np.interp(start, years, tfr), *targets.tfr.values()]
            )
            schedules *= np.where(np.greater(years, start), path / tfr, 1)[:, None]
    return replace(fertility, values=fertility.values | {"fertility_rate": rates})


def _require_ahead(region: str, name: str, years: list[int], start: int, base: Population) -> None:
    if region not in base.regions:
        raise InputError(f"local: region {region} is not in the base population. Drop it.")
    if years and min(years) <= start:
        raise InputError(
            f"local: region {region}'s {name} must be for years after {start}, the last that is "
            "observed. Choose a later year."
        )


def last_observed_moves(assumed: Assumptions) -> int:
    assert assumed.flows is not None
    at_home = over_time.last_observed(assumed.flows) or assumed.base.year
    return max(at_home, assumed.international.attrs.get("last_observed", 0), *assumed.observed)


def _openness(
    local: Mapping[str, Local], base: Population, years: list[int], start: int
) -> Array | None:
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
            "local: no region is left to take the migrants. For no migration anywhere, use "
            "`migration: {closed: true}`."
        )
    openness = np.ones((len(years), len(base.regions)))
    for region, end in ends.items():
        _require_ahead(region, "net_migration_zero_by", [end], start, base)
        openness[:, base.regions.index(region)] = np.interp(years, [start, end], [1, 0])
    return openness
