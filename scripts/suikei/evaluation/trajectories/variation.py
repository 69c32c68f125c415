"""How fertility, mortality, the inflow and regional migration varied, and draws that vary alike."""

from typing import NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.assumptions.mortality.observed_years import DISASTER_YEARS
from suikei.errors import InputError
from suikei.evaluation.trajectories import past_series
from suikei.evaluation.trajectories.past_series import Series
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.methods.random_paths import Autoregression, Walk
from suikei.settings.schema import Ranges
from suikei.tables.tidy import Inputs

_WIDER_OLD_AGES = 1.5  # tuned, so that the backtest's ranges hold at ages 65+


class Shocks(NamedTuple):
    """One trajectory's departures from the scenario, by year."""

    fertility: Array  # (year, region): in the logarithm of the rates
    mortality: Array  # (year,): likewise
    inflow: Array  # (year,): persons
    migration: Array  # (year, region): net migrants per resident
    old_ages: Array  # (year, region): likewise, among the old alone

    @classmethod
    def none(cls, years: int, regions: int) -> "Shocks":
        by_region, by_year = np.zeros((3, years, regions)), np.zeros((2, years))
        return cls(by_region[0], by_year[0], by_year[1], by_region[1], by_region[2])


def _with_head_start(walk: Walk | None) -> Walk | None:
    """A path starts from a few years' level, which may itself have been a passing one."""
    return walk and walk._replace(head_start=CENSUS_INTERVAL)


class Variation(NamedTuple):
    """Each is None where it does not vary."""

    fertility: Walk | None
    fertility_gaps: Walk | None
    mortality: Walk | None
    inflow: Walk | Autoregression | None
    migration: Autoregression | None
    census_noise: Walk | None
    old_age_noise: Walk | None

    @classmethod
    def fit(cls, inputs: Inputs, regions: list[str], how: Ranges, is_closed: bool) -> "Variation":
        def since(series: Series) -> Series:
            return {year: series[year] for year in series if year >= how.first_year}

        def usual(series: Series) -> Series:
            return {year: x for year, x in since(series).items() if year not in DISASTER_YEARS}

        def walk(series: Series, has_drift: bool) -> Walk | None:
            return Walk.fit(series, CENSUS_INTERVAL, has_drift)

        by_age = past_series.censuses_by_age(inputs, regions)
        censuses = {year: people.sum(axis=0) for year, people in by_age.items()}
        moves = past_series.net_moves(inputs, regions) if censuses else {}
        inflow = usual(past_series.inflow(inputs, regions, censuses))
        variation = cls(
            walk(since(past_series.log_tfr(inputs, regions)), has_drift=False),
            walk(since(past_series.log_tfr_gaps(inputs, regions)), has_drift=False),
            walk(usual(past_series.log_mortality(inputs)), has_drift=True),
            Autoregression.fit(inflow),
            Autoregression.fit(past_series.per_head(usual(moves), censuses)),
            walk(since(past_series.census_gaps(inputs, regions, censuses, moves)), has_drift=True),
            walk(since(past_series.old_age_gaps(by_age)), has_drift=True),
        )
        if how.widened:
            mortality, migration = variation.mortality, variation.migration
            old_ages, lasting_inflow = variation.old_age_noise, walk(inflow, has_drift=False)
            variation = variation._replace(
                mortality=_with_head_start(mortality),
                # A series too short for five-year changes may still give an autoregression.
                inflow=_with_head_start(lasting_inflow) or variation.inflow,
                migration=migration
                and migration.scaled(past_series.turnover(inputs, regions, censuses)),
                old_age_noise=old_ages and old_ages.scaled(_WIDER_OLD_AGES),
            )
        if is_closed:
            variation = cls(*variation[:3], None, None, None, None)
        if not any(variation):
            raise InputError(
                "Ranges need yearly series from {first_year} on (ranges.first_year), and none "
                "is long enough. Give inputs.history, inputs.birth_rates and "
                "inputs.death_rates, or set `intervals: false`.",
                first_year=how.first_year,
            )
        return variation

    @property
    def varied(self) -> dict[str, bool]:
        """For each assumption, whether it varies."""
        return {
            "fertility": bool(self.fertility),
            "mortality": bool(self.mortality),
            "international": bool(self.inflow),
            "migration": bool(self.migration or self.census_noise),
        }

    def draw(self, years: int, regions: int, rng: np.random.Generator) -> Shocks:
        fertility, mortality, inflow, migration, old_ages = shocks = Shocks.none(years, regions)
        if self.fertility:
            fertility += self.fertility.draw(years, rng)[:, None]
        if self.fertility_gaps:
            fertility += self.fertility_gaps.draw(years, rng)
        if self.mortality:
            mortality += self.mortality.draw(years, rng)
        if self.inflow:
            inflow += self.inflow.draw(years, rng)
        if self.migration:
            migration += self.migration.draw(years, rng)
        if self.census_noise:
            migration += self.census_noise.steps(years, rng)
        if self.old_age_noise:
            old_ages += self.old_age_noise.steps(years, rng)
        return shocks
