"""Fit Coale and Trussell's model to births per married woman, by single age or five-year group.

The table has `age` and `fertility_rate`, and may have other keys, such as `year` and `region`.
Each row comes back with its `fitted_rate`, and its schedule's `level` (M), `control` (m) and
`e_percent`.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.language import _
from suikei.methods import coale_trussell
from suikei.sources.file_options import FileOptions
from suikei.sources.metadata import IngestMetadata
from suikei.sources.read import read_files
from suikei.tables.tidy import KEYS, labels, source_of, write_table
from suikei.workflow import script


def main(args: argparse.Namespace) -> None:
    table = read_files([args.rates], stated={args.rates: FileOptions(measure="fertility_rate")})
    write_table(fitted(table, *args.ages), args.output)


def fitted(table: pd.DataFrame, first_age: int, last_age: int) -> pd.DataFrame:
    source = source_of(table)
    if not {"age", "fertility_rate"} <= set(table):
        raise InputError("{file}: needs the columns age and fertility_rate. Add them.", file=source)
    keys = [key for key in KEYS if key in table and key != "age"]
    metadata = IngestMetadata.of(table)
    wide_from = np.inf if metadata.wide_from is None else metadata.wide_from
    if wide_from <= last_age:
        raise InputError(
            "{file}: the group from age {age} is wider than five years, and the model has no "
            "standard for it. Split it, or leave it out with --ages.",
            file=source,
            age=wide_from,
        )
    rows = table.loc[table["age"].between(0, wide_from - 1), [*keys, "age", "fertility_rate"]]
    schedules = [part for _key, part in rows.groupby(keys, observed=True)] if keys else [rows]
    return pd.concat(_fitted_schedule(part, source, first_age, last_age) for part in schedules)


def _fitted_schedule(
    rows: pd.DataFrame, source: str, first_age: int, last_age: int
) -> pd.DataFrame:
    """`rows` ends in the columns of the age and the rate; any before them name the schedule."""
    place = ", ".join([source, *(f"{key} {rows[key].iloc[0]}" for key in rows.columns[:-2])])
    width, ages = _choose_ages(labels(rows, "age"), place, first_age, last_age)
    rates = rows.set_index("age")["fertility_rate"].reindex(ages)
    if len(unusable := rates[~((rates > 0) & (rates <= 1))]):
        raise InputError(
            "{place}: the rate at age {age} must be above 0 and at most 1. Give births per"
            " married woman, not per thousand; or leave that age out with --ages.",
            place=place,
            age=unusable.index[0],
        )
    fits = coale_trussell.fit(rates.to_numpy()[None], *coale_trussell.standard(ages, width))
    standard = coale_trussell.standard(rows["age"].tolist(), width)
    return rows.assign(
        fitted_rate=coale_trussell.marital_rates(fits.level, fits.control, *standard)[0],
        level=fits.level[0],
        control=fits.control[0],
        e_percent=fits.error[0],
    )


def _choose_ages(
    given: list[int], place: str, first_age: int, last_age: int
) -> tuple[int, list[int]]:
    """The width of the groups, and the first ages of those that lie wholly within the range."""
    within = [age for age in given if first_age <= age <= last_age]
    width = 1 if any(age % 5 for age in within) else 5
    ages = [
        age for age in coale_trussell.STANDARDS[width] if first_age <= age <= last_age + 1 - width
    ]
    departures = [coale_trussell.STANDARDS[width][age][1] for age in ages]
    if len(np.unique(departures)) < 3:
        raise InputError(
            "{place}: the fit needs at least three age groups from 20 to 49. Widen --ages.",
            place=place,
        )
    return width, ages


if __name__ == "__main__":
    parser = script.parser(__doc__)
    parser.add_argument("--rates", type=Path, required=True, help=_("births per married woman"))
    parser.add_argument(
        "--ages",
        type=int,
        nargs=2,
        default=coale_trussell.USUAL_AGES,
        metavar=("FIRST", "LAST"),
        help=_("the ages to fit; 20 to 44 if not given"),
    )
    parser.add_argument("--output", type=Path, required=True, help=_("a .csv or .parquet file"))
    script.run(main, parser)
