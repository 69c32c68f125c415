"""Districts that were renamed, split or merged: as the user's table says, and as the counts do.

These functions change a register's arrays in place, while it is being built.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from suikei.arrays import Array, shares
from suikei.assumptions.districts.register import Register, years_between
from suikei.errors import InputError
from suikei.language import _, listed
from suikei.methods.axes import aged
from suikei.notes import fallback, note, warn
from suikei.settings.schema import nearest
from suikei.tables.tidy import source_of

NOTABLE = 50  # people under a name that comes or goes, for it to be a change of boundary
MOVED_SHARE, MOVED_PEOPLE = 0.03, 30  # a district that changes by more than both took part in it
ACCOUNTED = 0.5  # of such a name's people, that others must lose or gain for a split or a merger
_BANDS = (0, 30, 60)
MISFIT = 0.15  # of a district's people, by which a listed change may leave it off the next register
SAME_TOTAL, SAME_AGES = 0.05, 0.2  # the most that a renamed district's total and cohorts change
_COLUMNS = ("date", "old_district", "new_district", "share")


def some(names: Iterable[str], most: int = 8) -> str:
    """A list for a message, cut short if it is long."""
    names = list(names)
    if len(names) <= most:
        return listed(names)
    return _("{names} and {count:,} more", names=listed(names[:most]), count=len(names) - most)


def require_district(name: str, known: Sequence[str], source: str) -> None:
    if name not in known:
        raise InputError(
            "{source}: the register has no district `{name}`. {nearest}",
            source=source,
            name=name,
            nearest=nearest(name, known),
        )


def check_direction(changes: pd.DataFrame, names: Mapping[date, list[str]]) -> None:
    """`names` are each register's. Those of a merger, if swapped, would pass for a split."""
    for day, old, new in changes[["date", "old_district", "new_district"]].astype(str).to_numpy():
        following = next((own for at, own in names.items() if own and str(at) >= day), [])
        if old in following and new not in [*following, *changes["old_district"]]:
            warn(
                "register_break",
                "{source}: {new} is to receive people on {date}, but the next register no longer "
                "has it, and still has {old}. Check which name is the old one.",
                source=source_of(changes),
                new=new,
                date=day,
                old=old,
            )


def apply_changes(register: Register, changes: pd.DataFrame) -> None:
    """Put the counts before each change on the districts after it."""
    source = source_of(changes)
    steps = [bisect_left(register.dates, date.fromisoformat(str(day))) for day in changes["date"]]
    for after in sorted(set(steps)):
        rows = changes[np.equal(steps, after)]
        names = [*dict.fromkeys([*rows["old_district"], *rows["new_district"]])]
        is_named = np.isin(register.districts, names)
        around = register.counts[max(after - 1, 0) : after + 1]  # a view, which the changes alter
        jumps = np.abs(np.diff(around[..., is_named].sum(axis=(1, 2)), axis=0)).sum()
        for __, of_day in rows.groupby("date", observed=True):
            _apply_before(register, after, of_day, source)
        totals = around[..., is_named].sum(axis=(1, 2))
        left = np.abs(np.diff(totals, axis=0))
        if left.sum() > 2 * jumps + NOTABLE:
            raise InputError(
                "{source}: the changes of {names} do not fit the registers of {first} and {last}. "
                "Check their date, and that each share is of all the old district's people.",
                source=source,
                names=some(names),
                first=register.dates[after - 1],
                last=register.dates[after],
            )
        is_off = left > np.maximum(MISFIT * totals.max(axis=0), NOTABLE)
        if is_off.any() and around[-1, ..., :-1].any():
            d = int((left * is_off).argmax())
            warn(
                "change_misfit",
                "{source}: by these changes {name} had {before:,.0f} people on {first}, but it has "
                "{after:,.0f} on {last}. Unless homes were built or cleared, check their names, "
                "date and shares.",
                source=source,
                name=register.districts[np.flatnonzero(is_named)[d]],
                before=totals[0, d],
                first=register.dates[after - 1],
                after=totals[1, d],
                last=register.dates[after],
            )


def check_unapplied(changes: pd.DataFrame, register: pd.DataFrame, built: Collection[str]) -> None:
    """Warn of rows that no two registers lie around. A later one can only name a new district, for
    an estate to be `built` in. An earlier one is in every register, if its date is right."""
    days = sorted(map(str, register["date"].unique()))
    first = {*register["district"][register["date"] == days[0]].unique()}
    since = {*register["district"].unique()} - first
    unapplied = [
        f"{old} → {new} ({day})"
        for day, old, new, share in changes[[*_COLUMNS]].itertuples(index=False)
        if (str(day) > days[-1] and (share > 0 or new not in built))
        or (str(day) <= days[0] and old in first and new in since)
    ]
    if unapplied:
        warn(
            "change_not_applied",
            "{source}: these changes are not between two registers ({first} to {last}), and move "
            "nobody: {changes}. Check their dates. To show a planned split, divide the district by "
            "shares in the table of groups.",
            source=source_of(changes),
            first=days[0],
            last=days[-1],
            changes=some(unapplied),
        )


