"""What every workbook has: numbered tables, heads of years, and a cover."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from suikei.publish.labels import Words, label_table
from suikei.publish.sheets import Cover, Link, Table, write_book
from suikei.sources.credits import UNKNOWN, editions
from suikei.tables.tidy import SEXES

Sections = dict[str, list[tuple[str, str | Link]]]


def cells(values: np.ndarray) -> list[Any]:
    """Plain numbers, with an empty cell where a figure does not exist."""
    plain = values.astype(object)
    plain[np.isnan(values)] = None
    return plain.tolist()


def labelled(sides: Sequence[Sequence[Any]], values: np.ndarray) -> list[list[Any]]:
    return [[*side, *row] for side, row in zip(sides, cells(values), strict=True)]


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


def year_heads(words: Words, sides: list[str], years: Sequence[int]) -> list[list[Any]]:
    return [[*sides, *years], [*sides, *map(words.era, years)]]


def notice_for(words: Words, attrs: dict[str, Any]) -> str:
    return words("sample_notice") if attrs.get("sample") else ""


def credits(words: Words, attrs: dict[str, Any]) -> list[str]:
    """The publishers whose layouts were read; and for tidy tables, those that the user names."""
    names = [
        name for name in attrs.get("credits", []) if name != UNKNOWN or not words.publish.sources
    ]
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
            when = words.listed([*map(words.year, years)])
        texts.append(words("with_editions", source=text, editions=when) if years else text)
    return texts


def imprint(words: Words, attrs: dict[str, Any]) -> Sections:
    """The issuer and the date. Today's would make the same inputs give different files."""
    entries: list[tuple[str, str | Link]] = []
    if words.publish.issuer:
        entries.append((words("issuer"), words.publish.issuer))
    if words.publish.date:
        entries.append((words("issued_on"), words.publish.date))
    elif year := attrs.get("observed_to"):
        entries.append((words("as_of"), words("with_data_to", year=words.year(year))))
    return {words("imprint"): entries} if entries else {}


def publish(
    path: Path,
    words: Words,
    title: str,
    tables: Sequence[Table],
    attrs: dict[str, Any],
    sections: Sections,
    appendix: Sequence[Table] = (),
) -> None:
    """A cover with linked contents, the tables numbered in turn, and sheets that keep their
    names."""
    numbered, contents = [], []
    for number, table in enumerate(tables, 1):
        label = words("table", number=number)
        numbered.append(
            replace(table, name=f"{label}_{table.name}", title=f"{label}  {table.title}")
        )
        contents.append((label, Link(table.title, numbered[-1].name)))
    contents += [(table.name, Link(table.title, table.name)) for table in appendix]
    sources: Sections = (
        {words("sources"): [("", text) for text in found]}
        if (found := credits(words, attrs))
        else {}
    )
    sections = imprint(words, attrs) | sections | sources
    cover = Cover(words("cover"), title, sections | {words("contents"): list(contents)})
    write_book([cover, *numbered, *appendix], path, words.language, notice_for(words, attrs))
