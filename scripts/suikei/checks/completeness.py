"""Downloads that were cut short, or of which a file is missing."""

from itertools import pairwise

import pandas as pd

from suikei.assumptions import observed
from suikei.assumptions.base.census import Census
from suikei.assumptions.international.observed_years import ALL_ENTERED_IN
from suikei.assumptions.population import TOP_AGE
from suikei.checks.ranges import Judge
from suikei.language import _, listed, term
from suikei.methods.age_groups import CENSUS_INTERVAL
from suikei.notes import warn
from suikei.tables.tidy import NATIONALITIES, TOTAL, Inputs, labels, source_of

_NEEDED_AGES = {
    ("birth_rates", "fertility_rate"): range(15, 50),
    ("death_rates", "deaths"): range(TOP_AGE + 1),
    ("death_rates", "exposure"): range(TOP_AGE + 1),
}


def check_completeness(inputs: Inputs, census: Census, judge: Judge) -> None:
    for (role, column), ages in _NEEDED_AGES.items():
        _last_years_ages(observed.rows(inputs.get(role), column), column, ages, judge)
    if "history" in inputs:
        _years_without_rows(inputs["history"])
    for role in ("register_flows", "register_ages") if census.japanese is not None else ():
        if role in inputs:
            check_register(inputs[role])


def _last_years_ages(table: pd.DataFrame, column: str, needed: range, judge: Judge) -> None:
    years = labels(table, "year")[-2:]
    if len(years) < 2 or "age" not in table:
        return
    before, last = (set(table["age"][table["year"] == year]) for year in years)
    if lacking := [age for age in needed if age in before - last]:
        judge.faults.append(
            _(
                "{source}: has no {column} for {year} at ages {first} to {last}, which the year "
                "before has. If the file was cut short, download it again; or drop that year.",
                source=source_of(table),
                column=term(column),
                year=years[-1],
                first=lacking[0],
                last=lacking[-1],
            )
        )


def _years_without_rows(table: pd.DataFrame) -> None:
    """A hole in a yearly series. A table of the years around the censuses alone has none."""
    years = labels(table, "year")
    if all(year % CENSUS_INTERVAL <= 1 for year in years):
        return
    for before, after in pairwise(years):
        if after - before > 1 and before - 1 in years and after + 1 in years:
            warn(
                "part_of_table",
                "{source}: has no rows for {first} to {last}. If the table comes in parts, "
                "download the missing part.",
                source=source_of(table),
                first=before + 1,
                last=after - 1,
            )


def check_register(register: pd.DataFrame, total_serves: bool = False) -> None:
    _years_without_rows(register)
    check_companions(register, source_of(register), total_serves)


def check_companions(register: pd.DataFrame, source: str, of_towns: bool) -> None:
    """Each year comes in two files, or in one of them and everyone's. Of towns, everyone's will do;
    and the Japanese' by age in the last year, as their growth then stands for everyone's."""
    if "nationality" not in register:
        return
    given = register.groupby("year")["nationality"].unique().map(set).loc[ALL_ENTERED_IN + 1 :]
    is_flows = "immigrants" in register or "births" in register
    alone = {year: next(iter(told)) for year, told in given.items() if len(told) == 1}
    if of_towns:
        alone = {year: whom for year, whom in alone.items() if whom != TOTAL}
        if not is_flows and len(given) > 1 and alone == {given.index[-1]: "japanese"}:
            return
    needs_japanese = not is_flows or any(told != {"foreign"} for told in given)
    for whom in NATIONALITIES[::-1] if needs_japanese else ():
        if lacking := [year for year in alone if alone[year] != whom]:
            warn(
                "part_of_table",
                "{source}: has no rows for {whom} residents in {years}. Add the table {title} of "
                "住民基本台帳に基づく人口、人口動態及び世帯数, from the edition of {editions}: the "
                "file {file}.",
                source=source,
                whom=term(whom),
                years=listed(lacking),
                title=f"【{'外国人' if whom == 'foreign' else '日本人'}住民】"
                f"{'市区町村' if of_towns else '都道府県'}別"
                f"{'人口、人口動態及び世帯数' if is_flows else '年齢階級別人口'}",
                editions=listed(year + is_flows for year in lacking),
                file=f"*{'g' if whom == 'foreign' else 'n'}{'s' if of_towns else 't'}"
                f"{'jin' if is_flows else 'nen'}",
            )
            return
