"""A table that was recognised among a user's files."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from suikei.language import _
from suikei.sources.metadata import IngestMetadata
from suikei.tables.geography import NATION, is_town, prefecture_of
from suikei.tables.tidy import KEYS


@dataclass(eq=False)
class Download:
    paths: list[Path]  # one file, or the pages of an API's reply
    table: pd.DataFrame
    is_shipped: bool = False  # it is one of suikei's own resources

    def labels(self, key: str) -> set[Any]:
        """A key's distinct values. Empty if the table has no such key."""
        return set(self.table[key].unique().tolist()) if key in self.table else set()

    def has(self, columns: str) -> bool:
        return all(column in self.table for column in columns.split())

    @cached_property
    def metadata(self) -> IngestMetadata:
        return IngestMetadata.of(self.table)

    @property
    def publisher(self) -> str:
        """Empty for a tidy table."""
        return next((one["publisher"] for one in self.metadata.publications), "")

    @property
    def title(self) -> str:
        if not self.metadata.publications:
            columns = ", ".join(column for column in self.table if column not in KEYS)
            return _("A tidy table ({columns})", columns=columns)
        first = self.metadata.publications[0]
        name, number = first["name"], first["number"]
        return _("{name}, table {number}", name=name, number=number) if number else name

    @cached_property
    def years(self) -> set[int]:
        return self.labels("year")

    @cached_property
    def prefectures(self) -> set[str]:
        return {prefecture_of(code) for code in self.labels("region") - {NATION}}

    @cached_property
    def has_towns(self) -> bool:
        return any(map(is_town, self.labels("region")))

    @cached_property
    def is_by_nationality(self) -> bool:
        return len(self.labels("nationality")) > 1

    @property
    def is_imputed(self) -> bool:
        return bool(self.metadata.imputed)

    @cached_property
    def age_width(self) -> int:
        """0 if it has no ages."""
        return min((age for age in self.labels("age") if age > 0), default=0)

    @cached_property
    def recency(self) -> tuple[Any, ...]:
        """Greater for a later edition, or else for a fuller one."""
        last = max(self.years, default=0)
        month = (
            self.table["month"][self.table["year"] == last].max() if self.has("year month") else 0
        )
        saved = self.paths[0].stat().st_mtime
        return not self.is_shipped, last, month, bool(self.publisher), len(self.table), saved
