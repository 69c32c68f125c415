"""An untidy register made fit to project from. Each thing that is done to it is noted."""

from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from suikei.arrays import Array, ratio, shares
from suikei.assumptions.districts.boundaries import (
    apply_changes,
    check_direction,
    find_changes,
    some,
)
from suikei.assumptions.districts.cohorts import check_cohorts
from suikei.assumptions.districts.continuity import (
    check_children,
    check_sexes,
    check_years,
    check_young_adults,
    find_breaks,
)
from suikei.assumptions.districts.register import (
    LEEWAY,
    Register,
    years_after,
    years_between,
)
from suikei.errors import InputError
from suikei.methods.age_groups import regroup
from suikei.methods.axes import AGE, aged, nation
from suikei.notes import fallback, note, warn
from suikei.tables.geography import REMAINDER
from suikei.tables.metadata import RegisterMetadata
from suikei.tables.tidy import SEXES, TOTAL, UNKNOWN_AGE, source_of, sum_to_array

OPEN_AGE, LOWEST_OPEN_AGE = 100, 75
FEW_STEPS = 3
MOST_OF_REMAINDER = 1.5  # a district that was more than this times the remainder is not all in it


def build_register(
    table: pd.DataFrame,
    changes: pd.DataFrame | None = None,
    first_year: int | None = None,
    cutoff: int | None = None,
) -> tuple[Register, list[str]]:
    """The register of those years, and the names in its latest file."""
    source, metadata = source_of(table), RegisterMetadata.of(table)
    by_date = {
        date.fromisoformat(str(day)): rows
        for day, rows in table.groupby("date", observed=True)
        if (first_year or 0) <= int(str(day)[:4]) <= (cutoff or 9999)
    }
    if len(by_date) < 2:
        raise InputError(
            "{source}: registers of two years are needed, but there is {count} to use. Add the "
            "same day's file of another year, or widen districts.first_year and data_cutoff.",
            source=source,
            count=len(by_date),
        )
    by_date, sexes, ages = _choose_detail(dict(sorted(by_date.items())), source)
    names = {day: [*filter(None, rows["district"].unique())] for day, rows in by_date.items()}
    readable = [i for i, day in enumerate(names) if names[day]]
    latest = _latest_names(names, metadata)
    passing = [] if changes is None else [*changes["new_district"][_is_passing(changes)]]
    every = [*latest, *(name for each in names.values() for name in each), *passing]
    register = _as_array(by_date, sexes, ages, [*dict.fromkeys(n for n in every if n != REMAINDER)])
    check_years(register, source)
    check_sexes(register)
    check_children(register, source)
    if changes is not None:
        apply_changes(register, changes)
        check_direction(changes, names)
    is_hidden = _hidden(by_date, register.districts)
    find_changes(register, readable, is_hidden, source)
    _mend_hidden(register, readable, is_hidden)
    find_breaks(register)
    check_young_adults(register)
    check_cohorts(register, source)
    if readable:
        _mend_nameless(register, readable)
    if register.step > 1 and not register.pairs():
        register = _in_single_years(register)
    register = _with_missing_years(register)
    _judge_steps(register, source)
    return register, [name for name in latest if name != REMAINDER]


def with_planned(
    register: Register, names: list[str], changes: pd.DataFrame | None, estates: pd.DataFrame
) -> tuple[Register, list[str]]:
    """With an empty district for each estate in one that the table of changes has yet to make."""
    if changes is None or not names:
        return register, names
    later = changes["new_district"][changes["date"].astype(str) > register.dates[-1].isoformat()]
    planned = sorted(set(later) & set(estates["district"]) - set(names))
    new = [name for name in planned if name not in register.districts]
    padded: dict[str, Any] = {
        name: np.insert(getattr(register, name), [0] * len(new), 0, axis=-1)
        for name in ("counts", "is_known", "boundary")
    }
    return replace(register, districts=[*new, *register.districts], **padded), [*names, *planned]


def _is_passing(changes: pd.DataFrame) -> pd.Series:
    """Names that one change makes and another ends, which so may be in no register."""
    is_ended = changes["new_district"].isin(changes["old_district"])
    return is_ended & (changes["new_district"].astype(str) != changes["old_district"].astype(str))


