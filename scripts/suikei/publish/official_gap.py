"""The comparison's sheets that set each prefecture beside the official projection."""

from dataclasses import replace
from typing import Any

import numpy as np

from suikei.arrays import ratio
from suikei.evaluation.comparison import BesideOfficial
from suikei.methods.gap_parts import GapParts, split_gap
from suikei.publish import drawings, parts, rounding
from suikei.publish.drawings import Line
from suikei.publish.labels import Words
from suikei.publish.sheets import SIGNED, TWO_DECIMALS, WHOLE, PageTable, Table
from suikei.sources.credits import IPSS_EDITIONS, UNKNOWN, as_regional
from suikei.tables.geography import NATION

_PARTS = GapParts._fields
_COLUMNS = ("ours", "official", "all", *_PARTS)
_AREAS_ON_A_PAGE = 8
_COLOURS = drawings.GREY, drawings.ORANGE, drawings.BLUE


def in_persons(beside: BesideOfficial) -> rounding.Whole:
    """By (year, area, column): ours, the official figure, their gap, and its three parts.

    The first area is the sum of the others.
    """
    ours, official = beside.ours, beside.official
    totals = np.stack([ours, official, ours - official], axis=-1).astype(np.int64)
    exact = np.stack(split_gap(ours, official, beside.census_ratio), axis=-1)
    persons = np.concatenate([totals, rounding.split(totals[..., -1], exact)], axis=-1)
    return np.concatenate([persons.sum(axis=1, keepdims=True), persons], axis=1)


def tables(beside: BesideOfficial, words: Words) -> list[Table]:
    """The last year in persons and in per cent, and then every year."""
    persons, year = in_persons(beside), words.year(beside.years[-1])
    areas = parts.areas(words, [NATION, *beside.regions])
    meanings = [words("gap_meaning", part=p, meaning=text) for p, text in _meanings(beside, words)]

    def table(key: str, sides: list[str], labels: Any, values: Any, *looks: Any) -> Table:
        columns = _COLUMNS[-values.shape[1] :]
        lower = [*map(words, sides), *(words(f"gap_{column}") for column in columns)]
        upper = lower[: -len(_PARTS)] + [words("of_which")] * len(_PARTS)
        fields = {"year": year, "scenario": words.name(beside.scenario)}
        sheet = parts.table(words, key, [upper, lower], labels, values, *looks, **fields)
        return replace(sheet, notes=[*meanings, *sheet.notes], strong={0})

    def chart(page: PageTable) -> Any:
        lines = [Line(3 + i, words(f"gap_{p}"), _COLOURS[i]) for i, p in enumerate(_PARTS)]
        total = Line(2, words("gap_all"), drawings.DARK)
        return drawings.parts_by_area(page, lines, total, words("chart_gap", year=year))

    sides, looks = ["code", "region"], ([WHOLE] * 2 + [SIGNED] * 4, "in_persons", "note_gap")
    percent = 100 * ratio(persons[-1, :, 2:].astype(float), persons[-1, :, 1:2], np.nan)
    by_year = [[*area, each] for area in areas for each in beside.years]
    every_year = persons.swapaxes(0, 1).reshape(len(by_year), -1)
    starts = range(0, len(by_year), len(beside.years))
    return [
        table("gap", sides, areas, persons[-1], *looks),
        replace(
            table("gap_percent", sides, areas, percent, TWO_DECIMALS, "in_percent"), charts=[chart]
        ),
        replace(
            table("gap_years", [*sides, "year"], by_year, every_year, *looks),
            strong=set(starts),
            breaks=starts[_AREAS_ON_A_PAGE::_AREAS_ON_A_PAGE],
        ),
    ]


def on_cover(beside: BesideOfficial, words: Words) -> parts.Sections:
    """The gap of all the prefectures together, and what each part means."""
    figures = dict(zip(_COLUMNS, in_persons(beside)[-1, 0].tolist(), strict=True))
    year, scenario = words.year(beside.years[-1]), words.name(beside.scenario)
    named = parts.cited(words, [as_regional(name) for name in beside.credits if name != UNKNOWN])
    entries = [
        *((words("gap_official"), name) for name in named),
        (words("gap_official"), _edition(beside.span, words)),
        (words("gap_all"), words("says_official_gap", year=year, scenario=scenario, **figures)),
        *_meanings(beside, words),
    ]
    return {words("title_official"): [*entries]}


def _edition(span: tuple[int, int], words: Words) -> str:
    """As the table's own years tell it, whatever its credit says."""
    first, last = map(words.year, span)
    if edition := IPSS_EDITIONS.get(span):
        return words("says_official_edition", first=first, last=last, edition=words.year(edition))
    return words("says_official_years", first=first, last=last)


def _meanings(beside: BesideOfficial, words: Words) -> list[tuple[str, str]]:
    """Each part's name, and its explanation."""
    keys = {part: f"means_gap_{part}" for part in _PARTS}
    if (beside.census_ratio == 1).all():
        keys["census"] = "means_gap_no_census"
    base = words.year(beside.base_year)
    return [(words(f"gap_{part}"), words(key, base=base)) for part, key in keys.items()]
