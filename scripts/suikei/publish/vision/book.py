"""A workbook and a CSV for each area."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from suikei.evaluation.town_ranges import PastErrors, why_withheld
from suikei.publish import caveats, parts
from suikei.publish.labels import Words
from suikei.publish.layout import Page
from suikei.publish.rounding import Whole
from suikei.publish.sheets import Cover, Link, Table, write_book
from suikei.publish.vision import (
    appendix,
    front,
    future,
    goal,
    households,
    migration,
    official,
    past,
)
from suikei.publish.vision.area import OFFICIAL, Area
from suikei.publish.vision.published import published_ranges, ranges_of_town
from suikei.runs import area_history
from suikei.runs.vision import Vision
from suikei.settings.schema import Settings
from suikei.sources.credits import as_regional, of_table
from suikei.sources.metadata import IngestMetadata
from suikei.tables.files import write_json
from suikei.tables.geography import is_town
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import Inputs

_OFFICIAL_ROLES = ("official_regional", "official_latest")


def write(
    folder: Path,
    visions: Sequence[Vision],
    inputs: Inputs,
    settings: Settings,
    checks: dict[str, Any],
    published: Mapping[str, Mapping[int, Whole]] | None = None,
    intervals: pd.DataFrame | None = None,
    town_errors: PastErrors | None = None,
    homes: pd.DataFrame | None = None,
) -> None:
    """`checks` is the baseline's checks.json. `published` has, by area and year, the baseline's
    whole persons (sex, 5-year age) as other workbooks show them. `intervals` is its
    prefectures' ranges, and `town_errors` gives its towns'. `homes` are its households."""
    words = Words(settings)
    histories = area_history.histories(inputs, [c for vision in visions for c in vision.codes])

    def area_of(vision: Vision) -> Area:
        if vision.members:
            return Area.of_group(vision, [area_of(vision.of_member(c)) for c in vision.members])
        code = vision.code
        persons, ranges = (published or {}).get(code, {}), published_ranges(intervals, code)
        if town_errors and is_town(code) and not why_withheld(settings):
            ranges = ranges_of_town(vision, town_errors)
        return Area.of(vision, histories[code], words, persons, ranges)

    for vision in visions:
        code, area = vision.code, area_of(vision)
        provenance = Provenance.of(vision)
        credits = provenance.credits + _credits(area, inputs, settings.data_cutoff)
        notice = parts.notice_for(words, provenance)
        pages = _pages(area, settings, credits, checks, homes)
        write_book(pages, folder / f"{code}.xlsx", words.language, notice)
        _write_csv(folder / f"{code}.csv", area, notice)
        has_households = homes is not None and bool((homes["region"] == code).any())
        record = caveats.concerning(checks, vision.codes) | {"has_households": has_households}
        write_json(record, folder / f"{code}.json")


def _credits(area: Area, inputs: Inputs, cutoff: int | None) -> list[str]:
    """Of what the area's pages show."""
    roles = [role for role in area_history.ROLES if role in inputs]
    if not area.is_of_towns:
        roles = [role for role in roles if not role.startswith("municipal_")]
    if area.ipss_edition or not area.official:
        roles = [role for role in roles if role not in _OFFICIAL_ROLES]
    names = [
        as_regional(name) if role in _OFFICIAL_ROLES else name
        for role in roles
        for name in of_table(IngestMetadata.of(inputs[role]), cutoff)
    ]
    return names + [f"ipss_regional {area.ipss_edition}"] * bool(area.ipss_edition)


def _pages(
    area: Area,
    settings: Settings,
    credits: list[str],
    checks: dict[str, Any],
    homes: pd.DataFrame | None,
) -> list[Page | Cover | Table]:
    words = area.words
    body = list(past.pages(area))
    if area.is_empty:
        first = front.without_projection(area)
    else:
        totals, model = future.totals(area), settings.migration
        first = front.page(area, totals, settings.vision.chart)
        body.append(future.of_totals(area, totals))
        if area.vision.goal:
            body.append(goal.page(area, area.vision.goal, totals))
        if area.official:
            body.append(official.page(area, totals))
        body.append(migration.page(area, model.model == "persistent" and not model.closed))
        body += future.pages(area, settings)
        body += households.pages(area, homes)
    for_staff = list(appendix.pages(area, checks))
    contents: parts.Sections = {}
    for part, pages in (("plain", body), ("appendix", for_staff)):
        contents[words(f"vision_part_{part}")] = [(p.name, Link(p.title, p.name)) for p in pages]
        for page in pages:
            page.title = words(f"vision_title_{part}", area=area.name, title=page.title)
    sections: parts.Sections = {
        **parts.imprint(words, area.observed_to),
        **contents,
        words("sources"): [("", text) for text in parts.credits(words, credits)],
    }
    guide = Cover(
        words("contents"),
        words("vision_title", area=area.name),
        {heading: entries for heading, entries in sections.items() if entries},
    )
    return [first, guide, *body, *for_staff]


def _write_csv(path: Path, area: Area, notice: str) -> None:
    """Unrounded totals."""
    rows = [
        (name, year, round(total, 3), int(year not in area.vision.paths[name].years))
        for name, yearly in area.paths.items()
        for year, total in zip(yearly.years, yearly.exact.sum(axis=(1, 2)).tolist(), strict=True)
    ]
    rows += [(OFFICIAL, year, total, 0) for year, total in area.official.items()]
    heads = ["scenario", "year", "population", "interpolated", "region", "doubts"]
    of_area = area.vision.code, " ".join(area.caveats)
    parts.write_csv(path, heads, [(*row, *of_area) for row in rows], notice)
