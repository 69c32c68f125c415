"""Ranges around a scenario's own figures, from the quantiles of its trajectories."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio
from suikei.assumptions.population import Population
from suikei.evaluation.intervals import in_groups
from suikei.evaluation.trajectories.central import Central
from suikei.evaluation.trajectories.variation import Shocks, Variation
from suikei.methods.axes import NATIONALITY, nation
from suikei.projection.engine import Accounts
from suikei.runs.results import accounts_of, step_ends
from suikei.settings.schema import Ranges, Settings
from suikei.tables.cube import Cube
from suikei.tables.geography import NATION
from suikei.tables.metadata import IntervalsMetadata, Provenance
from suikei.tables.tidy import TOTAL, Inputs, to_table, with_metadata

STEP = 5  # years; single years give the same ranges, far more slowly
TESTED_YEARS = 20  # as far ahead as three or more of the backtest's origins reach
QUANTILES = {"lower": 0.1, "upper": 0.9, "lower_95": 0.025, "upper_95": 0.975}
ENDS = {80: ("lower", "upper"), 95: ("lower_95", "upper_95")}
OLD_SHARE = "percent_65+"


def measures(counts: Array, ages: list[int]) -> dict[str, Array]:
    """What has a range, by (time, area), from (time, sex, age, region). The nation is first."""
    groups = {
        name: np.concatenate([nation(people), people], axis=-1)
        for name, people in in_groups(counts, ages).items()
    }
    if "65+" in groups:
        groups[OLD_SHARE] = 100 * ratio(groups["65+"], groups[TOTAL])
    return groups


def trajectories(central: Central, variation: Variation, how: Ranges) -> Iterator[Array]:
    """Each one's population by (step, sex, age, region). Each has a random stream of its own."""
    years, regions = central.years[-1] - central.start.year, len(central.start.regions)
    for number in range(how.trajectories):
        shocks = variation.draw(years, regions, np.random.default_rng([how.seed, number]))
        yield central.project(shocks).end[:, 0]


def of_scenario(
    population: Cube,
    components: Cube,
    fertility: Cube,
    international: Cube,
    inputs: Inputs,
    settings: Settings,
    step: int = STEP,
) -> pd.DataFrame:
    """From the base, or from the year that the population is updated to."""
    years, how = population.axes["year"], settings.ranges
    updated_to = Provenance.of(population).updated_to or years[0]
    start = max(year for year in years if year <= updated_to)
    if settings.local or start == years[-1]:
        table = pd.DataFrame(columns=["year", "region", "group", *QUANTILES])
        table = table.astype(
            {"year": int, "region": str, "group": str} | dict.fromkeys(QUANTILES, float)
        )
        reason = "local" if settings.local else "observed"
        return with_metadata(table, IntervalsMetadata(withheld=reason))
    base = Population.of(population.select(year=[start]))
    accounts = accounts_of(components).at(slice(years.index(start), None))
    variation = Variation.fit(inputs, base.regions, how, settings.migration.closed)

    def of(part: Accounts, length: int) -> pd.DataFrame:
        central = Central.of(base, part, fertility, international, length)
        return ranges(central, variation, how, base, part.end)

    table = of(accounts, step)
    if base.step < step:  # a range does not open in a straight line, so its first years are run
        first = of(accounts.at(slice(step - 1)), base.step)
        table = pd.concat([first, table[len(first) :]], ignore_index=True)
    metadata = IntervalsMetadata(None, how.trajectories, start, TESTED_YEARS, variation.varied)
    return with_metadata(table, metadata)


def ranges(
    central: Central, variation: Variation, how: Ranges, base: Population, projected: Array
) -> pd.DataFrame:
    """For each year of `projected`, the scenario's population after `base`.

    Each end lies as far from the scenario, in proportion, as that quantile of the trajectories lies
    from the run without shocks. Within a step, that proportion goes in a straight line.
    """
    start = central.start

    def stacked(counts: Array, ages: list[int]) -> Array:
        return np.stack(list(measures(counts, ages).values()), axis=-1)

    unshocked = central.project(Shocks.none(central.years[-1] - start.year, len(start.regions)))
    drawn = [stacked(end, start.ages) for end in trajectories(central, variation, how)]
    quantiles = np.quantile(drawn, list(QUANTILES.values()), axis=0)
    departures = ratio(quantiles, stacked(unshocked.end[:, 0], start.ages), 1) - 1

    years = step_ends(base, len(projected))
    nearness = np.maximum(1 - np.abs(np.subtract.outer(years, central.years)) / start.step, 0)
    by_group = measures(projected.sum(axis=NATIONALITY), base.ages)
    ends = np.stack(list(by_group.values()), -1) * (
        1 + np.einsum("yt,qt...->qy...", nearness, departures)
    )
    return to_table(
        {"year": years, "region": [NATION, *base.regions], "group": list(by_group)},
        **dict(zip(QUANTILES, ends, strict=True)),
    )
