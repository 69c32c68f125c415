"""The rates to analyse: a user's table, Suzuki's printed case, or the workflow's base year."""

import numpy as np
import pandas as pd

from suikei.analysis.multiregional_life_table import MultiregionalRates, VitalRates
from suikei.analysis.national_momentum import Years
from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.fertility import national as fertility
from suikei.assumptions.internal import over_time
from suikei.assumptions.mortality.observed_years import observed_deaths, observed_probabilities
from suikei.assumptions.population import SINGLE_AGES
from suikei.errors import InputError
from suikei.language import _, term
from suikei.methods import life_table
from suikei.methods.age_groups import regroup
from suikei.methods.axes import FEMALE, FOREIGN, JAPANESE, nation
from suikei.methods.probabilities import right_divide
from suikei.notes import log
from suikei.runs.regional import Assumptions
from suikei.tables.geography import NATION
from suikei.tables.metadata import FertilityMetadata, FlowsMetadata
from suikei.tables.tidy import (
    NATIONALITIES,
    SEXES,
    TOTAL,
    Inputs,
    labels,
    source_of,
    to_array,
    with_source,
)

# By nationality, then sex. Women's rates must be there; men's fertility is not used.
Case = dict[str, dict[str, MultiregionalRates]]
_MOST_LOST = 0.001  # of a kind of events: at the oldest ages, a few fall where nobody was counted


def from_table(table: pd.DataFrame) -> Case:
    """A year's counts by region and age: population, births (daughters), deaths and
    `to_<region>`."""
    regions, ages = table["region"].unique().tolist(), labels(table, "age")
    if len(ages) < 3 or not any(ages == list(range(0, ages[-1] + 1, step)) for step in (1, 5)):
        raise InputError(
            "{file}: the ages are {ages}. Give every single age, or every fifth, from 0.",
            file=source_of(table),
            ages=ages,
        )
    if len(regions) == 2 and "out_migrants" in table:
        table = table.assign(
            **{f"to_{to}": table["out_migrants"] * (table["region"] != to) for to in regions}
        )
    destinations = [f"to_{region}" for region in regions if len(regions) > 1]
    columns = ["population", "births", "deaths", *destinations]
    if lacking := [column for column in columns if column not in table]:
        raise InputError(
            "{file}: has no column {column}. Add it.", file=source_of(table), column=lacking[0]
        )
    _refuse_lost_events(table, regions, columns[1:])
    if sorted(set(table["nationality"])) == sorted(NATIONALITIES):
        both = table.groupby(["sex", "region", "age"], sort=False, as_index=False)[columns].sum()
        both = with_source(both, source_of(table))
        table = pd.concat([both.assign(nationality=TOTAL), table], ignore_index=True)
    case: Case = {}
    for (nationality, sex), rows in table.groupby(["nationality", "sex"], sort=False):
        people, *events = (
            to_array(rows, column, {"age": ages, "region": regions}) for column in columns
        )
        births, deaths, *moves = (ratio(count, people) for count in events)
        migration = np.stack(moves or [0 * deaths], axis=1) * (1 - np.eye(len(regions)))
        case.setdefault(nationality, {})[sex] = MultiregionalRates(
            ages, regions, people, births, deaths, migration
        )
    if not all("female" in sexes for sexes in case.values()):
        raise InputError(
            "{file}: has no women, who bear the births. Add them.", file=source_of(table)
        )
    return case


def _refuse_lost_events(table: pd.DataFrame, regions: list[str], events: list[str]) -> None:
    known = {f"to_{region}" for region in regions}
    for column in (c for c in table if c.startswith("to_") and c not in known):
        raise InputError(
            "{file}: the column {column} names no region of the table. Correct it, or drop "
            "it: moves abroad are not analysed.",
            file=source_of(table),
            column=column,
        )
    lost = table[(table["population"] == 0) & table[events].any(axis=1)]
    for row in lost[:1].itertuples():
        text = _(
            "{file}: region {region}, age {age} ({nationality}, {sex}) has births, deaths or "
            "moves, but no population, so they cannot be counted. Correct the cell, or join the "
            "oldest ages.",
            file=source_of(table),
            region=row.region,
            age=row.age,
            nationality=term(row.nationality),
            sex=term(row.sex),
        )
        if (lost[events].sum() > _MOST_LOST * table[events].sum()).any():
            raise InputError(text)
        log.warning(text)


def suzuki_1970(
    life: pd.DataFrame, expectancy: pd.DataFrame, people: pd.DataFrame, births: pd.DataFrame
) -> Case:
    """The rates behind the five-digit survivors of the paper's table 1: (I.3.5) turned round."""

    def matrices(table: pd.DataFrame, who: str) -> Array:
        columns = [f"{who}{origin}_in{destination}" for destination in "12" for origin in "12"]
        return table[columns].to_numpy(float).reshape(-1, 2, 2)

    survivors, last = matrices(life, "born"), matrices(expectancy, "living")[-1:]
    moving, identity = right_divide(survivors[1:], survivors[:-1]), np.eye(2)
    generator = np.concatenate(
        [2 / 5 * right_divide(moving - identity, moving + identity), -np.linalg.inv(last)]
    )
    ages, columns = life["age"].tolist(), ["region1", "region2"]
    population = 1000 * people[columns].to_numpy()[: len(ages)]
    daughters = births.set_index("age")[columns].reindex(ages, fill_value=0).to_numpy()
    rates = MultiregionalRates(
        ages, ["1", "2"], population, daughters, -generator.sum(axis=1), generator * (1 - identity)
    )
    return {TOTAL: {"female": rates}}


