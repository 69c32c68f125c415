"""Any files that we know, recognised by their content, as one tidy table.

`IngestMetadata.of(table)` says how it was read.
"""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from suikei.errors import InputError
from suikei.language import _
from suikei.settings.roles import ROLES, Role
from suikei.sources import ages, areas, captions, cells, changes, gaps, joining, replies, totals
from suikei.sources.catalogue import TIDY
from suikei.sources.diagnostics import Diagnostics, first_few
from suikei.sources.file_options import FileOptions
from suikei.sources.files import read_sheets
from suikei.sources.layout import Layout, find, texts_in
from suikei.sources.metadata import IngestMetadata, PublishedTable
from suikei.sources.publication import Publication
from suikei.sources.sheet import Sheet
from suikei.tables.geography import NATION, is_town
from suikei.tables.tidy import with_metadata


class _Part(NamedTuple):
    """One sheet's figures, and what it was."""

    figures: pd.DataFrame
    files: list[str]
    publication: Publication
    number: str
    edition: int | None
    is_imputed: bool | None
    last_age: int | None
    wide_from: int | None


def read_files(
    paths: Sequence[Path],
    usual_measure: str | None = None,
    fill_suppressed: bool = False,
    stated: Mapping[Path, FileOptions] | None = None,
) -> pd.DataFrame:
    """Figures as published, checked against their totals, in the order of their keys.

    `usual_measure` is the measure that is expected, which names the figures of a table that does
    not, with a warning. With `fill_suppressed`, a suppressed cell whose people went to the unknown
    age is zero, and any other gap in a population is a fault; otherwise both are empty.
    """
    diagnostics, parts = Diagnostics(), []
    statements = {str(path): statement for path, statement in (stated or {}).items()}
    with _without_garbage_collection():
        for sheets in _books(paths, diagnostics):
            with _gathered(diagnostics):
                for layout in _layouts(
                    sheets, diagnostics, statements.get(sheets[0].file, FileOptions())
                ):
                    parts.append(_part(layout, usual_measure, fill_suppressed))
    diagnostics.raise_faults()
    names = [str(path) for path in paths]
    source = (
        ", ".join(names)
        if len(names) < 4
        else _("{name} and {count} more files", name=names[0], count=len(names) - 1)
    )
    figures = [part.figures for part in parts]
    if odd := list(diagnostics.set_aside):
        figures = [part[~part["year"].isin(odd)] if "year" in part else part for part in figures]
    if any(changes.CODES[0] in part for part in figures):
        table = changes.joined(figures, source)
    else:
        older = [file for file, statement in statements.items() if statement.superseded]
        ranks = [older.index(p.files[0]) + 1 if p.files[0] in older else 0 for p in parts]
        figures = joining.without_superseded(figures, ranks) if older else figures
        table = joining.wide(joining.joined(figures, diagnostics), source)
    return with_metadata(table, _metadata(parts, table, source, diagnostics))


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """It would go through all rows again and again as they are made, and find nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _gathered(diagnostics: Diagnostics) -> Iterator[None]:
    """A file that cannot be read does not hide the next one's faults."""
    try:
        yield
    except InputError as error:
        diagnostics.faults += str(error).split("\n")


def _books(paths: Sequence[Path], diagnostics: Diagnostics) -> Iterator[list[Sheet]]:
    """Each file's sheets. The pages of an API's reply make one sheet."""
    pages = []
    for path in paths:
        with _gathered(diagnostics):
            sheets = read_sheets(path) or [Sheet(str(path), "", [])]
            if any(map(replies.is_reply, sheets)):
                pages += replies.pages_of(next(filter(replies.is_reply, sheets)))
            else:
                yield sheets
    with _gathered(diagnostics):
        yield from ([sheet] for sheet in replies.tables_of(pages))


def _layouts(sheets: list[Sheet], diagnostics: Diagnostics, stated: FileOptions) -> list[Layout]:
    file = sheets[0].file
    shown = [(sheet, find(sheet, diagnostics, stated)) for sheet in sheets if not sheet.is_hidden]
    layouts = [layout for __, layout in shown if layout]
    hidden = first_few(sheet.name for sheet in sheets if sheet.is_hidden)
    if not layouts and hidden:
        raise InputError(
            "{file}: no table that we know is on a sheet that is shown, and these are hidden: "
            "{hidden}. Show the one that is meant.",
            file=file,
            hidden=hidden,
        )
    if not layouts:
        raise InputError(
            "{file}: no table that we know is in it: no row of heads names a key, such as year, "
            "region, sex or age. Add those heads; docs/formats.md lists the layouts.",
            file=file,
        )
    if hidden:
        sentence = _("These sheets are hidden, and are left out: {hidden}.", hidden=hidden)
        diagnostics.leave_out_and_warn("hidden_sheet", file, sentence)
    if layouts[0].publication.is_compendium:
        return layouts
    for sheet in (sheet for sheet, layout in shown if not layout):
        sentence = _("This sheet has no table that we know, and is left out.")
        if sum(isinstance(cell, int | float) for row in sheet.rows for cell in row) > 5:
            diagnostics.leave_out_and_warn("sheet_left_out", sheet.place(), sentence)
            continue
        diagnostics.leave_out(sheet.place(), sentence)
        for layout in layouts:  # a cover may give the unit of them all
            layout.notes += [
                text for text in texts_in(sheet.rows[:100]) if "単位:" in text or "unit:" in text
            ]
    return layouts


