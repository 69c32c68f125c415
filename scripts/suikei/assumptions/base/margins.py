"""Official tables of a census in which its unknowns are already allotted."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.arrays import Array
from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.assumptions.censuses import pro_rata
from suikei.assumptions.stocks import OCTOBER
from suikei.errors import InputError
from suikei.language import listed
from suikei.methods.unknowns import Sums
from suikei.settings.roles import MARGINS
from suikei.tables.geography import NATION, PREFECTURES
from suikei.tables.places import region_name
from suikei.tables.tidy import NO_AGE, SEXES, TOTAL, Inputs, labels, source_of

ROUNDING_ERROR = 1000 / 12**0.5  # the standard deviation of a figure rounded to thousands


class Margin(NamedTuple):
    """The same sums of everyone and, where the table tells, of the Japanese."""

    everyone: Sums
    japanese: Sums | None
    rounding_error: float

    @property
    def has_ages(self) -> bool:
        return len(self.everyone.groups) > 1

    @property
    def has_regions(self) -> bool:
        return self.everyone.counts.shape[-1] > 1


def rounding_error(counts: Array) -> float:
    """That of each figure, if all are whole thousands; or else none."""
    return ROUNDING_ERROR * bool((counts % 1000 == 0).all())


def choose_margins(inputs: Inputs, census: Census) -> list[Margin]:
    """The imputed tables, or else the `margin_` inputs. Those may serve an earlier census."""
    imputed = observed.rows(inputs.get("census_imputed"), "population", year=census.year)
    if not imputed.empty:
        margins = _margins(imputed, census)
        if not all(_agrees(margin, census.total) for margin in margins):
            _refuse(imputed, "census_imputed", margins, census)
        return margins
    others = set(observed.rows(inputs.get("census"), "population")["year"]) - {census.year}
    margins = []
    for role in (role for role in MARGINS if role in inputs):
        table = observed.rows(inputs[role], "population", year=census.year, month=OCTOBER)
        of_role = _margins(table, census) if not table.empty else []
        if of_role and all(_agrees(margin, census.total) for margin in of_role):
            if role != "margin_ages" and any(margin.japanese is None for margin in of_role):
                raise InputError(
                    "{source}: does not tell Japanese from foreigners. Add them.",
                    source=source_of(table),
                )
            margins += of_role
        elif not others & set(labels(inputs[role], "year")):
            _refuse(inputs[role], role, of_role, census)
    return margins


def _margins(table: pd.DataFrame, census: Census) -> list[Margin]:
    """The nation's rows and the regions', each by age, and without ages where that says more."""
    table = table if "region" in table else table.assign(region=NATION)
    has_age = table["age"] != NO_AGE if "age" in table else pd.Series(False, table.index)
    margins = []
    for codes in ([NATION], census.regions):
        for by_age in (True, False):
            part = table[table["region"].isin(codes) & (has_age == by_age)]
            is_whole = not part.empty and set(codes) <= set(labels(part, "region"))
            if is_whole and (everyone := _sums(part, TOTAL, codes, census, by_age)):
                japanese = _sums(part, "japanese", codes, census, by_age)
                margins.append(Margin(everyone, japanese, rounding_error(part["population"])))
    return margins


def _sums(
    table: pd.DataFrame, nationality: str, codes: list[str], census: Census, by_age: bool
) -> Sums | None:
    if by_age:
        if (counts := pro_rata(table, census.year, nationality, codes)) is None:
            return None
        groups = sorted(set(counts.groups) & set(census.ages))
        return Sums(groups, counts.grouped(groups))
    by_sex = "sex" in table and set(SEXES) <= set(labels(table, "sex"))
    axes = {"sex": SEXES, "region": codes} if by_sex else {"region": codes}
    totals = observed.of_nationality(table, "population", axes, nationality)
    return None if totals is None else Sums([0], totals.reshape(-1, 1, len(codes)))


def _agrees(margin: Margin, census_total: float) -> bool:
    gap = abs(margin.everyone.counts.sum() - census_total)
    return gap <= 0.0005 * census_total + 10 * margin.rounding_error


def _refuse(table: pd.DataFrame, role: str, margins: list[Margin], census: Census) -> None:
    if not margins:
        raise InputError(
            "{source}: has no population of all nationalities for October {year}, the base. "
            "Give that year's table, or set inputs.{role} to null.",
            source=source_of(table),
            year=census.year,
            role=role,
        )
    sums = np.array([margin.everyone.counts.sum() for margin in margins])
    lacking = [region_name(code) for code in PREFECTURES if code not in census.regions]
    if 0 < len(lacking) < len(census.regions) and sums.max() > census.total:
        raise InputError(
            "The census of {year} lacks {names}, so it has fewer people than {source}. Add their "
            "rows to inputs.census; or, to project the others alone, set inputs.{role} to null.",
            year=census.year,
            names=listed(lacking),
            source=source_of(table),
            role=role,
        )
    raise InputError(
        "{source}: adds up to {sum:,.0f}, but the census to {total:,.0f}. Check that both "
        "are of the same census, and that the smaller lacks neither foreigners nor the "
        "rows of unknown age.",
        source=source_of(table),
        sum=sums[np.abs(sums - census.total).argmax()],
        total=census.total,
    )