def _latest_names(names: dict[date, list[str]], metadata: RegisterMetadata) -> list[str]:
    day = max((day for day in names if names[day]), default=max(names))
    if counted_in := metadata.counted_in.get(day.isoformat(), {}):
        note(
            "These districts are counted in a neighbour, and show nobody themselves: {names}.",
            names=some(f"{name} → {neighbour}" for name, neighbour in counted_in.items()),
        )
    return [*dict.fromkeys([*names[day], *counted_in])]


def _choose_detail(
    by_date: dict[date, pd.DataFrame], source: str
) -> tuple[dict[date, pd.DataFrame], list[str], list[int]]:
    """The dates to use, and the sexes and ages that they all have."""
    widths, tops, has_sex = {}, {}, {}
    for day, rows in by_date.items():
        known = rows[rows["age"] >= 0]
        ages = known["age"].unique()
        widths[day], tops[day] = 1 if (ages % 5).any() else 5, int(ages.max(initial=0))
        has_sex[day] = not (known["sex"] == TOTAL).any()
        if has_sex[day] and known["sex"][known["population"] > 0].nunique() == 1:
            raise InputError(
                "{source}: the register of {date} counts one sex alone. Give the table of all "
                "residents.",
                source=source,
                date=day,
            )
        closed = range(0, LOWEST_OPEN_AGE, widths[day])
        if tops[day] < LOWEST_OPEN_AGE or np.isin(closed, ages).mean() < 0.7:
            raise InputError(
                "{source}: the register of {date} needs single or five-year ages, up to {age} at "
                "least. Use a table with those ages, or remove this file.",
                source=source,
                date=day,
                age=LOWEST_OPEN_AGE,
            )
    latest = max(by_date)
    fine = [d for d in by_date if widths[d] <= widths[latest] and has_sex[d] >= has_sex[latest]]
    if coarse := [day.isoformat() for day in by_date if day not in fine and len(fine) > 1]:
        fallback(
            "The registers of {dates} have less detail of age or sex than the latest, and are "
            "not used.",
            dates=some(coarse),
        )
        by_date = {day: by_date[day] for day in fine}
    width, top = (
        max(map(widths.__getitem__, by_date)),
        min(OPEN_AGE, *map(tops.__getitem__, by_date)),
    )
    ages = list(range(0, top + 1, width))
    if any(tops[day] != ages[-1] for day in by_date):
        note("Ages from {age} are taken together, in every year.", age=ages[-1])
    if width > 1:
        fallback("The register has five-year ages, so the projection moves five years at a time.")
    if not (is_by_sex := all(has_sex[day] for day in by_date)):
        fallback("The register's ages are not by sex, so the sexes are projected together.")
    return by_date, SEXES if is_by_sex else [TOTAL], ages


