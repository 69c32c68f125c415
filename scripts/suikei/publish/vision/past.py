"""The pages on how the area came to be where it is."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, groupby
from typing import Any

import numpy as np

from suikei.assumptions.municipal.shocks import is_evacuated
from suikei.methods.age_groups import AGE_GROUPS
from suikei.publish import drawings, parts, rounding
from suikei.publish.drawings import BLUE, GREEN, GREY, LIGHT_BLUE, ORANGE, RED, Line
from suikei.publish.layout import Charts, Page, Text
from suikei.publish.sheets import ONE_DECIMAL, SIGNED, WHOLE, PageTable
from suikei.publish.vision import sentences
from suikei.publish.vision.area import Area
from suikei.runs.area_history import AGES, Partners
from suikei.tables.tidy import SEXES

_BROAD = list(AGE_GROUPS)[:3]
_MAIN_PARTNERS = 10
_FEWEST_POINTS = 3


def pages(area: Area) -> Iterator[Page]:
    """Those that the area's history has the figures for."""
    history = area.history
    if area.censuses or not area.is_empty:
        yield _broad_ages(area)
    if history.events:
        yield from _observed_change(area)
    if periods := _unobserved_periods(area):
        yield _estimated_change(area, periods)
    if history.moves:
        yield _observed_moves(area)
    elif history.estimates:
        yield estimated_moves(area)
    if history.partners:
        yield _partners(area, history.partners)


def _broad_ages(area: Area) -> Page:
    words, ages = area.words, [AGE_GROUPS[group] for group in _BROAD]
    counts = {str(year): [area.counted(year, span) for span in ages] for year in area.censuses}
    for year in [] if area.is_empty else area.years:
        is_counted = year == area.years[0] and not area.is_estimate
        counts[f"{year}{'' if is_counted else '*'}"] = [area.baseline.count(year, a) for a in ages]
    rows = [
        [year, sum(row), *row, *(100 * part / sum(row) if sum(row) else None for part in row)]
        for year, row in counts.items()
    ]
    names = [words(group) for group in _BROAD]
    heads = [
        ["", *[words("vision_head_persons")] * 4, *[words("vision_head_share")] * 3],
        [words("year"), words("all_ages"), *names, *names],
    ]
    table = PageTable(heads, rows, [WHOLE] * 4 + [ONE_DECIMAL] * 3)
    lines = [Line(2 + i, names[i], colour) for i, colour in enumerate((GREEN, BLUE, ORANGE))]
    notes = [words("vision_note_censuses" if area.censuses else "vision_note_no_past")]
    if not area.is_empty:
        notes += [words("vision_note_starred"), sentences.base(area)]
    chart = Charts([partial(drawings.bars, table, lines, words("vision_chart_ages"))])
    return area.page("ages", [chart, table, Text(words.joined(notes), "note")])


def _change_table(area: Area, side: str, labels: list[Any], events: np.ndarray) -> PageTable:
    """`events` is (row, births, deaths and net migration)."""
    births, deaths, net = events.T
    heads = [side, "births", "deaths", "vision_natural", "vision_social"]
    values = np.array([births, deaths, births - deaths, net]).T
    return PageTable(
        [[*map(area.words, heads)]], parts.labelled([[x] for x in labels], values), SIGNED
    )


def _change_lines(area: Area) -> list[Line]:
    return [
        Line(1, area.words("births"), LIGHT_BLUE),
        Line(2, area.words("deaths"), GREY),
        Line(3, area.words("vision_natural"), BLUE, width=2.5),
        Line(4, area.words("vision_social"), ORANGE, width=2.5),
    ]


def _observed_change(area: Area) -> Iterator[Page]:
    words, events = area.words, area.history.events
    table = _change_table(area, "year", list(events), np.array(list(events.values())))
    lines, title = _change_lines(area), words("vision_chart_change")
    if len(events) > 10:
        chart = partial(drawings.trend, table, lines, title)
    else:
        chart = partial(drawings.bars, table, lines[2:], title, "clustered")
    if area.is_of_towns:
        notes = [words("vision_note_register")]
        if is_evacuated(area.caveats):
            notes.append(words("vision_note_evacuees"))
    elif year := area.history.foreigners_move_from:
        notes = [words("vision_note_vital"), words("vision_note_foreigners_from", year=year)]
    else:
        notes = [words("vision_note_vital"), words("vision_note_japanese_moves")]
    note = Text(words.joined(notes), "note")
    yield area.page("change", [Charts([chart], 16), table, note], 16)
    if trail := _trail(area, table):
        yield area.page("trail", [Text(words("vision_note_trail")), Charts([trail], 32), note])


