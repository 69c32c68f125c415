"""Flows by origin, destination and age, fitted to the three margins that are published."""

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions import observed
from suikei.assumptions.population import prefectures_in, pro_rata
from suikei.errors import InputError
from suikei.notes import note
from suikei.tables.tidy import NATIONALITIES, SEXES, TOTAL, labels, source_of, to_table

_MOST_ROUNDS = 300


def flows_by_age(between: Array, leaving: Array, arriving: Array) -> Array:
    """(..., age, destination, origin), from `between` (..., destination, origin) and the margins
    by (..., age, region).

    Where the tables disagree by a few persons, the origin-destination table prevails.
    """
    by_origin, by_destination = (
        between.sum(axis=-2)[..., None, :],
        between.sum(axis=-1)[..., None, :],
    )
    for way, by_age, total in (("leave", leaving, by_origin), ("enter", arriving, by_destination)):
        found = by_age.sum(axis=-2, keepdims=True)
        excess = np.abs(found - total) - (10 + 0.01 * total)
        if excess.max() > 0:
            worst = np.unravel_index(excess.argmax(), excess.shape)
            raise InputError(
                f"{total[worst]:,.0f} people of one sex and nationality {way} region number "
                f"{worst[-1] + 1}, but {found[worst]:,.0f} in the table by age. Give tables of the "
                "same year and the same regions."
            )
    # A trace of people at every age lets sparse cells meet margins that disagree slightly.
    leaving, arriving = (
        by_origin * shares(leaving + 1e-6, -2),
        by_destination * shares(arriving + 1e-6, -2),
    )
    # flows = pair[destination, origin] × into[age, destination] × out[age, origin]
    pair, out = between, shares(leaving, -2)
    for _ in range(_MOST_ROUNDS):
        into = shares(ratio(arriving, out @ pair.swapaxes(-1, -2)), -2)
        pair = ratio(between, into.swapaxes(-1, -2) @ out)
        found = out * (into @ pair)
        if np.abs(found - leaving).max() < 0.01:
            break
        out = shares(out * ratio(leaving, found), -2)
    flows = (
        ratio(between, into.swapaxes(-1, -2) @ out)[..., None, :, :]
        * into[..., None]
        * out[..., None, :]
    )
    gap = max(np.abs(flows.sum(-2) - leaving).max(), np.abs(flows.sum(-1) - arriving).max())
    note(f"Flows by origin, destination and age meet the age margins within {gap:.2f} persons.")
    return flows


def between_regions(
    table: pd.DataFrame, year: int, nationalities: list[str], regions: list[str]
) -> Array:
    """(nationality, sex, destination, origin). A pair that the table leaves out has no migrants."""
    if year not in labels(table, "year"):
        raise InputError(
            f"{source_of(table)}: has no flows of {year}, the year of the table by age. Give both "
            "tables for the same year."
        )
    keys = [key for key in ("nationality", "sex", "destination", "origin") if key in table]
    rows = table[table["year"] == year]
    if empty := rows["migrants"].isna().sum():
        note(f"{empty} flows between regions are empty or suppressed, and taken as none.")
    summed = rows.groupby(keys, observed=True, as_index=False)["migrants"].sum()
    axes = {"sex": SEXES, "destination": regions, "origin": regions}
    parts = [observed.of_nationality(summed, "migrants", axes, each, 0.0) for each in nationalities]
    if any(part is None for part in parts):
        raise InputError(f"{source_of(table)}: does not tell Japanese from foreigners. Add them.")
    return np.array(parts) * (1 - np.eye(len(regions)))


def margins_by_age(
    table: pd.DataFrame, year: int, nationalities: list[str], regions: list[str]
) -> tuple[list[int], Array, Array] | None:
    """The ages, the leavers and the arrivals, with unknown ages spread pro rata."""
    found = [
        pro_rata(table, year, each, regions, column)
        for column in ("out_migrants", "in_migrants")
        for each in nationalities
    ]
    parts = [each for each in found if each]
    if len(parts) < len(found):
        return None
    leaving, arriving = np.split(np.array([counts for _, counts in parts]), 2)
    return parts[0][0], leaving, arriving


def estimate_flows(between: pd.DataFrame, by_age: pd.DataFrame) -> pd.DataFrame:
    """For the latest year of the table by age; by nationality if both tables are."""
    year, regions = labels(by_age, "year")[-1], prefectures_in(by_age)
    is_split = all("nationality" in t and t["nationality"].nunique() > 1 for t in (between, by_age))
    nationalities = NATIONALITIES if is_split else [TOTAL]
    if (found := margins_by_age(by_age, year, nationalities, regions)) is None:
        raise InputError(
            f"{source_of(by_age)}: needs in_migrants and out_migrants of everyone, by age. Add"
            " them."
        )
    pairs = between_regions(between, year, nationalities, regions)
    try:
        flows = flows_by_age(pairs, *found[1:])
    except InputError as error:
        raise InputError(f"{source_of(between)}: {error}") from None
    axes = {
        "year": [year],
        "origin": regions,
        "destination": regions,
        "nationality": nationalities,
        "sex": SEXES,
        "age": found[0],
    }
    table = to_table(axes, migrants=flows.transpose(4, 3, 0, 1, 2))
    return table[table["origin"] != table["destination"]]
