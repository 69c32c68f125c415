"""What holds the findings, and how arrays become labelled columns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from suikei.arrays import Array
from suikei.notes import fallback, note

MOST_REGIONS_IN_FULL = 4  # with more, a table by age shows its matrices' diagonal and sums

Label = tuple[str, Any]  # a kind, such as "age", and a value
Group = tuple[str, str]  # nationality and sex
Columns = dict[Any, Array]  # by one label for each row of heads


class Finding(NamedTuple):
    """One table of the workbook, with a block of figures for each nationality and sex."""

    name: str
    rows: list[Label]
    columns: list[tuple[Label, ...]]
    values: dict[Group, Array]  # (row, column)


@dataclass
class Findings:
    """All that an analysis found, gathered for its workbook and its summary."""

    tables: dict[str, Finding] = field(default_factory=dict)
    summary: list[tuple[str, str, float]] = field(default_factory=list)
    remarks: dict[str, list[str]] = field(default_factory=dict)  # by table
    lacking: list[str] = field(default_factory=list)  # what the data could not support, and why

    def add(self, name: str, group: Group, rows: list[Label], columns: Columns) -> None:
        table = self.tables.setdefault(name, Finding(name, rows, list(columns), {}))
        table.values[group] = np.column_stack(list(columns.values()))

    def summarise(self, measure: str, regions: Iterable[str], values: Iterable[float]) -> None:
        for region, value in zip(regions, values, strict=True):
            self.summary.append((measure, str(region), float(value)))

    def remark(self, table: str, text: str) -> None:
        if text not in self.remarks.setdefault(table, []):
            self.remarks[table].append(text)
        note(text)

    def lack(self, text: str) -> None:
        self.lacking.append(text)
        fallback(text)


def labelled(kind: str, values: Iterable[Any]) -> list[Label]:
    return [(kind, value) for value in values]


def by_measure(measures: dict[str, Array]) -> Columns:
    return {(("label", name),): values for name, values in measures.items()}


def by_region(regions: list[str], values: Array) -> Columns:
    return {(("region", region),): column for region, column in zip(regions, values.T, strict=True)}


def by_origin_and_destination(regions: list[str], matrices: Array) -> Columns:
    columns: Columns = {}
    for o, origin in enumerate(labelled("region", regions)):
        if len(regions) <= MOST_REGIONS_IN_FULL:
            for d, destination in enumerate(labelled("region", regions)):
                columns[origin, destination] = matrices[:, d, o]
        else:
            columns[origin, ("label", "own_region")] = matrices[:, o, o]
        columns[origin, ("label", "all_regions")] = matrices[:, :, o].sum(axis=1)
    return columns
