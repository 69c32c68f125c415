"""From assumptions by calendar year and single age to the engine's rates for each step."""

from dataclasses import dataclass

import numpy as np

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.population import TOP_AGE, Population
from suikei.methods import life_table
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, FOREIGN, JAPANESE
from suikei.projection.engine import InternationalRates, Rates
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import FertilityMetadata, InternationalMetadata


def october_years(values: Array) -> Array:
    """Years that end on 30 September, from calendar years: a quarter of one, three of the next."""
    return 0.25 * values[:-1] + 0.75 * values[1:]


def _steps(values: Array, step: int) -> Array:
    """(step, year within it, ...) from (year, ...)."""
    return values.reshape(-1, step, *values.shape[1:])


def survival(
    mortality: Cube, base: Population, regions: list[str], steps: int | None = None
) -> Array:
    """(step, sex, age, region), for every step or for the first few."""
    years = mortality.axes["year"][: steps and steps * base.step + 1]
    qx = mortality.select(year=years).select(region=regions)["qx"]
    mean = _steps(october_years(qx), base.step).mean(axis=1)
    return life_table.survival_ratios(mean, base.step, len(base.ages))


def births_per_woman(rates: Array, ages: list[int], base: Population) -> Array:
    """(step, ..., age group, region) from yearly rates at the single `ages`."""
    over_step = _steps(october_years(rates), base.step).sum(axis=1)
    grouped = np.zeros((*over_step.shape[:AGE], len(base.ages), over_step.shape[-1]))
    for position, age in enumerate(ages):
        grouped[..., age // base.step, :] += over_step[..., position, :] / base.step
    return grouped


def over_steps(values: Array, base: Population, is_rate: bool) -> Array:
    """(step, sex, age group, 1): a cohort's sum over the step, from (year, sex, age at its end)."""
    yearly = _steps(values, base.step)
    summed = np.zeros((len(yearly), yearly.shape[2], TOP_AGE + base.step))
    for year in range(base.step):
        years_left = base.step - 1 - year
        summed[..., years_left : years_left + TOP_AGE + 1] += yearly[:, year]
    if is_rate:
        summed = summed[..., : base.ages[-1] + base.step] / base.step
    return regroup(summed[..., None], range(summed.shape[-1]), base.ages)


def inflow_shares(international: Cube, regions: list[str], past: bool = False) -> Array:
    """Where arrivals from abroad settle: by region, or by (sex, 1, region) if that is known."""
    if regions == [NATION]:
        return np.ones(1)
    metadata = InternationalMetadata.of(international)
    by_region = (past and metadata.past_inflow_share) or metadata.inflow_share
    share = np.array([by_region[region] for region in regions])
    if not metadata.factors_by_sex:
        return share
    factors = np.transpose([metadata.factors_by_sex[region] for region in regions])
    return shares(share * factors)[:, None]


@dataclass(frozen=True)
class StepRates:
    """Everything but internal migration, for a list of regions, with the step as the first axis."""

    years: list[int]  # at the end of each step
    survival: Array
    fertility: Array
    japanese_share: Array
    sex_ratio: float
    net_migration_rate: Array
    inflow: Array
    inflow_share: Array
    naturalisation: Array

    @classmethod
    def of(
        cls,
        base: Population,
        fertility: Cube,
        mortality: Cube,
        international: Cube,
        regions: list[str],
    ) -> "StepRates":
        ages = fertility.axes["age"]
        national = fertility.select(region=[NATION])
        foreign = national["fertility_rate"][:, FOREIGN]
        japanese_babies = foreign * national["japanese_share"][:, FOREIGN]
        rate = over_steps(international["net_migration_rate"], base, is_rate=True)
        is_japanese = np.arange(len(base.nationalities)) == JAPANESE
        return cls(
            years=mortality.axes["year"][base.step :: base.step],
            survival=survival(mortality, base, regions),
            fertility=births_per_woman(
                fertility.select(region=regions)["fertility_rate"], ages, base
            ),
            japanese_share=ratio(
                births_per_woman(japanese_babies, ages, base), births_per_woman(foreign, ages, base)
            ),
            sex_ratio=FertilityMetadata.of(fertility).sex_ratio,
            net_migration_rate=rate[:, None] * is_japanese[:, None, None, None],
            inflow=over_steps(international["net_migrants"], base, is_rate=False),
            inflow_share=inflow_shares(international, regions),
            naturalisation=over_steps(international["naturalisation_rate"], base, is_rate=True),
        )

    def at(self, t: int, inflow: Array) -> Rates:
        """The engine's rates for step `t`, with that inflow of foreigners."""
        return Rates(
            survival=self.survival[t],
            fertility=self.fertility[t],
            sex_ratio=self.sex_ratio,
            japanese_share=self.japanese_share[t],
            international=InternationalRates(
                self.net_migration_rate[t], inflow, self.inflow_share, self.naturalisation[t]
            ),
        )