def _trail(area: Area, table: PageTable) -> Callable[[], Any] | None:
    """Natural against social change, year by year, in a colour for each decade."""
    words, years = area.words, [row[0] for row in table.rows]
    known = [i for i, row in enumerate(table.rows) if None not in row[3:]]
    if len(known) < _FEWEST_POINTS:
        return None
    lines = []
    decades = [list(rows) for __, rows in groupby(known, lambda i: years[i] // 10)]
    for rows, colour in zip(reversed(decades), cycle((BLUE, GREEN, ORANGE, LIGHT_BLUE, GREY))):
        name = sentences.period(words, years[rows[0]], years[rows[-1]])
        joined = range(rows[0], rows[-1] + 1 + (rows[-1] + 1 in known))
        lines.append(Line(3, name, colour, width=1.25, marker="circle", rows=joined))
    last = range(known[-1], known[-1] + 1)
    latest = Line(
        3,
        words("vision_year", year=years[last[0]]),
        RED,
        marker="diamond",
        rows=last,
        marker_size=10,
    )
    across, title = Line(4, words("vision_social"), ORANGE), words("vision_chart_trail")
    return partial(drawings.trail, table, [*reversed(lines), latest], title, across)


def _unobserved_periods(area: Area) -> list[int]:
    """The last years of the estimated periods, of which most years were not observed."""
    whole = {year for year, events in area.history.events.items() if not np.isnan(events).any()}
    return [end for end in area.history.estimates if len(whole & set(range(end - 4, end + 1))) < 3]


def _estimated_change(area: Area, periods: list[int]) -> Page:
    words, changes = area.words, [area.history.estimates[end] for end in periods]
    means = np.array([[values.sum() for values in change] for change in changes]) / 5
    table = _change_table(area, "period", [_period(end) for end in periods], means.round() + 0.0)
    lines, title = _change_lines(area)[2:], words("vision_chart_change_estimated")
    chart = Charts([partial(drawings.bars, table, lines, title, "clustered")])
    return area.page(
        "change_estimated", [chart, table, Text(words("vision_note_survival"), "note")], 16
    )


def _period(end: int) -> str:
    return f"{end - 5}–{end}"


def _by_age(area: Area, side: str, heads: list[list[str]], net: np.ndarray) -> PageTable:
    """`net` is (column, age). The first row is the total."""
    counts = rounding.across(net)
    labels = [[label] for label in (area.words("all_ages"), *area.words.ages(AGES))]
    rows = parts.labelled(labels, np.column_stack([counts.sum(axis=1), counts]).T)
    return PageTable([["", *heads[0]], [area.words(side), *heads[1]]], rows, SIGNED)


def _observed_moves(area: Area) -> Page:
    words, years = area.words, list(area.history.moves)[-4:]
    heads = [
        [words("vision_year", year=year) for year in years for _ in SEXES],
        [*map(words, SEXES)] * len(years),
    ]
    table = _by_age(area, "age", heads, np.concatenate([area.history.moves[y] for y in years]))
    lines = drawings.men_and_women(2 * len(years) - 1, heads[1], range(1, len(table.rows)))
    title = words("vision_chart_moves", year=years[-1])
    chart = Charts([partial(drawings.bars, table, lines, title, "clustered")])
    return area.page("moves", [chart, table, Text(words("vision_note_moves"), "note")], 16)


def _partners(area: Area, partners: Partners) -> Page:
    """The prefectures with which it exchanges the most people."""
    words, moves = area.words, partners.moves
    main = sorted(moves, key=lambda code: -sum(moves[code]))[:_MAIN_PARTNERS]
    sums = {words.region(code): [code] for code in main}
    if others := [code for code in moves if code not in main]:
        sums[words("vision_other_prefectures")] = others
    rows: list[list[Any]] = []
    for name, codes in (sums | {words("vision_in_all"): list(moves)}).items():
        arrived, left = (round(sum(moves[code][i] for code in codes)) for i in (0, 1))
        rows.append([name, arrived, left, arrived - left])
    heads = [words(f"vision_head_{key}") for key in ("partner", "arrived", "left", "exchange")]
    table, shown = PageTable([heads], rows, SIGNED), range(len(main))
    lines = [Line(1, heads[1], BLUE, rows=shown), Line(2, heads[2], ORANGE, rows=shown)]
    title = words("vision_chart_partners", year=partners.year)
    chart = Charts([partial(drawings.bars, table, lines, title, "clustered")])
    return area.page("partners", [chart, table, Text(words("vision_note_moves"), "note")], 22)


def estimated_moves(area: Area) -> Page:
    """Men and women are drawn on one scale."""
    words, estimates = area.words, area.history.estimates
    periods, count = [_period(end) for end in estimates], len(estimates)
    shown = sorted({0, max(count - 2, 0), count - 1})
    drawn = np.array([change.net_migration for change in estimates.values()])[shown]
    span, ages = (float(drawn.min()), float(drawn.max())), range(1, len(AGES) + 1)
    charts, tables = [], []
    for s, sex in enumerate(SEXES):
        net = np.array([change.net_migration[s] for change in estimates.values()])
        tables.append(_by_age(area, "vision_age_at_end", [[words(sex)] * count, periods], net))
        colours = (GREY, LIGHT_BLUE, BLUE)[-len(shown) :]
        lines = [Line(1 + i, periods[i], colour) for i, colour in zip(shown, colours, strict=True)]
        title = words("vision_chart_moves_estimated", sex=words(sex))
        charts.append(partial(drawings.profile, tables[-1], lines, title, ages, span))
    note = Text(words.joined([words("vision_note_survival"), words("vision_note_oldest")]), "note")
    return area.page("moves_estimated", [Charts(charts, 16), *tables, note], 12)
