"""Telling districts from their subtotals, by their words and by their sums.

A subtotal stands before or after its parts, or on a sheet that sums up the others.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from suikei.language import term
from suikei.sources.districts.counts import Count, require_equal
from suikei.tables.district_names import key_of
from suikei.tables.tidy import TOTAL

_SMALLEST = 30  # fewer people may equal their neighbours' by chance
_NEARLY = 0.97  # parts that fill this much of an entry at every age are not there by chance


class Parted(NamedTuple):
    districts: list[Count]
    whole: Count | None  # the printed total of them all


def part(counts: list[Count]) -> Parted:
    """One sheet's. People who are in a total and in none of its parts get an entry with no name."""
    subtotals = [count for count in counts if count.entry.is_total]
    districts = [count for count in counts if not count.entry.is_total]
    if not districts:
        districts = [max(subtotals, key=lambda count: count.total)]
        subtotals.remove(districts[0])
    for __ in ("before their parts", "after them"):
        kept: list[Count] = []
        for count in reversed(districts):
            parts = _run_within(count, reversed(kept)) if count.total >= _SMALLEST else []
            (subtotals if _is_sum(count, parts) else kept).append(count)
        districts = kept
    position, whole = {count: i for i, count in enumerate(counts)}, None
    for subtotal in sorted(subtotals, key=lambda count: count.total):
        if subtotal.is_partial:
            continue
        after = [each for each in districts if position[each] > position[subtotal]]
        before = districts[: len(districts) - len(after)]
        runs = [_run_within(subtotal, after), _run_within(subtotal, reversed(before))]
        if subtotal.entry.areas:
            runs.append([each for each in districts if each.entry.areas == subtotal.entry.areas])
        if sum(each.total for each in districts) * _NEARLY <= subtotal.total:
            runs = [districts]
        parts = min(runs, key=lambda run: abs(subtotal.total - sum(each.total for each in run)))
        whole = subtotal if parts is districts else whole
        for each in parts if parts is not districts else ():
            each.area = each.area or subtotal.entry.name
        for rest in remainder(subtotal, parts):
            position[rest] = position[parts[0]]
            districts = sorted([*districts, rest], key=lambda count: position[count])
    return Parted(districts, whole)


def _run_within(count: Count, others: Iterable[Count]) -> list[Count]:
    """As many of the others, in their order, as it has room for at every age."""
    run, room, left = [], count.people[:, :-1].copy(), count.total
    for other in others:
        room -= other.people[:, :-1]
        left -= other.total
        if left < 0 or (room.min() < 0 and not count.is_suppressed):
            break
        run.append(other)
    return run


def _is_sum(count: Count, parts: list[Count]) -> bool:
    aged = [each for each in parts if each.people[:, :-1].any()]
    filled = sum(each.total for each in parts) / (count.total or 1)
    if count.is_suppressed or sum(each.people[:, :-1].sum() for each in aged) < count.total / 2:
        return False
    if len(aged) == 1:  # an area of one district, unless a row is doubled
        return filled == 1 and key_of(count.entry.name) != key_of(aged[0].entry.name)
    return filled == 1 or (filled >= _NEARLY and count.total >= 10 * _SMALLEST)


def remainder(total: Count, parts: list[Count]) -> list[Count]:
    """The people of suppressed parts. Without any such, the parts must add up to the total."""
    found = sum(each.total for each in parts)
    for each in parts:
        each.is_in_a_total = True
    if not total.total / 2 < found < total.total or not any(each.is_partial for each in parts):
        require_equal(total.entry, term(TOTAL), total.total, found)
        return []
    people = total.people - np.sum([each.people for each in parts], axis=0)
    if people.min() < 0:  # the total has the ages that some parts hide
        by_sex = people.sum(axis=1)
        people[:] = 0
        people[:, -1] = by_sex if by_sex.min() >= 0 else by_sex.mean()
    return [Count(replace(total.entry, name="", areas=(), mark=""), people)]