def has_counted_moves(assumed: Assumptions) -> bool:
    """Without them the stored flows only carry the censuses' net change, and are no data."""
    return assumed.flows is not None and FlowsMetadata.of(assumed.flows).is_gross


def from_assumptions(assumed: Assumptions) -> Case:
    """The engine's own rates in the base year, which must have counted moves."""
    assert assumed.flows is not None and has_counted_moves(assumed)
    base = assumed.base
    elsewhere = 1 - np.eye(len(base.regions))
    moving = over_time.transition_matrix(assumed.flows, assumed.between) * elsewhere
    leaving = np.minimum(moving.sum(axis=-2, keepdims=True), 0.99)
    by_cohort = moving * ratio(-np.log1p(-leaving), leaving) / base.step
    by_cohort[:, :, 0] *= 2  # the newborn have had half a step
    by_age = (by_cohort + by_cohort[:, :, [*range(1, len(base.ages)), -1]]) / 2
    moves = dict(zip(base.nationalities, by_age, strict=True))
    moves[TOTAL] = (by_age * _nationality_shares(base.counts)[..., None, :]).sum(axis=0)
    return {
        nationality: {
            sex: MultiregionalRates(**vars(by_sex[sex]), migration=moves[nationality][s])
            for s, sex in enumerate(SEXES)
        }
        for nationality, by_sex in vital_rates(assumed).items()
    }


def vital_rates(assumed: Assumptions) -> dict[str, dict[str, VitalRates]]:
    """The base year's births and deaths. Each nationality is taken as closed; the total has
    everyone's mean rates."""
    base, first = assumed.base, {"year": [assumed.base.year], "region": assumed.base.regions}
    qx = assumed.mortality.select(**first)["qx"][0]
    lived = life_table.person_years(qx)
    dying = lived * life_table.death_rates(qx)
    deaths = regroup(dying, SINGLE_AGES, base.ages) / regroup(lived, SINGLE_AGES, base.ages)

    schedule = assumed.fertility.select(**first)
    by_age = np.zeros((2, len(base.nationalities), len(SINGLE_AGES), len(base.regions)))
    births_per_daughter = 1 + FertilityMetadata.of(schedule).sex_ratio
    by_age[:, :, schedule.axes["age"]] = schedule["fertility_rate"][0] / births_per_daughter
    if base.by_nationality:
        by_age[1, FOREIGN, schedule.axes["age"]] *= 1 - schedule["japanese_share"][0, FOREIGN]
    all_daughters, same_nationality = regroup(by_age, SINGLE_AGES, base.ages) / base.step

    def rates(people: Array, daughters: Array) -> dict[str, VitalRates]:
        return {
            sex: VitalRates(base.ages, base.regions, people[s], daughters, deaths[s])
            for s, sex in enumerate(SEXES)
        }

    mean_daughters = (all_daughters * _nationality_shares(base.counts)[:, FEMALE]).sum(axis=0)
    case = {TOTAL: rates(base.counts.sum(axis=0), mean_daughters)}
    for n in (JAPANESE, FOREIGN) if base.by_nationality else ():
        case[base.nationalities[n]] = rates(base.counts[n], same_nationality[n])
    return case


def _nationality_shares(counts: Array) -> Array:
    """Equal, where there is nobody."""
    return ratio(counts, counts.sum(axis=0), 1 / len(counts))


def national_years(inputs: Inputs, assumed: Assumptions) -> Years:
    """Every observed year, with exposures as the population; or else the base year."""
    if "death_rates" in inputs and "birth_rates" in inputs:
        dying = observed.national(inputs["death_rates"], "exposure")
        born = fertility.with_birth_order(inputs["birth_rates"])
        years = sorted(set(labels(dying, "year")) & set(labels(born, "year")))
        deaths, people = (np.moveaxis(count, 0, -1) for count in observed_deaths(dying, years))
        qx = observed_probabilities(deaths, people)
        schedule = (
            fertility.schedules(born, {"order": labels(born, "order"), "year": years}).sum(axis=0).T
        )
    else:
        base, first = assumed.base, {"year": [assumed.base.year], "region": [NATION]}
        years, people = (
            [base.year],
            regroup(nation(base.counts).sum(axis=0), base.ages, SINGLE_AGES),
        )
        qx = assumed.mortality.select(**first)["qx"][0]
        schedule = assumed.fertility.select(**first)["fertility_rate"][0, JAPANESE]
    by_age = np.zeros((len(SINGLE_AGES), len(years)))
    by_age[fertility.AGES] = schedule
    return Years(years, people, qx, by_age, FertilityMetadata.of(assumed.fertility).sex_ratio)