def _as_array(
    by_date: dict[date, pd.DataFrame], sexes: list[str], ages: list[int], names: list[str]
) -> Register:
    """People of unknown age get their district's ages, or the town's if most of it is unknown."""
    axes = {
        "sex": [*SEXES, TOTAL],
        "age": [UNKNOWN_AGE, *ages],
        "district": [*names, "", REMAINDER],
    }
    counts, is_known, suppressed, unknown_people = [], [], np.zeros(len(names) + 1, bool), 0.0
    for rows in by_date.values():
        group = np.minimum(rows["age"] // ages[1] * ages[1], ages[-1])
        grouped = rows.assign(age=np.maximum(group, UNKNOWN_AGE))
        found = np.nan_to_num(sum_to_array(grouped, "population", axes))
        found = np.add.reduceat(found, range(len(names) + 1), axis=-1)
        if sexes == SEXES:
            known, unknown, sexless = found[:2, 1:], found[:2, :1], found[2, 0]
        else:
            known, unknown, sexless = found[:, 1:].sum(0)[None], np.zeros(1), found[:, 0].sum(0)
        ageless = found[:, 0].sum(axis=0)
        has_ages = known.sum(axis=(0, 1)) > ageless
        pattern = np.where(has_ages, known, nation(known))
        by_sex = unknown + sexless * shares(pattern.sum(axis=AGE, keepdims=True), 0)
        counts.append(known + by_sex * shares(pattern, AGE))
        is_known.append(has_ages)
        suppressed |= ~has_ages & (ageless > 0)
        unknown_people = ageless.sum()
    if suppressed[:-1].any():
        fallback(
            "The ages of {names} are suppressed in some years. Their people are given the town's "
            "ages there, and those steps are left out.",
            names=some(names[d] for d in np.flatnonzero(suppressed[:-1])),
        )
    if unknown_people:
        note(
            "{count:,.0f} people of the latest register have no age, and are shared out.",
            count=unknown_people,
        )
    return Register(
        dates=list(by_date),
        ages=ages,
        districts=[*names, REMAINDER],
        counts=np.array(counts),
        is_known=np.array(is_known) & (np.arange(len(names) + 1) < len(names)),
        boundary=np.zeros(np.shape(is_known), int),
        is_counted=np.ones(len(counts), bool),
        published_step=ages[1],
    )


def _hidden(by_date: dict[date, pd.DataFrame], districts: list[str]) -> Array:
    """(date, district): it is listed, but even its total is suppressed."""
    hidden = []
    for rows in by_date.values():
        has_figures = (rows["age"] >= 0) | (rows["population"] > 0)
        hidden.append({*rows["district"].unique()} - {*rows["district"][has_figures].unique()})
    return np.array([[name in names for name in districts] for names in hidden])


def _mend_hidden(register: Register, readable: list[int], is_hidden: Array) -> None:
    """Publishers hide a large district along with a tiny one. It takes its people back from the
    remainder, by its cohorts of the register before, unless the remainder is too small for them."""
    is_estimated = np.zeros_like(is_hidden)
    for first, last in pairwise(readable):
        rest = register.counts[last, ..., -1:]
        cohorts = _carried(register, first, last) * is_hidden[last]
        cohorts *= cohorts.sum(axis=(0, 1)) < MOST_OF_REMAINDER * rest.sum()
        if cohorts.any():
            cohorts[..., -1:] = rest * max(1 - cohorts.sum() / rest.sum(), 0)
            parts = rest * shares(cohorts)
            is_estimated[last, :-1] = parts.sum(axis=(0, 1))[:-1] > 0
            rest[:] = 0
            register.counts[last] += parts

    def names(chosen: Array) -> str:
        return some(register.districts[d] for d in np.flatnonzero(chosen))

    if is_estimated.any():
        fallback(
            "{names}: suppressed in some years. Their people are then an estimate, taken from the "
            "remainder by their earlier cohorts, and those steps are left out.",
            names=names(is_estimated.sum(axis=0)),
        )
    has_rest = register.counts[..., -1].sum(axis=(1, 2)) + is_estimated.sum(axis=1) > 0
    in_remainder = is_hidden & ~is_estimated & has_rest[:, None]
    if is_hidden[-1].any() and not has_rest[-1]:
        note(
            "{names}: without figures in the latest register, so they show nobody.",
            names=names(is_hidden[-1]),
        )
    if in_remainder.any():
        note(
            "{names}: suppressed in some years, when their people are in the remainder.",
            names=names(in_remainder.sum(axis=0)),
        )
    if in_remainder[-1].any():
        fallback(
            "{names}: suppressed in the latest register. They show nobody, and their people are "
            "projected in the remainder.",
            names=names(in_remainder[-1]),
        )


def _carried(register: Register, first: int, last: int) -> Array:
    """One date's people at their ages of a later one, with as many babies. No age of a district
    that has people is quite empty, so that these can serve as weights."""
    earlier = cohorts = register.counts[first]
    years = years_between(register.dates[first], register.dates[last])
    for __ in range(round(years / register.step)):
        cohorts = aged(cohorts)
        cohorts[:, 0] = earlier[:, 0]
    return cohorts + 1e-9 * earlier.sum(axis=(0, 1))


def _mend_nameless(register: Register, readable: list[int]) -> None:
    """A date without names serves the town alone. If it is the base, it needs districts."""
    for i in sorted(set(range(len(register.dates))) - set(readable)):
        warn(
            "garbled_register",
            "The register of {date} has no districts' names that can be read, so only its town's "
            "total is used. Replace the file if you have a better one.",
            date=register.dates[i],
        )
    if (last := readable[-1]) < len(register.dates) - 1:
        weights = _carried(register, last, -1)
        register.counts[-1] = nation(register.counts[-1]) * shares(weights)
        warn(
            "garbled_register",
            "The districts of {date} are an estimate: the town's count, shared as on {earlier}.",
            date=register.dates[-1],
            earlier=register.dates[last],
        )


def _in_single_years(register: Register) -> Register:
    fallback(
        "No two registers are five years apart. Their ages are split smoothly into single years to "
        "find the ratios, which is rough."
    )
    ages = list(range(register.ages[-1] + 1))
    return replace(register, ages=ages, counts=regroup(register.counts, register.ages, ages))


def _with_missing_years(register: Register) -> Register:
    """Yearly steps through a gap of whole years. Any other gap stays one."""
    if register.step > 1:
        return register
    rows: list[tuple[date, Array, Array, Array, bool]] = [
        (day, register.counts[i], register.is_known[i], register.boundary[i], True)
        for i, day in enumerate(register.dates)
    ]
    for first, last in pairwise(range(len(register.dates))):
        start, end = register.dates[first], register.dates[last]
        years = round(gap := years_between(start, end))
        if register.later(last, -1) is not None or not register.is_same_town(first, last):
            continue
        if years < 2 or abs(gap - years) > LEEWAY:
            fallback(
                "{first} and {last} are not whole years apart, so that step is left out.",
                first=start,
                last=end,
            )
            continue
        fallback(
            "There is no register between {first} and {last}. Each cohort is taken to have "
            "changed evenly.",
            first=start,
            last=end,
        )
        is_known = register.comparable(first, last)
        for t in range(1, years):
            counts = _between(register.counts[first], register.counts[last], t, years)
            rows.append((years_after(start, t), counts, is_known, register.boundary[first], False))
    dates, *arrays = zip(*sorted(rows, key=lambda row: row[0]), strict=True)
    names = ("counts", "is_known", "boundary", "is_counted")
    stacked: dict[str, Any] = dict(zip(names, map(np.array, arrays), strict=True))
    return replace(register, dates=list(dates), **stacked)


def _between(before: Array, after: Array, t: int, years: int) -> Array:
    """`t` years into a gap. The town's cohorts change at a steady rate, those born since are as at
    the end, and the oldest, whose cohorts are lost in the open group, go by age."""
    ages = np.arange(before.shape[AGE])
    is_lost = ages + years - t >= ages[-1]
    end = after[:, np.where(is_lost, ages, ages + years - t)]
    start = np.where((ages < t)[:, None], end, before[:, np.where(is_lost, ages, ages - t)])
    part = t / years
    even = (1 - part) * start + part * end
    steady = nation(start) ** (1 - part) * nation(end) ** part
    return even * np.where(steady > 0, ratio(steady, nation(even)), 1)


def _judge_steps(register: Register, source: str) -> None:
    pairs = register.pairs()
    if not pairs and not register.is_same_town(0, -1):
        raise InputError(
            "{source}: the town changes so much between its registers that no step is left "
            "({dates}). Check that each covers the same area and people. If they do, give the same "
            "day's files of four years or more, which show its usual change.",
            source=source,
            dates=some(map(str, register.dates)),
        )
    if not pairs:
        raise InputError(
            "{source}: no two registers of the same area are whole years apart ({dates}). Add the "
            "same day's file of another year.",
            source=source,
            dates=some(map(str, register.dates)),
        )
    newest, usual = register.dates[-1], register.dates[pairs[0][1]]
    if abs((gap := years_between(usual, newest)) - round(gap)) > LEEWAY:
        warn(
            "register_month",
            "{source}: the newest register, of {newest}, is of another month than the one of "
            "{usual}. The projection starts from it, but learns nothing from the change up to it. "
            "Give the file of the same month, or drop it.",
            source=source,
            newest=newest,
            usual=usual,
        )
    joining = [register.gains_foreigners(*pair) for pair in pairs]
    if all(joining):
        warn(
            "register_break",
            "Foreigners joined the register in July 2012, within its only steps, and look like "
            "growth. Add later years.",
        )
    elif any(joining):
        note("Foreigners joined the register in July 2012, so the town's step then is left out.")
    years = round(years_between(register.dates[pairs[-1][0]], register.dates[pairs[0][1]]))
    if years < FEW_STEPS:
        warn(
            "short_register",
            "The ratios rest on only {years} year(s) of change, whose chance events are carried "
            "on. Add earlier registers: five years or more are best.",
            years=years,
        )
