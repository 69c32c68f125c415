"""The observed series whose variation the trajectories repeat, each by year."""

from itertools import pairwise

import numpy as np

from suikei.arrays import Array, ratio
from suikei.assumptions import observed
from suikei.assumptions.censuses import census_years, pro_rata
from suikei.assumptions.international.observed_years import observed_inflow
from suikei.assumptions.mortality.observed_years import observed_deaths, without_lost_deaths
from suikei.assumptions.step_rates import october_years
from suikei.methods.age_groups import CENSUS_INTERVAL, regroup
from suikei.tables.geography import NATION
from suikei.tables.tidy import TOTAL, Inputs, labels

Series = dict[int, Array]
OLD_AGE = 65
_GROUPS = [0, OLD_AGE - CENSUS_INTERVAL, OLD_AGE]


def log_tfr(inputs: Inputs, regions: list[str]) -> Series:
    """The nation's, from the vital statistics or else from the rates by age."""
    tfr = observed.national_events(inputs, "tfr", regions)
    rates = observed.rows(inputs.get("birth_rates"), "fertility_rate", region=NATION)
    tfr = rates.groupby("year")["fertility_rate"].sum().to_dict() | tfr
    return {year: np.log(level) for year, level in tfr.items() if level > 0}


def log_tfr_gaps(inputs: Inputs, regions: list[str]) -> Series:
    """Each region's, less the mean of all."""
    tfr = observed.vital_events(inputs, "tfr", {"region": regions})
    logs = {year: np.log(levels) for year, levels in tfr.items() if levels.all()}
    return {year: levels - levels.mean() for year, levels in logs.items()}


def log_mortality(inputs: Inputs) -> Series:
    """The deaths that each year's rates would give among the last year's people."""
    table = observed.rows(inputs.get("death_rates"), "exposure", region=NATION)
    if table.empty:
        return {}
    years = labels(table, "year")
    deaths, exposure = observed_deaths(table, years)
    deaths = without_lost_deaths(deaths, exposure, years)
    levels = (ratio(deaths, exposure) * exposure[-1]).sum(axis=(1, 2))
    return dict(zip(years, np.log(levels), strict=True))


def inflow(inputs: Inputs, regions: list[str], censuses: Series) -> Series:
    """Foreigners' net inflow. Before it was observed: what births and deaths leave over of the
    nation's change between two censuses, as a yearly mean."""
    births, deaths = (observed.national_events(inputs, c, regions) for c in ("births", "deaths"))
    left_over: dict[int, float] = {}
    for start, end in pairwise(sorted(censuses)):
        years = range(start, end + 1)
        if set(years) <= set(births) & set(deaths):
            natural = october_years(np.array([births[year] - deaths[year] for year in years]))
            change = (censuses[end] - censuses[start]).sum()
            left_over |= dict.fromkeys(years[1:], (change - natural.sum()) / (end - start))
    seen = observed_inflow(inputs, regions)
    series = {year: net for year, net in left_over.items() if year < min(seen, default=9999)} | seen
    return {year: np.array(net) for year, net in series.items()}


def censuses_by_age(inputs: Inputs, regions: list[str]) -> Series:
    """Each census by (age group, region), in the groups of `_GROUPS`."""
    return {
        year: regroup(census[1].sum(axis=0), census[0], _GROUPS)
        for role in ("history", "census")
        for year in census_years(inputs.get(role))
        if (census := pro_rata(inputs[role], year, TOTAL, regions))
    }


def old_age_gaps(by_age: Series) -> Series:
    """The running sum, at each census, of how far a region's old cohorts grew beyond the mean
    region's. It holds their deaths, their moves and the errors in counting them."""
    sums: Series = {}
    for start, end in pairwise(sorted(by_age)):
        growth = np.log(ratio(by_age[end][-1], by_age[start][-2:].sum(axis=0), 1))
        sums[end] = sums.setdefault(start, 0 * growth) + growth - growth.mean()
    return sums


def net_moves(inputs: Inputs, regions: list[str]) -> Series:
    """The register's, by region: of the Japanese, whose series is the long one, or of everyone."""
    history, axes = inputs.get("history"), {"region": regions}
    return observed.net_moves(history, "japanese", axes) or observed.net_moves(history, TOTAL, axes)


def turnover(inputs: Inputs, regions: list[str], censuses: Series) -> Array:
    """Each region's moves in and out per head, over the median region's, in the last year of the
    series that `net_moves` takes. It is 1 without any."""
    history, axes = inputs.get("history"), {"region": regions}
    for nationality in ("japanese", TOTAL):
        into, out = (
            observed.by_year(history, column, nationality, axes)
            for column in ("in_migrants", "out_migrants")
        )
        if moves := {year: into[year] + out[year] for year in into if year in out}:
            rates = per_head(moves, censuses)[max(moves)]
            return ratio(rates, np.median(rates, keepdims=True), 1)
    return np.ones(len(regions))


def per_head(counts: Series, censuses: Series) -> Series:
    """Over the population on the line between censuses, or at the nearest beyond them."""
    years = sorted(censuses)
    by_region = np.transpose([censuses[year] for year in years])
    return {
        year: count / np.array([np.interp(year, years, people) for people in by_region])
        for year, count in counts.items()
    }


def census_gaps(inputs: Inputs, regions: list[str], censuses: Series, moves: Series) -> Series:
    """The running sum, at each census, of the growth per head that a region's registered births,
    deaths and moves leave unexplained, beyond the nation's. A series with a gap explains none."""
    births, deaths = (
        observed.vital_events(inputs, column, {"region": regions})
        for column in ("births", "deaths")
    )
    events = [moves, {year: births[year] - deaths[year] for year in births if year in deaths}]
    periods = list(pairwise(sorted(censuses)))

    def covers(series: Series, start: int, end: int) -> bool:
        return set(range(start + 1, end + 1)) <= set(series)

    events = [s for s in events if sum(covers(s, *period) for period in periods) > 1]
    sums: Series = {}
    for start, end in periods:
        if all(covers(series, start, end) for series in events):
            gap = censuses[end] - censuses[start]
            gap -= sum(series[year] for series in events for year in range(start + 1, end + 1))
            so_far = sums.setdefault(start, sums[max(sums)] if sums else np.zeros(len(regions)))
            sums[end] = so_far + gap / censuses[start] - gap.sum() / censuses[start].sum()
    return sums
