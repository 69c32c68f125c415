"""What every workbook has: numbered tables, heads of years, and a cover."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from suikei.publish.labels import Words, label_table
from suikei.publish.sheets import Cover, Link, Table, write_book

Sections = dict[str, list[tuple[str, str | Link]]]


def cells(values: np.ndarray) -> list[Any]:
    """Plain numbers, with an empty cell where a figure does not exist."""
    plain = values.astype(object)
    plain[np.isnan(values)] = None
    return plain.tolist()


def labelled(sides: Sequence[Sequence[Any]], values: np.ndarray) -> list[list[Any]]:
    return [[*side, *row] for side, row in zip(sides, cells(values), strict=True)]


def year_heads(words: Words, sides: list[str], years: Sequence[int]) -> list[list[Any]]:
    return [[*sides, *years], [*sides, *map(words.era, years)]]


def notice_for(words: Words, attrs: dict[str, Any]) -> str:
    return words("sample_notice") if attrs.get("sample") else ""


def credits(words: Words, attrs: dict[str, Any]) -> list[str]:
    """The publishers whose layouts were read; and for tidy tables, those that the user names."""
    names = [
        name for name in attrs.get("credits", []) if name != "user" or not words.sources
    ] + words.sources
    return [
        words(f"credit_{name}") if f"credit_{name}" in label_table() else name
        for name in dict.fromkeys(names)
    ]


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
    cover = Cover(words("cover"), title, sections | sources | {words("contents"): list(contents)})
    write_book([cover, *numbered, *appendix], path, words.language, notice_for(words, attrs))
