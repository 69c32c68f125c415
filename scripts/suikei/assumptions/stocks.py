"""The register and the official estimates, as counts on 1 October."""

import pandas as pd

from suikei.assumptions import observed
from suikei.assumptions.censuses import ByAge, pro_rata
from suikei.tables.geography import NATION, is_japan
from suikei.tables.tidy import SEXES, Inputs, labels

OCTOBER = 10
_THIRTY_FIRST_OF_MARCH = 3  # any other month stands for its first day
_USUAL_MONTH = {"register_ages": 1, "municipal_register": 1}


def years_from_october(table: pd.DataFrame, role: str) -> pd.Series:
    """Each row's date as a year, with 1 October as the whole one."""
    month = table["month"] if "month" in table else _USUAL_MONTH.get(role, OCTOBER)
    return table["year"] + (month + (month == _THIRTY_FIRST_OF_MARCH) - OCTOBER) / 12


def in_october(
    inputs: Inputs, role: str, year: int, nationality: str, regions: list[str]
) -> ByAge | None:
    """On 1 October, or on the line between the dates just before and after it."""
    if role not in inputs:
        return None
    table = inputs[role]
    table = table[table["year"].between(year - 1, year + 1)]
    months = (12 * (years_from_october(table, role) - year)).round()
    before, after = months[months <= 0].max(), months[months >= 0].min()
    if not after - before <= 12:
        return None
    first = _stock(table[months == before], nationality, regions)
    if before == after or first is None:
        return first
    if (second := _stock(table[months == after], nationality, regions)) is None:
        return None
    groups, done = sorted(set(first.groups) & set(second.groups)), before / (before - after)
    return ByAge(groups, (1 - done) * first.grouped(groups) + done * second.grouped(groups))


def _stock(table: pd.DataFrame, nationality: str, regions: list[str]) -> ByAge | None:
    table = observed.rows(table if "region" in table else table.assign(region=NATION), "population")
    if table.empty or not set(regions) <= set(labels(table, "region")):
        return None
    if "age" in table and (table["age"] > 0).any():
        return pro_rata(table, table["year"].iloc[0], nationality, regions)
    axes = {"sex": SEXES, "region": regions}
    totals = observed.of_nationality(table, "population", axes, nationality)
    return None if totals is None else ByAge([0], totals[:, None])


def known_foreigners(inputs: Inputs, year: int, regions: list[str]) -> float | None:
    """From the register, or else from the official estimates."""
    counts = (foreigners(inputs, role, year, regions) for role in ("register_ages", "estimates"))
    return next(filter(None, counts), None)


def foreigners(inputs: Inputs, role: str, year: int, regions: list[str]) -> float | None:
    """All of them on 1 October, from Japan's own row where that is theirs."""
    for codes in [[NATION], regions] if is_japan(regions) else [regions]:
        if stock := in_october(inputs, role, year, "foreign", codes):
            return float(stock.counts.sum())
    return None
