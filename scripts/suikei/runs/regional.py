"""The nation, and what its prefectures bring to the run in subareas.py."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions.internal import over_time
from suikei.assumptions.nation import project_nation
from suikei.assumptions.population import Population
from suikei.assumptions.step_rates import StepRates
from suikei.errors import InputError
from suikei.methods.axes import AGE, FOREIGN, JAPANESE, nation
from suikei.methods.fertility_by_nationality import foreign_per_japanese, vital_rates
from suikei.projection.adjustment import Control
from suikei.projection.engine import Accounts, Rates, RatesOf
from suikei.runs import control as controls
from suikei.runs.results import population_cube
from suikei.runs.subareas import Subareas, Targets, tfr_path
from suikei.settings.schema import Settings
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import FertilityMetadata, InternationalMetadata, UpdateMetadata


@dataclass(frozen=True)
class Assumptions:
    """All that one scenario is projected from."""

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
    return adjusted(assumed, settings, _control(assumed, official), settings.adjustment.method)


def adjusted(assumed: Assumptions, settings: Settings, control: Control, method: str) -> Accounts:
    """Regions with targets are not adjusted to `control`, which is then their sum."""
    targets = settings.prefectures_targets
    return prefectures(assumed, settings, method, None if targets else control).project(targets)


def unadjusted(assumed: Assumptions, settings: Settings, control: Control) -> Cube:
    """The regions' population when left to themselves. `control` gives only the inflow."""
    return population_cube(assumed.base, adjusted(assumed, settings, control, "none").end)


def prefectures(
    assumed: Assumptions,
    settings: Settings,
    method: str = "stepwise",
    control: Control | None = None,
) -> Subareas:
    """The nation's prefectures. Without a control, they add up to our national projection."""
    control = control or _control(assumed, None)
    return Subareas(
        assumed.base,
        rates_of(assumed, settings, control),
        control,
        partial(tfr_parts, assumed),
        last_observed_births(assumed),
        last_observed_moves(assumed),
        method,
        holds_net_rates=settings.migration.with_targets == "net_rates",
    )


def _usual_nation(assumed: Assumptions) -> Accounts:
    return project_nation(
        assumed.base, assumed.fertility, assumed.mortality, assumed.international, assumed.observed
    )


def _control(assumed: Assumptions, official: pd.DataFrame | None) -> Control:
    return controls.build(
        _usual_nation(assumed), assumed.step_rates([NATION]), assumed.base, official
    )


def national(assumed: Assumptions, settings: Settings) -> Accounts:
    """Our own national projection. Where regions have targets, it takes in what those add."""
    if not (targets := settings.prefectures_targets):
        return _usual_nation(assumed)
    return Accounts._make(map(nation, prefectures(assumed, settings).project(targets)))


def rates_of(assumed: Assumptions, settings: Settings, control: Control) -> RatesOf:
    """The prefectures' rates in each step. They share the control's inflow of foreigners."""
    base = assumed.base
    if assumed.flows is None:
        raise InputError("The regions' projection needs the flows between them. Give --migration.")
    steps = assumed.step_rates(base.regions)
    carried = UpdateMetadata.of(assumed.update).carried if assumed.update else {}
    added = {int(year): np.array(net) for year, net in carried.items()}
    internal = over_time.over_time(assumed.flows, assumed.between, settings.migration, base, added)
    observed = assumed.observed

    def at(t: int, population: Array) -> Rates:
        rates = steps.at(t, control["inflow"][t, FOREIGN])
        return replace(
            rates,
            internal=None if settings.migration.closed else internal(t, population),
            observed_end=observed.get(steps.years[t]),
        )

    return at


def tfr_parts(assumed: Assumptions, end: Array) -> tuple[Array, Array]:
    """By (calendar year, region), as far as `end` goes: Japanese women's TFR, and what foreign
    mothers' Japanese babies add to the published one (step ④)."""
    base, fertility = assumed.base, assumed.fertility
    years = len(end) * base.step + 1
    rates = fertility["fertility_rate"][:years, ..., 1:]
    japanese = rates[:, JAPANESE].sum(axis=AGE)
    if not base.by_nationality:
        return japanese, np.zeros_like(japanese)
    women_ratio = foreign_per_japanese(
        np.array([base.counts, *end]), fertility.axes["age"], base.step
    )
    share = fertility["japanese_share"][:years, FOREIGN, :, 1:]
    vital = vital_rates(rates[:, JAPANESE], rates[:, FOREIGN], share, women_ratio)
    return japanese, vital.sum(axis=AGE) - japanese


def published_tfr(assumed: Assumptions, targets: Targets, end: Array) -> Array:
    """By (calendar year, region), on the vital-statistics definition."""
    usual, start = np.add(*tfr_parts(assumed, end)), last_observed_births(assumed)
    years = assumed.fertility.axes["year"][: len(usual)]
    paths = zip(usual.T, map(targets.get, assumed.base.regions), strict=True)
    return np.transpose([tfr_path(tfr, years, local, start) for tfr, local in paths])


def last_observed_births(assumed: Assumptions) -> int:
    """The year after which a target for the TFR can act."""
    return FertilityMetadata.of(assumed.fertility).last_observed or assumed.base.year


def last_observed_moves(assumed: Assumptions) -> int:
    """The year after which a target for migration can act."""
    assert assumed.flows is not None
    at_home = over_time.last_observed(assumed.flows) or assumed.base.year
    abroad = InternationalMetadata.of(assumed.international).last_observed
    return max(at_home, abroad, *assumed.observed)
