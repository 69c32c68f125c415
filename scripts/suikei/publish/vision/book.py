"""A workbook and a CSV for each area."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from suikei.publish import caveats, parts
from suikei.publish.labels import Words
from suikei.publish.layout import Page
from suikei.publish.rounding import Whole
from suikei.publish.sheets import Cover, Link, Table, write_book
from suikei.publish.vision import front, future, goal, past
from suikei.publish.vision.area import BASELINE, Area
from suikei.publish.vision.published import published_ranges
from suikei.runs import area_history
from suikei.runs.vision import Vision
from suikei.settings.schema import Settings
from suikei.sources.credits import of_table
from suikei.sources.metadata import IngestMetadata
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import Inputs

_OFFICIAL = "official"
_OFFICIAL_ROLES = ("official_regional", "official_latest")


def write(
    folder: Path,
    visions: Sequence[Vision],
    inputs: Inputs,
    settings: Settings,
    checks: dict[str, Any],
    published: Mapping[str, Mapping[int, Whole]] | None = None,
    intervals: pd.DataFrame | None = None,
) -> None:
    """`checks` is the baseline's checks.json. `published` has, by area and year, the baseline's
    whole persons (sex, 5-year age) as other workbooks show them. `intervals` is its ranges."""
    words = Words(settings)
    histories = area_history.histories(inputs, [c for vision in visions for c in vision.codes])
    sources = _credits(inputs, settings.data_cutoff)

    def area_of(vision: Vision) -> Area:
        if vision.members:
            return Area.of_group(vision, [area_of(vision.of_member(c)) for c in vision.members])
        code = vision.code
        persons, ranges = (published or {}).get(code, {}), published_ranges(intervals, code)
        return Area.of(vision, histories[code], words, persons, ranges)

    for vision in visions:
        code, area = vision.code, area_of(vision)
        provenance = Provenance.of(vision)
        credits = provenance.credits + sources
        if area.ipss_edition:
            credits.append(f"ipss_regional {area.ipss_edition}")
        notice = parts.notice_for(words, provenance)
        write_book(
            _pages(area, settings, credits, checks), folder / f"{code}.xlsx", words.language, notice
        )
        _write_csv(folder / f"{code}.csv", area, notice)


def _credits(inputs: Inputs, cutoff: int | None) -> list[str]:
    """An official projection of areas is not IPSS's national one, which `ipss` stands for."""
    return [
        re.sub(r"^ipss\b", "ipss_regional", name) if role in _OFFICIAL_ROLES else name
        for role in area_history.ROLES
        if role in inputs
        for name in of_table(IngestMetadata.of(inputs[role]), cutoff)
    ]


def _pages(
    area: Area, settings: Settings, credits: list[str], checks: dict[str, Any]
) -> list[Page | Cover | Table]:
    words = area.words
    body: list[Page | Cover | Table] = [*past.pages(area)]
    if area.is_empty:
        first = front.without_projection(area)
    else:
        totals = future.totals(area)
        first = front.page(area, totals)
        body += future.pages(area, totals, settings.vision)
        if area.vision.goal:
            body.append(goal.page(area, area.vision.goal, totals))
        body += [
            future.single_ages(area, name, number)
            for number, name in enumerate([BASELINE, *area.scenarios], 1)
        ]
    if record := caveats.sections(checks, words):
        body.append(Cover(words("vision_sheet_record"), words("vision_title_record"), record))
    contents: list[tuple[str, str | Link]] = [(p.name, Link(p.title, p.name)) for p in body]
    for page in body:
        page.title = words("vision_page_title", area=area.name, title=page.title)
    sections: parts.Sections = {
        **parts.imprint(words, area.observed_to),
        words("contents"): contents,
        words("sources"): [("", text) for text in parts.credits(words, credits)],
    }
    guide = Cover(
        words("contents"),
        words("vision_title", area=area.name),
        {heading: entries for heading, entries in sections.items() if entries},
    )
    return [first, guide, *body]


def _write_csv(path: Path, area: Area, notice: str) -> None:
    """Unrounded totals."""
    rows = [
        (name, year, round(total, 3), int(year not in area.vision.paths[name].years))
        for name, yearly in area.paths.items()
        for year, total in zip(yearly.years, yearly.exact.sum(axis=(1, 2)).tolist(), strict=True)
    ]
    if _OFFICIAL not in area.paths:
        rows += [(_OFFICIAL, year, total, 0) for year, total in area.official.items()]
    heads = ["scenario", "year", "population", "interpolated", "region", "doubts"]
    doubts = dict.fromkeys(kind for one in area.members or [area] for kind in one.vision.caveats)
    of_area = area.vision.code, " ".join(doubts)
    parts.write_csv(path, heads, [(*row, *of_area) for row in rows], notice)
