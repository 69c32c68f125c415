"""Whatever the inputs tell of the indicators that a projection assumes."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed, stocks
from suikei.assumptions.censuses import census_years, prefectures_in
from suikei.assumptions.international.observed_years import observed_inflow, register_inflow
from suikei.assumptions.mortality.observed_years import observed_deaths, observed_probabilities
from suikei.methods import life_table
from suikei.runs.indicators import COLUMNS, rows_of, series, with_nation
from suikei.tables.geography import NATION
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL, Inputs, labels, with_metadata

_COMPARED = [
    ("population", TOTAL, TOTAL),
    ("births", "japanese", TOTAL),
    ("deaths", "japanese", TOTAL),
    ("net_international", "foreign", TOTAL),
    ("tfr_vital", TOTAL, TOTAL),
    *(("life_expectancy", TOTAL, sex) for sex in SEXES),
]


def observed_series(inputs: Inputs) -> pd.DataFrame:
    """Where two inputs have a figure, the one that the assumptions rest on comes first."""
    regional = [inputs[role] for role in ("census", "history", "register_flows") if role in inputs]
    regions = next((codes for table in regional if (codes := prefectures_in(table))), [])
    tables = [rows_of("population", np.zeros((1, 1)), year=[0], region=[NATION])[:0]]
    tables += of_the_nation(inputs)
    if regions:
        tables += [
            *_populations(inputs, regions),
            *_vital(inputs, regions),
            *_moves(inputs, regions),
        ]
    if "life_expectancy" in inputs:
        table = inputs["life_expectancy"].rename(columns={"life_expectancy": "value"})
        tables.append(table.assign(measure="life_expectancy", nationality=TOTAL)[COLUMNS])
    result = pd.concat([t.astype({"region": str, "sex": str}) for t in tables], ignore_index=True)
    result = result.drop_duplicates(COLUMNS[:-1]).sort_values(COLUMNS[:-1], ignore_index=True)
    return with_metadata(result)  # none of the inputs' own


def _rows(
    measure: str, by_year: Mapping[int, Array | float], regions: list[str], nationality: str = TOTAL
) -> Iterator[pd.DataFrame]:
    if by_year:
        values = np.array(list(by_year.values())).reshape(len(by_year), 1, len(regions))
        yield rows_of(
            measure, values, year=list(by_year), nationality=[nationality], region=regions
        )


def of_the_nation(inputs: Inputs) -> Iterator[pd.DataFrame]:
    if "death_rates" in inputs:
        table = observed.national(inputs["death_rates"], "exposure")
        years = labels(table, "year")
        qx = observed_probabilities(*(each[..., None] for each in observed_deaths(table, years)))
        e0 = life_table.life_expectancy(qx)
        yield rows_of("life_expectancy", e0, year=years, sex=SEXES, region=[NATION])
    yield from _rows("tfr_vital", observed.national_events(inputs, "tfr", []), [NATION])
    if "birth_rates" in inputs:
        rates = observed.national(inputs["birth_rates"], "fertility_rate")
        yield from _rows("tfr_vital", dict(rates.groupby("year")["fertility_rate"].sum()), [NATION])


def _populations(inputs: Inputs, regions: list[str]) -> Iterator[pd.DataFrame]:
    """The censuses; and the estimates since the last one, as earlier ones are revised."""
    censuses: dict[int, Array] = {}
    for table in (inputs[role] for role in ("history", "census") if role in inputs):
        totals = observed.by_year(table, "population", TOTAL, {"region": regions})
        censuses |= {
            year: with_nation(totals[year]) for year in census_years(table) if year in totals
        }
    yield from _rows("population", censuses, [NATION, *regions])
    years = labels(inputs["estimates"], "year") if "estimates" in inputs else []
    for year in (year for year in years if year > max(censuses, default=0)):
        if stock := stocks.in_october(inputs, "estimates", year, TOTAL, regions):
            estimate = {year: with_nation(stock.counts.sum(axis=(0, 1)))}
            yield from _rows("population", estimate, [NATION, *regions])


def _vital(inputs: Inputs, regions: list[str]) -> Iterator[pd.DataFrame]:
    axes = {"region": regions}
    yield from _rows("tfr_vital", observed.vital_events(inputs, "tfr", axes), regions)
    for measure in ("births", "deaths"):
        yield from _rows(measure, observed.vital_events(inputs, measure, axes), regions, "japanese")
        national = observed.national_events(inputs, measure, regions)
        yield from _rows(measure, national, [NATION], "japanese")
        foreign = observed.by_year(inputs.get("register_flows"), measure, "foreign", axes)
        foreign = {year: with_nation(counts) for year, counts in foreign.items()}
        yield from _rows(measure, foreign, [NATION, *regions], "foreign")


def _moves(inputs: Inputs, regions: list[str]) -> Iterator[pd.DataFrame]:
    for nationality in (TOTAL, *NATIONALITIES):
        net = observed.net_moves(inputs.get("history"), nationality, {"region": regions})
        yield from _rows("net_internal", net, regions, nationality)
    yield from _rows("net_international", observed_inflow(inputs, regions), [NATION], "foreign")
    for nationality in NATIONALITIES:
        net = register_inflow(inputs, nationality, regions)
        net = {year: with_nation(counts) for year, counts in net.items()}
        yield from _rows("net_international", net, [NATION, *regions], nationality)


def beside_observed(
    indicators: pd.DataFrame, observed: pd.DataFrame
) -> dict[tuple[str, str, str], pd.DataFrame]:
    """For each measure: `assumed` and `observed`, in the years after the base that have both."""
    both, base = {}, indicators["year"].min()
    is_yearly = base + 1 in set(indicators["year"])
    for measure, nationality, sex in _COMPARED:
        assumed, seen = (
            series(table, measure, nationality=nationality, sex=sex)
            for table in (indicators, observed)
        )
        if measure in ("births", "deaths"):  # published by calendar year
            seen = 0.75 * seen + 0.25 * seen.set_axis(seen.index + 1)
        if nationality != TOTAL and not is_yearly:  # a 5-year step's events are its mean
            continue
        table = pd.DataFrame({"assumed": assumed, "observed": seen}).dropna()
        if (table.index > base).any():
            both[measure, nationality, sex] = table[table.index > base]
    return both