def _apply_before(register: Register, after: int, changes: pd.DataFrame, source: str) -> None:
    """One day's changes, in the step that ends at `after`. All happen at once, so nobody who is
    moved is moved on."""
    was = register.at(list(range(after)))
    moves = changes[changes["old_district"].astype(str) != changes["new_district"].astype(str)]
    two_way = {*moves["old_district"]} & {*moves["new_district"]}
    for (day, name), rows in changes.groupby(["date", "old_district"], observed=True):
        if not 0 < after < len(register.dates):
            note(
                "The change of {name} on {date} is not between two registers, and is not applied.",
                name=name,
                date=day,
            )
            continue
        for each in (str(name), *rows["new_district"]):
            require_district(each, register.districts, source)
        old = register.districts.index(str(name))
        new = [register.districts.index(each) for each in rows["new_district"]]
        parts = rows["share"].to_numpy(float, copy=True)
        if not was.counts[..., old].any() or np.nansum(parts) > 1 + 1e-6:
            raise InputError(
                "{source}: {name} has nobody before {date}, or its shares add up to more than 1. "
                "Check the date, the shares, and which name is the old one.",
                source=source,
                name=name,
                date=day,
            )
        if (is_blank := np.isnan(parts)).any():
            if unclear := two_way & {name, *rows["new_district"][is_blank]}:
                raise InputError(
                    "{source}: {names} both gives and receives people on {date}, so the counts "
                    "cannot show the shares. Fill them in: 1 is the whole district.",
                    source=source,
                    names=some(sorted(unclear)),
                    date=day,
                )
            left = 1 - np.nansum(parts)
            parts[is_blank] = left * _shares_found(register, after, old, np.array(new), is_blank)
        _move(register, was, old, new, parts)
        note(
            "As the table of changes says, {old} before {date} is counted in {new}.",
            old=name,
            date=day,
            new=some(
                f"{register.districts[d]} ({part:.0%})" for d, part in zip(new, parts, strict=True)
            ),
        )


def find_changes(
    register: Register, readable: list[int], is_hidden: Array, source: str = ""
) -> None:
    """Join renamed districts, and mark other changes of boundary, between the dates with names.

    A district that `is_hidden`, by (date, district), is listed without figures, and has not gone.
    """
    for first, last in pairwise(readable):
        _join_renamed(register, first, last)
        before, after = register.counts[[first, last]].sum(axis=(1, 2))
        gone, come, notable = _gone_and_come(before, after)
        is_shown = ~is_hidden[first] & ~is_hidden[last]
        gone, come = gone & is_shown, come & is_shown
        change = after - before
        is_large = np.abs(change) > np.maximum(MOVED_SHARE * before, MOVED_PEOPLE)
        is_large &= is_shown & ~gone & ~come
        is_large[-1] = False
        losing = is_large & (change < 0) & (come & notable).any()
        gaining = is_large & (change > 0) & (gone & notable).any()
        day = register.dates[last]
        if (small := (gone | come) & ~notable).any():
            names = _names(register, small)
            note("By {date} small districts come or go: {names}.", date=day, names=names)
        register.boundary[last:] += gone | come
        gone, come = gone & notable, come & notable
        moved = _moved(register, first, last, gone | losing, come | gaining)
        is_taken = gone.any() and moved >= ACCOUNTED * before[gone].sum()
        is_given = come.any() and moved >= ACCOUNTED * after[come].sum()
        losing, gaining = losing & is_given, gaining & is_taken
        register.boundary[last:] += losing | gaining
        if is_taken or is_given:
            fallback(
                "By {date} districts seem to be split or merged, from {old} into {new}. Their step "
                "is left out. To join their past, list them in the table of changes "
                "(changes.xlsx).",
                date=day,
                old=_names(register, gone | losing),
                new=_names(register, come | gaining),
            )
        to_remainder = change[-1] + change[~is_shown].sum()
        if gone.any() and not is_taken:
            _warn_of_absent(register, gone, first, last, to_remainder, source)
        if come.any() and not is_given:
            if _is_about(-to_remainder, after[come].sum()):
                _warn_of_absent(register, come, last, first, -to_remainder, source)
            else:
                names = _names(register, come)
                fallback("{names}: new by {date}, with no earlier past.", names=names, date=day)