def _part(layout: Layout, usual_measure: str | None, fill_suppressed: bool) -> _Part:
    last_age = wide_from = None
    if changes.is_list_of_changes(layout):
        figures = changes.changes_in(layout)
    else:
        figures = areas.without_overlaps(cells.figures(layout, usual_measure), layout)
        if not figures["value"].notna().any():
            raise InputError(
                "{place}: holds no figure that we can use. Check that it is the right table.",
                place=layout.sheet.place(),
            )
        if "age" in figures:
            last_age, wide_from = ages.last_age(figures, layout), ages.wide_from(figures)
            figures = ages.finest(figures, layout)
        latest = figures["year"].max() if "year" in figures else 0
        figures = _checked(figures, layout, last_age, fill_suppressed)
        layout.diagnostics.settle_oddities(latest)
    sheet = layout.sheet
    return _Part(
        figures,
        list(dict.fromkeys([sheet.file, *(file for file, __ in sheet.origins)])),
        layout.publication,
        captions.number(layout),
        captions.edition(layout),
        captions.is_imputed(layout),
        None if layout.is_tidy else last_age,
        wide_from,
    )


def _checked(
    figures: pd.DataFrame, layout: Layout, last_age: int | None, fill_suppressed: bool
) -> pd.DataFrame:
    place = layout.sheet.place()
    if last_age is not None and layout.is_tidy:
        layout.diagnostics.warn(
            "closed_last_age",
            place,
            _(
                "The ages stop at {last_age}, and the highest group is taken to hold all who are "
                "older.",
                last_age=last_age,
            ),
        )
    totals.refuse_impossible(figures, layout)
    figures = gaps.without_doubles(totals.without_account_totals(figures, layout), layout)
    gaps.require_every_row(figures, layout)
    figures = totals.without_totals(figures, layout, fill_suppressed)
    figures = gaps.without_empty(figures, layout, must_be_whole=fill_suppressed)
    return figures.assign(place=pd.Categorical.from_codes(np.zeros(len(figures), int), [place]))


def _metadata(
    parts: list[_Part], table: pd.DataFrame, source: str, diagnostics: Diagnostics
) -> IngestMetadata:
    editions: dict[tuple[str, str, str], set[int | None]] = {}
    for part in (part for part in parts if part.publication is not TIDY):
        key = part.publication.publisher, part.publication.name, part.number
        editions.setdefault(key, set()).add(part.edition)
    imputed = {part.is_imputed for part in parts} - {None}
    if len(imputed) > 1:
        sentence = _("Raw and imputed tables are given together.")
        diagnostics.warn("raw_and_imputed", source, sentence)
    last_ages = [part.last_age for part in parts]
    return IngestMetadata(
        source=source,
        layouts={
            Path(file).name: part.publication.description for part in parts for file in part.files
        },
        credits=sorted({part.publication.publisher for part in parts}),
        publications=[
            PublishedTable(
                publisher=by, name=name, number=number, editions=sorted(filter(None, years))
            )
            for (by, name, number), years in editions.items()
        ],
        serves=_roles(table, [part.publication for part in parts], imputed == {True}),
        left_out=diagnostics.left_out,
        warnings=diagnostics.warnings,
        set_aside={str(year): fault for year, fault in diagnostics.set_aside.items()},
        imputed=imputed.pop() if len(imputed) == 1 else None,
        last_age=None if None in last_ages else max(age or 0 for age in last_ages),
        wide_from=min((p.wide_from for p in parts if p.wide_from is not None), default=None),
    )


def _roles(table: pd.DataFrame, publications: list[Publication], is_imputed: bool) -> list[str]:
    """Of the inputs that all its parts are published as, those it fits, likeliest first."""
    regions = set(table["region"].unique()) if "region" in table else set()

    def fits(role: Role) -> bool:
        if role.is_of_towns:
            return "old_region" in table or any(map(is_town, regions))
        if role.is_imputed:
            return is_imputed
        if role.has_foreigners:
            return "foreign" in set(table["nationality"].unique())
        return "region" not in role.keys.split() or bool(regions - {NATION})

    return [
        name
        for name in publications[0].serves.split()
        if all(name in publication.serves.split() for publication in publications)
        and not ROLES[name].missing_from(table)
        and fits(ROLES[name])
    ]
