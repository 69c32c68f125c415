"""What every workbook has: numbered tables, heads of years, and a cover."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from suikei.publish.labels import Words, label_table
from suikei.publish.layout import Page
from suikei.publish.sheets import WHOLE, Cover, Link, Table, write_book
from suikei.sources.credits import UNKNOWN, editions
from suikei.tables.files import as_text, written_whole
from suikei.tables.metadata import Provenance
from suikei.tables.tidy import SEXES

Sections = dict[str, list[tuple[str, str | Link]]]


def cells(values: np.ndarray) -> list[Any]:
    """Plain numbers, with an empty cell where a figure does not exist."""
    plain = values.astype(object)
    plain[np.isnan(values)] = None
    return plain.tolist()


def labelled(sides: Sequence[Sequence[Any]], values: np.ndarray) -> list[list[Any]]:
    """Rows of figures, each after its labels."""
    return [[*side, *row] for side, row in zip(sides, cells(values), strict=True)]


def table(
    words: Words,
    key: str,
    heads: list[list[Any]],
    sides: Sequence[Sequence[Any]],
    values: np.ndarray,
    formats: str | list[str] = WHOLE,
    unit: str = "",
    note: str = "",
    **fields: Any,
) -> Table:
    """`values` by row and column, with the labels `sides` before each row. It is named by the
    labels `sheet_KEY` and `title_KEY`. `unit` and `note` are labels too, and `fields` fill all."""
    return Table(
        words(f"sheet_{key}", **fields),
        words(f"title_{key}", **fields),
        heads,
        labelled(sides, values),
        len(heads[0]) - values.shape[1],
        formats,
        unit and words(unit, **fields),
        [words(note, **fields)] if note else [],
    )


def areas(words: Words, codes: Iterable[str]) -> list[list[Any]]:
    """The labels of a row for each area."""
    return [[code, words.region(code)] for code in codes]


def by_sex_and_age(
    words: Words, side: list[str], ages: list[int], counts: np.ndarray
) -> list[list[Any]]:
    """Rows for both sexes, men and women, each led by its total, from (year, sex, age)."""
    by_sex = np.concatenate([counts.sum(axis=1, keepdims=True), counts], axis=1)
    values = np.concatenate([by_sex.sum(axis=2, keepdims=True), by_sex], axis=2)
    sides = product(
        [words("both_sexes"), *map(words, SEXES)], [words("all_ages"), *words.ages(ages)]
    )
    return labelled([[*side, *each] for each in sides], values.reshape(len(counts), -1).T)


def in_age_blocks(
    name: str, title: str, heads: list[list[Any]], rows: list[list[Any]], ages: int, words: Words
) -> Table:
    """Of rows from `by_sex_and_age`, with each total in bold and each sex on a page."""
    starts = range(0, len(rows), ages + 1)
    sides = sum(isinstance(cell, str) for cell in rows[0])
    unit, notes = words("in_persons"), [words("note_date")]
    return Table(name, title, heads, rows, sides, WHOLE, unit, notes, set(starts), starts[1:])


def year_heads(words: Words, sides: list[str], years: Sequence[int]) -> list[list[Any]]:
    """Two rows: the Western years, and the eras'."""
    return [[*sides, *years], [*sides, *map(words.era, years)]]


def notice_for(words: Words, provenance: Provenance) -> str:
    """What every sheet and CSV of the sample must say."""
    return words("sample_notice") if provenance.sample else ""


def write_csv(path: Path, heads: list[str], rows: Iterable[Sequence[Any]], notice: str) -> None:
    """UTF-8 with a byte order mark, which Excel needs in order to show Japanese."""
    note = [notice] if notice else []
    with (
        written_whole(path) as scratch,
        scratch.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow(map(as_text, heads + ["note"] * len(note)))
        writer.writerows((*map(as_text, row), *note) for row in rows)


def credits(words: Words, publishers: list[str]) -> list[str]:
    """The publishers whose layouts were read; and for tidy tables, those that the user names."""
    names = [name for name in publishers if name != UNKNOWN or not words.publish.sources]
    # A source that the user names without an edition may be of any.
    names = [name for name in names if name.partition(" ")[0] not in words.publish.sources]
    return cited(words, names + words.publish.sources)


def cited(words: Words, names: list[str]) -> list[str]:
    """Each publication once, with its editions."""
    texts = []
    for name, years in editions(names).items():
        text = words(f"credit_{name}") if f"credit_{name}" in label_table() else name
        if len(years) > 2 and years[-1] - years[0] == len(years) - 1:
            when = words("from_to", first=words.year(years[0]), last=words.year(years[-1]))
        else:
            when = words.with_commas([*map(words.year, years)])
        texts.append(words("with_editions", source=text, editions=when) if years else text)
    return texts


def numbered(texts: Iterable[str]) -> list[tuple[str, str | Link]]:
    """As the entries of a cover's section."""
    return [(f"{number})", text) for number, text in enumerate(texts, 1)]


def imprint(words: Words, observed_to: int | None) -> Sections:
    """The issuer and the date. Today's would make the same inputs give different files."""
    entries: list[tuple[str, str | Link]] = []
    if words.publish.issuer:
        entries.append((words("issuer"), words.publish.issuer))
    if words.publish.date:
        entries.append((words("issued_on"), words.publish.date))
    elif observed_to:
        entries.append((words("as_of"), words("with_data_to", year=words.year(observed_to))))
    return {words("imprint"): entries} if entries else {}


def publish(
    path: Path,
    words: Words,
    title: str,
    tables: Sequence[Table | Page],
    provenance: Provenance,
    sections: Sections,
    appendix: Sequence[Table] = (),
    notice: str = "",
) -> None:
    """A cover with linked contents, the tables numbered in turn, and sheets that keep their
    names."""
    sheets, contents = [], []
    for number, sheet in enumerate(tables, 1):
        label = words("table", number=number)
        name = f"{label}_{sheet.name}"
        sheets.append(replace(sheet, name=name, title=f"{label}  {sheet.title}"))
        contents.append((label, Link(sheet.title, name)))
    contents += [(sheet.name, Link(sheet.title, sheet.name)) for sheet in appendix]
    sections = imprint(words, provenance.observed_to) | sections
    if sources := credits(words, provenance.credits):
        sections[words("sources")] = [("", text) for text in sources]
    cover = Cover(words("cover"), title, sections | {words("contents"): list(contents)})
    notice = notice or notice_for(words, provenance)
    write_book([cover, *sheets, *appendix], path, words.language, notice)