def _gone_and_come(before: Array, after: Array) -> tuple[Array, Array, Array]:
    """By district, from its totals; and whether it is large enough to matter."""
    is_named = np.arange(len(before)) < len(before) - 1
    gone, come = is_named & (before > 0) & (after == 0), is_named & (before == 0) & (after > 0)
    return gone, come, before + after >= NOTABLE


def _shares_found(register: Register, after: int, old: int, new: Array, is_blank: Array) -> Array:
    """Where the table gives no shares: as the next register shows them. The old name keeps its
    own part, if it is still there."""
    totals = register.counts.sum(axis=(1, 2))
    following = next((row for row in totals[after:] if row[:-1].any()), totals[after])
    gained = np.maximum(following[new] - totals[after - 1, new] * (new != old), 0)
    kept = [following[old]] if following[old] and old not in new else []
    return shares(np.r_[gained[is_blank], kept])[: is_blank.sum()]


def _move(register: Register, was: Register, old: int, new: list[int], parts: Array) -> None:
    """`was` is a copy of the dates before the change. A part of a district has only the ages of
    the whole, so its next step is left out."""
    after, moved = len(was.dates), was.counts[..., old]
    counts, is_known = register.counts[:after], register.is_known[:after]
    counts[..., old] -= min(round(parts.sum(), 12), 1) * moved
    is_known[:, old] &= counts[..., old].any(axis=(1, 2))
    for district, part in zip(new, parts, strict=True):
        counts[..., district] += part * moved
        is_known[:, district] |= was.is_known[:, old]
        if district != old:
            register.boundary[:after, district] += was.boundary[:, old]
            register.boundary[after:, district] += was.boundary[-1, old]
    if parts.max() < 1:
        register.boundary[after:, sorted({old, *new})] += 1


def _join_renamed(register: Register, first: int, last: int) -> None:
    """A name that goes and one that comes are one district if they, and no others, have the same
    cohorts."""
    before, after = register.counts[[first, last]].sum(axis=1)
    gone, come, notable = _gone_and_come(before.sum(axis=0), after.sum(axis=0))
    olds = np.flatnonzero(gone & notable & register.is_known[first])
    news = np.flatnonzero(come & notable & register.is_known[last])
    cohorts, found = before[:, olds], after[:, news]
    steps = round(years_between(register.dates[first], register.dates[last]) / register.step)
    for __ in range(steps):
        cohorts = aged(cohorts)
    is_alike = np.zeros((len(olds), len(news)), bool)
    for i, total in enumerate(before[:, olds].sum(axis=0)):
        misses = np.abs(found - cohorts[:, [i]])[steps:].sum(axis=0)
        is_alike[i] = (misses < SAME_AGES * total) & (abs(found.sum(0) / total - 1) < SAME_TOTAL)
    was = register.at(list(range(last)))
    for i, j in np.argwhere(is_alike):
        if is_alike[i].sum() == is_alike[:, j].sum() == 1:
            _move(register, was, olds[i], [news[j]], np.ones(1))
            fallback(
                "{old} goes and {new} comes by {date}, with the same people. They are taken as one "
                "district, renamed.",
                old=register.districts[olds[i]],
                new=register.districts[news[j]],
                date=register.dates[last],
            )


def _names(register: Register, chosen: Array) -> str:
    return some(register.districts[d] for d in np.flatnonzero(chosen))


def _moved(register: Register, first: int, last: int, givers: Array, takers: Array) -> float:
    """The people whom some lose and others gain, of much the same ages. So a boom, which brings the
    young, does not pass for the people of a district that has gone."""
    before, after = register.counts[[first, last]].sum(axis=1)
    bands = np.flatnonzero(np.isin(register.ages, _BANDS))
    change = np.add.reduceat(after - before, bands)
    lost, gained = -change[:, givers].sum(axis=1), change[:, takers].sum(axis=1)
    return float(np.maximum(np.minimum(lost, gained), 0).sum())


def _is_about(found: float, people: float) -> bool:
    return abs(found - people) < people / 4


def _warn_of_absent(
    register: Register, chosen: Array, has: int, lacks: int, to_remainder: float, source: str
) -> None:
    """Of districts that one date `has` and the next or the last `lacks`, with no others to account
    for their people."""
    people = register.counts[has, ..., chosen].sum()
    where = (
        _(
            "That register's total has {count:,.0f} more people in no district, so they are in the "
            "remainder, and in no group.",
            count=to_remainder,
        )
        if _is_about(to_remainder, people)
        else _("No other district clearly has them.")
    )
    warn(
        "district_missing",
        "{source}: the register of {date} lacks {names}, with {people:,.0f} people on {other}. "
        "{where} Restore the rows if they were lost, or list the change in the table of changes.",
        source=source,
        date=register.dates[lacks],
        names=_names(register, chosen),
        people=people,
        other=register.dates[has],
        where=where,
    )
